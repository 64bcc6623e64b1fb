"""The batches that need a good or a tote, as bits: 64 batches to a word."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Ints, offsets, private
from sbsrs.compiled import inline
from sbsrs.search.hybrid.lanes import either, load, spread, store
from sbsrs.search.hybrid.moves import Move
from sbsrs.search.problem import Demand

_BLOCK = 8  # words in one set of lanes


class Needs(NamedTuple):
    """For `i` from `first[good]` up to `first[good + 1]`, `bits[i]` covers the batches from `64 * word[i]`.

    Words that are all zero are left out, unless they are few: then the table is `dense`, and is read in blocks.
    """

    first: Ints
    word: Ints
    bits: Bits
    dense: bool


class Change(NamedTuple):
    """For each listed word, the batches that need what stays (`bits[side, word]`) and leaves (`2 + side`)."""

    bits: Bits
    words: Ints
    listed: Ints


def word_count(demand: Demand) -> int:
    return (len(demand.batch_first) + 62) // 64


def _padded(demand: Demand) -> int:
    return -(-word_count(demand) // _BLOCK) * _BLOCK


def needs_of(demand: Demand) -> Needs:
    goods, words = len(demand.good_first) - 1, _padded(demand)
    key = np.repeat(np.arange(goods), np.diff(demand.good_first)) * words + demand.good_batches // 64
    starts = np.flatnonzero(np.diff(key, prepend=-1))
    bits = np.bitwise_or.reduceat(np.uint64(1) << (demand.good_batches % 64).astype(np.uint64), starts)
    if goods * words <= 8 * len(bits):
        table = np.zeros(goods * words, np.uint64)
        table[key[starts]] = bits
        return Needs(np.arange(goods + 1) * words, np.arange(word_count(demand), dtype=np.uint32), table, True)
    good, word = np.divmod(key[starts], words)
    return Needs(offsets(np.bincount(good, minlength=goods)), word.astype(np.uint32), bits, False)


def new_change(demand: Demand) -> Change:
    words = _padded(demand)
    listing = private(words + 1, np.uint32)
    listing[:words] = np.arange(words)
    return Change(private(4 * words, np.uint64).reshape(4, words), listing, private(1, np.int64))


@inline
def gather(needs: Needs, move: Move, change: Change) -> int:
    """List the words in which a leaving good may be needed, with the bits of both totes. Give the work done."""
    if not needs.dense:
        return _gather_sparse(needs, move, change)
    words = change.bits.shape[1]
    for side in range(2):
        for block in range(0, words, _BLOCK):
            staying = leaving = spread(0)
            for good in move.goods[side, : move.leaving[side]]:
                leaving = either(leaving, load(needs.bits, good * words + block))
            for good in move.goods[side, move.leaving[side] : move.held[side]]:
                staying = either(staying, load(needs.bits, good * words + block))
            store(change.bits, side * words + block, staying)
            store(change.bits, (2 + side) * words + block, leaving)
    change.listed[0] = len(needs.word)
    return int(2 * words + 2 * words * (move.held[0] + move.held[1]) // _BLOCK)


@inline
def _gather_sparse(needs: Needs, move: Move, change: Change) -> int:
    bits, words = change.bits, change.words
    for word in words[: change.listed[0]]:
        bits[2, word] = bits[3, word] = 0
    listed = read = 0
    for side in range(2):
        for good in move.goods[side, : move.leaving[side]]:
            for i in range(np.uint64(needs.first[good]), np.uint64(needs.first[good + 1])):
                word = needs.word[i]
                words[np.uint64(listed)] = word
                listed += (bits[2, word] | bits[3, word]) == 0
                bits[np.uint64(2 + side), word] |= needs.bits[i]
    for word in words[:listed]:
        bits[0, word] = bits[1, word] = 0
    for side in range(2):
        for good in move.goods[side, move.leaving[side] : move.held[side]]:
            read += needs.first[good + 1] - needs.first[good]
            for i in range(np.uint64(needs.first[good]), np.uint64(needs.first[good + 1])):
                bits[np.uint64(side), needs.word[i]] |= needs.bits[i]
    change.listed[0] = listed
    return 200 + 3 * read + 40 * listed


@inline
def before_and_after(change: Change, word: int) -> tuple[np.uint64, np.uint64, np.uint64, np.uint64]:
    """The batches that fetch the first location before and after the move, then the same for the second."""
    bits = change.bits
    stay_0, stay_1, leave_0, leave_1 = bits[0, word], bits[1, word], bits[2, word], bits[3, word]
    return stay_0 | leave_0, stay_0 | leave_1, stay_1 | leave_1, stay_1 | leave_0
