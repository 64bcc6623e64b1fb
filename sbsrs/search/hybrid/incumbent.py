"""The best plan so far, and its total for the convergence curve."""

import math
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.params import LEARNING
from sbsrs.search.placing.mending import near_today
from sbsrs.search.problem import Demand, some_batches
from sbsrs.search.sequencing.scheduler import SECONDS_A_MOVE, Scheduler


class Candidate(NamedTuple):
    """`cost` is the total over the batches searched on, with the penalties for its work."""

    cost: float
    where: Ints


class Incumbent:
    """Plans are ranked by exact timings where there is time for those, and else by the estimate.

    In that case, the curve times a sample of the real batches.
    """

    def __init__(self, annealer: Annealer, demand: Demand, start: Ints) -> None:
        self._annealer, self._demand, real = annealer, demand, annealer.problem.demand
        affordable = LEARNING.judging_share * max(annealer.control.budget.seconds, 1) / SECONDS_A_MOVE
        moves = affordable / len(demand.batch_goods) * max(annealer.problem.scenario.site.aisles / 1.7, 1)
        dispatched = annealer.problem.scenario.dispatched
        fewest = LEARNING.replay_moves if dispatched else LEARNING.fewest_judging_moves
        self.timed = moves >= fewest or (annealer.problem.by_arrival and not dispatched)
        self._moves = int(np.clip(moves, fewest, LEARNING.most_judging_moves))
        every = 1 if self.timed else math.ceil(len(real.batch_goods) * self._moves / affordable)
        by_size = np.argsort(np.diff(real.batch_first), kind="stable")
        self._shown = real if every == 1 else some_batches(real, by_size[min(every, len(by_size)) // 2 :: every])
        self._scheduler: Scheduler | None = None
        self.shown_seconds = math.inf
        self.best = Candidate(math.inf, start)

    def offer(self, where: Ints) -> Candidate:
        annealer, scheduler = self._annealer, None
        if self.timed:
            where = near_today(annealer.problem, annealer.today, where) if annealer.today.exists else where
            scheduler = annealer.sequenced(where, self._demand, self._moves)
            candidate = Candidate(scheduler.total_seconds + annealer.penalties().cost(where), where)
        else:
            if self.best.cost < math.inf:
                self.best = self.best._replace(cost=annealer.estimated_cost(self.best.where))
            candidate = Candidate(annealer.estimated_cost(where), where)
        if candidate.cost < self.best.cost:
            if scheduler is None or self._demand is not self._shown:
                scheduler = annealer.sequenced(where, self._shown, self._moves)
            real = annealer.problem.demand
            self.best, self._scheduler = candidate, scheduler if self._shown is real else None
            self.shown_seconds = scheduler.total_seconds * len(real.batch_goods) / len(self._shown.batch_goods)
        return candidate

    @property
    def scheduler(self) -> Scheduler:
        """Of the best plan, on the real batches."""
        return self._scheduler or Scheduler(self._annealer.problem, self.best.where)
