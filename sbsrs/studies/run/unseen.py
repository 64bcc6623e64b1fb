"""Timing a plan on the days that its search did not see."""

from dataclasses import replace

import numpy as np

from sbsrs.search.control import Watch
from sbsrs.search.problem import Problem
from sbsrs.search.refills import refills_of
from sbsrs.studies.run.baseline import timed
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Outcome, seconds_by_day


def with_unseen(request: Request, seen: Problem, outcome: Outcome, watch: Watch) -> Outcome:
    if not request.holdout or not outcome.baseline:
        return outcome
    problem, plans = Problem(request.unseen, request.scenario, seen.stock), (outcome.where, outcome.baseline.where)
    days = [seconds_by_day(request, timed(problem, where, watch, "Timing the unseen days").schedule) for where in plans]
    ours, theirs = (refills_of(problem, where, watch.threads) for where in plans)
    return replace(outcome, unseen=np.array(days), unseen_refills=(ours, theirs))
