"""A quick estimate of the machine time of a rack that changes a few totes at a time."""

from collections.abc import Callable, Iterable

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets, spans
from sbsrs.search.problem import Problem, some_batches
from sbsrs.studies.reslot.floor import Floor

_MOST_BATCHES = 1000  # of a longer history, evenly spread. They bound the time that an estimate takes

Trips = tuple[int, int, int, int]  # in a change of this number, a location gains (1) or loses (-1) these batches


class Changes:
    """Notes what happens to the trips on a floor. Change 0 fills the empty rack. Sets of batches are bits."""

    def __init__(self, floor: Floor, problem: Problem) -> None:
        count = len(problem.batches)
        chosen = np.linspace(0, count - 1, min(count, _MOST_BATCHES)).astype(int)
        demand, self._floor, self.batches = some_batches(problem.demand, chosen), floor, len(chosen)
        needed = np.zeros((floor.holdings, self.batches), np.bool_)
        needed[np.repeat(np.arange(floor.holdings), np.diff(demand.good_first)), demand.good_batches] = True
        self._needed = [int.from_bytes(bits, "little") for bits in np.packbits(needed, axis=1, bitorder="little")]
        self._totes = dict.fromkeys(floor.contents, (-1, 0))  # each one's location and batches
        self._locations = range(problem.scenario.site.locations)
        self.count, self.trips = 0, list[Trips]()
        self.note(floor.contents)

    def note(self, totes: Iterable[int]) -> None:
        """What has happened to these totes is the next change."""
        for tote in totes:
            (source, before), target, after = self._totes[tote], self._floor.at[tote], 0
            for holding in self._floor.contents[tote]:
                after |= self._needed[holding]
            self._totes[tote], same = (target, after), before & after if source == target else 0
            for location, sign, batches in ((source, -1, before ^ same), (target, 1, after ^ same)):
                if batches and location in self._locations:
                    self.trips.append((self.count, location, sign, batches))
        self.count += 1


class Estimate:
    """Each trip gives work to a lift and a shuttle. A batch takes the 4-norm of their work: a smooth maximum.

    Changes are numbered from 0 here, without the one that fills the rack.
    """

    def __init__(self, changes: Changes, problem: Problem) -> None:
        site, batches, self._count = problem.scenario.site, changes.batches, changes.count
        machines = site.aisles * (1 + site.shuttles)
        about = np.array([trips[:3] for trips in changes.trips], np.int64).reshape(-1, 3)
        row, batch = _set_bits([trips[3] for trips in changes.trips], batches)
        change, location, sign = about[row].T
        jobs = _jobs(problem)
        keys = [(change * batches + batch) * machines + machine[location] for machine, _ in jobs]
        distinct, index = np.unique(np.concatenate(keys), return_inverse=True)
        self._added = np.bincount(index, np.concatenate([sign * seconds[location] for _, seconds in jobs]))
        pair, machine = np.divmod(distinct, machines)
        self._first = offsets(np.bincount(pair // batches, minlength=self._count))  # of each change's entries
        self._cell = machine * batches + pair % batches
        self._starts = np.flatnonzero(np.diff(pair, prepend=-1))  # of each batch of each change
        self._pairs = np.divmod(pair[self._starts], batches)
        self._work, self._powers = np.zeros(machines * batches), np.zeros(batches)
        self.saving([-1])[1]()

    def savings(self) -> Floats:
        """The seconds that each change would save if it came next."""
        work, (change, batch) = self._work[self._cell], self._pairs
        added = np.add.reduceat(_power(work + self._added) - _power(work), self._starts)
        saved = _root(self._powers)[batch] - _root(self._powers[batch] + added)
        return np.asarray(np.bincount(change, saved, self._count)[1:], np.float64)

    def saving(self, changes: list[int]) -> tuple[float, Callable[[], None]]:
        """The seconds that these changes would save together, and a function that makes them."""
        if len(changes) == 1:
            own = slice(*self._first[changes[0] + 1 : changes[0] + 3])
            cells, added = self._cell[own], self._added[own]
        else:
            numbers = np.array(changes) + 1
            entries = spans(self._first[numbers], self._first[numbers + 1] - self._first[numbers])
            cells, index = np.unique(self._cell[entries], return_inverse=True)
            added = np.bincount(index, self._added[entries])
        before, batches = self._work[cells], len(self._powers)
        powers = self._powers + np.bincount(cells % batches, _power(before + added) - _power(before), batches)

        def make() -> None:
            self._work[cells], self._powers = before + added, powers

        return float((_root(self._powers) - _root(powers)).sum()), make


def _jobs(problem: Problem) -> list[tuple[Ints, Floats]]:
    """For the lifts and for the shuttles: by location, the machine that serves a trip, and its seconds."""
    site, machines, aisle, tier = problem.scenario.site, problem.machines, problem.limits.aisle, problem.limits.tier
    lift = 2 * machines.lift_move[tier] + 4 * site.lift_handle
    shuttle = site.aisles + aisle * site.shuttles + machines.shuttle_of[tier]
    ride = problem.alone_seconds - lift
    if problem.scenario.totes_roam:  # a tote soon leaves its bin, so all of an aisle's bins count alike
        lift, ride = np.full_like(lift, lift.mean()), np.full_like(ride, ride.mean() / site.shuttles)
        shuttle -= machines.shuttle_of[tier]  # and its shuttles work as one
    return [(aisle, lift / site.lifts), (shuttle, ride)]


def _set_bits(numbers: list[int], bits: int) -> tuple[Ints, ...]:
    """For each bit that is set, the index of its number and its position."""
    size = bits // 8 + 1
    packed = np.frombuffer(b"".join(number.to_bytes(size, "little") for number in numbers), np.uint8)
    return np.divmod(np.flatnonzero(np.unpackbits(packed, bitorder="little").view(np.bool_)), 8 * size)


def _power(work: Floats) -> Floats:
    return np.square(np.square(work))


def _root(powers: Floats) -> Floats:
    return np.sqrt(np.sqrt(np.abs(powers)))
