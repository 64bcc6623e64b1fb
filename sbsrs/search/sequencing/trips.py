"""The totes that one batch fetches in one aisle."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints, private
from sbsrs.compiled import inline
from sbsrs.search.placing.layout import Limits
from sbsrs.search.problem import Demand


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
