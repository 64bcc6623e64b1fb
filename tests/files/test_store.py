import shutil
import sqlite3
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import InputError, Scenario, api, evaluate, optimize, read_site, write_plan
from sbsrs.files.store import cache
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.goods import Good
from tests.support import ROOT, lines_of, random_orders, random_site

RELEASED = ROOT / "tests" / "released"


@pytest.fixture(scope="module")
def result():
    orders, scenario, plan = random_site(2)
    return optimize(orders, scenario, current=plan, max_moves=4, holdout=0.3, robust=True, effort="quick", cache=False)


def test_a_saved_run_opens_whole(result):
    number = SavedRuns().save("<b>x</b>; DROP TABLE runs", result)
    opened = SavedRuns().open(number)
    assert (opened.figures(), opened.plan, opened.notices) == (result.figures(), result.plan, result.notices)
    assert (opened.request.key, opened.outcome.curve, opened.holdout) == (
        result.request.key,
        result.outcome.curve,
        result.holdout,
    )
    assert lines_of(opened.request.orders) == lines_of(result.request.orders)


def test_runs_are_renamed_and_deleted_and_never_overwritten(result):
    store = SavedRuns()
    first, second = store.save("one", result), store.save("two", result)
    assert store.save("one", result) == first
    with pytest.raises(InputError, match="has that name already"):
        store.save(" one ", replace(result, outcome=replace(result.outcome, notices=("another",))))
    store.rename(first, "three")
    store.delete(second)
    assert [run.name for run in store.all()] == ["three"]
    with pytest.raises(InputError, match="deleted"):
        store.open(second)


def test_a_kill_during_a_write_loses_no_earlier_run(result):
    number = SavedRuns().save("earlier", result)
    dying = (
        "import os; from sbsrs.files.store.runs import SavedRuns\n"
        "with SavedRuns()._open(writing=True) as store:\n"
        "    store.execute('UPDATE runs SET request = randomblob(20000000)'); os._exit(9)"
    )
    assert subprocess.run([sys.executable, "-c", dying], cwd=ROOT).returncode == 9
    assert SavedRuns().path.stat().st_size > 10**7  # the write had reached the file
    assert SavedRuns().open(number).figures() == result.figures()


@pytest.mark.parametrize(
    "damage",
    [
        lambda data: b"not a database" * 99,
        lambda data: data[: len(data) // 2],
        lambda data: data[:4096] + bytes(len(data) - 4096),
        lambda data: b"x",
    ],
    ids=["foreign", "cut off", "zeroed", "one byte"],
)
def test_a_damaged_store_is_reported_and_left_alone(result, damage):
    store = SavedRuns()
    store.save("one", result)
    store.path.write_bytes(damaged := damage(store.path.read_bytes()))
    for use in (store.all, lambda: store.save("two", result)):
        with pytest.raises(InputError, match="is damaged"):
            use()
    assert store.path.read_bytes() == damaged


def test_a_newer_store_is_left_alone(result):
    SavedRuns().save("one", result)
    connection = sqlite3.connect(SavedRuns().path)
    connection.execute("PRAGMA user_version = 99")
    connection.close()
    with pytest.raises(InputError, match="newer version"):
        SavedRuns().save("two", result)


def test_the_cache_is_keyed_by_content_settings_and_search_version(monkeypatch, home):
    runs, run, orders = [], api.run, random_orders(0)
    monkeypatch.setattr(api, "run", lambda *given: runs.append(1) or run(*given))
    first = optimize(orders, time_limit=0.05)
    again = optimize(replace(orders, source="renamed.xlsx"), time_limit=0.05)
    assert len(runs) == 1 and again.figures() == first.figures() and again.request.orders.source == "renamed.xlsx"
    optimize(orders, time_limit=0.05, seed=1)
    optimize(orders, Scenario().changed({"lift_align": 0.6}), time_limit=0.05)
    optimize(replace(orders, goods=(Good("G0", share=0.9), *orders.goods[1:])), time_limit=0.05)
    assert len(runs) == 4
    for entry in home.rglob("*.npz"):
        entry.write_bytes(entry.read_bytes()[:-40])
    optimize(orders, time_limit=0.05)
    monkeypatch.setattr(cache, "search_version", lambda: "next")
    optimize(orders, time_limit=0.05)
    assert len(runs) == 6


def test_the_cache_is_bounded_and_spares_saved_runs(result, home):
    number, small = SavedRuns().save("kept", result), cache.Cache(most_bytes=20_000)
    for key in map(str, range(12)):
        small.keep(key, result.outcome)
    assert 0 < sum(path.stat().st_size for path in home.rglob("*.npz")) <= 20_000
    assert SavedRuns().open(number).plan == result.plan


def test_files_of_format_1_open(home, tmp_path):
    """The files in `released` are never written again."""
    home.mkdir()
    shutil.copyfile(RELEASED / "runs_1.sqlite", home / "runs.sqlite")
    (saved,) = SavedRuns().all()
    opened, scenario = SavedRuns().open(saved.id), read_site(RELEASED / "site_1.toml")
    assert opened.request.scenario == scenario and opened.request.current and opened.holdout
    figures = opened.figures()
    assert {name: figures[name] for name in figures.keys() & saved.summary.keys()} == pytest.approx(
        {name: saved.summary[name] for name in figures.keys() & saved.summary.keys()}
    )
    assert np.array_equal(
        evaluate(opened.request.orders, RELEASED / "plan_1.xlsx", scenario).outcome.where, opened.outcome.where
    )
    write_plan(opened, tmp_path / "again.xlsx")


def test_files_of_format_2_open(home):
    home.mkdir()
    shutil.copyfile(RELEASED / "runs_2.sqlite", home / "runs.sqlite")
    (saved,) = SavedRuns().all()
    opened = SavedRuns().open(saved.id)
    figures = opened.figures()
    assert figures.pop("baseline_refills") == figures.pop("refills") >= figures["refill_trips"]  # not in format 2
    assert figures.pop("baseline_tote_trips") >= figures["tote_trips"]
    assert 1 < figures.pop("tote_move_seconds") / saved.summary["tote_move_seconds"] < 1.02  # nor a parked tote
    assert figures.pop("expected_saving_low") < saved.summary["expected_saving_low"]  # its range was too narrow
    assert figures.pop("expected_saving_high") > saved.summary["expected_saving_high"]
    assert figures == pytest.approx({name: saved.summary[name] for name in figures})
    assert opened.ladder and len(opened.plan.rows) > len(opened.request.orders.goods)
    assert (
        evaluate(opened.request.orders, RELEASED / "plan_2.xlsx", opened.request.scenario).plan.rows == opened.plan.rows
    )


def test_files_of_format_3_open(home):
    home.mkdir()
    shutil.copyfile(RELEASED / "runs_3.sqlite", home / "runs.sqlite")
    (saved,) = SavedRuns().all()
    opened, scenario = SavedRuns().open(saved.id), read_site(RELEASED / "site_3.toml")
    assert opened.request.scenario == scenario and (scenario.put_away, scenario.portions) == ("zones", 3)
    figures = opened.figures()
    assert figures == pytest.approx({name: saved.summary[name] for name in figures})
    again = evaluate(opened.request.orders, RELEASED / "plan_3.xlsx", scenario)
    assert len(again.plan.rows) > len(opened.request.current.rows)
    assert again.total_seconds == pytest.approx(opened.total_seconds)


def test_a_store_of_format_1_takes_new_runs_and_keeps_its_own(home, result):
    home.mkdir()
    shutil.copyfile(RELEASED / "runs_1.sqlite", home / "runs.sqlite")
    (old,) = SavedRuns().all()
    before, new = SavedRuns().open(old.id).figures(), SavedRuns().save("new", result)
    assert (SavedRuns().open(old.id).figures(), SavedRuns().open(new).figures()) == (before, result.figures())
