"""The totes that batches fetch."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints, offsets, private
from sbsrs.compiled import inline, kernel
from sbsrs.search.placing.layout import Limits
from sbsrs.search.problem import Demand


def list_trips(demand: Demand, limits: Limits, where: Ints) -> tuple[Ints, Ints]:
    """Where each aisle's trips of each batch begin, and their spots, in the order of the first line that needs each."""
    counts = np.zeros((len(demand.batch_first) - 1) * (int(limits.aisle[-1]) + 1), np.int64)
    spots = np.empty(len(demand.batch_goods), np.uint32)
    _list_trips(demand, where, limits.aisle, limits.spot, np.full(len(limits.spot), -1), counts, spots)
    first = offsets(counts)
    return first, spots[: first[-1]]


def count_trips(demand: Demand, where: Ints, locations: int) -> Ints:
    """For each location, the batches that fetch its tote."""
    trips = np.zeros(locations, np.int64)
    _count_trips(demand, where.astype(np.int32), np.full(locations, -1), trips)
    return trips


@kernel
def _count_trips(demand: Demand, where: Ints, seen: Ints, trips: Ints) -> None:
    for batch in range(len(demand.batch_first) - 1):
        for good in demand.batch_goods[demand.batch_first[batch] : demand.batch_first[batch + 1]]:
            trips[where[good]] += seen[where[good]] != batch
            seen[where[good]] = batch


@kernel
def _list_trips(demand: Demand, where: Ints, aisle: Ints, spot: Ints, seen: Ints, counts: Ints, trips: Ints) -> None:
    batches = len(demand.batch_first) - 1
    aisles = len(counts) // batches
    end = 0
    for batch in range(batches):
        goods = demand.batch_goods[demand.batch_first[batch] : demand.batch_first[batch + 1]]
        row = counts[batch * aisles : (batch + 1) * aisles]
        for good in goods:
            if seen[where[good]] != 2 * batch:
                seen[where[good]] = 2 * batch
                row[aisle[where[good]]] += 1
        start = end
        for i in range(aisles):  # for a moment, `row` holds where each aisle's next trip goes
            row[i], end = end, end + row[i]
        for good in goods:
            location = where[good]
            if seen[location] == 2 * batch:
                seen[location] += 1
                trips[row[aisle[location]]] = spot[location]
                row[aisle[location]] += 1
        for i in range(aisles):
            row[i], start = row[i] - start, row[i]


class Picker(NamedTuple):
    """`seen[location]` holds the last `stamp` under which it was listed. `totes` takes the list."""

    seen: Ints
    stamp: Ints
    totes: Ints


def new_picker(demand: Demand, limits: Limits) -> Picker:
    longest = int(np.diff(demand.batch_first).max())
    return Picker(private(len(limits.spot), np.int64), private(1, np.int64), private(longest + 1, np.uint32))


@inline
def list_totes(demand: Demand, limits: Limits, where: Ints, picker: Picker, batch: int, aisle: int) -> int:
    """Write their spots to `picker.totes`, in the order of the first line that needs each. Give their number."""
    picker.stamp[0] += 1
    stamp, count = picker.stamp[0], 0
    for good in demand.batch_goods[demand.batch_first[batch] : demand.batch_first[batch + 1]]:
        location = np.uint32(where[np.uint32(good)])
        picker.totes[count] = limits.spot[location]
        count += (limits.aisle[location] == aisle) & (picker.seen[location] != stamp)
        picker.seen[location] = stamp
    return count
