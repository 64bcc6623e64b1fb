"""The picking rule `fewest`: any tote of a good may serve, and the one that serves most comes first."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import inline, kernel
from sbsrs.model.goods import TOLERANCE

_DECIMALS = 1e9  # of a score, and of the units left where those settle a tie
_RELATIVE = 1e-14  # differences of large decimal quantities are not exact


class Needs(NamedTuple):
    """Batch `b` needs `units[i]` of `good[i]`, first in `line[i]`, for `i` from `first[b]` up to `first[b + 1]`.

    They stand by their first line.
    """

    first: Ints
    good: Ints
    units: Floats
    line: Ints


class Shelf(NamedTuple):
    """Good `g` may be drawn from `serving[first[g]:first[g + 1]]`, by turn. `rank[g]` orders goods by their number.

    The tote at a location has `members[start[location]:start[location + 1]]`. `full` is infinite for a holding that
    never runs empty.
    """

    first: Ints
    serving: Ints
    rank: Ints
    good: Ints
    full: Floats
    where: Ints
    start: Ints
    members: Ints
    aisle: Ints


class Forced(NamedTuple):
    """The locations whose totes batch `b` fetches in any case, from `first[b]`: those of goods that go oldest first."""

    first: Ints
    location: Ints


class Picker(NamedTuple):
    """The units `left` by holding, and scratch space by good, location, aisle, rank and need.

    Each row of `drawn` takes a line, a holding, and whether that ran empty. `filled[0]` counts those in use.
    """

    left: Floats
    need: Floats
    line: Ints
    came: Ints
    trips: Ints
    places: Ints
    order: Ints
    drawn: Ints
    filled: Ints


@kernel
def pick_batches(needs: Needs, shelf: Shelf, forced: Forced, picker: Picker, start: int) -> int:
    """From batch `start` on. Gives the next batch, before the end if `drawn` may have no room for it."""
    for batch in range(start, len(needs.first) - 1):
        begun, low, high = picker.filled[0], needs.first[batch], needs.first[batch + 1]
        if begun + len(shelf.good) > len(picker.drawn):
            return batch
        for aisle in range(len(picker.trips)):
            picker.trips[aisle] = 0
        _line_up(needs, shelf, picker, low, high)
        for location in forced.location[forced.first[batch] : forced.first[batch + 1]]:
            if picker.came[location] != batch:
                _fetch(shelf, picker, location, batch)
        for good in picker.order[: high - low]:
            while picker.need[good] > 0:
                location = _best_tote(shelf, picker, good, batch)
                if location < 0:
                    picker.need[good] = 0
                else:
                    _fetch(shelf, picker, location, batch)
        for row in range(begun, picker.filled[0]):
            if picker.drawn[row, 2]:
                picker.left[picker.drawn[row, 1]] = shelf.full[picker.drawn[row, 1]]
    return len(needs.first) - 1


@inline
def _line_up(needs: Needs, shelf: Shelf, picker: Picker, low: int, high: int) -> None:
    """Enter the batch's needs, and sort its goods by their rank, by counting."""
    places = picker.places
    for rank in range(len(places)):
        places[rank] = 0
    for i in range(low, high):
        good = needs.good[i]
        picker.need[good], picker.line[good] = needs.units[i], needs.line[i]
        places[shelf.rank[good] + 1] += 1
    for rank in range(1, len(places)):
        places[rank] += places[rank - 1]
    for good in needs.good[low:high]:
        picker.order[places[shelf.rank[good]]] = good
        places[shelf.rank[good]] += 1


@inline
def _best_tote(shelf: Shelf, picker: Picker, good: int, batch: int) -> int:
    best, most, fewest, least = -1, -1.0, 0, 0.0
    for holding in shelf.serving[shelf.first[good] : shelf.first[good + 1]]:
        location = shelf.where[holding]
        if picker.came[location] == batch:
            continue
        score = 0.0
        for mate in shelf.members[shelf.start[location] : shelf.start[location + 1]]:
            if picker.need[shelf.good[mate]] > 0:
                score += min(1.0, picker.left[mate] / picker.need[shelf.good[mate]])
        score, left = np.rint(score * _DECIMALS), np.rint(picker.left[holding] * _DECIMALS)
        trips = picker.trips[shelf.aisle[location]]
        if score > most or (score == most and (trips < fewest or (trips == fewest and left < least))):
            best, most, fewest, least = location, score, trips, left
    return best


@inline
def _fetch(shelf: Shelf, picker: Picker, location: int, batch: int) -> None:
    picker.came[location] = batch
    picker.trips[shelf.aisle[location]] += 1
    for holding in shelf.members[shelf.start[location] : shelf.start[location + 1]]:
        good = shelf.good[holding]
        need, left = picker.need[good], picker.left[holding]
        if need > 0:
            slack = TOLERANCE + _RELATIVE * min(need, left)
            picker.need[good], picker.left[holding] = (
                need - left if need - left > slack else 0.0,
                left - min(need, left),
            )
            row = picker.drawn[picker.filled[0]]
            row[0], row[1], row[2] = picker.line[good], holding, left - need <= slack
            picker.filled[0] += 1
