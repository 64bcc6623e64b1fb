"""The busiest totes of each aisle in its best bins: a start for placing whole totes."""

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.search.params import PLACING
from sbsrs.search.problem import Demand, Problem
from sbsrs.search.sequencing.trips import count_trips


def by_rank(problem: Problem, demand: Demand, where: Ints) -> Ints:
    """A tote with a rule about its place stays."""
    limits = problem.limits
    usable = ~limits.blocked
    usable[where[limits.bound_to_place]] = False
    bins, totes = np.argsort(_bin_seconds(problem), kind="stable"), np.unique(where)
    totes = totes[np.argsort(-count_trips(demand, where, len(usable))[totes], kind="stable")]
    goes_to = np.arange(len(usable), dtype=np.int32)
    for aisle in range(problem.scenario.site.aisles):
        own = usable & (limits.aisle == aisle)
        moving = totes[own[totes]]
        goes_to[moving] = bins[own[bins]][: len(moving)]
    return goes_to[where]


def _bin_seconds(problem: Problem) -> Floats:
    machines, tier = problem.machines, problem.limits.tier
    column, rear = np.divmod(problem.limits.spot >> 1 & 0x7FFF, 2)
    away = machines.home[machines.shuttle_of[tier]] != tier
    shuttle = machines.shuttle_move[column] + rear * machines.deep_seconds
    return np.asarray(
        shuttle + PLACING.lift_weight * machines.lift_move[tier] + away * PLACING.away_handles * machines.shuttle_handle
    )
