"""Searching from today's rack: what must move, and how to move nothing else for no gain."""

import contextlib
from dataclasses import dataclass

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.compiled import ZERO, kernel
from sbsrs.errors import DoesNotFit, InputError, listing
from sbsrs.search.layout import NOWHERE, Layout, Limits, contents, layout_of, may_join, may_stand, put, take
from sbsrs.search.limits import refuse_contradictions
from sbsrs.search.operators.best_fit import Packer, best_fit, new_packer
from sbsrs.search.packing import complete, refuse_if_too_many
from sbsrs.search.problem import Problem

OUTSIDE = -2  # a home that is not in this rack: the good has to move


@dataclass(frozen=True, eq=False)
class Today:
    """`home[good]` is its location today, or NOWHERE for a new good, which is placed outside the budget."""

    home: Ints
    most_moves: int | None = None

    def moves(self, where: Ints) -> int:
        return int(np.sum((self.home != NOWHERE) & (self.home != where)))

    def spare(self, where: Ints) -> int:
        return len(where) if self.most_moves is None else self.most_moves - self.moves(where)


def mended(problem: Problem, today: Today) -> Ints:
    """Today's rack, with the new goods placed and few others moved to meet every limit."""
    refuse_contradictions(problem.orders, problem.scenario)
    refuse_if_too_many(problem)
    limits, packer = problem.limits, new_packer(problem)
    _, tote, crowd = np.unique(today.home * len(limits.clash) + limits.group, return_inverse=True, return_counts=True)
    crowd = np.where(limits.group == 0, 0, crowd[tote])
    # A tote's largest group stays, and its smallest goods. If that takes too many moves, other orders are tried.
    where = _mend(problem, today, np.lexsort((limits.size.max(axis=1), -crowd)), packer)
    rng = np.random.default_rng(0)
    for _ in range(min(200, 100_000 // len(where))):
        if today.spare(where) >= 0:
            break
        order = rng.permutation(len(where))
        with contextlib.suppress(DoesNotFit):
            where = min(
                where, _mend(problem, today, order, packer._replace(largest=order.astype(np.int32))), key=today.moves
            )
    if today.spare(where) < 0:
        moved = (
            problem.orders.goods[good].sku for good in np.flatnonzero((today.home != NOWHERE) & (today.home != where))
        )
        raise InputError(
            f"To meet the limits and rules, {today.moves(where):,} goods have to leave today's place "
            f"({listing(moved)}), "
            f"and the move budget is {today.most_moves:,}. Raise the budget, or relax the limit that today's rack "
            "breaks."
        )
    return where


def _mend(problem: Problem, today: Today, order: Ints, packer: Packer) -> Ints:
    """The goods claim today's place in this order, and the rest go where they fit."""
    limits = problem.limits
    layout = layout_of(limits.pin, limits)
    _send_home(limits, layout, today.home, order, packer.tote)
    _place_rest(limits, layout, packer)
    layout = layout_of(complete(problem, layout.where), limits)
    _send_home(limits, layout, today.home, order, packer.tote)
    return layout.where


def near_today(problem: Problem, today: Today, where: Ints) -> Ints:
    """An equally fast plan that moves fewer goods.

    Aisles are alike, and so are the two sides of a column, so either can be exchanged at no cost.
    A good that is never ordered can go home for free.
    """
    limits = problem.limits
    choices = [_match_sides(limits, today.home, plan) for plan in (where, _match_aisles(problem, today.home, where))]
    layout = layout_of(min((plan for plan in choices if _stands(limits, plan).all()), key=today.moves), limits)
    idle = np.flatnonzero(np.diff(problem.demand.good_first) == 0)
    _send_home(limits, layout, today.home, np.tile(idle, 3), new_packer(problem).tote)
    return layout.where


def _stands(limits: Limits, where: Ints) -> Ints:
    return np.asarray(~limits.blocked[where] & ((limits.pin == NOWHERE) | (limits.pin == where)))


def _match_sides(limits: Limits, home: Ints, where: Ints) -> Ints:
    gain = (home == where ^ 1).astype(float) - (home == where)
    gain += len(where) * (_stands(limits, where ^ 1).astype(float) - _stands(limits, where))
    return np.asarray(where ^ (np.bincount(where >> 1, gain)[where >> 1] > 0), np.int32)


def _match_aisles(problem: Problem, home: Ints, where: Ints) -> Ints:
    """Renumber the aisles, exchanging two or three at a time while that keeps more goods in their column."""
    limits, aisles = problem.limits, problem.scenario.site.aisles
    size = len(limits.tier) // aisles
    aisle, within = np.divmod(where, size)
    score = np.zeros((aisles, aisles))
    for target in range(aisles):
        there = target * size + within
        allowed = _stands(limits, there) | _stands(limits, there ^ 1)
        score[:, target] = np.bincount(aisle, (there >> 1 == home >> 1) - len(where) * ~allowed, aisles)
    to = np.arange(aisles)
    while True:
        gain = score[:, to] - score[np.arange(aisles), to][:, None]  # of giving aisle i the number that j has
        turns = gain[:, :, None] + gain[None, :, :] + gain.T[:, None, :]
        i, j, k = np.unravel_index(turns.argmax(), turns.shape)
        if turns[i, j, k] <= 0:
            return np.asarray(to[aisle] * size + within, np.int32)
        ring = list(dict.fromkeys((i, j, k)))
        to[ring] = to[np.roll(ring, -1)]


@kernel
def _send_home(limits: Limits, layout: Layout, home: Ints, goods: Ints, tote: Ints) -> None:
    for good in goods:
        location = home[good]
        away = location >= 0 and location != layout.where[good]
        if (
            away
            and may_stand(limits, good, location)
            and may_join(limits, good, tote, contents(layout, location, tote))
        ):
            if layout.where[good] != NOWHERE:
                take(layout, good)
            put(layout, good, location)


@kernel
def _place_rest(limits: Limits, layout: Layout, packer: Packer) -> None:
    best_fit(limits, layout, packer, ZERO - 1)
