"""The time of one aisle's sequence, under either timing."""

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import inline, kernel, routine
from sbsrs.timing.cycle import cycle_steps
from sbsrs.timing.machines import LIFT, SHUTTLE, UP_LIFT, Machines, State, reset
from sbsrs.timing.overlap import LOG_ROWS_A_TOTE, overlap_steps


@routine
def advance(machines: Machines, state: State, totes: Ints, count: int, first: int, last: int) -> None:
    """Step `k` sends tote `k` out and takes tote `k - 2` back in, so `count` totes take `count + 2` steps."""
    if machines.cycle:
        cycle_steps(machines, state, totes, count, first, last)
    else:
        overlap_steps(machines, state, totes, count, first, last, None)


@inline
def elapsed(machines: Machines, state: State) -> float:
    latest = state.clock[LIFT]
    for shuttle in range(len(machines.home)):
        latest = max(latest, state.clock[SHUTTLE + shuttle])
    return float(latest)


@inline
def aisle_seconds(machines: Machines, state: State, totes: Ints, count: int) -> float:
    reset(machines, state)
    advance(machines, state, totes, count, 0, count + 2)
    return elapsed(machines, state)


@kernel
def time_aisles(machines: Machines, state: State, totes: Ints, first: Ints, log: Floats, seconds: Floats) -> None:
    """Fill `seconds[i]` with the time, lift work and shuttle work of `totes[first[i]:first[i + 1]]`.

    `log` is left holding the work of the last of them, as it falls under `overlap`.
    """
    for i in range(len(first) - 1):
        sequence = totes[first[i] : first[i + 1]]
        count = len(sequence)
        seconds[i, 0] = aisle_seconds(machines, state, sequence, count)
        reset(machines, state)
        log[0, 0] = 0
        overlap_steps(machines, state, sequence, count, 0, count + 2, log)
        for row in range(1, int(log[0, 0]) + 1):
            if log[row, 1] in (LIFT, UP_LIFT):
                seconds[i, 1] += log[row, 4] - log[row, 3]
            elif log[row, 1] >= SHUTTLE:
                seconds[i, 2] += log[row, 4] - log[row, 3]


def log_shape(totes: int) -> tuple[int, int]:
    return totes * LOG_ROWS_A_TOTE + 1, 5
