"""The local search: Metropolis steps at a falling temperature."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Bools, Floats, Ints
from sbsrs.compiled import kernel
from sbsrs.search.hybrid.estimate import Loads, Weights, commit, judge
from sbsrs.search.hybrid.exact import Exact, time_move
from sbsrs.search.hybrid.moves import Guide, Move, Totes, carry_out, extra_work, propose
from sbsrs.search.hybrid.needs import Change, Needs, gather, more_trips
from sbsrs.search.hybrid.penalties import Terms
from sbsrs.search.placing.layout import Layout, Limits
from sbsrs.search.runtime.rng import allowance, below

# Work is counted, not timed, so that an effort gives the same plan everywhere. These are rough nanoseconds.
_DRAW, _MOVE, _CHUNK, STEP = 95, 50, 27, 16

# Most moves add so many trips that they are dropped unjudged. One in `_SPOT_CHECK` is judged anyway,
# and the price of a trip is nudged until the good moves lost are about `_MISSED` of those found.
_SPOT_CHECK, _NUDGE, _MISSED = 24, 0.0002, 0.25


class SharedData(NamedTuple):
    """What all threads share and only read."""

    limits: Limits
    guide: Guide
    needs: Needs
    weights: Weights


class SearchState(NamedTuple):
    """One thread's plan and scratch space."""

    layout: Layout
    totes: Totes
    loads: Loads
    move: Move
    change: Change
    exact: Exact
    rng: Bits
    trip_price: Floats


class Leg(NamedTuple):
    """One stretch of the search, over some `goods` and the locations that are `open_to_us`.

    Where `error_margin` is above 0, the exact timing judges every move that the estimate puts within that
    many seconds of being taken.
    """

    goods: Ints
    open_to_us: Bools
    hot: float
    cold: float
    work: int
    error_margin: float
    terms: Terms


@kernel
def local_search(shared: SharedData, state: SearchState, leg: Leg) -> tuple[int, int]:
    """Give the work done and the moves weighed."""
    limits, guide, needs, weights = shared
    layout, totes, loads, move, change, exact, rng, trip_price = state
    work = judged = exact.steps[0] = 0
    move_price, repack_price, spare_moves, spare_repacks, spare_totes, whole_percent = leg.terms
    price, heat = trip_price[0], leg.hot
    while work + STEP * exact.steps[0] < leg.work:
        work += _DRAW
        good, whole = leg.goods[below(rng, len(leg.goods))], below(rng, 100) < whole_percent
        if not propose(limits, guide, layout, totes, leg.open_to_us, good, whole, move, rng):
            continue
        moves, repacks, opened = extra_work(guide, totes, move)
        if moves > spare_moves or repacks > spare_repacks or opened > spare_totes:
            continue
        work += _MOVE + gather(needs, move, change)
        judged += 1
        if judged % 128 == 0:
            heat = leg.hot * (leg.cold / leg.hot) ** ((work + STEP * exact.steps[0]) / leg.work)
        trips = more_trips(change)
        allowed = allowance(rng, heat) - move_price * moves - repack_price * repacks
        hopeless = trips > 0 and trips * price > allowed + 2 * heat
        if hopeless and below(rng, _SPOT_CHECK):
            continue
        seconds, chunks = judge(limits, weights, loads, move, change)
        work += _CHUNK * chunks
        if seconds > allowed + (
            leg.error_margin * np.sqrt(chunks) * allowance(rng, 1.0) ** 2 if leg.error_margin else 0.0
        ):
            continue
        if leg.error_margin:
            if time_move(limits, exact, layout.where, move, change, judged < 0) > allowed:
                continue
            time_move(limits, exact, layout.where, move, change, judged > 0)
        commit(limits, weights, loads, move, change, len(move.location))
        carry_out(layout, totes, move)
        work += 2 * _CHUNK * chunks
        spare_moves, spare_repacks, spare_totes = spare_moves - moves, spare_repacks - repacks, spare_totes - opened
        if trips > 0:
            price *= 1 - _NUDGE * _SPOT_CHECK / _MISSED if hopeless else 1 + _NUDGE
    trip_price[0] = price
    return work + STEP * exact.steps[0], judged
