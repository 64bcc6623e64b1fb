"""What an order history looks like."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sbsrs.model.orders import Orders

_PAIRS_AMONG = 1000  # the busiest goods
LONGEST_ORDER = 40
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]


class Profile(NamedTuple):
    """Small tables, whatever the size of the history."""

    by_day: pd.DataFrame
    by_hour: pd.DataFrame
    abc: pd.DataFrame
    lines_an_order: pd.DataFrame
    together: pd.DataFrame


def profile_of(orders: Orders) -> Profile:
    hours = orders.time.astype("datetime64[h]").astype(np.int64)
    days, lines = np.unique(hours // 24, return_counts=True)
    week = np.bincount((hours + 3 * 24) % (7 * 24), minlength=7 * 24)  # 1970 began on a Thursday
    share = np.concatenate(([0], np.cumsum(np.sort(orders.lines_per_good)[::-1]))) / len(orders)
    shown = np.unique(np.linspace(0, len(orders.goods), 200).round().astype(int))
    lengths = np.bincount(orders.order[orders.order >= 0])
    sizes, counts = np.unique(np.minimum(lengths[lengths > 0], LONGEST_ORDER), return_counts=True)
    return Profile(
        pd.DataFrame({"day": days.astype("datetime64[D]").astype(str), "lines": lines}),
        pd.DataFrame({"weekday": np.repeat(WEEKDAYS, 24), "hour": np.tile(np.arange(24), 7), "lines": week}),
        pd.DataFrame({"goods": shown, "share": share[shown]}),
        pd.DataFrame({"lines": sizes, "orders": counts}),
        _together(orders),
    )


def _together(orders: Orders, most: int = 20) -> pd.DataFrame:
    """The pairs of goods found in most orders. Without order numbers, lines of one timestamp count as an order."""
    busiest = np.argsort(-orders.lines_per_good, kind="stable")[:_PAIRS_AMONG]
    place = np.full(len(orders.goods), -1)
    place[busiest] = np.arange(len(busiest))
    kept = place[orders.good] >= 0
    basket = np.unique(orders.baskets[kept], return_inverse=True)[1]
    by_basket = np.argsort(basket, kind="stable")
    basket, good = basket[by_basket], place[orders.good[kept]][by_basket]
    counts = np.zeros((len(busiest),) * 2)
    for start in range(0, basket[-1] + 1, 4096):
        low, high = np.searchsorted(basket, [start, start + 4096])
        holds = np.zeros((min(4096, basket[-1] + 1 - start), len(busiest)), np.float32)
        holds[basket[low:high] - start, good[low:high]] = 1
        counts += holds.T @ holds
    pairs = np.triu(counts, 1).ravel()
    best = np.argpartition(-pairs, min(most, len(pairs) - 1))[:most]
    best = best[np.lexsort((best, -pairs[best]))][: np.count_nonzero(pairs)]
    rows = [(*(orders.goods[busiest[i]].label for i in divmod(pair, len(busiest))), int(pairs[pair])) for pair in best]
    return pd.DataFrame(rows, columns=["Good", "With", "Orders"])
