"""The batches that need each holding or tote, as bits."""

import math

import numpy as np

from sbsrs.arrays import Bits, Ints
from sbsrs.search.params import GROUPING
from sbsrs.search.problem import Demand, some_batches


def sample_of(batches: int, goods: int, share: float = 1.0) -> Ints:
    """This share of the batches, evenly spread, or fewer where their bits would be too many."""
    count = min(batches, math.ceil(share * batches), GROUPING.most_batches, math.ceil(GROUPING.most_bits / goods))
    return np.arange(count) * batches // count


def few_enough(demand: Demand) -> Demand:
    kept = sample_of(len(demand.batch_lines), len(demand.good_first))
    return some_batches(demand, kept) if len(kept) < len(demand.batch_lines) else demand


def bits_of(demand: Demand) -> Bits:
    """A row for each good, with 64 batches to a word, and a last row of none."""
    holdings, words = len(demand.good_first) - 1, -(-len(demand.batch_lines) // 64)
    word = np.repeat(np.arange(holdings), np.diff(demand.good_first)) * words + demand.good_batches // 64
    starts, bits = np.flatnonzero(np.diff(word, prepend=-1)), np.zeros((holdings + 1) * words, np.uint64)
    bits[word[starts]] = np.bitwise_or.reduceat(np.uint64(1) << (demand.good_batches % 64).astype(np.uint64), starts)
    return bits.reshape(-1, words)
