import socket
import threading
from types import SimpleNamespace

import numpy as np
import pytest

from sbsrs import InputError, Scenario, Site, optimize, sweep, write_plan
from sbsrs.api import options_of
from sbsrs.files.store.cache import Cache
from sbsrs.model.check import faults
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.run.request import Request
from sbsrs.studies.sweep import runners
from sbsrs.studies.sweep.advice import Aims, advise, unbeaten
from sbsrs.studies.sweep.grid import Grid, parse_values
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.sweep import Sweep
from tests.support import need, one_aisle, orders_of, random_orders, sheet_rows

ORDERS = random_orders(6, minutes=20)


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


def row(totals, wait=0.0, lift=0.5, **settings):
    made = Row(settings)
    figures = {
        "lift_load": lift,
        "shuttle_load": 0.6,
        "overruns": 0,
        "batches": 9,
        "totes_at_fill_limit": 0,
        "totes_at_ngmax": 1,
    }
    made._runs = {i: figures | {"total_seconds": total} for i, total in enumerate(np.atleast_1d(totals).tolist())}
    made._waits = {0: np.linspace(0, wait * 60 / 0.95, 1001)}
    made.result = SimpleNamespace(request=SimpleNamespace(scenario=Scenario().changed(settings)))
    return made


@pytest.mark.parametrize(("threshold", "choice"), [(2, 5), (5, 4), (1, 6), (20, 1)])
def test_the_advice_on_the_paper_s_table_3(threshold, choice):
    totals = [539178, 441508, 408474, 387220, 375621, 371258, 369144, 368827]
    rows = [row(total, ngmax=i + 1) for i, total in enumerate(totals)]
    assert advise(rows, Aims(threshold)).row.settings == {"ngmax": choice}


def test_no_advice_rests_on_noise():
    noisy, steady = (
        [row([100 - s, 100 + s], shuttles=1), row([95 - s, 95 + s], lift=0.9, shuttles=2)] for s in (4, 0.1)
    )
    assert advise(noisy, Aims()).row is noisy[0] and "bottleneck is the shuttles" in advise(noisy, Aims()).remarks[0]
    assert advise(steady, Aims()).row is steady[1] and "bottleneck is the lift" in advise(steady, Aims()).remarks[0]


def test_a_reversal_is_reported():
    assert (
        "takes 3.0% longer than with 4, which is beyond"
        in advise([row(100, shuttles=4), row(103, shuttles=5)], Aims()).remarks[1]
    )


def test_a_goal_gets_the_fewest_shuttles_that_meet_it():
    cases = [(200, 95, 1, 60), (300, 50, 2, 30), (150, 80, 2, 60), (120, 70, 3, 60), (130, 75, 4, 60)]
    rows = [row(total, wait, shuttles=shuttles, window=window) for total, wait, shuttles, window in cases]
    assert advise(rows, Aims()).row is rows[2] and unbeaten(rows) == rows[:4]
    assert (
        "No scenario tried meets the goal of 95% of lines within 10 minutes"
        in advise(rows, Aims(goal_minutes=10)).sentence
    )


def test_the_advice_on_windows_and_sequencing():
    windows = [row(300, 20, window=15), row(200, 65, window=60), row(100, 125, window=120)]
    assert advise(windows, Aims()).row is windows[1]
    twins = [row(100, ngmax=1, sequencing="arrival"), row(92, ngmax=1, sequencing="optimized")]
    assert advise(twins, Aims()).sentence == "Use job scheduling: it gains 8.0% over fetching by arrival."


def test_a_cluster_gives_the_local_results_also_when_a_worker_is_lost():
    distributed, study = need("distributed"), grid({"shuttles": [1, 2, 4], "ngmax": [2, 3]}, repeats=2)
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
