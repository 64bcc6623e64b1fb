"""The final sequencing, which every method and `evaluate` share, so that their totals compare."""

import numpy as np

from sbsrs.search.runtime.control import Control
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.scheduler import Scheduler

_MOVES_IN_ALL = 75_000_000
_MOVES_A_TOTE = (60, 900)


def full_moves(scheduler: Scheduler) -> int:
    """Moves a tote for a final schedule. More would gain well under 1%."""
    return int(np.clip(_MOVES_IN_ALL // len(scheduler.spots), *_MOVES_A_TOTE))


def full_seconds(scheduler: Scheduler, balanced: bool = False) -> float:
    return scheduler.work_for(full_moves(scheduler), balanced)


def finish(scheduler: Scheduler, workers: Workers, control: Control) -> None:
    """Sequence with full effort, or with what a time limit leaves. After Stop, take about a second."""
    if scheduler.by_arrival:
        return
    budget, moves = control.budget, full_moves(scheduler)
    if budget.timed or control.stopped:
        scheduler.refine(workers, _Pace(scheduler, control, 1.0 if control.stopped else budget.left))
        return
    cost, base = full_seconds(scheduler), budget.spent

    def unless_stopped(done: float) -> int:
        budget.charge(base + done * cost - budget.spent)
        control.report("Sequencing")
        return 0 if control.stopped else moves

    scheduler.refine(workers, unless_stopped)


class _Pace:
    """Chooses the moves a tote so that the batches still to do fit the seconds still left."""

    def __init__(self, scheduler: Scheduler, control: Control, seconds: float) -> None:
        self._control, self._stopped = control, control.stopped
        self._most = full_moves(scheduler) * (1 if control.stopped else 2)
        self._start, self._seconds = control.budget.clock, seconds
        self._unit = scheduler.work_for(self._most) / self._most  # seconds for one move on every tote
        self._done = self._spent = 0.0
        self._moves = 0

    def __call__(self, done: float) -> int:
        self._control.report("Sequencing")
        clock = self._control.budget.clock - self._start
        self._spent += self._moves * (done - self._done)
        self._done = done
        prior = 0.01 * self._most
        unit = (clock + prior * self._unit) / (self._spent + prior)
        self._moves = int(min(self._most, (self._seconds - clock) / (1 - done) / unit))
        return self._moves if self._control.stopped == self._stopped else 0
