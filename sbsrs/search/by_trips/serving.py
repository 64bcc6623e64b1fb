"""A stand-in for the rule `fewest`: what each holding is worth to its tote, while all others stay where they are.

A need *asks* for every tote of its good, unless another of them is asked for by a mate and so comes anyway. A trip is
saved wherever two asks meet. This is warning propagation for the cover of a batch by totes: once the asks have settled,
they give the exact worth of a holding, as long as no chain of mates leads back to its good.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Floats, Ints
from sbsrs.bits import count_bits
from sbsrs.compiled import inline, kernel
from sbsrs.search.by_trips.emptying import Emptying
from sbsrs.search.by_trips.exchange import Contents
from sbsrs.search.by_trips.tote_cost import Wants
from sbsrs.search.runtime.rng import below

_TINY = 1e-12  # a good that is needed only in bulk has no fit


class Bulk(NamedTuple):
    """By good, the needs so large that they ask for all its totes: their `bits`, their number and their refills."""

    bits: Bits
    needs: Ints
    emptyings: Floats


class Supply(NamedTuple):
    """Good `g` is needed in the batches `needs[g]` and in `bulk`, and is drawn from `serving[first[g]:first[g + 1]]`.

    `good` and `portions`, the number that its origin is cut into, are by holding. A mate with several totes may take
    another, so its asks count only where a random stretch of `trusted` has a bit.

    A refill takes `by_hand` seconds. The rest of a need that empties a holding takes `further` of a trip.
    """

    needs: Bits
    bulk: Bulk
    first: Ints
    serving: Ints
    good: Ints
    portions: Ints
    emptying: Emptying
    trusted: Bits
    by_hand: float
    further: float


class Ledger(NamedTuple):
    """Each good stands in so many `totes`, and each holding is `spared` a refill on this share of the days.

    The rest is scratch space for one good. Its tote `t` has `leader[t]` and `more[t]` of that one's portions.
    It `comes[t]` anyway in some batches that need the good, and so serves `rides[t]` of them. `met` has the batches in
    which at least one of the good's totes comes anyway, and those in which two do.
    """

    totes: Ints
    spared: Floats
    leader: Ints
    more: Ints
    comes: Bits
    rides: Floats
    met: Bits
    rng: Bits


@kernel
def serve(supply: Supply, wants: Wants, contents: Contents, ledger: Ledger, goods: Ints) -> None:
    """Write the bits and the tariffs of these goods' holdings anew, one good after the other."""
    for good in goods:
        ledger.totes[good] = totes = _list_totes(supply, wants, contents, ledger, good)
        for t in range(totes):
            _find_comings(supply, wants, contents, ledger, good, t)
        _price(supply, wants, contents, ledger, totes, _ask(supply, wants, ledger, good, totes))


@inline
def _list_totes(supply: Supply, wants: Wants, contents: Contents, ledger: Ledger, good: int) -> int:
    """Of portions that are together, one drawn at random leads. The others are free to go, as they have no own asks."""
    totes = 0
    for holding in supply.serving[supply.first[good] : supply.first[good + 1]]:
        leader, more, earlier, at = holding, 0, False, contents.where[holding]
        for mate in contents.members[at, : contents.held[at]]:
            if mate != holding and wants.origin[mate] == wants.origin[holding]:
                more, earlier = more + 1, earlier or mate < holding
                leader = leader if below(ledger.rng, more + 1) else mate
        if not earlier:
            ledger.leader[totes], ledger.more[totes] = leader, more
            totes += 1
    return totes


@inline
def _find_comings(supply: Supply, wants: Wants, contents: Contents, ledger: Ledger, good: int, t: int) -> None:
    comes, needs, at = ledger.comes[t], supply.needs[good], contents.where[ledger.leader[t]]
    for word in range(len(comes)):
        comes[word] = 0
    for mate in contents.members[at, : contents.held[at]]:
        if supply.good[mate] != good:
            asks, trusted = wants.bits[mate], needs
            if ledger.totes[supply.good[mate]] > 1:
                trusted = supply.trusted[below(ledger.rng, len(supply.trusted) - len(comes)) :]
            for word in range(len(comes)):
                comes[word] |= asks[word] & trusted[word] & needs[word]


@inline
def _ask(supply: Supply, wants: Wants, ledger: Ledger, good: int, totes: int) -> int:
    """Gives the number of needs for which no tote comes anyway."""
    needs, once, twice, tariffs = supply.needs[good], ledger.met[0], ledger.met[1], wants.tariffs
    for word in range(len(needs)):
        once[word] = twice[word] = 0
    for t in range(totes):
        comes = ledger.comes[t]
        for word in range(len(needs)):
            twice[word] |= once[word] & comes[word]
            once[word] |= comes[word]
    common = doubled = choices = 0
    for word in range(len(needs)):
        common, doubled = common + count_bits(needs[word] & ~once[word]), doubled + count_bits(twice[word])
    for holding in supply.serving[supply.first[good] : supply.first[good + 1]]:
        asks, bulk = wants.bits[holding], supply.bulk.bits[good]
        for word in range(len(needs)):
            asks[word] = needs[word] & ~once[word] | bulk[word]
        tariffs.common[holding], tariffs.own[holding] = common + supply.bulk.needs[good], 0
        tariffs.borne[holding] = common / totes + supply.bulk.needs[good]
    for t in range(totes):
        asks, comes, own, with_others = wants.bits[ledger.leader[t]], ledger.comes[t], 0, 0
        for word in range(len(needs)):
            asks[word] |= comes[word] & ~twice[word]
            own += count_bits(comes[word] & ~twice[word])
            with_others += count_bits(comes[word] & twice[word])
        tariffs.own[ledger.leader[t]], ledger.rides[t], choices = own, with_others, choices + with_others
    for t in range(totes):
        ledger.rides[t] = tariffs.own[ledger.leader[t]] + ledger.rides[t] * doubled / max(choices, 1)
    return common


@inline
def _spared(contents: Contents, ledger: Ledger, holding: int) -> float:
    """The share of the days on which its tote would have no refill trip yet."""
    spared, at = 1.0, contents.where[holding]
    for mate in contents.members[at, : contents.held[at]]:
        spared *= ledger.spared[mate]
    return spared


@inline
def _price(supply: Supply, wants: Wants, contents: Contents, ledger: Ledger, totes: int, common: int) -> None:
    """What one holding serves, the good's others do not. So each pays only for refills beyond the `usual` ones."""
    short, fit, drain = supply.emptying
    fits, usual, usual_trips, all_short = _TINY, 0.0, 0.0, 1.0
    for t in range(totes):
        leader, more = ledger.leader[t], ledger.more[t]
        fits, usual = fits + fit[leader, more], usual + fit[leader, more] * drain[leader, more]
        all_short *= short[leader, more]
        if contents.held[contents.where[leader]] > more + 1:
            usual_trips += fit[leader, more] * drain[leader, more] * _spared(contents, ledger, leader)
    usual, usual_trips = usual / fits, usual_trips / fits
    scale, further, tariffs = wants.counted / wants.trip, supply.further * wants.trip, wants.tariffs
    for t in range(totes):
        leader, rides, spared = ledger.leader[t], ledger.rides[t], _spared(contents, ledger, ledger.leader[t])
        portions, good, at = supply.portions[leader], supply.good[leader], contents.where[leader]
        then = max(fits + _next_fit(fit[leader], ledger.more[t], portions), fit[leader, 0], _TINY)
        bulk, emptyings = supply.bulk.needs[good], supply.bulk.emptyings[good]
        for more in range(portions):
            if more + 1 == supply.first[good + 1] - supply.first[good]:  # all of the good, which serves every need
                chosen, ridden, toll = common + rides, 0.0, 0.0
            else:
                chosen, ridden, each = common * min(fit[leader, more] / then, 1.0), rides, short[leader, more]
                toll = further * each * (1 - all_short) + supply.by_hand * (each - usual)
                toll = (toll + wants.trip * (each * spared - usual_trips)) * (1 - bulk / max(common + rides + bulk, 1))
            times = chosen * drain[leader, more] + ridden * short[leader, more] + emptyings
            wear = -np.expm1(-scale * times / wants.days)
            upkeep = chosen * ((supply.by_hand + further) * (drain[leader, more] - usual) - wants.trip * usual_trips)
            upkeep += wants.trip * bulk + supply.by_hand * emptyings
            for holding in contents.members[at, : contents.held[at]]:
                if wants.origin[holding] == wants.origin[leader]:
                    tariffs.wear[holding, more] = wear
                    tariffs.upkeep[holding, more], tariffs.toll[holding, more] = scale * upkeep, scale * toll
                    if more == ledger.more[t]:
                        ledger.spared[holding] = 1 - wear if holding == leader else 1.0


@inline
def _next_fit(fit: Floats, more: int, portions: int) -> float:
    """What a step will add to its good's fit: a whole holding can only lose a portion, and a single one only join."""
    if 0 < more == portions - 1:
        return float(fit[0] + fit[more - 1] - fit[more])
    return float(fit[1] - 2 * fit[0]) if 0 == more < portions - 1 else 0.0
