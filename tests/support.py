"""Small builders that many tests share."""

import numpy as np

from sbsrs.model.batches import Batches
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.orders import Orders
from sbsrs.model.scenario import Scenario
from sbsrs.timing.schedule import Schedule

MONDAY = np.datetime64("2026-03-02T08:00:00")


def one_aisle(site, totes, timing="overlap"):
    """A schedule of one batch, whose first aisle fetches `totes`, a list of (tier, column)."""
    trips = np.array([site.index(Location(1, "L", tier, column)) for tier, column in totes], np.int32)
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
