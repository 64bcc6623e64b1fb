"""What a tote holds of a good."""

import itertools
import math

from sbsrs.model.goods import TOLERANCE, Good
from sbsrs.model.site import Site


def _whole(units: float) -> float:
    """Rounded down, so that 0.3 / 0.1 still is 3."""
    return float(math.floor(units + TOLERANCE)) if units < 2**53 else units


def units_by_room(good: Good, site: Site) -> float | None:
    """`max_quantity`, or else the most units that stand in a plain grid, in the best of six orientations."""
    if good.max_quantity or not (site.tote_size and good.unit_size and all(good.unit_size)):
        return good.max_quantity or None
    return max(
        math.prod(_whole(inner / edge) for inner, edge in zip(site.tote_size, turned, strict=True))
        for turned in itertools.permutations(good.unit_size)
    )


def units_a_tote(good: Good, site: Site) -> float:
    """The least that room, weight and volume allow, and at least 1. Infinity where nothing is known."""
    measures = ((site.tote_weight, good.unit_weight), (site.tote_volume, good.unit_volume))
    limits = [limit / unit for limit, unit in measures if limit and unit]
    by_room = units_by_room(good, site)
    return max(1.0, _whole(min([*limits, math.inf if by_room is None else by_room])))
