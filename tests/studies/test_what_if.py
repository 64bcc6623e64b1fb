"""What-ifs against `evaluate`, going on from the last plan, the run's curve, and work that scenarios share."""

import copy
import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.histories import synthetic
from benchmarks.racks import full_rack
from sbsrs import evaluate, optimize, sweep
from sbsrs.api import run_request
from sbsrs.model.options import Options
from sbsrs.search import solve
from sbsrs.search.runtime.control import Watch
from sbsrs.search.runtime.curve import Point, ending_at
from sbsrs.studies.report.peak import busiest_day
from sbsrs.studies.run import proof, replay
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.saving import days_a_week
from sbsrs.studies.run.what_if import LAST_PLAN, as_replayed, timing_of
from tests.support import SMALL_GA, orders_of

ORDERS, SITE, TODAY = full_rack(synthetic(150, 24 * 35, 4, 3, seed=3))
SITE = SITE.changed({"timing": "dispatch", "site_hour": 5})
REQUEST = Request(ORDERS, SITE, Options(effort="quick", robust=True), TODAY)


@pytest.fixture(autouse=True)
def small_effort(monkeypatch):
    monkeypatch.setattr(solve, "effort_seconds", lambda problem, effort: 0.1)


@pytest.fixture(scope="module")
def last():
    return run_request(replace(REQUEST, options=Options(effort="quick")), Watch(), cache=False)


@pytest.mark.parametrize(
    "change",
    [{"shuttles": 2}, {"window": 15}, {"lifts": 2, "in_flight": 3}, {"put_away": "zones"}, {"picking": "fewest"},
     {"growth": 1.5}, {"batch_by": "orders", "batch_orders": 5}],
    ids=str,
)  # fmt: skip
def test_a_what_if_gives_the_figures_of_evaluate(last, change):
    request = replace(REQUEST, scenario=SITE.changed(change))
    timing, weeks = timing_of(as_replayed(request, last), last), len(request.days) / days_a_week(request.days)
    for rack, plan in zip(timing.racks.values(), (TODAY, last.plan), strict=True):
        figures = evaluate(*copy.deepcopy((ORDERS, plan)), request.scenario).figures()  # a copy shares no work
        assert rack.weekly_seconds * weeks == pytest.approx(figures["total_seconds"] + figures["refill_seconds"])
        assert (rack.wait, rack.overruns) == (figures["p95_wait_seconds"], figures["overruns"])


def test_a_plan_for_another_rack_is_not_timed_and_goods_per_tote_change_no_replay(last):
    longer = replace(REQUEST, scenario=SITE.changed({"columns": SITE.site.columns + 1}))
    assert LAST_PLAN not in timing_of(as_replayed(longer, last), last).racks
    assert as_replayed(replace(REQUEST, scenario=replace(SITE, ngmax=2)), last).key == as_replayed(REQUEST, last).key


def test_a_run_is_no_slower_than_the_last_plan_under_its_settings(last, monkeypatch):
    monkeypatch.setattr(solve, "effort_seconds", lambda problem, effort: 0.002)
    request = replace(last.request, scenario=SITE.changed({"window": 45}))
    cold, warm = (run_request(request, Watch(), last=before).total_seconds for before in (None, last))
    assert warm <= evaluate(ORDERS, last.plan, request.scenario).total_seconds < cold


def test_the_last_plan_gives_way_to_a_limit_that_it_breaks(last):
    assert run_request(replace(REQUEST, max_repacks=3), Watch(), last=last).figures()["repacks"] <= 3


@pytest.mark.parametrize("tested", [{"holdout": 0.2}, {"prove": True}], ids=str)
def test_unseen_days_judge_no_plan_that_started_from_one_that_saw_them(last, tested, monkeypatch):
    starts = []
    find_plan = proof.find_plan
    monkeypatch.setattr(proof, "find_plan", lambda *a, **k: starts.extend(a[4:]) or find_plan(*a, **k))
    cold, warm = (run_request(replace(REQUEST, **tested), Watch(), False, before) for before in (None, last))
    assert warm.expected == cold.expected and not starts


def test_a_further_recommended_run_pays_no_less():
    first = run_request(REQUEST.recommending(), Watch())
    again = run_request(first.request, Watch(), last=first)
    assert again.payback.gain_seconds > 0.9 * first.payback.gain_seconds > 0


@pytest.mark.parametrize(
    "change", [{}, {"put_away": "zones"}, {"timing": "overlap"}, {"picking": "fewest", "portions": 2}], ids=str
)
def test_the_curve_starts_at_todays_rack_never_rises_and_ends_at_the_plan(change):
    live = []
    request = replace(REQUEST, scenario=SITE.changed(change)).recommending()
    result = run_request(request, Watch(lambda progress: live.append(progress.curve)), cache=False)
    today = result.figures()["baseline_seconds"]
    for curve in (result.outcome.curve, live[-1]):
        _, seconds, totals, _ = zip(*curve, strict=True)
        assert totals[0] == pytest.approx(today) and max(np.diff(totals)) <= 0 <= min(np.diff(seconds))
    assert all(curve == live[-1][: len(curve)] for curve in live)
    assert result.outcome.curve[-1].total_seconds == result.total_seconds < today


def test_the_papers_ga_has_a_best_and_a_mean_for_each_generation():
    curve = optimize(ORDERS, SITE, method="paper", **SMALL_GA).outcome.curve
    assert [point.generation for point in curve[1:]] == list(range(SMALL_GA["generations"] + 1))
    assert all(point.mean_seconds > point.total_seconds for point in curve[1:])


def test_a_rough_curve_is_scaled_to_its_exact_end():
    rough = [Point(0, 0, 100), Point(1, 1, 90, 99), Point(2, 2, 80)]
    assert ending_at(rough, 60) == (Point(0, 0, 100), Point(1, 1, 80, pytest.approx(88)), Point(2, 2, 60))
    assert {point.total_seconds for point in ending_at(rough, 101)} == {101}


def test_a_study_times_no_baseline_twice(monkeypatch):
    timed, replayed = [], replay.replayed
    monkeypatch.setattr(replay, "replayed", lambda *args: timed.append(args) or replayed(*args))
    rows = sweep(copy.deepcopy(ORDERS), {"ngmax": [4, 5, 6]}, SITE, current=TODAY, holdout=0.2, cache=False)
    assert len(rows) == 3 and len(timed) == 2  # the seen days, and the unseen ones


def test_shared_work_goes_with_its_orders():
    orders = copy.deepcopy(ORDERS)
    optimize(orders, SITE, current=TODAY, recommend=True, cache=False)
    gone = weakref.ref(orders)
    del orders
    gc.collect()
    assert gone() is None


def test_the_busiest_day_by_window_and_by_the_hour():
    """An order every 40 minutes from midnight: the first of the second day is number 36."""
    orders, seconds = orders_of([[0]] * 40, minutes=40), np.array([1.0] * 36 + [10, 20, 30, 40])
    orders = replace(orders, time=np.datetime64("2026-03-02T00:00:00") + np.arange(40) * np.timedelta64(40, "m"))
    by_window, by_order = (
        busiest_day(site, evaluate(orders, optimize(orders, site).plan, site).schedule.batches, {"Today": seconds})
        for site in (SITE.changed({"window": 20}), SITE.changed({"batch_by": "orders", "batch_orders": 1}))
    )
    assert (str(by_window.day), by_window.period, by_order.period) == ("2026-03-03", 1200, 3600)
    assert by_window.work["Today"].to_dict() == {0: 10, 2400: 20, 4800: 30, 7200: 40}
    assert by_order.work["Today"].to_dict() == {0: 30, 3600: 30, 7200: 40}
