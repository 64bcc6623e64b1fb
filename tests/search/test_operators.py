"""The pieces of both genetic searches, each against a plain second implementation."""

import itertools

import numpy as np
import pytest

from sbsrs import Scenario, Site
from sbsrs.model.check import faults
from sbsrs.model.options import GaSettings
from sbsrs.model.stock import stock_of
from sbsrs.search.forecast import forecast_of
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.local_search import Leg
from sbsrs.search.hybrid.partition import owners
from sbsrs.search.operators.best_fit import new_packer
from sbsrs.search.operators.crossover import cross
from sbsrs.search.operators.mutation import mutate
from sbsrs.search.operators.selection import build_wheel, spin
from sbsrs.search.outlook import likely_orders
from sbsrs.search.paper.fitness import add_batches
from sbsrs.search.paper.inner import insert_section, new_inner
from sbsrs.search.placing.layout import NOWHERE, layout_of
from sbsrs.search.placing.starting_plans import starting_plan
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Control, Watch
from sbsrs.search.runtime.rng import stream
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.memo import new_memo
from sbsrs.search.sequencing.trips import new_picker
from sbsrs.search.terms import Terms
from tests.support import one_aisle, orders_of, random_orders, random_site


def test_the_roulette_favours_by_one_over_the_time():
    wheel, rng = np.zeros(3), stream(0)
    build_wheel(np.array([10.0, 20.0, 20.0]), wheel)
    assert np.bincount([spin(wheel, rng) for _ in range(8000)]) / 8000 == pytest.approx([0.5, 0.25, 0.25], abs=0.02)


@pytest.mark.parametrize("seed", range(12))
def test_children_are_valid_and_inherit_a_tote_of_the_donor(seed):
    orders, scenario, plan = random_site(seed)
    problem, rng = Problem(orders, scenario), stream(seed)
    limits, packer = problem.limits, new_packer(problem)
    mother, father = starting_plan(problem), stock_of(orders, scenario, plan).where(scenario.site)
    born = 0
    for _ in range(20):
        child = layout_of(mother, limits)
        if cross(limits, child, layout_of(father, limits), packer, rng):
            assert any(np.all(child.where[father == place] == place) for place in father)
            if mutate(limits, child, packer, rng):
                assert not faults(problem.stock.plan(child.where, scenario.site), orders, scenario)
                born += 1
    assert born


def test_mutation_moves_a_tote_s_goods_to_the_fullest_tote_with_room():
    problem = Problem(orders_of([[0, 1, 2]], [0.2, 0.7, 0.5]), Scenario())
    outcomes = set()
    for seed in range(30):
        layout = layout_of(np.array([0, 1, 2]), problem.limits)
        assert mutate(problem.limits, layout, new_packer(problem), stream(seed))
        outcomes.add(tuple(layout.where.tolist()))
    assert outcomes == {(1, 1, 2), (0, 0, 2), (0, 1, 0)}


def test_the_inner_crossover_keeps_a_section_and_the_other_parent_s_order():
    mother, father = np.arange(9, dtype=np.uint32), np.array([4, 8, 1, 6, 0, 3, 7, 2, 5], np.uint32)
    sections = [father[i:j].tolist() for i, j in itertools.combinations(range(10), 2)]
    rests = [(section, [gene for gene in range(9) if gene not in section]) for section in sections]
    possible = [rest[:at] + section + rest[at:] for section, rest in rests for at in range(len(rest) + 1)]
    children = set()
    for seed in range(50):
        child = np.zeros(9, np.uint32)
        insert_section(mother, father, child, 9, np.zeros(9, np.uint8), stream(seed))
        assert child.tolist() in possible
        children.add(child.tobytes())
    assert len(children) > 25


@pytest.mark.parametrize(("totes", "slack"), [(5, 1e-6), (7, 0.03)], ids=["enumerated", "inner GA"])
def test_the_outer_fitness_is_the_time_of_the_best_sequence(totes, slack):
    site = Site(aisles=1, tiers=4, columns=2, shuttles=2)
    problem, where = Problem(orders_of([range(totes)] * 2), Scenario(site)), np.arange(totes, dtype=np.int32) * 2
    inner, memo = new_inner(GaSettings(), problem.machines, totes + 1), new_memo(8)
    site_parts = (problem.demand, problem.limits, problem.machines, False)
    _, total = add_batches(*site_parts, where, 0, 0.0, memo, inner, new_picker(problem.demand, problem.limits))
    best = min(one_aisle(site, o).total_seconds for o in itertools.permutations(p[2:] for p in site.located(where)))
    assert best - 1e-5 <= total / 2 <= best * (1 + slack)
    assert np.count_nonzero(memo[:, 0]) == 1


@pytest.mark.parametrize("sequencing", ["optimized", "arrival"])
@pytest.mark.parametrize(("goods", "baskets", "largest"), [(30, 150, 12), (900, 1500, 2)], ids=["dense", "sparse"])
def test_what_moves_leave_behind_equals_a_fresh_count(goods, baskets, largest, sequencing):
    problem = Problem(random_orders(3, goods, baskets, largest), Scenario(sequencing=sequencing))
    start, today = starting_plan(problem), Today(np.full(goods, NOWHERE, np.int32), Site().locations)
    annealer = Annealer(problem, problem.demand, today, start, 0, Control(Watch(), 1, False), Workers(1))
    (walked, fresh), shared = annealer.islands, annealer.shared
    assert shared.needs.dense == (largest > 2)
    walked.load(shared, start, today.totes(start), exactly=True)
    before = walked.exact.seconds.max(axis=1).sum()
    walked.improve(shared, Leg(annealer.by_demand, ~problem.limits.blocked, 1e-9, 1e-9, 30_000_000, 2.0, Terms()))
    fresh.load(shared, walked.where, walked.totes, exactly=True)
    assert walked.exact.seconds.max(axis=1).sum() < before
    np.testing.assert_array_equal(walked.exact.seconds, fresh.exact.seconds)
    np.testing.assert_allclose(walked.state.loads.rows, fresh.state.loads.rows, rtol=1e-5)
    assert walked.estimated_seconds == pytest.approx(fresh.estimated_seconds, rel=1e-6)


def test_prices_are_the_slope_of_the_estimate():
    problem = Problem(random_orders(3, 300, 200, 200), Scenario(ngmax=1))
    start = np.random.default_rng(0).permutation(2160)[:300].astype(np.int32)
    annealer = Annealer(problem, problem.demand, Today(start, 2160), start, 0, Control(Watch(), 1, False), Workers(1))
    price, before = annealer.islands[0].state.prices.trip.mean(axis=1), annealer.estimated_cost(start)
    goods, free = np.arange(40), np.setdiff1d(np.arange(2160), start)[::46][:40]
    moved = [
        annealer.estimated_cost(np.where(np.arange(300) == good, to, start))
        for good, to in zip(goods, free, strict=True)
    ]
    priced = (price[free] - price[start[goods]]) * np.diff(problem.demand.good_first)[goods]
    assert np.corrcoef(priced, np.array(moved) - before)[0, 1] > 0.8


@pytest.mark.parametrize("aisles", [1, 2, 5])
def test_threads_get_whole_aisles_but_any_two_locations_meet(aisles):
    problem, rng = Problem(random_orders(0), Scenario(Site(aisles=aisles, columns=2))), np.random.default_rng(0)
    rounds = np.array([owners(problem, 2, rng) for _ in range(200)])
    assert (rounds[:, :, None] == rounds[:, None, :]).any(axis=0).all()
    assert aisles < 3 or np.all(np.ptp(rounds.reshape(200, aisles, -1), axis=2) == 0)


def test_the_forecast_keeps_orders_whole_and_mixes_them_afresh():
    """Orders are pairs, and the same two orders always meet in a window."""
    problem = Problem(orders_of([[2 * (i % 8), 2 * (i % 8) + 1] for i in range(400)], minutes=30), Scenario())
    demand = likely_orders(problem).demand
    with_first = [set(goods.tolist()) for goods in np.split(demand.batch_goods, demand.batch_first[1:-1]) if 0 in goods]
    assert np.mean([1 in batch for batch in with_first]) > 0.9
    assert np.mean([2 in batch for batch in with_first]) < 0.3


def test_the_forecast_follows_a_shift_and_ignores_chance():
    rng, chances = np.random.default_rng(0), np.arange(1, 51) / np.arange(51).sum()
    steady = rng.choice(50, 6000, p=chances)
    shifted = np.concatenate([steady[:4000], 49 - steady[4000:]])
    for lines, coming, part in ((steady, chances, 1.5), (shifted, chances[::-1], 0.5)):
        counted = np.abs(np.bincount(lines) / len(lines) - coming).sum()
        assert np.abs(forecast_of(lines, 50).rates - coming).sum() < part * counted
