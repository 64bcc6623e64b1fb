"""The goods that are most often needed with each good. No table of all pairs is kept."""

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import inline, kernel
from sbsrs.search.params import ANNEALING
from sbsrs.search.problem import Demand, some_batches
from sbsrs.search.runtime.workers import Workers

_MOST_PAIRS = 400_000_000
_PAIRS_A_SECOND = 1e7  # of a search. Finding neighbours then takes a few percent of it


def affordable(demand: Demand, pairs: int = _MOST_PAIRS) -> Demand:
    """The demand, or every n-th batch of it where going through all pairs of goods would take too long."""
    every = -(-int(np.sum(np.diff(demand.batch_first) ** 2)) // pairs)
    return some_batches(demand, np.arange(0, len(demand.batch_first) - 1, every)) if every > 1 else demand


def neighbours_within(demand: Demand, seconds: float, workers: Workers) -> Ints:
    """From as many batches as a search of so many seconds can afford."""
    return neighbours_of(affordable(demand, int(_PAIRS_A_SECOND * (0.1 + seconds))), ANNEALING.neighbours, workers)


def neighbours_of(demand: Demand, most: int, workers: Workers) -> Ints:
    """For each good, those with the highest Jaccard index, best first. Spare places repeat the first."""
    goods = len(demand.good_first) - 1
    neighbours = np.zeros((goods, most), np.int32)

    def run(part: int) -> None:
        scratch = np.zeros(goods, np.int32), np.zeros(goods + 1, np.int32), np.zeros(most)
        _find_neighbours(demand, np.arange(part, goods, workers.threads), neighbours, *scratch)

    workers.map(run, range(workers.threads))
    return neighbours


@inline
def count_shared(demand: Demand, good: int, shared: Ints, seen: Ints) -> int:
    """Add to `shared` the batches that each good has in common with `good`; list those goods in `seen`."""
    count = 0
    for batch in demand.good_batches[demand.good_first[good] : demand.good_first[good + 1]]:
        for other in demand.batch_goods[demand.batch_first[batch] : demand.batch_first[batch + 1]]:
            if shared[np.uint32(other)] == 0:
                seen[count] = other
                count += 1
            shared[np.uint32(other)] += 1
    return count


@inline
def jaccard(demand: Demand, good: int, other: int, shared: int) -> float:
    first = demand.good_first
    return float(shared / (first[good + 1] - first[good] + first[other + 1] - first[other] - shared))


@kernel
def _find_neighbours(demand: Demand, goods: Ints, neighbours: Ints, shared: Ints, seen: Ints, scores: Floats) -> None:
    most = len(scores)
    for good in goods:
        found = 0
        for other in seen[: count_shared(demand, good, shared, seen)]:
            score = jaccard(demand, good, other, shared[other])
            shared[other] = 0
            if other != good and (found < most or score > scores[most - 1]):
                found = min(found + 1, most)
                i = found - 1
                while i and scores[i - 1] < score:
                    scores[i], neighbours[good, i] = scores[i - 1], neighbours[good, i - 1]
                    i -= 1
                scores[i], neighbours[good, i] = score, other
        for i in range(found, most):
            neighbours[good, i] = neighbours[good, i % found] if found else (good + 1 + i) % len(neighbours)
