"""A full rack with some of its days held out, and what plans save on those."""

import functools
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from benchmarks.common import DATA
from sbsrs import Scenario, read_orders, read_site
from sbsrs.files.formats.detect import open_path
from sbsrs.files.stock.plans import read_plan
from sbsrs.model.options import Options
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.stock import stock_of
from sbsrs.search.classes import Slotting, as_listed
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Watch
from sbsrs.search.solve import find_plan
from sbsrs.studies.run.outcome import Replay
from sbsrs.studies.run.replay import replayed
from sbsrs.studies.run.request import Request

Rack = tuple[Orders, Scenario, Plan]
ORDERS, STOCK, ZONED_STOCK, SITE = (
    DATA / f"retail_site{end}" for end in (".xlsx", "_stock.csv", "_stock_abc.csv", ".toml")
)
CONTROLLERS: dict[str, dict[str, Any]] = {
    "`dispatch`, `zones`": {"timing": "dispatch", "put_away": "zones"},
    "`dispatch`, `fixed`": {"timing": "dispatch"},
    "`overlap`": {"timing": "overlap"},
}


@functools.cache
def read_rack(orders: Path = ORDERS, stock: Path = STOCK, site: Path = SITE, goods: Path | None = None) -> Rack:
    lines, scenario = read_orders(orders, goods=goods), read_site(site)
    return lines, scenario, read_plan(open_path(stock), lines, scenario)


@dataclass(frozen=True)
class Trial:
    seen: Problem
    unseen: Problem
    today: Today

    @classmethod
    def of(cls, rack: Rack, holdout: float = 0.2, **settings: Any) -> "Trial":
        orders, scenario, current = rack[0], rack[1].changed(settings), rack[2]
        request = Request(orders, scenario, current=current, holdout=holdout)
        seen = Problem(request.seen, scenario, stock_of(request.stocked, scenario, current))
        return cls(seen, seen.then(request.unseen), Today.of(seen.stock, scenario.site))

    @functools.cached_property
    def before(self) -> Replay:
        return self.replay(as_listed(self.seen, self.today.home))

    def plan(self, repacks: int | None = None, **search: Any) -> Slotting:
        return find_plan(self.seen, Options(**search), Watch(), replace(self.today, most_repacks=repacks))

    def replay(self, rack: Slotting) -> Replay:
        return replayed(self.unseen, rack, Watch(), "")[0]

    def saved(self, rack: Slotting) -> float:
        """Net of refill trips."""
        return self.replay(rack).net_saving(self.before)
