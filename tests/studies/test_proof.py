"""The saving to expect, its payback, and where it comes from."""

import threading
from dataclasses import replace

import pytest

from sbsrs import InputError, Scenario, Site, evaluate, optimize
from sbsrs.api import options_of, run_request
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.location import Location
from sbsrs.model.plan import Plan
from sbsrs.model.rules import Rules
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.report import verdict
from sbsrs.studies.reslot.payback import Payback, recommended
from sbsrs.studies.run.request import Request
from tests.support import full_site, one_aisle, orders_of

ORDERS, SCENARIO, TODAY = full_site(7)
ORDERS = replace(ORDERS, time=ORDERS.time[0] + (ORDERS.time - ORDERS.time[0]) * 4)


@pytest.fixture(scope="module")
def proved():
    return optimize(ORDERS, SCENARIO, current=TODAY, prove=True, effort="quick", cache=False)


def test_a_proof_is_a_hold_out_check_and_then_a_plan_from_all_days(proved):
    checked, whole = (optimize(ORDERS, SCENARIO, current=TODAY, holdout=h, effort="quick") for h in (0.2, None))
    figures, check = proved.figures(), checked.figures()
    assert figures["expected_saving"] == pytest.approx(1 - check["holdout_seconds"] / check["holdout_baseline_seconds"])
    assert (figures["expected_saving_low"], figures["expected_saving_high"]) == (
        check["holdout_saving_low"],
        check["holdout_saving_high"],
    )
    assert (proved.plan, proved.total_seconds) == (whole.plan, whole.total_seconds)
    assert verdict.headline(proved).startswith("On unseen days") and "Expect less" in verdict.proof_sentence(whole)
    with pytest.raises(InputError, match="Leave --holdout out"):
        optimize(ORDERS, prove=True, holdout=0.2)


def test_the_ladder_rises_from_no_repacks_to_the_tried_plan(proved):
    ladder, (plan, today) = proved.ladder, proved.judged
    assert ladder[0].repacks == 0 and len(ladder) > 2 and ladder == sorted(ladder)
    assert ladder[-1].daily_seconds * len(plan.day_seconds) == pytest.approx(today.with_refills - plan.with_refills)
    opened = SavedRuns().open(SavedRuns().save("proved", proved))
    assert (opened.figures(), verdict.sentences(opened)) == (proved.figures(), verdict.sentences(proved))


def test_arrival_order_is_timed_as_such():
    result = optimize(ORDERS, SCENARIO, current=TODAY, effort="quick")
    before, after = (evaluate(ORDERS, plan, replace(SCENARIO, sequencing="arrival")) for plan in (TODAY, result.plan))
    assert result.sources.sequencing.by_arrival == pytest.approx(1 - after.total_seconds / before.total_seconds)
    assert result.sources.sequencing.gain == pytest.approx(1 - result.total_seconds / after.total_seconds)


def test_the_payback_of_one_tote_move():
    """One trip on each of three days. The move is half a trip to the old place and half of one to the new."""
    today = Plan((("G0", Location(1, "L", 1, 40)),))
    result = optimize(orders_of([[0]] * 3, minutes=1440), current=today, effort="quick")
    far, near = (one_aisle(result.request.scenario.site, [(1, column)]).total_seconds for column in (40, 1))
    assert result.figures()["payback_days"] == pytest.approx((far + near) / 2 / (far - near))


def test_repacks_are_recommended_while_they_pay_by_the_horizon():
    ladder = [
        Payback(repacks, 100, 1000, 120 * repacks, daily, 1, 120)
        for repacks, daily in ((0, 500), (50, 600), (500, 900))
    ]
    assert recommended(ladder) is ladder[1] and recommended([Payback(0, 100, 1000, 0, 8, 1, 120)]) is None


@pytest.mark.parametrize(("last_days", "worth"), [([[0]] * 6, True), ([[0], [1], [1]] * 2, False)])
def test_a_range_that_includes_zero_says_not_to_move(last_days, worth):
    """G0 gets the nearer of two tiers. That pays only if it stays the busier good."""
    rules = Rules(blocked=tuple(Location(1, "R", tier, 1) for tier in (1, 2)))
    scenario = Scenario(Site(aisles=1, tiers=2, columns=1, shuttles=1), 1, rules=rules)
    today = Plan((("G0", Location(1, "L", 2, 1)), ("G1", Location(1, "L", 1, 1))))
    orders = orders_of([[0]] * 24 + last_days, [0.9, 0.9], minutes=1440)
    result = optimize(orders, scenario, current=today, prove=True, effort="quick")
    assert ("not worth making" not in verdict.headline(result)) == worth == (result.advised is not None)


def test_progress_only_rises_and_stop_in_the_proof_keeps_its_plan():
    request = Request(ORDERS, SCENARIO, options_of({"time_limit": 0.3}), TODAY, prove=True)
    fractions, stop = [], threading.Event()
    run_request(request, Watch(lambda progress: fractions.append(progress.fraction)), cache=False)
    assert fractions == sorted(fractions) and fractions[0] < 0.1 and fractions[-1] > 0.7
    stopped = run_request(request, Watch(lambda progress: progress.fraction > 0.1 and stop.set(), stop), cache=False)
    assert stopped.outcome.stopped and not stopped.expected and stopped.saved_seconds > 0
