"""Annealing plans on two threads, apart or together, with an estimate that is fitted on the way."""

import math
import threading
from collections.abc import Callable, Sequence

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.cooling import noise_of
from sbsrs.search.hybrid.estimate import rows_a_batch
from sbsrs.search.hybrid.fit import Fit
from sbsrs.search.hybrid.island import Cooling, Island
from sbsrs.search.hybrid.local_search import Leg, SharedData
from sbsrs.search.hybrid.moves import Guide
from sbsrs.search.hybrid.needs import needs_of
from sbsrs.search.hybrid.partition import owners
from sbsrs.search.neighbours import neighbours_within
from sbsrs.search.params import ANNEALING, LEARNING, PENALTY
from sbsrs.search.penalties import PenaltyManager, prices_of
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Demand, Problem, some_batches
from sbsrs.search.runtime.control import Budget, Control
from sbsrs.search.runtime.workers import ISLANDS, Workers
from sbsrs.search.sequencing.scheduler import SECONDS_A_MOVE, Scheduler, draft_seconds


class Annealer:
    """With `whole_totes`, no holding leaves its tote, and one holding's demand may stand for that of its tote."""

    def __init__(
        self,
        problem: Problem,
        demand: Demand,
        today: Today,
        start: Ints,
        seed: int,
        control: Control,
        workers: Workers,
        whole_totes: bool = False,
    ) -> None:
        self.problem, self.today, self.control, self.workers = problem, today, control, workers
        self.on_forecast = demand is not problem.demand
        self.rng, self.whole_totes = np.random.default_rng(seed), whole_totes
        self._demand = demand = _largest_first(problem, demand)
        site, batches = problem.scenario.site, np.diff(demand.good_first)
        self.by_demand = np.argsort(-batches, kind="stable").astype(np.int32)
        if whole_totes:
            self.by_demand = self.by_demand[np.sort(np.unique(start[self.by_demand], return_index=True)[1])]
        unused = np.zeros((len(batches), 1), np.int32)
        neighbours = unused if whole_totes else neighbours_within(demand, control.budget.seconds, workers)
        self._guide = Guide(
            neighbours, problem.nearest, today.home, site.tiers, site.locations // site.aisles // site.tiers
        )
        self._needs, self._fit = needs_of(demand), Fit(problem.machines)
        self.islands = [Island(problem, demand, today, seed, island) for island in range(ISLANDS)]

        total = self._estimated(start)
        self._unit = total / len(batches)
        self._trip = min(total / len(demand.batch_goods), float(problem.alone_seconds.min()) / 4)
        days = problem.days * self._demand.batch_lines.sum() / len(problem.orders)
        self._prices = prices_of(problem.scenario, today, self._unit, total / len(demand.batch_goods), days)
        if self.on_forecast and today.exists:
            self._prices = self._prices._replace(repack_heat=PENALTY.forecast_repack_heat)
        busy, rare = noise_of(batches, self._trip)
        self.hot, self.cold = ANNEALING.hot * busy, ANNEALING.cold * rare

    @property
    def error_margin(self) -> float:
        return self._fit.error + 0.05 * self._trip

    @property
    def shared(self) -> SharedData:
        sharp = not self.on_forecast and self.problem.scenario.site.aisles <= ANNEALING.most_sharp_aisles
        return SharedData(self.problem.limits, self._guide, self._needs, self._fit.weights(sharp))

    def penalties(self) -> PenaltyManager:
        return PenaltyManager(self.today, self.problem.limits.most_totes, self._prices, self.whole_totes)

    def _estimated(self, where: Ints) -> float:
        island = self.islands[0]
        self.control.budget.charge(island.load(self.shared, where, island.totes, exactly=False))
        return island.estimated_seconds

    def estimated_cost(self, where: Ints) -> float:
        """What the local search lowers. It compares plans only until the next lesson."""
        return self._estimated(where) + self.penalties().cost(where)

    def learn(self, where: Ints) -> None:
        """Fit the estimate again, to the exact timing of some batches under this plan."""
        seconds = LEARNING.share * self.control.budget.seconds
        moves = LEARNING.replay_moves if self.problem.scenario.dispatched else LEARNING.moves
        totes = np.clip(seconds / (moves * SECONDS_A_MOVE), LEARNING.fewest_totes, LEARNING.most_moves / moves)
        batches = len(self._demand.batch_first) - 1
        rows = min(totes / 4, 3000) / self.problem.scenario.site.aisles
        every = min(batches, math.ceil(max(len(self._demand.batch_goods) / totes, batches / rows)))
        sample = some_batches(self._demand, np.arange(self.rng.integers(every), batches, every))
        lesson = self.sequenced(where, sample, LEARNING.moves, every_aisle=True)
        self._fit.learn(lesson.spots, lesson.first, lesson.seconds.reshape(-1))
        self.control.budget.charge(0.006 + 6e-6 * lesson.seconds.size)

    def sequenced(self, where: Ints, demand: Demand, moves: int, every_aisle: bool = False) -> Scheduler:
        scheduler = Scheduler(self.problem, where, demand, workers=self.workers)
        work = scheduler.refine(self.workers, moves, every_aisle)
        self.control.budget.charge(work + draft_seconds(self.problem, demand))
        return scheduler

    def apart(self, plans: Sequence[Ints], stages: Sequence[Sequence[tuple[Cooling, float]]]) -> list[Ints]:
        """Each island takes its own plan through its own stages, each a cooling and its seconds."""
        shared, budget = self.shared, self.control.budget
        share = min(1.0, self.workers.threads / ISLANDS) if budget.timed else 1.0

        def run(i: int) -> tuple[Ints, float]:
            where, spent = plans[i], 0.0
            for cooling, seconds in stages[i]:
                part = budget.part(seconds * share)
                where = self.islands[i].anneal(shared, where, self.by_demand, cooling, self.penalties(), part)
                spent += part.spent
            return where, spent

        outcomes = self.workers.map(run, range(ISLANDS))
        budget.charge(max(spent for _, spent in outcomes))
        return [where for where, _ in outcomes]

    def together(self, where: Ints, cooling: Cooling, part: Budget, look: Callable[[Ints], None], looks: int) -> Ints:
        """Both islands anneal one plan: again and again its rack is dealt out, improved, and recombined.

        `look` is shown the plan `looks` times on the way.
        """
        penalties, totes, shared, looked, setup = self.penalties(), self.today.totes(where), self.shared, 0, 0.0
        while part.left:
            if int(part.fraction * (looks + 1)) > looked:
                looked = int(part.fraction * (looks + 1))
                look(where)
                shared = self.shared
            seconds = max(min(part.seconds / ANNEALING.legs, ANNEALING.leg_seconds), ANNEALING.work_per_setup * setup)
            leg = cooling.leg(part, min(seconds, part.left + 0.001), penalties, where, totes)
            where, totes, setup, work = self._round(shared, where, totes, leg)
            part.charge(setup + work)
            self.control.report()
        return where

    def quenched(self, where: Ints) -> Ints:
        """For after Stop."""
        part = Budget(ANNEALING.stop_seconds, True, threading.Event())
        return self.together(where, Cooling(2 * self.cold, self.cold), part, self.learn, 0)

    def _round(self, shared: SharedData, where: Ints, totes: Ints, leg: Leg) -> tuple[Ints, Ints, float, float]:
        """Gives the recombined plan with its totes, and the work of loading and of annealing."""
        owner, lucky = owners(self.problem, ISLANDS, self.rng), int(self.rng.integers(ISLANDS))

        def run(i: int) -> tuple[float, float]:
            goods, ours = self.by_demand[owner[where[self.by_demand]] == i], (owner == i) & ~shared.limits.blocked
            own = leg._replace(goods=goods, open_to_us=ours, terms=leg.terms.part(ISLANDS, (i - lucky) % ISLANDS))
            setup = self.islands[i].load(shared, where, totes, leg.error_margin > 0)
            return setup, self.islands[i].improve(shared, own) if len(goods) else 0.0

        setups, works = zip(*self.workers.map(run, range(ISLANDS)), strict=True)
        where = np.where(owner[where], self.islands[1].where, self.islands[0].where)
        return where, np.where(owner, self.islands[1].totes, self.islands[0].totes), min(setups), max(works) + 3e-4


def _largest_first(problem: Problem, demand: Demand) -> Demand:
    """Rare goods turn up mostly in large batches, so with these side by side a move touches fewer chunks."""
    site = problem.scenario.site
    order = np.argsort(-np.diff(demand.batch_first), kind="stable")
    every = math.ceil(len(order) * rows_a_batch(site.aisles, site.shuttles, site.tiers) / LEARNING.most_cells)
    return some_batches(demand, order[::every])
