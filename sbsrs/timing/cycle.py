"""Timing `cycle`: the paper's equations (3) to (8). Steps follow one another on the lift's clock."""

from sbsrs.arrays import Ints
from sbsrs.compiled import inline
from sbsrs.timing.machines import HOIST, LIFT, SHUTTLE, TRACED, Machines, State, apart, column_of, tier_of


@inline
def _shuttle_job(machines: Machines, place: Ints, tier: int, pick_up: int, drop: int) -> float:
    """A tier change (3) if needed, then two travels, two aligns and two handles."""
    shuttle = SHUTTLE + machines.shuttle_of[tier]
    column = shuttle + len(machines.home)
    seconds = 2 * (machines.shuttle_align + machines.shuttle_handle)
    if place[shuttle] != tier:
        drive = machines.shuttle_travel[apart(machines.columns, place[column])] + machines.shuttle_align
        call = machines.lift_travel[apart(place[HOIST], place[shuttle])] + machines.lift_align
        ride = machines.lift_align + 2 * machines.lift_handle + machines.lift_travel[apart(place[shuttle], tier)]
        seconds += max(drive, call) + ride
        place[shuttle] = place[HOIST] = tier
        place[column] = machines.columns
    seconds += machines.shuttle_travel[apart(place[column], pick_up)] + machines.shuttle_travel[apart(pick_up, drop)]
    place[column] = drop
    return seconds


@inline
def cycle_steps(machines: Machines, state: State, totes: Ints, count: int, first: int, last: int) -> None:
    """Carry `state` through the steps from `first` up to `last`, counted from 0."""
    clock, place, _ = state
    climb, align, load = machines.lift_travel, machines.lift_align, machines.lift_handle
    total = clock[LIFT]
    for step in range(max(first, 0), last):
        fetch, out_tier = 0.0, 0
        if step < count:
            out_tier = tier_of(totes[step])
            fetch = _shuttle_job(machines, place, out_tier, column_of(totes[step]), 0)
        down = climb[out_tier] + align + load
        if step < 2:
            if step < count:  # (4)
                total += max(climb[apart(place[LIFT], out_tier)] + align + load + down, fetch + down)
                place[LIFT] = 0
            state.trace[step] = total
            continue
        tier, column = tier_of(totes[step - 2]), column_of(totes[step - 2])
        store = _shuttle_job(machines, place, tier, 0, column)
        if step >= count:  # (5)
            up = climb[place[LIFT]] + climb[tier] + 2 * (align + load)
            total += max(up + machines.shuttle_travel[column] + machines.shuttle_align + machines.shuttle_handle, store)
            place[LIFT] = tier
        else:  # (6) on one tier and (7) on two
            lift = climb[tier] + climb[apart(tier, out_tier)] + climb[out_tier] + 2 * align + 4 * load
            if machines.shuttle_of[tier] == machines.shuttle_of[out_tier]:
                store += fetch
            total += max(lift, store, fetch + down + load)
            place[LIFT] = 0
        state.trace[step & TRACED - 1] = total
    clock[LIFT] = total
