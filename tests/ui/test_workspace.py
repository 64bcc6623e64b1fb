"""What the app keeps for its visitors, without a browser."""

import gc
import weakref
from dataclasses import replace

import pandas as pd
import pytest

from sbsrs import InputError, optimize
from sbsrs.model.bins import BinCodes
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.studies.report.notices import notices_of
from sbsrs.ui.optimize import actions as run_actions
from sbsrs.ui.orders import actions as order_actions
from sbsrs.ui.orders.upload import choose
from sbsrs.ui.session import jobs, uploads, workspace
from sbsrs.ui.site import actions as site_actions
from sbsrs.ui.site.rules import edited_rules
from sbsrs.ui.widgets.inputs import typed_number, typed_numbers
from tests.support import EXPORTS, full_site, orders_of, random_orders


def test_only_the_latest_abandoned_workspaces_are_kept(monkeypatch):
    held, refs = workspace.workspace_for(""), []
    for _ in range(50):
        space = workspace.workspace_for("unknown")
        space.orders = random_orders(0)
        workspace.keep(space)
        refs.append(weakref.ref(space.orders))
    token = space.token
    del space
    gc.collect()
    assert sum(ref() is not None for ref in refs) == workspace.KEPT_AFTER_LEAVING
    assert workspace.workspace_for(token).orders and workspace.workspace_for(held.token) is held
    monkeypatch.setattr(workspace, "KEPT_SECONDS", -1)
    workspace.release_old()
    assert not any(ref() for ref in refs)


def test_a_run_that_nobody_asks_about_stops(monkeypatch):
    monkeypatch.setattr(jobs, "ABANDONED_SECONDS", -1)
    space = workspace.Workspace(orders=random_orders(0))
    space.settings["time_limit"] = 3600
    run_actions.start_run(space, run_actions.request_of(space))
    assert not space.job.running(wait=60) and space.job.stop.is_set() and not space.job.error


def test_a_change_of_choices_reads_no_file_and_a_bad_one_loses_nothing(monkeypatch):
    space = workspace.Workspace()
    order_actions.load(space, uploads.Upload([uploads.file_of("a.xlsx", (EXPORTS / "clean.xlsx").read_bytes())]))
    monkeypatch.delattr(uploads, "open_file")
    choose(space, space.upload, top=3)
    choose(space, space.upload, first_day="2030-01-01")
    assert len(space.orders.goods) == 3 and "no usable lines" in space.draft.problem


@pytest.mark.parametrize(
    ("days", "settings", "proved"),
    [(25, {}, True), (24, {}, False), (25, {"prove": False}, False), (25, {"check": True}, False)],
)
def test_the_app_proves_when_the_history_is_long_enough(days, settings, proved):
    space = workspace.Workspace(orders=orders_of([[0]] * days, minutes=1440))
    space.settings |= settings
    assert run_actions.run_request_of(space).prove == proved


def test_the_minutes_a_repack_change_the_payback_but_not_the_plan():
    orders, scenario, today = full_site(7)
    space, result = workspace.Workspace(), optimize(orders, scenario, current=today, effort="quick")
    run_actions.open_result(space, result)
    space.settings["repack_minutes"] = 7
    assert space.result.payback.repack_seconds == 420 * result.work.handlings > 0
    assert space.result.outcome is result.outcome and not run_actions.is_out_of_date(space, space.result)


def test_the_site_hour_and_the_horizon_price_a_shown_result_at_once():
    orders, scenario, today = full_site(7)
    space, result = workspace.Workspace(), optimize(orders, scenario, current=today, effort="quick")
    run_actions.open_result(space, result)
    before = result.payback
    space.settings |= {"site_hour": 4, "horizon_days": 30}
    assert space.result.payback.gain_seconds == pytest.approx(
        30 * before.daily_seconds - before.move_seconds - before.repack_seconds / 4
    )
    assert space.result is space.result and space.result.outcome is result.outcome


def test_the_rules_editor():
    table = pd.DataFrame([("007", None, "nuts", False, 2.0, True), (None, None, None, False, None, False)])
    rules = edited_rules(table, "a1-l-t1-c1,\nA1-R-T01-C01", "nuts; baby food\n", BinCodes())
    assert rules.goods == (GoodRule("007", group="nuts", max_tier=2, oldest_first=True),)
    assert (len(rules.blocked), rules.keep_apart) == (2, (("nuts", "baby food"),))
    with pytest.raises(InputError, match="two rows"):
        edited_rules(pd.concat([table, table]), "", "", BinCodes())
    bins = BinCodes(pattern="R{rack} {column:02} {tier}")
    rules = edited_rules(pd.DataFrame([("A", "r3 7 2", "", False, None, False)]), "R2 01 1\nA1-L-T01-C02", "", bins)
    assert (rules.of("A").pin, rules.blocked) == ((2, "L", 2, 7), ((1, "R", 1, 1), (1, "L", 1, 2)))
    with pytest.raises(InputError, match="no bin of this site"):
        edited_rules(table, "PAL-1", "", bins)


def orders_file(day):
    return uploads.file_of(f"{day}.csv", f"timestamp,sku\n2026-03-{day} 08:00,A\n2026-03-{day} 08:00,B\n".encode())


def goods_file(tier):
    return uploads.file_of("goods.csv", f"sku,alone,max_tier\nA,yes,\nB,,{tier}\n".encode())


@pytest.fixture
def space():
    space = workspace.Workspace()
    order_actions.load_goods(space, [goods_file(2)])
    order_actions.load_orders(space, [orders_file(14)])
    return space


def test_rules_left_alone_in_the_editor_stay_the_goods_sheets(space):
    site_actions.set_rules(space, site_actions.all_rules(space))
    space.settings["columns"] = 50
    assert "from 50 to 45" in site_actions.load_site(space, "site.toml", b"aisles = 2")
    order_actions.load_goods(space, [goods_file(5)])
    assert site_actions.all_rules(space).goods == (GoodRule("A", alone=True), GoodRule("B", max_tier=5))


def test_rules_changed_in_the_editor_win_with_a_notice(space):
    edited = Rules((GoodRule("B", max_tier=3),))
    site_actions.set_rules(space, edited)
    choose(space, space.upload, first_day="2026-01-01")
    assert site_actions.all_rules(space) == edited
    order_actions.load_goods(space, [goods_file(5)])
    assert site_actions.all_rules(space).goods == (GoodRule("A", alone=True), GoodRule("B", max_tier=3))
    assert "win over it, for: B (highest tier 5)" in notices_of(run_actions.request_of(space))[0]


def test_a_goods_file_stays_for_the_next_orders_until_it_is_forgotten(space):
    order_actions.load_orders(space, [orders_file(15)])
    assert space.orders.source == "15.csv, goods.csv" and space.orders.rules.of("A").alone
    order_actions.load_goods(space, [])
    assert space.orders.source == "15.csv" and not space.orders.rules


def test_a_goods_sheet_in_new_orders_replaces_the_goods_file(space):
    order_actions.load_orders(space, [orders_file(15), replace(goods_file(7), name="own.csv")])
    assert space.orders.rules.of("B").max_tier == 7 and not space.upload.goods


def test_opening_a_plan_from_an_empty_rack_keeps_todays_rack_switched_off(space):
    result = optimize(space.orders, method="seed")
    space.current, space.settings["max_moves"] = result.plan, 5
    run_actions.open_result(space, result)
    assert not run_actions.is_out_of_date(space, space.result)
    space.settings["use_current"] = True
    assert (run_actions.request_of(space).current, run_actions.request_of(space).max_moves) == (result.plan, 5)


@pytest.mark.parametrize(
    ("text", "value"),
    [("12,5", 12.5), (" 12.5", 12.5), ("0,125", 0.125), ("1500", 1500), ("", None), ("1,500", "1,500"), ("nan", "nan")],
)
def test_typed_numbers(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("600x400 × 300", (600, 400, 300)),
        ("0,6 x 0,4", (0.6, 0.4)),
        ("1,2,4", (1, 2, 4)),
        ("1, 2", (1, 2)),
        ("", None),
        ("1 cm", "1 cm"),
    ],
)
def test_typed_lists_of_numbers(text, value):
    assert typed_numbers(text) == value
