"""An order history as it would be with more orders a day, or fewer."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints, Times, offsets, spans
from sbsrs.model.orders import Orders
from sbsrs.model.scenario import Scenario

_DAYS_AROUND = np.timedelta64(14, "D")  # either way: near enough for the season, and wide enough for variety


def grown(orders: Orders, scenario: Scenario) -> Orders:
    """Each day gets `growth` times its orders. The extra ones are whole orders of the weeks around it.

    The draws depend on the date alone, so every run gets the same, and a higher growth adds to those of a lower one.
    """
    if scenario.growth == 1:
        return orders
    basket = pd.factorize(orders.baskets)[0]
    lines, first = np.argsort(basket, kind="stable"), offsets(np.bincount(basket))
    day = scenario.site.day_of(orders.time[lines[first[:-1]]])
    days, counts = np.unique(day, return_counts=True)
    edges = offsets(counts)
    wanted = np.diff(np.maximum(np.round(edges * scenario.growth), edges > 0)).astype(np.int64)  # carries roundings on
    drawn = []
    for i, date in enumerate(days):
        rng = np.random.default_rng(abs(int(date.astype(np.int64))))
        if scenario.growth < 1:
            drawn.append(edges[i] + rng.permutation(counts[i])[: wanted[i]])
        else:
            low, high = np.searchsorted(day, [date - _DAYS_AROUND, date + _DAYS_AROUND + 1])
            drawn.append(low + (rng.random(max(wanted[i] - counts[i], 0)) * (high - low)).astype(np.int64))
    chosen = np.concatenate(drawn)
    lengths = np.diff(first)[chosen]
    copied = lines[spans(first[chosen], lengths)]
    if scenario.growth < 1:
        return orders.keep_lines(np.sort(copied))
    shift = np.repeat(np.repeat(days, list(map(len, drawn))) - day[chosen], lengths)
    return _with_copies(
        orders, copied, orders.time[copied] + shift, np.repeat(np.arange(len(chosen)), lengths), scenario
    )


def _with_copies(orders: Orders, copied: Ints, times: Times, copy: Ints, scenario: Scenario) -> Orders:
    """The lines `copied` are added at `times`, as the new orders `copy`. Each joins a wave of its new day."""
    wave, heads = orders.wave, np.flatnonzero(np.diff(copy, prepend=-1))
    if wave is not None:
        following = np.minimum(np.searchsorted(orders.time, times[heads]), len(orders) - 1)
        another_day = scenario.site.day_of(orders.time[following]) != scenario.site.day_of(times[heads])
        wave = np.concatenate([wave, wave[np.maximum(following - another_day, 0)][copy]])
    time = np.concatenate([orders.time, times])
    number = np.concatenate([orders.order, np.where(orders.order[copied] >= 0, len(orders.order_ids) + copy, -1)])
    in_order = np.argsort(time, kind="stable")
    source = np.concatenate([np.arange(len(orders)), copied])[in_order]
    return replace(
        orders,
        time=time[in_order],
        good=orders.good[source],
        quantity=orders.quantity[source],
        order=number[in_order].astype(np.int32),
        order_ids=(*orders.order_ids, *(f"extra {i + 1}" for i in range(len(heads)))),
        wave=None if wave is None else wave[in_order],
    )
