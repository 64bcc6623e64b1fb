"""From a plan to its schedule: the trips of every batch, in a good order."""

from collections.abc import Callable

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import kernel
from sbsrs.search.classes import classes_by_trips
from sbsrs.search.problem import Demand, Problem
from sbsrs.search.runtime.rng import scramble
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.sequence import Scratch, improve, interleave, moves_made, new_scratch, spot_hash
from sbsrs.search.sequencing.trips import list_trips
from sbsrs.timing.aisle import aisle_seconds
from sbsrs.timing.dispatcher import Dispatched, Dispatcher, Start
from sbsrs.timing.machines import Machines, locations_of, station_seconds
from sbsrs.timing.put_away import STAYS
from sbsrs.timing.schedule import Schedule

SECONDS_A_MOVE = 60e-9  # roughly, on two cores
_AISLES_REFINED = 1.7  # a batch's work, in times that of its longest sequence
_MOVES_A_TASK = 100_000
_LEAST_SLOPE = 0.3  # of a trip's mean time. Where batches are nearly alike, their slope is mostly noise
_DRAFTED, _DISPATCHED, _PICKED = 80e-9, 450e-9, 500e-9  # seconds a trip, roughly


def draft_seconds(problem: Problem, demand: Demand) -> float:
    """About what it takes to make a Scheduler for these batches."""
    trip = _DISPATCHED if problem.scenario.dispatched else _DRAFTED
    by_rule = problem.scenario.any_tote_serves and demand is problem.demand
    return 0.001 + (trip + _PICKED if by_rule else trip) * len(demand.batch_goods)


class Scheduler:
    """Sequences the batches of one plan. Each call of `refine` can only shorten them.

    The batches are the problem's, or else `demand`, which follows `before`. Under `dispatch`, they are replayed once
    and for all, and totes that have no `classes` get them by their trips.
    """

    def __init__(
        self,
        problem: Problem,
        where: Ints,
        demand: Demand | None = None,
        by_arrival: bool = False,
        *,
        classes: Ints | None = None,
        before: Demand | None = None,
        workers: Workers | None = None,
    ) -> None:
        self.by_arrival, problem = by_arrival or problem.by_arrival, problem if demand else problem.on(where)
        self._problem, self.where, self._classes = problem, where, classes
        self._before = before if demand else problem.earlier and problem.earlier.demand
        demand, aisles = demand or problem.demand, problem.scenario.site.aisles
        self.first, self.spots = list_trips(demand, problem.limits, where)
        counts = np.diff(self.first).reshape(-1, aisles)
        self._longest, self._rounds = int(counts.max()), 0
        self._stations = station_seconds(problem.machines, counts.sum(axis=1), demand.batch_lines)
        if problem.scenario.dispatched:
            self._dispatcher = self._restart(workers)
            self._replayed = self._dispatcher.replay(self.first, self.spots, workers.map if workers else map)
            self.spots, self.seconds = self._replayed.fetched, self._replayed.seconds[:, :, 0]
            return
        self.seconds, scratch = np.zeros(counts.shape), new_scratch(problem.machines, self._longest)
        _first_draft(problem.machines, scratch, self.spots, self.first, self.seconds.reshape(-1), self.by_arrival)

    def _restart(self, workers: Workers | None = None) -> Dispatcher:
        """With the totes where they stand before the first batch."""
        problem, where, limits = self._problem, self.where, self._problem.limits
        if not problem.scenario.totes_roam:
            return Dispatcher(problem.scenario)
        kinds = np.zeros(len(limits.spot), np.int8)
        if problem.scenario.put_away == "zones":
            kinds[where] = classes_by_trips(problem, where) if self._classes is None else self._classes
        kinds[where[limits.bound_to_place]] = STAYS
        dispatcher = Dispatcher(problem.scenario, Start(where, kinds[where], limits.blocked))
        if self._before:
            dispatcher.replay(*list_trips(self._before, limits, where), workers.map if workers else map)
        return dispatcher

    @property
    def batch_seconds(self) -> Floats:
        return np.maximum(self.seconds.max(axis=1), self._stations)

    @property
    def total_seconds(self) -> float:
        return float(self.batch_seconds.sum())

    @property
    def trip_seconds(self) -> float:
        """What one more trip adds to a batch: the slope of the batches' seconds over their trips."""
        trips, seconds = np.diff(self.first[:: self.seconds.shape[1]]), self.batch_seconds
        mean, spread = seconds.sum() / trips.sum(), trips - trips.mean()
        slope = np.sum(spread * seconds) / np.sum(spread**2) if spread.any() else mean
        return float(np.clip(slope, _LEAST_SLOPE * mean, mean))

    def work_for(self, moves: int, balanced: bool = False) -> float:
        """About the seconds that `refine` will take on two cores. In a `balanced` plan, every aisle needs work."""
        if self.by_arrival:
            return 0.0
        longest = np.diff(self.first).reshape(self.seconds.shape).max(axis=1)
        aisles = self.seconds.shape[1] if balanced else _AISLES_REFINED
        return _moves_for(longest, moves) * aisles * SECONDS_A_MOVE

    def refine(self, workers: Workers, moves: int | Callable[[float], int], every_aisle: bool = False) -> float:
        """Spend `moves` moves a tote on the slowest aisles. Give the work done, in seconds on two cores.

        A function is asked for the moves again and again, with the share of the batches that is done.
        """
        if self.by_arrival:
            return 0.0
        seconds = self.seconds.reshape(-1, 1) if every_aisle else self.seconds
        machines, batches = self._problem.machines, len(seconds)
        size = len(self.spots) * (moves if isinstance(moves, int) else 300)
        tasks = min(batches, max(4, size // _MOVES_A_TASK))
        self._rounds += 1

        def run(task: int) -> int:
            effort = moves if isinstance(moves, int) else moves(task / tasks)
            if effort <= 0:
                return 0
            scratch, spent = new_scratch(machines, self._longest), np.zeros(seconds.shape[1], np.int64)
            chosen = np.arange(task, batches, tasks)
            return _refine(machines, scratch, self.spots, self.first, seconds, chosen, effort, self._rounds, spent)

        return sum(workers.map(run, range(tasks))) * SECONDS_A_MOVE

    def schedule(self) -> Schedule:
        site = self._problem.scenario.site
        aisle = np.repeat(np.arange(len(self.first) - 1) % site.aisles, np.diff(self.first))
        trips = locations_of(site, aisle, self.spots)
        listed = self._problem.scenario, self._problem.batches, self.first, trips
        if not self._problem.scenario.dispatched:
            return Schedule(*listed)
        return Dispatched(*listed, self._replayed, self._dispatcher.rack.standing(), self._restart)


@kernel
def _first_draft(
    machines: Machines, scratch: Scratch, spots: Ints, first: Ints, seconds: Floats, by_arrival: bool
) -> None:
    for i in range(len(seconds)):
        totes = spots[first[i] : first[i + 1]]
        if not by_arrival:
            interleave(machines, scratch, totes, len(totes))
        seconds[i] = aisle_seconds(machines, scratch.state, totes, len(totes))


@kernel
def _moves_for(counts: Ints, moves: int) -> int:
    made = 0
    for count in counts:
        made += moves_made(count, moves)
    return made


@kernel
def _refine(
    machines: Machines,
    scratch: Scratch,
    spots: Ints,
    first: Ints,
    seconds: Floats,
    batches: Ints,
    moves: int,
    salt: int,
    spent: Ints,
) -> int:
    """Work on whichever aisle is a batch's slowest, briefly at first, until that one has had its full effort."""
    aisles, made = seconds.shape[1], 0
    for batch in batches:
        row = seconds[batch]
        for aisle in range(aisles):
            spent[aisle] = 0
        while True:
            slowest = 0
            for aisle in range(aisles):
                if row[aisle] > row[slowest]:
                    slowest = aisle
            if spent[slowest] == moves:
                break
            settled = 0.0
            for aisle in range(aisles):
                if spent[aisle] == moves:
                    settled = max(settled, row[aisle])
            spent[slowest] = moves if spent[slowest] or moves < 40 else moves // 10
            totes = spots[first[batch * aisles + slowest] : first[batch * aisles + slowest + 1]]
            scratch.rng[0] = scramble(salt * aisles + spent[slowest])
            for tote in totes:
                scratch.rng[0] += spot_hash(tote)
            row[slowest] = improve(machines, scratch, totes, len(totes), spent[slowest], settled)
            made += moves_made(len(totes), spent[slowest])
    return made
