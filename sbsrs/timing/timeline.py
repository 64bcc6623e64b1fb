"""What each machine does when, in one batch."""

import numpy as np
import pandas as pd

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import kernel
from sbsrs.timing.aisle import advance, log_shape, time_aisles
from sbsrs.timing.dispatcher import Dispatched
from sbsrs.timing.machines import (
    CHANGE_TIER,
    FETCH,
    HOIST,
    LIFT,
    LIFT_DOWN,
    LIFT_UP,
    SHUTTLE,
    STORE,
    UP_LIFT,
    Machines,
    State,
    locations_of,
    machines_of,
    new_state,
    reset,
    spots_of,
)
from sbsrs.timing.schedule import Schedule

JOBS = {FETCH: "Tote out", LIFT_DOWN: "Tote out", LIFT_UP: "Tote back", STORE: "Tote back", CHANGE_TIER: "Tier change"}
WAITING = "Waiting"


def timeline(schedule: Schedule, batch: int) -> pd.DataFrame:
    """One row for each stretch of work or waiting: aisle, machine, activity, tote, start, end, and place.

    `tote` is the location that the plan gives the tote, and `place` where it is fetched from or stored at.
    """
    site = schedule.scenario.site
    rows, others = [], {LIFT: "Lift" if site.lifts == 1 else "Lift down", UP_LIFT: "Lift up", HOIST: "Hoist"}
    for aisle in range(site.aisles):
        if not len(schedule.sequence(batch, aisle)):
            continue
        log = schedule.log(batch, aisle) if isinstance(schedule, Dispatched) else _log(schedule, batch, aisle)
        spots = np.unique(log[log[:, 2] != CHANGE_TIER][:, [0, 5]])
        names = dict(
            zip(spots, map(str, site.located(locations_of(site, np.full(len(spots), aisle), spots))), strict=True)
        )
        for machine in np.unique(log[:, 1]).astype(int):
            name = f"Shuttle {machine - SHUTTLE + 1}" if machine >= SHUTTLE else others[machine]
            free = 0.0
            for spot, _, job, start, end, at in log[(log[:, 1] == machine) & (log[:, 4] > log[:, 3])]:
                tote, place = ("", "") if job == CHANGE_TIER else (names[spot], names[at])
                if start > free + 1e-9:
                    rows.append([aisle + 1, name, WAITING, "", free, start, ""])
                if rows and rows[-1][:4] == [aisle + 1, name, JOBS[job], tote]:
                    rows[-1][5] = end
                else:
                    rows.append([aisle + 1, name, JOBS[job], tote, start, end, place])
                free = end
    return pd.DataFrame(rows, columns=["aisle", "machine", "activity", "tote", "start", "end", "place"])


def _log(schedule: Schedule, batch: int, aisle: int) -> Floats:
    """Of a timing that works in steps, in the form that `dispatch` gives."""
    site = schedule.scenario.site
    machines, totes = machines_of(site, schedule.scenario.timing), spots_of(site, schedule.sequence(batch, aisle))
    log: Floats = np.zeros(log_shape(len(totes)))
    time_aisles(machines, new_state(machines), totes, np.array([0, len(totes)], np.int64), log, np.zeros((1, 3)))
    log = log[1 : int(log[0, 0]) + 1]
    log = _within_steps(machines, totes, log) if machines.cycle else log
    step = log[:, 0].astype(int) - 2 * np.isin(log[:, 2], (LIFT_UP, STORE))
    spots = totes[np.clip(step, 0, len(totes) - 1)]
    return np.column_stack([spots, log[:, 1:], spots])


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
