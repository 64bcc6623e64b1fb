"""Batches that could come next, so that a plan does not learn the accidents of its history.

How often a good was ordered lately says much about the future, and which goods one order holds says something. Which
orders met in one batch says little.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets, spans
from sbsrs.remember import remembered
from sbsrs.search.params import FORECAST
from sbsrs.search.problem import Problem

_HALF_LIVES = 4.0 ** np.arange(-2.5, 2)  # as parts of the history
_FITTING_ROUNDS = 60


class Likely(NamedTuple):
    """Order lines by batch. Each good's stock starts so far round, as a share: its `phase`."""

    good: Ints
    quantity: Floats
    batch: Ints
    phase: Floats


@remembered
def likely_lines(problem: Problem) -> Likely:
    """Past orders dealt out afresh, with lines swapped until each good has its expected rate."""
    orders, rng = problem.orders, np.random.default_rng(0)
    rates, relevance = forecast_of(orders.good, len(orders.goods))
    line, batch = _dealt(problem, FORECAST.recent_share * relevance + (1 - FORECAST.recent_share) / len(orders), rng)
    return Likely(*_at_rates(orders.good, orders.quantity, line, rates, rng), batch, rng.random(len(orders.goods)))


class Forecast(NamedTuple):
    """Each good's share of the coming lines, and how much each past line has to say about them."""

    rates: Floats
    relevance: Floats


def forecast_of(good: Ints, count: int) -> Forecast:
    """A mixture of simple forecasts, weighted as would have foretold the latest lines best from those before."""
    known = max(int(len(good) * (1 - FORECAST.checked_share)), 1)
    before, came = _simple_rates(good[:known], count), np.bincount(good[known:], minlength=count) + 1e-9
    sums = np.maximum(before.sum(axis=1), 1e-12)
    before, weights = before / sums[:, None], np.full(len(before), 1 / len(before))
    for _ in range(_FITTING_ROUNDS):  # expectation maximization
        weights *= (before * (came / (weights[:, None] * before).sum(axis=0))).sum(axis=1) / came.sum()
    rates = ((weights / sums)[:, None] * _simple_rates(good, count)).sum(axis=0)
    lately = sum(weight * _decay(len(good), life) for weight, life in zip(weights + 1e-9, _HALF_LIVES, strict=False))
    return Forecast(rates / rates.sum(), np.asarray(lately / np.sum(lately)))


def _simple_rates(good: Ints, count: int) -> Floats:
    """Exponential smoothings, one rate for all goods, and one for those that have never been ordered."""
    smoothed = [np.bincount(good, _decay(len(good), half_life), count) for half_life in _HALF_LIVES]
    return np.array([*smoothed, np.full(count, 1 / count), (smoothed[-1] == 0) / count])


def _decay(lines: int, half_life: float) -> Floats:
    weights = 2.0 ** (np.linspace(-1, 0, lines) / half_life)
    return np.asarray(weights / weights.sum())


def _drawn_evenly(weight: Floats, count: int, rng: np.random.Generator) -> Ints:
    """Systematic sampling, shuffled: each index comes as often as its weight says, give or take one."""
    edges = np.cumsum(weight)
    return rng.permutation(np.searchsorted(edges[:-1], (np.arange(count) + rng.random()) / max(count, 1) * edges[-1]))


def _dealt(problem: Problem, relevance: Floats, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """Past lines, and the new batch of each. A batch gets as many orders as some past one had."""
    baskets, of_line = problem.orders.baskets, problem.cut.of_line
    _, basket = np.unique(of_line * (int(baskets.max()) + 1) + baskets, return_inverse=True)
    lines, first = np.argsort(basket, kind="stable"), offsets(np.bincount(basket))
    heads = lines[first[:-1]]
    copies = max(
        min(FORECAST.copies, FORECAST.most_lines / len(of_line), FORECAST.most_batches / len(problem.cut.start)), 1
    )
    orders_a_batch = np.bincount(of_line[heads])
    batch_weight = np.bincount(of_line[heads], relevance[heads]) / orders_a_batch
    models = _drawn_evenly(batch_weight, round(copies * len(orders_a_batch)), rng)
    batch = np.repeat(np.arange(len(models)), orders_a_batch[models])
    drawn = rng.permutation(spans(offsets(orders_a_batch)[models], orders_a_batch[models]))
    lengths = np.diff(first)[drawn]
    return lines[spans(first[drawn], lengths)], np.repeat(batch, lengths)


def _at_rates(
    goods: Ints, quantities: Floats, line: Ints, rates: Floats, rng: np.random.Generator
) -> tuple[Ints, Floats]:
    """The goods and quantities of these lines, once those of goods that have fallen off go to goods that have risen."""
    good, quantity = goods[line], quantities[line]
    have, wanted = np.bincount(good, minlength=len(rates)), rates * len(line)
    kept = np.minimum(wanted / np.maximum(have, 1), 1)
    swapped = np.flatnonzero(rng.random(len(line)) >= kept[good])
    missing = wanted - have + np.bincount(good[swapped], minlength=len(rates))
    good[swapped] = new = _drawn_evenly(np.maximum(missing, 0), len(swapped), rng)
    by_good, counts = np.argsort(goods, kind="stable"), np.bincount(goods, minlength=len(rates))
    past = np.minimum(offsets(counts)[new] + (rng.random(len(new)) * counts[new]).astype(np.int64), len(goods) - 1)
    quantity[swapped] = np.where(counts[new] > 0, quantities[by_good[past]], 1)
    return good, quantity
