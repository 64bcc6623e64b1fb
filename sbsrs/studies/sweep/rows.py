"""One scenario of a sweep, summed up over its repeats."""

import functools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sbsrs.arrays import Floats
from sbsrs.errors import InputError
from sbsrs.model.batches import DAY
from sbsrs.model.check import placed_faults
from sbsrs.model.scenario import Scenario
from sbsrs.studies.reslot.payback import Payback
from sbsrs.studies.run.request import BUDGETS
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.working_days import calendar_days
from sbsrs.studies.sweep.grid import Settings
from sbsrs.timing.schedule import bottleneck_of
from sbsrs.timing.waits import Waits, waits_of

_ALWAYS = "total_seconds batches tote_trips totes_used lift_load shuttle_load search_seconds lower_bound_seconds"


@dataclass(eq=False, repr=False)
class Row:
    """Programs can rely on `settings`, `figures()`, `error`, and `result`, which is the best repeat's."""

    settings: Settings
    error: str | None = None
    result: Result | None = None
    upgrades: dict[str, "Row"] = field(default_factory=dict)  # the same with one more machine, by its setting
    present: Settings = field(default_factory=dict)  # what the site has today of the varied settings, where known
    recommended: bool = False
    _runs: dict[int, dict[str, Any]] = field(default_factory=dict)
    _waits: dict[int, list[Floats]] = field(default_factory=dict)
    _paybacks: dict[int, Payback] = field(default_factory=dict)
    _best: tuple[float, int] = (np.inf, 0)

    def __repr__(self) -> str:
        return f"Row({self.settings}, {self.error or f'{self.total:,.0f} s'})"

    def add(self, repeat: int, result: Result) -> None:
        racks, fills, where = _waits_by_rack(result), result.stock.fill, result.outcome.where
        shares = np.linspace(0, 1, 1001)
        self._waits[repeat] = [
            np.max([np.quantile(waits.lines, shares, method="inverted_cdf") for waits in rack], 0) for rack in racks
        ]
        count, fill = np.bincount(where), np.bincount(where, fills)
        at_limit = count >= result.request.scenario.ngmax
        numbers = {name: value for name, value in result.figures().items() if not isinstance(value, str)}
        self._runs[repeat] = numbers | {
            "start_seconds": result.outcome.start_seconds,
            "undivided_holdings": len(result.whole.stock),
            "goods_per_tote": len(where) / result.totes_used,
            "totes_at_ngmax": int(at_limit.sum()),
            "totes_at_fill_limit": int(np.sum((count > 0) & ~at_limit & (fill + np.median(fills) > 1))),
            "longest_backlog_seconds": max(float(waits.backlog.max()) for waits in racks[0]),
            **_compared(result),
        }
        if result.payback:
            self._paybacks[repeat] = result.payback
        if len(racks) > 1:
            self._runs[repeat]["current_p95_wait_seconds"] = racks[1][0].within(0.95)
        if (result.total_seconds, repeat) < self._best:
            self._best = result.total_seconds, repeat
            self.result = Result(result.request, result.outcome)  # without its schedule's tables

    @property
    def best(self) -> Result:
        assert self.result, "only a row without an error is judged"
        return self.result

    @property
    def scenario(self) -> Scenario:
        return self.best.request.scenario

    @property
    def has_today(self) -> bool:
        return self.best.request.current is not None

    @property
    def is_held_out(self) -> bool:
        return bool(self.best.request.holdout)

    @property
    def is_budgeted(self) -> bool:
        """Whether the sweep varies the work allowed."""
        return not self.settings.keys().isdisjoint(BUDGETS)

    @property
    def repeats(self) -> int:
        return len(self._runs)

    def mean(self, name: str) -> Any:
        """None where a repeat has no such figure."""
        values = [self._runs[repeat][name] for repeat in sorted(self._runs)]
        return (
            values[0]
            if len(set(values)) == 1
            else None
            if None in values
            else float(np.mean(values))
            if values
            else np.nan
        )

    @property
    def total(self) -> float:
        return self.mean("total_seconds")

    @property
    def compared(self) -> float:
        """What advice goes by: the machine time with refill trips, on the unseen days if there are any."""
        return self.mean("compared_seconds")

    @property
    def saved(self) -> float:
        """Against today's rack, by the same measure."""
        return self.mean("compared_baseline_seconds") - self.compared

    @property
    def payback(self) -> Payback:
        """Of the mean move list from today's rack."""
        return Payback.mean([self._paybacks[repeat] for repeat in sorted(self._paybacks)])

    @property
    def work_seconds(self) -> float:
        """All the work from the rack as it stands, as machine time. Unlike a payback, it counts any mending."""
        return self.payback._replace(needed_seconds=0).work_seconds if self._paybacks else 0.0

    @property
    def stocked(self) -> float:
        """How much stock the rack holds, in holdings before any is divided."""
        return self.mean("undivided_holdings")

    @property
    def refills(self) -> float:
        """Those by hand, on the compared days."""
        return self.mean("compared_refills")

    @property
    def with_work(self) -> float:
        """The compared time, with those days' refills by hand and their share of the work up to the horizon."""
        scenario = self.scenario
        by_hand = self.refills * scenario.seconds_a_refill / scenario.site_hour
        return self.compared + by_hand + self.work_seconds * self.mean("compared_days") / scenario.horizon_days

    @functools.cached_property
    def faults(self) -> list[str]:
        """The limits and rules of this scenario that today's rack breaks."""
        return self._faults_under(self.scenario)

    @functools.cached_property
    def forces_work(self) -> bool:
        """Whether today's rack breaks more of them than under the site's present settings."""
        if not self.faults:
            return False
        try:
            return len(self.faults) > len(self._faults_under(self.scenario.changed(self.present)))
        except InputError:  # the present values do not go with this row's others
            return True

    def _faults_under(self, scenario: Scenario) -> list[str]:
        request = self.best.request
        return placed_faults(request.current, request.stocked, scenario) if request.current else []

    @property
    def bottleneck(self) -> str:
        return bottleneck_of(self.mean("lift_load"), self.mean("shuttle_load"), self.mean("station_share"))

    def keeps_up(self, today: bool = False) -> bool:
        """Whether the work, refill trips included, fits into the weeks that have orders, round the clock."""
        parts = ("current_seconds", "baseline_refill_seconds") if today else ("total_seconds", "refill_seconds")
        return bool(sum(map(self.mean, parts)) <= self.mean("calendar_days") * DAY)

    @property
    def best_total(self) -> float:
        return self._best[0]

    @property
    def spread(self) -> float | None:
        """The standard deviation of the total."""
        return self.spread_of("total_seconds")

    def spread_of(self, name: str) -> float | None:
        values = sorted(run[name] for run in self._runs.values())
        return float(np.std(values, ddof=1)) if len(values) > 1 else None

    def wait(self, share: float, today: bool = False) -> float:
        """The seconds within which this share of the lines is done, with the plan or with today's rack.

        Under a hold-out check it is the longer of two: the seen days flatter the plan, and the others may be quiet.
        """
        return float(np.mean([racks[today][int(np.ceil(share * 1000 - 1e-9))] for racks in self._waits.values()]))

    def figures(self) -> dict[str, Any]:
        """What `--json` prints: the varied settings, and means over the repeats."""
        if self.error:
            return self.settings | dict.fromkeys(_ALWAYS.split()) | {"error": self.error, "recommended": False}
        means: dict[str, Any] = {name: self.mean(name) for name in next(iter(self._runs.values()))}
        means["bottleneck"] = self.bottleneck
        return (
            self.settings
            | means
            | {"repeats": self.repeats, "spread_seconds": self.spread, "recommended": self.recommended}
        )


def _waits_by_rack(result: Result) -> list[list[Waits]]:
    """For the plan, and for today's rack if there is one: the waits on the seen days, and on any unseen ones."""
    request, today = result.request, result.baseline_waits()
    racks = [[result.waits()], [today]] if today and request.current else [[result.waits()]]
    if unseen := result.outcome.unseen:
        batches = result.whole.then(request.unseen).batches
        for rack, replay in zip(racks, (unseen.plan, unseen.baseline), strict=False):
            if replay.batch_seconds is not None:
                rack.append(waits_of(batches, replay.batch_seconds, request.unseen.time))
    return racks


def _compared(result: Result) -> dict[str, float]:
    days = np.unique(result.request.scenario.site.day_of(result.request.seen.time))
    figures = {
        "calendar_days": calendar_days(days),
        "compared_days": len(days),
        "compared_seconds": result.total_seconds + result.outcome.refills.seconds,
        "compared_refills": result.outcome.refills.times,
    }
    if result.judged:
        plan, baseline = result.judged
        figures |= {
            "compared_days": len(plan.day_seconds),
            "compared_seconds": plan.with_refills,
            "compared_refills": plan.refills.times,
            "compared_baseline_seconds": baseline.with_refills,
        }
    return figures
