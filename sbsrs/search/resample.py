"""Batches that could have happened, so that a plan does not learn the accidents of its history."""

import math
import os

import numpy as np

from sbsrs.arrays import Ints, offsets, spans
from sbsrs.model.orders import Orders
from sbsrs.search.problem import Demand, Problem, demand_of

_MOST_ENTRIES = 1_500_000


def likely_demand(problem: Problem, seed: int) -> Demand:
    K = lambda n, d: float(os.environ.get(n, d))
    orders, batches, rng = problem.orders, problem.batches, np.random.default_rng([seed, 1])
    basket = _baskets(orders, batches.of_line)
    lines = np.argsort(basket, kind="stable")
    first = offsets(np.bincount(basket))
    batch_of = batches.of_line[lines[first[:-1]]]
    age = 1 - batch_of / len(batches)
    weight = 0.5 ** (age / K("HALF", 1e9))
    copies = int(K("COPIES", 3))
    if K("WHOLE", 0):
        w = 0.5 ** ((1 - np.arange(len(batches)) / len(batches)) / K("HALF", 1e9))
        from sbsrs.search.problem import some_batches
        return some_batches(problem.demand, np.repeat(np.arange(len(batches)), np.round(w / w.mean() * 3 + rng.uniform(-.5, .5, len(w))).astype(int)))
    slots = (batch_of + len(batches) * np.arange(copies)[:, None]).ravel()
    edges = np.cumsum(weight) / weight.sum()
    drawn = rng.permutation(np.minimum(np.searchsorted(edges, (np.arange(len(slots)) + rng.random()) / len(slots)), len(edges) - 1))
    lengths = np.diff(first)[drawn]
    goods, slot = orders.good[lines[spans(first[drawn], lengths)]], np.repeat(slots, lengths)
    if K("DROP", 0):
        keep = rng.random(len(goods)) > K("DROP", 0)
        goods = np.where(keep, goods, orders.good[rng.integers(len(orders), size=len(goods))])
    if K("PSEUDO", 0):
        extra = np.flatnonzero(rng.random((copies, len(orders.goods))) < K("PSEUDO", 0)) % len(orders.goods)
        goods, slot = np.concatenate([goods, extra]), np.concatenate([slot, rng.choice(slots, len(extra))])
    if K("REAL", 1):
        goods, slot = np.concatenate([batches.goods, goods]), np.concatenate([batches.of_entry, slot + len(batches)])
    _, kept = np.unique(slot * len(orders.goods) + goods, return_index=True)
    kept = kept[np.lexsort((kept, slot[kept]))]
    return demand_of(offsets(np.bincount(slot[kept])), goods[kept].astype(np.int32), len(orders.goods))


def _baskets(orders: Orders, batch: Ints) -> Ints:
    """Number the lines by order within a batch. Without order numbers, lines of one timestamp count as an order."""
    moment = np.cumsum(np.diff(orders.time.astype(np.int64), prepend=0) != 0)
    name = np.where(orders.order >= 0, orders.order, len(orders.order_ids) + moment)
    return np.asarray(np.unique(batch * (name.max() + 1) + name, return_inverse=True)[1])
