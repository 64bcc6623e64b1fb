"""The hybrid search: a genetic search on the group coding, whose offspring are improved by annealing.

Where the time allows several good annealings, it breeds a population by the paper's crossover and
mutation. Where it allows only one, both threads improve one plan, each on its own genes, and recombine.
"""

from collections.abc import Sequence

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.incumbent import Candidate, Incumbent
from sbsrs.search.hybrid.island import Cooling
from sbsrs.search.operators.best_fit import new_packer
from sbsrs.search.operators.crossover import cross
from sbsrs.search.operators.mutation import mutate
from sbsrs.search.params import ANNEALING, GENETIC, LEARNING
from sbsrs.search.placing.layout import layout_of
from sbsrs.search.problem import Demand
from sbsrs.search.runtime.workers import ISLANDS
from sbsrs.search.sequencing.scheduler import Scheduler

_PLANNED = 0.98  # of the time that is left. The rest is for judging what comes of it


class Evolution:
    """`reserve` is the part of the budget, in seconds, to leave for the final sequencing."""

    def __init__(self, annealer: Annealer, demand: Demand, starts: Sequence[Ints], reserve: float) -> None:
        self._annealer, self._control, self._reserve = annealer, annealer.control, reserve
        self._starts, self._incumbent = starts, Incumbent(annealer, demand, starts[0])
        self._packer = new_packer(annealer.problem)
        self._goods = np.count_nonzero(np.diff(demand.good_first))
        self._exact = False

    @property
    def _left(self) -> float:
        return max(0.0, self._control.budget.left - self._reserve)

    @property
    def _best(self) -> Ints:
        return self._incumbent.best.where

    def run(self) -> Scheduler:
        for start in self._starts:
            self._incumbent.offer(start)
        self._control.measure_anew(self._incumbent.shown_seconds)
        self._control.record(self._incumbent.shown_seconds)
        self._calibrate()
        annealing = GENETIC.settled_seconds * self._goods**1.5
        if (
            self._incumbent.timed
            and not self._annealer.whole_totes
            and self._left > GENETIC.fewest_annealings * annealing
        ):
            self._breed(max(annealing, self._left / GENETIC.most_generations, GENETIC.shortest_seconds))
        else:
            self._share()
        return self._incumbent.scheduler

    def _close_generation(self) -> None:
        self._control.generation += 1
        self._control.record(self._incumbent.shown_seconds)

    def _calibrate(self) -> None:
        """Fit the estimate on short annealings, and try whether the exact timing is worth its cost here."""
        annealer, seconds, latest = self._annealer, self._left * LEARNING.trial_share, self._best
        for _ in range(2 * self._incumbent.timed):
            if not self._left:
                return
            annealer.learn(latest)
            cooling = Cooling(np.sqrt(annealer.hot * annealer.cold), annealer.cold)
            latest = self._incumbent.offer(
                annealer.apart([latest] * ISLANDS, [[(cooling, seconds)]] * ISLANDS)[0]
            ).where
            self._close_generation()
        if not self._left:
            return
        annealer.learn(latest)
        setup = 3 * self._incumbent.scheduler.work_for(30) if self._incumbent.timed else np.inf  # with an empty memo
        if setup < 2 * seconds and not annealer.problem.scenario.dispatched:
            margins = (0.0, annealer.error_margin)
            stages = [[(Cooling(annealer.cold, annealer.cold, margin), setup + seconds)] for margin in margins]
            before = np.array([island.weighed for island in annealer.islands])
            plain, exact = map(self._incumbent.offer, annealer.apart([latest] * ISLANDS, stages))
            quick, slow = np.array([island.weighed for island in annealer.islands]) - before
            self._exact = exact.cost < plain.cost or slow > quick / 2
            self._close_generation()

    def _stages(self, hot: float, seconds: float) -> list[tuple[Cooling, float]]:
        cold, share = self._annealer.cold, ANNEALING.exact_share
        if not self._exact:
            return [(Cooling(hot, cold), seconds)]
        polish = Cooling(min(hot, ANNEALING.exact_heat * cold), cold, self._annealer.error_margin)
        return [(Cooling(hot, cold), seconds * (1 - share)), (polish, seconds * share)]

    def _breed(self, seconds: float) -> None:
        annealer = self._annealer
        generations = max(1, round(self._left / seconds))
        founding = max(1, round(generations * GENETIC.founding_share))
        population = [self._incumbent.best]
        for generation in range(generations):
            if not self._left:
                break
            if generation < founding:
                plans, hot = [self._best] * ISLANDS, annealer.hot
            else:
                plans = [self._child(population) for _ in range(ISLANDS)]
                hot = annealer.hot * annealer.rng.uniform(GENETIC.least_reheat, GENETIC.most_reheat)
            stages = self._stages(hot, _PLANNED * self._left / (generations - generation))
            offspring = list(map(self._incumbent.offer, annealer.apart(plans, [stages] * ISLANDS)))
            distinct = {round(candidate.cost, 6): candidate for candidate in population + offspring}
            population = [distinct[cost] for cost in sorted(distinct)[: max(3, founding)]]
            if generation % (1 + generation // 4) == 0 and self._left:
                annealer.learn(self._best)
            self._close_generation()

    def _child(self, population: list[Candidate]) -> Ints:
        """Cross two parents, each the better of two drawn. A child that breaks a limit gives way to its parent."""
        annealer, limits = self._annealer, self._annealer.problem.limits
        mother, father = (population[annealer.rng.integers(len(population), size=2).min()].where for _ in range(2))
        child, rng = layout_of(mother, limits), annealer.islands[0].state.rng
        whole = cross(limits, child, layout_of(father, limits), self._packer, rng)
        if whole and annealer.rng.random() < GENETIC.mutation:
            whole = mutate(limits, child, self._packer, rng)
        return child.where if whole and annealer.today.allows(child.where) else mother

    def _share(self) -> None:
        annealer, budget, where = self._annealer, self._control.budget, self._best

        def look(plan: Ints) -> None:
            annealer.learn(plan)
            self._incumbent.offer(plan)
            self._close_generation()

        today, hot = annealer.today, annealer.hot
        if today.most_moves is None:  # else few goods move, and those have time to settle
            hot *= min(1.0, self._left / (ANNEALING.settling_seconds * self._goods)) ** 0.5
        stages = self._stages(max(hot, 2 * annealer.cold), _PLANNED * self._left)
        for cooling, seconds in stages:
            where = annealer.together(where, cooling, budget.within(seconds), look, LEARNING.lessons // len(stages))
        self._incumbent.offer(annealer.quenched(where) if self._control.stopped else where)
        self._close_generation()
