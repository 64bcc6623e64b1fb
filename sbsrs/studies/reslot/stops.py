"""What a planner saves who works only part of the move list."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.classes import Slotting
from sbsrs.search.problem import Problem
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.solve import brief_seconds
from sbsrs.studies.reslot.chains import LONGEST_STRETCH
from sbsrs.studies.reslot.floor import Floor
from sbsrs.studies.reslot.order import work_of
from sbsrs.studies.reslot.stretches import Stretch
from sbsrs.studies.run.outcome import Baseline
from sbsrs.studies.run.replay import slotting_of
from sbsrs.studies.run.result import Result

_SHARES = (0.05, 0.15, 0.3, 0.6)  # of the work. They are closer where the saving rises fastest
_TIMED_TRIPS = 3_000_000  # over all stops beyond those of _SHARES: a few seconds of timing


class Stops(NamedTuple):
    """Places to stop, each as the number of stretches before it. All are `marked` in the list.

    The `listed` ones are in the table of stops, and the saving is worked out for those that are `timed`.
    """

    marked: set[int]
    listed: set[int]
    timed: set[int]


def chosen_stops(floor: Floor, problem: Problem, stretches: Sequence[Stretch], sound_after: int) -> Stops:
    """The table has those nearest to a few shares of the work, and as many more as keep them half a shift apart.

    Until the rack is sound, with every holding in it, only those are marked that the floor cannot do without.
    """
    if not stretches:
        return Stops(set(), set(), set())
    end, first = len(stretches), max(sound_after, 1)
    work = np.cumsum([work_of(floor, stretch.steps) for stretch in stretches])
    by_share = {first + int(np.abs(work[first - 1 :] / work[-1] - share).argmin()) for share in _SHARES}
    listed, handlings = {*by_share, end}, 0
    for before, stretch in enumerate(stretches):
        if before in listed or (before and handlings + stretch.handlings > LONGEST_STRETCH):
            listed.add(before)
            handlings = 0
        handlings += stretch.handlings
    others = sorted(stop for stop in listed - by_share if first <= stop < end)
    affordable = min(_TIMED_TRIPS // max(len(problem.batches.holdings), 1), len(others))
    timed = by_share | {others[len(others) * i // affordable] for i in range(affordable)}
    return Stops(listed.union(range(first, end)), listed, timed - {end})


def _with_the_plans_classes(result: Result, where: Ints) -> Slotting:
    """The WMS has the plan's table of classes by then. A tote gets the busiest class of its holdings."""
    classes = np.full(where.max() + 1, result.slotting.classes.max())
    np.minimum.at(classes, where, result.slotting.classes)
    return Slotting(where, classes[where])


def savings(result: Result, baseline: Baseline, racks: Sequence[Ints]) -> list[tuple[float, float]]:
    """For each rack on the way, and then for the plan: the seconds saved, and the seconds that refill trips add.

    A rack is sequenced briefly, and its time is scaled by what full sequencing gains on today's rack and on the plan.
    """
    problem, outcome, timed = result.problem, result.outcome, []
    if racks:
        stops = [_with_the_plans_classes(result, where) for where in racks]
        before = brief_seconds(result.whole, slotting_of(result.whole, baseline))
        after, *between = (brief_seconds(problem, rack) for rack in (result.slotting, *stops))
        scales = sorted([(before, baseline.total_seconds / before), (after, result.total_seconds / after)])
        for seconds, rack in zip(between, stops, strict=True):
            timed.append((seconds * float(np.interp(seconds, *np.transpose(scales))), refills_of(problem, rack)))
    return [
        (baseline.total_seconds - seconds, refills.seconds - baseline.replay.refills.seconds)
        for seconds, refills in (*timed, (result.total_seconds, outcome.refills))
    ]
