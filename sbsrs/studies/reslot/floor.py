"""The rack while a move list is worked through. Steps can be taken back, so that they can be tried out."""

import bisect
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.today import NEW_TOTE, Today
from sbsrs.search.problem import Problem
from sbsrs.studies.reslot.sharing import FULL, Sharing

OUTSIDE, STAGED = -1, -2


class Step(NamedTuple):
    """A holding goes from tote to tote, or a tote from location to location. Either end may be OUTSIDE or STAGED."""

    load: int
    source: int
    target: int


class Floor:
    """Loads are numbered: the holdings, then the totes. `at` and `goal` give each one's place now and in the plan.

    New goods and new totes start OUTSIDE, and that is the goal of a tote that the plan empties. Temporary totes are
    numbered last, from `temporary` on. `staged` has the loads in staging, oldest first.
    """

    def __init__(self, problem: Problem, today: Today, where: Ints) -> None:
        self.holdings, self.steps, self.staged = len(where), list[Step](), dict[int, None]()
        self.at, self.goal = _places(today, where)
        self.temporary, self.totes_roam = len(self.at), problem.scenario.totes_roam
        self.contents = {tote: set[int]() for tote in range(self.holdings, len(self.at))}
        for holding, tote in enumerate(self.at[: self.holdings]):
            if tote != OUTSIDE:
                self.contents[tote].add(holding)
        self.occupant = {self.at[tote]: tote for tote in self.contents if self.at[tote] != OUTSIDE}
        self.sharing = Sharing(problem, np.array(self.at[: self.holdings]))
        self.may_share, self.may_stand = self.sharing.may_share, self.sharing.may_stand
        self._aisle: list[int] = problem.limits.aisle.tolist()
        self._nearest: list[int] = problem.nearest.tolist()
        planned = set(self.goal[self.holdings :])
        self._rank = {location: rank for rank, location in enumerate(self._nearest) if location not in planned}
        self._spare: list[list[int]] = [[] for _ in range(problem.scenario.site.aisles)]  # the ranks of the free ones
        for location, rank in self._rank.items():
            if location not in self.occupant:
                self._spare[self._aisle[location]].append(rank)
        self._room = np.zeros(len(self.at))  # of each tote, as last worked out
        self._changed = set(self.contents)

    def is_tote(self, load: int) -> bool:
        return load >= self.holdings

    def is_due(self, load: int) -> bool:
        return self.at[load] != self.goal[load]

    def is_sound(self, tote: int) -> bool:
        """Whether it keeps every limit and rule."""
        contents, location = self.contents[tote], self.at[tote]
        return self.may_share(contents, tote) and all(self.may_stand(holding, location) for holding in contents)

    @property
    def in_staging(self) -> int:
        """Holdings, with those in totes."""
        return sum(len(self.contents[load]) if self.is_tote(load) else 1 for load in self.staged)

    def spare_location(self, holdings: set[int], near: int) -> int | None:
        """The nearest free one that the plan does not need and where these may stand. The aisle of `near` is best."""
        own = self._aisle[near] if near in self.sharing.usable else 0
        for ranks in self._spare[own:] + self._spare[:own]:
            for location in map(self._nearest.__getitem__, ranks):
                if all(self.may_stand(holding, location) for holding in holdings):
                    return location
        return None

    def hosts(self, holding: int) -> Iterator[int]:
        """The rack's other totes that can take it now, the fullest first. A temporary tote is for one holding."""
        share, good, most = self.sharing.share, self.sharing.good, self.sharing.most_goods
        for tote in self._changed:
            if tote < self.temporary:
                contents = self.contents[tote]
                closed = self.at[tote] < 0 or len(contents) >= most
                self._room[tote] = -1 if closed else FULL - sum(map(share.__getitem__, contents))
        self._changed.clear()
        totes = np.flatnonzero(self._room[self.holdings :] >= share[holding]) + self.holdings
        for tote in totes[np.argsort(self._room[totes].round(6), kind="stable")].tolist():
            mates = self.contents[tote]
            fits = all(good[mate] != good[holding] for mate in mates) and self.may_share(mates | {holding}, tote)
            if fits and self.may_stand(holding, self.at[tote]):
                yield tote

    def where(self) -> Ints:
        """Each holding's location, when all are in totes."""
        at = np.array(self.at, np.int32)
        return at[at[: self.holdings]]

    def temporary_tote(self, location: int) -> int:
        """Put one in."""
        tote = len(self.at)
        self.at.append(OUTSIDE)
        self.goal.append(OUTSIDE)
        self.contents[tote] = set()
        self.carry(tote, location)
        return tote

    def carry(self, load: int, target: int) -> None:
        """A new tote enters the rack for its first holding. One that the plan does without leaves with its last."""
        source, is_holding = self.at[load], load < self.holdings
        if is_holding and target >= 0 and self.at[target] == OUTSIDE:
            self.carry(target, self.goal[target])
        self.take(Step(load, source, target))
        if is_holding and source >= 0 and self.goal[source] == OUTSIDE and not self.contents[source]:
            self.carry(source, OUTSIDE)

    def take(self, step: Step) -> None:
        self.steps.append(step)
        self._put(step.load, step.target)

    def take_back(self, kept: int) -> None:
        """Undo all but the first `kept` steps."""
        while len(self.steps) > kept:
            step = self.steps.pop()
            self._put(step.load, step.source)

    def _put(self, load: int, target: int) -> None:
        source, self.at[load] = self.at[load], target
        if source == STAGED:
            del self.staged[load]
        if target == STAGED:
            self.staged[load] = None
        if load < self.holdings:
            if source >= 0:
                self.contents[source].remove(load)
                self._changed.add(source)
            if target >= 0:
                self.contents[target].add(load)
                self._changed.add(target)
            return
        self._changed.add(load)
        self.occupant.pop(source, None)
        if source in self._rank:
            bisect.insort(self._spare[self._aisle[source]], self._rank[source])
        if target >= 0:
            self.occupant[target] = load
        if target in self._rank:
            self._spare[self._aisle[target]].remove(self._rank[target])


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
