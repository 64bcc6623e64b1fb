"""The rack while a move list is worked through. Steps can be taken back, so that they can be tried out."""

from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.check import contents_of, tote_faults
from sbsrs.model.goods import TOLERANCE
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.today import NEW_TOTE, Today
from sbsrs.search.problem import Problem

OUTSIDE, STAGED = -1, -2


class Step(NamedTuple):
    """A holding goes from tote to tote, or a tote from location to location. Either end may be OUTSIDE or STAGED."""

    load: int
    source: int
    target: int


class Floor:
    """Loads are numbered: the holdings, then the totes. `at` and `goal` give each one's place now and in the plan.

    New goods and new totes start OUTSIDE, and that is the goal of a tote that the plan empties.
    """

    def __init__(self, problem: Problem, today: Today, where: Ints) -> None:
        self.holdings, self.steps = len(where), list[Step]()
        self.at, self.goal = _places(today, where)
        self.contents = {tote: set[int]() for tote in range(self.holdings, len(self.at))}
        for holding, tote in enumerate(self.at[: self.holdings]):
            if tote != OUTSIDE:
                self.contents[tote].add(holding)
        self.occupant = {self.at[tote]: tote for tote in self.contents if self.at[tote] != OUTSIDE}
        limits, self._scenario = problem.limits, problem.scenario
        self._rules, self._sizes = problem.scenario.rules_for(problem.orders), contents_of(problem.stock)
        self.share: list[float] = problem.stock.fill.tolist()
        self._top, self._pin, self._tier = limits.top.tolist(), limits.pin.tolist(), limits.tier.tolist()
        self._aisle, self._usable = limits.aisle.tolist(), set(problem.nearest.tolist())
        self._free: defaultdict[int, set[int]] = defaultdict(set)
        for location in self._usable - self.occupant.keys():
            self._free[self._aisle[location]].add(location)
        self._verdicts: dict[frozenset[int], bool] = {}

    def is_tote(self, load: int) -> bool:
        return load >= self.holdings

    def is_due(self, load: int) -> bool:
        return self.at[load] != self.goal[load]

    def may_share(self, holdings: set[int]) -> bool:
        if len(holdings) < 2:
            return True
        if (key := frozenset(holdings)) not in self._verdicts:
            self._verdicts[key] = sum(map(self.share.__getitem__, key)) <= 1 + 2 * TOLERANCE and not any(
                tote_faults([self._sizes[holding] for holding in key], self._scenario, self._rules)
            )
        return self._verdicts[key]

    def may_stand(self, holding: int, location: int) -> bool:
        return location == STAGED or (
            location in self._usable
            and self._tier[location] <= self._top[holding]
            and self._pin[holding] in (NOWHERE, location)
        )

    def free_locations(self, tote: int) -> Iterable[int]:
        """Those of the tote's own aisle come first. There are none to park in where the controller chooses bins."""
        if self._scenario.totes_roam:
            return
        own = self._aisle[self.at[tote]] if self.at[tote] in self._usable else 0
        for aisle in sorted(self._free, key=lambda aisle: aisle != own):
            yield from self._free[aisle]

    def where(self) -> Ints:
        """Each holding's location, when all are in totes."""
        at = np.array(self.at, np.int32)
        return at[at[: self.holdings]]

    def carry(self, load: int, target: int) -> None:
        """A tote that the plan does without leaves the rack with its last holding."""
        source = self.at[load]
        self.steps.append(Step(load, source, target))
        self.put(load, target)
        if load < self.holdings and source >= 0 and self.goal[source] == OUTSIDE and not self.contents[source]:
            self.carry(source, OUTSIDE)

    def take_back(self, kept: int) -> None:
        """Undo all but the first `kept` steps."""
        while len(self.steps) > kept:
            step = self.steps.pop()
            self.put(step.load, step.source)

    def put(self, load: int, target: int) -> None:
        source, self.at[load] = self.at[load], target
        if load < self.holdings:
            if source >= 0:
                self.contents[source].remove(load)
            if target >= 0:
                self.contents[target].add(load)
            return
        self.occupant.pop(source, None)
        if source in self._usable:
            self._free[self._aisle[source]].add(source)
        if target >= 0:
            self.occupant[target] = load
        if target in self._usable:
            self._free[self._aisle[target]].remove(target)


def _places(today: Today, where: Ints) -> tuple[list[int], list[int]]:
    """Where each load is today, and where the plan has it."""
    homes, origins = np.unique(today.home[today.home != NOWHERE]).tolist(), today.totes(where).tolist()
    at, goal = [OUTSIDE] * len(where) + homes, [OUTSIDE] * (len(where) + len(homes))
    todays, planned = {home: tote for tote, home in enumerate(homes, len(where))}, {}
    for location in np.unique(where).tolist():
        if origins[location] == NEW_TOTE:
            planned[location] = len(at)
            at.append(OUTSIDE)
            goal.append(location)
        else:
            planned[location] = todays[origins[location]]
            goal[planned[location]] = location
    at[: len(where)] = [todays.get(home, OUTSIDE) for home in today.home.tolist()]
    goal[: len(where)] = [planned[location] for location in where.tolist()]
    return at, goal
