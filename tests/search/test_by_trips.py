"""Tote-mates, aisles and classes, against plain counts and cases whose best answer is known."""

import itertools
import threading
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.histories import synthetic
from benchmarks.racks import full_rack
from sbsrs import Scenario, Site, optimize
from sbsrs.model.check import faults
from sbsrs.model.goods import Good
from sbsrs.model.stock import stock_of
from sbsrs.search.by_trips.balance import balanced
from sbsrs.search.by_trips.regroup import Regrouping
from sbsrs.search.classes import classes_by_room
from sbsrs.search.outlook import history_of, likely_orders
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Budget
from sbsrs.search.runtime.workers import Workers
from tests.support import full_site, orders_of, random_orders, random_site

ZONES = {"timing": "dispatch", "put_away": "zones"}


def work(seconds=0.03):
    return Budget(seconds, False, threading.Event())


def empty_rack(problem):
    return Today(np.full(len(problem.stock), NOWHERE, np.int32), problem.scenario.site.locations)


def regrouped(problem, where, today=None, threads=2):
    with Workers(threads) as workers:
        regrouping = Regrouping(problem, history_of(problem), 4.0, 1, 0, workers)
        return regrouping.anneal(where, today or empty_rack(problem), work(), lambda _: None).where


def rebalanced(problem, where, today=None):
    return balanced(problem, history_of(problem), today or empty_rack(problem), where, 4.0, 0, work(), lambda _: None)


def fetched(problem, where):
    return set(
        zip(problem.batches.of_entry.tolist(), np.asarray(where)[problem.batches.holdings].tolist(), strict=True)
    )


def test_regrouping_finds_the_pairs_with_the_fewest_trips():
    problem = Problem(
        random_orders(5, 8, 60, 4, shares=(0.4, 0.5)), Scenario(Site(aisles=1, tiers=1, columns=2, shuttles=1), ngmax=2)
    )
    pairings = set(itertools.permutations([0, 0, 1, 1, 2, 2, 3, 3]))
    fewest = min(len(fetched(problem, pairing)) for pairing in pairings)
    assert len(fetched(problem, regrouped(problem, np.arange(8, dtype=np.int32) // 2))) == fewest


def test_a_holding_that_often_runs_empty_gets_a_tote_to_itself():
    """Sharing would save one trip in ten days, and cost a refill trip every day."""
    goods = [Good(sku, stock_quantity=units, max_quantity=1000) for sku, units in (("daily", 1), ("rare", 400))]
    orders = orders_of([[0, 1] if day % 10 == 0 else [0] for day in range(40)], goods, minutes=1440)
    site, together = Scenario(Site(aisles=1, tiers=1, columns=2, shuttles=1)), np.zeros(2, np.int32)
    assert len(set(regrouped(Problem(orders, site), together))) == 2
    lasting = replace(orders, goods=(replace(goods[0], stock_quantity=400), goods[1]))
    assert len(set(regrouped(Problem(lasting, site), np.arange(2, dtype=np.int32)))) == 1


def test_totes_that_come_together_go_to_different_aisles():
    problem = Problem(
        orders_of([[3 * (i % 4) + j for j in range(3)] for i in range(80)]),
        Scenario(Site(aisles=3, tiers=1, columns=2, shuttles=1), 1),
    )
    aisle = problem.limits.aisle[rebalanced(problem, np.arange(12, dtype=np.int32))]
    assert all(set(trio) == {0, 1, 2} for trio in aisle.reshape(4, 3).tolist())


@pytest.mark.parametrize("seed", range(25))
def test_both_stages_keep_every_rule_and_budget_on_any_number_of_threads(seed):
    orders, scenario, plan = random_site(seed) if seed % 2 else full_site(seed, 1.0 if seed % 4 else 0.8)
    problem = Problem(orders, scenario.changed(ZONES), stock_of(orders, scenario, plan))
    today = Today.of(problem.stock, scenario.site, *[(None, None), (5, None), (None, 3)][seed % 3])
    grouped = regrouped(problem, today.home, today)
    np.testing.assert_array_equal(grouped, regrouped(problem, today.home, today, threads=1))
    placed = rebalanced(problem, grouped, today)
    assert len(set(zip(grouped, placed, strict=True))) == len(set(grouped)) == len(set(placed))
    for where in (grouped, placed):
        assert not faults(problem.stock.plan(where, scenario.site), orders, scenario)
    assert today.allows(grouped)
    assert today.most_repacks is None or today.repacks(placed) <= today.most_repacks


@pytest.mark.parametrize("seed", range(6))
def test_a_budget_of_moves_holds_where_bins_do_not_last(seed):
    orders, scenario, plan = full_site(seed)
    result = optimize(orders, scenario.changed(ZONES), current=plan, max_moves=seed, time_limit=0.1, cache=False)
    assert result.figures()["moves"] <= seed


def test_classes_fill_their_zones():
    """An aisle has 20 bins in zone A and 30 in B."""
    problem = Problem(
        orders_of([list(range(1 + i)) for i in range(80)]),
        Scenario(Site(aisles=1, tiers=5, columns=10), 1).changed(ZONES),
    )
    assert classes_by_room(problem, np.arange(80), problem.demand).tolist() == [0] * 19 + [1] * 28 + [2] * 33
    few = Problem(orders_of([[0, 1, 2]]), problem.scenario)
    assert Counter(classes_by_room(few, np.arange(3), few.demand).tolist()) == {0: 3}


def test_the_forecast_favours_no_turn():
    """The history does not get beyond each good's first holding."""
    goods = [Good(f"G{i}", stock_quantity=300, max_quantity=100) for i in range(30)]
    problem = Problem(orders_of([[i % 30] for i in range(900)], goods), Scenario())
    by_turn = np.bincount(problem.stock.turn - 1, np.diff(likely_orders(problem).demand.good_first))
    assert by_turn / by_turn.sum() == pytest.approx([1 / 3] * 3, abs=0.04)


def with_portions(orders, portions):
    orders, scenario, today = full_rack(orders)
    scenario = scenario.changed(ZONES | {"picking": "fewest", "portions": portions})
    return optimize(orders, scenario, current=today, robust=True, holdout=0.25, effort="quick", cache=False)


def test_portions_save_trips_where_many_totes_come_anyway():
    whole, thirds = (with_portions(synthetic(200, 150, 20, 3), portions).outcome.unseen.plan for portions in (1, 3))
    assert thirds.tote_trips < 0.93 * whole.tote_trips and thirds.with_refills < whole.with_refills


def test_nothing_is_divided_where_hardly_any_tote_comes_anyway():
    whole, thirds = (with_portions(synthetic(200, 1500, 1, 1.2), portions) for portions in (1, 3))
    assert thirds.plan == whole.plan
