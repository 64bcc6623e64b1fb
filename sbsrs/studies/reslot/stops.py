"""What a planner saves who works only part of the move list."""

from collections.abc import Sequence

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.classes import Slotting
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.solve import brief_seconds
from sbsrs.studies.reslot.floor import Floor
from sbsrs.studies.reslot.order import work_of
from sbsrs.studies.run.outcome import Baseline
from sbsrs.studies.run.replay import slotting_of
from sbsrs.studies.run.result import Result

_SHARES = (0.05, 0.15, 0.3, 0.6)  # of the work. They are closer where the saving rises fastest


def chosen_stops(floor: Floor, pauses: Sequence[int]) -> list[int]:
    """The pauses nearest to a few shares of the work, short of its end."""
    if not pauses:
        return []
    work = np.cumsum([work_of(floor, [step]) for step in floor.steps])
    done = work[np.array(pauses) - 1] / work[-1]
    return sorted({pauses[int(np.abs(done - share).argmin())] for share in _SHARES} - {len(floor.steps)})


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
        ends = slotting_of(problem, baseline), result.slotting
        before, after, *between = (brief_seconds(problem, rack) for rack in (*ends, *stops))
        scales = sorted([(before, baseline.total_seconds / before), (after, result.total_seconds / after)])
        for seconds, rack in zip(between, stops, strict=True):
            timed.append((seconds * float(np.interp(seconds, *np.transpose(scales))), refills_of(problem, rack)))
    return [
        (baseline.total_seconds - seconds, refills.seconds - baseline.replay.refills.seconds)
        for seconds, refills in (*timed, (result.total_seconds, outcome.refills))
    ]
