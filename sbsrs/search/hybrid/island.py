"""One thread's share of the hybrid search: it holds a plan, and anneals it."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.cooling import temperature
from sbsrs.search.hybrid.estimate import TIME, enter_plan, new_loads
from sbsrs.search.hybrid.exact import new_exact, time_plan
from sbsrs.search.hybrid.local_search import STEP, Leg, SearchState, SharedData, local_search
from sbsrs.search.hybrid.moves import Totes, new_move
from sbsrs.search.hybrid.needs import new_change
from sbsrs.search.hybrid.prices import Pricing
from sbsrs.search.params import ANNEALING
from sbsrs.search.penalties import PenaltyManager
from sbsrs.search.placing.layout import NOWHERE, layout_of, link
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Demand, Problem
from sbsrs.search.runtime.control import Budget
from sbsrs.search.runtime.rng import stream

_NANO = 1e-9
_CALL, _LOAD, _CELL, _ENTRY = 50_000, 250_000, 8, 12  # rough nanoseconds, as in the local search
_SHORTEST_LEG = 0.0005  # seconds, so that calls do not outweigh the work


class Cooling(NamedTuple):
    """Temperatures are in seconds of the total. `error_margin` above 0 brings in the exact timing."""

    hot: float
    cold: float
    error_margin: float = 0.0

    def at(self, fraction: float) -> float:
        return temperature(self.hot, self.cold, fraction)

    def leg(self, budget: Budget, seconds: float, penalties: PenaltyManager, where: Ints, totes: Ints) -> Leg:
        """The next `seconds` of this cooling, still without its goods and locations."""
        start = budget.fraction
        hot, cold = self.at(start), self.at(min(1.0, start + seconds / budget.seconds))
        terms = penalties.terms(where, totes, hot, start >= ANNEALING.cooled)
        return Leg(where[:0], np.zeros(0, np.bool_), hot, cold, int(seconds / _NANO) + 1, self.error_margin, terms)


class Island:
    def __init__(self, problem: Problem, demand: Demand, today: Today, *seeds: int) -> None:
        limits, loads = problem.limits, new_loads(problem, demand)
        self._pricing = Pricing(demand, limits, loads)
        self.state = SearchState(
            layout_of(limits.pin, limits),
            Totes(np.zeros(today.locations, np.int32), np.zeros(today.tote_names + 1, np.int32)),
            loads,
            new_move(limits),
            new_change(demand),
            stream(*seeds),
            self._pricing.prices,
            np.array([problem.alone_seconds.min() / 40]),
        )
        self.exact = None if problem.scenario.dispatched else new_exact(problem, demand)
        self._everywhere = ~limits.blocked
        self._load_seconds = (_LOAD + _CELL * len(loads.rows) + _ENTRY * len(demand.batch_goods)) * _NANO
        self.weighed = 0

    @property
    def where(self) -> Ints:
        return self.state.layout.where

    @property
    def totes(self) -> Ints:
        return self.state.totes.at

    @property
    def estimated_seconds(self) -> float:
        loads = self.state.loads
        return float(loads.batches.reshape(-1, loads.stride)[TIME].sum(dtype=float))

    def load(self, shared: SharedData, where: Ints, totes: Ints, exactly: bool) -> float:
        """Take up a plan. Like `improve`, this gives the work done, in seconds."""
        layout, (at, place), loads, move, change, *_ = self.state
        layout.where[:], at[:], place[:] = where, totes, NOWHERE
        place[totes] = np.arange(len(totes))
        link(layout)
        enter_plan(shared.limits, shared.needs, shared.weights, loads, layout, move, change)
        self._pricing.update(shared.weights)
        if not (exactly and self.exact):
            return self._load_seconds
        self.exact.steps[0] = 0
        time_plan(shared.limits, self.exact, layout.where)
        return self._load_seconds + float(self.exact.steps[0] * STEP) * _NANO

    def improve(self, shared: SharedData, leg: Leg) -> float:
        work, weighed = local_search(shared, self.state, leg, self.exact)
        self.weighed += weighed
        return (work + _CALL) * _NANO

    def anneal(
        self, shared: SharedData, where: Ints, goods: Ints, cooling: Cooling, penalties: PenaltyManager, budget: Budget
    ) -> Ints:
        budget.charge(self.load(shared, where, penalties.today.totes(where), cooling.error_margin > 0))
        legs = ANNEALING.legs if penalties.today.budgeted else ANNEALING.legs // 10  # only budgets need short ones
        seconds = float(np.clip(budget.left / legs, _SHORTEST_LEG, ANNEALING.leg_seconds))
        while budget.left:
            leg = cooling.leg(budget, min(seconds, budget.left), penalties, self.where, self.totes)
            budget.charge(self.improve(shared, leg._replace(goods=goods, open_to_us=self._everywhere)))
            if seconds > ANNEALING.work_per_setup * self._load_seconds:
                self._pricing.update(shared.weights)
        return self.where.copy()
