"""What an annealing pays for work on the floor, and how much more of it the budgets allow."""

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.params import PENALTY
from sbsrs.search.placing.today import Today
from sbsrs.search.terms import UNLIMITED, Terms


class PenaltyManager:
    """Each move, repack and tote has a fixed price, in times `unit`, the mean seconds a holding.

    A budget adds to that while it is nearly spent, so that idle work does not use it up.
    """

    def __init__(self, today: Today, most_totes: int, unit: float, repack_heat: float, tote: float) -> None:
        self._repack_heat, self._tote = repack_heat if today.exists else 0.0, tote
        self.today, self._most_totes, self._unit = today, most_totes, unit * today.exists
        self._scarcity = [0.0, 0.0]

    def cost(self, where: Ints) -> float:
        """The fixed prices of a whole plan."""
        if not self._unit:
            return 0.0
        work = PENALTY.move * self.today.moves(where) + PENALTY.repack * self.today.repacks(where)
        return self._unit * (work + self._tote * _totes_used(where))

    def terms(self, where: Ints, totes: Ints, temperature: float, closing: bool) -> Terms:
        """When the annealing is `closing`, what is left of a budget is given away."""
        today, spares = self.today, [UNLIMITED] * 2
        prices = [self._unit * PENALTY.move, self._unit * PENALTY.repack + self._repack_heat * temperature]
        for i, most in enumerate((today.most_moves, today.most_repacks)):
            if most is not None:
                spares[i] = most - (today.repacks(where, totes) if i else today.moves(where))
                unused = spares[i] / max(most, 1)
                fall = float(np.clip(1 - unused, PENALTY.fastest_fall, PENALTY.slowest_fall))
                change = PENALTY.rise if spares[i] < max(1, most * PENALTY.tight) and most else fall
                change = PENALTY.fastest_fall if closing else change
                self._scarcity[i] = self._scarcity[i] * change or PENALTY.start * temperature
                prices[i] += self._scarcity[i]
        whole = {None: PENALTY.whole_percent, 0: PENALTY.whole_percent_only}
        return Terms(
            move_price=prices[0],
            repack_price=prices[1],
            tote_price=self._unit * self._tote,
            spare_moves=spares[0],
            spare_repacks=spares[1],
            spare_totes=self._most_totes - _totes_used(where),
            busiest_first=today.most_moves is not None,
            whole_percent=whole.get(today.most_repacks, PENALTY.whole_percent_on_budget),
        )


def _totes_used(where: Ints) -> int:
    return int(np.count_nonzero(np.bincount(where)))
