"""What a tote with given holdings costs a regrouping, in seconds: its trips, its refill trips and its refills."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Floats, Ints
from sbsrs.bits import count_bits
from sbsrs.compiled import inline, routine

AT_ONCE = 4  # rows of bits that are joined in one pass


class Tariffs(NamedTuple):
    """The first three are by holding, and by how many more of its portions share its tote.

    `wear` is the chance that it runs empty in a day. `upkeep` is what it costs in any tote, and `toll` what it costs
    for each batch in which it is served along with a mate.

    The rest are by holding, and count its bits where any tote may serve. All holdings of a good have the `common`
    batches, of which about so many are `borne` by its tote. Only this one has its `own`.
    """

    wear: Floats
    upkeep: Floats
    toll: Floats
    common: Floats
    borne: Floats
    own: Floats


def steady_tariffs(emptyings: Ints, days: float, by_hand: float, portions: int = 1) -> Tariffs:
    """For holdings that run empty so often wherever they stand. A refill takes `by_hand` seconds."""
    times = np.repeat(emptyings.astype(float)[:, None], portions, axis=1)
    return Tariffs(-np.expm1(-times / days), times * by_hand, np.zeros_like(times), *np.zeros((3, len(times))))


class Wants(NamedTuple):
    """`bits[holding]` are the batches that ask for it, 64 to a word, with a last row of none.

    They are a sample of so many `days`. A real `trip` takes so many seconds, and one in the sample is `counted` for
    more. `seconds[trips]` is what a tote with so many of those costs.

    Holdings with one `origin` are portions of one, and are one again while they share a tote. That tote holds at most
    `crowd[holding, portions - 1]` goods.
    """

    bits: Bits
    neighbours: Ints
    seconds: Floats
    days: float
    trip: float
    counted: float
    origin: Ints
    crowd: Ints
    tariffs: Tariffs
    divides: bool
    any_tote_serves: bool


@inline
def leads(wants: Wants, tote: Ints, i: int) -> bool:
    """Whether this is the first portion of its holding in the tote."""
    alike = False
    if wants.divides:
        for j in range(i):
            alike |= wants.origin[tote[j]] == wants.origin[tote[i]]
    return not alike


@routine
def tote_cost(wants: Wants, joined: Bits, tote: Ints, count: int) -> float:
    """Of the first `count` holdings. `joined` is a spare row of bits."""
    batches = _batches(wants.bits, joined, tote, count)
    if wants.any_tote_serves:
        return _among_others(wants, tote, count, batches)
    spared, upkeep = 1.0, 0.0
    for holding in tote[:count]:
        spared, upkeep = spared * (1 - wants.tariffs.wear[holding, 0]), upkeep + wants.tariffs.upkeep[holding, 0]
    return float(wants.seconds[batches] + _refill_seconds(wants, count, spared) + upkeep)


@inline
def _batches(bits: Bits, joined: Bits, tote: Ints, count: int) -> int:
    none = len(bits) - 1
    first = bits[tote[0] if count > 0 else none]
    for i in range(AT_ONCE, count):
        more = bits[tote[i]]
        for word in range(len(first)):
            joined[word] = first[word] | more[word]
        first = joined
    second, third = bits[tote[1] if count > 1 else none], bits[tote[2] if count > 2 else none]
    fourth, batches = bits[tote[3] if count > 3 else none], 0
    for word in range(len(first)):
        batches += count_bits(first[word] | second[word] | third[word] | fourth[word])
    return batches


@inline
def _refill_seconds(wants: Wants, goods: int, spared: float) -> float:
    """A shared tote has a refill trip on each day but the `spared` share."""
    return wants.trip * (wants.days * (1 - spared)) if goods > 1 else 0.0


@inline
def _among_others(wants: Wants, tote: Ints, count: int, batches: int) -> float:
    """A need asks for several totes and takes one. So what counts is the trips that are saved where asks meet."""
    tariffs, goods, spared, upkeep = wants.tariffs, 0, 1.0, 0.0
    asks = squares = borne = tolls = tolled_squares = 0.0
    for i in range(count):
        if leads(wants, tote, i):
            holding, more, own = tote[i], 0, tariffs.own[tote[i]]
            for j in range(i + 1, count if wants.divides else 0):
                if wants.origin[tote[j]] == wants.origin[holding]:
                    more, own = more + 1, own + tariffs.own[tote[j]]
            its, toll = own + tariffs.common[holding], tariffs.toll[holding, more]
            goods, spared = goods + 1, spared * (1 - tariffs.wear[holding, more])
            upkeep, borne = upkeep + tariffs.upkeep[holding, more], borne + own + tariffs.borne[holding]
            asks, squares = asks + its, squares + its**2
            tolls, tolled_squares = tolls + toll * its, tolled_squares + toll * its**2
    saved, trips = asks - batches, min(int(batches * borne / max(asks, 1.0)), batches)
    pair_toll = 2 * (asks * tolls - tolled_squares) / max(asks**2 - squares, 1.0)  # pairs meet as their asks multiply
    placing = wants.seconds[trips] - wants.counted * trips
    return float(placing + (pair_toll - wants.counted) * saved + _refill_seconds(wants, goods, spared) + upkeep)
