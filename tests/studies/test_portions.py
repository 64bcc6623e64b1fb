"""Plans that divide holdings, on seeded random sites: through the public functions, the workbook and the move list."""

import math
import threading
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import InputError, Scenario, Site, evaluate, optimize, sweep, write_plan
from sbsrs.api import options_of, run_request
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.check import faults
from sbsrs.model.goods import Good
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.search import solve
from sbsrs.search.runtime.control import Watch
from sbsrs.search.solve import effort_seconds
from sbsrs.studies.run.request import Request
from tests.references.plain_floor import PlainFloor, csv_rows
from tests.search.test_fewest import CONTROLLERS, ByRule, check_picks
from tests.studies.test_move_list import stock_in
from tests.support import SMALL_GA, moves_csv, need, orders_of, sheet_rows

BRIEF, QUICK, TOTE = {"time_limit": 0.05}, {"effort": "quick"}, 24
TRAITS = (
    "full", "compartments", "weight", "volume", "groups", "pins", "tiers", "max_totes", "max_fill", "no figures",
    "new goods", "sold out", "unknown", "oldest first", "fractions", "two a tote", "empty rack",
)  # fmt: skip


@pytest.fixture(autouse=True)
def small_effort(monkeypatch):
    """These racks are far smaller than the least that an effort is meant for."""
    monkeypatch.setattr(solve, "effort_seconds", lambda problem, effort: 0.12)


def busy_site(seed, *traits):
    """A rack that keeps every rule. Busy goods fill totes of their own, and slow ones share the rest."""
    rng, site = np.random.default_rng(seed), Site(aisles=1 + seed % 3, tiers=3, columns=6 // (1 + seed % 3), shuttles=2)
    limits = {"compartments": (1, 2, 4), "weight": 30, "volume": 50}
    site = replace(site, **{f"tote_{name}".replace("tote_c", "c"): limits[name] for name in limits if name in traits})
    places = site.located(rng.permutation(site.locations))[: site.locations if "full" in traits else 30]
    busy, holdings, turns = 9, [], Counter()
    for number, place in enumerate(places):
        own = number < 18
        for sku in [f"G{number % busy}"] if own else [f"G{len(turns) + i}" for i in range(rng.integers(1, 3))]:
            turns[sku] += 1
            units = float(rng.choice([TOTE, rng.integers(10, TOTE)]) if own else rng.integers(2, 7))
            units = round(units - float(rng.choice([0, 0.5, 0.3, 0.07])), 2) if "fractions" in traits else units
            chance = rng.random()
            units = (
                0.0
                if "sold out" in traits and chance < 0.15
                else None
                if "unknown" in traits and chance > 0.85
                else units
            )
            holdings.append(Holding(sku, place, turns[sku], units, f"T{number:03}"))
    crowd = Counter(held.location for held in holdings)
    holdings = [held._replace(room=1 / crowd[held.location]) for held in holdings]
    goods = [Good(sku) if "no figures" in traits else _with_figures(sku, traits, rng) for sku in turns]
    if "new goods" in traits:
        goods += [
            Good(f"N{i}", stock_quantity=units, max_quantity=TOTE)
            for i, units in enumerate((3, 5, 30)[: 2 if len(places) > 30 else 3])
        ]
    if "empty rack" in traits:
        goods = [
            replace(
                good, stock_quantity=sum(h.quantity or 0 for h in holdings if h.sku == good.sku) or good.stock_quantity
            )
            for good in goods
        ]
    weights = np.array([8.0 if i < busy else 1.0 for i in range(len(goods) - 1)] + [0.0])
    baskets = [rng.choice(len(goods), rng.integers(4, 11), replace=False, p=weights / weights.sum()) for _ in range(90)]
    orders = orders_of(baskets, goods, minutes=340)
    scenario = Scenario(
        site,
        2 if "two a tote" in traits else 4,
        rules=_rules(holdings, traits, rng),
        max_totes=3 if "max_totes" in traits else None,
        max_fill=min(1, (len(places) + 2) / site.locations) if "max_fill" in traits else 1,
        picking="fewest",
        portions=[3, 2, 4][seed // 3 % 3],
    ).changed(CONTROLLERS[seed % 5])
    today = None if "empty rack" in traits else Plan.listing(holdings)
    return replace(orders, quantity=rng.choice([1.0, 1.0, 2.0], len(orders))), scenario, today


def _with_figures(sku, traits, rng):
    """Weight or volume may fill a tote as soon as its room does."""
    weight, volume = (rng.choice([1, 0.5]) * limit / TOTE for limit in (30, 50))
    by_limits = {"unit_weight": float(weight)} if "weight" in traits else {}
    by_limits |= {"unit_volume": float(volume)} if "volume" in traits else {}
    return Good(sku, max_quantity=2 * TOTE if weight == 30 / TOTE and "weight" in traits else TOTE, **by_limits)


def _rules(holdings, traits, rng):
    rules, group_of = [], defaultdict(lambda: str(rng.choice(["nuts", "soap"])))
    for own in Plan.listing(holdings).of_good.values():
        chosen = {name for name in ("pins", "tiers", "oldest first") if name in traits and rng.random() < 0.25}
        rules.append(
            GoodRule(
                own[0].sku,
                pin=own[0].location if "pins" in chosen else None,
                group=group_of[own[0].location] if "groups" in traits else None,
                max_tier=max(held.location.tier for held in own) if "tiers" in chosen else None,
                oldest_first="oldest first" in chosen or None,
            )
        )
    return Rules(tuple(rule for rule in rules if rule.given()))


def is_divided(result):
    return len(result.plan.holdings) > len(result.whole.stock)


def check_stock(result):
    """Each good's rows, by turn, are its holdings of before, in their order, and each is whole or in portions."""
    scenario, stock = result.request.scenario, result.whole.stock
    for number, good in enumerate(stock.goods):
        rows, own = result.plan.of_good[good.key], range(stock.first[number], stock.first[number + 1])
        assert [row.turn for row in rows] == list(range(1, len(rows) + 1))
        assert len(rows) <= max(len(own), scenario.max_totes or math.inf)
        assert len(rows) == len(own) or not scenario.rules.of(good.sku).oldest_first
        left = [row.quantity for row in rows]
        for holding in own:
            units, portions = float(stock.quantity[holding]), [left.pop(0)]
            if not units > 0:
                assert portions == [None if math.isnan(units) else 0]
                continue
            while sum(portions) < units - 1e-9:
                portions.append(left.pop(0))
            assert sum(portions) == pytest.approx(units, abs=1e-12) and min(portions) > 0
            assert not units.is_integer() or all(portion.is_integer() for portion in portions)
            if len(portions) > 1:
                assert all(portion == round(portion, 3) for portion in portions)
                sizes = stock.fill[holding], stock.weight[holding] / 30, stock.volume[holding] / 50
                assert min(portions) + 1 >= 0.5 * units / max(sizes) / scenario.portions
                assert len(portions) <= scenario.portions
        assert not left


def check_moves(result):
    """The CSV alone leads from today's stock to the plan, and no tote is overfull on the way."""
    request, figures = result.request, result.figures()
    scenario, goods = request.scenario, {good.sku: good for good in request.orders.goods}

    def check(floor, place, _):
        tote = [(goods[sku], units or 0) for sku, units in floor.goods[place].items()]
        shares = [units / (good.max_quantity or math.inf) for good, units in tote]
        assert len(tote) <= scenario.ngmax and sum(shares) <= 1 + 1e-9
        assert sum(units * (good.unit_weight or 0) for good, units in tote) <= 30 + 1e-9
        assert sum(units * (good.unit_volume or 0) for good, units in tote) <= 50 + 1e-9
        assert len({scenario.rules.of(good.sku).group for good, _ in tote}) == 1
        assert (
            any(len(tote) <= n and max(shares) <= 1 / n + 1e-9 for n in scenario.site.compartments or ())
            or not scenario.site.compartments
        )

    floor = PlainFloor(stock_in(request.current, scenario), check).run(csv_rows(moves_csv(result)))
    assert floor.stock() == stock_in(result.plan, scenario)
    assert (floor.kinds["Repack"], floor.kinds["Tote move"]) == (figures["repacks"], figures["tote_moves"])
    assert floor.handlings == result.work.handlings and floor.most_staged <= 12 and floor.longest_stretch <= 120
    for budget, count in ((request.max_moves, "moves"), (request.max_repacks, "repacks")):
        assert budget is None or figures[count] <= budget


def check_plan(result):
    check_stock(result)
    check_picks(result)
    assert not faults(result.plan, result.request.orders, result.request.scenario)
    if result.request.current:
        check_moves(result)


def check_export(result, path):
    write_plan(result, path)
    rows = {(row["sku"], row["turn"]): row["quantity"] for row in sheet_rows(path, "Plan")}
    assert rows == pytest.approx({(held.sku, held.turn): held.quantity for held in result.plan.holdings})
    again, own = evaluate(result.request.orders, path, result.request.scenario).figures(), result.figures()
    assert all(again[name] == own[name] for name in ("tote_trips", "refills", "refill_trips", "holdings"))
    assert again["total_seconds"] == pytest.approx(own["total_seconds"], rel=0.01)


@pytest.mark.parametrize(("seed", "trait"), list(enumerate(TRAITS)))
def test_a_divided_plan_keeps_every_unit_and_limit(seed, trait, tmp_path):
    orders, scenario, today = busy_site(seed, trait)
    result = optimize(orders, scenario, current=today, robust=seed % 2 == 1, **QUICK)
    assert is_divided(result)
    check_plan(result)
    check_export(result, tmp_path / "plan.xlsx")


def mixed_traits(seed):
    rng = np.random.default_rng([seed, 2])
    return [trait for trait in TRAITS[:-1] if rng.random() < 0.3]


@pytest.mark.parametrize("seed", [0, 1, 2, 5, 7, 11])
def test_budgets_hold_with_several_limits_at_once(seed):
    orders, scenario, today = busy_site(seed, *mixed_traits(seed))
    budget = [{"max_repacks": 8}, {"max_moves": 20}, {"max_repacks": 12, "max_moves": 15}][seed % 3]
    result = optimize(orders, scenario, current=today, **budget, **QUICK)
    assert is_divided(result)
    check_plan(result)


def test_portions_whose_refill_trips_take_more_than_they_save_are_not_handed_over():
    orders, scenario, today = busy_site(4, *mixed_traits(4))
    figures = optimize(orders, scenario, current=today, max_moves=20, **QUICK).figures()
    before = figures["baseline_seconds"] + figures["baseline_refill_seconds"]
    assert figures["total_seconds"] + figures["refill_seconds"] <= before


@pytest.mark.parametrize("budget", ["max_repacks", "max_moves"])
def test_nothing_is_divided_without_work(budget):
    orders, scenario, today = busy_site(0)
    result = optimize(orders, scenario, current=today, **{budget: 0}, **BRIEF)
    check_plan(result)
    assert not is_divided(result)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("search", [{"method": "paper", **SMALL_GA}, {"method": "seed"}, {"method": "coi"}, BRIEF])
def test_every_method_runs_under_every_timing(search, seed):
    orders, scenario, _ = busy_site(seed, "empty rack")
    scenario = scenario.changed({"tiers": 6, "ngmax": 1 if search is BRIEF else 4})
    result = optimize(orders, scenario, **search)
    check_plan(result)
    assert search is not BRIEF or not is_divided(result)


def test_portions_need_the_rule():
    with pytest.raises(InputError, match="--picking fewest"):
        Scenario(portions=3)


@pytest.mark.parametrize("seed", range(5))
def test_unseen_days_go_on_from_what_the_portions_have_left(seed):
    orders, scenario, today = busy_site(seed, "oldest first")
    scenario = replace(scenario, sequencing="arrival")
    result = optimize(orders, scenario, current=today, holdout=0.3, robust=True, **QUICK)
    figures, first = result.figures(), result.request.unseen.time[0].item().date()
    assert is_divided(result) and figures["holdout_seconds"] < figures["holdout_baseline_seconds"]
    for name, plan in (("holdout", result.plan), ("holdout_baseline", today)):
        expected = ByRule(orders, scenario, plan, first).seconds_from(first)
        assert (figures[f"{name}_seconds"], figures[f"{name}_refill_seconds"]) == pytest.approx(expected)


@pytest.mark.parametrize(("seed", "run"), [(0, "prove"), (2, "recommend"), (4, "recommend")])
def test_a_proved_plan_is_saved_and_cached_with_its_portions(seed, run):
    orders, scenario, today = busy_site(seed, "fractions")
    result, cached = (
        optimize(orders, replace(scenario, site_hour=10), current=today, **{run: True}, **QUICK) for _ in range(2)
    )
    assert is_divided(result) and result.figures()["expected_saving"] > 0
    check_plan(result)
    for opened in (cached, SavedRuns().open(SavedRuns().save("divided", result))):
        assert (opened.figures(), opened.plan, opened.request.key) == (
            result.figures(),
            result.plan,
            result.request.key,
        )


@pytest.mark.parametrize("seed", [2, 7])
def test_a_divided_plan_that_is_fed_back_is_left_as_it_is(seed, tmp_path, monkeypatch):
    monkeypatch.setattr(solve, "effort_seconds", effort_seconds)  # a search that is cut short leaves something to gain
    orders, scenario, today = busy_site(seed)
    scenario = replace(scenario, site_hour=3)
    first = optimize(orders, scenario, current=today, recommend=True, **QUICK)
    write_plan(first, tmp_path / "plan.xlsx")
    again = optimize(orders, scenario, current=tmp_path / "plan.xlsx", recommend=True, **QUICK).figures()
    assert is_divided(first) and (again["moves"], again["expected_saving"]) == (0, 0)


@pytest.mark.parametrize(
    ("run", "after"),
    [({}, 0.0), ({}, 0.5), ({"prove": True}, 0.2), *(({"prove": True, "recommend": True}, at) for at in (0.2, 0.8))],
)
def test_stop_leaves_a_whole_plan(run, after):
    (orders, scenario, today), stop = busy_site(2), threading.Event()
    request = Request(orders, replace(scenario, site_hour=10), options_of(BRIEF), today, **run)
    check_plan(
        run_request(request, Watch(lambda progress: progress.fraction >= after and stop.set(), stop), cache=False)
    )


@pytest.mark.parametrize("seed", [0, 4])
def test_an_effort_gives_the_same_plan_on_any_number_of_threads(seed):
    orders, scenario, today = busy_site(seed)
    request = Request(orders, scenario, options_of(QUICK | {"robust": True}), today)
    one, two = (run_request(request, Watch(threads=threads), cache=False) for threads in (1, 2))
    assert is_divided(one) and (one.plan, one.total_seconds) == (two.plan, two.total_seconds)


def swept(scheduler=None):
    orders, scenario, today = busy_site(2)
    vary = {"portions": [1, 3], "ngmax": [2, 4]}
    return sweep(orders, vary, scenario, current=today, scheduler=scheduler, cache=False, **QUICK)


def test_a_sweep_builds_on_divided_plans():
    rows = swept()
    for row in rows:
        check_plan(row.best)
        assert is_divided(row.best) == (row.settings["portions"] > 1)
    assert rows[3].total <= rows[2].total and rows[3].total < rows[1].total


def test_a_cluster_keeps_the_portions():
    address = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with need("distributed").LocalCluster(
        n_workers=1, threads_per_worker=1, processes=False, protocol="tcp", **address
    ) as cluster:
        rows = swept(cluster.scheduler_address)
    assert [row.best.plan for row in rows] == [row.best.plan for row in swept()]
