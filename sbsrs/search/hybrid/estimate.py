"""A quick estimate of every batch's time, and of what a move would do to it.

    aisle = added + (floor + lift⁴ + Σ shuttle⁴)^¼        batch = (stations¹⁶ + Σ aisle¹⁶)^(1/16)

`added`, `lift` and each `shuttle` are sums of weights over the totes fetched, and over the tiers visited. Both roots
are smooth maxima. Machines that are nearly as busy hold each other up, and an aisle that is nearly the slowest soon may
be. Under a sharp maximum, most moves in a rack of many aisles would seem to change nothing.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import inline, kernel, routine
from sbsrs.search.hybrid.lanes import WIDTH, Lanes, larger, load, ones, root, smaller, spread, store, total
from sbsrs.search.hybrid.moves import Move
from sbsrs.search.hybrid.needs import Change, Needs, before_and_after, gather, word_count
from sbsrs.search.placing.layout import NOWHERE, Layout, Limits, contents
from sbsrs.search.problem import Demand, Problem

# An aisle's rows, each with one number a batch. SHARE is its term in the batch's sum. Then come a row for each shuttle,
# and each tier's count of totes.
SHARE, ADDED, LIFT, POWERS, SHUTTLES = range(5)
# The rows of whole batches. Times are raised to their power in units of SCALE, which keeps them within 32-bit floats.
SUM, TIME, SCALE, INVERSE, STATIONS, LINES = range(6)
_MOST_SCALES = 13
_CHUNK = np.uint64(2**WIDTH - 1)


class Weights(NamedTuple):
    """`tote[tier, 2 * column + depth]` is a trip's part in each of the sums. `visit[tier]` leaves out `lift`.

    With `sharp`, the maximum over aisles has the power 32.
    """

    tote: Floats
    visit: Floats
    floor: float
    shuttle_of: Ints
    sharp: bool


class Loads(NamedTuple):
    """The aisles' `rows` and those of whole `batches`, each `stride` apart in one flat array."""

    rows: Floats
    batches: Floats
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
    return aisles * (SHUTTLES + shuttles + tiers)


def new_loads(problem: Problem, demand: Demand) -> Loads:
    site, machines, entries = problem.scenario.site, problem.machines, np.diff(demand.batch_first)
    stride = word_count(demand) * 64 + WIDTH  # rows that lie a power of two apart would evict each other from the cache
    batches = _aligned((LINES + 1) * stride).reshape(-1, stride)
    batches[LINES, : len(entries)] = demand.batch_lines * machines.station_line
    trips = np.pad(entries, (0, stride - len(entries)))
    typical = float(np.sqrt(problem.alone_seconds.min() * problem.alone_seconds.max()))
    in_rack = typical * (1 + trips / site.aisles / min(site.shuttles, 4) / 2)
    batches[SCALE] = np.maximum(in_rack, batches[LINES] + trips * machines.station_trip)
    batches[INVERSE] = 1 / batches[SCALE]
    rows = _aligned(rows_a_batch(site.aisles, site.shuttles, site.tiers) * stride)
    return Loads(rows, batches.reshape(-1), machines.station_trip, stride, site.aisles, site.shuttles, site.tiers)


def _aligned(size: int) -> Floats:
    rows = np.zeros(size + WIDTH, np.float32)
    return rows[-rows.ctypes.data % 64 // 4 :][:size]


@inline
def _aisle_size(loads: Loads) -> int:
    return (SHUTTLES + loads.shuttles + loads.tiers) * loads.stride


@inline
def _place(limits: Limits, weights: Weights, loads: Loads, location: int) -> _Place:
    tier, aisle = limits.tier[location], limits.aisle[location] * _aisle_size(loads)
    slot = limits.spot[location] >> 1 & 0x7FFF
    return _Place(
        aisle,
        aisle + (SHUTTLES + weights.shuttle_of[tier]) * loads.stride,
        aisle + (SHUTTLES + loads.shuttles + tier) * loads.stride,
        spread(weights.tote[tier, slot, 0]),
        spread(weights.tote[tier, slot, 1]),
        spread(weights.tote[tier, slot, 2]),
        spread(weights.visit[tier, 0]),
        spread(weights.visit[tier, 1]),
    )


@inline
def _fourth(lanes: Lanes) -> Lanes:
    square = lanes * lanes
    return square * square


@inline
def _share(weights: Weights, seconds: Lanes, inverse: Lanes) -> Lanes:
    share = _fourth(_fourth(smaller(seconds * inverse, spread(_MOST_SCALES))))
    return share * share if weights.sharp else share


@inline
def _aisle_share(weights: Weights, added: Lanes, lift: Lanes, powers: Lanes, inverse: Lanes) -> Lanes:
    return _share(weights, added + root(root(larger(powers + _fourth(lift), spread(0)))), inverse)


@inline
def _batch_time(weights: Weights, shares: Lanes, scale: Lanes) -> Lanes:
    return root(root(root(root(root(shares) if weights.sharp else shares)))) * scale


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
    rows, batches, stride = loads.rows, loads.batches, loads.stride
    gain, chunks = spread(0), 0
    for word in change.words[: change.listed[0]]:
        old_p, new_p, old_q, new_q = before_and_after(change, word)
        changed = old_p ^ new_p | old_q ^ new_q
        for lane in range(0, 64, WIDTH):
            shift = np.uint64(lane)
            if not changed >> shift & _CHUNK:
                continue
            chunks += 1
            at = word * 64 + lane
            inverse, before = load(batches, INVERSE * stride + at), load(rows, p.shuttle + at)
            added, lift = load(rows, p.aisle + ADDED * stride + at), load(rows, p.aisle + LIFT * stride + at)
            trips_p, trips_q = ones(new_p >> shift) - ones(old_p >> shift), ones(new_q >> shift) - ones(old_q >> shift)
            count, work, added, lift = _with_trips(p, trips_p, load(rows, p.tier + at), before, added, lift)
            powers = load(rows, p.aisle + POWERS * stride + at) + (_fourth(work) - _fourth(before))
            rest, new = load(batches, SUM * stride + at) - load(rows, p.aisle + SHARE * stride + at), spread(0)
            if q.aisle != p.aisle:
                rest = rest - load(rows, q.aisle + SHARE * stride + at)
                new = _aisle_share(weights, added, lift, powers, inverse)
                added, lift = load(rows, q.aisle + ADDED * stride + at), load(rows, q.aisle + LIFT * stride + at)
                powers = load(rows, q.aisle + POWERS * stride + at)
            before = work if q.shuttle == p.shuttle else load(rows, q.shuttle + at)
            count = count if q.tier == p.tier else load(rows, q.tier + at)
            count, work, added, lift = _with_trips(q, trips_q, count, before, added, lift)
            new = new + _aisle_share(weights, added, lift, powers + (_fourth(work) - _fourth(before)), inverse)
            if loads.station_trip:
                stations = load(batches, STATIONS * stride + at)
                rest = rest - _share(weights, stations, inverse)
                new = new + _share(weights, stations + (trips_p + trips_q) * spread(loads.station_trip), inverse)
            time = _batch_time(weights, larger(rest, spread(0)) + new, load(batches, SCALE * stride + at))
            gain = gain + (time - load(batches, TIME * stride + at))
    return total(gain), chunks


@inline
def _add_trips(loads: Loads, place: _Place, at: int, trips: Lanes) -> None:
    rows, stations_at = loads.rows, STATIONS * loads.stride + at
    added_at, lift_at = place.aisle + ADDED * loads.stride + at, place.aisle + LIFT * loads.stride + at
    count, work = load(rows, place.tier + at), load(rows, place.shuttle + at)
    count, work, added, lift = _with_trips(place, trips, count, work, load(rows, added_at), load(rows, lift_at))
    store(rows, place.tier + at, count)
    store(rows, place.shuttle + at, work)
    store(rows, added_at, added)
    store(rows, lift_at, lift)
    store(loads.batches, stations_at, load(loads.batches, stations_at) + trips * spread(loads.station_trip))


@inline
def _time_aisle(weights: Weights, loads: Loads, aisle: int, at: int) -> None:
    rows, stride, powers = loads.rows, loads.stride, spread(weights.floor)
    for shuttle in range(loads.shuttles):
        powers = powers + _fourth(load(rows, aisle + (SHUTTLES + shuttle) * stride + at))
    store(rows, aisle + POWERS * stride + at, powers)
    added, lift = load(rows, aisle + ADDED * stride + at), load(rows, aisle + LIFT * stride + at)
    share = _aisle_share(weights, added, lift, powers, load(loads.batches, INVERSE * stride + at))
    store(rows, aisle + SHARE * stride + at, share)


@inline
def _time_batches(weights: Weights, loads: Loads, at: int) -> None:
    batches, stride = loads.batches, loads.stride
    shares = _share(weights, load(batches, STATIONS * stride + at), load(batches, INVERSE * stride + at))
    for aisle in range(loads.aisles):
        shares = shares + load(loads.rows, aisle * _aisle_size(loads) + SHARE * stride + at)
    store(batches, SUM * stride + at, shares)
    store(batches, TIME * stride + at, _batch_time(weights, shares, load(batches, SCALE * stride + at)))


@routine
def commit(limits: Limits, weights: Weights, loads: Loads, move: Move, change: Change) -> None:
    """Enter a move in the rows."""
    p, q = _place(limits, weights, loads, move.location[0]), _place(limits, weights, loads, move.location[1])
    for word in change.words[: change.listed[0]]:
        old_p, new_p, old_q, new_q = before_and_after(change, word)
        for lane in range(0, 64, WIDTH):
            shift, at = np.uint64(lane), word * 64 + lane
            if (old_p ^ new_p | old_q ^ new_q) >> shift & _CHUNK:
                _add_trips(loads, p, at, ones(new_p >> shift) - ones(old_p >> shift))
                _add_trips(loads, q, at, ones(new_q >> shift) - ones(old_q >> shift))
                _time_aisle(weights, loads, p.aisle, at)
                _time_aisle(weights, loads, q.aisle, at)
                _time_batches(weights, loads, at)


@kernel
def enter_plan(
    limits: Limits, needs: Needs, weights: Weights, loads: Loads, layout: Layout, move: Move, change: Change
) -> None:
    """Fill the rows for a whole plan. Each tote arrives from outside the rack."""
    for i in range(len(loads.rows)):
        loads.rows[i] = 0
    for i in range(loads.stride):
        loads.batches[STATIONS * loads.stride + i] = loads.batches[LINES * loads.stride + i]
    move.held[0] = move.leaving[0] = 0
    for location in range(len(layout.head)):
        if layout.head[location] != NOWHERE:
            move.held[1] = move.leaving[1] = contents(layout, location, move.goods[1])
            gather(needs, move, change)
            place = _place(limits, weights, loads, location)
            for word in change.words[: change.listed[0]]:
                fetched = before_and_after(change, word)[1]
                for lane in range(0, 64, WIDTH):
                    if fetched >> np.uint64(lane) & _CHUNK:
                        _add_trips(loads, place, word * 64 + lane, ones(fetched >> np.uint64(lane)))
    for at in range(0, loads.stride, WIDTH):
        for aisle in range(loads.aisles):
            _time_aisle(weights, loads, aisle * _aisle_size(loads), at)
        _time_batches(weights, loads, at)
