"""The temperatures of an annealing, in seconds of the total."""

import math

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.params import ANNEALING


def temperature(hot: float, cold: float, fraction: float) -> float:
    """From hot to cold, and then quickly on to nearly nothing."""
    if fraction < ANNEALING.cooled:
        return float(hot * (cold / hot) ** (fraction / ANNEALING.cooled))
    return float(cold * ANNEALING.quench ** ((fraction - ANNEALING.cooled) / (1 - ANNEALING.cooled)))


def noise_of(batches: Ints, trip_seconds: float) -> tuple[float, float]:
    """By how much chance sways a move of a busy holding, and of a rare one. `batches` are those that need each."""
    ordered = batches[batches > 0]
    busy, rare = np.sum(ordered**2) / ordered.sum(), np.quantile(ordered, ANNEALING.rare_quantile)
    return trip_seconds * math.sqrt(busy), trip_seconds * math.sqrt(rare)
