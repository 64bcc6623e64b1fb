from dataclasses import replace

import numpy as np
import pytest

from sbsrs import InputError, Scenario, evaluate, optimize, read_orders, sweep
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.check import faults
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.plan import Plan
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.model.stock import stock_of
from sbsrs.search.placing.mending import near_today
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from tests.support import SMALL_GA, orders_of, random_orders, workbook

ORDERS = random_orders(5, baskets=80, minutes=240)


def moved(one, other):
    return sum(one.by_key[key] != other.by_key[key] for key in one.by_key.keys() & other.by_key.keys())


@pytest.fixture(scope="module")
def coi():
    return optimize(ORDERS, method="coi", cache=False).plan


@pytest.mark.parametrize("search", [{"effort": "quick"}, {"method": "paper", **SMALL_GA}])
@pytest.mark.parametrize("budget", [0, 1, 6])
def test_the_budget_holds_and_the_plan_is_no_worse(coi, budget, search):
    result = optimize(ORDERS, current=coi, max_moves=budget, **search)
    figures = result.figures()
    assert figures["moves"] == moved(coi, result.plan) <= budget
    assert figures["current_seconds"] == pytest.approx(evaluate(ORDERS, coi).total_seconds)
    assert result.total_seconds <= figures["current_seconds"] + 1e-6


def test_one_move_is_the_best_single_move():
    orders, scenario = (
        random_orders(1, 8, 12, 4),
        Scenario().changed({"aisles": 2, "tiers": 2, "columns": 2, "shuttles": 2}),
    )
    today = optimize(orders, scenario, method="coi").plan
    places = scenario.site.located(np.arange(scenario.site.locations))
    plans = (Plan((*today.rows[:i], (today.rows[i][0], to), *today.rows[i + 1 :])) for i in range(8) for to in places)
    best = min(evaluate(orders, plan, scenario).total_seconds for plan in plans if not faults(plan, orders, scenario))
    assert optimize(orders, scenario, current=today, max_moves=1, effort="quick").total_seconds == pytest.approx(best)


def test_more_moves_never_save_less(coi):
    rows = sweep(ORDERS, {"max_moves": [0, 2, 5, 24]}, current=coi, effort="quick")
    totals = [row.total for row in rows]
    assert totals == sorted(totals, reverse=True) and totals[1] < totals[0]


def test_new_goods_are_placed_outside_the_budget(coi):
    today = Plan((*coi.rows[3:], ("OLD", Location(3, "R", 8, 45))))
    result = optimize(ORDERS, current=today, max_moves=0, effort="quick")
    assert (result.figures()["moves"], result.figures()["new_goods"], len(result.plan.rows)) == (0, 3, 25)
    assert "OLD" in result.notices[0] and "no place for 3 of the goods (G0, G1, G2)" in result.notices[1]


def test_a_broken_rack_is_listed_and_mended_or_the_budget_refused(coi):
    today = Plan((*((sku, coi.rows[0][1]) for sku, _ in coi.rows[:6]), ("G6", Location(9, "L", 1, 1)), *coi.rows[7:]))
    result = optimize(ORDERS, current=today, max_moves=6, effort="quick")
    assert not faults(result.plan, ORDERS, Scenario()) and result.figures()["moves"] == moved(today, result.plan) <= 6
    assert "holds 6 goods" in result.notices[0] and "A9-L-T01-C01 (G6) is outside" in result.notices[0]
    with pytest.raises(InputError, match=r"have to leave today's place .*G6.* budget is 1"):
        optimize(ORDERS, current=today, max_moves=1)


def test_mirrored_aisles_and_sides_are_no_moves():
    problem = Problem(ORDERS, Scenario())
    best = optimize(ORDERS, effort="quick")
    mirrored = [
        (sku, Location(p.aisle % 3 + 1, "LR"[(p.side == "L") == (p.tier == 1)], *p[2:])) for sku, p in best.plan.rows
    ]
    home = stock_of(ORDERS, Scenario(), Plan(tuple(mirrored))).where(problem.scenario.site)
    assert near_today(problem, Today(home, 2160), best.outcome.where).tolist() == home.tolist()


def test_without_a_budget_nothing_moves_for_no_gain():
    orders = orders_of([[0, 1]] * 9, [0.3] * 4)
    far = [("G2", Location(2, "L", 8, 40)), ("G3", Location(1, "R", 5, 9))]
    today = Plan((("G0", Location(3, "R", 1, 1)), ("G1", Location(1, "L", 6, 30)), *far))
    result = optimize(orders, current=today, effort="quick")
    assert result.plan.rows == (today.rows[0], ("G1", today.rows[0][1]), *far)


@pytest.mark.parametrize("robust", [False, True])
def test_the_held_out_days_have_no_say_in_the_plan(robust):
    orders = random_orders(7, baskets=60, minutes=240).with_goods([Good("LATE")])
    late = orders.time >= np.datetime64("2026-03-11")  # the last 2 of 11 days
    other = replace(orders, good=np.where(late, 24 - orders.good % 3, orders.good).astype(np.int32))
    one, two = (optimize(each, holdout=0.2, effort="quick", robust=robust) for each in (orders, other))
    assert one.plan == two.plan and one.total_seconds == two.total_seconds
    assert one.total_seconds == pytest.approx(evaluate(orders.keep_lines(~late), one.plan).total_seconds, rel=0.01)
    baseline = optimize(orders.keep_lines(~late), method="coi").plan
    figures, unseen = two.figures(), other.keep_lines(late)
    assert figures["holdout_seconds"] == pytest.approx(evaluate(unseen, two.plan).total_seconds)
    assert figures["holdout_baseline_seconds"] == pytest.approx(evaluate(unseen, baseline).total_seconds)
    assert [saving.days for saving in one.holdout] == [9, 2]
    assert all(saving.low <= saving.share <= saving.high for saving in one.holdout)


def test_one_day_cannot_be_split():
    with pytest.raises(InputError, match="at least two days"):
        optimize(orders_of([[0], [1]]), holdout=0.2)


def test_why_here_counts_the_trips_that_moving_out_would_add():
    result = optimize(ORDERS, effort="quick")
    for i, (sku, _) in enumerate(result.plan.rows[:6]):
        alone = Plan((*result.plan.rows[:i], (sku, Location(3, "R", 8, 45)), *result.plan.rows[i + 1 :]))
        added = evaluate(ORDERS, alone).figures()["tote_trips"] - result.figures()["tote_trips"]
        assert result.why(sku.lower())["trips_saved"] == added


def test_a_budget_that_just_suffices_is_not_refused():
    """Only G3 need move: G2 must stay alone, and low."""
    rules = Rules((GoodRule("G0", max_tier=1), GoodRule("G2", alone=True, max_tier=1)))
    scenario = Scenario(rules=rules).changed({"aisles": 1, "tiers": 2, "columns": 1, "shuttles": 1})
    places = map(Location.parse, ["A1-L-T01-C01", "A1-R-T02-C01", "A1-R-T01-C01", "A1-R-T01-C01"])
    today = Plan(tuple(zip(["G0", "G1", "G2", "G3"], places, strict=True)))
    assert optimize(orders_of([range(4)]), scenario, current=today, max_moves=1, effort="quick").figures()["moves"] == 1


@pytest.mark.parametrize(
    ("scope", "words"), [({"top": 3}, "timed after all"), ({"exclude": ["G0", "G1", "G2"]}, "widen the scope")]
)
def test_goods_in_the_rack_but_outside_the_scope_keep_their_figures_and_rules(tmp_path, scope, words):
    lines = [(f"2026-03-14 {hour:02}:00", f"G{good}") for hour in range(8) for good in range(7 - hour, 8)]
    goods = [(f"G{good}", 4, 10, "yes" if good == 0 else "") for good in range(8)]
    path = workbook(
        tmp_path / "orders.xlsx",
        Orders=[("timestamp", "sku"), *lines],
        Goods=[("sku", "stock_quantity", "max_quantity", "alone"), *goods],
    )
    everything = read_orders(path)
    today = optimize(everything, method="coi").plan
    result = optimize(read_orders(path, **scope), current=today, effort="quick")
    assert not faults(result.plan, everything, Scenario()) and words in " ".join(result.notices)
    opened = SavedRuns().open(SavedRuns().save("scoped", result)).request
    assert set(stock_of(opened.stocked, Scenario()).share) == {0.4} and opened.orders.rules.of("G0").alone
    assert len(optimize(read_orders(path, **scope), method="seed").plan.rows) < 8
