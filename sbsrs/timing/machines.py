"""The machines of one aisle as tables for the kernels.

A tote in a sequence is a *spot*: its tier from 0, its column from 1 and its side, in one number.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints, private
from sbsrs.compiled import inline
from sbsrs.model.site import Site

# A state is two arrays, `clock` and `place`, indexed by machine. After the machines, `clock` holds
# when each tier's two buffer places are free, and `place` holds the column of each shuttle.
LIFT, HOIST, SHUTTLE = 0, 1, 2


class Machines(NamedTuple):
    """`*_travel` is indexed by tiers or columns apart; `*_move` adds the align unless that is 0."""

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


class State(NamedTuple):
    clock: Floats
    place: Ints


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
    )


def spots_of(site: Site, where: Ints) -> Ints:
    _, side, tier, column = site.coordinates(where)
    return ((tier - 1) << 16 | column << 1 | side).astype(np.uint32)


def new_state(machines: Machines) -> State:
    shuttles, tiers = len(machines.home), len(machines.shuttle_of)
    return State(private(SHUTTLE + shuttles + 2 * tiers, np.float64), private(SHUTTLE + 2 * shuttles, np.uint32))


@inline
def tier_of(spot: int) -> int:
    return int(np.int64(spot >> 16))


@inline
def column_of(spot: int) -> int:
    return int(np.int64(spot >> 1 & 0x7FFF))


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
