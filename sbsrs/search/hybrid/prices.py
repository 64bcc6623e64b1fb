"""What one more trip to each location costs: the slope of the estimate, averaged over batches of a like size.

Prices weed out bad moves by counting bits, many times faster than the estimate could. They know which goods belong
together and which totes belong near the lift, but not which totes meet in a batch.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.bits import count_bits
from sbsrs.compiled import inline
from sbsrs.search.hybrid import estimate
from sbsrs.search.hybrid.estimate import Loads, Weights
from sbsrs.search.hybrid.moves import Move
from sbsrs.search.hybrid.needs import Change, before_and_after, word_count
from sbsrs.search.placing.layout import Limits
from sbsrs.search.problem import Demand

_BANDS = 4  # sizes of batch. A small batch waits for its farthest tote, and a large one for its busiest machine


class Prices(NamedTuple):
    """`trip[location, band]` is in seconds, and `band[word]` says which band a word's batches are in."""

    trip: Floats
    band: Ints


class Pricing:
    """The batches of `demand` stand by size."""

    def __init__(self, demand: Demand, limits: Limits, loads: Loads) -> None:
        self._limits, self._loads = limits, loads
        entries = np.zeros(loads.stride, np.float32)
        entries[: len(demand.batch_lines)] = np.diff(demand.batch_first)
        before = np.cumsum(np.sqrt(entries)) - np.sqrt(entries)
        band = np.unique(
            (before[: 64 * word_count(demand) : 64] / (before[-1] + 1) * _BANDS).astype(int), return_inverse=True
        )[1]
        self._mean = np.zeros((loads.stride, band.max() + 1), np.float32)
        self._mean[np.arange(64 * len(band)), np.repeat(band, 64)] = entries[: 64 * len(band)]
        self._mean /= self._mean.sum(axis=0)
        self.prices = Prices(np.zeros((len(limits.tier), band.max() + 1), np.float32), band.astype(np.uint32))

    def update(self, weights: Weights) -> None:
        """Take the prices at the loads as they are now."""
        loads, prices = self._loads, self.prices
        rows, batches = loads.rows.reshape(loads.aisles, -1, loads.stride), loads.batches.reshape(-1, loads.stride)
        lift, work = rows[:, estimate.LIFT], rows[:, estimate.SHUTTLES : estimate.SHUTTLES + loads.shuttles]
        busiest = np.sqrt(np.sqrt(rows[:, estimate.POWERS] + np.square(lift * lift))) + np.float32(1e-3)
        shares, time = batches[estimate.SUM] + np.float32(1e-30), batches[estimate.TIME]
        by_aisle = rows[:, estimate.SHARE] / shares * time / (rows[:, estimate.ADDED] + busiest)
        by_lift, by_shuttle = by_aisle * _cube(lift / busiest), by_aisle[:, None] * _cube(work / busiest[:, None])
        by_tier = by_shuttle[:, weights.shuttle_of]
        visit = by_aisle[:, None] * weights.visit[:, :1] + by_tier * weights.visit[:, 1:]
        visit *= rows[:, -loads.tiers :] <= 0.5
        stations = (
            np.maximum(1 - rows[:, estimate.SHARE].sum(axis=0) / shares, 0) * time / (batches[estimate.STATIONS] + 1)
        )
        added, lifted, worked, visited, picked = (
            np.einsum("...b,kb->...k", slope, self._mean.T.copy())
            for slope in (by_aisle, by_lift, by_tier, visit, stations)
        )
        slots = self._limits.spot[: len(prices.trip) // loads.aisles // loads.tiers] >> 1 & 0x7FFF
        tote = weights.tote[:, slots]
        trip = tote[None, :, :, :1] * added[:, None, None] + tote[None, :, :, 1:2] * lifted[:, None, None]
        trip += tote[None, :, :, 2:] * worked[:, :, None] + visited[:, :, None] + picked * loads.station_trip
        prices.trip[:] = trip.reshape(prices.trip.shape)


def _cube(values: Floats) -> Floats:
    return values * values * values


@inline
def price_move(prices: Prices, move: Move, change: Change) -> tuple[float, int]:
    """The change in seconds, and how many batches change."""
    p, q = np.uint64(move.location[0]), np.uint64(move.location[1])
    seconds, changed = np.float32(0), 0
    for word in change.words[: change.listed[0]]:
        old_p, new_p, old_q, new_q = before_and_after(change, word)
        at_p, at_q = count_bits(new_p) - count_bits(old_p), count_bits(new_q) - count_bits(old_q)
        band = prices.band[word]
        seconds += np.float32(at_p) * prices.trip[p, band] + np.float32(at_q) * prices.trip[q, band]
        changed += count_bits(old_p ^ new_p | old_q ^ new_q)
    return float(seconds), changed
