"""Any order history as a full rack: synthetic stock, in totes at random places."""

import math
from dataclasses import replace

import numpy as np

from sbsrs import Scenario, Site
from sbsrs.model.goods import Good
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.stock import stock_of

_WEEKS_OF_STOCK = 4
_TOTES_A_GOOD = (0.3, 1.0)  # the median, and the spread of its logarithm
_FILL = 0.8
_OPEN_TOTES = 8  # that a packer keeps at hand


def full_rack(orders: Orders, seed: int = 0) -> tuple[Orders, Scenario, Plan]:
    """The orders with stock figures, a rack that is about 80% full, and today's stock in it."""
    rng = np.random.default_rng(seed)
    weeks = (orders.time[-1] - orders.time[0]) / np.timedelta64(7, "D")
    sold = np.bincount(orders.good, orders.quantity, len(orders.goods))
    units = np.ceil(np.maximum(sold / weeks * _WEEKS_OF_STOCK, 5))
    size = (units / np.median(units)) ** 0.3  # a good that sells more takes more room
    totes = np.minimum(size * rng.lognormal(math.log(_TOTES_A_GOOD[0]), _TOTES_A_GOOD[1], len(units)), 8)
    figures = zip(orders.goods, units.tolist(), np.ceil(units / totes).tolist(), strict=True)
    orders = replace(orders, goods=tuple(Good(g.sku, stock_quantity=n, max_quantity=most) for g, n, most in figures))
    stock, packed = stock_of(orders, Scenario()), list[list[int]]()
    for holding in rng.permutation(len(stock)).tolist():
        for tote in packed[-_OPEN_TOTES:]:
            if (
                len(tote) < 4
                and stock.fill[[*tote, holding]].sum() <= 1
                and stock.good[holding] not in stock.good[tote]
            ):
                tote.append(holding)
                break
        else:
            packed.append([holding])
    site = Site(columns=math.ceil(len(packed) / _FILL / Site(columns=1).locations))
    rows = [
        Holding(stock.goods[stock.good[h]].sku, place, int(stock.turn[h]), float(stock.quantity[h]))
        for tote, place in zip(packed, site.located(rng.permutation(site.locations)), strict=False)
        for h in tote
    ]
    return orders, Scenario(site), Plan.listing(rows)
