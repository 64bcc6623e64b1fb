"""One run: the baseline, the search, and the check on unseen days."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

from sbsrs.errors import DoesNotFit
from sbsrs.model.check import faults, refuse_faults
from sbsrs.model.plan import Plan
from sbsrs.model.stock import stock_of
from sbsrs.search.bound import lower_bound
from sbsrs.search.classes import Slotting, as_listed, ranked
from sbsrs.search.placing.fitting import fitted
from sbsrs.search.placing.starting_plans import starting_plan
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Point, Progress, Watch
from sbsrs.search.runtime.queue import queued
from sbsrs.search.runtime.warmup import needs_compiling, warm_up_for
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.solve import Solution, sequence, solve
from sbsrs.studies.report.notices import notices_of
from sbsrs.studies.run.baseline import baseline_notices, baseline_of, rule_saving
from sbsrs.studies.run.candidates import best_of, is_same, unless_same
from sbsrs.studies.run.outcome import Baseline, Outcome, Unseen
from sbsrs.studies.run.proof import Proof, prove, unseen_of
from sbsrs.studies.run.recommending import Scales, best_of_proof, with_rung
from sbsrs.studies.run.replay import replay_of, replayed, schedule_of, slotting_of, timed
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result

_STOPPED = "The search was stopped early. This is the best plan that it had found."
_PROOF_PART, _BASELINE_PART = 0.5, 0.15  # of the progress bar
_FAR_LESS = 0.5  # of the moves of the proof's plan


def run(request: Request, watch: Watch) -> Outcome:
    get_ready(watch, request.options.method)
    with queued(watch):
        problem = _problem_of(request)
        today = request.today(problem.stock)
        if not request.prove:
            return _plain_run(request, problem, today, watch)
        trial = request.trial
        seen = Problem(trial.seen, request.scenario, problem.stock)
        later, rest = seen.then(trial.unseen), watch.part(_PROOF_PART, 1.0)
        proof = prove(trial, seen, later, watch.part(0.0, _PROOF_PART))
        if not proof.unseen:
            return _plain_run(request, problem, today, rest, [proof.plan])
        if today and request.recommend:
            return _recommended(request, problem, later, today, proof, proof.unseen, rest)
        outcome = _plain_run(request, problem, today, rest, [proof.plan] if watch.stop.is_set() else [])
        return replace(outcome, unseen=_describing(outcome, problem, later, today, proof, proof.unseen, watch))


def _plain_run(
    request: Request, problem: Problem, today: Today | None, watch: Watch, also_from: Sequence[Slotting] = ()
) -> Outcome:
    baseline, timed_baseline = baseline_of(request, problem, watch.part(0.0, _BASELINE_PART))
    found = solve(problem, request.options, watch.part(_BASELINE_PART, 1.0), today, also_from)
    return _outcome(request, problem, found, baseline, timed_baseline, [], watch.part(1.0, 1.0))


def _describing(
    outcome: Outcome, problem: Problem, later: Problem, today: Today | None, proof: Proof, unseen: Unseen, watch: Watch
) -> Unseen:
    """The proof's saving is not that of a final plan that changes nothing, or far less."""
    plan = slotting_of(problem, outcome)
    if outcome.baseline and is_same(problem.scenario, plan, slotting_of(problem, outcome.baseline)):
        return Unseen(unseen.baseline, unseen.baseline)
    if today and plan.moves(today) < _FAR_LESS * proof.plan.moves(today):
        return _at_most(unseen, later, plan, watch)._replace(ladder=())
    return unseen


def _at_most(unseen: Unseen, later: Problem, plan: Slotting, watch: Watch) -> Unseen:
    """A plan that was made from the `later` days too will not save more on others than it does on those."""
    own, _ = replayed(later, plan, watch.part(1.0, 1.0), "Timing the unseen days")
    return unseen._replace(plan=max(unseen.plan, own, key=lambda replay: replay.with_refills))


def _recommended(
    request: Request, problem: Problem, later: Problem, today: Today, proof: Proof, unseen: Unseen, watch: Watch
) -> Outcome:
    """The best plan of the proof, made again from all days. Today's rack if either is not shown to pay."""
    scales = Scales(later, today, proof.baseline, unseen.baseline)
    baseline, timed_baseline = baseline_of(request, problem, watch.part(0.0, _BASELINE_PART))
    tried, terms = best_of_proof(proof, unseen, today, scales)
    if tried is not proof.plan:
        unseen = unseen._replace(plan=replayed(later, tried, watch.part(0.0, 0.0), "Timing the unseen days")[0])
    found = replace(timed_baseline, curve=(Point(0, 0.0, baseline.total_seconds),), seconds=0.0)
    if scales.pays(scales.work(tried), unseen.plan):
        found = solve(problem, request.options, watch.part(_BASELINE_PART, 1.0), terms, [tried])
        quoted, work = _at_most(unseen, later, found.slotting, watch), scales.work(found.slotting)
        if scales.pays(work, quoted.plan):
            quoted = with_rung(quoted, tried.repacks(today), work)
            return _finished(request, problem, found, found, baseline, quoted, watch)
    return _finished(request, problem, found, timed_baseline, baseline, unseen._replace(plan=unseen.baseline), watch)


def run_in_sweep(request: Request, watch: Watch, neighbour: Outcome | None = None) -> Outcome:
    """It times its starting plan, and has a baseline only for today's rack or a hold-out check.

    `neighbour` is a plan, with its schedule, that also suits this request. The outcome is no worse.
    """
    get_ready(watch, request.options.method)
    with queued(watch):
        problem, known, start = _problem_of(request), [], None
        compared = request.current or request.holdout
        baseline, timed_baseline = baseline_of(request, problem, watch) if compared else (None, None)
        if neighbour and neighbour.most_totes == problem.stock.most_totes:  # else it places other holdings
            rack = slotting_of(problem, neighbour)
            known.append(Solution(rack, schedule_of(problem, rack, neighbour)))
        found = solve(problem, request.options, watch, request.today(problem.stock), [each.slotting for each in known])
        if not found.stopped:
            with contextlib.suppress(DoesNotFit):
                start = found
                if request.options.searches:
                    start = timed(problem, ranked(problem, starting_plan(problem)), watch, "Timing the starting plan")
                known += [] if request.scenario.totes_roam else [start]  # its moves within aisles would gain nothing
        outcome = _outcome(request, problem, found, baseline, timed_baseline, known, watch)
        return replace(outcome, start_seconds=start.schedule.total_seconds if start else None)


def _outcome(
    request: Request,
    problem: Problem,
    found: Solution,
    baseline: Baseline | None,
    timed_baseline: Solution | None,
    known: Sequence[Solution],
    watch: Watch,
) -> Outcome:
    today, best, unseen = request.today(problem.stock), unless_same(found, timed_baseline), None
    if timed_baseline and request.options.searches:
        known = [timed_baseline, *known]
    if not (request.recommend and today and baseline and timed_baseline):
        best = best_of(problem, today, best, known)
    else:  # without a proof, the given days are all that there is to go by
        scales = Scales(problem, today, timed_baseline.slotting, baseline.replay)
        replay = replay_of(problem, best.slotting, best.schedule, refills_of(problem, best.slotting, watch.threads))
        best = best if scales.pays(scales.work(best.slotting), replay, needs_range=False) else timed_baseline
    if request.holdout and timed_baseline:
        unseen = unseen_of(problem.then(request.unseen), best.slotting, timed_baseline.slotting, watch)
    return _finished(request, problem, found, best, baseline, unseen, watch)


def _finished(
    request: Request,
    problem: Problem,
    found: Solution,
    best: Solution,
    baseline: Baseline | None,
    unseen: Unseen | None,
    watch: Watch,
) -> Outcome:
    """`found` is what the search gave, and `best` what is handed over."""
    return Outcome(
        where=best.where,
        first=best.schedule.first,
        trips=best.schedule.trips,
        curve=(*found.curve[:-1], found.curve[-1]._replace(total_seconds=best.schedule.total_seconds)),
        search_seconds=found.seconds,
        lower_bound_seconds=lower_bound(problem),
        stopped=found.stopped,
        baseline=baseline,
        unseen=unseen,
        notices=(*([_STOPPED] if found.stopped else []), *notices_of(request), *baseline_notices(baseline)),
        most_totes=problem.stock.most_totes,
        refills=refills_of(problem, best.slotting, watch.threads),
        classes=best.slotting.classes,
        portions=best.slotting.portions,
        rule_saving=rule_saving(request, problem, baseline, watch),
    )


def with_baseline(result: Result, watch: Watch) -> Result:
    """A sweep's run, completed so that it can be shown like any other."""
    if result.outcome.baseline:
        return result
    get_ready(watch)
    baseline, _ = baseline_of(result.request, result.whole, watch)
    notices = (*result.outcome.notices, *baseline_notices(baseline))
    return Result(result.request, replace(result.outcome, baseline=baseline, notices=notices))


def time_plan(request: Request, plan: Plan, watch: Watch) -> Result:
    """Sequence and time a given plan, or refuse it."""
    request, scenario = replace(request, given=plan), request.scenario
    cure = "Mend the plan, or use the settings that it was made for."
    refuse_faults(faults(plan, request.stocked, scenario), "This plan cannot be used.", cure)
    get_ready(watch)
    problem = Problem(request.seen, scenario, stock_of(request.stocked, scenario, plan))
    where, classes, _ = rack = as_listed(problem, problem.stock.where(scenario.site))
    schedule, refills = sequence(problem, rack, watch).schedule, refills_of(problem, rack, watch.threads)
    notices = tuple(notices_of(request))
    return Result(
        request, Outcome(where, schedule.first, schedule.trips, notices=notices, refills=refills, classes=classes)
    )


def get_ready(watch: Watch, method: str = "hybrid") -> None:
    if needs_compiling(method):
        watch.report(Progress("Preparing the search for this computer, once, in about half a minute", 0.0))
    warm_up_for(method)


def _problem_of(request: Request) -> Problem:
    """For the method coi, the stock has to fit with one holding a tote."""
    if request.options.method != "coi":
        return fitted(request.seen, request.scenario, request.current)
    alone = fitted(request.seen, replace(request.scenario, ngmax=1), request.current)
    return Problem(request.seen, request.scenario, alone.stock)
