"""The convergence curve (Figure 8): the machine time of the best plan so far."""

from collections.abc import Sequence
from typing import NamedTuple


class Point(NamedTuple):
    """`mean_seconds` is that of the generation's whole population, which only the paper's GA has."""

    generation: int
    seconds: float
    total_seconds: float
    mean_seconds: float | None = None

    def times(self, factor: float) -> "Point":
        mean = self.mean_seconds and self.mean_seconds * factor
        return self._replace(total_seconds=self.total_seconds * factor, mean_seconds=mean)

    def after(self, curve: Sequence["Point"]) -> "Point":
        """As the next point of a curve that never rises."""
        return self._replace(total_seconds=min(self.total_seconds, curve[-1].total_seconds)) if curve else self


def ending_at(curve: Sequence[Point], total: float) -> tuple[Point, ...]:
    """A search times its plans roughly. This scales their gains so that the last one is exact."""
    first, last = curve[0].total_seconds, curve[-1].total_seconds
    stretch = (first - total) / (first - last) if first > max(last, total) else 0.0
    levels = (total + (point.total_seconds - last) * stretch for point in curve)
    return tuple(
        point.times(level / point.total_seconds)._replace(total_seconds=level)
        for point, level in zip(curve, levels, strict=True)
    )
