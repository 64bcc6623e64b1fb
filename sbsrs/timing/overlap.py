"""Timing `overlap`: every machine has its own clock and takes its jobs in step order."""

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import inline
from sbsrs.timing.machines import (
    CHANGE_TIER,
    DELIVERED,
    FETCH,
    HOIST,
    LIFT,
    LIFT_DOWN,
    LIFT_UP,
    SHUTTLE,
    STORE,
    TRACED,
    UP_LIFT,
    Machines,
    State,
    apart,
    column_of,
    rack_handle,
    tier_of,
)

# A log has one row for each stretch of work: step, machine, job, start, end. Row 0 counts them.
LOG_ROWS_A_TOTE = 21


@inline
def _work(log: Floats | None, step: int, machine: int, job: int, start: float, seconds: float) -> float:
    """Do a stretch of work, and give its end. Without a log, this compiles to one addition."""
    if log is not None:  # noqa: SIM102 (numba drops the branch only where it stands alone)
        if seconds > 0:
            log[0, 0] += 1
            row = int(log[0, 0])
            log[row, 0], log[row, 1], log[row, 2] = step, machine, job
            log[row, 3], log[row, 4] = start, start + seconds
    return start + seconds


@inline
def _change_tier(machines: Machines, state: State, log: Floats | None, step: int, shuttle: int, tier: int) -> None:
    """Equation (3): shuttle and hoist meet at the last column, and ride together."""
    clock, place, _ = state
    column = shuttle + len(machines.home)
    drive = machines.shuttle_move[apart(machines.columns, place[column])]
    call = machines.lift_move[apart(place[HOIST], place[shuttle])]
    ride = 2 * machines.lift_handle + machines.lift_move[apart(place[shuttle], tier)]
    met = max(
        _work(log, step, shuttle, CHANGE_TIER, clock[shuttle], drive),
        _work(log, step, HOIST, CHANGE_TIER, clock[HOIST], call),
    )
    clock[shuttle] = _work(log, step, shuttle, CHANGE_TIER, met, ride)
    clock[HOIST] = _work(log, step, HOIST, CHANGE_TIER, met, ride)
    place[shuttle] = place[HOIST] = tier
    place[column] = machines.columns


@inline
def overlap_steps(
    machines: Machines, state: State, totes: Ints, count: int, first: int, last: int, log: Floats | None
) -> None:
    """Carry `state` through the steps from `first` up to `last`, counted from 0."""
    clock, place, _ = state
    drive, climb = machines.shuttle_move, machines.lift_move
    grab, load = machines.shuttle_handle, machines.lift_handle
    shuttles = len(machines.home) & 0xFFFF
    outbound = SHUTTLE + shuttles
    lift, lift_tier = clock[LIFT], place[LIFT] & 0xFFFF
    for step in range(max(first, 0), last):
        ready, out_tier = 0.0, 0
        if step < count:
            out_tier, column = tier_of(totes[step]), column_of(totes[step])
            shuttle = SHUTTLE + machines.shuttle_of[out_tier]
            if place[shuttle] != out_tier:
                _change_tier(machines, state, log, step, shuttle, out_tier)
            trip = drive[apart(place[shuttle + shuttles], column)] + rack_handle(machines, totes[step]) + drive[column]
            arrived = _work(log, step, shuttle, FETCH, clock[shuttle], trip)
            ready = _work(log, step, shuttle, FETCH, max(arrived, clock[outbound + 2 * out_tier]), grab)
            clock[shuttle], place[shuttle + shuttles] = ready, 0
        if 2 <= step < count + 2:
            tier, column = tier_of(totes[step - 2]), column_of(totes[step - 2])
            inbound = outbound + 2 * tier + 1
            if machines.lifts == 1:
                lift = _work(log, step, LIFT, LIFT_UP, lift, climb[lift_tier] + load + climb[tier])
                back = lift = _work(log, step, LIFT, LIFT_UP, max(lift, clock[inbound]), load)
                lift_tier = tier
            else:
                back = _work(log, step, UP_LIFT, LIFT_UP, clock[UP_LIFT], climb[place[UP_LIFT]])
                back = _work(log, step, UP_LIFT, LIFT_UP, max(back, clock[DELIVERED + (step & 1)]), load + climb[tier])
                back = clock[UP_LIFT] = _work(log, step, UP_LIFT, LIFT_UP, max(back, clock[inbound]), load)
                place[UP_LIFT] = tier
            shuttle = SHUTTLE + machines.shuttle_of[tier]
            if place[shuttle] != tier:
                _change_tier(machines, state, log, step, shuttle, tier)
            arrived = _work(log, step, shuttle, STORE, clock[shuttle], drive[place[shuttle + shuttles]])
            clock[inbound] = taken = _work(log, step, shuttle, STORE, max(arrived, back), grab)
            clock[shuttle] = _work(
                log, step, shuttle, STORE, taken, drive[column] + rack_handle(machines, totes[step - 2])
            )
            place[shuttle + shuttles] = column
        if step < count:
            lift = _work(log, step, LIFT, LIFT_DOWN, lift, climb[apart(lift_tier, out_tier)])
            clock[outbound + 2 * out_tier] = lift = _work(log, step, LIFT, LIFT_DOWN, max(lift, ready), load)
            lift, lift_tier = _work(log, step, LIFT, LIFT_DOWN, lift, climb[out_tier] + load), 0
            clock[DELIVERED + (step & 1)] = lift
        state.trace[step & TRACED - 1] = lift
    clock[LIFT], place[LIFT] = lift, lift_tier
