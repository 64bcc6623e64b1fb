"""Names for the kinds of array that the package passes around."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.integer[Any]]
Floats = NDArray[np.floating[Any]]
Bools = NDArray[np.bool_]
Bits = NDArray[np.uint64]
Times = NDArray[np.datetime64]


def offsets(counts: Ints) -> Ints:
    """Where each run starts when runs of these lengths are laid end to end, and where the last ends."""
    return np.concatenate(([0], np.cumsum(counts))).astype(np.int64)


def spans(starts: Ints, lengths: Ints) -> Ints:
    """The indices of several runs, one after the other."""
    return np.repeat(starts - offsets(lengths)[:-1], lengths) + np.arange(lengths.sum())


def private(length: int, dtype: type) -> NDArray[Any]:
    """Zeros that share no cache line with another thread's array."""
    return np.zeros(length + 64, dtype)[32:-32]
