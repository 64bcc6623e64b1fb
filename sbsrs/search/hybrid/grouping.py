"""Which goods share a tote, judged by trips alone. That needs no estimate, and so is several times faster.

A busy tote will later get a near place, so each further trip of a tote costs a little less than the one before.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.bits import count_bits
from sbsrs.compiled import inline
from sbsrs.search.hybrid.moves import Move
from sbsrs.search.hybrid.needs import Change, before_and_after


class Grouping(NamedTuple):
    """`trips[location]` counts the batches that fetch its tote, and `seconds[trips]` is what such a tote costs."""

    trips: Ints
    seconds: Floats


def tote_seconds(batches: Ints, trip_seconds: float, power: float, most: int) -> Floats:
    """For 0 to `most` trips. At the `batches` of a typical busy holding, a further trip takes `trip_seconds`."""
    typical = np.sum(batches**2) / batches.sum()
    return np.asarray(trip_seconds * typical / power * (np.arange(most + 1) / typical) ** power)


@inline
def regroup(grouping: Grouping, move: Move, change: Change, allowed: float) -> bool:
    """Whether the move costs no more than is allowed. If so, its trips are entered."""
    p, q = move.location[0], move.location[1]
    at_p, at_q = np.int64(grouping.trips[p]), np.int64(grouping.trips[q])
    before = grouping.seconds[at_p] + grouping.seconds[at_q]
    for word in change.words[: change.listed[0]]:
        old_p, new_p, old_q, new_q = before_and_after(change, word)
        at_p, at_q = at_p + count_bits(new_p) - count_bits(old_p), at_q + count_bits(new_q) - count_bits(old_q)
    if grouping.seconds[at_p] + grouping.seconds[at_q] - before > allowed:
        return False
    grouping.trips[p], grouping.trips[q] = at_p, at_q
    return True
