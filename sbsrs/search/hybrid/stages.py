"""The hybrid search in two stages: first tote-mates, by their trips alone, and then places for whole totes.

It serves a forecast, whose many batches make a joint search slow, and bins that do not last, where a place is only an
aisle.
"""

import math
from collections.abc import Sequence

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.by_trips.balance import balanced
from sbsrs.search.by_trips.ranking import by_rank
from sbsrs.search.by_trips.regroup import Regrouping, may_regroup
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.evolve import Evolution
from sbsrs.search.neighbours import neighbours_within
from sbsrs.search.outlook import Outlook
from sbsrs.search.params import GROUPING, LEARNING, PLACING
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem, by_tote, some_batches
from sbsrs.search.runtime.control import Budget, Control
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.scheduler import Scheduler, draft_seconds

_MOST_POINTS = 100  # of the curve


class StagedSearch:
    def __init__(
        self, problem: Problem, outlook: Outlook, today: Today, seed: int, control: Control, workers: Workers
    ) -> None:
        self._problem, self._outlook, self._today, self._seed = problem, outlook, today, seed
        self._control, self._workers = control, workers
        self._replay = draft_seconds(problem, problem.demand)
        self._best_seconds, self._next_look = math.inf, 0.0

    def run(self, starts: Sequence[Ints], reserve: float) -> Ints:
        """`reserve` is the part of the budget, in seconds, to leave for the final sequencing."""
        problem, outlook, today, seed = self._problem, self._outlook, self._today, self._seed
        start = min(map(self._timed, starts), key=lambda scheduler: scheduler.total_seconds)
        where, trip = start.where, start.trip_seconds
        if may_regroup(problem, today):
            neighbours = neighbours_within(outlook.demand, self._control.budget.seconds, self._workers)
            regrouping = Regrouping(problem, outlook, neighbours, trip, seed, self._workers)
            where = regrouping.anneal(where, today, self._part(self._grouping_share, reserve), self._look)
        if problem.scenario.totes_roam:
            return balanced(problem, outlook, today, where, trip, seed, self._part(1.0, reserve), self._look)
        where = balanced(
            problem, outlook, today, where, trip, seed, self._part(PLACING.balance_share, reserve), self._look
        )
        if not today.priced:  # else most of its moves would not pay
            starts = where, by_rank(problem, outlook.demand, where)
            where = min(map(self._timed, starts), key=lambda scheduler: scheduler.total_seconds).where
        return self._placed(where, reserve)

    def _placed(self, where: Ints, reserve: float) -> Ints:
        problem, demand = self._problem, self._outlook.demand
        _, first, tote = np.unique(where, return_index=True, return_inverse=True)
        batches, affordable = (
            len(demand.batch_lines),
            PLACING.batches_a_second * self._part(1, reserve).seconds / len(first),
        )
        kept = int(np.clip(affordable, min(len(problem.batches), batches), batches))
        demand = by_tote(some_batches(demand, np.linspace(0, batches - 1, kept).astype(np.int64)), first[tote])
        annealer = Annealer(problem, demand, self._today, where, self._seed, self._control, self._workers, True)
        return Evolution(annealer, demand, [where], reserve).run().where

    @property
    def _grouping_share(self) -> float:
        if not self._problem.scenario.totes_roam:
            return GROUPING.share
        return GROUPING.roaming_share if self._problem.scenario.site.aisles > 1 else 1.0

    def _part(self, share: float, reserve: float) -> Budget:
        budget = self._control.budget
        return budget.within(share * max(budget.left - reserve - 2 * self._replay, 0.0))

    def _timed(self, where: Ints) -> Scheduler:
        control, scheduler = self._control, Scheduler(self._problem, where, workers=self._workers)
        control.budget.charge(self._replay)
        pause = max(self._replay / LEARNING.watching_share, control.budget.seconds / _MOST_POINTS)
        self._best_seconds = min(self._best_seconds, scheduler.total_seconds)
        self._next_look = control.budget.spent + pause
        control.record(self._best_seconds)
        control.generation += 1
        return scheduler

    def _look(self, where: Ints) -> None:
        if self._control.budget.spent >= self._next_look:
            self._timed(where.copy())
        self._control.report()
