"""The machines of one aisle as tables for the kernels.

A tote in a sequence is a *spot*: its tier from 0, its column from 1, its depth from 0 and its side, in one number.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints, private
from sbsrs.compiled import inline
from sbsrs.model.site import Site

# A state is two arrays, `clock` and `place`, indexed by machine. After the machines, `clock` holds
# when each tier's two buffer places are free, and `place` holds the column of each shuttle.
# With two lifts, LIFT takes totes down and UP_LIFT takes them up, and DELIVERED holds when the last two came down.
LIFT, HOIST, UP_LIFT, DELIVERED, SHUTTLE = 0, 1, 2, 3, 5
TRACED = 64
FETCH, LIFT_UP, STORE, LIFT_DOWN, CHANGE_TIER = range(5)  # the jobs, as logs name them


class Machines(NamedTuple):
    """`*_travel` is indexed by tiers or columns apart; `*_move` adds the align unless that is 0.

    `station_trip` and `station_line` are what a tote and a line add to the time of all stations together.
    """

    lift_travel: Floats
    lift_move: Floats
    shuttle_travel: Floats
    shuttle_move: Floats
    shuttle_of: Ints
    home: Ints
    lift_align: float
    lift_handle: float
    shuttle_align: float
    shuttle_handle: float
    columns: int
    cycle: bool
    lifts: int
    depth: int
    deep_seconds: float
    station_trip: float
    station_line: float


class State(NamedTuple):
    """`trace[step % TRACED]` is the lift's clock after each of the latest steps."""

    clock: Floats
    place: Ints
    trace: Floats


def travel_seconds(metres: Floats, speed: float, accel: float) -> Floats:
    """Equation (1)."""
    return np.where(metres >= speed**2 / accel, speed / accel + metres / speed, 2 * np.sqrt(metres / accel))


def machines_of(site: Site, timing: str) -> Machines:
    lift = travel_seconds(np.arange(site.tiers) * site.tier_height, site.lift_speed, site.lift_accel)
    shuttle = travel_seconds(np.arange(site.columns + 1) * site.column_length, site.shuttle_speed, site.shuttle_accel)
    shuttle_of = np.arange(site.tiers) * site.shuttles // site.tiers
    return Machines(
        lift_travel=lift,
        lift_move=lift + site.lift_align * (lift > 0),
        shuttle_travel=shuttle,
        shuttle_move=shuttle + site.shuttle_align * (shuttle > 0),
        shuttle_of=shuttle_of.astype(np.uint32),
        home=np.searchsorted(shuttle_of, np.arange(site.shuttles)).astype(np.uint32),
        lift_align=site.lift_align,
        lift_handle=site.lift_handle,
        shuttle_align=site.shuttle_align,
        shuttle_handle=site.shuttle_handle,
        columns=site.columns,
        cycle=timing == "cycle",
        lifts=site.lifts,
        depth=site.depth,
        deep_seconds=site.deep_seconds,
        station_trip=site.tote_seconds / site.stations if site.stations else 0.0,
        station_line=site.line_seconds / site.stations if site.stations else 0.0,
    )


def spots_of(site: Site, where: Ints) -> Ints:
    _, side, tier, column = site.coordinates(where)
    return ((tier - 1) << 16 | column << 2 | (site.depths(where) - 1) << 1 | side).astype(np.uint32)


def locations_of(site: Site, aisle: Ints, spots: Ints) -> Ints:
    """The numbered locations of spots in these aisles, which count from 0."""
    spots = spots.astype(np.int64)
    place = (aisle, spots >> 16, (spots >> 2 & 0x3FFF) - 1, spots >> 1 & 1, spots & 1)
    return np.ravel_multi_index(place, site.shape).astype(np.int32)


def station_seconds(machines: Machines, trips: Ints, lines: Ints) -> Floats:
    return trips * machines.station_trip + lines * machines.station_line


def new_state(machines: Machines) -> State:
    shuttles, tiers = len(machines.home), len(machines.shuttle_of)
    return State(
        private(SHUTTLE + shuttles + 2 * tiers, np.float64),
        private(SHUTTLE + 2 * shuttles, np.uint32),
        private(TRACED, np.float64),
    )


@inline
def tier_of(spot: int) -> int:
    return int(np.int64(spot >> 16))


@inline
def column_of(spot: int) -> int:
    return int(np.int64(spot >> 2 & 0x3FFF))


@inline
def rack_handle(machines: Machines, spot: int) -> float:
    """The seconds to take a tote from its location, or to put it there."""
    return machines.shuttle_handle + machines.deep_seconds * (spot >> 1 & 1)


@inline
def apart(one: int, other: int) -> np.uint64:
    """A distance, as an index that needs no test for being negative."""
    return np.uint64(abs(np.int64(one) - np.int64(other)))


@inline
def reset(machines: Machines, state: State) -> None:
    """Lift and hoist on tier 1, each shuttle at column 0 of its lowest tier."""
    for i in range(len(state.clock)):
        state.clock[i] = 0.0
    for i in range(len(state.place)):
        state.place[i] = 0
    for shuttle in range(len(machines.home)):
        state.place[SHUTTLE + shuttle] = machines.home[shuttle]
