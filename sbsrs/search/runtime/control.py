"""A search's time budget, its progress reports, and its Stop button."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from sbsrs.search.runtime.curve import Point


class Progress(NamedTuple):
    """A run adds its `curve`, and the name and the total of its `baseline`."""

    stage: str
    fraction: float
    seconds_left: float | None = None
    curve: tuple[Point, ...] = ()
    baseline: tuple[str, float] | None = None


@dataclass(frozen=True)
class Watch:
    """The caller's side of a search. Setting `stop` ends it soon, with the best plan so far.

    `mark` is given each point of this search's curve. Its parts have none.
    """

    report: Callable[[Progress], None] = lambda _: None
    stop: threading.Event = field(default_factory=threading.Event)
    threads: int | None = None
    mark: Callable[[Point], None] = lambda _: None

    def part(self, start: float, end: float, stage: str = "") -> "Watch":
        """For a piece of work that takes the progress from `start` to `end`. `stage` replaces its own stages."""

        def report(progress: Progress) -> None:
            fraction, left = start + progress.fraction * (end - start), progress.seconds_left if end == 1 else None
            self.report(Progress(stage or progress.stage, fraction, left))

        return Watch(report, self.stop, self.threads)


class Budget:
    """Some seconds to spend: on the clock if `timed`, else in counted work, which is the same on every run."""

    def __init__(self, seconds: float, timed: bool, stop: threading.Event, whole: "Budget | None" = None) -> None:
        self.seconds, self.timed, self._stop, self._whole = seconds, timed, stop, whole
        self._started = time.perf_counter()
        self._charged, self._before = 0.0, whole._charged if whole else 0.0

    @property
    def clock(self) -> float:
        return time.perf_counter() - self._started

    @property
    def spent(self) -> float:
        return self.clock if self.timed else (self._whole or self)._charged - self._before

    @property
    def left(self) -> float:
        return 0.0 if self._stop.is_set() else max(0.0, self.seconds - self.spent)

    @property
    def fraction(self) -> float:
        return 1 - self.left / self.seconds if self.seconds > 0 else 1.0

    def charge(self, seconds: float) -> None:
        (self._whole or self)._charged += seconds

    def within(self, seconds: float) -> "Budget":
        """The next seconds of this budget. Work that is charged to either counts for both."""
        return Budget(seconds, self.timed, self._stop, self._whole or self)

    def part(self, seconds: float) -> "Budget":
        """A budget of the same kind that starts now, for one of several threads. Its work is not charged here."""
        return Budget(seconds, self.timed, self._stop)


class Control:
    """The search's side: what is left to spend, and the curve so far."""

    def __init__(self, watch: Watch, seconds: float, timed: bool) -> None:
        self.watch = watch
        self.budget = Budget(seconds, timed, watch.stop)
        self.curve: list[Point] = []
        self.generation = 0
        self._reported, self._scale, self._latest = 0.0, 1.0, 0.0

    @property
    def stopped(self) -> bool:
        return self.watch.stop.is_set()

    def measure_anew(self, total_seconds: float) -> None:
        """From here on, plans are timed in another way, by which the last recorded one takes this long."""
        self._scale = self._latest / total_seconds if self.curve else 1.0

    def record(self, total_seconds: float, mean_seconds: float | None = None) -> None:
        point = Point(self.generation, self.budget.clock, total_seconds, mean_seconds).times(self._scale)
        self._latest = point.total_seconds
        self.curve.append(point.after(self.curve))
        self.watch.mark(self.curve[-1])
        self.report()

    def report(self, stage: str = "Searching") -> None:
        clock, fraction = self.budget.clock, self.budget.fraction
        if clock >= self._reported:
            self._reported = clock + 0.1
            known = self.budget.timed or fraction > 0.02
            left = self.budget.left if self.budget.timed else clock * (1 - fraction) / max(fraction, 0.02)
            self.watch.report(Progress(stage, fraction, left if known else None))
