"""From a plan to its schedule: the trips of every batch, in a good order."""

from collections.abc import Callable

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets
from sbsrs.compiled import kernel
from sbsrs.search.problem import Demand, Problem
from sbsrs.search.runtime.rng import scramble
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.sequence import Scratch, improve, interleave, moves_made, new_scratch, spot_hash
from sbsrs.timing.aisle import aisle_seconds
from sbsrs.timing.machines import Machines, locations_of, station_seconds
from sbsrs.timing.schedule import Schedule

SECONDS_A_MOVE = 60e-9  # roughly, on two cores
_AISLES_REFINED = 1.7  # a batch's work, in times that of its longest sequence
_MOVES_A_TASK = 100_000


class Scheduler:
    """Sequences the batches of one plan. Each call of `refine` can only shorten them."""

    def __init__(self, problem: Problem, where: Ints, demand: Demand | None = None, by_arrival: bool = False) -> None:
        self._by_arrival = by_arrival or problem.by_arrival
        self._problem, self.where = problem, where
        demand = demand or problem.demand
        aisles, batches = problem.scenario.site.aisles, len(demand.batch_first) - 1
        counts, trips = np.zeros(batches * aisles, np.int64), np.empty(len(demand.batch_goods), np.uint32)
        limits = problem.limits
        _list_trips(demand, where, limits.aisle, limits.spot, np.full(len(limits.spot), -1), counts, trips)
        self.first = offsets(counts)
        self.spots = trips[: self.first[-1]]
        self.seconds = np.zeros((batches, aisles))
        self._longest = int(counts.max())
        scratch = new_scratch(problem.machines, self._longest)
        _first_draft(problem.machines, scratch, self.spots, self.first, self.seconds.reshape(-1), self._by_arrival)
        self._rounds = 0
        self._stations = station_seconds(
            problem.machines, counts.reshape(batches, aisles).sum(axis=1), demand.batch_lines
        )

    @property
    def batch_seconds(self) -> Floats:
        return np.maximum(self.seconds.max(axis=1), self._stations)

    @property
    def total_seconds(self) -> float:
        return float(self.batch_seconds.sum())

    def work_for(self, moves: int, balanced: bool = False) -> float:
        """About the seconds that `refine` will take on two cores. In a `balanced` plan, every aisle needs work."""
        if self._by_arrival:
            return 0.0
        longest = np.diff(self.first).reshape(self.seconds.shape).max(axis=1)
        aisles = self.seconds.shape[1] if balanced else _AISLES_REFINED
        return _moves_for(longest, moves) * aisles * SECONDS_A_MOVE

    def refine(self, workers: Workers, moves: int | Callable[[float], int], every_aisle: bool = False) -> float:
        """Spend `moves` moves a tote on the slowest aisles. Give the work done, in seconds on two cores.

        A function is asked for the moves again and again, with the share of the batches that is done.
        """
        if self._by_arrival:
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
        return Schedule(self._problem.scenario, self._problem.batches, self.first, trips)


@kernel
def _list_trips(demand: Demand, where: Ints, aisle: Ints, spot: Ints, seen: Ints, counts: Ints, trips: Ints) -> None:
    """List each batch's totes by aisle, in the order of the first line that needs each."""
    batches = len(demand.batch_first) - 1
    aisles = len(counts) // batches
    end = 0
    for batch in range(batches):
        goods = demand.batch_goods[demand.batch_first[batch] : demand.batch_first[batch + 1]]
        row = counts[batch * aisles : (batch + 1) * aisles]
        for good in goods:
            if seen[where[good]] != 2 * batch:
                seen[where[good]] = 2 * batch
                row[aisle[where[good]]] += 1
        start = end
        for i in range(aisles):  # for a moment, `row` holds where each aisle's next trip goes
            row[i], end = end, end + row[i]
        for good in goods:
            location = where[good]
            if seen[location] == 2 * batch:
                seen[location] += 1
                trips[row[aisle[location]]] = spot[location]
                row[aisle[location]] += 1
        for i in range(aisles):
            row[i], start = row[i] - start, row[i]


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
