"""One thread's share of the hybrid search: it holds a plan, and anneals it."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.chance import stream
from sbsrs.search.control import Budget
from sbsrs.search.hybrid.anneal import STEP, Ground, Leg, Walker, walk
from sbsrs.search.hybrid.charges import Charges
from sbsrs.search.hybrid.estimate import enter_plan, new_loads
from sbsrs.search.hybrid.exact import new_exact, time_plan
from sbsrs.search.hybrid.moves import Totes, new_move
from sbsrs.search.hybrid.needs import new_change
from sbsrs.search.layout import NOWHERE, layout_of, link
from sbsrs.search.problem import Demand, Problem
from sbsrs.search.today import Today

NANO = 1e-9
_CALL = 50_000
LEGS = 100
_COOLED = 0.9
_LEG_SECONDS = (0.0005, 0.025)


class Cooling(NamedTuple):
    """Temperatures are in seconds of the total. `doubt` above 0 brings in the exact timing."""

    hot: float
    cold: float
    doubt: float = 0.0

    def at(self, fraction: float) -> float:
        """From hot to cold, and then quickly on to a twentieth of that."""
        if fraction < _COOLED:
            return float(self.hot * (self.cold / self.hot) ** (fraction / _COOLED))
        return float(self.cold * 0.05 ** ((fraction - _COOLED) / (1 - _COOLED)))

    def leg(self, budget: Budget, seconds: float, charges: Charges, where: Ints, totes: Ints) -> Leg:
        """The next `seconds` of this cooling, still without its goods and locations."""
        start = budget.fraction
        hot, cold = self.at(start), self.at(min(1.0, start + seconds / budget.seconds))
        terms = charges.terms(where, totes, hot)
        return Leg(where[:0], np.zeros(0, np.bool_), hot, cold, int(seconds / NANO) + 1, self.doubt, terms)


class Island:
    def __init__(self, problem: Problem, demand: Demand, today: Today, *seeds: int) -> None:
        site, limits = problem.scenario.site, problem.limits
        self.walker = Walker(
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
        return self.walker.layout.where

    @property
    def totes(self) -> Ints:
        return self.walker.totes.at

    def load(self, ground: Ground, where: Ints, totes: Ints, exactly: bool) -> float:
        """Take up a plan. Like `walk`, this gives the work done, in seconds."""
        layout, (at, place), loads, move, change, exact, *_ = self.walker
        layout.where[:], at[:], place[:] = where, totes, NOWHERE
        place[totes] = np.arange(len(totes))
        link(layout)
        enter_plan(ground.limits, ground.needs, ground.weights, loads, layout, move, change)
        exact.steps[0] = 0
        if exactly:
            time_plan(ground.limits, exact, layout.where)
        return float(exact.steps[0] * STEP + len(loads.rows) // 8 + 12 * len(ground.needs.bits) + _CALL) * NANO

    def walk(self, ground: Ground, leg: Leg) -> float:
        work, judged = walk(ground, self.walker, leg)
        self.judged += judged
        return (work + _CALL) * NANO

    def anneal(self, ground: Ground, where: Ints, cooling: Cooling, charges: Charges, budget: Budget) -> Ints:
        budget.charge(self.load(ground, where, charges.today.totes(where), cooling.doubt > 0))
        legs = LEGS if charges.today.budgeted else 10  # prices are set anew for each
        seconds = float(np.clip(budget.left / legs, *_LEG_SECONDS))
        while budget.left:
            leg = cooling.leg(budget, min(seconds, budget.left), charges, self.where, self.totes)
            budget.charge(self.walk(ground, leg._replace(goods=ground.guide.by_demand, open_to_us=self._everywhere)))
        return self.where.copy()
