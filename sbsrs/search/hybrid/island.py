"""One thread's share of the hybrid search: it holds a plan, and anneals it."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.hybrid.estimate import enter_plan, new_loads
from sbsrs.search.hybrid.exact import new_exact, time_plan
from sbsrs.search.hybrid.local_search import STEP, Leg, SearchState, SharedData, local_search
from sbsrs.search.hybrid.moves import Totes, new_move
from sbsrs.search.hybrid.needs import new_change
from sbsrs.search.hybrid.penalties import PenaltyManager
from sbsrs.search.placing.layout import NOWHERE, layout_of, link
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Demand, Problem
from sbsrs.search.runtime.control import Budget
from sbsrs.search.runtime.rng import stream

NANO = 1e-9
_CALL = 50_000
LEGS = 100
_COOLED = 0.9
_LEG_SECONDS = (0.0005, 0.025)


class Cooling(NamedTuple):
    """Temperatures are in seconds of the total. `error_margin` above 0 brings in the exact timing."""

    hot: float
    cold: float
    error_margin: float = 0.0

    def at(self, fraction: float) -> float:
        """From hot to cold, and then quickly on to a twentieth of that."""
        if fraction < _COOLED:
            return float(self.hot * (self.cold / self.hot) ** (fraction / _COOLED))
        return float(self.cold * 0.05 ** ((fraction - _COOLED) / (1 - _COOLED)))

    def leg(self, budget: Budget, seconds: float, penalties: PenaltyManager, where: Ints, totes: Ints) -> Leg:
        """The next `seconds` of this cooling, still without its goods and locations."""
        start = budget.fraction
        hot, cold = self.at(start), self.at(min(1.0, start + seconds / budget.seconds))
        terms = penalties.terms(where, totes, hot)
        return Leg(where[:0], np.zeros(0, np.bool_), hot, cold, int(seconds / NANO) + 1, self.error_margin, terms)


class Island:
    def __init__(self, problem: Problem, demand: Demand, today: Today, *seeds: int) -> None:
        site, limits = problem.scenario.site, problem.limits
        self.state = SearchState(
            layout_of(limits.pin, limits),
            Totes(np.zeros(site.locations, np.int32), np.zeros(today.tote_names + 1, np.int32)),
            new_loads(demand, problem.machines, site.aisles),
            new_move(limits),
            new_change(demand),
            new_exact(problem, demand),
            stream(*seeds),
            np.array([problem.alone_seconds.min() / 8]),
        )
        self._everywhere = ~limits.blocked
        self.judged = 0

    @property
    def where(self) -> Ints:
        return self.state.layout.where

    @property
    def totes(self) -> Ints:
        return self.state.totes.at

    def load(self, shared: SharedData, where: Ints, totes: Ints, exactly: bool) -> float:
        """Take up a plan. Like `local_search`, this gives the work done, in seconds."""
        layout, (at, place), loads, move, change, exact, *_ = self.state
        layout.where[:], at[:], place[:] = where, totes, NOWHERE
        place[totes] = np.arange(len(totes))
        link(layout)
        enter_plan(shared.limits, shared.needs, shared.weights, loads, layout, move, change)
        exact.steps[0] = 0
        if exactly:
            time_plan(shared.limits, exact, layout.where)
        return float(exact.steps[0] * STEP + len(loads.rows) // 8 + 12 * len(shared.needs.bits) + _CALL) * NANO

    def local_search(self, shared: SharedData, leg: Leg) -> float:
        work, judged = local_search(shared, self.state, leg)
        self.judged += judged
        return (work + _CALL) * NANO

    def anneal(
        self, shared: SharedData, where: Ints, cooling: Cooling, penalties: PenaltyManager, budget: Budget
    ) -> Ints:
        budget.charge(self.load(shared, where, penalties.today.totes(where), cooling.error_margin > 0))
        legs = LEGS if penalties.today.budgeted else 10  # prices are set anew for each
        seconds = float(np.clip(budget.left / legs, *_LEG_SECONDS))
        while budget.left:
            leg = cooling.leg(budget, min(seconds, budget.left), penalties, self.where, self.totes)
            budget.charge(
                self.local_search(shared, leg._replace(goods=shared.guide.by_demand, open_to_us=self._everywhere))
            )
        return self.where.copy()
