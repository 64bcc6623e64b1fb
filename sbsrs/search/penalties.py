"""What an annealing pays for work on the floor, and how much more of it the budgets allow."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.scenario import Scenario
from sbsrs.search.params import PENALTY
from sbsrs.search.placing.today import Today
from sbsrs.search.terms import UNLIMITED, Terms

_DEAREST = 1e30  # a budget that mending has used up stays tight for good, and an infinite price times 0 is no number


class Prices(NamedTuple):
    """The seconds that a move, a repack and a tote cost. A repack costs `repack_heat` temperatures more."""

    move: float = 0.0
    repack: float = 0.0
    tote: float = 0.0
    repack_heat: float = 0.0


def prices_of(scenario: Scenario, today: Today, unit: float, trip: float, days: float) -> Prices:
    """For a search over so many working `days`, in which a holding takes `unit` seconds and a further trip `trip`.

    Unless the work is priced, they are just enough to stop what gains nothing. An empty rack has none.
    """
    if not today.exists:
        return Prices()
    move, repack = PENALTY.move * unit, PENALTY.repack * unit
    if today.priced:
        holdings_a_tote = today.in_rack.sum() / max(len(np.unique(today.home[today.in_rack])), 1)
        move = max(move, tote_move_price(scenario, trip, days) / max(holdings_a_tote, 1))
        by_hand = scenario.repack_minutes * 60 / scenario.site_hour
        repack = max(repack, PENALTY.repack_caution * by_hand * days / scenario.horizon_days)
    return Prices(move, repack, PENALTY.tote * unit, PENALTY.repack_heat)


def tote_move_price(scenario: Scenario, trip: float, days: float) -> float:
    """A move takes the machines about as long as a trip."""
    return PENALTY.move_caution * trip * days / scenario.horizon_days


class PenaltyManager:
    """A budget adds to the fixed prices while it is nearly spent, so that idle work does not use it up."""

    def __init__(self, today: Today, most_totes: int, prices: Prices, whole_totes: bool = False) -> None:
        self.today, self._most_totes, self._prices, self._whole_totes = today, most_totes, prices, whole_totes
        self._scarcity = [0.0, 0.0]

    def cost(self, where: Ints) -> float:
        """The fixed prices of a whole plan."""
        move, repack, tote, _ = self._prices
        work = move * self.today.moves(where) + repack * self.today.repacks(where) if self.today.exists else 0.0
        return work + tote * _totes_used(where)

    def terms(self, where: Ints, totes: Ints, temperature: float, closing: bool) -> Terms:
        today, spares = self.today, [UNLIMITED] * 2
        prices = [self._prices.move, self._prices.repack + self._prices.repack_heat * temperature]
        for i, most in enumerate((today.most_moves, today.most_repacks)):
            if most is not None:
                spares[i] = most - (today.repacks(where, totes) if i else today.moves(where))
                self._scarcity[i] = scarcity_price(self._scarcity[i], spares[i], most, temperature, closing)
                prices[i] += self._scarcity[i]
        whole = {None: PENALTY.whole_percent, 0: PENALTY.whole_percent_only}
        return Terms(
            move_price=prices[0],
            repack_price=prices[1],
            tote_price=self._prices.tote,
            spare_moves=spares[0],
            spare_repacks=spares[1],
            spare_totes=self._most_totes - _totes_used(where),
            busiest_first=today.most_moves is not None,
            whole_percent=100 if self._whole_totes else whole.get(today.most_repacks, PENALTY.whole_percent_on_budget),
        )


def scarcity_price(before: float, spare: int, most: int, temperature: float, closing: bool) -> float:
    """The next leg's price of what a budget limits. When the annealing is `closing`, what is left is given away."""
    if closing:
        change = PENALTY.fastest_fall
    elif most and spare < max(1, most * PENALTY.tight):
        change = PENALTY.rise
    else:
        change = float(np.clip(1 - spare / max(most, 1), PENALTY.fastest_fall, PENALTY.slowest_fall))
    return min(before * change, _DEAREST) or PENALTY.start * temperature


def _totes_used(where: Ints) -> int:
    return int(np.count_nonzero(np.bincount(where)))
