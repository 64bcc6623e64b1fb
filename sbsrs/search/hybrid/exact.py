"""Judging a move by the exact timing, where the same small sets of totes come up again and again."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Floats, Ints, private
from sbsrs.bits import lowest_bit
from sbsrs.compiled import inline, kernel, routine
from sbsrs.search.hybrid.moves import Move
from sbsrs.search.hybrid.needs import Change, before_and_after
from sbsrs.search.placing.layout import Limits
from sbsrs.search.problem import Demand, Problem
from sbsrs.search.sequencing.memo import UNKNOWN, new_memo, recall, remember
from sbsrs.search.sequencing.sequence import Scratch, improve, interleave, new_scratch, spot_hash
from sbsrs.search.sequencing.trips import Picker, list_totes, new_picker
from sbsrs.timing.aisle import aisle_seconds
from sbsrs.timing.machines import Machines

MOVES_A_TOTE = 30


class Exact(NamedTuple):
    """`key` and `seconds` are by batch and aisle, and `stations` by batch. `steps` counts the steps timed."""

    demand: Demand
    machines: Machines
    by_arrival: bool
    key: Bits
    seconds: Floats
    stations: Floats
    memo: Bits
    scratch: Scratch
    picker: Picker
    steps: Ints


def new_exact(problem: Problem, demand: Demand) -> Exact:
    shape = (len(demand.batch_first) - 1, problem.scenario.site.aisles)
    picker = new_picker(demand, problem.limits)
    return Exact(
        demand,
        problem.machines,
        problem.by_arrival,
        np.zeros(shape, np.uint64),
        np.zeros(shape),
        np.zeros(shape[0]),
        new_memo(19),
        new_scratch(problem.machines, len(picker.totes)),
        picker,
        private(1, np.int64),
    )


@routine
def _solve(limits: Limits, exact: Exact, where: Ints, batch: int, aisle: int, key: np.uint64) -> float:
    machines, scratch, totes = exact.machines, exact.scratch, exact.picker.totes
    count = list_totes(exact.demand, limits, where, exact.picker, batch, aisle)
    exact.steps[0] += 3 + count + (exact.demand.batch_first[batch + 1] - exact.demand.batch_first[batch]) // 6
    if exact.by_arrival:
        return aisle_seconds(machines, scratch.state, totes, count)
    exact.steps[0] += count * min(count, 12) * min(count * count, MOVES_A_TOTE)
    interleave(machines, scratch, totes, count)
    scratch.rng[0] = key
    return remember(exact.memo, key, improve(machines, scratch, totes, count, MOVES_A_TOTE, 0.0))


@inline
def _known(exact: Exact, key: np.uint64) -> float:
    return UNKNOWN if exact.by_arrival else recall(exact.memo, key)


@kernel
def time_plan(limits: Limits, exact: Exact, where: Ints) -> None:
    for batch in range(len(exact.key)):
        exact.stations[batch] = exact.demand.batch_lines[batch] * exact.machines.station_line
        for aisle in range(exact.key.shape[1]):
            key = np.uint64(0)
            for spot in exact.picker.totes[: list_totes(exact.demand, limits, where, exact.picker, batch, aisle)]:
                key += spot_hash(spot)
                exact.stations[batch] += exact.machines.station_trip
            exact.key[batch, aisle] = key
            seconds = _known(exact, key)
            exact.seconds[batch, aisle] = _solve(limits, exact, where, batch, aisle, key) if seconds < 0 else seconds
    exact.steps[0] += len(exact.demand.batch_goods)


@routine
def time_move(limits: Limits, exact: Exact, where: Ints, move: Move, change: Change, keep: bool) -> float:
    """The exact change in total seconds. With `keep`, the new times are entered."""
    for side in range(2):
        for good in move.goods[side, : move.leaving[side]]:
            where[good] = move.location[1 - side]
    p, q = limits.aisle[move.location[0]], limits.aisle[move.location[1]]
    hash_p, hash_q = spot_hash(limits.spot[move.location[0]]), spot_hash(limits.spot[move.location[1]])
    one, gain, looked_at = np.uint64(1), 0.0, 0
    for word in change.words[: change.listed[0]]:
        old_p, new_p, old_q, new_q = before_and_after(change, word)
        # By arrival, a move can reorder the trips of a batch whose set of totes stays the same.
        waiting = change.bits[2, word] | change.bits[3, word] if exact.by_arrival else old_p ^ new_p | old_q ^ new_q
        while waiting:
            bit = np.uint64(lowest_bit(waiting))
            waiting &= waiting - one
            batch = word * 64 + np.int64(bit)
            looked_at += 1
            key_p = exact.key[batch, p] + hash_p * ((new_p >> bit & one) - (old_p >> bit & one))
            key_q = (key_p if p == q else exact.key[batch, q]) + hash_q * ((new_q >> bit & one) - (old_q >> bit & one))
            seconds_p, seconds_q = _known(exact, key_p), _known(exact, key_q)
            if seconds_q == UNKNOWN:
                seconds_q = _solve(limits, exact, where, batch, q, key_q)
            if p == q:
                seconds_p = seconds_q
            elif seconds_p == UNKNOWN:
                seconds_p = _solve(limits, exact, where, batch, p, key_p)
            trips = np.int64((new_p >> bit & one) + (new_q >> bit & one) - (old_p >> bit & one) - (old_q >> bit & one))
            stations = exact.stations[batch] + trips * exact.machines.station_trip
            was, slowest = exact.stations[batch], max(seconds_p, seconds_q, stations)
            for aisle in range(exact.key.shape[1]):
                was = max(was, exact.seconds[batch, aisle])
                if aisle != p and aisle != q:
                    slowest = max(slowest, exact.seconds[batch, aisle])
            gain += slowest - was
            if keep:
                exact.stations[batch] = stations
                exact.key[batch, p], exact.seconds[batch, p] = key_p, seconds_p
                exact.key[batch, q], exact.seconds[batch, q] = key_q, seconds_q
    exact.steps[0] += looked_at + 2 * change.listed[0]
    for side in range(2):
        for good in move.goods[side, : move.leaving[side]]:
            where[good] = move.location[side]
    return gain
