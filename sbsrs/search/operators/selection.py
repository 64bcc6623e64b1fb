"""Roulette selection (section 4.3)."""

from sbsrs.arrays import Bits, Floats
from sbsrs.compiled import kernel
from sbsrs.search.runtime.rng import uniform


@kernel
def build_wheel(seconds: Floats, wheel: Floats) -> None:
    """Each individual's slice is its fitness, one over its time (24)."""
    edge = 0.0
    for i in range(len(wheel)):
        edge += 1 / seconds[i]
        wheel[i] = edge


@kernel
def spin(wheel: Floats, rng: Bits) -> int:
    ball = uniform(rng) * wheel[-1]
    low, size = 0, len(wheel)
    while size > 1:
        half = size // 2
        low += half * (wheel[low + half - 1] <= ball)
        size -= half
    return low
