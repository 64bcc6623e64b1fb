"""Orders and a scenario, as the arrays that searches work on."""

import functools
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets, spans
from sbsrs.model.batches import Batches, cut_batches, each_once
from sbsrs.model.orders import Orders
from sbsrs.model.picks import Picks, picks_of
from sbsrs.model.scenario import Scenario
from sbsrs.model.stock import Stock, stock_of
from sbsrs.search.placing.constraints import limits_of
from sbsrs.search.placing.layout import Limits
from sbsrs.timing.lone_aisle import lone_aisle
from sbsrs.timing.machines import Machines, machines_of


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
    """

    orders: Orders
    scenario: Scenario
    holdings: Stock | None = None
    earlier: "Problem | None" = None

    def then(self, orders: Orders) -> "Problem":
        """The same rack on later days."""
        return Problem(orders, self.scenario, self.stock, self)

    @functools.cached_property
    def to_own_bins(self) -> "Problem":
        """The same under the put-away rule `fixed`."""
        return replace(self, scenario=replace(self.scenario, put_away="fixed")) if self.scenario.totes_roam else self

    @functools.cached_property
    def stock(self) -> Stock:
        return self.holdings or stock_of(self.orders, self.scenario)

    @functools.cached_property
    def picks(self) -> Picks:
        return picks_of(self.orders, self.stock, self.earlier.orders if self.earlier else None)

    @functools.cached_property
    def batches(self) -> Batches:
        return cut_batches(self.orders, self.picks.needed, self.scenario)

    @functools.cached_property
    def demand(self) -> Demand:
        return demand_of(self.batches.first, self.batches.holdings, len(self.stock), self.batches.lines)

    @functools.cached_property
    def days(self) -> int:
        """The working days: those with orders."""
        return len(np.unique(self.scenario.site.day_of(self.orders.time)))

    @functools.cached_property
    def machines(self) -> Machines:
        return machines_of(self.scenario.site, self.scenario.timing)

    @property
    def by_arrival(self) -> bool:
        """Whether the order of trips is not ours to choose."""
        return self.scenario.sequencing == "arrival" or self.scenario.dispatched

    @functools.cached_property
    def limits(self) -> Limits:
        return limits_of(self.stock, self.scenario, self.scenario.rules_for(self.orders))

    @functools.cached_property
    def alone_seconds(self) -> Floats:
        """For each location, the time to fetch and return its tote alone."""
        site = self.scenario.site
        spots = self.limits.spot[: site.locations // site.aisles : 2].copy()
        seconds = lone_aisle(self.scenario, np.arange(len(spots) + 1, dtype=np.int64), spots)
        return np.tile(np.repeat(seconds[:, 0], 2), site.aisles)

    @functools.cached_property
    def nearest(self) -> Ints:
        """The usable locations, nearest first. Ties go by aisle."""
        ranked = np.argsort(self.alone_seconds.round(9), kind="stable")
        return ranked[~self.limits.blocked[ranked]].astype(np.int32)
