"""Today's rack and the last plan under other machines, batches or rules. That takes replays, and no search."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

from sbsrs.arrays import Floats
from sbsrs.model.batches import Batches
from sbsrs.model.options import Options
from sbsrs.model.scenario import MOST_GOODS_A_TOTE, Scenario
from sbsrs.search.classes import Slotting
from sbsrs.search.problem import Problem
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.solve import briefly
from sbsrs.studies.run.baseline import baseline_plan
from sbsrs.studies.run.last_plan import carried_over
from sbsrs.studies.run.outcome import BASELINES
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.run import problem_of
from sbsrs.studies.run.saving import days_a_week
from sbsrs.timing.waits import WAIT_SHARE, waits_of

LAST_PLAN = "Last plan"


class RackTiming(NamedTuple):
    """On all given days. `weekly_seconds` include refill trips, and the usual share of lines is done in `wait`."""

    weekly_seconds: float
    wait: float
    overruns: int
    batch_seconds: Floats


class Timing(NamedTuple):
    """`racks` has the baseline by its name, and then the last plan if that is still possible."""

    scenario: Scenario
    batches: Batches
    racks: dict[str, RackTiming]


def as_replayed(request: Request, last: Result | None) -> Request:
    """The request without what only a search heeds. Both racks are timed as they stand, whatever N^GMax is."""
    scenario = last.request.scenario if last else request.scenario
    today = Counter(place for _, place in request.current.rows).values() if request.current else ()
    ngmax = min(max([scenario.ngmax, *today]), MOST_GOODS_A_TOTE)
    portions = scenario.portions if request.scenario.any_tote_serves else 1
    scenario = replace(request.scenario, ngmax=ngmax, portions=portions)
    return Request(request.orders, scenario, Options(), request.current, missing=request.missing)


def timing_of(request: Request, last: Result | None) -> Timing:
    problem = problem_of(request)
    kind, baseline = baseline_plan(request, problem)
    racks = {BASELINES[kind].capitalize(): baseline}
    if last and not last.is_unchanged and (plan := carried_over(last, problem, None)):
        racks[LAST_PLAN] = plan
    weeks = len(request.days) / days_a_week(request.days)
    timings = {name: _timed(problem, rack, weeks) for name, rack in racks.items()}
    return Timing(request.scenario, baseline.of(problem).batches, timings)


def _timed(problem: Problem, rack: Slotting, weeks: float) -> RackTiming:
    schedule = briefly(problem, rack).schedule()
    wait = waits_of(schedule.batches, schedule.batch_seconds, problem.orders.time).within(WAIT_SHARE)
    seconds = schedule.total_seconds + refills_of(problem, rack).seconds
    return RackTiming(seconds / weeks, wait, schedule.overruns, schedule.batch_seconds)
