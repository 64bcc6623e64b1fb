"""The levers, held against `evaluate` of the whole history less `evaluate` of its seen days."""

from dataclasses import replace

import numpy as np
import pytest

from sbsrs import Scenario, Site, evaluate, optimize
from sbsrs.model.options import Options
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.levers.lever import Lever, best_in_words, ranked
from sbsrs.studies.levers.plans import plan_lever, portions_lever
from sbsrs.studies.levers.replays import replayed_levers
from sbsrs.studies.report.at_a_glance import four_figures, roughly
from sbsrs.studies.run.request import Request
from tests.support import MONDAY, full_site, random_orders

CHANGES = {"put_away": "zones", "picking": "fewest", "shuttles": 2, "lifts": 2, "window": 480}
SEEN_DAYS, DAYS = 24, 30


def month(seed=1, timing="dispatch"):
    """Two orders on each of 30 days, which are in two batches today, and in one with a window twice as long."""
    orders, scenario, rack = full_site(seed)
    time = MONDAY + orders.order.astype(np.int64) // 2 * 86_400 + orders.order % 2 * 5 * 3600
    return replace(orders, time=time), scenario.changed({"timing": timing, "shuttles": 1}), rack


def seen_part(orders):
    return orders.keep_lines(orders.order < 2 * SEEN_DAYS)


def seconds(orders, rack, scenario):
    figures = evaluate(orders, rack, scenario).figures()
    return figures["total_seconds"] + figures["refill_seconds"]


def unseen_seconds(orders, rack, scenario):
    return seconds(orders, rack, scenario) - seconds(seen_part(orders), rack, scenario)


def levers_of(request):
    return {lever.key: lever for lever in replayed_levers(request, Watch())}


@pytest.mark.parametrize("seed", [1, 2])
def test_each_replay_saves_what_evaluate_does_on_the_unseen_days(seed):
    orders, scenario, rack = month(seed)
    levers = levers_of(Request(orders, scenario, current=rack, prove=True))
    classed = evaluate(seen_part(orders), rack, scenario).plan  # zones go by the seen days alone
    today = unseen_seconds(orders, classed, scenario)
    assert levers.keys() == {*CHANGES, "plan", "portions"} and levers["plan"].saved is levers["portions"].saved is None
    for key, value in CHANGES.items():
        saved = today - unseen_seconds(orders, classed, scenario.changed({key: value}))
        assert levers[key][2:] == pytest.approx((saved / (DAYS - SEEN_DAYS) * 7, saved / today), abs=1e-6), key
    assert levers["window"].saved > 0


@pytest.mark.parametrize(("timing", "error"), [("dispatch", 1e-9), ("overlap", 0.01)])
def test_a_short_history_without_a_stock_list_is_measured_on_all_days_against_runs_baseline(timing, error):
    orders, scenario = (
        random_orders(3, minutes=30),
        Scenario(Site(aisles=1, tiers=4, columns=5, shuttles=1), timing=timing),
    )
    levers, rack = levers_of(Request(orders, scenario)), optimize(orders, scenario, method="coi").plan
    for key, value in {"shuttles": 2, "lifts": 2, "window": 120}.items():
        share = 1 - seconds(orders, rack, scenario.changed({key: value})) / seconds(orders, rack, scenario)
        assert levers[key].share == pytest.approx(share, abs=error)
    now, then = (evaluate(orders, rack, scenario.changed({"window": w})).figures() for w in (60, 120))
    longer = roughly(then["mean_wait_seconds"] - now["mean_wait_seconds"])
    assert levers["window"].takes == f"120 minutes, not 60. Lines wait {longer} longer on average"


@pytest.mark.parametrize(
    ("settings", "gone", "come"),
    [
        ({"timing": "overlap"}, "put_away", ""),
        ({"timing": "cycle"}, "put_away lifts", ""),
        ({"put_away": "zones", "lifts": 2, "window": 1440}, "put_away lifts window", ""),
        ({"put_away": "nearest", "picking": "fewest"}, "picking", ""),
        ({"picking": "fewest", "portions": 2}, "picking portions", ""),
        ({"batch_by": "wave"}, "window", ""),
        ({"batch_by": "orders", "batch_orders": 3}, "window", "batch_orders"),
        ({"batch_by": "orders", "batch_orders": 60}, "window", ""),
    ],
)
def test_levers_that_a_site_has_or_cannot_take_are_left_out(settings, gone, come):
    orders, scenario, rack = month()
    request = Request(replace(orders, wave=orders.order // 3), scenario.changed(settings), current=rack)
    assert levers_of(request).keys() == {*CHANGES, "plan", "portions", *come.split()} - set(gone.split())


def test_a_full_fleet_single_totes_and_dates_alone_leave_few_levers():
    orders = random_orders(0, minutes=1440)
    dated = replace(orders, time=orders.time.astype("datetime64[D]").astype("datetime64[s]"))
    assert levers_of(Request(dated, Scenario(Site(shuttles=8), ngmax=1))).keys() == {"lifts", "plan"}


def test_after_stop_no_lever_is_measured():
    orders, scenario, rack = month()
    watch = Watch()
    watch.stop.set()
    assert {lever.saved for lever in replayed_levers(Request(orders, scenario, Options(), rack), watch)} == {None}


@pytest.mark.parametrize("any_tote_today", [False, True])
def test_portions_are_held_against_todays_rack_under_todays_rule(any_tote_today):
    orders, scenario, rack = month()
    orders = replace(orders, quantity=orders.quantity / 40)  # else most needs take all of a good's totes
    divided = scenario.changed({"picking": "fewest", "portions": 3, "ngmax": 8, "seconds_a_refill": 0})
    result = optimize(orders, divided, current=rack, holdout=0.2, effort="quick")
    today = unseen_seconds(orders, rack, divided if any_tote_today else scenario)
    saved = today - unseen_seconds(orders, result.plan, divided)
    lever = portions_lever(result, any_tote_today)
    assert result.divided.any() and lever[2:] == pytest.approx((saved / (DAYS - SEEN_DAYS) * 7, saved / today))
    assert lever.takes.startswith("Thirds" if any_tote_today else "Any-tote picking, thirds")
    assert f"{result.figures()['repacks']} repacks" in lever.takes


def test_the_plan_is_net_of_refill_trips_and_is_the_figure_on_optimize():
    orders, scenario, rack = month()
    result = optimize(orders, scenario, current=rack, holdout=0.2, effort="quick")
    saved = unseen_seconds(orders, rack, scenario) - unseen_seconds(orders, result.plan, scenario)
    lever = plan_lever(result)
    assert lever.saved == pytest.approx(saved / (DAYS - SEEN_DAYS) * 7)
    assert roughly(lever.saved) == four_figures(result)[0].value


def test_plans_that_do_not_pay_save_nothing():
    orders, scenario, rack = month()
    dear = scenario.changed({"horizon_days": 1, "repack_minutes": 600, "picking": "fewest", "portions": 2})
    result = optimize(orders, dear, current=rack, recommend=True, effort="quick")
    assert plan_lever(result) == ("plan", "No plan is shown to pay within 1 working day", 0, 0)
    assert portions_lever(result, False).saved == 0


def test_a_loss_ranks_below_a_gain_and_the_unknown_last():
    unknown, loss, gain = Lever("plan", ""), Lever("shuttles", "", -600, -0.01), Lever("lifts", "", 9000, 0.1)
    assert ranked([unknown, loss, gain]) == [gain, loss, unknown]
    assert best_in_words([loss, gain]) == "A second lift would help most: 2.5 h less machine time a week."
    assert best_in_words([unknown, loss]) == "No lever so far saves as much as 1% of the machine time."
    assert not best_in_words([unknown])
