"""A quick estimate of the machine time of a rack that changes a few totes at a time."""

from collections import defaultdict
from collections.abc import Callable, Iterable

import numpy as np

from sbsrs.arrays import Floats
from sbsrs.search.problem import Problem, some_batches
from sbsrs.studies.reslot.floor import Floor

_MOST_BATCHES = 1000  # of a longer history, evenly spread. They bound the time that an estimate takes


class Estimate:
    """Each trip gives work to a lift and a shuttle. A batch takes the 4-norm of their work: a smooth maximum."""

    def __init__(self, floor: Floor, problem: Problem) -> None:
        count, site, machines = len(problem.batches), problem.scenario.site, problem.machines
        chosen = np.linspace(0, count - 1, min(count, _MOST_BATCHES)).astype(int)
        demand, self._floor, self._count = some_batches(problem.demand, chosen), floor, len(chosen)
        self._batches = [  # of each holding, as bits
            int.from_bytes(np.packbits(np.bincount(own) > 0, bitorder="little").tobytes(), "little")
            for own in np.split(demand.good_batches, demand.good_first[1:-1])
        ]
        aisle, tier = problem.limits.aisle, problem.limits.tier
        lift = 2 * machines.lift_move[tier] + 4 * site.lift_handle
        shuttle = site.aisles + aisle * site.shuttles + machines.shuttle_of[tier]
        ride = problem.alone_seconds - lift
        if problem.scenario.totes_roam:  # a tote soon leaves its bin, so all of an aisle's bins count alike
            lift, ride = np.full_like(lift, lift.mean()), np.full_like(ride, ride.mean() / site.shuttles)
            shuttle -= machines.shuttle_of[tier]  # and its shuttles work as one
        self._jobs = [(aisle.tolist(), (lift / site.lifts).tolist()), (shuttle.tolist(), ride.tolist())]
        self._locations = site.locations
        self._totes = dict.fromkeys(floor.contents, (-1, 0))  # each one's location and batches
        self._work = np.zeros((site.aisles * (1 + site.shuttles), self._count))
        self._powers, self._seconds = np.zeros(self._count), 0.0
        self.saving(floor.contents)[1]()

    def saving(self, totes: Iterable[int]) -> tuple[float, Callable[[], None]]:
        """The seconds saved by what has happened to these totes on the floor, and a function that makes it count."""
        now = {tote: self._state(tote) for tote in totes}
        added: defaultdict[int, Floats] = defaultdict(lambda: np.zeros(self._count))
        for tote, state in now.items():
            for sign, (location, batches) in ((1, state), (-1, self._totes[tote])):
                if batches and 0 <= location < self._locations:
                    bits = np.frombuffer(batches.to_bytes(self._count // 8 + 1, "little"), np.uint8)
                    needed = np.unpackbits(bits, count=self._count, bitorder="little").astype(float)
                    for machine, seconds in self._jobs:
                        added[machine[location]] += needed * (sign * seconds[location])
        if not added:
            return 0.0, lambda: self._totes.update(now)
        rows = list(added)
        before = self._work[rows]
        after = before + list(added.values())
        powers = self._powers + (_power(after) - _power(before)).sum(axis=0)
        total = float(np.sqrt(np.sqrt(np.abs(powers))).sum())

        def keep() -> None:
            self._totes |= now
            self._work[rows], self._powers, self._seconds = after, powers, total

        return self._seconds - total, keep

    def _state(self, tote: int) -> tuple[int, int]:
        batches = 0
        for holding in self._floor.contents[tote]:
            batches |= self._batches[holding]
        return self._floor.at[tote], batches


def _power(work: Floats) -> Floats:
    return np.square(np.square(work))
