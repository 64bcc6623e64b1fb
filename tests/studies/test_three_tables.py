import pytest

from sbsrs import Scenario, Site, sweep
from sbsrs.model.options import Options
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.run.request import Request
from sbsrs.studies.sweep import runners
from sbsrs.studies.sweep.advice import advise
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.table import a_week, compact_table
from sbsrs.studies.sweep.three_tables import fill, in_one_sentence, three_grids
from tests.support import random_orders

ORDERS = random_orders(2, goods=30, baskets=56, shares=(0.05, 0.2), minutes=30)
SCENARIO = Scenario(Site(aisles=1, tiers=3, columns=3, shuttles=2), ngmax=3, timing="dispatch")


def filled(stop_after=None):
    tables, watch = {}, Watch()

    def show(name, rows):
        tables[name] = rows
        if len(rows) == stop_after:
            watch.stop.set()

    fill(three_grids(Request(ORDERS, SCENARIO, Options(method="seed"))), watch, None, show)
    return tables


@pytest.mark.parametrize(
    ("settings", "values"),
    [
        ({}, {"ngmax": [2, 3, 4, 5, 6, 8], "shuttles": [2, 3, 4, 5, 6], "window": [15, 30, 60, 120]}),
        (
            {"ngmax": 1, "shuttles": 8, "window": 1000},
            {"ngmax": [1, 2, 3, 4], "shuttles": [6, 7, 8], "window": [15, 30, 60, 120, 1000, 1440]},
        ),
        (
            {"ngmax": 100, "shuttles": 1, "batch_by": "orders", "batch_orders": 20},
            {"ngmax": [98, 99, 100], "shuttles": [1, 2, 3], "batch_orders": [10, 20, 40, 56]},
        ),
    ],
)
def test_the_values_lie_around_todays(settings, values):
    grids = three_grids(Request(ORDERS, Scenario().changed(settings)))
    assert {name: grid.vary[name] for name, grid in grids.items()} == values


def test_the_tables_are_those_of_three_sweeps_and_todays_row_is_searched_once(monkeypatch):
    searched, search = [], runners.run_in_sweep
    monkeypatch.setattr(runners, "run_in_sweep", lambda ask, *more: searched.append(ask.scenario) or search(ask, *more))
    tables = filled()
    assert len(searched) == len(set(searched)) == 6 + 2 + 3
    for name in tables:
        alone = sweep(ORDERS, {name: [row.settings[name] for row in tables[name]]}, SCENARIO, method="seed")
        assert [(row.settings, row.present, row.error or row.total) for row in tables[name]] == [
            (row.settings, row.present, row.error or row.total) for row in alone
        ]
        assert a_week(tables[name][-1]) == pytest.approx(alone[-1].compared)  # the history is part of one week
    assert compact_table(tables["ngmax"], Aims()).iloc[:3, 0].tolist() == ["1", "2", "3 (today)"]
    assert compact_table(tables["ngmax"], Aims()).iloc[0, 1] == "Does not fit the rack"
    assert [wait[-1] for wait in compact_table(tables["window"], Aims())["95% of lines within"]] == list("✓✓✓✗")


def test_stop_keeps_the_finished_rows():
    assert {name: [row.settings for row in rows] for name, rows in filled(stop_after=2).items()} == {
        "ngmax": [{"ngmax": 1}, {"ngmax": 2}]
    }


def test_each_sentence_gives_the_reason_that_decides():
    tables = filled()

    def sentence(name, minutes):
        aims = Aims(goal_minutes=minutes)
        return in_one_sentence(tables[name], advise(tables[name], aims), aims)

    assert sentence("window", 90) == "Keep a window of 60 minutes: the values that save time miss your goal."
    assert sentence("window", 45) == "Choose a window of 15 minutes, to meet your goal."  # 30 saves no more
    assert sentence("window", 200).startswith("Choose a window of 120 minutes, to save ")
    assert sentence("window", 1) == "No value tried meets your goal."
    assert sentence("shuttles", 90) == "Choose 1 shuttle per aisle: that still meets your goal."
    assert sentence("shuttles", 1).endswith("though no value tried meets your goal.")
