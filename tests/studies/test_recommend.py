"""The plan that is handed over is the one that pays, and every figure describes it."""

from dataclasses import replace

import numpy as np
import pytest

from benchmarks.histories import synthetic
from benchmarks.racks import full_rack
from sbsrs import InputError, evaluate, optimize, write_plan
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.check import faults
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.studies.report import verdict
from sbsrs.studies.reslot.move_list import move_list

YEAR, SITE, TODAY = full_rack(synthetic(150, 24 * 50, 4, 3, seed=3))
SITE = SITE.changed({"timing": "dispatch", "window": 240})
ORDERS = YEAR.keep_lines(np.arange(len(YEAR)) < 0.7 * len(YEAR))
LATER = YEAR.keep_lines(np.arange(len(YEAR)) >= 0.7 * len(YEAR))


def recommended(current=TODAY, seed=0, scenario=SITE, **settings):
    scenario = scenario.changed(settings)
    return optimize(ORDERS, scenario, current=current, recommend=True, effort="quick", seed=seed, cache=False)


@pytest.fixture(scope="module")
def plan():
    return recommended()


def left_at_the_horizon(result):
    """By later orders that no search has seen, and the figures that a program gets."""
    before, after = (evaluate(LATER, rack, SITE).figures() for rack in (TODAY, result.plan))
    saved = sum(before[key] - after[key] for key in ("total_seconds", "refill_seconds"))
    figures, days = result.figures(), len(np.unique(LATER.time.astype("datetime64[D]")))
    return saved / days * 120 - figures["repacks"] * 120 - figures["tote_move_seconds"]


def test_it_leaves_more_time_than_no_repacks_or_all_of_them(plan):
    others = [optimize(ORDERS, SITE, current=TODAY, robust=True, effort="quick", max_repacks=n) for n in (0, None)]
    assert 0 < plan.figures()["repacks"] < others[1].figures()["repacks"]
    assert left_at_the_horizon(plan) > 0.97 * max(map(left_at_the_horizon, others)) > 0


def test_a_site_whose_replays_are_slow_still_gets_its_search(monkeypatch):
    monkeypatch.setattr("sbsrs.search.sequencing.scheduler._DISPATCHED", 1e-5)
    assert recommended(site_hour=3).figures()["expected_saving"] > 0.03


def test_its_figures_agree_with_each_other(plan):
    figures = plan.figures()
    assert figures["recommended_repacks"] == figures["repacks"] and figures["payback_days"] < 120
    assert plan.payback in plan.ladder and verdict.is_a_gain(plan) and "Leave" not in str(verdict.sentences(plan))
    opened = SavedRuns().open(SavedRuns().save("recommended", plan))
    assert (opened.figures(), verdict.sentences(opened)) == (figures, verdict.sentences(plan))


def test_dearer_work_means_less_of_it(plan):
    dear, cheap = (recommended(**prices).figures()["repacks"] for prices in ({"horizon_days": 15}, {"site_hour": 10}))
    assert dear < plan.figures()["repacks"] < cheap


def test_two_seeds_agree():
    """With hourly batches. Over fewer, luck alone sways the saving of a rack this small by a point or two."""
    one, other = (recommended(seed=seed, window=60) for seed in range(2))
    assert one.expected.share == pytest.approx(other.expected.share, abs=0.02)
    assert one.payback.work_seconds == pytest.approx(other.payback.work_seconds, rel=1 / 3)


@pytest.mark.parametrize("put_away", ["fixed", "zones"])
def test_a_plan_that_is_fed_back_is_left_as_it_is(put_away, tmp_path):
    first = recommended(put_away=put_away, site_hour=10, window=60)
    write_plan(first, tmp_path / "plan.xlsx")
    again = recommended(tmp_path / "plan.xlsx", seed=1, put_away=put_away, site_hour=10, window=60)
    figures = again.figures()
    assert first.figures()["moves"] > 0 and move_list(again).moves.empty and again.saved_seconds == 0
    assert [figures[f"expected_saving{end}"] for end in ("", "_low", "_high")] == [0, 0, 0]
    assert verdict.headline(again).startswith("Leave the rack as it is") and not verdict.is_a_gain(again)


def test_a_proof_promises_nothing_for_a_plan_that_moves_nothing():
    """Today's rack is fitted to these very orders, so no plan for the coming weeks beats it on them."""
    fitted = optimize(ORDERS, SITE, current=TODAY, effort="quick").plan
    figures = optimize(ORDERS, SITE, current=fitted, prove=True, robust=True, effort="quick").figures()
    assert (figures["moves"], figures["expected_saving"], figures["expected_saving_high"]) == (0, 0, 0)


def test_a_rack_that_breaks_a_rule_is_mended_even_if_nothing_pays(plan):
    tote = next(
        held.location for held in TODAY.holdings if sum(h.location == held.location for h in TODAY.holdings) > 1
    )
    one, other, *_ = (held.sku for held in TODAY.holdings if held.location == tote)
    rules = Rules((GoodRule(one, group="food"), GoodRule(other, group="chemicals")), (), (("food", "chemicals"),))
    result = recommended(scenario=replace(SITE, rules=rules), horizon_days=1)
    figures = result.figures()
    assert not faults(result.plan, ORDERS, result.request.scenario) and 0 < figures["repacks"] <= 3
    assert figures["expected_saving"] == result.payback.work_seconds == 0
    assert figures["current_seconds"] == plan.figures()["current_seconds"]
    assert verdict.headline(result).startswith("Only mend")


def test_what_cannot_be_recommended_says_why():
    for more, cure in (
        ({}, "--current"),
        ({"holdout": 0.2}, "Leave --holdout out"),
        ({"method": "seed"}, "Use hybrid"),
    ):
        with pytest.raises(InputError, match=cure):
            optimize(ORDERS, SITE, recommend=True, current=TODAY if more else None, **more)
