"""What a planner is told and handed where any tote may serve, and stock is divided."""

import csv
import io
import json
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from sbsrs import InputError, Scenario, Site, evaluate, optimize, read_orders, sweep, write_plan
from sbsrs.cli.main import main
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.goods import Good
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.report import verdict, views, words
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.run import time_plan
from sbsrs.studies.sweep.advice import advise
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.grid import Grid, changed
from sbsrs.studies.sweep.table import sweep_table
from sbsrs.ui.optimize import actions as run_actions
from sbsrs.ui.session import workspace
from sbsrs.ui.site import actions as site_actions
from tests.studies.test_advice import BASE, SHARED_TOTE, choice, row, said
from tests.support import moves_csv, orders_of, orders_workbook, sheet_rows

SITE = Scenario(Site(aisles=2, tiers=2, columns=4, shuttles=2), picking="fewest", portions=3, seconds_a_refill=30)
GOODS, UNITS = 16, 90


def full_totes(figures=True):
    """Each good fills a tote of its own, so totes can be shared only in portions. G0 goes oldest first."""
    rng = np.random.default_rng(0)
    sizes = {"stock_quantity": UNITS, "max_quantity": UNITS} if figures else {}
    baskets = [rng.choice(GOODS, 8, replace=False) for _ in range(60)]
    orders = orders_of(baskets, [Good(f"G{i}", **sizes) for i in range(GOODS)], minutes=300)
    orders = replace(orders, quantity=orders.quantity * 2, rules=Rules((GoodRule("G0", oldest_first=True),)))
    places = SITE.site.located(np.arange(GOODS) * 2)
    return orders, Plan.listing(Holding(f"G{i}", at, 1, float(UNITS), f"T{i}", 1.0) for i, at in enumerate(places))


@pytest.fixture(scope="module", params=[True, False], ids=["with capacities", "without"])
def divided(request):
    orders, today = full_totes(request.param)
    result = optimize(orders, SITE, current=today, effort="quick", cache=False)
    assert result.figures()["divided_goods"] > 0
    return result


def printed(capsys, *words):
    with pytest.raises(SystemExit) as ended:
        main(list(map(str, words)))
    out, err = capsys.readouterr()
    assert ended.value.code == 0, err
    return out, err


@pytest.mark.parametrize("column", ["oldest_first", "FIFO", "FEFO required"])
def test_oldest_first_in_a_goods_sheet(tmp_path, capsys, column):
    orders, goods = tmp_path / "orders.csv", tmp_path / "goods.csv"
    orders.write_text("timestamp,sku\n" + "".join(f"2026-03-14 08:00,{sku}\n" for sku in "ABCD"))
    goods.write_text(f"sku,{column}\nA,yes\nB,no\nC,\nD,FEFO\n")
    assert read_orders(orders, goods=goods).rules.goods == tuple(GoodRule(sku, oldest_first=True) for sku in "AD")
    listed = csv.DictReader(io.StringIO(printed(capsys, "inspect", orders, "--goods", goods, "--list-goods")[0]))
    assert [good["sku"] for good in listed if good["oldest_first"]] == ["A", "D"]
    goods.write_text(f"sku,{column}\nA,soon\n")
    with pytest.raises(InputError, match=r"row 2.*'soon' under oldest_first. Write yes or no"):
        read_orders(orders, goods=goods)


def test_the_workbook_agrees_with_itself_and_feeds_back(divided, tmp_path):
    write_plan(divided, path := tmp_path / "plan.xlsx")
    plan, own, in_tote = sheet_rows(path, "Plan"), defaultdict(list), defaultdict(set)
    for held in sorted(plan, key=lambda held: held["turn"]):
        own[held["sku"]].append(held)
        in_tote[held["location"]].add(held["sku"])
    goods_in = {good["sku"]: good for good in sheet_rows(path, "Goods-in")}
    assert goods_in.keys() == own.keys() and (goods_in["G0"]["portions"], goods_in["G0"]["oldest_first"]) == (1, "yes")
    for sku, good in goods_in.items():
        units, mates = [held["quantity"] for held in own[sku]], set().union(*(in_tote[h["location"]] for h in own[sku]))
        assert [held["turn"] for held in own[sku]] == list(range(1, good["portions"] + 1))
        assert sum(units) == good["units"] == UNITS and good["units_by_turn"] == "; ".join(map("{:g}".format, units))
        assert units.count(good["units_a_portion"]) == max(Counter(units).values())
        assert set(filter(None, (good["tote_mates"] or "").split("; "))) == mates - {sku}
        assert [held["quantity"] for held in divided.why(sku)["holdings"]] == units
    orders = divided.request.orders
    assert evaluate(orders, path, SITE).total_seconds == pytest.approx(divided.total_seconds, rel=0.01)
    again = optimize(orders, SITE, current=path, max_moves=0, effort="quick").figures()
    assert again["current_seconds"] == pytest.approx(divided.total_seconds, rel=0.01)
    assert (again["holdings"], again["baseline_refills"]) == (len(plan), divided.figures()["refills"])


def test_the_moves_carry_the_portions(divided):
    stock = Counter({(held.sku, held.tote): held.quantity for held in divided.request.current.holdings})
    for move in csv.DictReader(io.StringIO(moves_csv(divided).decode())):
        if move["sku"]:
            stock[move["sku"], move["from_tote"]] -= float(move["quantity"])
            stock[move["sku"], move["tote"]] += float(move["quantity"])
    assert {key: n for key, n in stock.items() if n} == {(h.sku, h.tote): h.quantity for h in divided.plan.holdings}


def test_the_map_of_today_has_todays_holdings_and_trips(divided):
    before, orders = views.todays_totes(divided), divided.request.orders
    assert sorted(before["contents"]) == sorted(f"G{i} ({UNITS})" for i in range(GOODS))
    assert before.set_index("codes")["trips"].to_dict() == Counter(f"G{good}" for good in orders.good)
    assert views.standing_totes(divided)["trips"].sum() == divided.figures()["tote_trips"]


def test_a_result_says_what_it_costs(divided, tmp_path):
    figures, orders = divided.figures(), divided.request.orders
    before, after = int(np.sum(np.bincount(orders.good) * 2 // UNITS)), figures["refills"]
    assert figures["baseline_refills"] == before < after
    assert figures["rule_saving"] == pytest.approx(0)  # each good has one tote today, so there is no choice
    seconds = figures["total_seconds"] + figures["refill_seconds"]
    assert figures["plan_saving"] == pytest.approx(1 - seconds / figures["baseline_seconds"])
    write_plan(divided, tmp_path / "plan.xlsx")
    summary = dict(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"].values)
    assert f"tote trips fall from {len(orders)} to {figures['tote_trips']}" in summary["Trips and refills"]
    assert f"refills by hand rise from {before} to {after}" in summary["Trips and refills"]
    assert "Net of refill trips and refills by hand" in summary["Payback"]
    assert words.FEWEST_NEEDS in summary["Picking"] and "goes first for 1 good" in summary["Picking"]
    assert "no work at all, the rule alone saves 0.0%" in summary["Rule and plan"]


def test_a_recommended_plan_without_a_ladder_is_exported(divided, tmp_path):
    result = Result(replace(divided.request, recommend=True), divided.outcome)
    assert result.advised and not result.ladder
    write_plan(result, tmp_path / "plan.xlsx")
    assert len(sheet_rows(tmp_path / "plan.xlsx", "Plan")) == result.figures()["holdings"]


def test_a_saved_run_keeps_portions_and_rules(divided):
    opened = SavedRuns().open(SavedRuns().save(f"divided {id(divided)}", divided))
    assert opened.figures() == divided.figures() and verdict.sentences(opened) == verdict.sentences(divided)
    assert views.goods_that_differ(opened, divided).empty


def test_refills_of_a_run_that_did_not_store_them():
    orders, today = full_totes()
    result = optimize(orders, SITE.changed({"picking": "oldest", "portions": 1}), current=today, effort="quick")
    outcome, baseline = result.outcome, result.outcome.baseline
    replay = baseline.replay._replace(refills=baseline.replay.refills._replace(times=0))
    outcome = replace(outcome, refills=outcome.refills._replace(times=0), baseline=baseline._replace(replay=replay))
    sentences = verdict.sentences(Result(result.request, outcome))
    assert f"refills by hand stay at {np.sum(np.bincount(orders.good) * 2 // UNITS)}." in sentences["Trips and refills"]
    assert "Picking" not in sentences


def test_the_command_line_says_what_the_rule_needs(tmp_path, capsys):
    orders = orders_workbook(tmp_path / "orders.xlsx", orders_of([[0, 1], [1, 2]], [0.3] * 3))
    flags = ["optimize", orders, "--picking", "fewest", "--effort", "quick", "--why", "G1"]
    text, (out, err) = printed(capsys, *flags)[0], printed(capsys, *flags, "--json")
    assert words.FEWEST_NEEDS in text and "Turn 1, quantity 30: G1" in text and words.FEWEST_NEEDS in err
    assert {"refills", "baseline_refills", "baseline_tote_trips", "rule_saving", "plan_saving"} <= json.loads(
        out
    ).keys()


@pytest.mark.parametrize(
    ("settings", "more", "notice"),
    [
        ({"ngmax": 1}, {}, "with one good a tote"),
        ({"ngmax": 2}, {}, "fill only 67% of it, and few of them find room. Raise the goods per tote (--ngmax) to 3"),
        ({"compartments": (1, 2)}, {}, "Raise the most compartments to 3"),
        ({"max_totes": 1}, {}, "reached max_totes"),
        ({}, {"method": "seed"}, "the method seed does not divide. Use hybrid"),
        ({}, {"max_repacks": 0}, "the budget allows none"),
        ({"repack_minutes": 600}, {"recommend": True}, "not shown to pay"),
    ],
)
def test_portions_that_find_no_room_get_a_notice(settings, more, notice):
    orders, today = full_totes()
    result = optimize(orders, SITE.changed(settings), current=today, effort="quick", **more)
    assert notice in " ".join(result.notices)


@pytest.mark.parametrize(
    ("good", "site", "notice"),
    [
        ({}, {}, "no quantities are known. Give a stock list"),
        ({"stock_quantity": 9}, {}, "Give max_quantity"),
        ({"stock_quantity": 8, "max_quantity": 12}, {"ngmax": 3, "max_fill": 0.2}, "its totes take 18"),
    ],
)
def test_stock_that_cannot_be_divided_gets_a_notice(good, site, notice):
    goods = [Good(f"G{i}", **good) for i in range(6)] + [Good(f"S{i}", share=0.01) for i in range(10)]
    result = optimize(orders_of([[0, 1, 2], [3, 4, 5]], goods), SITE.changed(site), effort="quick")
    assert notice in " ".join(result.notices)


def test_a_given_plan_gets_no_notice_on_portions(divided):
    result = time_plan(Request(divided.request.orders, SITE), divided.plan, Watch())
    assert "divide" not in " ".join(result.notices)


def test_going_back_to_oldest_first_takes_the_portions_along():
    space = workspace.Workspace(orders=full_totes()[0])
    assert not site_actions.set_picking(space, "fewest")
    space.settings["portions"] = 3
    assert run_actions.request_of(space).scenario.portions == 3
    assert site_actions.set_picking(space, "oldest") and run_actions.request_of(space).scenario.portions == 1


def portion_rows(base, refills=0, repacks=0, **prices):
    base, present = changed(base, {"picking": "fewest", "repack_minutes": 2} | prices), {"portions": 1}
    more = {"compared_refills": 1000 + refills, "repacks": repacks}
    return (
        row(100_000, base=base, present=present, figures={"compared_refills": 1000}, portions=1),
        row(90_000, base=base, present=present, figures=more, portions=3),
    )


def test_the_advice_on_portions_counts_refills_by_hand_and_repacks():
    """Portions save 10,000 s in 10 days. 120 days are worth 1,000 repacks, and those 10 days 500 refills."""
    assert choice(*portion_rows(BASE, refills=400)) == {"portions": 3}
    assert choice(*portion_rows(BASE, refills=600)) == {"portions": 1}
    assert "does not pay for its 600 further refills by hand" in said(portion_rows(BASE, refills=600))
    assert choice(*portion_rows(BASE, refills=600, site_hour=2)) == {"portions": 3}
    assert choice(*portion_rows(BASE, refills=600, seconds_a_refill=10)) == {"portions": 3}
    assert choice(*portion_rows(SHARED_TOTE, refills=250, repacks=400)) == {"portions": 3}
    assert choice(*portion_rows(SHARED_TOTE, refills=250, repacks=600)) == {"portions": 1}


def test_no_plan_is_handed_on_across_picking_rules_or_portions():
    grid = Grid(BASE, {"picking": ["oldest", "fewest"], "portions": [1, 2], "ngmax": [2, 3]})
    for chain in grid.chains():
        assert (
            len(chain) == 2 and len({(grid.searched[i]["picking"], grid.searched[i]["portions"]) for i in chain}) == 1
        )
    with pytest.raises(InputError, match="--picking fewest"):
        Grid(BASE, {"portions": [1, 2]})


def test_the_picking_rule_is_compared_and_not_chosen():
    orders, today = full_totes()
    rows = sweep(orders, {"picking": ["oldest", "fewest"]}, SITE, current=today, effort="quick")
    assert [each.scenario.portions for each in rows] == [1, 3] and not any(each.recommended for each in rows)
    assert f"{1 - rows[1].compared / rows[0].compared:.1%} less time" in said(rows) and "WMS must be able" in said(rows)


def test_a_study_of_portions_has_refills_beside_the_hours(tmp_path):
    orders, today = full_totes()
    vary = {"picking": ["oldest", "fewest"], "ngmax": [3, 4], "portions": [1, 3]}
    rows = sweep(orders, vary, SITE.changed({"site_hour": 100, "portions": 1}), current=today, effort="quick")
    assert [each.settings["portions"] for each in rows if each.error] == [3, 3]
    advice, ran = advise(rows, Aims()), [each for each in rows if not each.error]
    assert advice.row.settings["portions"] == 3 and advice.sentence.startswith("With any tote serving")
    assert "different stock" not in said(rows)
    assert sweep_table(ran)["Refills"].tolist() == [each.result.figures()["refills"] for each in ran]
    write_plan(rows, tmp_path / "study.xlsx")
    points = [p for p in sheet_rows(tmp_path / "study.xlsx", "Chart data") if p["Chart"].startswith("Refills by hand")]
    assert {(p["X"], p["Y"]) for p in points} == {(each.scenario.portions, each.refills) for each in ran}
