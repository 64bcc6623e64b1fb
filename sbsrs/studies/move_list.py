"""The moves from today's rack to a plan, in an order that can be worked through."""

import heapq
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from sbsrs.model.check import Content, contents_of, tote_faults
from sbsrs.model.location import Location
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.scenario import Scenario
from sbsrs.model.stock import Stock

NEW = "New good"
STAGING = "Staging"


class Step(NamedTuple):
    """Goods that travel together. A place is a location, a numbered staging place, or NEW."""

    goods: tuple[Content, ...]
    source: Location | str
    target: Location | str
    whole_tote: bool


@dataclass(eq=False)
class _Load:
    goods: tuple[Content, ...]
    at: Location | str
    target: Location
    whole_tote: bool
    staging: int = 0


def move_list(current: Stock, plan: Plan, orders: Orders, scenario: Scenario) -> list[Step]:
    """No step puts a good in a tote that then breaks a limit or rule, and a whole tote goes only to an empty place."""
    return _Mover(current, plan, orders, scenario).steps()


class _Mover:
    def __init__(self, current: Stock, plan: Plan, orders: Orders, scenario: Scenario) -> None:
        self._scenario, self._rules = scenario, scenario.rules_for(orders)
        self._rack: defaultdict[Location | str, list[Content]] = defaultdict(list)
        contents = contents_of(current)
        for content, row in zip(contents, current.listed, strict=True):
            self._rack[row.location if row else NEW].append(content)
        self._loads = self._loads_to({content: place for content, (_, place) in zip(contents, plan.rows, strict=True)})
        self._arriving: defaultdict[Location | str, list[_Load]] = defaultdict(list)
        self._leaving: defaultdict[Location | str, list[_Load]] = defaultdict(list)
        for load in self._loads:
            self._arriving[load.target].append(load)
            self._leaving[load.at].append(load)
        self._steps: list[Step] = []
        self._free_staging: list[int] = []
        self._staging_places = 0

    def _loads_to(self, plan: dict[Content, Location]) -> list[_Load]:
        """A tote moves whole if all its goods go to one place where no good stays. The fullest has first claim."""
        claimed = {place for place, goods in self._rack.items() if any(plan[g] == place for g in goods)}
        loads = []
        for place, goods in sorted(self._rack.items(), key=lambda item: -len(item[1])):
            targets = [plan[good] for good in goods]
            if place != NEW and len(set(targets)) == 1 and targets[0] not in claimed:
                claimed.add(targets[0])
                loads.append(_Load(tuple(goods), place, targets[0], True))
            else:
                loads += [_Load((g,), place, to, False) for g, to in zip(goods, targets, strict=True) if to != place]
        return sorted(loads, key=lambda load: (load.at == NEW, load.target))

    def steps(self) -> list[Step]:
        for load in self._loads:
            self._settle(load.target)
        for load in self._loads:
            while load.at != load.target:
                self._stage(self._in_cycle(load))
        return self._steps

    def _settle(self, place: Location | str) -> None:
        """Make every move that has become possible, starting with those into `place`."""
        places = [place]
        while places:
            for load in sorted(self._arriving[places.pop()], key=lambda load: not load.whole_tote):
                if self._may_arrive(load):
                    places.append(load.at)
                    self._arriving[load.target].remove(load)
                    if load.staging:
                        heapq.heappush(self._free_staging, load.staging)
                    self._carry(load, load.target)

    def _may_arrive(self, load: _Load) -> bool:
        there = self._rack[load.target]
        if load.whole_tote:
            return not there
        if any(other.whole_tote for other in self._arriving[load.target] + self._leaving[load.target]):
            return False
        return not any(tote_faults([*there, *load.goods], self._scenario, self._rules))

    def _in_cycle(self, load: _Load) -> _Load:
        """Follow who waits for whom until the chain meets itself."""
        met = set()
        while load not in met:
            met.add(load)
            load = self._leaving[load.target][0]
        return load

    def _stage(self, load: _Load) -> None:
        if not self._free_staging:
            self._staging_places += 1
            self._free_staging.append(self._staging_places)
        place, load.staging = load.at, heapq.heappop(self._free_staging)
        self._carry(load, f"{STAGING} {load.staging}")
        self._settle(place)

    def _carry(self, load: _Load, place: Location | str) -> None:
        self._steps.append(Step(load.goods, load.at, place, load.whole_tote))
        if load.at != NEW and not str(load.at).startswith(STAGING):
            self._leaving[load.at].remove(load)
            self._rack[load.at] = [good for good in self._rack[load.at] if good not in load.goods]
        self._rack[place] += load.goods
        load.at = place
