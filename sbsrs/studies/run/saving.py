"""A saving over some days: its range, and where it comes from."""

import math
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Times
from sbsrs.studies.run.outcome import Replay

FEWEST_DAYS = 5  # for drawing days at random
_DRAWS = 2000
_STUDENTS_T = {2: 12.706, 3: 4.303, 4: 3.182}  # for 95%, by the number of days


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
    """The range comes from draws of as many days from these, or for very few from Student's t."""
    days, ratio = len(plan), plan.sum() / baseline.sum()
    if days >= FEWEST_DAYS:
        drawn = np.random.default_rng(0).integers(days, size=(_DRAWS, days))
        low, high = np.quantile(1 - plan[drawn].sum(axis=1) / baseline[drawn].sum(axis=1), [0.025, 0.975])
    elif days > 1:
        margin = _STUDENTS_T[days] * np.std(plan - ratio * baseline, ddof=1) / math.sqrt(days) / baseline.mean()
        low, high = 1 - ratio - margin, min(1 - ratio + margin, 1.0)
    else:
        low, high = min(1 - ratio, 0.0), 1.0
    return Saving(days, float(plan.sum()), float(baseline.sum()), float(low), float(high))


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


def days_a_week(days: Times) -> float:
    """From the distinct working days of a history, over its whole weeks."""
    offset = (days - days[0]).astype(np.int64)
    weeks = (offset[-1] + 1) // 7
    return float(np.sum(offset < 7 * weeks) / weeks) if weeks else len(days)
