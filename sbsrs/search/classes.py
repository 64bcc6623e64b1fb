"""Which class each tote of a plan has. Classes are given by holding, as places in `CLASSES`."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.portions import Portions
from sbsrs.model.zones import CLASSES, NO_CLASS, ranked_classes, zones_of
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Demand, Problem
from sbsrs.search.sequencing.trips import count_trips

_ZONE_FILL = 0.95  # of a zone's bins, for its class. A returning tote should find a free one


class Slotting(NamedTuple):
    """For each holding, its location and its tote's class. If the plan divides holdings, they are its `portions`."""

    where: Ints
    classes: Ints
    portions: Portions | None = None

    def repacks(self, today: Today) -> int:
        return today.divided(self.portions).repacks(self.where)

    def moves(self, today: Today) -> int:
        return today.divided(self.portions).moves(self.where)

    def of(self, problem: Problem) -> Problem:
        """With this plan's holdings and picks."""
        return problem.divided(self.portions).on(self.where)


def ranked(problem: Problem, where: Ints) -> Slotting:
    """A plan that says nothing of classes."""
    return Slotting(where, classes_by_trips(problem, where))


def classes_by_trips(problem: Problem, where: Ints, demand: Demand | None = None) -> Ints:
    """Ranked on the days that a search may see, or on `demand`. Ties keep the order of the stock list."""
    trips = count_trips(demand or (problem.earlier or problem).on(where).demand, where, problem.scenario.site.locations)
    in_list_order = where[np.argsort(problem.stock.row, kind="stable")]
    totes = in_list_order[np.sort(np.unique(in_list_order, return_index=True)[1])]
    classes = np.zeros(len(trips), np.int8)
    classes[totes] = ranked_classes(trips[totes], problem.scenario.zone_shares)
    return classes[where]


def classes_by_room(problem: Problem, where: Ints, demand: Demand) -> Ints:
    """In each aisle, the busiest totes are A for as long as zone A has room, and so on.

    A rack has free bins, so that is more totes than a zone's share of them. In a near-empty rack, all are A.
    """
    limits, site = problem.limits, problem.scenario.site
    zones = zones_of(problem.scenario, site.coordinates(np.arange(site.locations))[3])
    classes, totes = np.zeros(site.locations, np.int8), np.unique(where)
    totes = totes[np.argsort(-count_trips(demand, where, site.locations)[totes], kind="stable")]
    for aisle in range(site.aisles):
        own = totes[limits.aisle[totes] == aisle]
        bins = np.cumsum(np.bincount(zones[~limits.blocked & (limits.aisle == aisle)], minlength=len(CLASSES)))
        fill = max(_ZONE_FILL, len(own) / max(bins[-1], 1))
        classes[own] = np.searchsorted(bins[:-1] * fill, np.arange(1, len(own) + 1))
    return classes[where]


def as_listed(problem: Problem, where: Ints) -> Slotting:
    """With the classes that the stock list or plan gives, and else by trips. Of two for one tote, the busier counts."""
    named = [CLASSES.index(row.tote_class) if row and row.tote_class else NO_CLASS for row in problem.stock.listed]
    given, said = np.array(named, np.int8), np.full(problem.scenario.site.locations, len(CLASSES), np.int8)
    np.minimum.at(said, where[given != NO_CLASS], given[given != NO_CLASS])
    return Slotting(where, np.where(said[where] < len(CLASSES), said[where], classes_by_trips(problem, where)))
