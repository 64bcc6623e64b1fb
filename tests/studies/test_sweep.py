import socket
import threading

import numpy as np
import openpyxl
import pytest

from sbsrs import InputError, Scenario, Site, optimize, sweep, write_plan
from sbsrs.api import options_of
from sbsrs.files.store.cache import Cache
from sbsrs.model.check import faults
from sbsrs.model.location import Location
from sbsrs.model.plan import Plan
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.run.request import Request
from sbsrs.studies.sweep import runners
from sbsrs.studies.sweep.advice import advise
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.grid import Grid, parse_values
from sbsrs.studies.sweep.sweep import Sweep
from sbsrs.studies.sweep.table import sweep_table
from tests.support import full_site, need, one_aisle, orders_of, random_orders, sheet_rows

ORDERS = random_orders(6, minutes=20)
CONTROLLERS = {"timing": ["overlap", "dispatch"], "put-away": ["fixed", "zones"]}


def grid(vary, repeats=1):
    return Grid(Request(ORDERS, options=options_of({"effort": "quick"})), vary, repeats)


def comparable(rows):
    return [(row.figures() | {"search_seconds": 0}, row.result and row.result.plan) for row in rows]


def test_values():
    assert parse_values("1..3, 10..20..5, 0.5,cycle") == [1, 2, 3, 10, 15, 20, 0.5, "cycle"]


@pytest.mark.parametrize(
    ("vary", "words"),
    [
        ({"ngmx": [1]}, "Did you mean"),
        ({"ngmax": [0, 1]}, "from 1 to"),
        ({"shuttles": [9]}, "8 tiers"),
        ({}, "needs a setting"),
    ],
)
def test_a_bad_sweep_is_refused_before_it_runs(vary, words):
    with pytest.raises(InputError, match=words):
        sweep(ORDERS, vary)


@pytest.mark.parametrize("search", [{"time_limit": 0.02}, {"method": "seed"}])
def test_a_higher_ngmax_is_never_worse(search):
    rows = sweep(ORDERS, {"ngmax": range(8, 0, -1)}, repeats=2, **search)
    assert [row.settings["ngmax"] for row in rows] == list(range(8, 0, -1))
    assert [row.total for row in rows] == sorted(row.total for row in rows)
    assert all(not faults(row.result.plan, ORDERS, Scenario(**row.settings)) for row in rows)
    assert all(row.total <= row.mean("start_seconds") for row in rows)
    assert "fill limits bind" in advise(rows, Aims()).remarks[0]


def test_repeats_use_rising_seeds():
    orders = random_orders(1, 120, 60, 20)
    (row,) = sweep(orders, {"window": [60]}, repeats=3, seed=5, effort="quick")
    totals = [optimize(orders, seed=seed, effort="quick").total_seconds for seed in (5, 6, 7)]
    assert (row.total, row.spread, row.result.total_seconds) == pytest.approx(
        (np.mean(totals), np.std(totals, ddof=1), min(totals))
    )


def test_a_scenario_that_cannot_run_is_a_row(tmp_path):
    rows = sweep(
        ORDERS, {"tiers": [1, 2], "ngmax": [1, 4]}, Scenario(Site(aisles=1, columns=4, shuttles=2)), method="seed"
    )
    assert ["cannot have 2 shuttles" in row.error for row in rows[:2]] == [True, True]
    assert "at least 24 totes" in rows[2].error and rows[2].figures()["total_seconds"] is None and not rows[3].error
    write_plan(rows, tmp_path / "study.xlsx")
    assert [bool(row["Note"]) for row in sheet_rows(tmp_path / "study.xlsx", "Scenarios")] == [True, True, True, False]


def test_the_controller_can_be_varied():
    rows = sweep(ORDERS, CONTROLLERS | {"in-flight": [1, 12]}, method="seed")
    assert ["needs the timing dispatch" in (row.error or "") for row in rows] == [False] * 2 + [True] * 2 + [False] * 4
    ran = [row for row in rows if not row.error]
    assert [row.total for row in ran] == [
        optimize(ORDERS, Scenario().changed(row.settings), method="seed").total_seconds for row in ran
    ]
    assert ran[0].total == ran[1].total and len({row.total for row in ran}) == 5


def test_waiting_runs_to_the_end_of_the_batch():
    """Lines at 08:00, 08:20 and 08:40 wait for 09:00, and then for one trip."""
    hour, minute = sweep(
        orders_of([[0]] * 3, minutes=20), {"window": [60, 1]}, Scenario(Site(lift_handle=20)), method="seed"
    )
    trip = one_aisle(Site(lift_handle=20), [(1, 1)]).total_seconds
    assert (hour.mean("mean_wait_seconds"), hour.wait(0.95), hour.wait(0.3)) == pytest.approx(
        (2400 + trip, 3600 + trip, 1200 + trip)
    )
    assert (hour.mean("overruns"), minute.mean("overruns")) == (0, 3)


def test_stop_keeps_rows_and_a_restart_computes_only_the_rest(monkeypatch):
    study, stop, seen = grid({"ngmax": [1, 2, 3, 4]}), threading.Event(), []
    stopped = Sweep(study, Watch(stop=stop), Cache(), lambda rows: len(rows) == 2 and stop.set()).run()
    run = runners.run_in_sweep
    monkeypatch.setattr(
        runners, "run_in_sweep", lambda request, *a, **k: seen.append(request.scenario.ngmax) or run(request, *a, **k)
    )
    whole = Sweep(study, Watch(), Cache(), lambda _: None).run()
    assert seen == [3, 4] and comparable(stopped) == comparable(whole[:2])


@pytest.mark.parametrize(
    ("settings", "upgrades"),
    [
        ({}, {"shuttles": 5, "lifts": 2}),
        ({"shuttles": 8, "timing": "cycle"}, {}),
        ({"lifts": 2, "stations": 1}, {"shuttles": 5, "stations": 2}),
    ],
)
def test_a_sweep_of_growth_also_tries_one_more_of_each_machine(settings, upgrades):
    scenario = Scenario().changed(settings)
    rows = sweep(ORDERS, {"growth": [1, 2]}, scenario, method="seed")
    assert [row.settings for row in rows] == [{"growth": 1}, {"growth": 2}]
    assert {name: row.total for name, row in rows[1].upgrades.items()} == {
        name: optimize(ORDERS, scenario.changed({"growth": 2, name: value}), method="seed").total_seconds
        for name, value in upgrades.items()
    }


def test_a_sweep_keeps_today_s_value_where_a_lower_one_only_forces_repacks(tmp_path):
    """No two goods are ever needed together, so sharing a tote neither gains nor costs a trip."""
    orders = orders_of([[i % 4] for i in range(40)], [0.2] * 4, minutes=300)
    today = Plan(tuple((f"G{i}", Location(1, "L", 1, 1)) for i in range(4)))
    rows = sweep(orders, {"ngmax": [2, 3, 4, 5]}, current=today, effort="quick")
    assert [row.figures()["recommended"] for row in rows] == [False, False, True, False]
    assert [row.forces_work for row in rows] == [True, True, False, False] and rows[1].work_seconds >= 120
    write_plan(rows, tmp_path / "study.xlsx")
    assert [row["recommended"] for row in sheet_rows(tmp_path / "study.xlsx", "Figures")] == [False, False, True, False]


def test_a_sweep_of_the_site_hour_prices_one_plan(tmp_path):
    orders, scenario, today = full_site(7)
    one, four = rows = sweep(orders, {"site-hour": [1, 4]}, scenario, current=today, effort="quick")
    by_hand, by_machine = 120 * one.mean("repacks"), one.mean("tote_move_seconds")
    assert one.result.plan == four.result.plan and by_hand and one.payback.repack_seconds >= by_hand
    assert sweep_table(rows)["Work"].tolist() == pytest.approx(
        [by_machine + one.payback.repack_seconds / hour for hour in (1, 4)]
    )
    write_plan(rows, tmp_path / "study.xlsx")
    assert [point["Y"] for point in sheet_rows(tmp_path / "study.xlsx", "Chart data")] == pytest.approx(
        [row.payback.gain_seconds / 3600 for row in rows]
    )


def test_a_stray_date_does_not_hide_a_backlog():
    """Twelve trips of several hours each do not fit into two days."""
    orders = orders_of([[0], list(range(1, 13))], minutes=365 * 1440)
    slow = Site(aisles=1, tiers=1, shuttles=1, shuttle_speed=0.01, column_length=20, shuttle_handle=600)
    (row,) = sweep(orders, {"ngmax": [1]}, Scenario(slow), method="seed")
    assert row.figures()["calendar_days"] == 2 and row.total > 2 * 86_400 and not row.keeps_up()


def test_a_held_out_sweep_is_compared_on_its_unseen_days():
    orders = random_orders(2, minutes=600)
    today = optimize(orders, method="coi").plan
    (row,) = sweep(orders, {"max_repacks": [5]}, current=today, holdout=0.3, effort="quick")
    figures = row.figures()
    assert row.compared == pytest.approx(figures["holdout_seconds"] + figures["holdout_refill_seconds"])
    assert row.payback == pytest.approx(row.result.payback) and row.wait(0.95) >= figures["p95_wait_seconds"]
    table = sweep_table(sweep(orders, {"shuttles": [1, 2]}, holdout=0.3, method="seed"))
    assert "On seen days" in table and "Machine time" not in table
    assert table["Gain"][1] == pytest.approx(1 - table["On unseen days"][1] / table["On unseen days"][0])


@pytest.mark.parametrize(
    ("vary", "charts"), [({"shuttles": [2, 1]}, 3), ({"growth": [1, 2]}, 2), ({"timing": ["overlap", "cycle"]}, 2)]
)
def test_a_study_s_charts_show_its_figures(tmp_path, vary, charts):
    rows = sweep(ORDERS, vary, method="seed")
    write_plan(rows, tmp_path / "study.xlsx")
    book = openpyxl.load_workbook(tmp_path / "study.xlsx")
    drawn = [
        sorted(cell.value for (cell,) in book["Chart data"][(series.yVal or series.val).numRef.f.split("!")[1]])
        for chart in book["Summary"]._charts
        for series in chart.series[:1]
    ]
    assert len(drawn) == charts
    assert pytest.approx(sorted(row.wait(0.95) / 60 for row in rows)) in drawn
    assert pytest.approx(sorted((row.total + row.mean("refill_seconds")) / 3600 for row in rows)) in drawn


def test_a_cluster_gives_the_local_results_also_when_a_worker_is_lost():
    distributed, study = need("distributed"), grid(CONTROLLERS | {"ngmax": [2, 3]}, repeats=2)
    local = comparable(Sweep(study, Watch(), None, lambda _: None).run())
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
    ) as cluster:
        assert comparable(Sweep(study, Watch(), None, lambda _: None).run(cluster.scheduler_address)) == local
        victim = cluster.workers[0].process.process
        rows = Sweep(study, Watch(), None, lambda rows: len(rows) == 1 and cluster.sync(victim.kill)).run(
            cluster.scheduler_address
        )
        assert comparable(rows) == local and not victim.is_alive()


def test_an_unreachable_scheduler_is_named():
    need("distributed")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(InputError, match="No Dask scheduler answers at"):
            sweep(ORDERS, {"ngmax": [1]}, scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")
