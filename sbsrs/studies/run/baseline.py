"""What a saving is measured against: today's rack, or else the simplest plan that fits."""

import threading

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.errors import DoesNotFit
from sbsrs.search.control import Progress, Watch
from sbsrs.search.mending import mended
from sbsrs.search.problem import Problem
from sbsrs.search.refills import refills_of
from sbsrs.search.solve import Solution, one_good_a_tote, sequence
from sbsrs.search.start import starting_plan
from sbsrs.search.today import Today
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Baseline, seconds_by_day


def timed(problem: Problem, where: Ints, watch: Watch, stage: str) -> Solution:
    """Stop does not cut this short: a badly sequenced baseline would flatter the plan."""
    return sequence(
        problem, where, Watch(lambda _: watch.report(Progress(stage, 0.0)), threading.Event(), watch.threads)
    )


def baseline_of(request: Request, problem: Problem, watch: Watch) -> tuple[Baseline, Solution]:
    kind, where = _placed(request, problem)
    solution = timed(problem, where, watch, "Timing the baseline")
    days, refills = seconds_by_day(request, solution.schedule), refills_of(problem, where, watch.threads)
    return Baseline(kind, where, days, len(solution.schedule.trips), refills), solution


def baseline_notices(baseline: Baseline | None) -> list[str]:
    if baseline and baseline.kind == "seed":
        return ["One good a tote does not fit this rack, so the saving is against the paper's starting plan."]
    return []


def _placed(request: Request, problem: Problem) -> tuple[str, Ints]:
    if request.current:
        today = Today.of(problem.stock, request.scenario.site)
        return "current", np.where(today.in_rack, today.home, mended(problem, today))
    try:
        return "coi", one_good_a_tote(problem)
    except DoesNotFit:
        return "seed", starting_plan(problem)
