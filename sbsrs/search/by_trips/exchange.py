"""Annealing the contents of totes that stay where they are. A step exchanges a few holdings between two of them."""

from typing import NamedTuple

from sbsrs.arrays import Bits, Bools, Floats, Ints
from sbsrs.compiled import inline, kernel, routine
from sbsrs.search.by_trips.tote_cost import AT_ONCE, Wants, leads, tote_cost
from sbsrs.search.placing.layout import FULL, NOWHERE, Limits, may_stand
from sbsrs.search.runtime.rng import allowance, below
from sbsrs.search.terms import Terms

# The percents of steps that aim at the tote of a neighbour, of a holding as busy, and at the holding's own tote of
# today. The rest aim anywhere, which is how empty totes come into use.
_NEIGHBOUR, _PEER, _HOMEWARD = 50, 35, 8
_WHOLE = 30  # the percent of steps that take all portions of a holding from their tote
_MOST_LEAVERS = 5  # of both totes together. Beyond that, an exchange hardly ever gains
_DRAW, _STEP, _WORD, _TARIFF = 130, 230, 2, 60  # work is counted, not timed, in rough nanoseconds
NEW = NOWHERE - 1  # the home of a new good


class Contents(NamedTuple):
    """The tote at a location has `members[location, :held[location]]`, and `cost[location]` in seconds.

    `home[holding]` is where its tote of today stands, NOWHERE or NEW. Threads share these, and change different totes.
    """

    where: Ints
    members: Ints
    held: Ints
    cost: Floats
    home: Ints


class Round(NamedTuple):
    """One thread's stretch of the annealing, over the totes that are `ours`, and their `holdings`, busiest first."""

    holdings: Ints
    ours: Bools
    heat: float
    work: int
    terms: Terms


class Draft(NamedTuple):
    """Two totes as a step would leave them. `joined` is a row of bits for totes with many holdings."""

    totes: Ints
    joined: Bits
    rng: Bits


@kernel
def price_totes(wants: Wants, contents: Contents, draft: Draft) -> None:
    for location in range(len(contents.held)):
        contents.cost[location] = tote_cost(wants, draft.joined, contents.members[location], contents.held[location])


@kernel
def exchange(limits: Limits, wants: Wants, contents: Contents, draft: Draft, stretch: Round) -> None:
    where, members, count, cost, home = contents
    rng, ours, theirs = draft.rng, draft.totes[0], draft.totes[1]
    terms, work = stretch.terms, 0
    spare_repacks, spare_totes = terms.spare_repacks, terms.spare_totes
    while work < stretch.work and len(stretch.holdings):
        work += _DRAW
        rank = below(rng, len(stretch.holdings))
        holding = stretch.holdings[rank]
        here = where[holding]
        there, anchor = _aim(wants, contents, stretch, rank, rng)
        if there < 0 or there == here or not stretch.ours[there]:
            continue
        held, other = _draw_exchange(limits, wants, contents, draft, holding, there, anchor)
        if held < 0:
            continue
        opened = int(held > 0) + int(other > 0) - 1 - int(count[there] > 0)
        repacks = _repacks(wants, home, ours, held, here) + _repacks(wants, home, theirs, other, there)
        repacks -= _repacks(wants, home, members[here], count[here], here)
        repacks -= _repacks(wants, home, members[there], count[there], there)
        if repacks > spare_repacks or opened > spare_totes:
            continue
        allowed = allowance(rng, stretch.heat) - terms.repack_price * repacks - terms.tote_price * opened
        work += _STEP + _WORD * wants.bits.shape[1] * (1 + max(held, other) // (AT_ONCE + 1))
        work += _TARIFF * (held + other) if wants.any_tote_serves else 0
        cost_here = tote_cost(wants, draft.joined, ours, held)
        cost_there = tote_cost(wants, draft.joined, theirs, other)
        if cost_here + cost_there - cost[here] - cost[there] > allowed:
            continue
        if not (_may_hold(limits, wants, ours, held, here) and _may_hold(limits, wants, theirs, other, there)):
            continue
        for i in range(held):
            members[here, i], where[ours[i]] = ours[i], here
        for i in range(other):
            members[there, i], where[theirs[i]] = theirs[i], there
        count[here], count[there], cost[here], cost[there] = held, other, cost_here, cost_there
        spare_repacks, spare_totes = spare_repacks - repacks, spare_totes - opened


@inline
def _aim(wants: Wants, contents: Contents, stretch: Round, rank: int, rng: Bits) -> tuple[int, int]:
    """A location for the holding of this rank, and any holding there that it is to join."""
    kind, holdings = below(rng, 100), stretch.holdings
    if kind < _NEIGHBOUR:
        mate = wants.neighbours[holdings[rank], below(rng, 1 + below(rng, wants.neighbours.shape[1]))]
        return contents.where[mate], mate
    if kind < _NEIGHBOUR + _PEER:
        reach = 8 + below(rng, 1 + below(rng, len(holdings)))
        lowest = max(0, rank - reach)
        peer = holdings[lowest + below(rng, min(len(holdings), rank + reach) - lowest)]
        return contents.where[peer], NOWHERE
    if kind < _NEIGHBOUR + _PEER + _HOMEWARD:
        return contents.home[holdings[rank]], NOWHERE
    return below(rng, len(stretch.ours)), NOWHERE


@inline
def _draw_exchange(
    limits: Limits, wants: Wants, contents: Contents, draft: Draft, holding: int, there: int, anchor: int
) -> tuple[int, int]:
    """The holding goes there, and whichever tote is then too full hands one of its own over, until both fit.

    Gives the sizes of the two totes in the draft, or -1. In each, those that may still leave come first.
    """
    here, size, rng = contents.where[holding], limits.size, draft.rng
    ours, theirs = draft.totes[0], draft.totes[1]
    held = other = 0
    whole = wants.divides and below(rng, 100) < _WHOLE
    for mate in contents.members[there, : contents.held[there]]:
        if mate != anchor:
            theirs[other] = mate
            other += 1
    free_there = other
    if anchor != NOWHERE:
        theirs[other] = anchor
        other += 1
    for mate in contents.members[here, : contents.held[here]]:
        if mate == holding or (whole and wants.origin[mate] == wants.origin[holding]):
            theirs[other] = mate
            other += 1
        else:
            ours[held] = mate
            held += 1
    free_here, swaps = held, free_there > 0 and below(rng, 4) == 0  # even where there is room
    for _ in range(_MOST_LEAVERS):
        crowded = _goods(wants, theirs, other) > limits.most_goods
        if swaps or crowded or _fill(size, theirs, other) > FULL:
            if not free_there:
                break
            gone = _hand_over(wants, theirs, free_there, other, ours, held, crowded, rng)
            held, other, free_there, swaps = held + gone, other - gone, free_there - gone, False
            continue
        crowded = _goods(wants, ours, held) > limits.most_goods
        if not crowded and _fill(size, ours, held) <= FULL:
            return held, other
        if not free_here:
            break
        gone = _hand_over(wants, ours, free_here, held, theirs, other, crowded, rng)
        held, other, free_here = held - gone, other + gone, free_here - gone
    return -1, -1


@inline
def _hand_over(wants: Wants, tote: Ints, free: int, count: int, to: Ints, held: int, whole: bool, rng: Bits) -> int:
    """One of the first `free` holdings, and if `whole` its like too. The rest close up. Gives how many went."""
    i, gone = below(rng, free), 0
    origin = wants.origin[tote[i]]
    while i >= 0:
        to[held + gone] = tote[i]
        gone += 1
        tote[i] = tote[free - gone]
        tote[free - gone] = tote[count - gone]
        i = free - gone - 1 if whole and wants.divides else -1
        while i >= 0 and wants.origin[tote[i]] != origin:
            i -= 1
    return gone


@inline
def _fill(size: Floats, tote: Ints, count: int) -> float:
    fill = 0.0
    for i in range(count):
        fill += size[tote[i], 0]
    return fill


@inline
def _goods(wants: Wants, tote: Ints, count: int) -> int:
    if not wants.divides:
        return count
    goods = 0
    for i in range(count):
        goods += leads(wants, tote, i)
    return goods


@inline
def _repacks(wants: Wants, home: Ints, tote: Ints, count: int, location: int) -> int:
    """A holding whose tote of today is no longer in the plan counts in any tote, and one of a new good in none."""
    repacks = 0
    for i in range(count):
        repacks += home[tote[i]] != location and home[tote[i]] != NEW and leads(wants, tote, i)
    return repacks


@routine
def _may_hold(limits: Limits, wants: Wants, tote: Ints, count: int, location: int) -> bool:
    goods, volume, weight = _goods(wants, tote, count), 0.0, 0.0
    for holding in tote[:count]:
        portions = 0
        for mate in tote[:count]:
            if wants.origin[mate] == wants.origin[holding]:
                portions += 1
            elif limits.sku[mate] == limits.sku[holding] or limits.clash[limits.group[mate], limits.group[holding]]:
                return False
        if not may_stand(limits, holding, location) or goods > max(wants.crowd[holding, portions - 1], 1):
            return False
        volume, weight = volume + limits.size[holding, 1], weight + limits.size[holding, 2]
    return max(volume, weight) <= FULL
