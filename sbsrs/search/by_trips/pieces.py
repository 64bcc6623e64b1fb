"""What a regrouping moves from tote to tote."""

from typing import Protocol

import numpy as np

from sbsrs.arrays import Bits, Ints
from sbsrs.model.portions import Portions
from sbsrs.search.by_trips.batch_bits import bits_of, few_enough
from sbsrs.search.by_trips.exchange import Contents
from sbsrs.search.by_trips.tote_cost import Tariffs, Wants, steady_tariffs
from sbsrs.search.neighbours import neighbours_within
from sbsrs.search.outlook import Outlook
from sbsrs.search.problem import Demand
from sbsrs.search.runtime.workers import Workers


class Pieces(Protocol):
    """Each is a part of one holding of the rack to start from: its `start`. They may be `portions` of today's holdings.

    `demand` has the batches that need each in that rack, and `bits` those that ask for it in the plan so far.
    """

    portions: Portions | None
    start: Ints
    demand: Demand
    bits: Bits
    tariffs: Tariffs
    refresh_seconds: float

    def neighbours(self, seconds: float, workers: Workers) -> Ints:
        """For each, those to try as its tote-mates."""

    def refresh(self, wants: Wants, contents: Contents) -> None:
        """Bring `bits` and `tariffs` up to date for the next round."""


class WholeHoldings:
    """Oldest first, a holding is needed in the same batches wherever it stands."""

    def __init__(self, outlook: Outlook, by_hand: float) -> None:
        self.portions: Portions | None = None
        self.start: Ints = np.arange(len(outlook.emptyings), dtype=np.int32)
        self.demand = few_enough(outlook.demand)
        self.bits = bits_of(self.demand)
        self.tariffs = steady_tariffs(outlook.emptyings, outlook.days, by_hand)
        self.refresh_seconds = 0.0

    def neighbours(self, seconds: float, workers: Workers) -> Ints:
        return neighbours_within(self.demand, seconds, workers)

    def refresh(self, wants: Wants, contents: Contents) -> None:
        pass
