"""What a saving is measured against: today's rack, mended if it must be, or else the simplest plan that fits."""

from dataclasses import replace

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.errors import DoesNotFit, InputError
from sbsrs.model.scenario import PICKINGS
from sbsrs.search.classes import Slotting, as_listed, ranked
from sbsrs.search.placing.mending import mended
from sbsrs.search.placing.starting_plans import starting_plan
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Watch
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.solve import Solution, brief_seconds, one_good_a_tote
from sbsrs.studies.run.outcome import Baseline
from sbsrs.studies.run.replay import baseline_replayed, timed
from sbsrs.studies.run.request import Request

_STAGE = "Timing the baseline"


def baseline_of(request: Request, problem: Problem, watch: Watch) -> tuple[Baseline, Solution]:
    kind, rack = baseline_plan(request, problem)
    replay, solution = baseline_replayed(problem, rack, watch, _STAGE)
    unmended, today = None, request.today(problem.stock)
    if today and np.any(rack.where[today.in_rack] != today.home[today.in_rack]):
        as_it_stands = as_listed(problem, np.where(today.in_rack, today.home, rack.where))
        unmended = timed(problem, as_it_stands, watch.part(1.0, 1.0), _STAGE).schedule.total_seconds
    return Baseline(kind, rack.where, replay, rack.classes, unmended), solution


def rule_saving(request: Request, problem: Problem, baseline: Baseline | None, watch: Watch) -> float | None:
    """What the rule `fewest` alone saves on the baseline, net of refill trips. None under `oldest`."""
    if not (baseline and problem.scenario.any_tote_serves):
        return None
    days, seconds = request.trial if request.prove else request, []
    for picking in PICKINGS:
        seen = Problem(days.seen, replace(problem.scenario, picking=picking, portions=1), problem.stock)
        rack, judged = as_listed(seen, baseline.where), seen.then(days.unseen) if days.holdout else seen
        seconds.append(brief_seconds(judged, rack, watch.threads) + refills_of(judged, rack, watch.threads).seconds)
    return 1 - seconds[1] / seconds[0]


def baseline_notices(baseline: Baseline | None) -> list[str]:
    if baseline and baseline.kind == "seed":
        return ["One good a tote does not fit this rack, so the saving is against the paper's starting plan."]
    if baseline and baseline.unmended_seconds is not None:
        return [
            "Today's rack has to be mended in any case. So the saving is against the mended rack, and the payback "
            "leaves out the work of mending it."
        ]
    return []


def baseline_plan(request: Request, problem: Problem) -> tuple[str, Slotting]:
    if today := request.today(problem.stock):
        return "current", as_listed(problem, _mended(problem, today))
    try:
        return "coi", ranked(problem, one_good_a_tote(problem))
    except DoesNotFit:
        return "seed", ranked(problem, starting_plan(problem))


def _mended(problem: Problem, today: Today) -> Ints:
    try:
        return mended(problem, today)
    except InputError:  # a method that builds its plan afresh may find a packing where mending finds none
        if not today.in_rack.all() or today.budgeted:
            raise
        return today.home
