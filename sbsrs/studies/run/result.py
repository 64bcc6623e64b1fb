"""A run's plan, and the figures that follow from it."""

import functools
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sbsrs.arrays import Bools, Ints
from sbsrs.model.plan import Plan
from sbsrs.model.stock import Stock, stock_of
from sbsrs.model.zones import CLASSES, NO_CLASS
from sbsrs.search.classes import Slotting
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.studies.report.notices import stock_notices
from sbsrs.studies.report.portion_notices import portion_notices
from sbsrs.studies.report.why import why_here
from sbsrs.studies.reslot.payback import NO_WORK, Payback, recommended
from sbsrs.studies.reslot.work import Work, work_for
from sbsrs.studies.run.candidates import is_same
from sbsrs.studies.run.outcome import Outcome, Replay, Rung
from sbsrs.studies.run.replay import replay_of, schedule_of, slotting_of
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.saving import FEWEST_DAYS, RuleAndPlan, Saving, Sources, saving_of, sources_of
from sbsrs.studies.run.tote_names import planned_names
from sbsrs.timing.schedule import Schedule
from sbsrs.timing.waits import Waits, waits_of


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """A plan with its schedule. Programs can rely on `plan`, `total_seconds`, `notices`, `figures()` and `why()`."""

    request: Request
    outcome: Outcome

    def __repr__(self) -> str:
        return f"Result({len(self.outcome.where):,} holdings in {self.totes_used:,} totes, {self.total_seconds:,.0f} s)"

    @functools.cached_property
    def whole(self) -> Problem:
        """With the holdings as they are today, which are the baseline's."""
        request = self.request
        stock = stock_of(request.stocked, request.scenario, request.listed, self.outcome.most_totes)
        return Problem(request.seen, request.scenario, stock)

    @functools.cached_property
    def problem(self) -> Problem:
        """With the plan's holdings and picks."""
        return self.whole.divided(self.outcome.portions).on(self.outcome.where)

    @functools.cached_property
    def stock(self) -> Stock:
        return self.whole.divided(self.outcome.portions).stock

    @functools.cached_property
    def today(self) -> Today | None:
        return self.request.today(self.stock)

    @functools.cached_property
    def slotting(self) -> Slotting:
        return slotting_of(self.whole, self.outcome)

    @functools.cached_property
    def baseline_slotting(self) -> Slotting | None:
        return slotting_of(self.whole, self.outcome.baseline) if self.outcome.baseline else None

    @functools.cached_property
    def todays_classes(self) -> Ints | None:
        """By holding, the class that its tote of the plan has today. None unless today's rack has zones."""
        today, before, where = self.today, self.baseline_slotting, self.outcome.where
        if not (today and before and self.request.scenario.put_away == "zones"):
            return None
        listed, portions = today.home != NOWHERE, self.outcome.portions
        classes = before.classes[portions.origin] if portions else before.classes
        of_tote = dict(zip(today.home[listed].tolist(), classes[listed].tolist(), strict=True))
        return np.array([of_tote.get(tote, NO_CLASS) for tote in today.totes(where)[where].tolist()])

    @property
    def class_changes(self) -> int | None:
        """How many of today's totes get another class."""
        if (before := self.todays_classes) is None:
            return None
        return len(np.unique(self.outcome.where[(before != NO_CLASS) & (before != self.slotting.classes)]))

    @functools.cached_property
    def plan(self) -> Plan:
        request, where = self.request, self.outcome.where
        names = planned_names(self.stock, request.scenario, self.today, where)
        plan = self.stock.plan(where, request.scenario.site, names, [CLASSES[i] for i in self.slotting.classes])
        listed = request.listed
        return replace(plan, elsewhere=listed.elsewhere, spellings=listed.spellings) if listed else plan

    def spelled(self, sku: str) -> str:
        """A code as the stock list writes it, which is how the WMS wants it back."""
        return self.request.listed.spellings.get(sku, sku) if self.request.listed else sku

    @functools.cached_property
    def schedule(self) -> Schedule:
        return schedule_of(self.problem, self.slotting, self.outcome)

    @property
    def total_seconds(self) -> float:
        return self.schedule.total_seconds

    @property
    def notices(self) -> list[str]:
        request, outcome = self.request, self.outcome
        on_portions = [] if request.given else portion_notices(request, self.whole, bool(self.divided.any()))
        return [*outcome.notices, *stock_notices(self.stock, request.scenario), *on_portions, *self.work.notices]

    @property
    def divided(self) -> Bools:
        """For each good, whether the plan divides any of its holdings."""
        return np.diff(self.stock.first) > np.diff(self.whole.stock.first)

    @property
    def totes_used(self) -> int:
        return len(np.unique(self.outcome.where))

    @property
    def saved_seconds(self) -> float | None:
        return self.outcome.baseline.total_seconds - self.total_seconds if self.outcome.baseline else None

    @functools.cached_property
    def replay(self) -> Replay:
        return replay_of(self.problem, self.slotting, self.schedule, self.outcome.refills)

    @functools.cached_property
    def expected(self) -> Saving | None:
        """The saving on unseen days, from the proof or the hold-out check."""
        unseen = self.outcome.unseen
        return saving_of(unseen.plan.day_seconds, unseen.baseline.day_seconds) if unseen else None

    @functools.cached_property
    def holdout(self) -> tuple[Saving, Saving] | None:
        """Under a hold-out check, the saving on the days that the search saw, and on those it did not."""
        if not (self.request.holdout and self.outcome.baseline and self.expected):
            return None
        return saving_of(self.replay.day_seconds, self.outcome.baseline.replay.day_seconds), self.expected

    @property
    def judged(self) -> tuple[Replay, Replay] | None:
        """The plan and the baseline on the unseen days, or else on the given ones."""
        if self.outcome.unseen:
            return self.outcome.unseen[:2]
        return (self.replay, self.outcome.baseline.replay) if self.outcome.baseline else None

    @property
    def sources(self) -> Sources | None:
        return sources_of(*self.judged) if self.judged else None

    @property
    def rule_and_plan(self) -> RuleAndPlan | None:
        """None where the oldest stock goes first."""
        if self.outcome.rule_saving is None or not self.judged:
            return None
        plan, baseline = self.judged
        return RuleAndPlan(self.outcome.rule_saving, plan.net_saving(baseline))

    @functools.cached_property
    def work(self) -> Work:
        """Of this plan's own move list."""
        return work_for(self.problem, self.today, self.outcome.where) if self.today else NO_WORK

    @functools.cached_property
    def needed_work(self) -> Work:
        """What mending today's rack and placing new goods takes, with any plan or none."""
        today, baseline = self.request.today(self.whole.stock), self.outcome.baseline
        return work_for(self.whole, today, baseline.where) if today and baseline else NO_WORK

    @functools.cached_property
    def payback(self) -> Payback | None:
        if not (self.today and self.judged):
            return None
        plan, baseline = self.judged
        return Rung.of(self.work, plan, baseline).payback(
            len(plan.day_seconds), self.request.scenario, self.needed_work
        )

    @property
    def ladder(self) -> list[Payback]:
        """The proof's plans, from the fewest repacks upwards."""
        if not (unseen := self.outcome.unseen):
            return []
        days, scenario = len(unseen.plan.day_seconds), self.request.scenario
        return [rung.payback(days, scenario, self.needed_work) for rung in unseen.ladder]

    @functools.cached_property
    def baseline_refills(self) -> int | None:
        """Counted anew, as saved runs before format 3 lack them."""
        return self.baseline_slotting.of(self.whole).picks.refills if self.baseline_slotting else None

    @property
    def is_unchanged(self) -> bool:
        """Whether the plan is the baseline itself."""
        before = self.baseline_slotting
        return before is not None and is_same(self.request.scenario, self.slotting, before)

    @property
    def advised(self) -> Payback | None:
        """The rung to choose, which in a recommended run is the plan itself. None where no work is shown to pay."""
        if self.request.recommend:
            return None if self.is_unchanged else self.payback
        return recommended(self.ladder) if self.expected and self.expected.low > 0 else None

    def waits(self) -> Waits:
        return waits_of(self.schedule.batches, self.schedule.batch_seconds, self.request.seen.time)

    def baseline_waits(self) -> Waits | None:
        seconds = self.outcome.baseline.replay.batch_seconds if self.outcome.baseline else None
        return None if seconds is None else waits_of(self.schedule.batches, seconds, self.request.seen.time)

    def why(self, sku: str) -> dict[str, Any]:
        return why_here(self.stock, self.schedule, self.plan, self.outcome.where, self.request.good(sku))

    def figures(self) -> dict[str, Any]:
        """What `--json` prints."""
        schedule, outcome, today = self.schedule, self.outcome, self.today
        waits = self.waits()
        figures: dict[str, Any] = {
            "total_seconds": self.total_seconds,
            "batches": len(schedule.batches),
            "tote_trips": len(outcome.trips),
            "totes_used": self.totes_used,
            "lift_load": schedule.lift_load,
            "shuttle_load": schedule.shuttle_load,
            "overruns": schedule.overruns,
            "holdings": len(outcome.where),
            "rack_fill": self.totes_used / self.request.scenario.bin_count,
            "refill_trips": outcome.refills.trips,
            "refill_seconds": outcome.refills.seconds,
            "refills": self.problem.picks.refills,
            "mean_wait_seconds": float(waits.lines.mean()),
            "p95_wait_seconds": waits.within(0.95),
            "bottleneck": schedule.bottleneck,
            "station_share": schedule.station_share,
        }
        if outcome.search_seconds is not None:
            figures |= {"search_seconds": outcome.search_seconds, "lower_bound_seconds": outcome.lower_bound_seconds}
        if outcome.baseline:
            figures |= {"baseline": outcome.baseline.kind, "baseline_seconds": outcome.baseline.total_seconds}
            before = outcome.baseline.replay
            figures |= {
                "baseline_refill_trips": before.refills.trips,
                "baseline_refill_seconds": before.refills.seconds,
            }
            figures |= {"baseline_tote_trips": before.tote_trips, "baseline_refills": self.baseline_refills}
        if self.request.scenario.any_tote_serves:
            figures |= {"picking": self.request.scenario.picking, "divided_goods": int(self.divided.sum())}
        if parts := self.rule_and_plan:
            figures |= {"rule_saving": parts.rule, "plan_saving": parts.plan, "combined_saving": parts.together}
        if outcome.baseline and today:
            as_it_stands = outcome.baseline.unmended_seconds or outcome.baseline.total_seconds
            figures |= {"current_seconds": as_it_stands, "moves": today.moves(outcome.where)}
            figures |= {"repacks": today.repacks(outcome.where), "tote_moves": today.tote_moves(outcome.where)}
            figures["new_goods"] = len(np.unique(self.stock.good[today.home == NOWHERE]))
        if self.class_changes is not None:
            figures["class_changes"] = self.class_changes
        if self.payback:
            figures |= {"tote_move_seconds": self.payback.move_seconds, "payback_days": self.payback.days}
        return figures | self._unseen_figures()

    def _unseen_figures(self) -> dict[str, Any]:
        saving, unseen = self.expected, self.outcome.unseen
        if not (saving and unseen):
            return {}
        if self.request.prove:
            return {
                "expected_saving": saving.share,
                "expected_saving_low": saving.low,
                "expected_saving_high": saving.high,
                "recommended_repacks": self.advised.repacks if self.advised else None,
            }
        interval = {"holdout_saving_low": saving.low, "holdout_saving_high": saving.high}
        counts = {  # older saved runs, which all pick oldest first, have 0 for those that they did not count
            "holdout_tote_trips": unseen.plan.tote_trips,
            "holdout_baseline_tote_trips": unseen.baseline.tote_trips,
            "holdout_refills": unseen.plan.refills.times,
            "holdout_baseline_refills": unseen.baseline.refills.times,
        }
        return {
            "holdout_seconds": saving.seconds,
            "holdout_baseline_seconds": saving.baseline_seconds,
            "holdout_refill_seconds": unseen.plan.refills.seconds,
            "holdout_baseline_refill_seconds": unseen.baseline.refills.seconds,
            **{name: count for name, count in counts.items() if count or self.request.scenario.any_tote_serves},
        } | (interval if saving.days >= FEWEST_DAYS else {})
