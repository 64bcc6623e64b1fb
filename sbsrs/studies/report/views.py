"""A result as tables, for the pages and for the workbook."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.model.batches import Batches
from sbsrs.model.check import compartments_for
from sbsrs.model.location import SIDES, Location
from sbsrs.model.plan import Holding
from sbsrs.model.scenario import Scenario
from sbsrs.model.stock import Stock
from sbsrs.model.zones import CLASSES
from sbsrs.remember import remembered
from sbsrs.search.classes import Slotting
from sbsrs.search.runtime.control import Watch
from sbsrs.search.solve import sequence
from sbsrs.studies.reslot.move_list import NEW
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.tote_names import todays_names
from sbsrs.timing.dispatcher import Dispatched
from sbsrs.timing.schedule import Schedule
from sbsrs.timing.timeline import timeline

_PLACE = ["aisle", "side", "tier", "column", "depth", "location"]


def places(scenario: Scenario, where: Ints) -> pd.DataFrame:
    """Numbered locations by their parts, their plain name, and the site's own code."""
    aisle, side, tier, column = scenario.site.coordinates(where)
    used, index = np.unique(where, return_inverse=True)
    located = scenario.site.located(used)
    table = pd.DataFrame({"aisle": aisle, "side": np.array(SIDES)[side], "tier": tier, "column": column})
    table["location"], table["bin"] = (
        np.array(list(map(name, located)), object)[index] for name in (str, scenario.bins.name)
    )
    table["depth"] = np.array([location.depth for location in located], int)[index]
    return table


def class_names(classes: Ints) -> list[str]:
    """Empty for NO_CLASS."""
    return [CLASSES[i] if i >= 0 else "" for i in classes.tolist()]


def _last(table: pd.DataFrame, *columns: str) -> pd.DataFrame:
    """Programs may count on the place of the columns before these."""
    return table[[*table.columns.drop(list(columns)), *columns]]


def _compartments(scenario: Scenario, stock: Stock, tote: Ints) -> list[int | None]:
    """For each of the totes that the holdings are numbered into."""
    shares: list[list[float]] = [[] for _ in range(tote.max() + 1)]
    for i, share in zip(tote.tolist(), np.minimum(stock.fill, 1).tolist(), strict=True):
        shares[i].append(share)
    return [compartments_for(own, scenario.site) for own in shares]


def units(quantity: float | None) -> str:
    return "" if quantity is None else f"{quantity:,.10g}"


def plan_table(result: Result) -> pd.DataFrame:
    """One row a holding, in the order of the rack."""
    request, where, stock, rows = result.request, result.outcome.where, result.stock, result.plan.holdings
    goods, name = [stock.goods[good] for good in stock.good.tolist()], request.scenario.bins.name
    table = pd.DataFrame({"sku": [result.spelled(good.sku) for good in goods], "name": [good.name for good in goods]})
    table = table.join(places(request.scenario, where))
    table["turn"], table["quantity"], table["tote"] = stock.turn, stock.quantity, [row.tote for row in rows]
    table = _last(table, "bin", "depth")
    table["class"] = class_names(result.slotting.classes)
    table["fill_share"] = stock.share
    table["batches"] = np.bincount(result.schedule.batches.holdings, minlength=len(goods))
    table["goods_in_tote"] = np.bincount(where)[where]
    if request.current:
        table["today"] = [name(row.location) if row else NEW for row in stock.listed]
        table["today_tote"] = todays_names(stock, request.scenario)
    if request.scenario.site.compartments:
        tote = np.unique(where, return_inverse=True)[1]
        table["compartments"] = np.array(_compartments(request.scenario, stock, tote))[tote]
    return table.sort_values(_PLACE, kind="stable")


@remembered
def tote_table(result: Result) -> pd.DataFrame:
    """One row a tote, where the plan puts it."""
    return _planned_totes(result, result.slotting)


def standing(result: Result) -> Slotting:
    """The plan after the replay."""
    return _after(result.schedule, result.slotting)


@remembered
def todays_standing(result: Result) -> Slotting:
    """The baseline after the replay."""
    rack = result.baseline_slotting
    if rack is None:
        return standing(result)
    if not result.request.scenario.totes_roam:
        return rack
    return _after(sequence(result.whole, rack, Watch()).schedule, rack)


def _after(schedule: Schedule, rack: Slotting) -> Slotting:
    return rack._replace(where=schedule.standing[rack.where]) if isinstance(schedule, Dispatched) else rack


@remembered
def standing_totes(result: Result) -> pd.DataFrame:
    """One row a tote of the plan, where it stands after the replay."""
    if not result.request.scenario.totes_roam:
        return tote_table(result)
    return _planned_totes(result, standing(result))


@remembered
def todays_totes(result: Result) -> pd.DataFrame:
    """The same for today's rack."""
    if not result.baseline_slotting:
        return standing_totes(result)
    scenario, today = result.request.scenario, result.baseline_slotting.of(result.whole)
    return _totes(result, today.stock, today.batches, todays_standing(result), todays_names(today.stock, scenario))


def _planned_totes(result: Result, rack: Slotting) -> pd.DataFrame:
    names = [held.tote for held in result.plan.holdings]
    return _totes(result, result.stock, result.schedule.batches, rack, names)


def _totes(result: Result, stock: Stock, batches: Batches, rack: Slotting, names: Sequence[str]) -> pd.DataFrame:
    """`names` has the tote of each holding."""
    spelled = [replace(good, sku=result.spelled(good.sku)) for good in stock.goods]
    scenario, goods = result.request.scenario, [spelled[good] for good in stock.good.tolist()]
    used, first, tote = np.unique(rack.where, return_index=True, return_inverse=True)
    codes, labels = ([[] for _ in used] for _ in range(2))  # type: ignore[var-annotated]
    numbers = [""] * len(used)
    for good, quantity, name, i in zip(goods, stock.quantity.tolist(), names, tote.tolist(), strict=True):
        codes[i].append(good.sku)
        labels[i].append(good.label if math.isnan(quantity) else f"{good.label} ({units(quantity)})")
        numbers[i] = numbers[i] or name
    table = places(scenario, used)
    table["goods"] = np.bincount(tote)
    table["fill"] = np.bincount(tote, stock.fill)
    table["trips"] = np.bincount(
        pd.unique(batches.of_entry * len(used) + tote[batches.holdings]) % len(used), minlength=len(used)
    )
    table["codes"], table["contents"] = [", ".join(own) for own in codes], ["; ".join(own) for own in labels]
    table = _last(table.assign(tote=numbers), "bin", "depth")
    if scenario.site.compartments:
        table["compartments"] = _compartments(scenario, stock, tote)
    if scenario.put_away == "zones":
        table["class"] = class_names(rack.classes[first])
    return table.sort_values(_PLACE, ignore_index=True)


def schedule_table(result: Result) -> pd.DataFrame:
    schedule, scenario = result.schedule, result.request.scenario
    table, batch = places(scenario, schedule.trips), schedule.of_trip // scenario.site.aisles
    table.insert(0, "batch_start", schedule.batches.start[batch])
    table.insert(2, "step", np.arange(len(table)) - schedule.first[schedule.of_trip] + 1)
    return _last(table.assign(batch=batch + 1), "depth", "bin")


def timeline_table(result: Result, batch: int) -> pd.DataFrame:
    """With each tote's number, and the bin that it comes from or goes to on that trip."""
    table, bins = timeline(result.schedule, batch), result.request.scenario.bins
    numbers = {str(held.location): held.tote for held in result.plan.holdings} | {"": ""}
    codes = {place: bins.name(Location.parse(place)) if place else "" for place in table["place"].unique()}
    return table.assign(tote=table["tote"].map(numbers), bin=table["place"].map(codes))


def goods_that_differ(one: Result, other: Result) -> pd.DataFrame:
    """The holdings whose location or quantity differs between two plans, or that only one has.

    If both have zones, another class counts too.
    """
    zoned = one.request.scenario.put_away == other.request.scenario.put_away == "zones"
    pairs: defaultdict[tuple[str, int], list[Holding | None]] = defaultdict(lambda: [None, None])
    goods = {good.key: good for result in (other, one) for good in result.request.stocked.goods}
    for side, result in enumerate((one, other)):
        for key, own in result.plan.of_good.items():
            for held in own:
                pairs[key, held.turn][side] = held
    rows = []
    for (key, turn), pair in pairs.items():
        counted = len({held.quantity for held in pair if held} - {None}) > 1
        classed = zoned and len({held.tote_class for held in pair if held}) > 1
        if counted or classed or len({held and held.location for held in pair}) > 1:
            bins = (
                result.request.scenario.bins.name(held.location)
                + (f" ({units(held.quantity)} units)" if counted else "")
                + (f", class {held.tote_class}" if classed else "")
                if held
                else ""
                for result, held in zip((one, other), pair, strict=True)
            )
            rows.append((goods[key].sku, goods[key].name, turn, *bins))
    return pd.DataFrame(rows, columns=["sku", "name", "turn", "first", "second"])


def difference(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Two tote tables as one, with the change in each figure."""
    place, figures = [*_PLACE, "bin"], ["goods", "fill", "trips"]
    old, new = before.set_index(place).align(after.set_index(place), join="outer", axis=0)
    change = (new[figures].fillna(0) - old[figures].fillna(0)).assign(tote=new["tote"].fillna(""))
    return change.assign(today=old["contents"].fillna("empty"), contents=new["contents"].fillna("empty")).reset_index()
