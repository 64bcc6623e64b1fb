"""What a regrouping moves from tote to tote."""

from typing import Protocol

import numpy as np

from sbsrs.arrays import Bits, Floats, Ints
from sbsrs.model.portions import Portions
from sbsrs.search.by_trips.batch_bits import bits_of, few_enough
from sbsrs.search.by_trips.exchange import Contents
from sbsrs.search.neighbours import neighbours_within
from sbsrs.search.outlook import Outlook
from sbsrs.search.problem import Demand
from sbsrs.search.runtime.workers import Workers


class Pieces(Protocol):
    """Each is a part of one holding of the rack to start from: its `start`. They may be `portions` of today's holdings.

    `demand` and `bits` are the batches that need each, and `emptyings` how often each runs empty.
    """

    portions: Portions | None
    start: Ints
    demand: Demand
    bits: Bits
    emptyings: Floats
    refresh_seconds: float

    def neighbours(self, seconds: float, workers: Workers) -> Ints:
        """For each, those to try as its tote-mates."""

    def worth(self, where: Ints) -> Floats:
        """For each, the trips that a further tote with its good saves, beyond those that `bits` show."""

    def refresh(self, contents: Contents, movers: Ints) -> Ints:
        """Bring `bits` up to date for the next round, and give those of the `movers` that are worth moving in it."""


class WholeHoldings:
    """Oldest first, a holding is needed in the same batches wherever it stands."""

    def __init__(self, outlook: Outlook) -> None:
        self.portions: Portions | None = None
        self.start: Ints = np.arange(len(outlook.emptyings), dtype=np.int32)
        self.demand = few_enough(outlook.demand)
        self.bits = bits_of(self.demand)
        self.emptyings: Floats = outlook.emptyings.astype(float)
        self.refresh_seconds = 0.0

    def neighbours(self, seconds: float, workers: Workers) -> Ints:
        return neighbours_within(self.demand, seconds, workers)

    def worth(self, where: Ints) -> Floats:
        return np.zeros(len(self.start))

    def refresh(self, contents: Contents, movers: Ints) -> Ints:
        return movers
