"""The range of a saving, where it comes from, and the days that it is spread over."""

from dataclasses import replace

import numpy as np
import pytest

from sbsrs import Scenario, Site, optimize
from sbsrs.model.location import Location
from sbsrs.model.plan import Plan
from sbsrs.studies.report import verdict
from sbsrs.studies.report.notices import date_notices
from sbsrs.studies.run.saving import days_a_week, saving_of
from sbsrs.studies.run.working_days import calendar_days, stray_lines
from tests.support import one_aisle, orders_of

# The spread of the days' sizes, and each day's share saved, whose mean is 12%.
KINDS_OF_DAYS = {
    "equal": (0, lambda rng, days: rng.normal(0.12, 0.05, days)),
    "unequal": (0.8, lambda rng, days: rng.normal(0.12, 0.05, days)),
    "unequal and skewed": (0.5, lambda rng, days: rng.gamma(4, 0.03, days)),
    "a few bad days": (0.5, lambda rng, days: 0.24 - rng.gamma(4, 0.03, days)),
}


@pytest.mark.parametrize("kind", KINDS_OF_DAYS)
@pytest.mark.parametrize("days", [2, 5, 12, 30])
def test_the_range_covers_the_true_saving_as_often_as_it_says(days, kind):
    """With 1,500 histories, chance moves the share covered by about one point."""
    rng, (spread, shares) = np.random.default_rng(days), KINDS_OF_DAYS[kind]
    baselines = rng.lognormal(8, spread, (1500, days))
    savings = [saving_of(baseline * (1 - shares(rng, days)), baseline) for baseline in baselines]
    assert 0.925 < np.mean([saving.low <= 0.12 <= saving.high for saving in savings]) < 0.98


def test_the_range_of_equal_days_is_the_textbook_s():
    saving = saving_of(100 - np.array([6.0, 8, 10, 12, 14]), np.full(5, 100.0))
    assert (saving.low, saving.high) == pytest.approx(0.1 + np.array([-1, 1]) * 2.776 * np.sqrt(10 / 5) / 100)


@pytest.mark.parametrize("days", [1, 2, 5, 30])
def test_the_same_rack_saves_exactly_nothing(days):
    seconds = np.random.default_rng(0).lognormal(8, 1, days)
    saving = saving_of(seconds, seconds.copy())
    assert (saving.share, saving.low, saving.high) == (0, 0, 0)


def test_a_nearer_place_is_no_fewer_trips():
    today = Plan((("G0", Location(1, "L", 1, 40)),))
    result = optimize(orders_of([[0]] * 3, minutes=1440), current=today, effort="quick")
    far, near = (one_aisle(Site(), [(1, column)]).total_seconds for column in (40, 1))
    assert result.sources[:2] == pytest.approx((0, 1 - near / far))


def test_a_shared_tote_is_no_better_place():
    """All trips take as long: the two locations are next to the lift, and only one tote is out at a time."""
    site = Site(aisles=1, tiers=1, columns=1, shuttles=1, column_length=0.01, shuttle_accel=50, shuttle_align=0)
    scenario = Scenario(site, timing="dispatch", in_flight=1)
    today = Plan((("G0", Location(1, "L", 1, 1)), ("G1", Location(1, "R", 1, 1))))
    result = optimize(orders_of([[0, 1], [0, 1], [0]], [0.2, 0.2], 1440), scenario, current=today, effort="quick")
    assert result.sources[:2] == pytest.approx((2 / 5, 0), abs=0.001)


def weekdays(first, last):
    days = np.arange(first, last, dtype="datetime64[D]")
    return days[np.is_busday(days)]


MARCH, YEAR = weekdays("2026-03-02", "2026-03-28"), np.timedelta64(365, "D")


@pytest.mark.parametrize(
    ("days", "a_week", "span"),
    [
        (MARCH, 5, 26),
        (MARCH[:3], 3, 3),
        (MARCH[4:-3], 5, 19),
        (MARCH[::5], 1, 22),
        (np.r_[MARCH[:1] - YEAR, MARCH], 5, 27),
        (np.r_[MARCH[:5], MARCH[:1] + YEAR], 5, 6),
        (np.r_[MARCH, weekdays("2026-06-03", "2026-06-17")], 5, 40),
    ],
    ids=["whole", "short", "partial weeks", "Mondays", "a year early", "a year late", "two periods"],
)
def test_only_weeks_with_orders_count(days, a_week, span):
    assert (days_a_week(days), calendar_days(days)) == (a_week, span)


def test_a_stray_date_is_pointed_out_and_leaves_the_hours_a_week():
    clean = orders_of([[0]] * 31, minutes=1440)
    stray = replace(clean, time=np.r_[clean.time[:1] - YEAR, clean.time[1:]])
    today = Plan((("G0", Location(1, "L", 1, 40)),))
    right, wrong = (optimize(orders, current=today, holdout=0.2, effort="quick") for orders in (clean, stray))
    assert verdict.expected_sentence(wrong) == verdict.expected_sentence(right)
    (notice,) = set(wrong.notices) - set(right.notices)
    assert "1, on 2025-03-02" in notice and "a first day of 2026-03-03 (--from)" in notice and "--to" not in notice


@pytest.mark.parametrize(
    "days",
    [np.r_[MARCH, MARCH[:4] + YEAR].repeat([50] * 20 + [1] * 4), MARCH[0] + np.arange(20) * 30, MARCH[:1]],
    ids=["a second period", "monthly orders", "one line"],
)
def test_a_thin_history_has_no_stray_dates(days):
    assert not stray_lines(days).any()


def test_a_late_date_is_cured_by_a_last_day():
    orders = orders_of([[0]] * 30, minutes=60)
    (notice,) = date_notices(replace(orders, time=np.r_[orders.time[:-1], orders.time[-1:] + YEAR]))
    assert "a last day of 2026-03-03 (--to)" in notice and "--from" not in notice
