"""Timing a given rack on given days."""

import threading

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.search.sequencing.refills import Refills, refills_of
from sbsrs.search.sequencing.scheduler import Scheduler
from sbsrs.search.solve import Solution, sequence
from sbsrs.studies.run.outcome import Replay
from sbsrs.timing.schedule import Schedule


def timed(problem: Problem, where: Ints, watch: Watch, stage: str) -> Solution:
    """Stop does not cut this short: a badly sequenced baseline would flatter the plan."""

    def report(progress: Progress) -> None:
        watch.report(Progress(stage, progress.fraction))

    return sequence(problem, where, Watch(report, threading.Event(), watch.threads))


def replay_of(problem: Problem, where: Ints, schedule: Schedule, refills: Refills) -> Replay:
    _, day = np.unique(problem.scenario.site.day_of(schedule.batches.start), return_inverse=True)
    days, by_arrival = np.bincount(day, schedule.batch_seconds), Scheduler(problem, where, by_arrival=True)
    return Replay(days.astype(float), len(schedule.trips), refills, by_arrival.total_seconds, schedule.batch_seconds)


def replayed(problem: Problem, where: Ints, watch: Watch, stage: str) -> tuple[Replay, Solution]:
    solution = timed(problem, where, watch, stage)
    return replay_of(problem, where, solution.schedule, refills_of(problem, where, watch.threads)), solution
