"""The hybrid search: a genetic search on the group coding, whose offspring are improved by annealing.

Where the time allows several good annealings, it breeds a population by the paper's crossover and
mutation. Where it allows only one, both threads improve one plan, each on its own genes, and recombine.
"""

from collections.abc import Sequence

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.hybrid.annealer import ISLANDS, Annealer, Candidate
from sbsrs.search.hybrid.island import Cooling
from sbsrs.search.operators.best_fit import new_packer
from sbsrs.search.operators.crossover import cross
from sbsrs.search.operators.mutation import mutate
from sbsrs.search.placing.layout import layout_of
from sbsrs.search.placing.mending import near_today
from sbsrs.search.sequencing.scheduler import Scheduler

_MUTATION = 0.15
_MOST_GENERATIONS = 24
_SHORTEST_SECONDS = 0.02  # of a generation
_LOOKS = 9  # at the one plan, for the curve and the estimate
_EXACT_SHARE = 0.6


class Evolution:
    """`reserve` is the part of the budget, in seconds, to leave for the final sequencing."""

    def __init__(self, annealer: Annealer, starts: Sequence[Ints], reserve: float) -> None:
        self._annealer, self._control, self._reserve = annealer, annealer.control, reserve
        self._starts = starts
        self._packer = new_packer(annealer.problem)
        self._best = annealer.judge(starts[0])
        self.scheduler: Scheduler = annealer.on_real_batches(self._best)
        self._control.record(self.scheduler.total_seconds)
        self._exact = False

    @property
    def _left(self) -> float:
        return max(0.0, self._control.budget.left - self._reserve)

    def run(self) -> Scheduler:
        for start in self._starts[1:]:
            self._offer(start)
        self._calibrate()
        annealer = self._annealer
        goods = np.count_nonzero(np.diff(annealer.problem.demand.good_first))
        annealing = 3e-4 * goods**1.5  # seconds that leave little for a longer one to gain
        if self._left > 5 * annealing:
            self._breed(max(annealing, self._left / _MOST_GENERATIONS, _SHORTEST_SECONDS))
        else:
            self._share()
        return self.scheduler

    def _offer(self, where: Ints) -> Candidate:
        annealer = self._annealer
        if annealer.today.exists:
            where = near_today(annealer.problem, annealer.today, where)
        candidate = annealer.judge(where)
        if candidate.cost < self._best.cost:
            self._best, self.scheduler = candidate, annealer.on_real_batches(candidate)
        return candidate

    def _close_generation(self) -> None:
        self._control.generation += 1
        self._control.record(self.scheduler.total_seconds)

    def _calibrate(self) -> None:
        """Fit the estimate on short annealings, and try whether the exact timing is worth its cost here."""
        annealer, seconds = self._annealer, self._left * 0.015
        latest = self._best
        for _ in range(2):
            if not self._left:
                return
            annealer.learn(latest.where)
            cooling = Cooling(np.sqrt(annealer.hot * annealer.cold), annealer.cold)
            plans = annealer.apart([latest.where] * ISLANDS, [[(cooling, seconds)]] * ISLANDS)
            latest = self._offer(plans[0])
            self._close_generation()
        if not self._left:
            return
        annealer.learn(latest.where)
        setup = annealer.exact_setup_seconds(latest)
        if setup < 2 * seconds:
            stages = [
                [(Cooling(annealer.cold, annealer.cold, error_margin), setup + seconds)]
                for error_margin in (0.0, annealer.error_margin)
            ]
            before = np.array([island.judged for island in annealer.islands])
            plain, exact = (self._offer(plan) for plan in annealer.apart([latest.where] * ISLANDS, stages))
            quick, slow = np.array([island.judged for island in annealer.islands]) - before
            self._exact = exact.cost < plain.cost or slow > quick / 2
            self._close_generation()

    def _stages(self, hot: float, seconds: float) -> list[tuple[Cooling, float]]:
        annealer = self._annealer
        if not self._exact:
            return [(Cooling(hot, annealer.cold), seconds)]
        polish = Cooling(min(hot, 3 * annealer.cold), annealer.cold, annealer.error_margin)
        return [(Cooling(hot, annealer.cold), seconds * (1 - _EXACT_SHARE)), (polish, seconds * _EXACT_SHARE)]

    def _breed(self, seconds: float) -> None:
        annealer = self._annealer
        generations = max(1, round(self._left / seconds))
        founding = max(1, round(generations / 4))
        population = [self._best]
        for generation in range(generations):
            if not self._left:
                break
            if generation < founding:
                plans, hot = [self._best.where] * ISLANDS, annealer.hot
            else:
                plans, hot = (
                    [self._child(population) for _ in range(ISLANDS)],
                    annealer.hot * annealer.rng.uniform(0.25, 0.6),
                )
            stages = self._stages(hot, 0.97 * self._left / (generations - generation))
            offspring = [self._offer(plan) for plan in annealer.apart(plans, [stages] * ISLANDS)]
            distinct = {round(candidate.cost, 6): candidate for candidate in population + offspring}
            population = [distinct[cost] for cost in sorted(distinct)[: max(3, founding)]]
            if generation % (1 + generation // 4) == 0 and self._left:
                annealer.learn(self._best.where)
            self._close_generation()

    def _child(self, population: list[Candidate]) -> Ints:
        """Cross two parents, each the better of two drawn. A child that breaks a limit gives way to its parent."""
        annealer, limits = self._annealer, self._annealer.problem.limits
        mother, father = (population[annealer.rng.integers(len(population), size=2).min()].where for _ in range(2))
        child, rng = layout_of(mother, limits), annealer.islands[0].state.rng
        whole = cross(limits, child, layout_of(father, limits), self._packer, rng)
        if whole and annealer.rng.random() < _MUTATION:
            whole = mutate(limits, child, self._packer, rng)
        return child.where if whole and annealer.today.allows(child.where) else mother

    def _share(self) -> None:
        annealer, budget, where = self._annealer, self._control.budget, self._best.where

        def look(plan: Ints) -> None:
            annealer.learn(plan)
            self._offer(plan)
            self._close_generation()

        stages = self._stages(annealer.hot, 0.985 * self._left)
        for cooling, seconds in stages:
            where = annealer.together(where, cooling, budget.part(seconds), look, _LOOKS // len(stages))
        self._offer(annealer.quenched(where) if self._control.stopped else where)
        self._close_generation()
