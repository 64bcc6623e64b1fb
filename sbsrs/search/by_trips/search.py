"""The hybrid search where bins do not last. All that a plan decides there is tote-mates, aisles and classes."""

import math
from collections.abc import Sequence

from sbsrs.arrays import Ints
from sbsrs.search.by_trips.balance import balanced
from sbsrs.search.by_trips.regroup import Regrouping, may_regroup
from sbsrs.search.neighbours import neighbours_within
from sbsrs.search.outlook import Outlook
from sbsrs.search.params import BALANCE, LEARNING
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Budget, Control
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.scheduler import Scheduler, draft_seconds


class TripSearch:
    def __init__(
        self, problem: Problem, outlook: Outlook, today: Today, seed: int, control: Control, workers: Workers
    ) -> None:
        self._problem, self._outlook, self._today, self._seed = problem, outlook, today, seed
        self._control, self._workers = control, workers
        self._replay = draft_seconds(problem, problem.demand)
        self._best_seconds, self._next_look = math.inf, 0.0

    def run(self, starts: Sequence[Ints]) -> Ints:
        problem, outlook, today, budget = self._problem, self._outlook, self._today, self._control.budget
        start = min(map(self._timed, starts), key=lambda scheduler: scheduler.total_seconds)
        where, trip = start.where, start.trip_seconds
        if may_regroup(problem, today):
            neighbours = neighbours_within(outlook.demand, budget.seconds, self._workers)
            regrouping = Regrouping(problem, outlook, neighbours, trip, self._seed, self._workers)
            share = BALANCE.share if problem.scenario.site.aisles > 1 else 0.0
            where = regrouping.anneal(where, today, self._part(1 - share), self._look)
        return balanced(problem, outlook, today, where, trip, self._seed, self._part(1.0), self._look)

    def _part(self, share: float) -> Budget:
        """Of what is left, less a last replay."""
        return self._control.budget.within(share * max(self._control.budget.left - 2 * self._replay, 0.0))

    def _timed(self, where: Ints) -> Scheduler:
        control, scheduler = self._control, Scheduler(self._problem, where, workers=self._workers)
        self._best_seconds = min(self._best_seconds, scheduler.total_seconds)
        control.budget.charge(self._replay)
        self._next_look = control.budget.spent + max(
            self._replay / LEARNING.watching_share, control.budget.seconds / 100
        )
        control.record(self._best_seconds)
        control.generation += 1
        return scheduler

    def _look(self, where: Ints) -> None:
        if self._control.budget.spent >= self._next_look:
            self._timed(where.copy())
        self._control.report()
