"""Which holdings each order line draws on, oldest first, and when they run empty. No plan changes that."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sbsrs.arrays import Floats, Ints, spans
from sbsrs.model.goods import TOLERANCE
from sbsrs.model.orders import Orders
from sbsrs.model.stock import Stock


class Draws(NamedTuple):
    """Pairs of an order line and a holding, in the order in which they happen."""

    line: Ints
    holding: Ints


class Picks(NamedTuple):
    """A line that goes round all of a good's holdings several times lists each only once."""

    needed: Draws
    emptied: Draws


def picks_of(orders: Orders, stock: Stock) -> Picks:
    return replay_lines(orders.good, orders.quantity, stock)


def replay_lines(good: Ints, quantity: Floats, stock: Stock) -> Picks:
    """Replay the lines from turn 1 with full holdings. One that runs empty is refilled, and the turn passes on."""
    counted = stock.quantity > 0
    running = pd.Series(np.where(counted, stock.quantity, 0)).groupby(stock.good).cumsum().to_numpy()
    never_empty = pd.Series(~counted).groupby(stock.good).cummax().to_numpy()  # the turn stays with such a holding
    empty_at = np.where(never_empty, np.inf, running)
    after = pd.Series(quantity).groupby(good).cumsum().to_numpy()
    slack = TOLERANCE + after * 1e-14  # sums of decimal quantities are not exact
    first, last, following = (
        _times_emptied(stock, empty_at, good, drawn)
        for drawn in (after - quantity + slack, after - slack, after + slack)
    )
    return Picks(
        _draws(stock, good, first, np.maximum(last - first, 0) + 1), _draws(stock, good, first, following - first)
    )


def _times_emptied(stock: Stock, empty_at: Floats, good: Ints, drawn: Floats) -> Floats:
    """How often a holding of each line's good has run empty once `drawn` units are gone."""
    low, high = stock.first[good], stock.first[good + 1] - 1
    rounds, within = np.divmod(np.maximum(drawn, 0), empty_at[high])
    before = rounds * (high - low + 1) - low
    while len(open_lines := np.flatnonzero(low < high)):  # a bisection, for all lines at once
        middle = (low[open_lines] + high[open_lines]) // 2
        passed = empty_at[middle] <= within[open_lines]
        low[open_lines[passed]], high[open_lines[~passed]] = middle[passed] + 1, middle[~passed]
    return np.asarray(before + low)


def _draws(stock: Stock, good: Ints, start: Floats, count: Floats) -> Draws:
    """For each line, `count` turns in a row from the one that `start` emptyings lead to."""
    holdings = np.diff(stock.first)[good]
    counts = np.clip(count, 0, holdings).astype(np.int64)
    line = np.repeat(np.arange(len(good)), counts)
    turn = spans((start % holdings).astype(np.int64), counts) % holdings[line]
    return Draws(line, (stock.first[good[line]] + turn).astype(np.int32))
