"""The convergence curve of a search that counts trips, and so times no plan for its own sake."""

import math
from collections.abc import Callable

import numpy as np

from sbsrs.search.by_trips.regroup import Grouped
from sbsrs.search.classes import classes_by_room
from sbsrs.search.params import WATCHING
from sbsrs.search.problem import Problem, some_batches
from sbsrs.search.runtime.control import Control
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.scheduler import Scheduler, draft_seconds


class Glances:
    """Now and then it replays the plan so far, on a sample of the batches if all would take too long."""

    def __init__(self, problem: Problem, control: Control, workers: Workers) -> None:
        self._problem, self._control, self._workers = problem, control, workers
        replay, affordable = draft_seconds(problem, problem.demand), WATCHING.share * control.budget.seconds
        batches = problem.demand.batch_lines
        every = min(math.ceil(WATCHING.fewest_points * replay / affordable), len(batches) // WATCHING.fewest_batches)
        every = 1 if problem.scenario.any_tote_serves else max(every, 1)  # the rule has to pick all lines in any case
        self._sample = np.sort(np.argsort(batches, kind="stable")[every // 2 :: every]) if every > 1 else None
        self._cost, self._due = replay / every, 0.0

    def start(self, plan: Grouped, total_seconds: float) -> None:
        """`total_seconds` is that of this plan on all batches."""
        self._control.record(total_seconds)
        if self._sample is not None:
            self._control.measure_anew(self._seconds(plan, zoned=False))

    def look(self, plan: Callable[[], Grouped]) -> None:
        if self._control.budget.spent >= self._due:
            self.record(plan())
        self._control.report()

    def record(self, plan: Grouped) -> None:
        control, budget = self._control, self._control.budget
        control.generation += 1
        control.record(self._seconds(plan, zoned=self._problem.scenario.put_away == "zones"))
        self._due = budget.spent + max(self._cost / WATCHING.share, budget.seconds / WATCHING.most_points)

    def _seconds(self, plan: Grouped, zoned: bool) -> float:
        problem = self._problem.divided(plan.portions).on(plan.where)
        demand = None if self._sample is None else some_batches(problem.demand, self._sample)
        classes = classes_by_room(problem, plan.where, problem.demand) if zoned else None
        self._control.budget.charge(self._cost)
        return Scheduler(problem, plan.where, demand, classes=classes, workers=self._workers).total_seconds
