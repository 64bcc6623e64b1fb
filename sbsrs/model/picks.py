"""Which holdings each order line draws on, and when they run empty. Oldest first, no plan changes that."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from sbsrs.arrays import Floats, Ints, spans
from sbsrs.model.goods import TOLERANCE
from sbsrs.model.stock import Stock


class Draws(NamedTuple):
    """Pairs of an order line and a holding, in the order in which they happen."""

    line: Ints
    holding: Ints


class Picks(NamedTuple):
    """A line needs its holdings by turn. One that goes round them several times lists each only once.

    `refills` counts every time that a holding ran empty.
    Where any tote serves, each holding has `left` units in the end.
    """

    needed: Draws
    emptied: Draws
    refills: int
    left: Floats | None = None


def replay_lines(good: Ints, quantity: Floats, stock: Stock, gone: Floats) -> Picks:
    """A holding that runs empty is refilled, and the turn passes on.

    `gone` are the units of each good that have been drawn since it stood at turn 1 with full holdings.
    """
    counted = stock.quantity > 0
    running = pd.Series(np.where(counted, stock.quantity, 0)).groupby(stock.good).cumsum().to_numpy()
    never_empty = pd.Series(~counted).groupby(stock.good).cummax().to_numpy()  # the turn stays with such a holding
    empty_at = np.where(never_empty, np.inf, running)
    after = pd.Series(quantity).groupby(good).cumsum().to_numpy() + gone[good]
    slack = TOLERANCE + after * 1e-14  # sums of decimal quantities are not exact
    first, last, following = (
        _times_emptied(stock, empty_at, good, drawn)
        for drawn in (after - quantity + slack, after - slack, after + slack)
    )
    line, holding = _draws(stock, good, first, np.maximum(last - first, 0) + 1)
    by_turn = (np.sort(line * len(stock) + holding, kind="stable") % len(stock)).astype(np.int32)
    return Picks(Draws(line, by_turn), _draws(stock, good, first, following - first), int(np.sum(following - first)))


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
