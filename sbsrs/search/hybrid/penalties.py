"""What the local search pays for work on the floor, and how much more of it the budgets allow."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.placing.today import Today

_UNLIMITED = 1 << 40
_TIGHT = 25  # a budget is nearly spent when less than one part in this many is left
_RISE, _FALL, _RANGE = 1.08, 0.85, (0.1, 10.0)  # of a budget's price, in temperatures
# The percent of draws that swap whole totes: freely, under a repack budget, and where that budget is 0.
_WHOLE_FREELY, _WHOLE_ON_BUDGET, _WHOLE_ONLY = 12, 40, 97


class Terms(NamedTuple):
    """The seconds that each move and repack costs, and how many more of them, and of totes, there may be."""

    move_price: float
    repack_price: float
    spare_moves: int
    spare_repacks: int
    spare_totes: int
    whole_percent: int

    def part(self, parts: int, rank: int) -> "Terms":
        """The terms for one of several threads that work on one plan. Low ranks get what is left over."""
        moves, repacks, totes = ((spare + parts - 1 - rank) // parts for spare in self[2:5])
        return self._replace(spare_moves=int(moves), spare_repacks=int(repacks), spare_totes=int(totes))


FREE = Terms(0.0, 0.0, _UNLIMITED, _UNLIMITED, _UNLIMITED, _WHOLE_FREELY)


class PenaltyManager:
    """A price keeps idle moves from using up a budget.

    It rises while the budget is nearly spent, and falls while it is not, to a floor that stops work for no gain.
    """

    def __init__(self, today: Today, most_totes: int, floor: float) -> None:
        self.today, self._most_totes, self._floor = today, most_totes, floor
        self._times_heat = [4.0, 4.0]

    def terms(self, where: Ints, totes: Ints, temperature: float) -> Terms:
        today, prices, spares = self.today, [self._floor] * 2, [_UNLIMITED] * 2
        for i, most in enumerate((today.most_moves, today.most_repacks)):
            if most is not None:
                spares[i] = most - (today.repacks(where, totes) if i else today.moves(where))
                change = _RISE if spares[i] < max(2, most // _TIGHT) else _FALL
                self._times_heat[i] = float(np.clip(self._times_heat[i] * change, *_RANGE))
                prices[i] += self._times_heat[i] * temperature
        whole = {None: _WHOLE_FREELY, 0: _WHOLE_ONLY}.get(today.most_repacks, _WHOLE_ON_BUDGET)
        spare_totes = self._most_totes - int(np.count_nonzero(np.bincount(where)))
        return Terms(prices[0], prices[1], spares[0], spares[1], spare_totes, whole)
