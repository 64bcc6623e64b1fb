"""What a saving is measured against: today's rack, or else the simplest plan that fits."""

import numpy as np

from sbsrs.errors import DoesNotFit
from sbsrs.search.classes import Slotting, as_listed, ranked
from sbsrs.search.placing.mending import mended
from sbsrs.search.placing.starting_plans import starting_plan
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Watch
from sbsrs.search.solve import Solution, one_good_a_tote
from sbsrs.studies.run.outcome import Baseline
from sbsrs.studies.run.replay import replayed
from sbsrs.studies.run.request import Request


def baseline_of(request: Request, problem: Problem, watch: Watch) -> tuple[Baseline, Solution]:
    kind, rack = baseline_plan(request, problem)
    replay, solution = replayed(problem, rack, watch, "Timing the baseline")
    return Baseline(kind, rack.where, replay, rack.classes), solution


def baseline_notices(baseline: Baseline | None) -> list[str]:
    if baseline and baseline.kind == "seed":
        return ["One good a tote does not fit this rack, so the saving is against the paper's starting plan."]
    return []


def baseline_plan(request: Request, problem: Problem) -> tuple[str, Slotting]:
    if request.current:
        today = Today.of(problem.stock, request.scenario.site)
        where = today.home if today.in_rack.all() else np.where(today.in_rack, today.home, mended(problem, today))
        return "current", as_listed(problem, where)
    try:
        return "coi", ranked(problem, one_good_a_tote(problem))
    except DoesNotFit:
        return "seed", ranked(problem, starting_plan(problem))
