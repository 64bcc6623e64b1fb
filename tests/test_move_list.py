import csv
import io
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import Scenario, Site, evaluate, optimize, write_plan
from sbsrs.files.export.wms import moves_csv
from sbsrs.model.bins import BinCodes
from sbsrs.model.check import placed_faults
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.plan import Holding, Plan
from sbsrs.studies.reslot.move_list import move_list, stops_table
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Outcome, Result
from tests.support import full_site, orders_of, random_site, sheet_rows

CODES = BinCodes(pattern="R&D<{aisle}-{column:02}-{tier}{side}")


def going(orders, scenario, today, places):
    """The result of a search that had put each holding, named by its code and turn, in these places."""
    request = Request(orders, scenario, current=today)
    stock = Result(request, Outcome(None, None, None)).stock
    held = zip(stock.good, stock.turn, strict=True)
    where = [scenario.site.index(places[stock.goods[good].sku, turn]) for good, turn in held]
    return Result(request, Outcome(np.array(where, np.int32), None, None))


class Replay:
    """Works through the rows of a move list as the floor would, knowing only what they say."""

    def __init__(self, result, rows):
        self.result, self.scenario, self.name = result, result.request.scenario, result.request.scenario.bins.name
        self.planned = {(held.sku, held.turn): held for held in result.plan.holdings}
        self.tote_in, self.goods_in, self.steps = {}, defaultdict(set), defaultdict(list)
        for held in result.request.current.holdings:
            self.tote_in[self.name(held.location)] = held.tote or self.name(held.location)
            self.goods_in[self.name(held.location)].add((held.sku, held.turn))
        for row in rows:
            self.steps[row["step"]].append(row)

    def run(self):
        """Gives the rack after each step that leaves nothing in staging."""
        racks = {}
        assert list(self.steps) == list(range(1, len(self.steps) + 1))
        for number, rows in self.steps.items():
            self.take(rows)
            if not any(goods for place, goods in self.goods_in.items() if place.startswith("Staging")):
                racks[number] = {good: place for place, goods in self.goods_in.items() for good in goods}
        assert self.tote_in == {self.name(held.location): held.tote for held in self.planned.values()}
        ends = {good: place for place, goods in self.goods_in.items() for good in goods}
        assert ends == {good: self.name(held.location) for good, held in self.planned.items()}
        kinds, today, where = self.kinds(), self.result.today, self.result.outcome.where
        assert (kinds["Tote move"], kinds["Repack"]) == (today.tote_moves(where), today.repacks(where))
        return racks

    def kinds(self):
        return Counter(rows[0]["kind"] for rows in self.steps.values())

    def take(self, rows):
        row, goods = rows[0], {(row["sku"], row["turn"]) for row in rows}
        source, target, note = row["from"], row["to"], row["note"] or ""
        assert all(row["quantity"] == self.planned[row["sku"], row["turn"]].quantity for row in rows)
        assert source == "New good" or goods <= self.goods_in[source]
        assert self.tote_in.get(source, "") == (row["from_tote"] or "")
        if row["whole_tote"] == "yes" or row["kind"] == "Set aside" or "First put an empty tote" in note:
            assert target not in self.tote_in and not self.goods_in[target]
        if row["whole_tote"] == "yes":
            assert goods == self.goods_in[source]
            self.tote_in[target] = self.tote_in.pop(source)
        elif f"First put an empty tote, {row['to_tote']}, in {target}." in note:
            assert row["to_tote"] not in self.tote_in.values()
            self.tote_in[target] = row["to_tote"]
        assert self.tote_in.get(target, "") == (row["to_tote"] or "")
        self.goods_in[source] -= goods
        self.goods_in[target] |= goods
        if f"take the empty tote {row['from_tote']} out of {source}." in note:
            assert not self.goods_in[source]
            del self.tote_in[source]
        if not target.startswith("Staging"):
            self.check(target, goods)

    def check(self, place, arrived):
        """A holding that broke a rule of its location today may still do so."""
        location = self.scenario.bins.find(place)
        tote = Plan.listing(self.planned[good]._replace(location=location) for good in self.goods_in[place])
        excused = [f"{sku} " for sku, _ in self.goods_in[place] - arrived]
        found = placed_faults(tote, self.result.request.stocked, self.scenario)
        assert not [fault for fault in found if not fault.startswith(tuple(excused))]

    def plan(self, rack):
        find = self.scenario.bins.find
        return Plan.listing(self.planned[good]._replace(location=find(place), tote="") for good, place in rack.items())


def replayed(result):
    replay = Replay(result, move_list(result).moves.to_dict("records"))
    replay.run()
    return replay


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
    assert replayed(result).kinds()["New good"] == new
    assert all(0 <= rack.min() <= rack.max() < scenario.site.locations for rack in move_list(result).racks.values())


@pytest.mark.parametrize("free", [0, 1, 4])
@pytest.mark.parametrize("seed", range(8))
def test_the_list_can_be_worked_in_a_full_rack(seed, free):
    orders, scenario, _ = full_site(seed)
    orders, scenario, today = full_site(seed, 1 - free / scenario.site.locations, figures=seed % 3 > 0)
    site = replace(scenario.site, compartments=(1, 2, 3, 4) if seed % 2 else None)
    scenario, rng = replace(scenario, site=site, bins=CODES), np.random.default_rng(seed)
    places = site.located(np.arange(site.locations))
    swapped = dict(zip(places, site.located(rng.permutation(site.locations)), strict=True))
    rows = [held._replace(location=swapped[held.location]) for held in today.holdings]
    for one, other, place in rng.integers((len(rows), len(rows), len(places)), size=(seed % 4 * 40, 3)):
        tried = rows.copy()
        tried[one] = rows[one]._replace(location=rows[other].location if place % 4 else places[place])
        tried[other] = tried[other]._replace(location=rows[one].location) if place % 2 else tried[other]
        rows = rows if placed_faults(Plan.listing(tried), orders, scenario) else tried
    replay = replayed(going(orders, scenario, today, {(held.sku, held.turn): held.location for held in rows}))
    staging = {rows[0]["to"] for rows in replay.steps.values() if rows[0]["to"].startswith("Staging")}
    assert len(staging) <= (4 if seed % 4 else not free)


@pytest.mark.parametrize(("columns", "parking"), [(1, "Staging 1"), (2, "-T01-C02")])
def test_two_totes_that_trade_places_need_one_parking_step(columns, parking):
    one, other, orders = Location(1, "L", 1, 1), Location(1, "R", 1, 1), orders_of([range(4)], [0.5] * 4)
    today = Plan(tuple(zip(["G0", "G1", "G2", "G3"], [one, one, other, other], strict=True)))
    scenario = Scenario(Site(aisles=1, tiers=1, columns=columns, shuttles=1))
    steps = replayed(
        going(orders, scenario, today, {(sku, 1): other if at == one else one for sku, at in today.rows})
    ).steps
    assert [rows[0]["kind"] for rows in steps.values()] == ["Park tote", "Tote move", "Tote move"]
    assert steps[1][0]["to"].endswith(parking)


def test_the_busiest_tote_moves_first_and_a_repack_of_like_gain_last():
    orders = orders_of([[0]] * 2 + [[1]] * 9 + [[2]] * 9 + [[3]], [0.3] * 4)
    today = Plan(tuple((f"G{good}", Location(1, "L", 1, column)) for good, column in enumerate((40, 41, 42, 1))))
    places = {(f"G{good}", 1): Location(1, "L", 1, column) for good, column in enumerate((2, 3, 1, 1))}
    assert list(move_list(going(orders, Scenario(), today, places)).moves["sku"])[:2] == ["G1", "G0"]


def test_the_exported_list_and_its_stops_hold_on_the_floor(tmp_path):
    orders, scenario, today = full_site(4)
    scenario = replace(scenario, bins=CODES)
    result = optimize(orders, scenario, current=today, method="seed")
    write_plan(result, tmp_path / "plan.xlsx")
    moves, stops = (sheet_rows(tmp_path / "plan.xlsx", name) for name in ("Moves", "Stops"))
    replay, figures = Replay(result, moves), result.figures()
    racks = replay.run()
    assert len(stops) == len(stops_table(result)) > 2
    assert (stops[-1]["tote_moves"], stops[-1]["repacks"]) == (figures["tote_moves"], figures["repacks"])
    for stop in stops:
        there = evaluate(orders, replay.plan(racks[stop["after_step"]]), scenario).figures()
        left = figures["current_seconds"] - stop["hours_saved"] * 3600
        refills = figures["baseline_refill_seconds"] + stop["refill_hours_added"] * 3600
        assert (left, refills) == pytest.approx((there["total_seconds"], there["refill_seconds"]), rel=0.01)
    header, *rows = csv.reader(io.StringIO(moves_csv(result).decode()))
    assert header[:5] == ["sku", "quantity", "from_bin", "to_bin", "tote"]
    assert [row[:5] for row in rows] == [
        [row["sku"], f"{row['quantity']:g}", row["from"], row["to"], row["to_tote"] or ""] for row in moves
    ]


def test_the_csv_holds_no_formula_and_no_bin_for_a_new_good():
    orders = orders_of([[0, 1]], [Good("=1+1"), Good('a,"b"', stock_quantity=2.5)])
    one, other = Location(1, "L", 1, 1), Location(1, "R", 1, 1)
    today = Plan.listing([Holding("=1+1", one, 1, 1200, "@T")])
    text = moves_csv(going(orders, Scenario(), today, {("=1+1", 1): other, ('a,"b"', 1): one})).decode()
    assert [row[:5] for row in csv.reader(io.StringIO(text))][1:] == [
        ["'=1+1", "1200", str(one), str(other), "'@T"],
        ['a,"b"', "2.5", "", str(one), "NEW-1"],
    ]
