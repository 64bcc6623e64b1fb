"""What the way from today's rack to a plan takes the machines and the people."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints, offsets
from sbsrs.remember import shared
from sbsrs.search.classes import Slotting
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem, demand_of
from sbsrs.search.sequencing.scheduler import Scheduler
from sbsrs.studies.reslot.chains import LONGEST_STRETCH, MOST_IN_STAGING, worked
from sbsrs.studies.reslot.floor import OUTSIDE
from sbsrs.studies.reslot.stretches import stretches_of

_PLANS_A_RUN = 8  # the baseline, those of the proof, and the final one


class Work(NamedTuple):
    """`handlings` are the times that a person takes units of today's stock from one place to another.

    `new_holdings` are those of new goods, which need a place with any plan. `in_staging` is the most holdings there at
    once, and `stretch` the most steps by hand without a place to stop.
    """

    repacks: int = 0
    tote_moves: int = 0
    move_seconds: float = 0.0
    handlings: int = 0
    new_holdings: int = 0
    in_staging: int = 0
    stretch: int = 0

    @property
    def notices(self) -> list[str]:
        """The promises that the move list cannot keep."""
        needs = []
        if self.in_staging > MOST_IN_STAGING:
            needs.append(f"up to {self.in_staging:,} holdings in staging at once (the aim is {MOST_IN_STAGING})")
        if self.stretch > LONGEST_STRETCH:
            needs.append(f"{self.stretch:,} repacks in a row with no place to stop (the aim is {LONGEST_STRETCH})")
        if not needs:
            return []
        return [
            f"The move list has {', and '.join(needs)}, since no room was found in the rack for stock to wait in. "
            "Free a few bins, or allow fewer repacks."
        ]


def work_of_plan(problem: Problem, today: Today, plan: Slotting) -> Work:
    """`problem` and `today` have the holdings undivided."""
    return work_for(problem.divided(plan.portions), today.divided(plan.portions), plan.where)


def work_for(problem: Problem, today: Today, where: Ints) -> Work:
    """The counts of the move list, whatever its order and whichever days the problem has."""
    key = repr(problem.scenario), problem.orders.rules, problem.orders.pins, today.home.tobytes(), where.tobytes()
    return shared(problem.stock, "work", key, lambda: _work(problem, today, where), most=_PLANS_A_RUN)


def _work(problem: Problem, today: Today, where: Ints) -> Work:
    floor, has_units = worked(problem, today, where), (problem.stock.quantity != 0).tolist()
    steps, stretches = floor.steps.copy(), stretches_of(floor)
    by_hand = [step for step in steps if not floor.is_tote(step.load) and step.source != OUTSIDE]
    by_machine = [step for step in steps if floor.is_tote(step.load) and OUTSIDE not in step[1:]]
    by_machine.sort(key=lambda step: step.target)
    return Work(
        len({step.load for step in by_hand}),
        len({step.load for step in by_machine if floor.goal[step.load] != OUTSIDE}),
        _half_trips(problem, [step.source for step in by_machine])
        + _half_trips(problem, [step.target for step in by_machine]),
        sum(has_units[step.load] for step in by_hand),
        int(np.sum(today.home == NOWHERE)),
        max((stretch.in_staging for stretch in stretches), default=0),
        max((stretch.handlings for stretch in stretches), default=0),
    )


def _half_trips(problem: Problem, places: Sequence[int]) -> float:
    """A move is the way out of a trip to its old place, and the way back of one to its new place.

    All moves are timed as one batch, in no clever order. A bin that is used again counts in a further batch each time.
    They pass no pick station.
    """
    uses = Counter(place for place in places if 0 <= place < problem.scenario.site.locations)
    if not uses:
        return 0.0
    bins, counts = np.array(list(uses), np.int32), np.array(list(uses.values()))
    batches = [np.flatnonzero(counts > earlier).astype(np.int32) for earlier in range(counts.max())]
    first = offsets(np.array(list(map(len, batches))))
    demand = demand_of(first, np.concatenate(batches), len(bins), np.zeros(len(batches), np.int64))
    return float(Scheduler(problem.to_own_bins, bins, demand).seconds.max(axis=1).sum()) / 2
