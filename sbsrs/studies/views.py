"""A result as tables, for the pages and for the workbook."""

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.model.location import SIDES
from sbsrs.model.site import Site
from sbsrs.studies.move_list import NEW, move_list
from sbsrs.studies.result import Result


def places(site: Site, where: Ints) -> pd.DataFrame:
    aisle, side, tier, column = site.coordinates(where)
    used, index = np.unique(where, return_inverse=True)
    names = np.array([str(location) for location in site.located(used)], object)[index]
    return pd.DataFrame(
        {"aisle": aisle, "side": np.array(SIDES)[side], "tier": tier, "column": column, "location": names}
    )


def plan_table(result: Result) -> pd.DataFrame:
    """One row a holding, in the order of the rack."""
    request, where, stock, rows = result.request, result.outcome.where, result.stock, result.plan.holdings
    goods, name = [stock.goods[good] for good in stock.good.tolist()], request.scenario.bins.name
    table = pd.DataFrame({"sku": [good.sku for good in goods], "name": [good.name for good in goods]})
    table = table.join(places(request.scenario.site, where))
    table["turn"], table["quantity"], table["tote"] = stock.turn, stock.quantity, [row.tote for row in rows]
    table["bin"], table["depth"] = [name(row.location) for row in rows], [row.location.depth for row in rows]
    table["fill_share"] = stock.share
    table["batches"] = np.bincount(result.schedule.batches.holdings, minlength=len(goods))
    table["goods_in_tote"] = np.bincount(where)[where]
    if request.current:
        table["today"] = [name(row.location) if row else NEW for row in stock.listed]
    return table.sort_values(["aisle", "side", "tier", "column"], kind="stable")


def tote_table(result: Result, where: Ints | None = None) -> pd.DataFrame:
    """One row a tote of the plan, or of another placing of the same goods."""
    where = result.outcome.where if where is None else where
    goods, batches = [result.stock.goods[good] for good in result.stock.good.tolist()], result.schedule.batches
    used, tote = np.unique(where, return_inverse=True)
    codes, labels = ([[] for _ in used] for _ in range(2))  # type: ignore[var-annotated]
    for good, i in zip(goods, tote.tolist(), strict=True):
        codes[i].append(good.sku)
        labels[i].append(good.label)
    table = places(result.request.scenario.site, used)
    table["goods"] = np.bincount(tote)
    table["fill"] = np.bincount(tote, result.stock.fill)
    table["trips"] = np.bincount(
        pd.unique(batches.of_entry * len(used) + tote[batches.holdings]) % len(used), minlength=len(used)
    )
    table["codes"], table["contents"] = [", ".join(own) for own in codes], ["; ".join(own) for own in labels]
    return table.sort_values(["aisle", "side", "tier", "column"], ignore_index=True)


def schedule_table(result: Result) -> pd.DataFrame:
    schedule, site = result.schedule, result.request.scenario.site
    table = places(site, schedule.trips)
    table.insert(0, "batch_start", schedule.batches.start[schedule.of_trip // site.aisles])
    table.insert(2, "step", np.arange(len(table)) - schedule.first[schedule.of_trip] + 1)
    return table


def moves_table(result: Result) -> pd.DataFrame:
    """One row for each good of each step. The goods of a whole tote share a step."""
    request = result.request
    steps = move_list(result.stock, result.plan, request.stocked, request.scenario) if request.current else []
    names = {good.sku: good.name for good in result.stock.goods}
    rows = [
        (number, good.sku, names[good.sku], str(step.source), str(step.target), "yes" if step.whole_tote else "no")
        for number, step in enumerate(steps, 1)
        for good in step.goods
    ]
    return pd.DataFrame(rows, columns=["step", "sku", "name", "from", "to", "whole_tote"])


def goods_that_differ(one: Result, other: Result) -> pd.DataFrame:
    """The goods whose location differs between two plans, or that only one has."""
    goods = {good.key: good for result in (other, one) for good in result.request.stocked.goods}
    rows = [
        (good.sku, good.name, *(str(r.plan.by_key.get(key, "")) for r in (one, other))) for key, good in goods.items()
    ]
    return pd.DataFrame([row for row in rows if row[2] != row[3]], columns=["sku", "name", "first", "second"])


def todays_totes(result: Result) -> pd.DataFrame:
    return tote_table(result, result.outcome.baseline.where if result.outcome.baseline else None)


def difference(before: pd.DataFrame, after: pd.DataFrame) -> pd.DataFrame:
    """Two tote tables as one, with the change in each figure."""
    place, figures = ["aisle", "side", "tier", "column", "location"], ["goods", "fill", "trips"]
    old, new = before.set_index(place).align(after.set_index(place), join="outer", axis=0)
    change = new[figures].fillna(0) - old[figures].fillna(0)
    return change.assign(today=old["contents"].fillna("empty"), contents=new["contents"].fillna("empty")).reset_index()
