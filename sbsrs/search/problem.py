"""Orders and a scenario, as the arrays that searches work on."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints, offsets, spans
from sbsrs.model.batches import Batches, Cut, cut_batches, each_once
from sbsrs.model.orders import Orders
from sbsrs.model.picks import Picks, replay_lines
from sbsrs.model.portions import Portions
from sbsrs.model.scenario import Scenario
from sbsrs.model.stock import Stock, stock_of
from sbsrs.remember import shared
from sbsrs.search.picking.replay import Lines, lines_of, picks_by_rule
from sbsrs.search.placing.constraints import limits_of
from sbsrs.search.placing.layout import Limits
from sbsrs.timing.lone_aisle import lone_aisle
from sbsrs.timing.machines import Machines, machines_of

_KEPT = 3  # racks, with their picks: today's, a plan, and one that is being tried


class Demand(NamedTuple):
    """Which batch needs which good, listed both ways, and how many order lines each batch has."""

    batch_first: Ints
    batch_goods: Ints
    good_first: Ints
    good_batches: Ints
    batch_lines: Ints


def demand_of(first: Ints, goods: Ints, good_count: int, lines: Ints) -> Demand:
    batch = np.repeat(np.arange(len(first) - 1, dtype=np.int32), np.diff(first))
    by_good = np.argsort(goods, kind="stable")
    return Demand(first, goods, offsets(np.bincount(goods, minlength=good_count)), batch[by_good], lines)


def some_batches(demand: Demand, batches: Ints) -> Demand:
    """The demand of these batches, in this order."""
    lengths = np.diff(demand.batch_first)[batches]
    goods = demand.batch_goods[spans(demand.batch_first[batches], lengths)]
    return demand_of(offsets(lengths), goods, len(demand.good_first) - 1, demand.batch_lines[batches])


def by_tote(demand: Demand, tote: Ints) -> Demand:
    """The demand for totes, given the number of each holding's. There are no more numbers than holdings."""
    batch = np.repeat(np.arange(len(demand.batch_lines)), np.diff(demand.batch_first))
    return demand_of(*each_once(batch, tote[demand.batch_goods]), len(tote), demand.batch_lines)


@dataclass(frozen=True, eq=False)
class Problem:
    """`holdings` are what is to be placed, if they are not simply those of the goods' figures.

    The orders follow straight on those of `earlier`, with no reset of stock or places.

    Where any tote may serve, picks depend on the `rack`, which has each holding's location. Until there is one, they
    are taken oldest first, as a stand-in. A problem that differs from its `source` only in the rack or in `portions`
    of its holdings shares the work done there.
    """

    orders: Orders
    scenario: Scenario
    holdings: Stock | None = None
    earlier: "Problem | None" = None
    rack: Ints | None = None
    portions: Portions | None = None
    source: "Problem | None" = None

    def then(self, orders: Orders) -> "Problem":
        """The same rack on later days."""
        return Problem(orders, self.scenario, self.stock, self, self.rack, self.portions)

    def on(self, where: Ints) -> "Problem":
        """With the picks of this rack."""
        if not self.scenario.any_tote_serves or (self.rack is not None and np.array_equal(self.rack, where)):
            return self
        return self._on(where.astype(np.int32).tobytes())

    @functools.cached_property
    def _on(self) -> Callable[[bytes], "Problem"]:
        @functools.lru_cache(_KEPT)
        def on(where: bytes) -> Problem:
            rack = np.frombuffer(where, np.int32).copy()
            return replace(
                self, holdings=self.stock, earlier=self.earlier and self.earlier.on(rack), rack=rack, source=self
            )

        return on

    def divided(self, portions: Portions | None) -> "Problem":
        """With these in place of its holdings."""
        return self if portions is None or portions is self.portions else self._divided(portions)

    @functools.cached_property
    def _divided(self) -> Callable[[Portions], "Problem"]:
        @functools.lru_cache(_KEPT)
        def divided(portions: Portions) -> Problem:
            earlier = self.earlier and self.earlier.divided(portions)
            stock = earlier.stock if earlier else portions.of(self.stock)
            return Problem(self.orders, self.scenario, stock, earlier, None, portions, self)

        return divided

    @property
    def root(self) -> "Problem":
        """The one that has the work which no plan changes."""
        return self.source.root if self.source else self

    @functools.cached_property
    def to_own_bins(self) -> "Problem":
        """The same under the put-away rule `fixed`."""
        return (
            replace(self, scenario=replace(self.scenario, put_away="fixed"), source=None)
            if self.scenario.totes_roam
            else self
        )

    @functools.cached_property
    def stock(self) -> Stock:
        return self.holdings or stock_of(self.orders, self.scenario)

    @functools.cached_property
    def picks(self) -> Picks:
        orders, earlier, goods = self.orders, self.earlier, len(self.stock.goods)
        gone = (
            np.bincount(earlier.orders.good, earlier.orders.quantity, goods).astype(float)
            if earlier
            else np.zeros(goods)
        )
        if self.rack is None:
            key = self.stock, earlier and earlier.orders
            return shared(orders, "picks", key, lambda: replay_lines(orders.good, orders.quantity, self.stock, gone))
        left = earlier.picks.left if earlier else None
        return picks_by_rule(self.root.lines, self.stock, self.limits, self.rack, gone, left)

    @functools.cached_property
    def cut(self) -> Cut:
        return self.source.cut if self.source else cut_batches(self.orders, self.scenario)

    @functools.cached_property
    def lines(self) -> Lines:
        return self.batched(self.orders.good, self.orders.quantity, self.cut.of_line)

    def batched(self, good: Ints, quantity: Floats, batch: Ints) -> Lines:
        return lines_of(good, quantity, batch, self.limits.oldest_first[self.stock.first[:-1]])

    @functools.cached_property
    def batches(self) -> Batches:
        return self.cut.needing(self.picks.needed)

    @functools.cached_property
    def demand(self) -> Demand:
        return demand_of(self.batches.first, self.batches.holdings, len(self.stock), self.batches.lines)

    @functools.cached_property
    def days(self) -> int:
        """The working days: those with orders."""
        return self.source.days if self.source else len(np.unique(self.scenario.site.day_of(self.orders.time)))

    @functools.cached_property
    def idle(self) -> Bools:
        """The holdings that no batch needs, wherever they stand."""
        if self.scenario.any_tote_serves:
            return np.bincount(self.orders.good, minlength=len(self.stock.goods))[self.stock.good] == 0
        return np.diff(self.demand.good_first) == 0

    @functools.cached_property
    def machines(self) -> Machines:
        return self.source.machines if self.source else machines_of(self.scenario.site, self.scenario.timing)

    @property
    def by_arrival(self) -> bool:
        """Whether the order of trips is not ours to choose."""
        return self.scenario.sequencing == "arrival" or self.scenario.dispatched

    @functools.cached_property
    def limits(self) -> Limits:
        if self.source and self.source.stock is self.stock:
            return self.source.limits
        return limits_of(self.stock, self.scenario, self.scenario.rules_for(self.orders))

    @functools.cached_property
    def alone_seconds(self) -> Floats:
        """For each location, the time to fetch and return its tote alone."""
        if self.source:
            return self.source.alone_seconds
        site = self.scenario.site
        spots = self.limits.spot[: site.locations // site.aisles : 2].copy()
        seconds = lone_aisle(self.scenario, np.arange(len(spots) + 1, dtype=np.int64), spots)
        return np.tile(np.repeat(seconds[:, 0], 2), site.aisles)

    @functools.cached_property
    def nearest(self) -> Ints:
        """The usable locations, nearest first. Ties go by aisle."""
        ranked = np.argsort(self.alone_seconds.round(9), kind="stable")
        return ranked[~self.limits.blocked[ranked]].astype(np.int32)
