"""What a run found, and the figures that follow from it."""

import functools
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.model.plan import Plan
from sbsrs.model.stock import Stock, stock_of
from sbsrs.search.control import Point
from sbsrs.search.layout import NOWHERE
from sbsrs.search.problem import Problem
from sbsrs.search.refills import NO_REFILLS, Refills
from sbsrs.search.today import Today
from sbsrs.studies.report.notices import stock_notices
from sbsrs.studies.report.why import why_here
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.tote_names import planned_names
from sbsrs.timing.schedule import Schedule

FEWEST_DAYS = 5  # for an interval
BASELINES = {"current": "today's rack", "coi": "one good a tote", "seed": "the paper's starting plan"}


@dataclass(frozen=True, eq=False)
class Baseline:
    """What the saving is measured against. `kind` is a key of BASELINES."""

    kind: str
    where: Ints
    day_seconds: Floats
    tote_trips: int
    refills: Refills = NO_REFILLS

    @property
    def total_seconds(self) -> float:
        return float(self.day_seconds.sum())


@dataclass(frozen=True, eq=False)
class Outcome:
    """What cannot be worked out from the request. `unseen` holds the plan's and the baseline's seconds by day.

    `where` is by holding, and those were made with at most `most_totes` a good.
    """

    where: Ints
    first: Ints
    trips: Ints
    curve: tuple[Point, ...] = ()
    search_seconds: float | None = None
    lower_bound_seconds: float | None = None
    start_seconds: float | None = None
    stopped: bool = False
    baseline: Baseline | None = None
    unseen: Floats | None = None
    notices: tuple[str, ...] = ()
    most_totes: int | None = None
    refills: Refills = NO_REFILLS
    unseen_refills: tuple[Refills, Refills] = (NO_REFILLS, NO_REFILLS)


class Saving(NamedTuple):
    """Over some days. `low` and `high` bound the share saved in 95% of the draws of as many days from these."""

    days: int
    seconds: float
    baseline_seconds: float
    low: float
    high: float

    @property
    def share(self) -> float:
        return 1 - self.seconds / self.baseline_seconds


def saving_of(plan: Floats, baseline: Floats) -> Saving:
    drawn = np.random.default_rng(0).integers(len(plan), size=(2000, len(plan)))
    low, high = np.quantile(1 - plan[drawn].sum(axis=1) / baseline[drawn].sum(axis=1), [0.025, 0.975])
    return Saving(len(plan), float(plan.sum()), float(baseline.sum()), float(low), float(high))


def seconds_by_day(request: Request, schedule: Schedule) -> Floats:
    _, day = np.unique(request.scenario.site.day_of(schedule.batches.start), return_inverse=True)
    return np.asarray(np.bincount(day, schedule.batch_seconds), float)


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A plan with its schedule. Programs can rely on `plan`, `total_seconds`, `notices`, `figures()` and `why()`."""

    request: Request
    outcome: Outcome

    def __repr__(self) -> str:
        return f"Result({len(self.outcome.where):,} holdings in {self.totes_used:,} totes, {self.total_seconds:,.0f} s)"

    @functools.cached_property
    def stock(self) -> Stock:
        return stock_of(self.request.stocked, self.request.scenario, self.request.listed, self.outcome.most_totes)

    @functools.cached_property
    def today(self) -> Today | None:
        return self.request.today(self.stock)

    @functools.cached_property
    def problem(self) -> Problem:
        return Problem(self.request.seen, self.request.scenario, self.stock)

    @functools.cached_property
    def plan(self) -> Plan:
        request, where = self.request, self.outcome.where
        plan = self.stock.plan(
            where, request.scenario.site, planned_names(self.stock, request.scenario, self.today, where)
        )
        return replace(plan, elsewhere=request.listed.elsewhere) if request.listed else plan

    @functools.cached_property
    def schedule(self) -> Schedule:
        return Schedule(self.request.scenario, self.problem.batches, self.outcome.first, self.outcome.trips)

    @property
    def total_seconds(self) -> float:
        return self.schedule.total_seconds

    @property
    def notices(self) -> list[str]:
        return [*self.outcome.notices, *stock_notices(self.stock, self.request.scenario)]

    @property
    def totes_used(self) -> int:
        return len(np.unique(self.outcome.where))

    @property
    def saved_seconds(self) -> float | None:
        return self.outcome.baseline.total_seconds - self.total_seconds if self.outcome.baseline else None

    @functools.cached_property
    def holdout(self) -> tuple[Saving, Saving] | None:
        """The saving on the days that the search saw, and on those it did not."""
        baseline, unseen = self.outcome.baseline, self.outcome.unseen
        if baseline is None or unseen is None:
            return None
        return saving_of(seconds_by_day(self.request, self.schedule), baseline.day_seconds), saving_of(*unseen)

    def waits(self) -> Floats:
        """For each line, the seconds until its batch is done. A batch starts when its window closes."""
        batches = self.schedule.batches
        until_close = (batches.end[batches.of_line] - self.request.seen.time).astype("timedelta64[s]").astype(float)
        return until_close + self.schedule.batch_seconds[batches.of_line]

    def why(self, sku: str) -> dict[str, Any]:
        return why_here(self.stock, self.schedule, self.plan, self.outcome.where, self.request.stocked.index(sku))

    def figures(self) -> dict[str, Any]:
        """What `--json` prints."""
        schedule, outcome, today = self.schedule, self.outcome, self.today
        figures: dict[str, Any] = {
            "total_seconds": self.total_seconds,
            "batches": len(schedule.batches),
            "tote_trips": len(outcome.trips),
            "totes_used": self.totes_used,
            "lift_load": schedule.lift_load,
            "shuttle_load": schedule.shuttle_load,
            "overruns": schedule.overruns,
            "holdings": len(outcome.where),
            "rack_fill": self.totes_used / self.request.scenario.site.locations,
            "refill_trips": outcome.refills.trips,
            "refill_seconds": outcome.refills.seconds,
        }
        if outcome.search_seconds is not None:
            figures |= {"search_seconds": outcome.search_seconds, "lower_bound_seconds": outcome.lower_bound_seconds}
        if outcome.baseline:
            figures |= {"baseline": outcome.baseline.kind, "baseline_seconds": outcome.baseline.total_seconds}
            figures["baseline_refill_trips"], figures["baseline_refill_seconds"] = outcome.baseline.refills
        if outcome.baseline and today:
            figures |= {"current_seconds": outcome.baseline.total_seconds, "moves": today.moves(outcome.where)}
            figures |= {"repacks": today.repacks(outcome.where), "tote_moves": today.tote_moves(outcome.where)}
            figures["new_goods"] = len(np.unique(self.stock.good[today.home == NOWHERE]))
        if self.holdout:
            unseen = self.holdout[1]
            figures |= {"holdout_seconds": unseen.seconds, "holdout_baseline_seconds": unseen.baseline_seconds}
            figures["holdout_refill_seconds"] = outcome.unseen_refills[0].seconds
            figures["holdout_baseline_refill_seconds"] = outcome.unseen_refills[1].seconds
            if unseen.days >= FEWEST_DAYS:
                figures |= {"holdout_saving_low": unseen.low, "holdout_saving_high": unseen.high}
        return figures
