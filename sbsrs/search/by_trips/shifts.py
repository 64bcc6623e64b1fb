"""Annealing the aisles of whole totes. A step exchanges what two locations in different aisles hold."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Floats, Ints
from sbsrs.compiled import inline, kernel
from sbsrs.search.placing.layout import NOWHERE, Limits
from sbsrs.search.problem import Demand
from sbsrs.search.runtime.rng import allowance, below

_STEP, _TRIP = 130, 2  # work is counted, not timed, in rough nanoseconds


class Totes(NamedTuple):
    """By tote: its location, its highest tier, its aisle of today or NOWHERE, and what leaving that costs.

    `moves` are the holdings that a budget counts if it leaves. `at[location]` is the tote there, or NOWHERE.
    `movable` totes stand busiest first, and `room[aisle]` is how many more an aisle may take.
    """

    where: Ints
    top: Ints
    home: Ints
    price: Floats
    moves: Ints
    at: Ints
    movable: Ints
    room: Ints


class Loads(NamedTuple):
    """`trips[aisle, batch]`, and the seconds that a batch loses by each 2 in the sum of their squares.

    `bits[tote]` are the batches that fetch it.
    """

    trips: Floats
    weight: Floats
    bits: Bits


@kernel
def shift_totes(
    limits: Limits, demand: Demand, totes: Totes, loads: Loads, heat: float, spare_moves: int, work: int, rng: Bits
) -> None:
    """In `demand`, each tote is one good."""
    first, batches = demand.good_first, demand.good_batches
    while work > 0:
        work -= _STEP
        one = totes.movable[below(rng, 1 + below(rng, len(totes.movable)))]
        p, q = totes.where[one], below(rng, len(totes.at))
        here, there, other = limits.aisle[p], limits.aisle[q], totes.at[q]
        if here == there or limits.blocked[q] or limits.tier[q] > totes.top[one]:
            continue
        leaves = _leaves(totes, one, here, there)
        moves, allowed = leaves * totes.moves[one], allowance(rng, heat) - leaves * totes.price[one]
        if other != NOWHERE:
            leaves = _leaves(totes, other, there, here)
            moves, allowed = moves + leaves * totes.moves[other], allowed - leaves * totes.price[other]
        if moves > spare_moves or (totes.room[there] <= 0 if other == NOWHERE else limits.tier[p] > totes.top[other]):
            continue
        ours, theirs = batches[first[one] : first[one + 1]], batches[first[max(other, 0)] : first[other + 1]]
        work -= _TRIP * (len(ours) + len(theirs))
        cost = _cost(loads, ours, here, there) + _cost(loads, theirs, there, here)
        both = _overlap(loads, ours, other) if len(ours) < len(theirs) else _overlap(loads, theirs, one)
        if cost - both > allowed:
            continue
        _shift(loads, ours, here, there)
        _shift(loads, theirs, there, here)
        totes.where[one], totes.at[q], totes.at[p], spare_moves = q, one, other, spare_moves - moves
        if other == NOWHERE:
            totes.room[here], totes.room[there] = totes.room[here] + 1, totes.room[there] - 1
        else:
            totes.where[other] = p


@inline
def _leaves(totes: Totes, tote: int, here: int, there: int) -> int:
    """1 if the tote leaves its aisle of today, and -1 if it returns to it."""
    return int(totes.home[tote] == here) - int(totes.home[tote] == there)


@inline
def _cost(loads: Loads, batches: Ints, here: int, there: int) -> float:
    cost, leaving, joining = 0.0, loads.trips[here], loads.trips[there]
    for batch in batches:
        at = np.uint32(batch)
        cost += loads.weight[at] * (joining[at] - leaving[at] + np.float32(1))
    return cost


@inline
def _overlap(loads: Loads, batches: Ints, tote: int) -> float:
    """What `_cost` counts too much for those batches that also fetch this tote: there, an exchange changes nothing."""
    both, bits = 0.0, loads.bits[tote]
    for batch in batches:
        at = np.uint64(batch)
        both += loads.weight[at] * np.int64(bits[at >> np.uint64(6)] >> (at & np.uint64(63)) & np.uint64(1))
    return 2 * both


@inline
def _shift(loads: Loads, batches: Ints, here: int, there: int) -> None:
    for batch in batches:
        loads.trips[here, np.uint32(batch)] -= 1
        loads.trips[there, np.uint32(batch)] += 1
