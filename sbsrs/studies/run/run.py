"""One run: the baseline, the search, and the check on unseen days."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from sbsrs.errors import DoesNotFit
from sbsrs.model.check import faults, refuse_faults
from sbsrs.model.plan import Plan
from sbsrs.model.scenario import Scenario
from sbsrs.model.stock import stock_of
from sbsrs.search.bound import lower_bound
from sbsrs.search.classes import Slotting, as_listed, ranked
from sbsrs.search.placing.fitting import fitted
from sbsrs.search.placing.starting_plans import starting_plan
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.search.runtime.curve import ending_at
from sbsrs.search.runtime.queue import queued
from sbsrs.search.runtime.warmup import needs_compiling, warm_up_for
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.solve import Solution, sequence, solve
from sbsrs.studies.report.notices import notices_of
from sbsrs.studies.run.baseline import baseline_notices, baseline_of, rule_saving
from sbsrs.studies.run.candidates import best_of, is_same, unless_same
from sbsrs.studies.run.last_plan import carried_over, may_start_from
from sbsrs.studies.run.outcome import Baseline, Outcome, Rung, Unseen
from sbsrs.studies.run.proof import Proof, prove, unseen_of
from sbsrs.studies.run.recommending import Scales, best_of_proof, with_rung
from sbsrs.studies.run.replay import replay_of, replayed, schedule_of, slotting_of, timed
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.trace import Trace

_STOPPED = "The search was stopped early. This is the best plan that it had found."
_BASELINE_PART, _PROOF_PART = 0.05, 0.6  # of the progress bar: where each ends
_AFTER_PROOF = 0.6  # of the effort, for a search that starts from the proof's plan and has no sequencing to do
_FAR_LESS = 0.5  # of the moves of the proof's plan
_LIKE_WORK = 1.25  # times the repacks of the proof's plan. The last plan may have so many, and still be gone on from


class _Run(NamedTuple):
    """`last` has the plan of the run before, if there is one to start from."""

    request: Request
    problem: Problem
    today: Today | None
    baseline: Baseline
    timed_baseline: Solution
    trace: Trace
    last: list[Slotting]

    def search(self, watch: Watch, terms: Today | None, also_from: Sequence[Slotting], share: float = 1.0) -> Solution:
        watch = self.trace.following(watch, self.problem, self.timed_baseline.slotting)
        found = solve(self.problem, self.request.options, watch, terms, also_from, share)
        return replace(found, curve=tuple(self.trace.curve) or found.curve)


def run(request: Request, watch: Watch, last: Result | None = None) -> Outcome:
    """The search goes on from the `last` result's plan where it can. The proof never does: that plan saw its days."""
    get_ready(watch, request.scenario, request.options.method)
    with queued(watch):
        problem = problem_of(request)
        today = request.today(problem.stock)
        baseline, timed_baseline = baseline_of(request, problem, watch.part(0.0, _BASELINE_PART))
        start = carried_over(last, problem, today) if last and may_start_from(last, request) else None
        trace = Trace(watch, baseline)
        own, watch = (
            _Run(request, problem, today, baseline, timed_baseline, trace, [start] if start else []),
            trace.watch,
        )
        if not request.prove:
            return _plain_run(own, watch.part(_BASELINE_PART, 1.0))
        trial = request.trial
        seen = Problem(trial.seen, request.scenario, problem.stock)
        later, rest = seen.then(trial.unseen), watch.part(_PROOF_PART, 1.0)
        proof = prove(trial, seen, later, watch.part(_BASELINE_PART, _PROOF_PART), trace)
        if not proof.unseen:
            return _plain_run(own, rest, [proof.plan])
        if today and request.recommend:
            return _recommended(own, later, today, proof, proof.unseen, rest)
        outcome = _plain_run(own, rest, [proof.plan] if watch.stop.is_set() else [])
        return replace(outcome, unseen=_describing(outcome, problem, later, today, proof, proof.unseen, watch))


def _plain_run(own: _Run, watch: Watch, also_from: Sequence[Slotting] = ()) -> Outcome:
    found, end = own.search(watch, own.today, [*also_from, *own.last]), watch.part(1.0, 1.0)
    known = [timed(own.problem, rack, end, "Timing the last plan") for rack in own.last]
    return _outcome(own.request, own.problem, found, own.baseline, own.timed_baseline, known, end)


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


def _recommended(own: _Run, later: Problem, today: Today, proof: Proof, unseen: Unseen, watch: Watch) -> Outcome:
    """The best plan of the proof, made again from all days. Today's rack if either is not shown to pay."""
    request, problem, end = own.request, own.problem, watch.part(1.0, 1.0)
    scales = Scales(later, today, proof.baseline, unseen.baseline)
    tried, terms = best_of_proof(proof, unseen, today, scales)
    if tried is not proof.plan:
        unseen = unseen._replace(plan=replayed(later, tried, watch.part(0.0, 0.0), "Timing the unseen days")[0])
    found = replace(own.timed_baseline, curve=tuple(own.trace.curve), seconds=0.0)
    if scales.pays(scales.work(tried), unseen.plan):
        last = [rack for rack in own.last if rack.repacks(today) <= _LIKE_WORK * tried.repacks(today)]
        terms = replace(terms, most_repacks=max(rack.repacks(today) for rack in (tried, *last)))
        share = _AFTER_PROOF if problem.scenario.dispatched and not request.options.time_limit else 1.0
        best = found = own.search(watch, terms, [tried, *last], share)
        if last:
            known = timed(problem, last[0], end, "Timing the last plan")
            best = _most_gainful(problem, today, own.baseline, own.timed_baseline, [known, found], end)
        quoted, work = _at_most(unseen, later, best.slotting, watch), scales.work(best.slotting)
        if scales.pays(work, quoted.plan):
            quoted = with_rung(quoted, tried.repacks(today), work)
            return _finished(request, problem, found, best, own.baseline, quoted, watch)
    unseen = unseen._replace(plan=unseen.baseline)
    return _finished(request, problem, found, own.timed_baseline, own.baseline, unseen, watch)


def _most_gainful(
    problem: Problem, today: Today, baseline: Baseline, as_is: Solution, plans: Sequence[Solution], watch: Watch
) -> Solution:
    """The one that leaves most time, going by the given days. If none pays, it is the rack `as_is`."""
    scales = Scales(problem, today, as_is.slotting, baseline.replay)

    def gain(plan: Solution) -> float:
        replay = replay_of(problem, plan.slotting, plan.schedule, refills_of(problem, plan.slotting, watch.threads))
        return scales.gain(Rung.of(scales.work(plan.slotting), replay, baseline.replay))

    return max([(0.0, as_is), *((gain(plan), plan) for plan in plans)], key=lambda pair: pair[0])[1]


def run_in_sweep(request: Request, watch: Watch, neighbour: Outcome | None = None) -> Outcome:
    """It times its starting plan, and has a baseline only for today's rack or a hold-out check.

    `neighbour` is a plan, with its schedule, that also suits this request. The outcome is no worse.
    """
    get_ready(watch, request.scenario, request.options.method)
    with queued(watch):
        problem, known, start = problem_of(request), [], None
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
    if request.recommend and today and baseline and timed_baseline:  # with no proof, only the given days can tell
        best = _most_gainful(problem, today, baseline, timed_baseline, [*known, best], watch)
    else:
        searched_from = [timed_baseline] if timed_baseline and request.options.searches else []
        best = best_of(problem, today, best, [*searched_from, *known])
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
    curve, total = found.curve, best.schedule.total_seconds
    if baseline and total == baseline.total_seconds:  # whatever the search seemed to gain was not kept
        curve = tuple(point._replace(total_seconds=total) for point in curve)
    return Outcome(
        where=best.where,
        first=best.schedule.first,
        trips=best.schedule.trips,
        curve=ending_at(curve, total),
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
    get_ready(watch, result.request.scenario)
    baseline, _ = baseline_of(result.request, result.whole, watch)
    notices = (*result.outcome.notices, *baseline_notices(baseline))
    return Result(result.request, replace(result.outcome, baseline=baseline, notices=notices))


def time_plan(request: Request, plan: Plan, watch: Watch) -> Result:
    """Sequence and time a given plan, or refuse it."""
    request, scenario = replace(request, given=plan), request.scenario
    cure = "Mend the plan, or use the settings that it was made for."
    refuse_faults(faults(plan, request.stocked, scenario), "This plan cannot be used.", cure)
    get_ready(watch, scenario)
    problem = Problem(request.seen, scenario, stock_of(request.stocked, scenario, plan))
    where, classes, _ = rack = as_listed(problem, problem.stock.where(scenario.site))
    schedule, refills = sequence(problem, rack, watch).schedule, refills_of(problem, rack, watch.threads)
    notices = tuple(notices_of(request))
    return Result(
        request, Outcome(where, schedule.first, schedule.trips, notices=notices, refills=refills, classes=classes)
    )


def get_ready(watch: Watch, scenario: Scenario, method: str = "hybrid") -> None:
    if needs_compiling(scenario, method):
        watch.report(Progress("Preparing the search for this computer, once, which takes under a minute", 0.0))
    warm_up_for(scenario, method)


def problem_of(request: Request) -> Problem:
    """For the method coi, the stock has to fit with one holding a tote."""
    if request.options.method != "coi":
        return fitted(request.seen, request.scenario, request.current)
    alone = fitted(request.seen, replace(request.scenario, ngmax=1), request.current)
    return Problem(request.seen, request.scenario, alone.stock)
