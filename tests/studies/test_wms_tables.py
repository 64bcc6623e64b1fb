"""What a planner takes away under `dispatch`: classes, zones, moves and maps, against the plain controller."""

import re
from collections import defaultdict
from dataclasses import replace

import openpyxl
import pytest

from sbsrs import Scenario, Site, evaluate, optimize, write_plan
from sbsrs.files.formats.detect import open_path
from sbsrs.files.stock.plans import read_plan
from sbsrs.model.bins import BinCodes
from sbsrs.model.location import Location
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.rules import Rules
from sbsrs.model.scenario import PUT_AWAYS
from sbsrs.studies.report import verdict, views
from sbsrs.studies.reslot.move_list import move_list, stops_table
from tests.references import plain
from tests.references.plain_floor import csv_rows
from tests.studies.test_dispatch_runs import ByHand, dispatched
from tests.studies.test_move_list import replayed
from tests.support import classes_csv, full_site, moves_csv, orders_of, sheet_rows, zones_csv

CODES = BinCodes(pattern="SH{aisle:02}-{column:03}-{tier}{side}")


def planned(put_away, seed=2, fill=0.8, **search):
    orders, scenario, today = full_site(seed, fill)
    scenario = dispatched(replace(scenario, bins=CODES), put_away)
    return optimize(orders, scenario, current=today, time_limit=0.05, **search)


@pytest.mark.parametrize("put_away", PUT_AWAYS)
def test_the_workbook_names_the_controller_and_times_as_its_plan(put_away, tmp_path):
    result, path = planned(put_away, holdout=0.2), tmp_path / "plan.xlsx"
    write_plan(result, path)
    book, request = openpyxl.load_workbook(path), result.request
    assert ("Classes" in book, "Zones" in book) == (put_away != "fixed", put_away == "zones")
    summary = str(list(book["Summary"].values))
    assert "The controller decides the order of trips" in summary
    assert not re.search("sequenc|scheduling|our order", summary, re.IGNORECASE)
    plan = read_plan(open_path(path), request.orders, request.scenario)
    classes = {(row["sku"], row["turn"]): row["class"] for row in sheet_rows(path, "Plan")}
    assert {(held.sku, held.turn): held.tote_class for held in plan.holdings} == classes
    assert set(classes.values()) == {"A", "B", "C"}
    assert sum(ByHand(request.seen, request.scenario, plan).seconds.values()) == pytest.approx(result.total_seconds)


@pytest.mark.parametrize("put_away", PUT_AWAYS[1:])
def test_the_classes_say_what_the_plan_sheet_does(put_away, tmp_path):
    result = planned(put_away)
    write_plan(result, tmp_path / "plan.xlsx")
    plan, rows = sheet_rows(tmp_path / "plan.xlsx", "Plan"), csv_rows(classes_csv(result))
    assert len(rows) == len(plan) and any(row["tote_mates"] for row in rows)
    for row in rows:
        own = [other for other in plan if other["sku"] == row["sku"]]
        (held,) = (other for other in own if other["turn"] == int(row["turn"]))
        mates = {other["sku"] for other in plan if other["tote"] == held["tote"]} - {row["sku"]}
        assert (row["tote"], row["class"], row["start_bin"]) == (held["tote"], held["class"], held["bin"])
        assert set(filter(None, row["tote_mates"].split("; "))) == mates and row["aisle"] == held["bin"][2:4]
        assert row["good_class"] == min(other["class"] for other in own)
        assert row["good_aisles"].split("; ") == sorted({other["bin"][2:4] for other in own})


def test_every_bin_has_its_zone():
    blocked = Rules(blocked=(Location(1, "R", 1, 4),))
    scenario = dispatched(Scenario(Site(aisles=1, tiers=1, columns=5, shuttles=1), rules=blocked, bins=CODES), "zones")
    rows = csv_rows(zones_csv(optimize(orders_of([[0, 1]]), scenario, method="seed")))
    zones = {f"SH01-00{column}-1{side}": zone for side in "LR" for column, zone in enumerate("ABBCC", 1)}
    assert {row["bin"]: row["zone"] for row in rows} == zones
    assert [row["bin"] for row in rows if row["blocked"] == "yes"] == ["SH01-004-1R"]


@pytest.mark.parametrize("fill", [0.8, 0.95, 1])
@pytest.mark.parametrize("seed", range(4))
def test_the_move_list_leads_to_the_plan_with_no_move_within_an_aisle(seed, fill):
    result = planned(PUT_AWAYS[1 + seed % 2], seed, fill, max_repacks=[0, None][seed // 2])
    floor = replayed(result)
    carried = [row for row in csv_rows(moves_csv(result)) if row["kind"] in ("Tote move", "Park tote")]
    assert not [row for row in carried if row["from_bin"][:4] == row["to_bin"][:4]]
    if floor.kinds:
        assert stops_table(result)["hours_saved"].iloc[-1] == pytest.approx(result.saved_seconds / 3600)


def test_other_classes_are_a_change_though_nothing_moves():
    """The one busy tote stands far from the lift, and today's class keeps it there."""
    scenario = dispatched(Scenario(Site(aisles=1, tiers=1, columns=10, shuttles=1), ngmax=1), "zones")
    today = Plan.listing(Holding(f"G{i}", Location(1, "L", 1, 10 - i), 1, None, f"T{i}", None, "C") for i in range(5))
    result = optimize(orders_of([[0]] * 20, [0.5] * 5), scenario, current=today, time_limit=0.05)
    changed = [row for row in csv_rows(classes_csv(result)) if row["class"] != row["today_class"]]
    assert (changed[0]["sku"], changed[0]["class"], changed[0]["today_class"]) == ("G0", "A", "C")
    assert result.figures()["class_changes"] == len(changed) and result.saved_seconds > 0
    assert move_list(result).moves.empty and "but classes change" in verdict.payback_sentence(result)


def after_the_replay(result, plan):
    """Each tote's location, by the plain controller."""
    orders, scenario = result.request.orders, result.request.scenario
    by_hand, names, found = ByHand(orders, scenario, plan), {held.location: held.tote for held in plan.holdings}, {}
    wanted, _ = plain.trips(orders, [held._asdict() for held in plan.holdings], by_hand.batch.__getitem__)
    for number in range(1, scenario.site.aisles + 1):
        aisle = by_hand.aisle(number)
        for totes in wanted.values():
            aisle.batch([tote for tote in totes if tote.aisle == number])
        for tote, (tier, column, side, depth) in aisle.places.items():
            found[names[tote]] = Location.at(number, side, tier, column, depth)
    return found


def test_the_maps_show_where_totes_stand_after_the_replay(tmp_path):
    result = planned("zones")
    before, after = after_the_replay(result, result.request.current), after_the_replay(result, result.plan)
    assert after != {held.tote: held.location for held in result.plan.holdings}
    for table, places in ((views.todays_totes(result), before), (views.standing_totes(result), after)):
        assert dict(zip(table["tote"], map(Location.parse, table["location"]), strict=True)) == places
    write_plan(result, tmp_path / "plan.xlsx")
    drawn = str(list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Rack map"].values))
    assert all(f"{CODES.name(place)}: {tote} (" in drawn for tote, place in after.items())
    assert re.findall(r"Column \d, zone (.)", drawn)[:3] == ["A", "B", "C"]


def test_the_timeline_follows_each_tote_from_bin_to_bin():
    result = planned("nearest")
    standing = {held.tote: CODES.name(held.location) for held in result.plan.holdings}
    for batch in range(len(result.schedule.batches)):
        trips = defaultdict(dict)
        for row in views.timeline_table(result, batch).itertuples():
            trips[row.activity][row.tote] = row.bin
        assert trips["Tote out"] == {tote: standing[tote] for tote in trips["Tote back"]}
        standing |= trips["Tote back"]
    assert standing == {tote: CODES.name(place) for tote, place in after_the_replay(result, result.plan).items()}


@pytest.mark.parametrize(
    ("header", "cells", "classes"),
    [("Class", ["c", "b", ""], ["B", "B", "A"]), ("Class", ["C", "B", "4.1"], None), ("Tote class", "CCB", "CCB")],
)
def test_a_stock_list_may_give_classes(header, cells, classes, tmp_path):
    """The busy tote G2 is class A unless the list says otherwise. Hazard classes are no such word."""
    bins = ["A1-L-T01-C01", "A1-L-T01-C01", "A1-L-T01-C02"]
    rows = [f"G{i},{code},5,{cell}" for i, (code, cell) in enumerate(zip(bins, cells, strict=True))]
    (tmp_path / "stock.csv").write_text("\n".join([f"SKU,Bin,Qty,{header}", *rows]))
    orders, scenario = orders_of([[2], [2], [0, 1]]), dispatched(Scenario(), "zones", zone_shares=(0.5, 0.5))
    plan = read_plan(open_path(tmp_path / "stock.csv"), orders, scenario)
    assert [held.tote_class for held in evaluate(orders, plan, scenario).plan.holdings] == list(classes or "CCA")
    assert any("4.1 (row 4)" in notice for notice in plan.notices) == (classes is None)
