from dataclasses import replace

import numpy as np
import pytest

from sbsrs import Scenario, Site, evaluate, optimize, write_plan
from sbsrs.model.bins import BinCodes
from sbsrs.model.check import placed_faults
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.portions import Portions
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.studies.report import verdict
from sbsrs.studies.reslot import stops
from sbsrs.studies.reslot.move_list import move_list, stops_table
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Outcome, Result
from tests.references.plain_floor import PlainFloor, csv_rows
from tests.support import full_site, moves_csv, orders_of, random_site, sheet_rows

CODES = BinCodes(pattern="R&D<{aisle}-{column:02}-{tier}{side}")


def going(orders, scenario, today, places):
    """The result of a search that had put each holding, named by its code and turn, in these places."""
    request = Request(orders, scenario, current=today)
    stock = Result(request, Outcome(None, None, None)).stock
    held = zip(stock.good, stock.turn, strict=True)
    where = [scenario.site.index(places[stock.goods[good].sku, turn]) for good, turn in held]
    return Result(request, Outcome(np.array(where, np.int32), None, None))


def stock_in(plan, scenario):
    name = scenario.bins.name
    return {(name(h.location), h.tote or name(h.location), h.sku, h.quantity) for h in plan.holdings}


def as_plan(result, goods_by_bin):
    """Each holding is known by its code and quantity."""
    find, known = result.request.scenario.bins.find, {(held.sku, held.quantity): held for held in result.plan.holdings}
    lying = ((known[held], find(place)) for place, goods in goods_by_bin.items() for held in goods.items())
    return Plan.listing(held._replace(location=place, tote="") for held, place in lying)


def told_apart(today):
    """No two holdings of a good have the same quantity."""
    return Plan.listing(held._replace(quantity=held.quantity - held.turn / 64) for held in today.holdings)


def replayed(result, each_tote=True):
    """Work the CSV alone from today's stock. It has to end in the plan, with the work that the payback counts."""
    scenario, today, where = result.request.scenario, result.today, result.outcome.where

    def check(floor, place, arrived):
        """A holding that broke a rule of its location today may still do so."""
        excused = tuple(f"{sku} " for sku in floor.goods[place].keys() - arrived)
        tote = as_plan(result, {place: floor.goods[place]})
        assert not [
            fault for fault in placed_faults(tote, result.request.stocked, scenario) if not fault.startswith(excused)
        ]

    floor = PlainFloor(stock_in(result.request.current, scenario), *([check] if each_tote else []))
    floor.run(csv_rows(moves_csv(result)))
    assert floor.stock() == stock_in(result.plan, scenario)
    counts = floor.kinds["Repack"], floor.kinds["Tote move"]
    assert counts == (today.repacks(where), today.tote_moves(where)) == result.work[:2]
    assert (floor.handlings, floor.most_staged) == (result.work.handlings, result.work.in_staging)
    assert bool(result.work.notices) == (floor.most_staged > 12 or floor.longest_stretch > 120)
    return floor


@pytest.mark.parametrize("seed", range(36))
def test_the_list_leads_from_a_broken_rack_with_new_goods_to_a_plan_with_rules(seed):
    orders, scenario, plan = random_site(seed)
    rng, used = np.random.default_rng(seed), sorted({place for _, place in plan.rows})
    places = [*used, *scenario.rules.blocked, Location(9, "L", 1, 1)]
    swapped = dict(zip(used, (places[i] for i in rng.permutation(len(places))), strict=False))
    rows = [
        (sku, swapped[place] if rng.random() < [1, 0.7, 0][seed % 3] else places[rng.integers(len(places))])
        for sku, place in plan.rows
    ]
    new = seed % 2 * len(rows) // 3
    result = going(orders, scenario, Plan(tuple(rows[new:])), {(sku, 1): place for sku, place in plan.rows})
    floor = replayed(result)
    assert floor.kinds["New good"] == new == result.work.new_holdings and not result.work.notices
    for stock in floor.stops.values():
        assert sum(map(len, stock.values())) == len(rows)
        assert not placed_faults(as_plan(result, stock), orders, scenario)


@pytest.mark.parametrize("free", [0, 1, 4])
@pytest.mark.parametrize("seed", range(8))
def test_the_list_can_be_worked_in_a_full_rack(seed, free):
    orders, scenario, _ = full_site(seed)
    orders, scenario, today = full_site(seed, 1 - free / scenario.site.locations, figures=seed % 3 > 0)
    today, site = told_apart(today), replace(scenario.site, compartments=(1, 2, 3, 4) if seed % 2 else None)
    scenario, rng = replace(scenario, site=site, bins=CODES), np.random.default_rng(seed)
    places = site.located(np.arange(site.locations))
    swapped = dict(zip(places, site.located(rng.permutation(site.locations)), strict=True))
    rows = [held._replace(location=swapped[held.location]) for held in today.holdings]
    for one, other, place in rng.integers((len(rows), len(rows), len(places)), size=(seed % 4 * 40, 3)):
        tried = rows.copy()
        tried[one] = rows[one]._replace(location=rows[other].location if place % 4 else places[place])
        tried[other] = tried[other]._replace(location=rows[one].location) if place % 2 else tried[other]
        rows = rows if placed_faults(Plan.listing(tried), orders, scenario) else tried
    floor = replayed(going(orders, scenario, today, {(held.sku, held.turn): held.location for held in rows}))
    assert floor.most_staged <= (0 if free and not seed % 4 else 8)


def shuffled(seed, shares, totes, free=0, groups=1, **settings):
    """Totes with these sets of shares, whose goods the plan deals out anew within their group."""
    rng, site = np.random.default_rng(seed), Site(aisles=2, tiers=1, columns=(totes + free) // 4, shuttles=1)
    places, sizes, contents = site.located(rng.permutation(site.locations)), [], []
    for i in rng.integers(len(shares), size=totes):
        contents.append(list(range(len(sizes), len(sizes) + len(shares[i]))))
        sizes += shares[i]
    today = Plan(tuple((f"G{good}", places[i]) for i, tote in enumerate(contents) for good in tote))
    rules = Rules(tuple(GoodRule(f"G{g}", group=str(i % groups)) for i, tote in enumerate(contents) for g in tote))
    for one, other in rng.integers(totes, size=(totes * 20 * groups, 2)).tolist():
        if one != other and one % groups == other % groups:
            both = rng.permutation(contents[one] + contents[other]).tolist()
            cut = rng.integers(1, len(both))
            if all(len(part) <= 4 and sum(sizes[g] for g in part) < 1 + 1e-10 for part in (both[:cut], both[cut:])):
                contents[one], contents[other] = both[:cut], both[cut:]
    orders = orders_of(rng.integers(len(sizes), size=(30, 8)).tolist(), sizes)
    planned = {(f"G{good}", 1): places[i] for i, tote in enumerate(contents) for good in tote}
    return going(orders, Scenario(site, rules=rules, **settings), today, planned)


EVEN, UNEVEN = [[0.25] * 4], [[1 / k] * k for k in (1, 2, 3, 4)]


@pytest.mark.parametrize(("shares", "groups"), [(EVEN, 1), (UNEVEN, 1), (UNEVEN, 2)])
@pytest.mark.parametrize(("seed", "free", "put_away"), [(0, 0, "fixed"), (1, 4, "zones"), (2, 40, "nearest")])
def test_a_rack_that_is_dealt_out_anew_keeps_to_12_in_staging_and_stops_every_120(seed, free, put_away, shares, groups):
    result = shuffled(seed, shares, 240, free, groups, timing="dispatch", put_away=put_away)
    floor = replayed(result, each_tote=False)
    assert result.work.repacks > 200 and floor.most_staged <= 12 and floor.longest_stretch <= 120
    assert floor.handlings <= result.work.repacks * (1.05 if shares is EVEN else 1.2 if free > 4 else 1.5)
    listed = move_list(result).stops
    assert set(listed) <= floor.stops.keys()
    size, group = (
        {good.sku: own(good) for good in result.stock.goods}
        for own in (lambda good: good.share, lambda good: result.request.scenario.rules.of(good.sku).group)
    )
    for tote in (tote for step in listed for tote in floor.stops[step].values()):
        assert len(tote) <= 4 and sum(map(size.get, tote)) < 1 + 1e-9 and len(set(map(group.get, tote))) <= 1


def long_ring(count, free, groups=False):
    """Each tote is full with two goods, and passes one of them on to the next."""
    site = Site(aisles=1, tiers=1, columns=(count + free) // 2, shuttles=1)
    places, orders = site.located(np.arange(count)), orders_of([[0, 1]], [0.6, 0.4] * count)
    today = Plan(tuple((f"G{i}", places[i // 2]) for i in range(2 * count)))
    planned = {(f"G{i}", 1): places[(i // 2 + i % 2) % count] for i in range(2 * count)}
    rules = Rules()
    if groups:  # a good that is passed on may be only with the one that it leaves and the one that it joins
        pairs = [(kept, passed) for kept in range(count) for passed in range(count) if (kept - passed) % count > 1]
        apart = tuple((f"G{2 * kept}", f"G{2 * passed + 1}") for kept, passed in pairs)
        rules = Rules(tuple(GoodRule(sku, group=sku) for sku, _ in today.rows), keep_apart=apart)
    return going(orders, Scenario(site, 2, rules=rules), today, planned)


@pytest.mark.parametrize(("count", "free", "extra", "temporary"), [(100, 2, 1, 0), (300, 2, 1, 1), (300, 0, 5, 0)])
def test_a_long_ring_waits_in_a_temporary_tote_or_else_in_the_rack_over_each_stop(count, free, extra, temporary):
    floor = replayed(long_ring(count, free), each_tote=False)
    assert (floor.handlings, floor.kinds["Set aside"]) == (count + extra, extra) and floor.longest_stretch <= 120
    assert floor.kinds["Put in tote"] == floor.kinds["Take out tote"] == temporary


def test_a_notice_says_when_the_rack_leaves_no_place_to_stop():
    result = long_ring(130, 0, groups=True)
    assert replayed(result, each_tote=False).longest_stretch == 131
    assert "131 repacks in a row with no place to stop" in result.notices[-1]
    assert not long_ring(130, 2, groups=True).work.notices


def test_a_notice_says_when_a_tote_is_too_much_for_staging():
    places, orders = [Location(1, side, 1, 1) for side in "LR"], orders_of([range(26)], [0.01] * 26)
    today = Plan(tuple((f"G{i}", places[i % 2]) for i in range(26)))
    scenario = Scenario(Site(aisles=1, tiers=1, columns=1, shuttles=1), 13)
    result = going(orders, scenario, today, {(f"G{i}", 1): places[1 - i % 2] for i in range(26)})
    assert replayed(result, each_tote=False).most_staged == 13 and "13 holdings in staging" in result.notices[-1]


@pytest.mark.parametrize(("columns", "parking"), [(1, "Staging 1"), (2, "-T01-C02")])
def test_two_totes_that_trade_places_need_one_parking_step(columns, parking):
    one, other, orders = Location(1, "L", 1, 1), Location(1, "R", 1, 1), orders_of([range(4)], [0.5] * 4)
    today = Plan(tuple(zip(["G0", "G1", "G2", "G3"], [one, one, other, other], strict=True)))
    scenario = Scenario(Site(aisles=1, tiers=1, columns=columns, shuttles=1))
    result = going(orders, scenario, today, {(sku, 1): other if at == one else one for sku, at in today.rows})
    assert replayed(result).kinds == {"Park tote": 1, "Tote move": 2}
    assert move_list(result).moves["to"][0].endswith(parking)
    bins = [one, other] + [Location(1, "L", 1, 2)] * (columns - 1)  # each is left once, and entered once
    trips = Plan(tuple((f"G{i}", place) for i, place in enumerate(bins)))
    one_batch = evaluate(orders_of([range(len(bins))]), trips, scenario).total_seconds
    assert result.work.move_seconds == pytest.approx(one_batch, rel=0.1)


def test_the_busiest_tote_moves_first_and_a_repack_of_like_gain_last():
    orders = orders_of([[0]] * 2 + [[1]] * 9 + [[2]] * 9 + [[3]], [0.3] * 4)
    today = Plan(tuple((f"G{good}", Location(1, "L", 1, column)) for good, column in enumerate((40, 41, 42, 1))))
    places = {(f"G{good}", 1): Location(1, "L", 1, column) for good, column in enumerate((2, 3, 1, 1))}
    assert list(move_list(going(orders, Scenario(), today, places)).moves["sku"])[:2] == ["G1", "G0"]


def test_the_exported_list_and_its_stops_hold_on_the_floor(tmp_path):
    orders, scenario, today = full_site(4)
    scenario = replace(scenario, bins=CODES)
    result = optimize(orders, scenario, current=told_apart(today), method="seed")
    write_plan(result, tmp_path / "plan.xlsx")
    moves, table = (sheet_rows(tmp_path / "plan.xlsx", name) for name in ("Moves", "Stops"))
    floor, figures = replayed(result), result.figures()
    assert len(table) == len(stops_table(result)) > 2
    assert (table[-1]["tote_moves"], table[-1]["repacks"]) == (figures["tote_moves"], figures["repacks"])
    assert result.payback.repack_seconds == floor.handlings * 120
    for stop in table:
        there = evaluate(orders, as_plan(result, floor.stops[stop["after_step"]]), scenario).figures()
        left = figures["current_seconds"] - stop["hours_saved"] * 3600
        refills = figures["baseline_refill_seconds"] + stop["refill_hours_added"] * 3600
        assert (left, refills) == pytest.approx((there["total_seconds"], there["refill_seconds"]), rel=0.01)
    rows = csv_rows(moves_csv(result))
    assert list(rows[0]) == ["sku", "quantity", "from_bin", "to_bin", "tote", "from_tote", "step", "kind", "stop"]
    in_sheet = ["sku", "quantity", "from", "to", "to_tote", "from_tote", "step", "kind", "stop"]
    assert [list(row.values()) for row in rows] == [[str(row[name] or "") for name in in_sheet] for row in moves]


def test_the_table_has_a_stop_every_120_repacks_even_if_it_times_few(monkeypatch, tmp_path):
    monkeypatch.setattr(stops, "_TIMED_TRIPS", 0)
    request = shuffled(0, EVEN, 240, 4).request
    result = optimize(request.orders, request.scenario, current=request.current, method="seed")
    write_plan(result, tmp_path / "plan.xlsx")
    table = sheet_rows(tmp_path / "plan.xlsx", "Stops")
    repacks, timed = [row["repacks"] for row in table], [row for row in table if row["saving"] is not None]
    assert repacks[-1] > 360 and max(np.diff([0, *repacks])) <= 120 and len(timed) == 5 < len(table)


def test_the_csv_holds_no_formula_and_no_bin_for_a_new_good():
    orders = orders_of([[0, 1]], [Good("=1+1"), Good('a,"b"', stock_quantity=2.5)])
    one, other = Location(1, "L", 1, 1), Location(1, "R", 1, 1)
    today = Plan.listing([Holding("=1+1", one, 1, 1200, "@T")])
    rows = csv_rows(moves_csv(going(orders, Scenario(), today, {("=1+1", 1): other, ('a,"b"', 1): one})))
    assert [list(row.values()) for row in rows] == [
        ["'=1+1", "1200", str(one), str(other), "'@T", "'@T", "1", "Tote move", ""],
        ["", "", "", str(one), "NEW-1", "", "2", "Put in tote", ""],
        ['a,"b"', "2.5", "", str(one), "NEW-1", "", "3", "New good", "yes"],
    ]


def test_new_goods_are_work_though_nothing_else_moves():
    orders, today = orders_of([[0, 1, 2]], [0.9] * 3), Plan((("G0", Location(1, "L", 1, 1)),))
    result = optimize(orders, current=today, max_moves=0, time_limit=0.05)
    assert replayed(result).kinds == {"Put in tote": 2, "New good": 2}
    assert (
        verdict.payback_sentence(result) == "New goods take 2 steps by hand, with any plan. Nothing else has to move."
    )


def in_portions(orders, scenario, today, portions):
    """A result whose plan divides holdings. `portions` has each one's row of `today`, quantity and planned location."""
    whole = Result(Request(orders, scenario, current=today), Outcome(None, None, None))
    of_row = {row: i for i, row in enumerate(whole.stock.row.tolist())}
    rows, units, places = zip(*sorted(portions, key=lambda portion: of_row[portion[0]]), strict=True)
    index = np.array([of_row[row] for row in rows])
    where = np.array(list(map(scenario.site.index, places)), np.int32)
    return Result(whole.request, Outcome(where, None, None, portions=Portions(index, np.array(units, float))))


@pytest.mark.parametrize("compartments", [None, (1, 2, 3, 4)])
@pytest.mark.parametrize("seed", range(6))
def test_portions_start_as_one_holding_and_leave_one_at_a_time(seed, compartments):
    """Twelve full totes of six goods are cut into thirds, which are dealt out so that no tote has a good twice."""
    rng, site = (
        np.random.default_rng(seed),
        Site(aisles=1, tiers=2, columns=3 + seed % 2, compartments=compartments, shuttles=1),
    )
    places, scenario = site.located(rng.permutation(site.locations)), Scenario(site, 3)
    orders = orders_of([range(6)], [Good(f"G{i}", max_quantity=12) for i in range(6)])
    today = Plan.listing(Holding(f"G{i % 6}", places[i], 1 + i // 6, 12.0, f"T{i}") for i in range(12))
    dealt = [(tote + shift) % 12 for shift in (0, *rng.choice(range(1, 6), 2, replace=False)) for tote in range(12)]
    bins = rng.permutation(len(places))
    result = in_portions(orders, scenario, today, [(i % 12, 4, places[bins[tote]]) for i, tote in enumerate(dealt)])

    def check(floor, place, arrived):
        units = floor.goods[place].values()
        assert len(units) <= 3 and sum(units) <= 12 and (not compartments or max(units) <= 12 / len(units))

    rows = csv_rows(moves_csv(result))
    floor = PlainFloor(stock_in(today, scenario), check).run(rows)
    assert floor.stock() == stock_in(result.plan, scenario) and floor.most_staged <= 12
    assert {row["quantity"] for row in rows if row["kind"] in ("Repack", "Set aside")} == {"4"}
    assert (floor.kinds["Repack"], floor.handlings) == (24, result.work.handlings)
