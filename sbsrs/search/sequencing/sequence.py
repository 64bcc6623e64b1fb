"""Finding a good sequence for one aisle: by enumeration where it is short, else by annealing."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Floats, Ints, private
from sbsrs.compiled import inline, routine
from sbsrs.search.runtime.rng import allowance, below, scramble
from sbsrs.timing.aisle import advance, aisle_seconds, elapsed
from sbsrs.timing.machines import LIFT, TRACED, Machines, State, new_state, reset, tier_of

_REACH = 24  # a move changes no more positions than this
_HORIZON = 28  # and is judged this many steps on, by when it has worked through to the lift
_TRIES_A_POSITION = 3
_CHECK, _BEHIND = 2, 0.5  # a move is given up if the lift, this many steps after it, is behind by this part of a tote
_HOT, _COLD = 0.0045, 0.005  # as parts of the mean seconds a tote. Hot grows with the root of the moves to settle in


class Scratch(NamedTuple):
    """Scratch space for sequencing one aisle at a time."""

    state: State
    prefix: State
    best: Ints
    saved: Ints
    keys: Floats
    rng: Bits


def new_scratch(machines: Machines, longest: int) -> Scratch:
    best, saved = (private(longest + 1, np.uint32) for _ in range(2))
    keys = private(longest + 1, np.float64)
    return Scratch(new_state(machines), new_state(machines), best, saved, keys, private(1, np.uint64))


@inline
def spot_hash(spot: int) -> np.uint64:
    """Summed over a set of totes, this names the set. Both sides of a column take the same time."""
    return scramble(spot >> 1)


@inline
def copy_totes(source: Ints, target: Ints, count: int) -> None:
    for i in range(count):
        target[i] = source[i]


@routine
def _sort_by(keys: Floats, totes: Ints, count: int) -> None:
    gap = count
    while gap > 1:  # Shell sort: numba's own sort allocates
        gap = max(1, gap * 4 // 9)
        for i in range(gap, count):
            key, tote, j = keys[i], totes[i], i
            while j >= gap and keys[j - gap] > key:
                keys[j], totes[j] = keys[j - gap], totes[j - gap]
                j -= gap
            keys[j], totes[j] = key, tote


@routine
def interleave(machines: Machines, scratch: Scratch, totes: Ints, count: int) -> None:
    """Spread each shuttle's totes evenly, lowest tier first. The result depends only on the set of totes."""
    keys = scratch.keys
    for i in range(count):
        keys[i] = totes[i]
    _sort_by(keys, totes, count)
    start = 0
    for end in range(1, count + 1):
        shuttle = machines.shuttle_of[tier_of(totes[start])]
        if end == count or machines.shuttle_of[tier_of(totes[end])] != shuttle:
            for i in range(start, end):
                keys[i] = (i - start + 0.5) / (end - start) + 1e-9 * shuttle
            start = end
    _sort_by(keys, totes, count)


@routine
def enumerate_sequences(machines: Machines, scratch: Scratch, totes: Ints, count: int) -> float:
    """Try every order (Heap's algorithm), leave the best in `totes`, and give its time."""
    turns = scratch.saved
    for i in range(count):
        turns[i] = 0
    best = aisle_seconds(machines, scratch.state, totes, count)
    copy_totes(totes, scratch.best, count)
    i = 1
    while i < count:
        if turns[i] < i:
            j = turns[i] if i % 2 else 0
            totes[i], totes[j] = totes[j], totes[i]
            seconds = aisle_seconds(machines, scratch.state, totes, count)
            if seconds < best:
                best = seconds
                copy_totes(totes, scratch.best, count)
            turns[i] += 1
            i = 1
        else:
            turns[i] = 0
            i += 1
    copy_totes(scratch.best, totes, count)
    return best


@inline
def orders_up_to(count: int, most: int) -> int:
    """In how many orders `count` totes can go, or `most + 1` if that is more than `most`."""
    orders = 1
    for i in range(2, count + 1):
        orders *= i
        if orders > most:
            return most + 1
    return orders


@inline
def moves_made(count: int, moves: int) -> int:
    """The work of `improve`, in moves on a long sequence."""
    return 1 + orders_up_to(count, moves * count) * min(count + 4, _HORIZON) // 20


@routine
def improve(machines: Machines, scratch: Scratch, totes: Ints, count: int, moves: int, enough: float) -> float:
    """Improve `totes` in place with about `moves` moves a tote, and give its time.

    The search ends early once the time is `enough` or less.
    """
    if orders_up_to(count, moves * count) <= moves * count:
        return enumerate_sequences(machines, scratch, totes, count)
    best = aisle_seconds(machines, scratch.state, totes, count)
    copy_totes(totes, scratch.best, count)
    tries = max(1, min(_TRIES_A_POSITION, moves // 3))
    sweeps = moves // tries
    scale = best / count
    for sweep in range(sweeps):
        if best <= enough:
            break
        cooled = (sweep + 1) / sweeps
        best = _sweep(
            machines, scratch, totes, count, tries, scale, _HOT * moves**0.5 * (1 - cooled) + _COLD * cooled, best
        )
    copy_totes(scratch.best, totes, count)
    return best


@inline
def _sweep(
    machines: Machines, scratch: Scratch, totes: Ints, count: int, tries: int, scale: float, warmth: float, best: float
) -> float:
    """Anneal each position in turn. Only the steps from there to the horizon are timed again."""
    reset(machines, scratch.prefix)
    horizon, now, heat, trace = 0, 0.0, scale * warmth, scratch.prefix.trace
    for at in range(count - 1):
        if horizon < min(at + _HORIZON, count + 2):
            horizon = at + _HORIZON + 3
            if horizon >= count - 2:
                horizon = count + 2
            now = _look_ahead(machines, scratch, totes, count, at, horizon, horizon, np.inf)
            _keep_trace(scratch, at, horizon)
        reach = min(count - at, _REACH)
        for _ in range(min(tries, 2 * reach - 3)):
            span = _shuffle(scratch, totes[at:], reach)
            check = min(at + span + _CHECK, horizon)
            latest = trace[check - 1 & TRACED - 1] + _BEHIND * scale + 2 * heat
            seconds = _look_ahead(machines, scratch, totes, count, at, check, horizon, latest)
            if seconds <= now or (seconds < now + 8 * heat and seconds < now + allowance(scratch.rng, heat)):
                now = seconds
                _keep_trace(scratch, at, horizon)
                if horizon > count and seconds < best:
                    best = seconds
                    copy_totes(totes, scratch.best, count)
            else:
                copy_totes(scratch.saved, totes[at:], span)
        advance(machines, scratch.prefix, totes, count, at, at + 1)
    if now < best:
        copy_totes(totes, scratch.best, count)
    return min(now, best)


@inline
def _look_ahead(
    machines: Machines, scratch: Scratch, totes: Ints, count: int, at: int, check: int, horizon: int, latest: float
) -> float:
    """The time at the horizon, or infinity if the lift is later than `latest` at the step `check`."""
    state, prefix = scratch.state, scratch.prefix
    for i in range(len(state.clock)):
        state.clock[i] = prefix.clock[i]
    for i in range(len(state.place)):
        state.place[i] = prefix.place[i]
    advance(machines, state, totes, count, at, check)
    if check < count and state.clock[LIFT] > latest:
        return np.inf
    advance(machines, state, totes, count, check, horizon)
    return elapsed(machines, state) if horizon > count else float(state.clock[LIFT])


@inline
def _keep_trace(scratch: Scratch, first: int, last: int) -> None:
    for step in range(first, last):
        scratch.prefix.trace[step & TRACED - 1] = scratch.state.trace[step & TRACED - 1]


@inline
def _shuffle(scratch: Scratch, totes: Ints, reach: int) -> int:
    """Change the first few totes at random, keep their old order in `scratch.saved`, and give their number."""
    span = 2 + below(scratch.rng, reach - 1)
    saved = scratch.saved
    copy_totes(totes, saved, span)
    kind = below(scratch.rng, 10)
    if kind < 4:
        totes[0], totes[span - 1] = saved[span - 1], saved[0]
    elif kind < 5:
        for i in range(span):
            totes[i] = saved[span - 1 - i]
    else:
        # Tote k shares a step with tote k - 2, so shifts by two keep most of those pairs.
        shift = 1 if kind < 7 else 2 if kind < 9 else 1 + below(scratch.rng, span - 1)
        shift = min(shift, span - 1)
        if below(scratch.rng, 2):
            shift = span - shift
        for i in range(span):
            totes[i] = saved[i + shift if i + shift < span else i + shift - span]
    return span
