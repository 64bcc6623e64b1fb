"""A memory of the sequences already solved, by the hash of their set of totes."""

import numpy as np

from sbsrs.arrays import Bits
from sbsrs.compiled import inline

UNKNOWN = -1.0
_TICKS_A_SECOND = 2.0**20


def new_memo(bits: int) -> Bits:
    """A table of fixed size, in which a new entry replaces an old one.

    A slot holds the time, and the hash xor the time. A slot that two threads wrote at once then
    matches no hash, so threads can share a table without a lock.
    """
    return np.zeros((1 << bits, 2), np.uint64)


@inline
def recall(memo: Bits, key: np.uint64) -> float:
    slot = key & np.uint64(len(memo) - 1)
    ticks = memo[slot, 0]
    return float(np.int64(ticks) / _TICKS_A_SECOND) if memo[slot, 1] ^ ticks == key else UNKNOWN


@inline
def remember(memo: Bits, key: np.uint64, seconds: float) -> float:
    """Give `seconds` as `recall` will."""
    slot = key & np.uint64(len(memo) - 1)
    ticks = np.int64(seconds * _TICKS_A_SECOND + 0.5)
    memo[slot, 0], memo[slot, 1] = np.uint64(ticks), key ^ np.uint64(ticks)
    return float(ticks / _TICKS_A_SECOND)
