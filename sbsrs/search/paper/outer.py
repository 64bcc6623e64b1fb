"""The outer layer (Figure 4): a genetic search over which goods share a tote, and where it stands."""

import hashlib
import itertools
import math
from collections.abc import Sequence

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.options import Options
from sbsrs.search.operators.best_fit import new_packer
from sbsrs.search.operators.crossover import cross
from sbsrs.search.operators.mutation import mutate
from sbsrs.search.operators.selection import build_wheel, spin
from sbsrs.search.paper.fitness import add_batches
from sbsrs.search.paper.inner import new_inner
from sbsrs.search.placing.layout import NOWHERE, layout_of
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Demand, Problem
from sbsrs.search.runtime.control import Control
from sbsrs.search.runtime.rng import stream
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.memo import new_memo
from sbsrs.search.sequencing.scheduler import Scheduler
from sbsrs.search.sequencing.trips import new_picker

_CURVE_MOVES = 30


class PaperSearch:
    """It runs its set generations whatever the effort. Under a time limit, it runs until the time is up."""

    def __init__(
        self, problem: Problem, demand: Demand, today: Today, options: Options, control: Control, workers: Workers
    ) -> None:
        self._problem, self._demand, self._today = problem, demand, today
        self._ga, self._control, self._workers = options.ga, control, workers
        self._rng, self._stream = np.random.default_rng(options.seed), stream(options.seed)
        self._packer, self._memo = new_packer(problem), new_memo(21)
        self._pickers = [new_picker(demand, problem.limits) for _ in range(workers.threads)]
        self._inners = [new_inner(options.ga, problem.machines, len(picker.totes)) for picker in self._pickers]
        self._known: dict[bytes, float] = {}
        self._reserve = 0.0

    def run(self, starts: Sequence[Ints], reserve: float) -> Scheduler:
        control, ga = self._control, self._ga
        if control.budget.timed:
            self._reserve = reserve
        else:
            control.budget.seconds = (ga.generations + 1) * 1.01  # it counts generations
        scheduler, fittest = min(map(self._sequenced, starts), key=lambda each: each.total_seconds), math.inf
        control.measure_anew(scheduler.total_seconds)
        population = [*starts, *(self._variant(starts[0]) for _ in range(ga.population))][: ga.population]
        for control.generation in itertools.count():
            seconds = self._fitness(population)
            elite = population[seconds.argmin()]
            if seconds.min() < fittest:
                fittest = seconds.min()
                if (tried := self._sequenced(elite)).total_seconds < scheduler.total_seconds:
                    scheduler = tried
            timed = seconds[np.isfinite(seconds)]  # by the inner layer, so the mean goes by its ratio to the best
            mean = float(scheduler.total_seconds * timed.mean() / timed.min()) if len(timed) else None
            control.record(scheduler.total_seconds, mean)
            if self._over() or (not control.budget.timed and control.generation == ga.generations):
                break
            wheel = np.zeros(len(population))
            build_wheel(seconds, wheel)
            parents = (population[spin(wheel, self._stream)] for _ in itertools.count())
            population = [elite, *(self._child(next(parents), next(parents)) for _ in population[1:])]
        return scheduler

    def _over(self) -> bool:
        return self._control.budget.left <= self._reserve

    def _sequenced(self, where: Ints) -> Scheduler:
        scheduler = Scheduler(self._problem, where)
        scheduler.refine(self._workers, _CURVE_MOVES)
        return scheduler

    def _variant(self, start: Ints) -> Ints:
        """The starting plan with some totes swapped between locations."""
        limits, where = self._problem.limits, start
        used = np.unique(start)
        near, swaps = self._problem.nearest[: 2 * len(used) + 2], self._rng.integers(1, min(len(used), 10) + 2)
        for one, other in zip(self._rng.choice(used, swaps), self._rng.choice(near, swaps), strict=True):
            swapped = np.where(where == one, other, np.where(where == other, one, where))
            stands = (limits.tier[swapped] <= limits.top) & ((limits.pin == NOWHERE) | (limits.pin == swapped))
            if stands.all() and self._today.allows(swapped):
                where = swapped
        return where

    def _child(self, mother: Ints, father: Ints) -> Ints:
        """A child that finds no room for a good, or moves too many, gives way to its mother."""
        limits = self._problem.limits
        child, whole = layout_of(mother, limits), True
        if self._rng.random() < self._ga.crossover:
            whole = cross(limits, child, layout_of(father, limits), self._packer, self._stream)
        if whole and self._rng.random() < self._ga.mutation:
            whole = mutate(limits, child, self._packer, self._stream)
        return child.where if whole and self._today.allows(child.where) else mother

    def _fitness(self, population: list[Ints]) -> np.ndarray:
        """Each plan's total seconds, or infinity where the time ran out first."""
        names = [hashlib.blake2b(where.tobytes(), digest_size=16).digest() for where in population]
        known = self._known = {name: self._known[name] for name in names if name in self._known}
        waiting = list(
            {name: where for name, where in zip(names, population, strict=True) if name not in known}.items()
        )
        budget, threads, base = self._control.budget, self._workers.threads, self._control.generation

        def run(thread: int) -> None:
            for name, where in waiting[thread::threads]:
                known[name] = self._total(where, thread)
                if thread == 0 and not budget.timed:
                    budget.charge(base + len(known) / len(names) - budget.spent)
                self._control.report()

        self._workers.map(run, range(threads))
        return np.array([known[name] for name in names])

    def _total(self, where: Ints, thread: int) -> float:
        problem, batch, total = self._problem, 0, 0.0
        if problem.scenario.dispatched:  # the inner layer has nothing to decide
            forecast = None if self._demand is problem.demand else self._demand
            return math.inf if self._over() else Scheduler(problem, where, forecast).total_seconds
        site = (self._demand, problem.limits, problem.machines, problem.by_arrival)
        while batch < len(self._demand.batch_first) - 1:
            if self._over():
                return math.inf
            batch, total = add_batches(
                *site, where, batch, total, self._memo, self._inners[thread], self._pickers[thread]
            )
        return total
