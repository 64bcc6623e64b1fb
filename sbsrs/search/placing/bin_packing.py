"""Getting every good into a rack that is nearly full, or saying why that cannot be done."""

import math
from collections import defaultdict

import numpy as np

from sbsrs.arrays import Bits, Bools, Floats, Ints
from sbsrs.compiled import inline, kernel
from sbsrs.errors import DoesNotFit, InputError, listing
from sbsrs.model.check import contents_of, place_faults, refuse_faults, tote_faults
from sbsrs.search.placing.layout import (
    FULL,
    NOWHERE,
    Layout,
    Limits,
    bulk,
    contents,
    layout_of,
    may_join,
    may_stand,
    may_use,
    put,
    take,
    tote_buffer,
)
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.rng import below, stream, uniform

_LOCATIONS_A_TRY = 400
_PATIENCE = 2  # it gives up once the rest would take this many times all its tries, at the pace of the last good
_CURE = "Raise the goods per tote, or add aisles, tiers or columns, or keep only the busiest goods."


def totes_needed(limits: Limits, goods: Bools) -> int:
    """No plan holds these goods in fewer totes."""
    present = np.unique(limits.group[goods])
    clash = limits.clash[np.ix_(present, present)]
    apart = present[(clash | np.eye(len(present), dtype=np.bool_)).all(axis=1)]  # groups that mix with no other
    needed = _totes_for(limits, goods & ~np.isin(limits.group, apart))
    for group in apart:
        members = goods & (limits.group == group)
        needed += int(members.sum()) if limits.clash[group, group] else _totes_for(limits, members)
    return needed


def _totes_for(limits: Limits, goods: Bools) -> int:
    size = limits.size[goods]
    needed = math.ceil(np.sum(1 / np.maximum(limits.crowd[goods], 1)) - 1e-6)
    needed = max(needed, int(np.bincount(limits.sku[goods], minlength=1).max()))
    for measure in size.T:
        needed = max(needed, math.ceil(measure.sum() / FULL))
        for most in range(1, min(limits.most_goods, 10)):  # at most `most` goods this large share a tote
            needed = max(needed, math.ceil(np.sum(measure * (most + 1) > FULL) / most))
    return needed


def refuse_contradictions(problem: Problem) -> None:
    """Name the goods whose own figures or pins already break a limit."""
    scenario, stock = problem.scenario, problem.stock
    if len(large := np.flatnonzero(problem.limits.crowd == 0)):
        raise DoesNotFit(
            f"The holdings of these goods are larger than the largest compartment: {listing(stock.skus(large))}. "
            "Add 1 to compartments, for a tote without dividers."
        )
    rules, totes = scenario.rules_for(problem.orders), defaultdict(list)
    for held in contents_of(stock) if any(rule.pin for rule in rules.goods) else ():
        if held.turn == 1 and (pin := rules.of(held.sku).pin):
            totes[pin].append(held)
    found = [f"They take {len(totes):,} locations, more than max_fill allows."] * (len(totes) > scenario.most_totes)
    for pin, tote in sorted(totes.items()):
        found += place_faults(pin, tote, scenario, rules, pin in rules.blocked)
        found += (f"{scenario.bins.name(pin)} {fault}" for fault in tote_faults(tote, scenario, rules))
    try:
        refuse_faults(found, "The pinned goods cannot stay where they are pinned.", "Change the pin or the rule.")
    except InputError as error:
        raise DoesNotFit(str(error)) from None


def refuse_if_too_many(problem: Problem) -> None:
    limits, stock = problem.limits, problem.stock
    needed = totes_needed(limits, np.ones(len(stock), np.bool_))
    if needed > limits.most_totes:
        holdings = f" in {len(stock):,} holdings" * (len(stock) > len(stock.goods))
        raise DoesNotFit(
            f"The goods do not fit the rack: {len(stock.goods):,} goods{holdings}, at most {problem.scenario.ngmax} a "
            f"tote, need at least {needed:,} totes, and {_room(problem)}"
        )
    for top in np.unique(limits.top):
        low = limits.top <= top
        needed, exist = totes_needed(limits, low), int(np.sum(limits.tier[problem.nearest] <= top))
        if needed > exist:
            raise DoesNotFit(
                f"The goods whose highest tier (max_tier) is {top + 1} or lower need at least {needed:,} totes, and "
                f"those tiers have {exist:,}: {listing(stock.skus(np.flatnonzero(low)))}. "
                "Allow some of them a higher tier, or raise the goods per tote."
            )


def _room(problem: Problem, more: str = "") -> str:
    """The end of a refusal: how many totes there may be, which rules take room, and the cure."""
    limits, rules = problem.limits, problem.scenario.rules_for(problem.orders)
    bound = [rule for good in problem.orders.goods if (rule := rules.of(good.sku)).alone or rule.group or rule.pin]
    more += f" These goods' rules take room: {listing(bound, 6)}." if bound else ""
    if limits.most_totes < len(problem.nearest):
        return f"max_fill allows {limits.most_totes:,}.{more} Raise max_fill or the goods per tote."
    closed = np.sum(limits.blocked & problem.scenario.has_bin)
    blocked = f" that are not blocked ({closed:,} are)" if closed else ""
    blocked += "" if problem.scenario.has_bin.all() else ", counting only the bins that the site has"
    return f"the rack has {limits.most_totes:,}{blocked}.{more} {_CURE}"


def complete(problem: Problem, where: Ints) -> Ints:
    """Place the goods that `where` leaves out, pushing others aside where it must."""
    if np.all(where != NOWHERE):
        return where
    limits = problem.limits
    layout = layout_of(where, limits)
    pool = np.zeros(len(where), np.int32)
    tries = min(20_000 + 100 * len(where), 400_000)
    burden = np.zeros(len(where))
    _squeeze_in(limits, layout, problem.nearest, pool, burden, tries, stream(0), tote_buffer(limits))
    left = np.flatnonzero(layout.where == NOWHERE)
    if len(left):
        raise DoesNotFit(_left_over(problem, left))
    return layout.where


def _left_over(problem: Problem, left: Ints) -> str:
    limits, rules = problem.limits, problem.scenario.rules_for(problem.orders)
    more = math.ceil(max(len(left) / limits.most_goods, limits.size[left].sum(axis=0).max()))
    names = listing(map(rules.of, problem.stock.skus(left)))
    return (
        f"The goods do not fit the rack: the tightest packing found needs about {limits.most_totes + more:,} totes, "
        f"and {_room(problem, f' No room was left for {names}.')}"
    )


@kernel
def _squeeze_in(
    limits: Limits, layout: Layout, nearest: Ints, pool: Ints, burden: Floats, tries: int, rng: Bits, tote: Ints
) -> None:
    """Guided ejection search: a good with no room pushes out one or two that are easier to place.

    A good's `burden` grows each time it finds no room, so hard goods settle and easy ones travel.
    """
    waiting = 0
    for good in range(len(pool)):
        burden[good] = 0.05 + bulk(limits, good)
        if layout.where[good] == NOWHERE:
            pool[waiting] = good
            waiting += 1
    looked_at = min(len(nearest), _LOCATIONS_A_TRY)
    fewest, stalled, patience = waiting, 0, _PATIENCE * tries
    while waiting and tries and stalled * fewest < patience:
        tries -= 1
        fewest, stalled = (waiting, 0) if waiting < fewest else (fewest, stalled + 1)
        pick = below(rng, waiting)
        good = pool[pick]
        start = below(rng, len(nearest)) if looked_at < len(nearest) else 0
        best, best_cost, best_one, best_two = NOWHERE, np.inf, NOWHERE, NOWHERE
        for i in range(looked_at):
            location = nearest[(start + i) % len(nearest)]
            if may_stand(limits, good, location) and may_use(limits, layout, location):
                cost, one, two = _cheapest_room(limits, layout, good, location, burden, best_cost, tote)
                if cost < best_cost:
                    best, best_cost, best_one, best_two = location, cost, one, two
                    if cost == 0:
                        break
        if best == NOWHERE:
            continue
        waiting -= 1
        pool[pick] = pool[waiting]
        for pushed in (np.int64(best_one), np.int64(best_two)):
            if pushed != NOWHERE:
                take(layout, int(pushed))
                pool[waiting] = pushed
                waiting += 1
        put(layout, good, best)
        if best_cost > 0:
            burden[good] *= 1 + 0.1 * uniform(rng)


@inline
def _cheapest_room(
    limits: Limits, layout: Layout, good: int, location: int, burden: Floats, limit: float, tote: Ints
) -> tuple[float, int, int]:
    """The least burden below `limit` to push out of a tote so that `good` fits, and whose it is."""
    count = contents(layout, location, tote)
    if may_join(limits, good, tote, count):
        return 0.0, NOWHERE, NOWHERE
    best_one = best_two = NOWHERE
    for i in range(count):
        one = tote[i]
        if limits.pin[one] != NOWHERE or burden[one] >= limit:
            continue
        tote[i] = tote[count - 1]
        if may_join(limits, good, tote, count - 1):
            limit, best_one, best_two = burden[one], one, NOWHERE
        for j in range(min(i, count - 1)):
            two = tote[j]
            if limits.pin[two] == NOWHERE and burden[one] + burden[two] < limit:
                tote[j] = tote[count - 2]
                if may_join(limits, good, tote, count - 2):
                    limit, best_one, best_two = burden[one] + burden[two], one, two
                tote[j] = two
        tote[i] = one
    return limit, best_one, best_two
