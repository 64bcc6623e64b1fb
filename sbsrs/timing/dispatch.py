"""Timing `dispatch`: each machine takes whatever is ready. `docs/controller.md` has the rules.

One aisle is simulated from event to event. Machines are numbered as under the other timings, and a *trip* is a place
in the list of wanted totes.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints, private
from sbsrs.compiled import inline, kernel
from sbsrs.timing.machines import (
    CHANGE_TIER,
    FETCH,
    HOIST,
    LIFT,
    LIFT_DOWN,
    LIFT_UP,
    SHUTTLE,
    STORE,
    UP_LIFT,
    Machines,
    apart,
    column_of,
    rack_handle,
    tier_of,
)
from sbsrs.timing.put_away import NO_PLACE, STAYS, Places, Slots, book, choose_place, kind_of, spot_now, vacate

# A log has a row for each stretch of work: tote, machine, job, start, end, and the spot fetched from or stored at.
# Row 0 counts them. A tote takes 8, and can be the cause of three tier changes, which take 4 each: to fetch it, to
# store it, and back to the wanted tote that the shuttle left for it.
LOG_ROWS_A_TOTE, LOG_COLUMNS = 20, 6

_MOMENT = 1e-9  # times this close are one
_NEVER, _NONE = np.inf, -1
# What a machine is doing. Each ends in an event, but for waiting at a taken outbound place.
_IDLE, _PICKING, _WAITING, _DROPPING, _COLLECTING, _STORING, _RIDING, _CALLING, _LOWERING, _RAISING = range(10)
# The tally counts the totes that are out, stored and fetched, and those in the loop and on outbound places.
_OUT, _STORED, _FETCHED, _RETURNING, _QUEUED = range(5)


class Controller(NamedTuple):
    in_flight: int
    loop_seconds: float
    slots: Slots


class Trips(NamedTuple):
    """Aisle `a` of batch `b` wants the totes `wanted[first[i]:first[i + 1]]`, where `i = b * aisles + a`.

    The replay lists where they stood, in the order of their fetches, in `fetched`. `seconds[b, a]` gets the aisle's
    time, its lifts' work and its shuttles' work.
    """

    first: Ints
    wanted: Ints
    fetched: Ints
    seconds: Floats


class _Crew(NamedTuple):
    """By machine. `last` is its latest job, `since` when a shuttle reached a taken outbound place."""

    doing: Ints
    until: Floats
    tier: Ints
    column: Ints
    tote: Ints
    last: Ints
    wanted: Ints
    since: Floats
    busy: Floats


class _Tiers(NamedTuple):
    """By tier. `wanted` is its first wanted trip, and `outbound` and `inbound` are the totes on its buffer places."""

    wanted: Ints
    bound: Ints
    manned: Ints
    outbound: Ints
    since: Floats
    booked: Ints
    inbound: Ints


class Aisle(NamedTuple):
    """Scratch space. `after[trip]` is the next wanted trip of its tier. The `loop` holds returning totes."""

    crew: _Crew
    tiers: _Tiers
    after: Ints
    loop: Ints
    loop_ends: Floats
    tally: Ints


def new_aisle(machines: Machines, longest: int) -> Aisle:
    """For batches of up to `longest` trips."""

    def arrays(kind: type, length: int) -> list[np.ndarray]:
        return [private(length, np.float64 if part is Floats else np.int64) for part in kind.__annotations__.values()]

    return Aisle(
        _Crew(*arrays(_Crew, SHUTTLE + len(machines.home))),
        _Tiers(*arrays(_Tiers, len(machines.shuttle_of))),
        private(longest, np.int64),
        private(longest, np.int64),
        private(longest, np.float64),
        private(_QUEUED + 1, np.int64),
    )


class _Run(NamedTuple):
    """All that a step of one batch reads and writes. `wanted` and `fetched` are that batch's part of the trips."""

    machines: Machines
    controller: Controller
    places: Places
    aisle: Aisle
    wanted: Ints
    fetched: Ints
    log: Floats


@kernel
def run_aisle(
    machines: Machines,
    controller: Controller,
    places: Places,
    aisle: Aisle,
    trips: Trips,
    number: int,
    batches: Ints,
    log: Floats,
) -> None:
    """Replay these batches in the aisle with this number. A `log` with rows is left holding the last one's work."""
    crew = aisle.crew
    for batch in batches:
        i = batch * trips.seconds.shape[1] + number
        own = slice(trips.first[i], trips.first[i + 1])
        run, now = _Run(machines, controller, places, aisle, trips.wanted[own], trips.fetched[own], log), 0.0
        _begin(run)
        while aisle.tally[_STORED] < len(run.wanted) and now < _NEVER:
            again = True
            while again:  # of all that starts, only a tier change can make further work possible
                _lifts_choose(run, now)
                again = _shuttles_choose(run, now)
            now = _next_moment(run, now)
            for machine in range(len(crew.until)):
                while crew.until[machine] <= now + _MOMENT:  # its next stretch may take no time
                    _finish(run, machine, now)
        seconds = trips.seconds[batch, number]
        seconds[0], seconds[1], seconds[2] = now, crew.busy[LIFT] + crew.busy[UP_LIFT], 0.0
        for shuttle in range(SHUTTLE, len(crew.busy)):
            seconds[2] += crew.busy[shuttle]


@inline
def _begin(run: _Run) -> None:
    """Lifts and hoist on tier 1, each shuttle at column 0 of its lowest tier."""
    crew, tiers, machines = run.aisle.crew, run.aisle.tiers, run.machines
    for tier in range(len(tiers.wanted)):
        tiers.wanted[tier], tiers.outbound[tier], tiers.inbound[tier], tiers.since[tier] = _NONE, _NONE, _NONE, _NEVER
        tiers.manned[tier] = machines.home[machines.shuttle_of[tier]] == tier
    for machine in range(len(crew.doing)):
        crew.doing[machine], crew.until[machine], crew.last[machine] = _IDLE, _NEVER, _NONE
        crew.column[machine], crew.busy[machine], crew.since[machine] = 0, 0.0, 0.0
        crew.tier[machine] = np.int64(machines.home[machine - SHUTTLE]) if machine >= SHUTTLE else 0
    for trip in range(len(run.wanted) - 1, -1, -1):
        tier = tier_of(spot_now(run.places, run.wanted[trip]))
        run.aisle.after[trip], tiers.wanted[tier] = tiers.wanted[tier], trip
        crew.wanted[SHUTTLE + machines.shuttle_of[tier]] += 1
    run.aisle.tally[_STORED] = run.aisle.tally[_FETCHED] = 0
    if len(run.log):
        run.log[0, 0] = 0


@inline
def _work(run: _Run, machine: int, job: int, start: float, seconds: float) -> float:
    """Do a stretch of work, and give its end."""
    run.aisle.crew.busy[machine] += seconds
    if len(run.log):
        log, tote = run.log, run.aisle.crew.tote[machine]
        log[0, 0] += 1
        row = int(log[0, 0])
        log[row, 0], log[row, 1], log[row, 2], log[row, 3], log[row, 4] = tote, machine, job, start, start + seconds
        log[row, 5] = _NONE if job == CHANGE_TIER else spot_now(run.places, tote)
    return start + seconds


@inline
def _next_moment(run: _Run, now: float) -> float:
    crew, soonest = run.aisle.crew, _NEVER
    for machine in range(len(crew.until)):
        soonest = min(soonest, crew.until[machine])
    if crew.doing[_up_lift(run)] == _IDLE:
        for i in range(run.aisle.tally[_RETURNING]):
            if run.aisle.loop_ends[i] > now + _MOMENT:
                soonest = min(soonest, run.aisle.loop_ends[i])
                break
    return soonest if soonest > now + _MOMENT else now


@inline
def _up_lift(run: _Run) -> int:
    return UP_LIFT if run.machines.lifts == 2 else LIFT


@inline
def _longest_waiting(run: _Run) -> int:
    """The tier of the tote that has been on an outbound place longest."""
    since, first, found = run.aisle.tiers.since, _NEVER, _NONE
    for tier in range(len(since)):
        if since[tier] < first:
            first, found = since[tier], tier
    return found


@inline
def _lifts_choose(run: _Run, now: float) -> None:
    """A single lift prefers to go down after it has gone up, and otherwise to go up."""
    crew, tally, up = run.aisle.crew, run.aisle.tally, _up_lift(run)
    down_first = up != LIFT or crew.last[LIFT] == LIFT_UP
    may_lower = crew.doing[LIFT] == _IDLE and tally[_QUEUED] > 0
    if crew.doing[up] == _IDLE and tally[_RETURNING] and not (up == LIFT and down_first and may_lower):
        _lift_up(run, up, now)
    if may_lower and crew.doing[LIFT] == _IDLE:  # with two lifts, neither's choice bears on the other's
        tier = _longest_waiting(run)
        crew.tote[LIFT], crew.doing[LIFT], crew.last[LIFT] = run.aisle.tiers.outbound[tier], _CALLING, LIFT_DOWN
        seconds = run.machines.lift_move[apart(crew.tier[LIFT], tier)] + run.machines.lift_handle
        crew.until[LIFT], crew.tier[LIFT] = _work(run, LIFT, LIFT_DOWN, now, seconds), tier


@inline
def _lift_up(run: _Run, lift: int, now: float) -> None:
    """Take the first returning tote whose loop is over and that has a place to go, if there is one."""
    crew, tiers, _, loop, loop_ends, tally = run.aisle
    slots, climb, no_room = run.controller.slots, run.machines.lift_move, False
    for i in range(tally[_RETURNING]):
        if loop_ends[i] > now + _MOMENT:
            return
        tote, kind = loop[i], kind_of(run.places, loop[i])
        if kind == STAYS:
            spot = spot_now(run.places, tote)
            if tiers.booked[tier_of(spot)]:
                continue
        else:
            if no_room:  # whether there is a place does not depend on the class
                continue
            spot = choose_place(slots, run.places, kind, tiers.manned, tiers.booked, _longest_waiting(run))
            if spot == NO_PLACE:
                no_room = True
                continue
            book(slots, run.places, tote, spot)
            tiers.bound[tier_of(spot)] += 1
        tally[_RETURNING] -= 1
        for later in range(i, tally[_RETURNING]):
            loop[later], loop_ends[later] = loop[later + 1], loop_ends[later + 1]
        tier = tier_of(spot)
        crew.tote[lift], crew.doing[lift], crew.last[lift], tiers.booked[tier] = tote, _RAISING, LIFT_UP, 1
        seconds = climb[crew.tier[lift]] + climb[tier] + 2 * run.machines.lift_handle
        crew.until[lift], crew.tier[lift] = _work(run, lift, LIFT_UP, now, seconds), tier
        return


@inline
def _shuttles_choose(run: _Run, now: float) -> bool:
    """Of the idle shuttles, the one with most wanted totes chooses first. Say whether any changes its tier."""
    crew, changed, able = run.aisle.crew, False, 2
    while able > 1:
        able, chosen, chosen_job = 0, _NONE, _NONE
        for shuttle in range(SHUTTLE, len(crew.doing)):
            job = _job_for(run, shuttle) if crew.doing[shuttle] == _IDLE else _NONE
            if job != _NONE:
                able += 1
                if chosen == _NONE or crew.wanted[shuttle] > crew.wanted[chosen]:
                    chosen, chosen_job = shuttle, job
        if chosen_job == FETCH:
            _fetch(run, chosen, now)
        elif chosen_job == STORE:
            crew.tote[chosen], crew.doing[chosen] = run.aisle.tiers.inbound[crew.tier[chosen]], _COLLECTING
            seconds = run.machines.shuttle_move[crew.column[chosen]] + run.machines.shuttle_handle
            crew.until[chosen], crew.last[chosen] = _work(run, chosen, STORE, now, seconds), STORE
        elif chosen_job >= CHANGE_TIER:
            _change_tier(run, chosen, chosen_job - CHANGE_TIER, now)
            changed = True
    return changed


@inline
def _job_for(run: _Run, shuttle: int) -> int:
    """FETCH, STORE, CHANGE_TIER plus the new tier, or none."""
    crew, tiers, home = run.aisle.crew, run.aisle.tiers, run.machines.home
    here = crew.tier[shuttle]
    may_fetch = tiers.wanted[here] != _NONE and run.aisle.tally[_OUT] < run.controller.in_flight
    if tiers.inbound[here] != _NONE and not (may_fetch and crew.last[shuttle] == STORE):
        return STORE
    if may_fetch:
        return FETCH
    if tiers.bound[here]:
        return _NONE
    job, least = _NONE, 2 * len(tiers.bound)
    for tier in range(np.int64(home[shuttle - SHUTTLE]), len(tiers.bound)):
        if run.machines.shuttle_of[tier] != shuttle - SHUTTLE:
            break
        if tiers.bound[tier] or (tiers.wanted[tier] != _NONE and tiers.wanted[here] == _NONE):
            way = abs(tier - here) + (0 if tiers.bound[tier] else len(tiers.bound))
            if way < least:
                job, least = CHANGE_TIER + tier, way
    return job


@inline
def _fetch(run: _Run, shuttle: int, now: float) -> None:
    crew, tiers, after, _, _, tally = run.aisle
    tier = crew.tier[shuttle]
    tote, tiers.wanted[tier] = run.wanted[tiers.wanted[tier]], after[tiers.wanted[tier]]
    run.fetched[tally[_FETCHED]] = spot = spot_now(run.places, tote)
    tally[_FETCHED] += 1
    tally[_OUT] += 1
    crew.wanted[shuttle] -= 1
    tiers.bound[tier] += kind_of(run.places, tote) == STAYS
    crew.tote[shuttle], crew.doing[shuttle], crew.last[shuttle] = tote, _PICKING, FETCH
    seconds = run.machines.shuttle_move[apart(crew.column[shuttle], column_of(spot))] + rack_handle(run.machines, spot)
    crew.until[shuttle] = _work(run, shuttle, FETCH, now, seconds)


@inline
def _change_tier(run: _Run, shuttle: int, tier: int, now: float) -> None:
    """Equation (3). The hoist's `since` is when it is free, as it is booked ahead and has no events of its own."""
    crew, machines, here = run.aisle.crew, run.machines, run.aisle.crew.tier[shuttle]
    drive = machines.shuttle_move[apart(machines.columns, crew.column[shuttle])]
    call = machines.lift_move[apart(crew.tier[HOIST], here)]
    ride = 2 * machines.lift_handle + machines.lift_move[apart(here, tier)]
    met = max(
        _work(run, shuttle, CHANGE_TIER, now, drive), _work(run, HOIST, CHANGE_TIER, max(now, crew.since[HOIST]), call)
    )
    crew.until[shuttle] = _work(run, shuttle, CHANGE_TIER, met, ride)
    crew.since[HOIST] = _work(run, HOIST, CHANGE_TIER, met, ride)
    crew.doing[shuttle], crew.tier[shuttle], crew.tier[HOIST] = _RIDING, tier, tier
    crew.column[shuttle] = machines.columns
    run.aisle.tiers.manned[here], run.aisle.tiers.manned[tier] = 0, 1


@inline
def _drop(run: _Run, shuttle: int, now: float) -> None:
    """A shuttle that is at a free outbound place, or on its way there, puts its tote on it."""
    crew = run.aisle.crew
    crew.doing[shuttle] = _DROPPING
    crew.until[shuttle] = _work(run, shuttle, FETCH, max(now, crew.since[shuttle]), run.machines.shuttle_handle)


@inline
def _finish(run: _Run, machine: int, now: float) -> None:
    """The machine's stretch of work takes effect, and the next of the same job begins."""
    crew, tiers, _, loop, loop_ends, tally = run.aisle
    machines, doing, tier, tote = run.machines, crew.doing[machine], crew.tier[machine], crew.tote[machine]
    crew.doing[machine], crew.until[machine] = _IDLE, _NEVER
    if doing == _PICKING:
        spot = spot_now(run.places, tote)
        if kind_of(run.places, tote) != STAYS:
            vacate(run.controller.slots, run.places, spot)
        crew.since[machine] = _work(run, machine, FETCH, now, machines.shuttle_move[column_of(spot)])
        crew.doing[machine], crew.column[machine] = _WAITING, 0
        if tiers.outbound[tier] == _NONE:
            _drop(run, machine, now)
    elif doing == _DROPPING:
        tiers.outbound[tier], tiers.since[tier] = tote, now
        tally[_QUEUED] += 1
    elif doing == _CALLING:
        tiers.outbound[tier], tiers.since[tier] = _NONE, _NEVER
        tally[_QUEUED] -= 1
        shuttle = SHUTTLE + machines.shuttle_of[tier]
        if crew.doing[shuttle] == _WAITING and crew.tier[shuttle] == tier:
            _drop(run, shuttle, now)
        crew.until[machine] = _work(run, machine, LIFT_DOWN, now, machines.lift_move[tier] + machines.lift_handle)
        crew.doing[machine], crew.tier[machine] = _LOWERING, 0
    elif doing == _LOWERING:
        loop[tally[_RETURNING]], loop_ends[tally[_RETURNING]] = tote, now + run.controller.loop_seconds
        tally[_RETURNING] += 1
    elif doing == _RAISING:
        tiers.inbound[tier] = tote
    elif doing == _COLLECTING:
        spot = spot_now(run.places, tote)
        tiers.inbound[tier], tiers.booked[tier] = _NONE, 0
        seconds = machines.shuttle_move[column_of(spot)] + rack_handle(machines, spot)
        crew.until[machine] = _work(run, machine, STORE, now, seconds)
        crew.doing[machine], crew.column[machine] = _STORING, column_of(spot)
    elif doing == _STORING:
        tiers.bound[tier] -= 1
        tally[_OUT] -= 1
        tally[_STORED] += 1
