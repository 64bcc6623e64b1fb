"""One run: the baseline, the search, and the check on unseen days."""

import contextlib
import threading
from dataclasses import replace

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.errors import DoesNotFit
from sbsrs.model.check import faults, refuse_faults
from sbsrs.model.plan import Plan
from sbsrs.model.stock import stock_of
from sbsrs.search.bound import lower_bound
from sbsrs.search.control import Progress, Watch
from sbsrs.search.fitting import fitted
from sbsrs.search.mending import mended
from sbsrs.search.problem import Problem
from sbsrs.search.refills import refills_of
from sbsrs.search.solve import Solution, one_good_a_tote, sequence, solve
from sbsrs.search.start import starting_plan
from sbsrs.search.today import Today
from sbsrs.search.turns import turn
from sbsrs.search.warmup import needs_compiling, warm_up
from sbsrs.studies.report.notices import notices_of
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Baseline, Outcome, Result, seconds_by_day
from sbsrs.timing.schedule import Schedule


def run(request: Request, watch: Watch, *, in_sweep: bool = False, neighbour: Outcome | None = None) -> Outcome:
    """A run in a sweep times its starting plan instead of one good a tote.

    `neighbour` is a plan, with its schedule, that also suits this request. The outcome is no worse.
    """
    get_ready(watch)
    with turn(watch):
        notices, problem = notices_of(request), _problem_of(request)
        today = request.today(problem.stock)
        if neighbour and not _same_holdings(neighbour, problem):
            neighbour = None
        baseline, reference = _baseline(request, problem, watch, notices) if today or not in_sweep else (None, None)
        found = solve(problem, request.options, watch, today, [neighbour.where] if neighbour else [])
        same = reference is not None and np.array_equal(found.where, reference.where)
        rivals = [reference if reference and same else found]  # sequencing the same plan twice is no saving
        searches = request.options.method in ("hybrid", "paper")
        if reference and searches and _allowed(problem, today, reference.where):
            rivals.insert(0, reference)
        if neighbour:
            schedule = Schedule(request.scenario, problem.batches, neighbour.first, neighbour.trips)
            rivals.append(Solution(neighbour.where, schedule))
        start = None
        if in_sweep and not found.stopped:
            with contextlib.suppress(DoesNotFit):
                start = _timed(problem, starting_plan(problem), watch) if searches else found
                rivals += [start] if _allowed(problem, today, start.where) else []
        best = min(rivals, key=lambda solution: solution.schedule.total_seconds)
        if found.stopped:
            notices.insert(0, "The search was stopped early. This is the best plan that it had found.")
        outcome = Outcome(
            where=best.where,
            first=best.schedule.first,
            trips=best.schedule.trips,
            curve=(*found.curve[:-1], found.curve[-1]._replace(total_seconds=best.schedule.total_seconds)),
            search_seconds=found.seconds,
            lower_bound_seconds=lower_bound(problem),
            start_seconds=start.schedule.total_seconds if start else None,
            stopped=found.stopped,
            baseline=baseline,
            notices=tuple(notices),
            most_totes=problem.stock.most_totes,
            refills=refills_of(problem, best.where, watch.threads),
        )
        return _with_unseen(request, problem, outcome, watch)


def with_baseline(result: Result, watch: Watch) -> Result:
    """A sweep's run, completed so that it can be shown like any other."""
    if result.outcome.baseline:
        return result
    request, notices = result.request, list(result.outcome.notices)
    get_ready(watch)
    baseline, _ = _baseline(request, result.problem, watch, notices)
    return Result(request, replace(result.outcome, baseline=baseline, notices=tuple(notices)))


def time_plan(request: Request, plan: Plan, watch: Watch) -> Result:
    """Sequence and time a given plan, or refuse it."""
    request, scenario = replace(request, given=plan), request.scenario
    cure = "Mend the plan, or use the settings that it was made for."
    refuse_faults(faults(plan, request.stocked, scenario), "This plan cannot be used.", cure)
    get_ready(watch)
    problem = Problem(request.stocked, scenario, stock_of(request.stocked, scenario, plan))
    where, schedule = (found := sequence(problem, problem.stock.where(scenario.site), watch)).where, found.schedule
    refills = refills_of(problem, where, watch.threads)
    return Result(
        request, Outcome(where, schedule.first, schedule.trips, notices=tuple(notices_of(request)), refills=refills)
    )


def get_ready(watch: Watch) -> None:
    if needs_compiling():
        watch.report(Progress("Preparing the search for this computer, once, in about half a minute", 0.0))
    warm_up()


def _problem_of(request: Request) -> Problem:
    """For the method coi, the stock has to fit with one holding a tote."""
    if request.options.method != "coi":
        return fitted(request.seen, request.scenario, request.current)
    alone = fitted(request.seen, replace(request.scenario, ngmax=1), request.current)
    return Problem(request.seen, request.scenario, alone.stock)


def _same_holdings(outcome: Outcome, problem: Problem) -> bool:
    return outcome.most_totes == problem.stock.most_totes


def _allowed(problem: Problem, today: Today | None, where: Ints) -> bool:
    plan = problem.stock.plan(where, problem.scenario.site)
    return (not today or today.allows(where)) and not faults(plan, problem.orders, problem.scenario)


def _timed(problem: Problem, where: Ints, watch: Watch, stage: str = "Timing the starting plan") -> Solution:
    """Stop does not cut this short: a badly sequenced baseline would flatter the plan."""
    return sequence(
        problem, where, Watch(lambda _: watch.report(Progress(stage, 0.0)), threading.Event(), watch.threads)
    )


def _baseline(request: Request, problem: Problem, watch: Watch, notices: list[str]) -> tuple[Baseline, Solution]:
    if request.current:
        today = Today.of(problem.stock, request.scenario.site)
        kind, where = "current", np.where(today.in_rack, today.home, mended(problem, today))
    else:
        try:
            kind, where = "coi", one_good_a_tote(problem)
        except DoesNotFit:
            kind, where = "seed", starting_plan(problem)
            notices.append(
                "One good a tote does not fit this rack, so the saving is against the paper's starting plan."
            )
    timed = _timed(problem, where, watch, "Timing the baseline")
    days, refills = seconds_by_day(request, timed.schedule), refills_of(problem, where, watch.threads)
    return Baseline(kind, where, days, len(timed.schedule.trips), refills), timed


def _with_unseen(request: Request, seen: Problem, outcome: Outcome, watch: Watch) -> Outcome:
    if not request.holdout or not outcome.baseline:
        return outcome
    problem, plans = Problem(request.unseen, request.scenario, seen.stock), (outcome.where, outcome.baseline.where)
    days = [
        seconds_by_day(request, _timed(problem, where, watch, "Timing the unseen days").schedule) for where in plans
    ]
    ours, theirs = (refills_of(problem, where, watch.threads) for where in plans)
    return replace(outcome, unseen=np.array(days), unseen_refills=(ours, theirs))
