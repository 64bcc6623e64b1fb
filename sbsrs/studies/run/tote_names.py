"""What the totes of a plan are called."""

import itertools

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.scenario import Scenario
from sbsrs.model.stock import Stock
from sbsrs.search.placing.today import NEW_TOTE, Today


def todays_names(stock: Stock, scenario: Scenario) -> list[str]:
    """For each holding, its tote's number on the list, or else the name of its location there. Empty for a new good."""
    numbers = {row.location: row.tote for row in stock.listed if row and row.tote}
    taken = set(numbers.values())
    for location in {row.location for row in stock.listed if row} - numbers.keys():
        name = scenario.bins.name(location)
        numbers[location] = f"{name} (2)" if name in taken else name  # a tote may be named after where it once stood
    return [numbers[row.location] if row else "" for row in stock.listed]


def planned_names(stock: Stock, scenario: Scenario, today: Today | None, where: Ints) -> list[str]:
    """For each holding, the name of its tote in the plan. Today's totes keep theirs, and further ones are NEW-1 on."""
    if today is None:
        if any(stock.listed):
            return todays_names(stock, scenario)
        return list(map(scenario.bins.name, scenario.site.located(where)))
    known = dict(zip(today.home.tolist(), todays_names(stock, scenario), strict=True))
    taken, totes = set(known.values()), today.totes(where).tolist()
    fresh = (name for number in itertools.count(1) if (name := f"NEW-{number}") not in taken)
    names = {at: next(fresh) if totes[at] == NEW_TOTE else known[totes[at]] for at in np.unique(where).tolist()}
    return [names[at] for at in where.tolist()]
