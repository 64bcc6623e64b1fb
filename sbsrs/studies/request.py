"""Everything that decides a run."""

import functools
import hashlib
from dataclasses import dataclass, field, replace

import numpy as np

from sbsrs.arrays import Bools, Times
from sbsrs.errors import InputError
from sbsrs.model.goods import Good, code_key
from sbsrs.model.options import Options
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.ranges import check_number
from sbsrs.model.scenario import Scenario
from sbsrs.search.layout import NOWHERE
from sbsrs.search.today import OUTSIDE, Today


@dataclass(frozen=True, eq=False)
class Request:
    """`current` is today's rack, and `holdout` the share of the days, the latest, that the search does not see."""

    orders: Orders
    scenario: Scenario = field(default_factory=Scenario)
    options: Options = field(default_factory=Options)
    current: Plan | None = None
    max_moves: int | None = None
    holdout: float | None = None

    def __post_init__(self) -> None:
        if self.max_moves is not None:
            check_number(self, "max_moves", 0, 1_000_000, whole=True)
            if self.current is None:
                raise InputError("A move budget needs today's rack to count moves from. Give it too (--current).")
        if self.holdout is not None:
            check_number(self, "holdout", 0.01, 0.9)

    @functools.cached_property
    def key(self) -> str:
        """A hash of the data's content and of every setting."""
        options = replace(self.options, effort="standard") if self.options.time_limit else self.options
        current = self.current.digest if self.current else None
        parts = (self.orders.digest, self.scenario, options, current, self.max_moves, self.holdout)
        return hashlib.sha256(repr(parts).encode()).hexdigest()

    @functools.cached_property
    def stocked(self) -> Orders:
        """The orders, with every good that needs a place: those that only today's rack lists, too."""
        return with_goods_of(self.current, self.orders) if self.current else self.orders

    @functools.cached_property
    def seen(self) -> Orders:
        """The lines that the search may use."""
        return self.stocked.keep_lines(~self._held_out) if self.holdout else self.stocked

    @property
    def unseen(self) -> Orders:
        return self.stocked.keep_lines(self._held_out)

    @functools.cached_property
    def today(self) -> Today | None:
        if self.current is None:
            return None
        goods = self.stocked.goods
        home = self.current.where(goods, self.scenario.site)
        listed = np.array([good.key in self.current.by_key for good in goods])
        return Today(np.where(listed & (home == NOWHERE), OUTSIDE, home).astype(np.int32), self.max_moves)

    def day_of(self, times: Times) -> Times:
        """Days run from the site's day start, so that no batch is cut in two."""
        return (times - np.timedelta64(self.scenario.site.day_start_seconds, "s")).astype("datetime64[D]")

    @functools.cached_property
    def _held_out(self) -> Bools:
        day = self.day_of(self.orders.time)
        days = np.unique(day)
        if len(days) < 2:
            raise InputError("A hold-out check needs orders on at least two days. Load more days, or switch it off.")
        held = int(np.clip(np.floor(len(days) * (self.holdout or 0) + 0.5), 1, len(days) - 1))
        return np.asarray(day >= days[-held])


def with_goods_of(plan: Plan, orders: Orders) -> Orders:
    """Goods that a plan lists, but the orders do not, still take up room, with any figures that are known."""
    known = {good.key: good for good in orders.beyond_scope}
    return orders.with_goods({code_key(sku): known.get(code_key(sku)) or Good(sku) for sku, _ in plan.rows}.values())
