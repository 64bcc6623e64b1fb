"""The order of the move list: the chains that save most for their work come first."""

import math
from collections.abc import Sequence

from sbsrs.search.problem import Problem
from sbsrs.studies.reslot.chains import deliver
from sbsrs.studies.reslot.estimate import Estimate
from sbsrs.studies.reslot.floor import OUTSIDE, STAGED, Floor, Step

REPACK_WORK = 10  # in tote moves: two totes come to a person, who counts and carries the units
_ROUND_SHARE = 0.35  # of the loads, done before the rest is judged anew. Less takes longer, and gains little
_ROUNDS = 6  # what is left after these lies beyond the last stop, and is done as last judged
_LONG_CHAIN = 30  # steps. A longer one is tried once a round, or the time would grow with the square of the rack


def work_of(floor: Floor, steps: Sequence[Step]) -> int:
    return sum(1 if floor.is_tote(step.load) else REPACK_WORK for step in steps)


def work_through(floor: Floor, problem: Problem) -> list[int]:
    """Take all steps. Gives the numbers of steps after which the floor can stop, with every holding in the rack.

    Holdings that have no place in the rack today come first, since they cannot be picked at all.
    """
    ranking, locations = _Ranking(floor, problem), problem.scenario.site.locations
    homeless = [h for h in range(floor.holdings) if floor.at[h] == OUTSIDE or floor.at[floor.at[h]] >= locations]
    ranking.run([holding if floor.is_due(holding) else floor.at[holding] for holding in homeless])
    del ranking.pauses[:-1]
    ranking.run([load for load, at in enumerate(floor.at) if at != OUTSIDE])
    return ranking.pauses


class _Ranking:
    """Tries the chain of every load, does the best of them, and tries the rest again."""

    def __init__(self, floor: Floor, problem: Problem) -> None:
        self._floor, self._estimate, self.pauses = floor, Estimate(floor, problem), list[int]()

    def run(self, loads: list[int]) -> None:
        for _ in range(_ROUNDS):
            barred = set[int]()
            worth = {load: self._attempt(load, math.inf, barred) for load in loads if self._floor.is_due(load)}
            loads = sorted(worth, key=worth.__getitem__, reverse=True)
            judged = [load for load in loads if worth[load] > -math.inf]
            best, barred = judged[: math.ceil(len(judged) * _ROUND_SHARE)], set()
            for load in best:
                self._attempt(load, worth[best[-1]], barred)
        for load in loads:
            self._attempt(load, -math.inf, set())

    def _attempt(self, load: int, least: float, barred: set[int]) -> float:
        """The seconds that the load's chain saves for a unit of work. It is taken back if that is under `least`."""
        floor, start = self._floor, len(self._floor.steps)
        if not floor.is_due(load):
            return -math.inf
        done, worth = deliver(floor, load, barred), -math.inf
        steps = floor.steps[start:]
        if done:
            touched = {tote for step in steps for tote in (step[:1] if floor.is_tote(step.load) else step[1:])}
            seconds, keep = self._estimate.saving(touched - {OUTSIDE, STAGED})
            worth = seconds / work_of(floor, steps)
            if worth >= least:
                keep()
                self.pauses.append(len(floor.steps))
                return worth
        if len(steps) > _LONG_CHAIN:
            barred.update(step.load for step in steps)
        floor.take_back(start)
        return worth
