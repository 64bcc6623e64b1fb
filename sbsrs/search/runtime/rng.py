"""Random numbers for kernels. Each task carries its own state, so threads cannot change a result."""

import numpy as np

from sbsrs.arrays import Bits, private
from sbsrs.compiled import inline


def stream(*seeds: int) -> Bits:
    state = private(1, np.uint64)
    state[0] = np.random.SeedSequence(seeds).generate_state(1, np.uint64)[0]
    return state


@inline
def scramble(value: int | np.integer) -> np.uint64:
    """The SplitMix64 hash."""
    bits = np.uint64(value) + np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)


@inline
def _draw(rng: Bits) -> np.uint64:
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    return scramble(rng[0]) >> np.uint64(32)


@inline
def below(rng: Bits, limit: int) -> int:
    """A whole number from 0 up to, but not including, `limit`."""
    return int(np.int64(_draw(rng) * np.uint64(limit) >> np.uint64(32)))


@inline
def uniform(rng: Bits) -> float:
    """A number strictly between 0 and 1."""
    return float((np.int64(_draw(rng)) + 0.5) / 2**32)


@inline
def allowance(rng: Bits, temperature: float) -> float:
    """How much worse a move may make things and still be taken (the Metropolis rule)."""
    return float(-temperature * np.log(uniform(rng)))
