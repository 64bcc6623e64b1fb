"""The batches that need each holding or tote, as bits."""

import math

import numpy as np

from sbsrs.arrays import Bits
from sbsrs.search.params import GROUPING
from sbsrs.search.problem import Demand, some_batches


def few_enough(demand: Demand) -> Demand:
    """The demand, or every n-th batch of it where its bits would be too many."""
    batches = len(demand.batch_lines)
    every = math.ceil(batches / min(GROUPING.most_batches, GROUPING.most_bits / len(demand.good_first)))
    return some_batches(demand, np.arange(0, batches, every)) if every > 1 else demand


def bits_of(demand: Demand) -> Bits:
    """A row for each good, with 64 batches to a word, and a last row of none."""
    holdings, words = len(demand.good_first) - 1, -(-len(demand.batch_lines) // 64)
    word = np.repeat(np.arange(holdings), np.diff(demand.good_first)) * words + demand.good_batches // 64
    starts, bits = np.flatnonzero(np.diff(word, prepend=-1)), np.zeros((holdings + 1) * words, np.uint64)
    bits[word[starts]] = np.bitwise_or.reduceat(np.uint64(1) << (demand.good_batches % 64).astype(np.uint64), starts)
    return bits.reshape(-1, words)
