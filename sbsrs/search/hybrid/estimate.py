"""A quick estimate of every batch's time, and of what a move would do to it.

    aisle = added + (floor + lift⁴ + Σ shuttle⁴)^¼        batch = its slowest aisle, or the stations

`added`, `lift` and each `shuttle` are sums of weights over the totes fetched, and over the tiers
visited. The fourth root is a smooth maximum: machines that are nearly as busy also hold each other up.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import inline, kernel, routine
from sbsrs.search.hybrid.lanes import WIDTH, Lanes, larger, load, ones, root, smaller, spread, store, total
from sbsrs.search.hybrid.moves import Move
from sbsrs.search.hybrid.needs import Change, Needs, before_and_after, gather, word_count
from sbsrs.search.placing.layout import NOWHERE, Layout, Limits, contents
from sbsrs.search.problem import Demand
from sbsrs.timing.machines import Machines

# An aisle's rows, each with one number a batch. Then come a row for each shuttle, and each tier's count of totes.
_TIME, _ADDED, _LIFT, _POWERS, _SHUTTLES = range(5)
_CHUNK = np.uint64(2**WIDTH - 1)


class Weights(NamedTuple):
    """`tote[tier, 2 * column + depth]` is a trip's part in each of the sums. `visit[tier]` leaves out `lift`."""

    tote: Floats
    visit: Floats
    floor: float
    shuttle_of: Ints


class Loads(NamedTuple):
    """All rows, `stride` apart, in one flat array. `stations` is their time a batch, and `lines` the lines' part."""

    rows: Floats
    stations: Floats
    lines: Floats
    station_trip: float
    stride: int
    aisles: int
    shuttles: int
    tiers: int


class _Place(NamedTuple):
    """Where one location's rows start, and its weights."""

    aisle: int
    shuttle: int
    tier: int
    added: Lanes
    lift: Lanes
    work: Lanes
    visit_added: Lanes
    visit_work: Lanes


def rows_a_batch(aisles: int, shuttles: int, tiers: int) -> int:
    return aisles * (_SHUTTLES + shuttles + tiers)


def new_loads(demand: Demand, machines: Machines, aisles: int) -> Loads:
    shuttles, tiers = len(machines.home), len(machines.shuttle_of)
    stride = word_count(demand) * 64 + WIDTH  # rows that lie a power of two apart would evict each other from the cache
    size = rows_a_batch(aisles, shuttles, tiers) * stride
    rows = np.zeros(size + WIDTH, np.float32)
    lines = np.pad(demand.batch_lines * machines.station_line, (0, stride - len(demand.batch_lines))).astype(np.float32)
    rows = rows[-rows.ctypes.data % 64 // 4 :][:size]
    return Loads(rows, lines.copy(), lines, machines.station_trip, stride, aisles, shuttles, tiers)


@inline
def _aisle_size(loads: Loads) -> int:
    return (_SHUTTLES + loads.shuttles + loads.tiers) * loads.stride


@inline
def _place(limits: Limits, weights: Weights, loads: Loads, location: int) -> _Place:
    tier, aisle = limits.tier[location], limits.aisle[location] * _aisle_size(loads)
    tote, visit = weights.tote[tier, limits.spot[location] >> 1 & 0x7FFF], weights.visit[tier]
    return _Place(
        aisle,
        aisle + (_SHUTTLES + weights.shuttle_of[tier]) * loads.stride,
        aisle + (_SHUTTLES + loads.shuttles + tier) * loads.stride,
        spread(tote[0]),
        spread(tote[1]),
        spread(tote[2]),
        spread(visit[0]),
        spread(visit[1]),
    )


@inline
def _fourth(lanes: Lanes) -> Lanes:
    square = lanes * lanes
    return square * square


@inline
def _aisle_time(added: Lanes, lift: Lanes, powers: Lanes) -> Lanes:
    return added + root(root(larger(powers + _fourth(lift), spread(0))))


@inline
def _with_trips(place: _Place, trips: Lanes, count: Lanes, work: Lanes, added: Lanes, lift: Lanes) -> tuple[Lanes, ...]:
    """Four rows after `trips` (1, 0 or -1) more trips to a location."""
    visits = smaller(count + trips, spread(1)) - smaller(count, spread(1))
    work = work + trips * place.work + visits * place.visit_work
    return count + trips, work, added + trips * place.added + visits * place.visit_added, lift + trips * place.lift


@inline
def judge(limits: Limits, weights: Weights, loads: Loads, move: Move, change: Change) -> tuple[float, int]:
    """The estimated change in total seconds, without making the move, and the chunks of batches looked at."""
    p, q = _place(limits, weights, loads, move.location[0]), _place(limits, weights, loads, move.location[1])
    rows, stride, size = loads.rows, loads.stride, _aisle_size(loads)
    gain, chunks, stations = spread(0), 0, loads.station_trip + loads.lines[0] > 0
    for word in change.words[: change.listed[0]]:
        old_p, new_p, old_q, new_q = before_and_after(change, word)
        changed = old_p ^ new_p | old_q ^ new_q
        for lane in range(0, 64, WIDTH):
            shift = np.uint64(lane)
            if not changed >> shift & _CHUNK:
                continue
            chunks += 1
            at = word * 64 + lane
            before = load(rows, p.shuttle + at)
            added, lift = load(rows, p.aisle + _ADDED * stride + at), load(rows, p.aisle + _LIFT * stride + at)
            trips = ones(new_p >> shift) - ones(old_p >> shift)
            count, work, added, lift = _with_trips(p, trips, load(rows, p.tier + at), before, added, lift)
            powers = load(rows, p.aisle + _POWERS * stride + at) + (_fourth(work) - _fourth(before))
            slowest = spread(0)
            if q.aisle != p.aisle:
                slowest = _aisle_time(added, lift, powers)
                added, lift = load(rows, q.aisle + _ADDED * stride + at), load(rows, q.aisle + _LIFT * stride + at)
                powers = load(rows, q.aisle + _POWERS * stride + at)
            before = work if q.shuttle == p.shuttle else load(rows, q.shuttle + at)
            count = count if q.tier == p.tier else load(rows, q.tier + at)
            trips = ones(new_q >> shift) - ones(old_q >> shift)
            count, work, added, lift = _with_trips(q, trips, count, before, added, lift)
            slowest = larger(slowest, _aisle_time(added, lift, powers + (_fourth(work) - _fourth(before))))
            was, aisle = spread(0), 0
            if stations:
                was = load(loads.stations, at)
                trips = trips + ones(new_p >> shift) - ones(old_p >> shift)
                slowest = larger(slowest, was + trips * spread(loads.station_trip))
            for _ in range(loads.aisles):
                time = load(rows, aisle + at)
                was = larger(was, time)
                if aisle != p.aisle and aisle != q.aisle:
                    slowest = larger(slowest, time)
                aisle += size
            gain = gain + (slowest - was)
    return total(gain), chunks


@routine
def commit(limits: Limits, weights: Weights, loads: Loads, move: Move, change: Change, sides: int) -> None:
    """Enter a move in the rows, for its first `sides` locations."""
    rows, stride = loads.rows, loads.stride
    for side in range(sides):
        place = _place(limits, weights, loads, move.location[side])
        for word in change.words[: change.listed[0]]:
            old, new, old_other, new_other = before_and_after(change, word)
            if side:
                old, new = old_other, new_other
            for lane in range(0, 64, WIDTH):
                shift = np.uint64(lane)
                if not (old ^ new) >> shift & _CHUNK:
                    continue
                at = word * 64 + lane
                added_at, lift_at = place.aisle + _ADDED * stride + at, place.aisle + _LIFT * stride + at
                trips = ones(new >> shift) - ones(old >> shift)
                store(loads.stations, at, load(loads.stations, at) + trips * spread(loads.station_trip))
                count, work, added, lift = _with_trips(
                    place,
                    trips,
                    load(rows, place.tier + at),
                    load(rows, place.shuttle + at),
                    load(rows, added_at),
                    load(rows, lift_at),
                )
                store(rows, place.tier + at, count)
                store(rows, place.shuttle + at, work)
                store(rows, added_at, added)
                store(rows, lift_at, lift)
                powers = spread(weights.floor)
                for shuttle in range(loads.shuttles):
                    powers = powers + _fourth(load(rows, place.aisle + (_SHUTTLES + shuttle) * stride + at))
                store(rows, place.aisle + _POWERS * stride + at, powers)
                store(rows, place.aisle + _TIME * stride + at, _aisle_time(added, lift, powers))


@kernel
def enter_plan(
    limits: Limits, needs: Needs, weights: Weights, loads: Loads, layout: Layout, move: Move, change: Change
) -> None:
    """Fill the rows for a whole plan: each tote arrives at its location from outside the rack."""
    rows, floor = loads.rows, spread(weights.floor)
    for i in range(len(rows)):
        rows[i] = 0
    for i in range(loads.stride):
        loads.stations[i] = loads.lines[i]
    for aisle in range(0, loads.aisles * _aisle_size(loads), _aisle_size(loads)):
        for at in range(aisle, aisle + loads.stride, WIDTH):
            store(rows, at + _POWERS * loads.stride, floor)
            store(rows, at + _TIME * loads.stride, _aisle_time(spread(0), spread(0), floor))
    move.held[0] = move.leaving[0] = 0
    for good in range(len(layout.where)):
        location = layout.where[good]
        if location != NOWHERE and layout.head[location] == good:
            move.location[0] = location
            move.held[1] = move.leaving[1] = contents(layout, location, move.goods[1])
            gather(needs, move, change)
            commit(limits, weights, loads, move, change, move.held[0] + 1)
