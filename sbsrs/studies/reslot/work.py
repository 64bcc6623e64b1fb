"""What the way from today's rack to a plan takes the machines and the people."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.placing.today import NEW_TOTE, Today
from sbsrs.search.problem import Problem, demand_of
from sbsrs.search.sequencing.scheduler import Scheduler


class Work(NamedTuple):
    """`handlings` are the times that a person takes units from one place to another."""

    repacks: int = 0
    tote_moves: int = 0
    move_seconds: float = 0.0
    handlings: int = 0


def work_for(problem: Problem, today: Today, where: Ints) -> Work:
    repacks = today.repacks(where)
    return Work(repacks, today.tote_moves(where), _move_seconds(problem, today, where), repacks)


def _move_seconds(problem: Problem, today: Today, where: Ints) -> float:
    """A move is the way out of a trip to its old place, and the way back of one to its new place.

    All moves are timed as one batch, in no clever order. They pass no pick station.
    """
    used = np.unique(where)
    totes = today.totes(where)[used]
    moved = (totes != NEW_TOTE) & (totes != used)
    seconds, to_own_bins = 0.0, problem.to_own_bins
    for places in (totes[moved & (totes < today.locations)], used[moved]):
        if count := len(places):
            batch = demand_of(np.array([0, count]), np.arange(count, dtype=np.int32), count, np.zeros(1, np.int64))
            seconds += float(Scheduler(to_own_bins, places.astype(np.int32), batch).seconds.max()) / 2
    return seconds
