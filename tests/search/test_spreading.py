"""The stand-in for the rule `fewest`, against brute force and against the rule itself."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from benchmarks.histories import synthetic
from benchmarks.racks import full_rack
from sbsrs import Scenario, Site, evaluate, optimize
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.stock import stock_of
from sbsrs.search.by_trips import spreading
from sbsrs.search.by_trips.emptying import emptying_of
from sbsrs.search.by_trips.exchange import Contents, Draft, price_totes
from sbsrs.search.by_trips.regroup import Regrouping
from sbsrs.search.outlook import history_of
from sbsrs.search.params import SPREADING
from sbsrs.search.penalties import scarcity_price
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.workers import Workers
from tests.support import orders_of

SITE = Scenario(Site(aisles=1, tiers=2, columns=8, shuttles=1), ngmax=8).changed(
    {"timing": "dispatch", "put_away": "zones", "picking": "fewest"}
)
TRIP = 4.0


def rack_of(orders, totes):
    """Each tote lists pairs of a good's number and its units."""
    turns = {good: itertools.count(1) for good in range(len(orders.goods))}
    return Plan.listing(
        Holding(orders.goods[good].sku, place, next(turns[good]), float(units))
        for tote, place in zip(totes, SITE.site.located(np.arange(len(totes))), strict=True)
        for good, units in tote
    )


def problem_of(orders, totes):
    stock = stock_of(orders, SITE, rack_of(orders, totes))
    return Problem(orders, SITE, stock).on(stock.where(SITE.site))


def settled(problem, rounds=12):
    regrouping = Regrouping(problem, history_of(problem), TRIP, 10, 0, Workers(1))
    contents = regrouping._contents(problem.rack, problem.rack)
    for _ in range(rounds):
        regrouping._pieces.refresh(regrouping._wants, contents)
    return regrouping._wants


def costs_of(wants, totes):
    members = np.array([[*tote, *[0] * (SITE.ngmax - len(tote))] for tote in totes], np.int32)
    held = np.array([len(tote) for tote in totes], np.int32)
    contents = Contents(where=held, members=members, held=held, cost=np.zeros(len(totes)), home=held)
    price_totes(wants, contents, Draft(members, np.zeros(wants.bits.shape[1], np.uint64), np.zeros(1, np.uint64)))
    return contents.cost


def fewest_totes(totes, basket):
    subsets = (chosen for size in range(len(totes) + 1) for chosen in itertools.combinations(totes, size))
    return next(len(chosen) for chosen in subsets if set(basket) <= set().union(*chosen))


@pytest.mark.parametrize("seed", range(8))
def test_asks_give_a_holdings_exact_worth_where_no_chain_of_mates_leads_back(seed, monkeypatch):
    """Its worth is the further trips of the best choice of totes, if it had a tote to itself."""
    monkeypatch.setattr(spreading, "SPREADING", replace(SPREADING, trust=1.0))
    monkeypatch.setattr("sbsrs.search.by_trips.regroup.SPREADING", replace(SPREADING, roaming_power=1.0))
    rng, totes, goods = np.random.default_rng(seed), [set()], 7
    for good in range(goods):
        totes[rng.integers(len(totes))].add(good)
        totes += [{good} for _ in range(rng.integers(3 if len(totes) < 6 else 1))]
    baskets = [rng.choice(goods, rng.integers(1, goods), replace=False).tolist() for _ in range(70)]
    orders = orders_of(baskets, [Good(f"G{good}", max_quantity=1e12) for good in range(goods)])
    problem = problem_of(orders, [[(good, 1e9) for good in tote] for tote in totes])
    wants = settled(problem)
    together = sum(fewest_totes(totes, basket) for basket in baskets)
    for holding, (good, at) in enumerate(zip(problem.stock.good.tolist(), problem.rack.tolist(), strict=True)):
        mates = [mate for mate in np.flatnonzero(problem.rack == at) if mate != holding]
        apart = [*(tote - {good} if i == at else tote for i, tote in enumerate(totes)), {good}]
        worth = sum(fewest_totes(apart, basket) for basket in baskets) - together
        rest, alone, joined = costs_of(wants, [mates, [holding], [holding, *mates]])
        assert rest + alone - joined == pytest.approx(TRIP * worth, abs=0.01)


def test_needs_that_take_all_totes_save_a_trip_in_each_that_is_shared():
    orders = orders_of([[0, 1]] * 30, [Good(sku, max_quantity=20) for sku in "AB"])
    orders = replace(orders, quantity=np.full(60, 30.0))
    today = rack_of(orders, [[(good, 10)] for good in (0, 0, 0, 1, 1, 1)])
    assert optimize(orders, SITE, current=today, effort="quick", cache=False).replay.tote_trips == 3 * 30


def test_emptying_by_worked_numbers():
    """Good 0 has 20 units in two portions, and 5 more. Good 1 has one holding of 8. Good 2's never runs empty."""
    origin, good, units = np.array([0, 0, 1, 2, 3]), np.array([0, 0, 0, 1, 2]), np.array([10, 10, 5, 8, np.inf])
    short, fit, drain = emptying_of(origin, good, units, np.array([0, 2, 3, 4]), np.array([2, 30, 4, 1e9]))
    assert short[[0, 0, 2, 4], [0, 1, 0, 0]] == pytest.approx([(0.2 + 1) / 2, (0.1 + 1) / 2, (0.4 + 1) / 2, 0])
    assert fit[[0, 0, 2], [0, 1, 0]] == pytest.approx([2 * 0.8 / 2, 2 * 0.9 / 2, 2 * 0.6 / 2], abs=1e-4)
    assert drain[[0, 0, 2, 3, 4], [0, 1, 0, 0, 0]] == pytest.approx([1.35, 0.675, 2.7, 1 - np.exp(-0.5), 0])


@pytest.mark.parametrize("sizes", [[90], [30, 30, 30], [30, 60], [6, 90, 90]])
def test_the_refills_that_it_expects_are_about_those_of_the_rule(sizes):
    """The aisles' trips settle the rule's ties, so each holding stands in an aisle of its own."""
    rng, site = np.random.default_rng(0), replace(SITE, site=replace(SITE.site, aisles=len(sizes)))
    baskets = [[*(1 + np.flatnonzero(rng.random(4 * len(sizes)) < 0.5)), 0] for _ in range(2000)]
    goods = [Good(f"G{good}", max_quantity=1e12) for good in range(1 + 4 * len(sizes))]
    orders = orders_of(baskets, goods, minutes=1440)
    orders = replace(orders, quantity=rng.geometric(1 / 6, len(orders)).astype(float))
    rows = [Holding("G0", Location.at(1 + i, "L", 1, 1), 1 + i, float(units)) for i, units in enumerate(sizes)]
    rows += [Holding(f"G{1 + i}", Location.at(1 + i // 4, "R", 1, 1 + i % 4), 1, 1e9) for i in range(4 * len(sizes))]
    stock = stock_of(orders, site, Plan.listing(rows))
    problem = Problem(orders, site, stock).on(stock.where(site.site))
    expected = -problem.days * np.log1p(-settled(problem).tariffs.wear[stock.good == 0, 0]).sum()
    assert expected == pytest.approx(problem.picks.refills, rel=0.2)


@pytest.mark.parametrize("seed", range(4))
def test_a_mate_joins_the_large_holding_where_refills_are_dear(seed):
    """The picks follow the mate, and the small one would be refilled every other time."""
    goods = [Good("busy", max_quantity=400), Good("mate", max_quantity=4000)]
    orders = orders_of([[0, 1]] * 400, goods)
    today = rack_of(orders, [[(0, 2)], [(0, 200)], [(1, 1000)]])
    site = replace(SITE, seconds_a_refill=300)
    plan = optimize(orders, site, current=today, recommend=True, effort="quick", seed=seed, cache=False).plan
    (mate,) = plan.of_good["mate"]
    assert [held.quantity for held in plan.of_good["busy"] if held.location == mate.location] == [200]


def test_a_budget_that_stays_tight_through_many_short_rounds_keeps_a_finite_price():
    price = 0.0
    for _ in range(10_000):
        price = scarcity_price(price, spare=0, most=3, temperature=1.0, closing=False)
    assert 1e6 < price < np.inf


def test_the_recommended_portions_pay_and_grow_with_the_worth_of_the_sites_hour():
    history = synthetic(300, 400, 25, 3)
    history = replace(history, quantity=np.random.default_rng(0).geometric(1 / 4, len(history)).astype(float))
    orders, scenario, today = full_rack(history)
    repacks = []
    for site_hour in (0.3, 3):
        site = replace(SITE, site=scenario.site, ngmax=4).changed({"portions": 3, "site_hour": site_hour})
        result = optimize(orders, site, current=today, recommend=True, effort="quick", cache=False)
        before, after = (evaluate(orders, plan, site).replay for plan in (today, result.plan))
        by_hand = (after.refills.times - before.refills.times) * site.seconds_a_refill / site_hour
        daily = (before.with_refills - after.with_refills - by_hand) / len(before.day_seconds)
        repacks.append(result.figures()["repacks"])
        assert daily * site.horizon_days > repacks[-1] * site.repack_minutes * 60 / site_hour > 0
    assert repacks[1] > repacks[0] and len(result.plan.rows) > len(today.rows)
