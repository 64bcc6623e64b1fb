"""Everything that the hybrid search does to plans: anneal them, time them, and learn from them."""

import math
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.hybrid.estimate import rows_a_batch
from sbsrs.search.hybrid.fit import Fit
from sbsrs.search.hybrid.island import LEGS, Cooling, Island
from sbsrs.search.hybrid.local_search import Leg, SharedData
from sbsrs.search.hybrid.moves import Guide
from sbsrs.search.hybrid.needs import needs_of
from sbsrs.search.hybrid.penalties import PenaltyManager
from sbsrs.search.neighbours import affordable, neighbours_of
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Demand, Problem, some_batches
from sbsrs.search.runtime.control import Budget, Control
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.scheduler import SECONDS_A_MOVE, Scheduler

ISLANDS = 2  # fixed, so that the plan does not depend on the number of threads
_MOST_CELLS = 30_000_000  # of one island's estimate; beyond it, the search works on a sample of the batches
_NEIGHBOURS = 24
_LESSON_MOVES = 40


class Candidate(NamedTuple):
    """`cost` is the exact total over the batches searched on, plus the penalty for its moves."""

    cost: float
    scheduler: Scheduler

    @property
    def where(self) -> Ints:
        return self.scheduler.where


class Annealer:
    def __init__(
        self, problem: Problem, demand: Demand, today: Today, start: Ints, seed: int, control: Control, workers: Workers
    ) -> None:
        self.problem, self.today, self.control, self.workers = problem, today, control, workers
        self.rng = np.random.default_rng(seed)
        self._judged_on = demand
        self._demand = demand = _largest_first(problem, demand)
        site, seconds = problem.scenario.site, control.budget.seconds
        batches = np.diff(demand.good_first)
        by_demand = np.argsort(-batches, kind="stable").astype(np.int32)
        neighbours = neighbours_of(affordable(demand, int(1e6 + seconds * 1e7)), _NEIGHBOURS, workers)
        rank = np.argsort(by_demand).astype(np.int32)
        self._guide = Guide(
            neighbours,
            by_demand,
            rank,
            problem.nearest,
            today.home,
            site.tiers,
            site.locations // site.aisles // site.tiers,
        )
        self._needs = needs_of(demand)
        self._fit = Fit(problem.machines)
        self.islands = [Island(problem, demand, today, seed, island) for island in range(ISLANDS)]

        draft = Scheduler(problem, start, demand)
        self._judging_moves = int(np.clip(0.004 * seconds / max(draft.work_for(30) / 30, 1e-9), 3, 150))
        # Goods settle at about the noise of a move: a trip's seconds times the root of the batches it touches.
        trip = draft.total_seconds / len(draft.spots)
        scale = min(trip, float(problem.alone_seconds.min()) / 4)
        ordered = batches[batches > 0]
        self.hot = 0.7 * scale * math.sqrt(np.sum(ordered**2) / ordered.sum())
        self.cold = 0.08 * scale * math.sqrt(np.quantile(ordered, 0.2))
        self._scale = scale
        # Moving every good has to gain at least 0.2%.
        self._penalty = max(0.1 * scale, 0.002 * draft.total_seconds / len(batches)) * today.exists

    @property
    def error_margin(self) -> float:
        return self._fit.error + 0.05 * self._scale

    @property
    def shared(self) -> SharedData:
        return SharedData(self.problem.limits, self._guide, self._needs, self._fit.weights())

    def _penalty_manager(self) -> PenaltyManager:
        return PenaltyManager(self.today, self.problem.limits.most_totes, self._penalty)

    def judge(self, where: Ints) -> Candidate:
        scheduler = self._sequenced(where, self._judged_on, self._judging_moves)
        return Candidate(
            scheduler.total_seconds + self._penalty * (self.today.moves(where) + self.today.repacks(where)), scheduler
        )

    def on_real_batches(self, candidate: Candidate) -> Scheduler:
        if self._judged_on is self.problem.demand:
            return candidate.scheduler
        return self._sequenced(candidate.where, self.problem.demand, self._judging_moves)

    def learn(self, where: Ints) -> None:
        """Fit the estimate again, to the exact timing of some batches under this plan."""
        totes = np.clip(0.006 * self.control.budget.seconds / (_LESSON_MOVES * SECONDS_A_MOVE), 1000, 15_000)
        batches = len(self._demand.batch_first) - 1
        rows = min(totes / 4, 3000) / self.problem.scenario.site.aisles
        every = min(batches, math.ceil(max(len(self._demand.batch_goods) / totes, batches / rows)))
        sample = some_batches(self._demand, np.arange(self.rng.integers(every), batches, every))
        lesson = self._sequenced(where, sample, _LESSON_MOVES, every_aisle=True)
        self._fit.learn(lesson.spots, lesson.first, lesson.seconds.reshape(-1))
        self.control.budget.charge(0.006 + 6e-6 * lesson.seconds.size)

    def exact_setup_seconds(self, candidate: Candidate) -> float:
        """About what it takes to time every aisle of a plan with an empty memo."""
        return 3 * candidate.scheduler.work_for(30)

    def _sequenced(self, where: Ints, demand: Demand, moves: int, every_aisle: bool = False) -> Scheduler:
        scheduler = Scheduler(self.problem, where, demand)
        work = scheduler.refine(self.workers, moves, every_aisle)
        self.control.budget.charge(work + 0.001 + 80e-9 * len(demand.batch_goods))
        return scheduler

    def apart(self, plans: Sequence[Ints], stages: Sequence[Sequence[tuple[Cooling, float]]]) -> list[Ints]:
        """Each island takes its own plan through its own stages, each a cooling and its seconds."""
        shared, budget = self.shared, self.control.budget
        share = min(1.0, self.workers.threads / ISLANDS) if budget.timed else 1.0

        def run(i: int) -> tuple[Ints, float]:
            where, spent = plans[i], 0.0
            for cooling, seconds in stages[i]:
                part = budget.part(seconds * share)
                where = self.islands[i].anneal(shared, where, cooling, self._penalty_manager(), part)
                spent += part.spent
            return where, spent

        outcomes = self.workers.map(run, range(ISLANDS))
        budget.charge(max(spent for _, spent in outcomes))
        return [where for where, _ in outcomes]

    def together(self, where: Ints, cooling: Cooling, part: Budget, look: Callable[[Ints], None], looks: int) -> Ints:
        """Both islands anneal one plan: again and again its totes are dealt out, improved, and recombined.

        `look` is shown the plan `looks` times on the way.
        """
        penalties, totes, shared, looked, setup = self._penalty_manager(), self.today.totes(where), self.shared, 0, 0.0
        while part.left:
            if int(part.fraction * (looks + 1)) > looked:
                looked, before = int(part.fraction * (looks + 1)), self.control.budget.spent
                look(where)
                shared = self.shared
                part.charge(self.control.budget.spent - before)
            seconds = min(max(min(part.seconds / LEGS, 0.015), 8 * setup), part.left + 0.001)
            leg = cooling.leg(part, seconds, penalties, where, totes)
            where, totes, setup, work = self._deal(shared, where, totes, leg)
            part.charge(setup + work)
            self.control.budget.charge(setup + work)
            self.control.report()
        return where

    def quenched(self, where: Ints) -> Ints:
        """After Stop: half a second of quick cooling saves most of what a warm plan has gained."""
        part = Budget(0.5, True, threading.Event())
        return self.together(where, Cooling(2 * self.cold, self.cold), part, self.learn, 0)

    def _deal(self, shared: SharedData, where: Ints, totes: Ints, leg: Leg) -> tuple[Ints, Ints, float, float]:
        """One round. Gives the recombined plan with its totes, and the work of loading and of walking."""
        blocked = self.problem.limits.blocked
        owner = self.rng.integers(ISLANDS, size=len(blocked), dtype=np.uint8)
        lucky = int(self.rng.integers(ISLANDS))

        def run(i: int) -> tuple[float, float]:
            goods = np.flatnonzero(owner[where] == i).astype(np.int32)
            terms = leg.terms.part(ISLANDS, (i - lucky) % ISLANDS)
            own = leg._replace(goods=goods, open_to_us=(owner == i) & ~blocked, terms=terms)
            setup = self.islands[i].load(shared, where, totes, leg.error_margin > 0)
            return setup, self.islands[i].local_search(shared, own) if len(goods) else 0.0

        setups, works = zip(*self.workers.map(run, range(ISLANDS)), strict=True)
        where = np.choose(owner[where], [island.where for island in self.islands])
        return where, np.choose(owner, [island.totes for island in self.islands]), min(setups), max(works) + 3e-4


def _largest_first(problem: Problem, demand: Demand) -> Demand:
    """Rare goods turn up mostly in large batches, so with these side by side a move touches fewer chunks."""
    site = problem.scenario.site
    order = np.argsort(-np.diff(demand.batch_first), kind="stable")
    every = math.ceil(len(order) * rows_a_batch(site.aisles, site.shuttles, site.tiers) / _MOST_CELLS)
    return some_batches(demand, order[::every])
