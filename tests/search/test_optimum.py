"""The search and the lower bound against enumeration."""

import functools
import itertools
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import Scenario, Site, optimize
from sbsrs.model.location import Location
from sbsrs.search.bound import aisle_bounds, lower_bound
from sbsrs.search.problem import Problem
from tests.support import one_aisle, orders_of, random_orders


def enumerated(orders, scenario):
    """The least total over every plan and every sequence."""
    site = scenario.site
    places = site.located(np.arange(site.locations))
    baskets = [orders.good[orders.order == order].tolist() for order in range(len(orders.order_ids))]

    @functools.cache
    def aisle_seconds(totes):
        orders = itertools.permutations(totes) if scenario.sequencing == "optimized" else [totes]
        return min(one_aisle(site, order, scenario.timing).total_seconds for order in orders) if totes else 0

    def batch_seconds(totes, lines):
        aisles = (aisle_seconds(tuple(p[2:] for p in totes if p.aisle == a + 1)) for a in range(site.aisles))
        picking = len(totes) * site.tote_seconds + lines * site.line_seconds
        return max(*aisles, picking / site.stations if site.stations else 0)

    def total(plan):
        fetched = ([places[place] for place in dict.fromkeys(plan[good] for good in basket)] for basket in baskets)
        return sum(map(batch_seconds, fetched, map(len, baskets)))

    def allowed(plan):
        totes = [
            [good.share or 0 for good, at in zip(orders.goods, plan, strict=True) if at == place] for place in set(plan)
        ]
        return all(len(tote) <= scenario.ngmax and sum(tote) <= 1 + 1e-9 for tote in totes)

    return min(map(total, filter(allowed, itertools.product(range(site.locations), repeat=len(orders.goods)))))


@pytest.mark.parametrize("seed", range(16))
def test_hybrid_finds_the_optimum_and_the_bound_stays_below(seed):
    aisles, tiers, columns, shuttles = [(1, 2, 2, 1), (2, 2, 1, 2), (2, 1, 2, 1), (1, 4, 1, 2)][seed % 4]
    site = Site(aisles=aisles, tiers=tiers, columns=columns, shuttles=shuttles)
    timing, sequencing = ["overlap", "cycle"][seed // 4 % 2], "arrival" if seed % 5 == 4 else "optimized"
    scenario = Scenario(site, 1 + seed % 3, timing=timing, sequencing=sequencing)
    orders = random_orders(seed, goods=5 if seed % 3 else 4, baskets=6, largest=4, shares=(0.2, 0.6))
    result, best = optimize(orders, scenario, effort="quick"), enumerated(orders, scenario)
    assert result.total_seconds == pytest.approx(best)
    assert 0.5 * best < result.figures()["lower_bound_seconds"] <= best


@pytest.mark.parametrize("seed", range(8))
def test_hybrid_finds_the_optimum_for_real_machinery(seed):
    machinery = [{"lifts": 2, "tiers": 2}, {"depth": 2, "deep_seconds": 1}, {"stations": 1, "tote_seconds": 15}][
        seed % 3
    ]
    site = Site(**{"aisles": 1, "tiers": 1, "columns": 2, "shuttles": 1} | machinery | {"aisles": 1 + seed % 3 // 2})
    orders, scenario = random_orders(seed, goods=4, baskets=6, largest=4, shares=(0.2, 0.6)), Scenario(site, 2)
    result, best = optimize(orders, scenario, effort="quick"), enumerated(orders, scenario)
    assert result.total_seconds == pytest.approx(best)
    assert 0.5 * best < result.figures()["lower_bound_seconds"] <= best


@pytest.mark.parametrize("seed", range(48))
def test_no_sequence_beats_the_bound_of_its_aisle(seed):
    rng = np.random.default_rng(seed)
    names = ["lift_handle", "shuttle_handle", "lift_align", "shuttle_align", "tier_height", "column_length"]
    tiers = int(rng.integers(1, 4))
    equipment = dict(zip(names, rng.choice([0.02, 0.5, 3, 12], 6).tolist(), strict=True))
    site = Site(
        aisles=1, tiers=tiers, columns=2 if tiers < 3 else 1, shuttles=int(rng.integers(1, tiers + 1)), **equipment
    )
    timing = ["overlap", "cycle"][seed % 2] if seed < 24 else "overlap"
    if seed >= 24:
        deep = {"depth": 2, "columns": 1, "deep_seconds": rng.choice([0, 1, 12])} if seed % 3 else {}
        site = replace(site, lifts=1 + (seed % 3 < 2), **deep)
    spots = [place[2:] for place in site.located(np.arange(site.locations))]
    bounds = aisle_bounds(Scenario(site, timing=timing), 4)
    for count in range(1, 5):
        best = min(one_aisle(site, order, timing).total_seconds for order in set(itertools.permutations(spots, count)))
        assert bounds[count] <= best + 1e-9


def test_the_bound_knows_that_a_good_cannot_share_with_everyone():
    """All pairs of six goods: each batch alone could be one trip, but only three pairs can share a tote."""
    orders = orders_of([list(pair) for pair in itertools.combinations(range(6), 2)])
    scenario = Scenario(Site(aisles=1, tiers=1, columns=3, shuttles=1), 2)
    one_trip = one_aisle(scenario.site, [Location(1, "L", 1, 1)[2:]]).total_seconds
    assert 15 * one_trip * 1.1 < lower_bound(Problem(orders, scenario)) <= enumerated(orders, scenario)
