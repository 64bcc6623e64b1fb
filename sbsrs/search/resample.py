"""Batches that could have happened, so that a plan does not learn the accidents of its history.

Which goods one order holds says something about the future. Which orders met in one window says little.
"""

import numpy as np

from sbsrs.arrays import offsets, spans
from sbsrs.model.batches import each_once
from sbsrs.search.problem import Demand, Problem, demand_of

_COPIES = 3
_MOST_ENTRIES = 1_000_000  # a longer history needs fewer copies
_HALF_LIFE = 0.5  # as a part of the history


def likely_demand(problem: Problem, seed: int) -> Demand:
    """The real batches, and copies of them whose orders are dealt out afresh, recent ones more often.

    Each copy also gets one line of every good, as even a good that was never ordered may be next.
    """
    orders, batches, rng = problem.orders, problem.batches, np.random.default_rng([seed, 1])
    count, copies = len(problem.stock), int(np.clip(_MOST_ENTRIES // len(batches.holdings), 1, _COPIES))
    line, holding = problem.picks.needed
    baskets = orders.baskets
    _, basket = np.unique((batches.of_line * (int(baskets.max()) + 1) + baskets)[line], return_inverse=True)
    draws, first = np.argsort(basket, kind="stable"), offsets(np.bincount(basket))
    batch_of = batches.of_line[line[draws[first[:-1]]]]

    slots = (batch_of + len(batches) * np.arange(1, copies + 1)[:, None]).ravel()
    weight = np.cumsum(0.5 ** ((1 - batch_of / len(batches)) / _HALF_LIFE))
    evenly = (np.arange(len(slots)) + rng.random()) / len(slots) * weight[-1]
    drawn = rng.permutation(np.searchsorted(weight[:-1], evenly))
    lengths = np.diff(first)[drawn]

    goods = np.concatenate(
        [batches.holdings, holding[draws[spans(first[drawn], lengths)]], np.tile(np.arange(count), copies)]
    )
    batch = np.concatenate([batches.of_entry, np.repeat(slots, lengths), rng.choice(slots, count * copies)])
    return demand_of(
        *each_once(batch, goods),
        count,
        np.bincount(batch) + np.pad(batches.lines - np.diff(batches.first), (0, len(batches) * copies)),
    )
