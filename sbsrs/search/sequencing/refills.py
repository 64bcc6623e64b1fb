"""The trips that refill shared totes. A holding that has its tote to itself is refilled for free."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.batches import each_once
from sbsrs.search.classes import Slotting
from sbsrs.search.problem import Demand, Problem, demand_of
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.scheduler import Scheduler

_MOVES_A_TOTE = 300  # a day's refills are one long sequence, which more moves barely shorten


class Refills(NamedTuple):
    """`times` is how often a holding ran empty, shared or not. Saved runs before format 3 lack it."""

    trips: int
    seconds: float
    times: int = 0


NO_REFILLS = Refills(0, 0.0)


def refills_of(problem: Problem, rack: Slotting, threads: int | None = None) -> Refills:
    """A trip for each day and shared tote in which a holding ran empty. A day's trips are timed as one batch.

    They are a replay of their own, which starts from the plan's places on the first of any earlier days.
    """
    problem, where, classes = rack.of(problem), rack.where, rack.classes
    if not (demand := _refill_days(problem, where)):
        return Refills(0, 0.0, problem.picks.refills)
    before = _refill_days(problem.earlier, where) if problem.earlier else None
    with Workers(threads) as workers:
        scheduler = Scheduler(problem, where, demand, classes=classes, before=before, workers=workers)
        scheduler.refine(workers, _MOVES_A_TOTE)
    return Refills(len(scheduler.spots), scheduler.total_seconds, problem.picks.refills)


def _refill_days(problem: Problem, where: Ints) -> Demand | None:
    line, holding = problem.picks.emptied
    shared = np.bincount(where)[where[holding]] > 1
    if not shared.any():
        return None
    _, day = np.unique(problem.scenario.site.day_of(problem.orders.time[line[shared]]), return_inverse=True)
    return demand_of(*each_once(day, holding[shared]), len(where), np.zeros(day.max() + 1, np.int64))
