import itertools
import threading
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import InputError, Scenario, Site, evaluate, optimize, read_orders
from sbsrs.api import options_of, run_request
from sbsrs.app_files import SAMPLE
from sbsrs.model.check import faults
from sbsrs.model.location import Location
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.search.runtime.control import Watch
from sbsrs.search.runtime.queue import Cancelled, queued
from sbsrs.studies.run.request import Request
from tests.support import SMALL_GA, one_aisle, orders_of, random_orders, random_site


def test_the_starting_plan_follows_index_and_similarity():
    """G0 has the lowest index and takes G2, its likest. G1 and G3 follow, and G4, never ordered, comes last."""
    orders = orders_of([[0, 2], [0, 2], [0, 1], [1, 3], [3]], [0.1, 0.2, 0.4, 0.3, 0.01])
    plan = optimize(orders, Scenario(ngmax=2), method="seed").plan
    assert [str(place) for _, place in plan.rows] == ["A1-L-T01-C01", "A1-R-T01-C01"] * 2 + ["A2-L-T01-C01"]
    alone = optimize(orders, method="coi").plan
    assert [(place.aisle, place.side) for _, place in alone.rows] == [(1, "L"), (1, "R"), (2, "R"), (2, "L"), (3, "L")]


def test_by_arrival_totes_come_in_the_order_of_their_first_lines():
    result = optimize(orders_of([[2, 0, 1, 2]]), Scenario(Site(aisles=1), sequencing="arrival"), method="coi")
    assert result.schedule.trips.tolist() == result.outcome.where[[2, 0, 1]].tolist()


@pytest.mark.parametrize("timing", ["overlap", "cycle"])
def test_short_sequences_are_the_best_there_are(timing):
    scenario = Scenario(Site(aisles=1, tiers=4, columns=1, shuttles=2), timing=timing)
    result = optimize(orders_of([range(6)]), scenario, method="coi")
    orders = itertools.permutations(place[2:] for _, place in result.plan.rows)
    assert result.total_seconds == pytest.approx(min(one_aisle(scenario.site, o, timing).total_seconds for o in orders))


def test_on_the_sample_each_method_beats_the_one_before():
    orders = read_orders(SAMPLE)
    results = [optimize(orders, method=m, effort="quick", generations=40) for m in ("coi", "seed", "paper", "hybrid")]
    totals = [result.total_seconds for result in results]
    assert all(better < 0.99 * worse for worse, better in itertools.pairwise(totals))
    assert evaluate(orders, results[-1].plan).total_seconds == pytest.approx(totals[-1], rel=0.01)
    curve = [point.total_seconds for point in results[-1].outcome.curve]
    assert curve == sorted(curve, reverse=True) and curve[-1] == totals[-1]


@pytest.mark.parametrize(
    ("goods", "search"),
    [(24, {}), (400, {}), (24, {"robust": True}), (40, {"method": "paper", **SMALL_GA})],
    ids=["population", "one shared plan", "robust", "paper"],
)
def test_the_plan_does_not_depend_on_the_threads(goods, search):
    request = Request(random_orders(1, goods, largest=30), options=options_of({"effort": "quick"} | search))
    one, two, five = (run_request(request, Watch(threads=threads), cache=False) for threads in (1, 2, 5))
    assert one.plan == two.plan == five.plan
    assert one.schedule.trips.tolist() == two.schedule.trips.tolist() == five.schedule.trips.tolist()


@pytest.mark.parametrize("method", ["hybrid", "paper"])
def test_stop_keeps_a_valid_plan_and_is_not_cached(method, home):
    stop, orders = threading.Event(), random_orders(2, 300, 200, 30)
    watch = Watch(lambda progress: stop.set() if progress.curve else None, stop)
    result = run_request(Request(orders, options=options_of({"method": method, "time_limit": 3600})), watch)
    assert result.outcome.stopped and not faults(result.plan, orders, Scenario())
    assert result.total_seconds <= result.outcome.curve[0].total_seconds
    assert not list(home.rglob("*.npz"))


def test_searches_queue_for_the_cores(monkeypatch):
    monkeypatch.setenv("SBSRS_THREADS", "2")
    stop, stages = threading.Event(), []
    waiting = Watch(lambda progress: (stages.append(progress.stage), stop.set()), stop)
    with queued(Watch()), pytest.raises(Cancelled), queued(waiting):
        pytest.fail("two searches ran at once")
    assert stages == ["Waiting for a free core, with 1 ahead"]


@pytest.mark.parametrize("seed", range(30))
def test_every_method_obeys_every_rule_on_random_sites(seed):
    orders, scenario, known = random_site(seed)
    assert not faults(known, orders, scenario)
    for search in ({"time_limit": 0.05}, {"method": "paper", **SMALL_GA}, {"method": "seed"}, {"method": "coi"}):
        try:
            result = optimize(orders, scenario, **search)
        except InputError:
            assert search == {"method": "coi"} and scenario.ngmax > 1
            continue
        assert not faults(result.plan, orders, scenario)
        assert result.figures()["lower_bound_seconds"] <= result.total_seconds
        where, batches, schedule = result.outcome.where, result.schedule.batches, result.schedule
        fetched = list(zip(schedule.of_trip // scenario.site.aisles, schedule.trips, strict=True))
        assert sorted(fetched) == sorted(set(zip(batches.of_entry, where[batches.holdings], strict=True)))


TINY = Site(aisles=1, tiers=2, columns=1, shuttles=1)
FIRST = Location(1, "L", 1, 1)


def test_a_rack_that_only_a_perfect_packing_fits():
    shares = [0.5, 0.3, 0.2, 0.45, 0.35, 0.2, 0.4, 0.4, 0.2, 0.6, 0.25, 0.15]
    orders, scenario = orders_of([range(12), [0, 3, 6]], shares), Scenario(TINY, 3)
    result = optimize(orders, scenario, time_limit=0.1)
    assert not faults(result.plan, orders, scenario)
    assert result.figures()["baseline"] == "seed" and "One good a tote does not fit" in result.notices[0]


def test_an_oversize_good_gets_its_own_tote_and_a_notice():
    result = optimize(orders_of([[0, 1]] * 3, [1.7, None]), time_limit=0.05)
    assert result.totes_used == 2 and "(G0), a holding exceeds what one tote takes" in " ".join(result.notices)


@pytest.mark.parametrize(
    ("goods", "rules", "words"),
    [
        ([None] * 9, Rules(), "need at least 5 totes, and the rack has 4"),
        ([0.6] * 5, Rules(), "need at least 5 totes"),
        ([None] * 8, Rules(blocked=(FIRST,)), "has 3 that are not blocked"),
        ([None] * 3, Rules(tuple(GoodRule(f"G{i}", FIRST) for i in range(3))), r"pinned.*holds 3 goods \(G0, G1, G2\)"),
        ([None] * 2, Rules((GoodRule("G0", FIRST),), (FIRST,)), "is blocked, but holds G0"),
        ([None] * 2, Rules((GoodRule("G0", Location(1, "L", 2, 1), max_tier=1),)), "G0 may go no higher than tier 1"),
        ([None] * 2, Rules((GoodRule("G0", FIRST, "nuts"), GoodRule("G1", FIRST, "soap"))), r"G0 .*nuts.* G1 .*soap"),
        ([None] * 5, Rules(tuple(GoodRule(f"G{i}", max_tier=1) for i in range(5))), r"max_tier.*3 totes.*have 2: G0"),
        ([None] * 6, Rules(tuple(GoodRule(f"G{i}", alone=True) for i in range(3))), r"5 totes.*G0 \(must stay alone\)"),
    ],
)
def test_what_cannot_hold_is_named(goods, rules, words):
    with pytest.raises(InputError, match=words):
        optimize(orders_of([[0]], goods), Scenario(replace(TINY, tote_weight=30), 2, rules=rules), time_limit=0.05)


def test_goods_never_ordered_get_a_near_place():
    result = optimize(orders_of([[0, 1]] * 5, [0.5] * 6), effort="quick")
    assert {place[2:] for _, place in result.plan.rows} == {(1, 1)}
    assert np.all(result.outcome.where >= 0)
