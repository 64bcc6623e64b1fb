"""Small builders that many tests share."""

import importlib
import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from sbsrs.files.export import wms
from sbsrs.model.batches import Batches
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.model.scenario import SEQUENCINGS, TIMINGS, Scenario
from sbsrs.model.site import Site
from sbsrs.timing.schedule import Schedule

ROOT = Path(__file__).parent.parent
EXPORTS = ROOT / "tests" / "exports"
SMALL_GA = {"population": 8, "generations": 6, "inner_population": 6, "inner_generations": 4}
MONDAY = np.datetime64("2026-03-02T08:00:00")


def one_aisle(site, totes, timing="overlap"):
    """A schedule of one batch, whose first aisle fetches `totes`, a list of (tier, column) or (tier, column, depth)."""
    trips = np.array([site.index(Location.at(1, "L", *tote)) for tote in totes], np.int32)
    start = np.array([MONDAY])
    batches = Batches(start, start + 3600, np.array([0, 0]), np.zeros(0, np.int32), np.zeros(0, np.int64))
    first = np.array([0] + [len(totes)] * site.aisles, np.int64)
    return Schedule(Scenario(site, timing=timing), batches, first, trips)


def orders_of(baskets, goods=None, minutes=60):
    """One order for each basket of good numbers, `minutes` apart. `goods` are Goods or fill shares."""
    if goods is None:
        goods = [None] * (max(map(max, baskets)) + 1)
    goods = tuple(good if isinstance(good, Good) else Good(f"G{i}", share=good) for i, good in enumerate(goods))
    order = np.repeat(np.arange(len(baskets)), [len(basket) for basket in baskets]).astype(np.int32)
    return Orders(
        time=MONDAY + order.astype(np.int64) * minutes * 60,
        good=np.concatenate(baskets).astype(np.int32),
        quantity=np.ones(len(order)),
        order=order,
        order_ids=tuple(str(number) for number in range(len(baskets))),
        goods=goods,
        source="synthetic",
    )


def random_orders(seed, goods=24, baskets=40, largest=8, shares=(0.05, 0.5), minutes=60):
    rng = np.random.default_rng(seed)
    drawn = [rng.choice(goods, rng.integers(1, min(largest, goods) + 1), replace=False) for _ in range(baskets)]
    return orders_of(drawn, rng.uniform(*shares, goods).round(2).tolist(), minutes)


def need(module):
    """A library of the test extra. Without it a test is skipped, except in CI."""
    if os.environ.get("CI"):
        return importlib.import_module(module)
    return pytest.importorskip(module, reason=f"{module} is missing. `python run.py test` installs it.")


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cell in (cell for row in sheet.iter_rows() for cell in row if cell.data_type == "f"):
            cell.data_type = "s"
    book.save(path)
    return path


def orders_workbook(path, orders):
    lines = [
        (orders.order_ids[order], time, orders.goods[good].sku, 1)
        for order, time, good in zip(orders.order, orders.time.tolist(), orders.good, strict=True)
    ]
    goods = [(good.sku, good.name, (good.share or 0) * 100, 100) for good in orders.goods]
    return workbook(
        path,
        Orders=[("order_id", "timestamp", "sku", "quantity"), *lines],
        Goods=[("sku", "name", "stock_quantity", "max_quantity"), *goods],
    )


def sheet_rows(path, name):
    header, *rows = openpyxl.load_workbook(path)[name].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def lines_of(orders):
    """As `inspect --lines` gives them, but sorted."""
    ids = [*orders.order_ids, ""]
    columns = zip(orders.order, orders.time.tolist(), orders.good, orders.quantity.tolist(), strict=True)
    return sorted((ids[order], str(time), orders.goods[good].sku, quantity) for order, time, good, quantity in columns)


def random_site(seed):
    """Orders and a scenario with every kind of rule, built around a plan that keeps them all, and that plan."""
    rng = np.random.default_rng(seed)
    tiers, ngmax = int(rng.integers(1, 5)), int(rng.integers(1, 5))
    site = Site(
        aisles=int(rng.integers(1, 4)),
        tiers=tiers,
        columns=int(rng.integers(2, 4)),
        shuttles=int(rng.integers(1, tiers + 1)),
        tote_weight=30,
        tote_volume=50,
    )
    places = site.located(rng.permutation(site.locations))
    used = max(2, int(len(places) * rng.uniform(0.3, 0.8)))
    goods, rules, rows = [], [], []
    for place in places[:used]:
        count, group = int(rng.integers(1, ngmax + 1)), str(rng.choice(["", "", "nuts", "soap"])) or None
        for share, weight, volume in rng.dirichlet(np.ones(count + 1), 3)[:, :count].T.tolist():
            sku = f"G{len(goods)}"
            goods.append(Good(sku, share=share, weight=30 * weight, volume=50 * volume))
            pin, alone, top = (rng.random(3) < (0.1, 0.3 * (count == 1), 0.2)).tolist()
            rules.append(GoodRule(sku, place if pin else None, group, alone or None, place.tier if top else None))
            rows.append((sku, place))
    baskets = [rng.choice(len(goods), rng.integers(1, min(6, len(goods)) + 1), replace=False) for _ in range(25)]
    apart = (("nuts", "soap"),) * int(rng.integers(2))
    scenario = Scenario(
        site,
        ngmax,
        timing=str(rng.choice(TIMINGS)),
        sequencing=str(rng.choice(SEQUENCINGS)),
        rules=Rules(tuple(rules), tuple(places[used : used + 1]), apart),
    )
    return orders_of(baskets, goods, minutes=300), scenario, Plan(tuple(rows))


def full_site(seed, fill=0.8, figures=True):
    """Orders, a scenario and today's rack, that share of it in use, with goods in several numbered totes."""
    rng = np.random.default_rng(seed)
    tiers, ngmax = int(rng.integers(2, 5)), int(rng.integers(2, 5))
    site = Site(aisles=int(rng.integers(1, 4)), tiers=tiers, columns=3, shuttles=int(rng.integers(1, tiers + 1)))
    places = site.located(rng.permutation(site.locations))[: round(fill * site.locations)]
    count, holdings, turns = max(ngmax, len(places) * 4 // 3), [], Counter()
    for number, place in enumerate(places):
        mates = rng.choice(count, rng.integers(1, ngmax + 1), replace=False).tolist()
        for good in mates:
            turns[good] += 1
            quantity = float(rng.integers(1, 24 // len(mates) + 1))
            holdings.append(Holding(f"G{good}", place, turns[good], quantity, f"T{number:03}", 1 / len(mates)))
    stock = {f"G{good}": sum(held.quantity for held in holdings if held.sku == f"G{good}") for good in sorted(turns)}
    goods = [Good(sku, stock_quantity=units, max_quantity=24) if figures else Good(sku) for sku, units in stock.items()]
    baskets = [rng.choice(len(goods), rng.integers(1, min(7, len(goods)) + 1), replace=False) for _ in range(60)]
    orders = orders_of(baskets, goods, minutes=170)
    orders = replace(orders, quantity=rng.choice([1, 2, 2.5, 3, 7, 40], len(orders)))
    return orders, Scenario(site, ngmax, window=240), Plan.listing(holdings)


def _as_csv(name):
    return lambda result: wms.as_csv(wms.TABLES[name](result))


moves_csv, classes_csv, zones_csv = map(_as_csv, ("moves", "classes", "zones"))
