"""Synthetic order histories of the kinds that the real ones do not cover."""

from dataclasses import replace

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.goods import Good
from sbsrs.model.orders import Orders

_START = np.datetime64("2026-01-05T00:00:00")
_FAMILY = 6
_PERIODS = 20  # within each, demand stands still


def synthetic(
    goods: int,
    batches: int,
    orders_a_batch: float,
    lines_an_order: float,
    seed: int = 0,
    seasons: float = 0.0,
    launched: float = 0.0,
) -> Orders:
    """Hourly batches around the clock. Demand is skewed, and most of an order comes from one family of six goods.

    With `seasons`, the logarithm of each family's demand swings by that much, over twice the history's length. The
    share `launched` of the families is first sold at some time during the history.
    """
    rng = np.random.default_rng(seed)
    hour = np.repeat(np.arange(batches), 1 + rng.poisson(orders_a_batch - 1, batches))
    second = np.sort(hour * 3600 + rng.integers(3600, size=len(hour)))
    order = np.repeat(np.arange(len(hour)), 1 + rng.poisson(lines_an_order - 1, len(hour)))
    popularity = rng.permutation(1 / (np.arange(goods) + 5.0) ** 0.8)
    phase, launch = np.random.default_rng([seed, 1]).random((2, goods))[:, np.arange(goods) // _FAMILY]

    def drawn(hours: Ints) -> Ints:
        chosen, period = np.zeros(len(hours), np.int64), hours * _PERIODS // batches
        for i, now in enumerate(np.arange(_PERIODS) / _PERIODS):
            rate = popularity * np.exp(seasons * np.sin(np.pi * (now + 2 * phase))) * (launch >= launched * (1 - now))
            chosen[period == i] = rng.choice(goods, np.sum(period == i), p=rate / rate.sum())
        return chosen

    anchor = drawn(hour)[order]
    relative = np.minimum(anchor // _FAMILY * _FAMILY + rng.integers(_FAMILY, size=len(order)), goods - 1)
    stranger = drawn(hour[order])
    good = np.where(rng.random(len(order)) < 0.6, relative, stranger)
    return Orders(
        time=_START + second[order],
        good=good.astype(np.int32),
        quantity=np.ones(len(order)),
        order=order.astype(np.int32),
        order_ids=tuple(map(str, range(len(hour)))),
        goods=tuple(
            Good(f"S{i}", share=share) for i, share in enumerate(rng.uniform(0.05, 0.35, goods).round(3).tolist())
        ),
        source="synthetic",
    )


def repeated(orders: Orders, times: int) -> Orders:
    """The same history again and again, each copy on later days."""
    days = (orders.time[-1] - orders.time[0]).astype("timedelta64[D]") + 2
    shift = np.repeat(np.arange(times), len(orders)) * days
    columns = {name: np.tile(getattr(orders, name), times) for name in ("good", "quantity", "order")}
    return replace(orders, time=np.tile(orders.time, times) + shift, **columns)  # type: ignore[arg-type]
