"""What each machine does when, in one batch."""

import numpy as np
import pandas as pd

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import kernel
from sbsrs.timing.aisle import advance, log_shape, time_aisles
from sbsrs.timing.machines import (
    HOIST,
    LIFT,
    SHUTTLE,
    UP_LIFT,
    Machines,
    State,
    machines_of,
    new_state,
    reset,
    spots_of,
)
from sbsrs.timing.overlap import CHANGE_TIER, FETCH, LIFT_DOWN, LIFT_UP, STORE
from sbsrs.timing.schedule import Schedule

JOBS = {FETCH: "Tote out", LIFT_DOWN: "Tote out", LIFT_UP: "Tote back", STORE: "Tote back", CHANGE_TIER: "Tier change"}
WAITING = "Waiting"


def timeline(schedule: Schedule, batch: int) -> pd.DataFrame:
    """One row for each stretch of work or waiting: aisle, machine, activity, tote, start, end."""
    site = schedule.scenario.site
    machines = machines_of(site, schedule.scenario.timing)
    rows, others = [], {LIFT: "Lift" if site.lifts == 1 else "Lift down", UP_LIFT: "Lift up", HOIST: "Hoist"}
    for aisle in range(site.aisles):
        trips = schedule.sequence(batch, aisle)
        if not len(trips):
            continue
        names = [str(location) for location in site.located(trips)]
        log = _log(machines, spots_of(site, trips))
        for machine in np.unique(log[:, 1]).astype(int):
            name = f"Shuttle {machine - SHUTTLE + 1}" if machine >= SHUTTLE else others[machine]
            free = 0.0
            for step, _, job, start, end in log[log[:, 1] == machine]:
                tote = "" if job == CHANGE_TIER else names[int(step) - 2 * (job in (LIFT_UP, STORE))]
                if start > free + 1e-9:
                    rows.append([aisle + 1, name, WAITING, "", free, start])
                if rows and rows[-1][:4] == [aisle + 1, name, JOBS[job], tote]:
                    rows[-1][-1] = end
                else:
                    rows.append([aisle + 1, name, JOBS[job], tote, start, end])
                free = end
    return pd.DataFrame(rows, columns=["aisle", "machine", "activity", "tote", "start", "end"])


def _log(machines: Machines, totes: Ints) -> Floats:
    log = np.zeros(log_shape(len(totes)))
    time_aisles(machines, new_state(machines), totes, np.array([0, len(totes)], np.int64), log, np.zeros((1, 3)))
    log = log[1 : int(log[0, 0]) + 1]
    return _within_steps(machines, totes, log) if machines.cycle else log


def _within_steps(machines: Machines, totes: Ints, log: Floats) -> Floats:
    """The equations give only a step's length, so each machine's work is drawn from the step's start."""
    ends = np.zeros(len(totes) + 3)
    _step_ends(machines, new_state(machines), totes, ends)
    free: dict[tuple[int, float], float] = {}
    for row in log:
        step = int(row[0])
        start = free.get((step, row[1]), ends[step])
        free[step, row[1]] = min(start + row[4] - row[3], ends[step + 1])
        row[3:] = start, free[step, row[1]]
    return log


@kernel
def _step_ends(machines: Machines, state: State, totes: Ints, ends: Floats) -> None:
    reset(machines, state)
    for step in range(len(totes) + 2):
        advance(machines, state, totes, len(totes), step, step + 1)
        ends[step + 1] = state.clock[LIFT]
