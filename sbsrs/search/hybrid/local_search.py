"""The local search: Metropolis steps at a falling temperature."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Bools, Floats, Ints
from sbsrs.compiled import kernel
from sbsrs.search.hybrid.estimate import Loads, Weights, commit, judge
from sbsrs.search.hybrid.exact import Exact, time_move
from sbsrs.search.hybrid.moves import Guide, Move, Totes, carry_out, extra_work, propose
from sbsrs.search.hybrid.needs import Change, Needs, gather
from sbsrs.search.hybrid.prices import Prices, price_move
from sbsrs.search.placing.layout import Layout, Limits
from sbsrs.search.runtime.rng import allowance, below
from sbsrs.search.terms import Terms

# Work is counted, not timed, so that an effort gives the same plan everywhere. These are rough nanoseconds.
_DRAW, _MOVE, _CHUNK, STEP = 150, 150, 52, 22

# By their price, most moves are so bad that they are dropped unjudged. One in `_SPOT_CHECK` is judged anyway, and the
# margin for what prices cannot see is nudged until the good moves lost are about `_MISSED` of those found.
_SPOT_CHECK, _NUDGE, _MISSED = 32, 0.0002, 0.25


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
    rng: Bits
    prices: Prices
    price_margin: Floats


class Leg(NamedTuple):
    """One stretch of the search, over some `goods`, busiest first, and the locations that are `open_to_us`.

    Where `error_margin` is above 0, the exact timing judges every move that the estimate puts within about that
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
def local_search(shared: SharedData, state: SearchState, leg: Leg, exact: Exact | None) -> tuple[int, int]:
    """Give the work done and the moves weighed. Without `exact`, it takes half as long to compile."""
    limits, guide, needs, weights = shared
    layout, totes, loads, move, change, rng, prices, price_margin = state
    work = weighed = 0
    move_price, repack_price, tote_price, spare_moves, spare_repacks, spare_totes, whole_percent, _ = leg.terms
    margin, heat = price_margin[0], leg.hot
    while work < leg.work:
        work += _DRAW
        whole = below(rng, 100) < whole_percent
        rank = below(rng, 1 + below(rng, len(leg.goods)) if leg.terms.busiest_first else len(leg.goods))
        if not propose(limits, guide, layout, totes, leg.open_to_us, leg.goods, rank, whole, move, rng):
            continue
        moves, repacks, opened = extra_work(guide, totes, move)
        if moves > spare_moves or repacks > spare_repacks or opened > spare_totes:
            continue
        work += _MOVE + gather(needs, move, change)
        weighed += 1
        if weighed % 128 == 0:
            heat = leg.hot * (leg.cold / leg.hot) ** (work / leg.work)
        allowed = allowance(rng, heat) - move_price * moves - repack_price * repacks - tote_price * opened
        priced, changed = price_move(prices, move, change)
        hopeless = priced > allowed + margin * np.sqrt(changed)
        if hopeless and below(rng, _SPOT_CHECK):
            continue
        seconds, chunks = judge(limits, weights, loads, move, change)
        work += _CHUNK * chunks
        doubt = leg.error_margin * np.sqrt(chunks) * allowance(rng, 1.0) ** 2 if leg.error_margin else 0.0
        if seconds > allowed + doubt:
            continue
        if exact is not None:  # noqa: SIM102 (numba drops a branch only for this plain test)
            if leg.error_margin:
                exact.steps[0] = 0
                taken = time_move(limits, exact, layout.where, move, change, False) <= allowed
                if taken:
                    time_move(limits, exact, layout.where, move, change, True)
                work += STEP * exact.steps[0]
                if not taken:
                    continue
        commit(limits, weights, loads, move, change)
        work += 2 * _CHUNK * chunks
        if changed:
            margin = max(margin * (1 + _NUDGE * _SPOT_CHECK / _MISSED if hopeless else 1 - _NUDGE), 1e-3)
        carry_out(layout, totes, move)
        spare_moves, spare_repacks, spare_totes = spare_moves - moves, spare_repacks - repacks, spare_totes - opened
    price_margin[0] = margin
    return work, weighed
