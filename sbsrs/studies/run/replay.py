"""Timing a given rack on given days."""

import threading
from dataclasses import replace

import numpy as np

from sbsrs.model.bins import BinCodes
from sbsrs.remember import shared
from sbsrs.search.classes import Slotting, ranked
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.search.sequencing.refills import Refills, refills_of
from sbsrs.search.sequencing.scheduler import Scheduler
from sbsrs.search.solve import Solution, sequence
from sbsrs.studies.run.outcome import Baseline, Outcome, Replay
from sbsrs.timing.schedule import Schedule


def timed(problem: Problem, rack: Slotting, watch: Watch, stage: str) -> Solution:
    """Stop does not cut this short: a badly sequenced baseline would flatter the plan."""

    def report(progress: Progress) -> None:
        watch.report(Progress(stage, progress.fraction))

    return sequence(problem, rack, Watch(report, threading.Event(), watch.threads))


def slotting_of(problem: Problem, stored: Outcome | Baseline) -> Slotting:
    if stored.classes is None:
        return ranked(problem, stored.where)
    return Slotting(stored.where, stored.classes, stored.portions if isinstance(stored, Outcome) else None)


def schedule_of(problem: Problem, rack: Slotting, outcome: Outcome) -> Schedule:
    """Under `dispatch` it follows from the plan. Otherwise it is the order of trips that was found."""
    if problem.scenario.dispatched:
        return sequence(problem, rack, Watch()).schedule
    return Schedule(problem.scenario, rack.of(problem).batches, outcome.first, outcome.trips)


def replay_of(problem: Problem, rack: Slotting, schedule: Schedule, refills: Refills) -> Replay:
    problem, where = rack.of(problem), rack.where
    _, day = np.unique(problem.scenario.site.day_of(schedule.batches.start), return_inverse=True)
    days = np.bincount(day, schedule.batch_seconds).astype(float)
    by_arrival = None if problem.scenario.dispatched else Scheduler(problem, where, by_arrival=True).total_seconds
    return Replay(days, len(schedule.trips), refills, by_arrival, schedule.batch_seconds)


def replayed(problem: Problem, rack: Slotting, watch: Watch, stage: str) -> tuple[Replay, Solution]:
    solution = timed(problem, rack, watch, stage)
    return replay_of(problem, rack, solution.schedule, refills_of(problem, rack, watch.threads)), solution


def baseline_replayed(problem: Problem, rack: Slotting, watch: Watch, stage: str) -> tuple[Replay, Solution]:
    """Once for all scenarios that differ only in what a plan may do."""
    machines = replace(problem.scenario, ngmax=1, max_fill=1, portions=1, bins=BinCodes())
    earlier = problem.earlier and problem.earlier.orders
    arrays = (each.tobytes() for each in (rack.where, rack.classes, problem.limits.blocked, problem.limits.pin))
    key = repr(machines), problem.stock, earlier, *arrays
    return shared(problem.orders, "baseline", key, lambda: replayed(problem, rack, watch, stage))
