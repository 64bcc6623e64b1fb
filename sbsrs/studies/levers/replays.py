"""Measuring the levers that need no search: today's rack is timed again, with one setting changed."""

from collections.abc import Iterator
from typing import NamedTuple

from sbsrs.model.scenario import Scenario
from sbsrs.search.classes import Slotting
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.sequencing.scheduler import Scheduler
from sbsrs.search.solve import brief_seconds
from sbsrs.studies.levers.lever import Lever, judged, measured
from sbsrs.studies.levers.offered import batch_setting, changes, searches
from sbsrs.studies.report.at_a_glance import roughly
from sbsrs.studies.run.baseline import baseline_plan
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.run import get_ready, problem_of
from sbsrs.timing.waits import waits_of

_SEARCH_TAKES = {"plan": "Repacks and tote moves", "portions": "Any-tote picking, repacks and more refills"}


class _Timed(NamedTuple):
    """`seconds` include refill trips. `wait` is the mean of the lines, until their batch is done."""

    seconds: float
    wait: float
    days: int


def replayed_levers(request: Request, watch: Watch) -> Iterator[Lever]:
    """First every lever of the site, as not yet known. Then those that a replay measures, one by one, until Stop.

    `request` is that of a run, whose baseline and days are used.
    """
    get_ready(watch, request.scenario)
    whole, days = problem_of(request), judged(request)
    offered = changes(request, whole)
    yield from (Lever(key, change.takes) for key, change in offered.items())
    yield from (Lever(key, _SEARCH_TAKES[key]) for key in searches(request, whole))
    seen = Problem(days.seen, request.scenario, whole.stock)
    _, rack = baseline_plan(days, seen)
    today = _timed(days, seen, rack, watch)
    for done, (key, (settings, takes)) in enumerate(offered.items()):
        if watch.stop.is_set():
            return
        watch.report(Progress("Timing today's rack with each lever", done / len(offered)))
        after = _timed(days, Problem(days.seen, request.scenario.changed(settings), whole.stock), rack, watch)
        if key == batch_setting(request):
            longer = after.wait - today.wait
            takes += f". Lines wait {roughly(abs(longer))} {'longer' if longer >= 0 else 'less'} on average"
        yield measured(key, takes, request, today.days, today.seconds, after.seconds)


def searched_scenarios(request: Request) -> dict[str, Scenario]:
    """What the other levers are planned for."""
    return searches(request, problem_of(request))


def _timed(days: Request, seen: Problem, rack: Slotting, watch: Watch) -> _Timed:
    """Where the order of trips is ours, a brief sequencing stands in for the full one, with and without the lever."""
    get_ready(watch, seen.scenario)
    problem = rack.of(seen.then(days.unseen) if days.holdout else seen)
    with Workers(watch.threads) as workers:
        batch_seconds = Scheduler(problem, rack.where, classes=rack.classes, workers=workers).batch_seconds
    if not problem.by_arrival:
        batch_seconds = batch_seconds * brief_seconds(problem, rack, watch.threads) / batch_seconds.sum()
    wait = float(waits_of(problem.batches, batch_seconds, problem.orders.time).lines.mean())
    return _Timed(float(batch_seconds.sum()) + refills_of(problem, rack, watch.threads).seconds, wait, problem.days)
