"""The moves of the local search. Each exchanges some goods between two locations."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Bools, Ints, private
from sbsrs.compiled import inline
from sbsrs.search.placing.layout import NOWHERE, Layout, Limits, contents, may_join, may_stand, put, take
from sbsrs.search.runtime.rng import below

_HOMEWARD = 8  # the percent of draws that try to undo a move or a repack


class Guide(NamedTuple):
    """Where moves are worth trying.

    `neighbours[good]` are goods often needed with it. `home` is where a good stands today, or NOWHERE.
    """

    neighbours: Ints
    nearest: Ints
    home: Ints
    tiers: int
    locations_a_tier: int


class Move(NamedTuple):
    """Side `s` is `location[s]` with `goods[s, :held[s]]`. The first `leaving[s]` go to the other side."""

    location: Ints
    held: Ints
    leaving: Ints
    goods: Ints
    tote: Ints


class Totes(NamedTuple):
    """Which of today's totes stands `at` each location, and the `place` of each. Either may be NOWHERE."""

    at: Ints
    place: Ints


def new_move(limits: Limits) -> Move:
    room = limits.most_goods + 1
    location, held, leaving = (private(2, np.int64) for _ in range(3))
    return Move(location, held, leaving, private(2 * room, np.int32).reshape(2, room), private(room, np.int32))


@inline
def propose(
    limits: Limits,
    guide: Guide,
    layout: Layout,
    totes: Totes,
    open_to_us: Bools,
    goods: Ints,
    rank: int,
    whole: bool,
    move: Move,
    rng: Bits,
) -> bool:
    """Draw a move of `goods[rank]`: a shift, or a swap of one or two goods or of whole totes. Say if it is allowed."""
    good = goods[rank]
    here = layout.where[good]
    there = home = guide.home[good]
    if home != NOWHERE and not whole and below(rng, 2):
        there = totes.place[home]
    if there < 0 or there == here or below(rng, 100) >= _HOMEWARD:
        there = _draw_location(limits, guide, layout, goods, rank, whole or limits.most_goods == 1, rng)
    if there == here or there < 0 or there >= len(open_to_us) or not open_to_us[there]:
        return False
    move.location[0], move.location[1] = here, there
    ours, theirs = contents(layout, here, move.goods[0]), contents(layout, there, move.goods[1])
    move.held[0], move.held[1] = ours, theirs
    if whole:
        move.leaving[0], move.leaving[1] = ours, theirs
        return _allowed(limits, move)
    for i in range(ours):
        if move.goods[0, i] == good:
            move.goods[0, i], move.goods[0, 0] = move.goods[0, 0], good
    move.leaving[0], move.leaving[1] = 1, 0
    kind = below(rng, 16)
    if kind < 2:
        _draw_leaver(move, 0, rng)
    if kind % 2 == 0 and _allowed(limits, move):
        return True
    _draw_leaver(move, 1, rng)
    if kind > 0 and _allowed(limits, move):
        return True
    _draw_leaver(move, 1 if kind < 10 else 0, rng)
    return _allowed(limits, move)


@inline
def _draw_location(
    limits: Limits, guide: Guide, layout: Layout, by_demand: Ints, rank: int, whole: bool, rng: Bits
) -> int:
    """The result may lie outside the rack."""
    kind, goods, good = below(rng, 100), len(by_demand), by_demand[rank]
    if kind < 55 and not whole:
        return int(layout.where[guide.neighbours[good, below(rng, 1 + below(rng, guide.neighbours.shape[1]))]])
    if kind < 15:
        return int(
            guide.nearest[below(rng, 1 + below(rng, min(len(guide.nearest), 4 * len(guide.home) + 2 * guide.tiers)))]
        )
    reach = 8 + below(rng, 1 + below(rng, goods))
    lowest = max(0, rank - reach)
    peer = lowest + below(rng, min(goods, rank + reach) - lowest)
    location = np.int64(layout.where[by_demand[peer]])
    if kind < (60 if whole else 96):
        return int(location)
    if kind % 2:
        location = np.int64(layout.where[good])
    sign = 2 * below(rng, 2) - 1
    way = below(rng, 4)
    if way < 2:
        return int(location + sign * (1 + below(rng, 4)))
    tiers = 1 + below(rng, guide.tiers) if way == 2 else guide.tiers
    return int((location + sign * tiers * guide.locations_a_tier) % len(limits.tier) ^ below(rng, 2))


@inline
def _draw_leaver(move: Move, side: int, rng: Bits) -> None:
    leaving = move.leaving[side]
    if leaving < move.held[side]:
        other = leaving + below(rng, move.held[side] - leaving)
        move.goods[side, leaving], move.goods[side, other] = move.goods[side, other], move.goods[side, leaving]
        move.leaving[side] += 1


@inline
def _allowed(limits: Limits, move: Move) -> bool:
    for side in range(1, -1, -1):
        count = move.held[side] - move.leaving[side]
        for i in range(count):
            move.tote[i] = move.goods[side, move.leaving[side] + i]
        for i in range(move.leaving[1 - side]):
            good = move.goods[1 - side, i]
            if not (may_join(limits, good, move.tote, count) and may_stand(limits, good, move.location[side])):
                return False
            move.tote[count] = good
            count += 1
    return True


@inline
def is_whole(move: Move) -> bool:
    return bool(move.leaving[0] == move.held[0] and move.leaving[1] == move.held[1])


@inline
def extra_work(guide: Guide, totes: Totes, move: Move) -> tuple[int, int, int]:
    """By how many the move raises the moves, the repacks, and the totes in use."""
    moves = repacks = opened = 0
    for side in range(2):
        here, there = move.location[side], move.location[1 - side]
        opened += int(move.held[side] + move.leaving[1 - side] > move.leaving[side]) - int(move.held[side] > 0)
        for i in range(move.leaving[side]):
            home = guide.home[move.goods[side, i]]
            if home != NOWHERE:
                moves += int(home == here) - int(home == there)
                repacks += int(home == totes.at[here]) - int(home == totes.at[there])
    return moves, 0 if is_whole(move) else repacks, opened


@inline
def carry_out(layout: Layout, totes: Totes, move: Move) -> None:
    for side in range(2):
        for i in range(move.leaving[side]):
            take(layout, move.goods[side, i])
            put(layout, move.goods[side, i], move.location[1 - side])
    if is_whole(move):
        here, there = move.location[0], move.location[1]
        totes.at[here], totes.at[there] = totes.at[there], totes.at[here]
        totes.place[totes.at[here]], totes.place[totes.at[there]] = (
            here,
            there,
        )  # a new tote's goes to a spare last entry
