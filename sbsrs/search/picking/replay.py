"""Replaying order lines by the rule `fewest`, on one rack."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints, offsets
from sbsrs.model.picks import Draws, Picks, replay_lines
from sbsrs.model.stock import Stock
from sbsrs.search.picking.fewest import Forced, Needs, Picker, Shelf, pick_batches
from sbsrs.search.placing.layout import Limits


class Lines(NamedTuple):
    """Order lines by time, and what they come to in each batch, except for goods that go oldest first."""

    good: Ints
    quantity: Floats
    batch: Ints
    needs: Needs


def lines_of(good: Ints, quantity: Floats, batch: Ints, oldest_first: Bools) -> Lines:
    free = np.flatnonzero(~oldest_first[good])
    key = batch[free].astype(np.int64) * len(oldest_first) + good[free]
    _, first, need = np.unique(key, return_index=True, return_inverse=True)
    line = free[first]
    order = np.argsort(batch[line].astype(np.int64) * len(good) + line)
    line, units = line[order], np.bincount(need, quantity[free])[order].astype(float)
    starts = offsets(np.bincount(batch[line], minlength=int(batch.max()) + 1))
    return Lines(good, quantity, batch, Needs(starts, good[line].astype(np.int32), units, line.astype(np.int32)))


def usable_units(stock: Stock) -> Floats:
    """What each holding has when full: infinity if it never runs empty, and 0 if it is passed over."""
    units = np.where(np.isnan(stock.quantity), np.inf, stock.quantity)
    return np.where(np.bincount(stock.good, units > 0)[stock.good] > 0, units, np.inf)


def picks_by_rule(lines: Lines, stock: Stock, limits: Limits, where: Ints, gone: Floats, left: Floats | None) -> Picks:
    """The holdings start with so many units `left`, or full. Of goods that go oldest first, so many are `gone`."""
    needs, shelf = lines.needs, _shelf(stock, limits, where)
    oldest = _oldest_first(lines, stock, limits, gone)
    batch = lines.batch[oldest.needed.line]
    forced = Forced(
        offsets(np.bincount(batch, minlength=len(needs.first) - 1)),
        shelf.where[oldest.needed.holding[np.argsort(batch, kind="stable")]],
    )
    picker, start, parts = _picker(needs, shelf, shelf.full if left is None else left), 0, []
    while start < len(needs.first) - 1:
        start = pick_batches(needs, shelf, forced, picker, start)
        parts.append(picker.drawn[: picker.filled[0]].copy())
        picker.filled[0] = 0
    line, holding, emptied = np.concatenate(parts).T
    empty = Draws(line[emptied > 0], holding[emptied > 0])
    needed, ran_empty = _by_line(oldest.needed, Draws(line, holding)), _by_line(oldest.emptied, empty)
    return Picks(needed, ran_empty, oldest.refills + len(empty.line), picker.left)


def _oldest_first(lines: Lines, stock: Stock, limits: Limits, gone: Floats) -> Picks:
    own = np.flatnonzero(limits.oldest_first[stock.first[lines.good]]) if limits.oldest_first.any() else lines.good[:0]
    if not len(own):
        return Picks(Draws(own, own), Draws(own, own), 0)
    needed, emptied, refills, _ = replay_lines(lines.good[own], lines.quantity[own], stock, gone)
    return Picks(Draws(own[needed.line], needed.holding), Draws(own[emptied.line], emptied.holding), refills)


def _by_line(one: Draws, other: Draws) -> Draws:
    line, holding = (np.concatenate(pair) for pair in zip(one, other, strict=True))
    order = np.argsort(line, kind="stable")
    return Draws(line[order], holding[order].astype(np.int32))


def _shelf(stock: Stock, limits: Limits, where: Ints) -> Shelf:
    full = usable_units(stock)
    serving = np.flatnonzero(full > 0).astype(np.int32)
    counts = np.bincount(stock.good[serving], minlength=len(stock.goods))
    return Shelf(
        first=offsets(counts),
        serving=serving,
        rank=np.unique(counts, return_inverse=True)[1].astype(np.int32),
        good=stock.good,
        full=full,
        where=where.astype(np.int32),
        start=offsets(np.bincount(where[serving], minlength=len(limits.aisle))),
        members=serving[np.argsort(where[serving], kind="stable")],
        aisle=limits.aisle,
    )


def _picker(needs: Needs, shelf: Shelf, left: Floats) -> Picker:
    goods = len(shelf.rank)
    return Picker(
        left=left.copy(),
        need=np.zeros(goods),
        line=np.zeros(goods, np.int32),
        came=np.full(len(shelf.aisle), -1),
        trips=np.zeros(int(shelf.aisle[-1]) + 1, np.int64),
        places=np.zeros(int(shelf.rank.max()) + 2, np.int64),
        order=np.zeros(goods, np.int32),
        drawn=np.empty((len(needs.good) + 2 * len(shelf.good), 3), np.int32),
        filled=np.zeros(1, np.int64),
    )
