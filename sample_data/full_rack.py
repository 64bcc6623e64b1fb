"""The sample of a full rack: a synthetic wholesaler of workshop supplies, with its orders, stock list and site file.

It is a busy site. Orders crowd before the carriers' cut-off times, and the machines then fall behind.
"""

import datetime as dt
import itertools
from typing import NamedTuple

import numpy as np
import pandas as pd

from sbsrs.arrays import Floats, Ints

SEED = 2026
FIRST_DAY, WEEKS = dt.datetime(2026, 1, 5), 6
ORDERS_A_WEEKDAY = (600, 540, 510, 490, 400)
ORDERS_BY_HOUR = {7: 1, 8: 2, 9: 3, 10: 6, 11: 2, 12: 1, 13: 3, 14: 9, 15: 10, 16: 1}
AISLES, TIERS, COLUMNS = 2, 8, 24
BIN_CODE = "SH{aisle}-{column:02}-{tier:02}-{side}"
SITE = {"aisles": AISLES, "tiers": TIERS, "columns": COLUMNS, "bin_code": BIN_CODE}
SITE |= {"shuttles": 2, "window": 30, "timing": "dispatch", "site_hour": AISLES}
SITE |= {"shuttle_speed": 2, "shuttle_accel": 1, "shuttle_handle": 5}  # an older system
SITE |= {"lift_speed": 3, "lift_accel": 2, "lift_handle": 3}
FILL, GOODS_A_TOTE = 0.8, 4
WEEKLY_DRIFT = 0.1  # of the logarithm of a good's appeal
FAMILY_PULL = 250  # how much likelier an order takes a good of its own family
PALLETS = 8

# A family is one kind of good in one range of sizes. Its members tend to be ordered together.
KINDS = (
    "Hex bolt, Hex nut, Washer, Wood screw, Wall plug, Blind rivet, Drill bit, Thread tap, Hose clamp, O-ring, "
    "Cable gland, Cable lug, Heat-shrink tube, Pipe clip, Compression ring, Ball bearing, Circlip, Dowel pin, "
    "Socket, Spanner"
)
RANGES = ("zinc", "stainless", "brass", "black")
SIZES = (3, 4, 5, 6, 8, 10, 12, 14, 16, 20)


class FullRack(NamedTuple):
    orders: pd.DataFrame
    goods: pd.DataFrame
    stock: pd.DataFrame


def generate() -> FullRack:
    rng = np.random.default_rng(SEED)
    names = [f"{kind} {size} mm, {finish}" for kind in KINDS.split(", ") for finish in RANGES for size in SIZES]
    skus = np.array([f"{number:06d}" for number in rng.choice(np.arange(10_000, 400_000), len(names), replace=False)])
    most = rng.choice([60, 100, 150, 240, 400, 600], len(names))
    order, when, good = _lines(rng, np.arange(len(names)) // len(SIZES))
    quantity = 1 + rng.poisson(most[good] / 40)
    orders = pd.DataFrame(
        {
            "order_id": [f"SO{number:05d}" for number in order],
            "timestamp": when,
            "sku": skus[good],
            "quantity": quantity,
        }
    )
    totes = _totes(rng, most, np.bincount(good, quantity, len(names)) / most)
    stock = _stock_list(rng, totes, skus, most)
    goods = pd.DataFrame({"sku": skus, "name": names, "max_quantity": most})
    held = np.bincount(*np.array([holding for tote in totes for holding in tote]).T).astype(int)
    goods.insert(2, "stock_quantity", held)
    return FullRack(orders, goods, stock)


def _lines(rng: np.random.Generator, family: Ints) -> tuple[list[int], list[dt.datetime], Ints]:
    """Each line's order, time and good. Popularity has a long tail, and drifts from week to week."""
    appeal = rng.lognormal(0, 0.9, family.max() + 1)[family] * rng.lognormal(0, 1.0, len(family))
    hours, weights = list(ORDERS_BY_HOUR), np.array(list(ORDERS_BY_HOUR.values()))
    rows, numbers = [], itertools.count(1)
    for week in range(WEEKS):
        appeal = appeal * rng.lognormal(0, WEEKLY_DRIFT, len(family))
        for weekday, expected in enumerate(ORDERS_A_WEEKDAY):
            count = rng.poisson(expected)
            minutes = rng.choice(hours, count, p=weights / weights.sum()) * 60 + rng.integers(60, size=count)
            for minute in np.sort(minutes).tolist():
                number, when = next(numbers), FIRST_DAY + dt.timedelta(weeks=week, days=weekday, minutes=minute)
                own = family[rng.choice(len(family), p=appeal / appeal.sum())]
                chance = appeal * np.where(family == own, FAMILY_PULL, 1)
                goods = rng.choice(len(family), rng.geometric(0.27), replace=False, p=chance / chance.sum())
                rows += [(number, when, good) for good in goods]
    order, times, good = zip(*rows, strict=True)
    return list(order), list(times), np.array(good)


def _totes(rng: np.random.Generator, most: Ints, totes_sold: Floats) -> list[list[tuple[int, int]]]:
    """Each tote's goods and their quantities. Part-filled totes are shared as receipts happened to come, and full
    ones go to the best sellers until the rack is as full as wanted."""
    totes: list[list[tuple[int, int]]] = [[]]
    for good in rng.permutation(len(most)).tolist():
        quantity = max(1, int(most[good] * rng.beta(1.6, 4.4)))
        fill = sum(units / most[other] for other, units in totes[-1]) + quantity / most[good]
        if fill > 1 or len(totes[-1]) == GOODS_A_TOTE:
            totes.append([])
        totes[-1].append((good, quantity))
    wanted = round(FILL * AISLES * TIERS * COLUMNS * 2) - len(totes)
    full = np.repeat(np.arange(len(most)), rng.multinomial(wanted, totes_sold / totes_sold.sum()))
    return totes + [[(good, int(most[good]))] for good in full.tolist()]


def _stock_list(
    rng: np.random.Generator, totes: list[list[tuple[int, int]]], skus: np.ndarray, most: Ints
) -> pd.DataFrame:
    """As a warehouse system exports it: by bin, with the reserve on pallets too."""
    bins = [
        BIN_CODE.format(aisle=aisle + 1, column=column + 1, tier=tier + 1, side="LR"[side])
        for aisle, column, tier, side in np.ndindex(AISLES, COLUMNS, TIERS, 2)
    ]
    places = rng.choice(bins, len(totes), replace=False)
    numbers = rng.choice(np.arange(10_000, 100_000), len(totes), replace=False)
    rows = [
        (place, f"T{number}", skus[good], quantity)
        for place, number, tote in zip(places, numbers, totes, strict=True)
        for good, quantity in tote
    ]
    reserve = rng.choice(len(skus), PALLETS, replace=False)
    rows += [(f"PAL-{place:03d}", "", skus[good], 12 * most[good]) for place, good in enumerate(reserve, 1)]
    return pd.DataFrame(sorted(rows), columns=["Storage Bin", "Handling Unit", "Material", "Available Stock"])
