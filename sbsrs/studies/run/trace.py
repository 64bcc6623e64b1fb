"""One convergence curve for a whole run, whose searches see different days and time their plans in different ways."""

from dataclasses import replace

from sbsrs.search.classes import Slotting
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.search.runtime.curve import Point
from sbsrs.search.sequencing.scheduler import Scheduler
from sbsrs.studies.run.outcome import Baseline


class Trace:
    """Its measure is the machine time on all given days. Whatever reports to its `watch` shows the curve so far."""

    def __init__(self, watch: Watch, baseline: Baseline) -> None:
        self.curve: list[Point] = []
        self._baseline = baseline.name, baseline.total_seconds

        def report(progress: Progress) -> None:
            watch.report(progress._replace(curve=tuple(self.curve), baseline=self._baseline))

        self.watch = replace(watch, report=report)

    def following(self, watch: Watch, problem: Problem, baseline: Slotting) -> Watch:
        """For the next search. Its totals are scaled by what the `baseline` rack would take in its own measure."""
        factor = self._baseline[1] / Scheduler(problem, baseline.where, classes=baseline.classes).total_seconds
        before = self.curve[-1] if self.curve else Point(0, 0.0, 0.0)

        def mark(point: Point) -> None:
            point = point._replace(
                generation=before.generation + point.generation, seconds=before.seconds + point.seconds
            )
            self.curve.append(point.times(factor).after(self.curve))

        return replace(watch, mark=mark)
