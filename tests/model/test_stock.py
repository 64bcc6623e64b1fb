"""Goods in several totes: holdings, picking, refills, repacks and the limits of a full rack."""

import itertools
import json
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import InputError, Scenario, Site, evaluate, optimize, sweep, write_plan
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.capacity import units_a_tote
from sbsrs.model.check import faults
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.model.stock import stock_of
from sbsrs.search.placing.assignment import UNMATCHED, best_matching
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.studies.sweep.advice import advise
from sbsrs.studies.sweep.aims import Aims
from tests.references import plain
from tests.support import ROOT, SMALL_GA, full_site, need, one_aisle, orders_of, sheet_rows

PLACES = Site().located(np.arange(8))
TINY = Site(aisles=1, tiers=2, columns=2, shuttles=1)
SEARCHES = ({"time_limit": 0.05}, {"method": "paper", **SMALL_GA})


def counted(sku, stock, most=10, **more):
    return Good(sku, stock_quantity=stock, max_quantity=most, **more)


def picked(holdings, lines):
    orders = replace(orders_of([[0]] * len(lines)), quantity=np.array(lines, float))
    listed = Plan.listing(Holding("G0", PLACES[i], i + 1, quantity) for i, quantity in enumerate(holdings))
    return [
        [(draws.holding[draws.line == line] + 1).tolist() for line in range(len(lines))]
        for draws in Problem(orders, Scenario(), stock_of(orders, Scenario(), listed)).picks[:2]
    ]


@pytest.mark.parametrize("case", json.loads((ROOT / "tests" / "cases" / "stock_cases.json").read_text()))
def test_worked_cases(case):
    needed, _ = picked(case["holdings"], case["lines"])
    assert needed == case["turns_needed"]
    emptied = list(itertools.chain(*plain.replay(case["holdings"], case["lines"])[1]))
    assert [emptied.count(turn + 1) for turn in range(len(case["holdings"]))] == case["times_run_empty"]


def test_picking_agrees_with_a_replay_in_exact_fractions():
    for rng in map(np.random.default_rng, range(150)):
        holdings = rng.choice([0, None, 0.3, 1, 2.5, 4, 10], rng.integers(1, 6), p=[0.03] * 2 + [0.188] * 5).tolist()
        lines = rng.choice([0.1, 0.2, 1, 1.5, 4, 30], 25).tolist()
        needed, emptied = plain.replay(holdings, lines)
        assert picked(holdings, lines) == [list(map(sorted, needed)), [list(dict.fromkeys(turns)) for turns in emptied]]


@pytest.mark.parametrize(
    ("good", "site", "units"),
    [
        (counted("A", 1, 50, unit_weight=0.1), Site(tote_weight=0.3), 3),
        (counted("A", 1, 50, unit_weight=1, unit_volume=7), Site(tote_weight=30, tote_volume=60), 8),
        (counted("A", 1, 50, unit_weight=40), Site(tote_weight=30), 1),
        (Good("A", unit_size=(25, 35, 10)), Site(tote_size=(60, 40, 30)), 6),
        (counted("A", 1, 5, unit_size=(1, 1, 1)), Site(tote_size=(60, 40, 30)), 5),
        (Good("A", unit_size=(70, 1, 1)), Site(tote_size=(60, 40, 30)), 1),
    ],
)
def test_what_a_tote_holds(good, site, units):
    assert units_a_tote(good, site) == units


@pytest.mark.parametrize(
    ("stock", "cap", "holdings"),
    [(24, None, [4, 10, 10]), (20, None, [10, 10]), (0, None, [0]), (24, 3, [4, 10, 10]), (24, 2, [10, 10])],
)
def test_the_remainder_comes_first(stock, cap, holdings):
    assert stock_of(orders_of([[0]], [counted("A", stock)]), Scenario(max_totes=cap)).quantity.tolist() == holdings


def test_rows_without_a_quantity_share_the_stock_evenly():
    listed = Plan((("A", PLACES[0]), ("a", PLACES[1]), ("B", PLACES[2])))
    stock = stock_of(orders_of([[0]], [counted("A", 12), counted("B", 25)]), Scenario(), listed)
    assert stock.quantity.tolist() == [6, 6, 25] and stock.share.tolist() == [0.6, 0.6, 2.5]


def test_a_unit_that_fits_no_tote_is_named_and_stays_alone():
    orders = orders_of([[0, 1]] * 3, [Good("LONG", stock_quantity=2, unit_size=(70, 1, 1)), counted("B", 1)])
    result = optimize(orders, Scenario(Site(tote_size=(60, 40, 30))), time_limit=0.05)
    assert result.totes_used == 3 and "(LONG) fit no tote" in " ".join(result.notices)


@pytest.mark.parametrize("site", [TINY, Site()])
def test_a_trillion_units_get_the_highest_cap_that_fits(site):
    orders = orders_of([[0, 1, 2]] * 2, [counted("A", 1e12), counted("B", 1e12), counted("C", 11)])
    result = optimize(replace(orders, quantity=orders.quantity * 1e11), Scenario(site), method="seed")
    cap = (site.locations - 2) // 2
    assert np.diff(result.stock.first).tolist() == [cap, cap, 2] and f"at most {cap:,} totes" in result.notices[-1]
    assert result.figures()["tote_trips"] == 2 * site.locations


def test_only_stock_that_does_not_fit_at_one_tote_a_good_is_refused():
    with pytest.raises(InputError, match="need at least 9 totes, and the rack has 8"):
        optimize(orders_of([[0]], [counted(f"G{i}", 30) for i in range(9)]), Scenario(TINY))


def test_a_pin_holds_for_the_first_holding_and_other_rules_for_all():
    rules = Rules((GoodRule("A", pin=Location(2, "R", 2, 30), max_tier=2),))
    plan = optimize(orders_of([[0]] * 9, [counted("A", 45)]), Scenario(rules=rules), time_limit=0.05).plan
    assert plan.rows[0][1] == rules.goods[0].pin and len({place for _, place in plan.rows if place.tier <= 2}) == 5


def test_the_checker_knows_holdings_compartments_and_the_fill_limit():
    def found(quantities, places, **settings):
        orders = orders_of([[0]], [counted(sku, 1) for sku in sorted({sku for sku, _ in quantities})])
        plan = Plan.listing(Holding(s, PLACES[p], quantity=q) for (s, q), p in zip(quantities, places, strict=True))
        return " ".join(faults(plan, orders, Scenario(TINY).changed(settings)))

    assert "two holdings of A" in found([("A", 1), ("A", 2)], [0, 0])
    assert "equal compartments" in found([("A", 3), ("B", 1), ("C", 1)], [0, 0, 0], compartments=[1, 2, 4])
    assert not found([("A", 2.5), ("B", 1), ("C", 1)], [0, 0, 0], compartments=[1, 2, 4])
    assert "max_fill allows 2" in found([("A", 1), ("B", 1), ("C", 1)], [0, 1, 2], max_fill=0.3)


def test_the_matching_is_the_heaviest():
    for rng in map(np.random.default_rng, range(200)):
        weights = (
            rng.integers(1, 6, (5, 5)) * (rng.random((5, 5)) < 0.45) + np.eye(5, dtype=int)[rng.integers(5, size=5)]
        )
        row, column = np.nonzero(weights)
        matched = [(r, c) for r, c in enumerate(best_matching(row, column, weights[row, column])) if c != UNMATCHED]
        assert len({c for _, c in matched}) == len(matched)
        best = max(weights[range(5), order].sum() for order in itertools.permutations(range(5)))
        assert sum(weights[pair] for pair in matched) == best


def test_moves_repacks_and_tote_moves():
    """Tote 0 goes to location 5 and gives one holding to tote 1, which stays. The last holding is new."""
    today, where = Today(np.array([0, 0, 0, 1, 1, -1]), 8), np.array([5, 5, 1, 1, 1, 0])
    assert (today.moves(where), today.repacks(where), today.tote_moves(where)) == (3, 1, 1)


@pytest.mark.parametrize("seed", range(12))
def test_every_method_keeps_every_budget_and_limit_on_a_full_rack(seed):
    orders, scenario, today = full_site(seed, [0.8, 1.0][seed % 2], figures=seed % 3 > 0)
    totes = {(held.sku, held.turn): held for held in today.holdings}
    for search, budget in itertools.product(SEARCHES, (0, 3, None)):
        result = optimize(orders, scenario, current=today, max_repacks=budget, **search)
        figures, rows = result.figures(), result.plan.holdings
        assert not faults(result.plan, orders, scenario)
        assert {(held.sku, held.turn): held.quantity for held in rows} == {k: h.quantity for k, h in totes.items()}
        assert (
            len({(held.tote, held.location) for held in rows}) == len({held.tote for held in rows}) == result.totes_used
        )
        repacks = sum(held.tote != totes[held.sku, held.turn].tote for held in rows)
        assert figures["repacks"] == repacks <= (len(rows) if budget is None else budget)
        assert figures["lower_bound_seconds"] <= figures["total_seconds"] <= figures["current_seconds"] + 1e-6


@pytest.mark.parametrize("seed", range(8))
def test_compartments_and_max_fill_hold_for_every_method(seed):
    orders, scenario, today = full_site(seed, 0.7)
    scenario = scenario.changed(
        {"compartments": [1, 2, 4] if seed % 2 else None, "max_fill": 0.85 if seed % 2 else 0.6}
    )
    for search, current in itertools.product((*SEARCHES, {"method": "seed"}), (None, today)):
        result = optimize(orders, scenario, current=current, **search)
        shares = defaultdict(list)
        for held in result.plan.holdings:
            shares[held.location].append(held.quantity / 24)
        assert len(shares) <= scenario.max_fill * scenario.site.locations and not faults(result.plan, orders, scenario)
        if scenario.site.compartments:
            assert all(max(own) <= 1 / {3: 4}.get(len(own), len(own)) + 1e-9 for own in shares.values())


def test_a_tote_that_may_not_stay_moves_whole():
    orders, scenario, today = full_site(4)
    crowded = max(today.holdings, key=lambda held: (1 / held.room, held.location.tier))
    rules = Rules((GoodRule(crowded.sku, max_tier=1),), (today.rows[0][1],))
    result = optimize(orders, replace(scenario, rules=rules), current=today, max_repacks=0, time_limit=0.05)
    assert result.figures()["repacks"] == 0 and not faults(result.plan, orders, result.request.scenario)


@pytest.mark.parametrize("seed", range(6))
def test_the_export_agrees_with_a_plain_second_implementation(seed, tmp_path):
    need("simpy")
    from tests.references.simulation import simulate

    orders, scenario, today = full_site(seed)
    result = optimize(orders, scenario, current=today if seed % 2 else None, time_limit=0.05)
    write_plan(result, path := tmp_path / "plan.xlsx")
    times = orders.time.tolist()
    wanted, refills = plain.trips(orders, sheet_rows(path, "Plan"), lambda line: plain.window_start(times[line], 240))
    aisles, fetched, slowest = defaultdict(list), defaultdict(list), defaultdict(float)
    for row in sheet_rows(path, "Schedule"):
        aisles[row["batch_start"], row["aisle"]].append((row["tier"], row["column"]))
        fetched[row["batch_start"]].append(row["location"])
    for (start, _), totes in aisles.items():
        slowest[start] = max(slowest[start], simulate(scenario.site, totes))
    assert {start: sorted(own) for start, own in fetched.items()} == {s: sorted(own) for s, own in wanted.items()}
    assert result.total_seconds == pytest.approx(sum(slowest.values()), rel=1e-9)
    assert result.figures()["refill_trips"] == len(refills) > 0


def test_a_shared_tote_is_fetched_once_a_day_for_its_refills():
    orders = orders_of([[0, 1, 2]] * 4, [counted("A", 1), counted("B", 2), counted("C", 1)], minutes=480)
    figures = evaluate(orders, Plan((("A", PLACES[4]), ("B", PLACES[4]), ("C", PLACES[0])))).figures()
    trip = one_aisle(Site(), [PLACES[4][2:]]).total_seconds
    assert (figures["refill_trips"], figures["refill_seconds"]) == (2, pytest.approx(2 * trip))


def test_held_out_days_go_on_from_the_stock_that_the_seen_days_left():
    orders, scenario, today = full_site(1)
    scenario = replace(scenario, sequencing="arrival")
    result = optimize(orders, scenario, current=today, holdout=0.3, time_limit=0.05)
    whole, afresh = (evaluate(days, result.plan, scenario).figures() for days in (orders, result.request.unseen))
    figures, names = result.figures(), ("total_seconds", "refill_seconds")
    unseen = [figures["holdout_seconds"], figures["holdout_refill_seconds"]]
    assert unseen == pytest.approx([whole[name] - figures[name] for name in names])
    assert unseen != pytest.approx([afresh[name] for name in names])


def test_goods_outside_the_rack_or_not_on_the_list():
    orders, today = orders_of([[0, 1, 2], [1, 2]]), Plan((("G0", PLACES[0]),), elsewhere=("g1",))
    placed, skipped = (optimize(orders, current=today, missing=way, time_limit=0.05) for way in ("place", "skip"))
    assert [sku for sku, _ in placed.plan.rows] == ["G0", "G2"] and placed.figures()["new_goods"] == 1
    assert list(skipped.request.stocked.skipped.values()) == [2, 2] and len(skipped.plan.rows) == 1
    assert evaluate(orders, placed.plan).total_seconds == placed.total_seconds


def test_more_repacks_never_save_less():
    orders, scenario, today = full_site(2)
    rows = sweep(orders, {"max_repacks": [0, 2, 50]}, scenario, current=today, effort="quick")
    assert rows[0].mean("current_seconds") > rows[0].total >= rows[1].total >= rows[2].total
    assert rows[0].mean("repacks") == 0 < rows[2].mean("repacks")
    assert "fewest repacks" in advise(rows, Aims()).rule


def test_a_full_rack_is_saved_whole():
    orders, scenario, today = full_site(3)
    searched = optimize(orders, scenario, current=today, max_repacks=4, holdout=0.3, time_limit=0.05)
    for name, result in (("searched", searched), ("timed", evaluate(orders, searched.plan, scenario))):
        opened = SavedRuns().open(SavedRuns().save(name, result))
        assert (opened.figures(), opened.plan, opened.request.key) == (
            result.figures(),
            result.plan,
            result.request.key,
        )
