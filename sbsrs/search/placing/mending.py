"""Keeping a plan close to today's rack: what must move, and how to move nothing else for no gain."""

import contextlib

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.compiled import kernel
from sbsrs.errors import DoesNotFit, InputError, listing
from sbsrs.search.operators.best_fit import Packer, best_fit, new_packer
from sbsrs.search.placing.bin_packing import complete, refuse_contradictions, refuse_if_too_many
from sbsrs.search.placing.layout import NOWHERE, Layout, Limits, layout_of, may_put, put, take, tote_buffer
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem

# Other orders help where a few rules interlock. On a large rack they are slow, and gain nothing.
_MOST_TRIES, _TRIED_HOLDINGS = 200, 10_000


def mended(problem: Problem, today: Today) -> Ints:
    """Today's rack, with the new goods placed and few others moved to meet every limit."""
    refuse_contradictions(problem)
    refuse_if_too_many(problem)
    limits, packer = problem.limits, new_packer(problem)
    home = today.home if today.most_repacks is None else _totes_relocated(problem, today)
    _, tote, crowd = np.unique(home * len(limits.clash) + limits.group, return_inverse=True, return_counts=True)
    crowd = np.where(limits.group == 0, 0, crowd[tote])
    # A tote's largest group stays, and its smallest goods. If that is over a budget, other orders are tried.
    order = np.lexsort((limits.size.max(axis=1), -crowd))
    if len(np.unique(home)) > limits.most_totes:  # the emptiest totes are the ones to give up
        order = order[np.argsort(-np.bincount(tote, limits.size.max(axis=1))[tote[order]], kind="stable")]
    where, rng = _mend(problem, home, order, packer), np.random.default_rng(0)
    for _ in range(min(_MOST_TRIES, _TRIED_HOLDINGS // len(where))):
        if today.allows(where):
            return where
        order = rng.permutation(len(where))
        with contextlib.suppress(DoesNotFit):
            other = _mend(problem, home, order, packer._replace(largest=order.astype(np.int32)))
            where = min(where, other, key=today.excess)
    if not today.allows(where):
        raise InputError(_over_budget(problem, today, where))
    return where


def _over_budget(problem: Problem, today: Today, where: Ints) -> str:
    if today.most_moves is not None and today.moves(where) > today.most_moves:
        now, leave, budget = where, "place", f"move budget is {today.most_moves:,}"
    else:
        now, leave, budget = today.totes(where)[where], "tote", f"repack budget is {today.most_repacks:,}"
    changed = np.flatnonzero((today.home != NOWHERE) & (today.home != now))
    return (
        f"To meet the limits and rules, {len(changed):,} holdings have to leave today's {leave} "
        f"({listing(problem.stock.skus(changed))}), and the {budget}. Raise the budget, or relax the limit that "
        "today's rack breaks."
    )


def _totes_relocated(problem: Problem, today: Today) -> Ints:
    """Today's homes, after each tote that may not stand where it does has moved whole, or changed places."""
    limits, home = problem.limits, today.home.copy()
    old, size = home != NOWHERE, today.tote_names
    top, pin = np.full(size, limits.tier.max()), np.full(size, NOWHERE)
    np.minimum.at(top, home[old], limits.top[old])
    np.maximum.at(pin, home[old], limits.pin[old])
    used, at = np.bincount(home[old], minlength=size) > 0, np.arange(size)
    tier = np.full(size, np.iinfo(np.int32).max)  # no tote may stand outside the rack, or on a blocked location
    tier[problem.nearest] = limits.tier[problem.nearest]
    pinned = used & (pin != NOWHERE)
    for tote in [*np.flatnonzero(pinned), *np.argsort(top, kind="stable")]:
        here = at[tote]
        if not used[tote] or (pin[tote] == here if pinned[tote] else tier[here] <= top[tote]):
            continue
        standing = np.argsort(at)[problem.nearest]
        if pinned[tote]:
            others = standing[problem.nearest == pin[tote]]
        else:
            others = standing[(tier[problem.nearest] <= top[tote]) & ~pinned[standing]]
            others = np.concatenate([others[~used[others]], others[top[others] > top[tote]]])
        if len(others):
            at[tote], at[others[0]] = at[others[0]], here
    home[old] = at[home[old]]
    return home


def _mend(problem: Problem, home: Ints, order: Ints, packer: Packer) -> Ints:
    """The goods claim their home in this order, and the rest go where they fit."""
    limits = problem.limits
    layout = layout_of(limits.pin, limits)
    _send_home(limits, layout, home, order, packer.tote)
    _place_rest(limits, layout, packer)
    return _sent_home(limits, complete(problem, layout.where), home, order)


def near_today(problem: Problem, today: Today, where: Ints) -> Ints:
    """An equally fast plan that is less work.

    Aisles are alike, and so are the two sides of a column, so either can be exchanged at no cost.
    A holding that is never needed can go back to its place, or else to its tote, for free.
    """
    limits = problem.limits
    choices = [_match_sides(limits, today.home, plan) for plan in (where, _match_aisles(problem, today.home, where))]
    where = min((plan for plan in choices if _stands(limits, plan).all()), key=today.moves)
    idle = np.tile(np.flatnonzero(problem.idle), 3)
    if not len(idle):
        return where
    totes, at_home = today.totes(where), _sent_home(limits, where, today.home, idle)
    if today.repacks(at_home) <= today.repacks(where, totes):
        where, totes = at_home, today.totes(at_home)
    in_own_tote = _sent_home(limits, where, today.stands(totes), idle)
    return in_own_tote if today.most_moves is None or today.moves(in_own_tote) <= today.moves(where) else where


def _sent_home(limits: Limits, where: Ints, home: Ints, goods: Ints) -> Ints:
    layout = layout_of(where, limits)
    _send_home(limits, layout, home, goods, tote_buffer(limits))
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
        location, was = home[good], layout.where[good]
        if 0 <= location < len(layout.head) and location != was:
            if was != NOWHERE:
                take(layout, good)
            location = location if may_put(limits, layout, good, location, tote) else was
            if location != NOWHERE:
                put(layout, good, location)


@kernel
def _place_rest(limits: Limits, layout: Layout, packer: Packer) -> None:
    best_fit(limits, layout, packer, -1)
