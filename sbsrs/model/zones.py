"""Zones, which are bands of columns from the lift, and the classes of totes that belong in them."""

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.goods import TOLERANCE
from sbsrs.model.scenario import Scenario

CLASSES = ("A", "B", "C")
NO_CLASS = -1


def zone_ends(scenario: Scenario) -> Ints:
    """The last columns of the zones A and B, rounded half up."""
    return np.floor(np.array(scenario.zone_shares) * scenario.site.columns + 0.5 + TOLERANCE).astype(np.int64)


def zones_of(scenario: Scenario, columns: Ints) -> Ints:
    """Places in CLASSES, for columns that count from 1."""
    return np.searchsorted(zone_ends(scenario), columns)


def ranked_classes(trips: Ints, shares: tuple[float, ...]) -> Ints:
    """The class of each tote, by its trips. Ties keep the totes' order, and the classes' sizes are rounded down."""
    rank = np.argsort(np.argsort(-trips, kind="stable"))
    return np.searchsorted(np.floor(np.array(shares) * len(trips) + TOLERANCE), rank, side="right").astype(np.int8)
