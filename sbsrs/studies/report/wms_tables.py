"""What a WMS can take from a plan whose bins do not last: classes, aisles and tote-mates, and the zones."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
import pandas as pd

from sbsrs.model.scenario import Scenario
from sbsrs.model.zones import CLASSES, zone_ends, zones_of
from sbsrs.remember import remembered
from sbsrs.studies.report.views import class_names, places
from sbsrs.studies.run.result import Result


class Zone(NamedTuple):
    """It runs from the column `first` to the column `last`."""

    name: str
    first: int
    last: int


def zones(scenario: Scenario) -> list[Zone]:
    """Those that have a column. There are none unless totes are put away by zone."""
    if scenario.put_away != "zones":
        return []
    ends = [0, *zone_ends(scenario).tolist(), scenario.site.columns]
    return [Zone(name, ends[i] + 1, ends[i + 1]) for i, name in enumerate(CLASSES) if ends[i] < ends[i + 1]]


def zones_sentence(scenario: Scenario) -> str:
    spans = [
        f"{name} is column {first}" if first == last else f"{name} is columns {first} to {last}"
        for name, first, last in zones(scenario)
    ]
    return f"Zone {', '.join(spans)}." if spans else ""


@remembered
def class_table(result: Result) -> pd.DataFrame:
    """One row for each tote of each good. The columns `good_*` sum a good up, for a WMS that has one entry a good."""
    scenario, stock, where = result.request.scenario, result.stock, result.outcome.where
    holdings = [held._replace(sku=result.spelled(held.sku)) for held in result.plan.holdings]
    name = scenario.bins.aisle_name
    sharing, aisles = defaultdict(list), defaultdict(set)
    for held, good in zip(holdings, stock.good.tolist(), strict=True):
        sharing[held.location].append(held.sku)
        aisles[good].add(held.location.aisle)
    spread = {good: "; ".join(map(name, sorted(own))) for good, own in aisles.items()}
    table = pd.DataFrame(
        {
            "sku": [held.sku for held in holdings],
            "name": [stock.goods[good].name for good in stock.good.tolist()],
            "turn": stock.turn,
            "quantity": stock.quantity,
            "tote": [held.tote for held in holdings],
            "class": class_names(result.slotting.classes),
            "aisle": [name(held.location.aisle) for held in holdings],
            "tote_mates": ["; ".join(sku for sku in sharing[held.location] if sku != held.sku) for held in holdings],
            "good_class": class_names(np.minimum.reduceat(result.slotting.classes, stock.first[:-1])[stock.good]),
            "good_aisles": [spread[good] for good in stock.good.tolist()],
            "start_bin": places(scenario, where)["bin"],
        }
    )
    if result.todays_classes is not None:
        table["today_class"] = class_names(result.todays_classes)
    return table


def zone_table(result: Result) -> pd.DataFrame:
    """One row for each bin of the rack."""
    scenario = result.request.scenario
    table = places(scenario, np.flatnonzero(scenario.has_bin))
    blocked = [str(location) for location in scenario.rules_for(result.request.orders).blocked]
    table["zone"] = class_names(zones_of(scenario, table["column"].to_numpy()))
    table["blocked"] = np.where(table["location"].isin(blocked), "yes", "no")
    place = ["aisle", "side", "tier", "column", "depth"]
    return table[["bin", "zone", *place, "location", "blocked"]].sort_values(place, ignore_index=True)
