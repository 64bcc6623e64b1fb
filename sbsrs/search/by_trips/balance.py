"""Which aisle each tote stands in: a batch ends soonest if all aisles fetch about as many totes.

A batch waits for its busiest aisle, which lies above the mean by some spreads of the aisles' trips. So the search
lowers the sum of the squares of those trips, with each batch weighted by one over the usual spread for its size.
"""

import math
from collections.abc import Callable

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.by_trips.batch_bits import bits_of, few_enough
from sbsrs.search.by_trips.shifts import Loads, Totes, shift_totes
from sbsrs.search.outlook import Outlook
from sbsrs.search.params import ANNEALING, BALANCE
from sbsrs.search.penalties import scarcity_price, tote_move_price
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Demand, Problem, by_tote
from sbsrs.search.runtime.control import Budget
from sbsrs.search.runtime.rng import stream
from sbsrs.search.terms import UNLIMITED

_NANO = 1e-9


def balanced(
    problem: Problem,
    outlook: Outlook,
    today: Today,
    where: Ints,
    trip: float,
    seed: int,
    part: Budget,
    look: Callable[[Ints], None],
) -> Ints:
    """The same totes in better aisles. `trip` is in seconds, and `look` is shown the plan after each leg."""
    used, tote = np.unique(where, return_inverse=True)
    demand, rng = by_tote(few_enough(outlook.demand), tote), stream(seed, 2)
    copy = trip * outlook.days / problem.days  # one trip in each copy of the history
    real = tote_move_price(problem.scenario, trip, outlook.days) if today.priced else 0.0
    real = max(real, BALANCE.move_by_rule * copy) if problem.scenario.any_tote_serves else real
    totes = _totes_of(problem, today, demand, where, max(BALANCE.move * copy, real))
    if problem.scenario.site.aisles == 1 or not len(totes.movable):
        return where
    counted = trip * len(outlook.demand.batch_lines) / len(demand.batch_lines)
    loads, spare, price = _loads_of(problem, demand, used, counted), UNLIMITED, totes.price.copy()
    hot = min(BALANCE.hot * copy, BALANCE.priced_hot * real or math.inf)
    aisle, scarcity = problem.limits.aisle, 0.0
    away = (aisle[used] != totes.home) @ totes.moves
    budget = None if today.most_moves is None else int(today.most_moves - today.moves(where) + away)
    while part.left:
        heat, seconds = hot * (1 - part.fraction), part.seconds / ANNEALING.legs
        if budget is not None:
            spare = int(budget - (aisle[totes.where] != totes.home) @ totes.moves)
            scarcity = scarcity_price(scarcity, spare, budget, heat, part.fraction >= ANNEALING.cooled)
            totes.price[:] = price + scarcity * totes.moves
        shift_totes(problem.limits, demand, totes, loads, heat, spare, int(seconds / _NANO) + 1, rng)
        part.charge(seconds)
        look(totes.where[tote])
    return totes.where[tote]


def _totes_of(problem: Problem, today: Today, demand: Demand, where: Ints, price: float) -> Totes:
    limits, (used, tote) = problem.limits, np.unique(where, return_inverse=True)
    top = np.full(len(used), limits.tier.max())
    np.minimum.at(top, tote, np.where(limits.pin == NOWHERE, limits.top, NOWHERE))
    origin = today.totes(where)[used]
    known = (origin >= 0) & (origin < today.locations)
    at = np.full(len(limits.spot), NOWHERE, np.int32)
    at[used] = np.arange(len(used))
    busiest = np.argsort(-np.diff(demand.good_first)[: len(used)], kind="stable")
    bins = np.bincount(limits.aisle, ~limits.blocked)
    held = np.bincount(limits.aisle[used], minlength=len(bins))
    fair = np.ceil(bins * len(used) / bins.sum() * (1 + BALANCE.slack))
    return Totes(
        where=used.astype(np.int32),
        top=top.astype(np.int32),
        home=np.where(known, limits.aisle[np.where(known, origin, 0)], NOWHERE).astype(np.int32),
        price=np.full(len(used), price),
        moves=np.bincount(tote, today.home == origin[tote]).astype(np.int64) * known,
        at=at,
        movable=busiest[top[busiest] != NOWHERE],
        room=np.maximum(fair - held, 0).astype(np.int64),
    )


def _loads_of(problem: Problem, demand: Demand, used: Ints, trip: float) -> Loads:
    aisles, size = problem.scenario.site.aisles, np.diff(demand.batch_first)
    cell = problem.limits.aisle[used][demand.batch_goods] * len(size) + np.repeat(np.arange(len(size)), size)
    trips = np.bincount(cell, minlength=aisles * len(size)).reshape(aisles, -1)
    weight = trip * BALANCE.lead * math.sqrt(math.log(aisles)) / np.sqrt(size / aisles + BALANCE.noise)
    return Loads(trips.astype(np.float32), weight.astype(np.float32), bits_of(demand))
