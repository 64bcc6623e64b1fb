"""The levers that a site does not have yet, and can take."""

from typing import Any, NamedTuple

import numpy as np

from sbsrs.model.scenario import LONGEST_WINDOW, Scenario
from sbsrs.search.by_trips.spreading import finest_portions
from sbsrs.search.problem import Problem
from sbsrs.studies.report.words import counted
from sbsrs.studies.run.request import Request

LARGER_BATCHES = 2  # times today's: a step that shows above the noise, and that a site might still take
_PORTIONS = 3  # of a tote. Finer ones are refilled so often that they seldom pay


class Change(NamedTuple):
    settings: dict[str, Any]
    takes: str


def batch_setting(request: Request) -> str | None:
    """The setting that decides how large batches are. None where waves do, or each day is one batch."""
    if request.scenario.batch_by == "orders":
        return "batch_orders"
    return "window" if request.scenario.batch_by == "window" and not request.orders.dates_only else None


def changes(request: Request, problem: Problem) -> dict[str, Change]:
    """The levers that leave the rack as it is, so that a replay measures them."""
    scenario, site, found = request.scenario, request.scenario.site, {}
    if scenario.dispatched and scenario.put_away != "zones":
        found["put_away"] = Change({"put_away": "zones"}, "A controller that puts totes away by class")
    if not scenario.any_tote_serves and np.diff(problem.stock.first).max() > 1:
        found["picking"] = Change(
            {"picking": "fewest"}, "A WMS that chooses the tote. Oldest stock no longer goes first"
        )
    if site.shuttles < site.tiers:
        takes = f"{counted(site.aisles, 'shuttle')} to buy: {site.shuttles + 1} an aisle, not {site.shuttles}"
        found["shuttles"] = Change({"shuttles": site.shuttles + 1}, takes)
    if site.lifts == 1 and scenario.timing != "cycle":
        found["lifts"] = Change({"lifts": 2}, f"{counted(site.aisles, 'lift')} to build: 2 an aisle, not 1")
    batches = batch_setting(request)
    if batches == "window" and scenario.window < LONGEST_WINDOW:
        window = min(LARGER_BATCHES * scenario.window, LONGEST_WINDOW)
        found["window"] = Change({"window": window}, f"{window} minutes, not {scenario.window}")
    if batches == "batch_orders" and (now := scenario.batch_orders) and now < (most := request.orders.order_count or 0):
        more = min(LARGER_BATCHES * now, most)
        found["batch_orders"] = Change({"batch_orders": more}, f"{more:,} orders a batch, not {now:,}")
    return found


def searches(request: Request, problem: Problem) -> dict[str, Scenario]:
    """The levers that need a new plan, each with the scenario to plan for."""
    scenario = request.scenario
    found = {"plan": scenario}
    portions = min(_PORTIONS, scenario.ngmax, int(max(scenario.site.compartments or (scenario.ngmax,))))
    if scenario.portions == 1 and portions > 1 and request.options.method == "hybrid":
        divided = scenario.changed({"picking": "fewest", "portions": portions})
        if len(finest_portions(Problem(problem.orders, divided, problem.stock), portions).origin) > len(problem.stock):
            found["portions"] = divided
    return found
