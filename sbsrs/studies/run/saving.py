"""A saving over some days: its range, and where it comes from."""

import math
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Times
from sbsrs.studies.run.outcome import Replay
from sbsrs.studies.run.working_days import WEEK, stretches

FEWEST_DAYS = 5  # with fewer, a range is too wide to decide by
_NORMAL = 1.96  # standard errors for 95%
_STUDENTS_T = {math.inf: _NORMAL, 30: 2.042, 10: 2.228, 6: 2.447, 4: 2.776, 3: 3.182, 2: 4.303, 1: 12.706}  # by freedom


class Saving(NamedTuple):
    """Over some days. `low` and `high` are the 95% range of the share saved."""

    days: int
    seconds: float
    baseline_seconds: float
    low: float
    high: float

    @property
    def share(self) -> float:
        return 1 - self.seconds / self.baseline_seconds


def saving_of(plan: Floats, baseline: Floats) -> Saving:
    """One day gives no range, unless the racks are the same."""
    share = 1 - plan.sum() / baseline.sum()
    if np.array_equal(plan, baseline):
        low, high = 0.0, 0.0
    elif len(plan) == 1:
        low, high = min(share, 0.0), 1.0
    else:
        below, above = _margins(baseline - plan, baseline)
        low, high = share - below, min(share + above, 1.0)
    return Saving(len(plan), float(plan.sum()), float(baseline.sum()), float(low), float(high))


def _margins(saved: Floats, baseline: Floats) -> tuple[float, float]:
    """Student's t times the jackknife's standard error, below and above the share saved.

    A few busy days say less than as many equal ones, so the degrees of freedom follow Kish's effective sample size.
    The side that the days are skewed to is widened by the first term of the t statistic's Edgeworth expansion.
    """
    days, total = len(saved), baseline.sum()
    without_each = (saved.sum() - saved) / (total - baseline)
    error = math.sqrt((days - 1) * np.var(without_each))
    t = _students_t(total**2 / np.sum(baseline**2) - 1)
    residuals = saved - saved.sum() / total * baseline
    variance = np.mean(residuals**2)
    skewness = np.mean(residuals**3) / variance**1.5 if variance else 0.0
    shift = float(skewness) * (2 * _NORMAL**2 + 1) / (6 * math.sqrt(days))
    return error * (t + max(-shift, 0)), error * (t + max(shift, 0))


def _students_t(freedom: float) -> float:
    """Its logarithm is nearly straight in 1 / freedom."""
    known = [1 / each for each in _STUDENTS_T]
    return math.exp(np.interp(1 / max(freedom, 1), known, np.log(list(_STUDENTS_T.values()))))


class Sequencing(NamedTuple):
    """`gain` is the share of the plan's time in arrival order that its sequence saves.

    `by_arrival` is the share saved if both racks are served in arrival order, and `with_new_controller` if only the
    baseline is.
    """

    gain: float
    by_arrival: float
    with_new_controller: float


class Sources(NamedTuple):
    """`fewer_trips` and `better_places` add up to the saving, in which both racks are served in the same way."""

    fewer_trips: float
    better_places: float
    sequencing: Sequencing | None


def sources_of(plan: Replay, baseline: Replay) -> Sources | None:
    """Fewer trips count at the baseline's mean time a trip, and better places are the rest."""
    if not (plan.tote_trips and baseline.tote_trips):  # saved runs of format 1 did not count those of unseen days
        return None
    trips, sequencing = 1 - plan.tote_trips / baseline.tote_trips, None
    if plan.arrival_seconds and baseline.arrival_seconds:
        sequencing = Sequencing(
            gain=1 - plan.total_seconds / plan.arrival_seconds,
            by_arrival=1 - plan.arrival_seconds / baseline.arrival_seconds,
            with_new_controller=1 - plan.total_seconds / baseline.arrival_seconds,
        )
    return Sources(trips, 1 - plan.total_seconds / baseline.total_seconds - trips, sequencing)


class RuleAndPlan(NamedTuple):
    """With refill trips: the share that the rule `fewest` saves the baseline, and the plan's share of the rest."""

    rule: float
    plan: float

    @property
    def together(self) -> float:
        return 1 - (1 - self.rule) * (1 - self.plan)


def days_a_week(days: Times) -> float:
    """From the distinct working days of a history, over the whole weeks of each stretch that has orders every week."""
    offsets = [stretch - stretch[0] for stretch in stretches(days)]
    weeks = [int(offset[-1] + 1) // WEEK for offset in offsets]
    if not any(weeks):
        return max(map(len, offsets))
    return sum(int(np.sum(offset < WEEK * whole)) for offset, whole in zip(offsets, weeks, strict=True)) / sum(weeks)
