"""Annealing the contents of totes that stay where they are. A step exchanges a few holdings between two of them."""

from typing import NamedTuple

from sbsrs.arrays import Bits, Bools, Floats, Ints
from sbsrs.bits import count_bits
from sbsrs.compiled import ZERO, inline, kernel, routine
from sbsrs.search.placing.layout import FULL, NOWHERE, Limits, may_join, may_stand
from sbsrs.search.runtime.rng import allowance, below
from sbsrs.search.terms import Terms

# The percents of steps that aim at the tote of a neighbour, of a holding as busy, and at the holding's own tote of
# today. The rest aim anywhere, which is how empty totes come into use.
_NEIGHBOUR, _PEER, _HOMEWARD = 50, 35, 8
_MOST_LEAVERS = 5  # of both totes together. Beyond that, an exchange hardly ever gains
_DRAW, _STEP, _WORD = 130, 230, 2  # work is counted, not timed, in rough nanoseconds
AT_ONCE = 4  # rows of bits that are joined in one pass


class Wants(NamedTuple):
    """`bits[holding]` are the batches that need it, 64 to a word, with a last row of none.

    `wear[holding]` is how often it runs empty in one of the `days`. `seconds[trips]` is what a tote with so many trips
    costs, and `refill_seconds` what a refill trip does.
    """

    bits: Bits
    neighbours: Ints
    seconds: Floats
    wear: Floats
    days: float
    refill_seconds: float


class Contents(NamedTuple):
    """The tote at a location has `members[location, :held[location]]`, and `cost[location]` in seconds.

    `home[holding]` is where its tote of today stands, or NOWHERE. Threads share these, and change different totes.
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
        contents.cost[location] = _cost(wants, draft, contents.members[location], ZERO + contents.held[location])


@kernel
def exchange(limits: Limits, wants: Wants, contents: Contents, draft: Draft, stretch: Round) -> None:
    where, members, count, cost, home = contents
    rng, ours, theirs = draft.rng, draft.totes[0], draft.totes[1]
    terms, work = stretch.terms, 0
    spare_repacks, spare_totes = terms.spare_repacks, terms.spare_totes
    while work < stretch.work and len(stretch.holdings):
        work += _DRAW
        rank = below(rng, len(stretch.holdings))
        holding = ZERO + stretch.holdings[rank]
        here = ZERO + where[holding]
        there, anchor = _aim(wants, contents, stretch, rank, rng)
        if there < 0 or there == here or not stretch.ours[there]:
            continue
        held, other = _draw_exchange(limits, contents, draft, holding, there, anchor)
        if held < 0:
            continue
        repacks, opened = 0, int(held > 0) + int(other > 0) - 1 - int(count[there] > 0)
        for i in range(held):
            repacks += int(home[ours[i]] == where[ours[i]]) - int(home[ours[i]] == here)
        for i in range(other):
            repacks += int(home[theirs[i]] == where[theirs[i]]) - int(home[theirs[i]] == there)
        if repacks > spare_repacks or opened > spare_totes:
            continue
        allowed = allowance(rng, stretch.heat) - terms.repack_price * repacks - terms.tote_price * opened
        work += _STEP + _WORD * wants.bits.shape[1] * (1 + max(held, other) // (AT_ONCE + 1))
        cost_here, cost_there = _cost(wants, draft, ours, held), _cost(wants, draft, theirs, other)
        if cost_here + cost_there - cost[here] - cost[there] > allowed:
            continue
        if not (_may_hold(limits, ours, held, here) and _may_hold(limits, theirs, other, there)):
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
        mate = ZERO + wants.neighbours[holdings[rank], below(rng, 1 + below(rng, wants.neighbours.shape[1]))]
        return ZERO + contents.where[mate], mate
    if kind < _NEIGHBOUR + _PEER:
        reach = 8 + below(rng, 1 + below(rng, len(holdings)))
        lowest = max(0, rank - reach)
        peer = holdings[lowest + below(rng, min(len(holdings), rank + reach) - lowest)]
        return ZERO + contents.where[peer], ZERO + NOWHERE
    if kind < _NEIGHBOUR + _PEER + _HOMEWARD:
        return ZERO + contents.home[holdings[rank]], ZERO + NOWHERE
    return below(rng, len(stretch.ours)), ZERO + NOWHERE


@inline
def _draw_exchange(
    limits: Limits, contents: Contents, draft: Draft, holding: int, there: int, anchor: int
) -> tuple[int, int]:
    """The holding goes there, and whichever tote is then too full hands one of its own over, until both fit.

    Gives the sizes of the two totes in the draft, or -1. In each, those that have not moved come first.
    """
    here, size, rng = contents.where[holding], limits.size, draft.rng
    ours, theirs = draft.totes[0], draft.totes[1]
    held = other = 0
    fill_here, fill_there = 0.0, size[holding, 0]
    for mate in contents.members[here, : contents.held[here]]:
        if mate != holding:
            ours[held] = mate
            held, fill_here = held + 1, fill_here + size[mate, 0]
    for mate in contents.members[there, : contents.held[there]]:
        fill_there += size[mate, 0]
        if mate != anchor:
            theirs[other] = mate
            other += 1
    free_here, free_there = held, other
    if anchor != NOWHERE:
        theirs[other] = anchor
        other += 1
    theirs[other] = holding
    other += 1
    swaps = free_there > 0 and below(rng, 4) == 0  # even where there is room
    for _ in range(_MOST_LEAVERS):
        if swaps or fill_there > FULL or other > limits.most_goods:
            if not free_there:
                break
            ours[held] = mate = _take(theirs, free_there, other, rng)
            fill_here, fill_there = fill_here + size[mate, 0], fill_there - size[mate, 0]
            held, other, free_there, swaps = held + 1, other - 1, free_there - 1, False
        elif fill_here > FULL or held > limits.most_goods:
            if not free_here:
                break
            theirs[other] = mate = _take(ours, free_here, held, rng)
            fill_here, fill_there = fill_here - size[mate, 0], fill_there + size[mate, 0]
            held, other, free_here = held - 1, other + 1, free_here - 1
        else:
            return held, other
    return -1, -1


@inline
def _take(tote: Ints, free: int, count: int, rng: Bits) -> int:
    """One of the first `free` holdings. The rest close up, with the free ones still first."""
    i = below(rng, free)
    taken = tote[i]
    tote[i] = tote[free - 1]
    tote[free - 1] = tote[count - 1]
    return int(taken)


@routine
def _may_hold(limits: Limits, tote: Ints, count: int, location: int) -> bool:
    for i in range(count):
        if not may_stand(limits, tote[i], location) or (i and not may_join(limits, tote[i], tote, i)):
            return False
    return True


@routine
def _cost(wants: Wants, draft: Draft, tote: Ints, count: int) -> float:
    bits, none = wants.bits, len(wants.bits) - 1
    first = bits[tote[0] if count > 0 else none]
    for i in range(AT_ONCE, count):
        more = bits[tote[i]]
        for word in range(len(first)):
            draft.joined[word] = first[word] | more[word]
        first = draft.joined
    second, third = bits[tote[1] if count > 1 else none], bits[tote[2] if count > 2 else none]
    fourth, trips = bits[tote[3] if count > 3 else none], 0
    for word in range(len(first)):
        trips += count_bits(first[word] | second[word] | third[word] | fourth[word])
    return float(wants.seconds[trips] + wants.refill_seconds * refill_trips(wants.wear, wants.days, tote, count))


@inline
def refill_trips(wear: Floats, days: float, tote: Ints, count: int) -> float:
    """To expect for a tote: the days on which any of its holdings runs empty, unless it has only one."""
    spared = 1.0
    for i in range(count):
        spared *= 1 - wear[tote[i]]
    return days * (1 - spared) if count > 1 else 0.0
