"""The outer layer's fitness: a plan's total, with every aisle sequenced by the inner layer."""

import numpy as np

from sbsrs.arrays import Bits, Ints
from sbsrs.compiled import kernel
from sbsrs.search.paper.inner import Inner, best_sequence
from sbsrs.search.placing.layout import Limits
from sbsrs.search.problem import Demand
from sbsrs.search.sequencing.memo import UNKNOWN, recall, remember
from sbsrs.search.sequencing.sequence import spot_hash
from sbsrs.search.sequencing.trips import Picker, list_totes
from sbsrs.timing.aisle import aisle_seconds
from sbsrs.timing.machines import Machines


@kernel
def add_batches(
    demand: Demand,
    limits: Limits,
    machines: Machines,
    by_arrival: bool,
    where: Ints,
    first: int,
    total: float,
    memo: Bits,
    inner: Inner,
    picker: Picker,
) -> tuple[int, float]:
    """Add batch times (9) to `total`, from batch `first` on. Give the next batch and the new total.

    It returns early after much new sequencing, so that the caller can look at the clock.
    """
    work, aisles, batches = 0, limits.aisle[-1] + 1, len(demand.batch_first) - 1
    for batch in range(first, batches):
        if work > 1000:
            return batch, total
        slowest, stations = 0.0, demand.batch_lines[batch] * machines.station_line
        for aisle in range(aisles):
            count = list_totes(demand, limits, where, picker, batch, aisle)
            stations += count * machines.station_trip
            if by_arrival:
                slowest = max(slowest, aisle_seconds(machines, inner.scratch.state, picker.totes, count))
            elif count:
                key = np.uint64(0)
                for spot in picker.totes[:count]:
                    key += spot_hash(spot)
                seconds = recall(memo, key)
                if seconds == UNKNOWN:
                    seconds = remember(memo, key, best_sequence(machines, inner, picker.totes, count, key))
                    work += count
                slowest = max(slowest, seconds)
        total += max(slowest, stations)
    return batches, total
