"""The rated throughput, the backlog's curve, and a double-deep rack from stock list to workbook."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from sbsrs import InputError, Scenario, Site, evaluate, optimize, write_plan
from sbsrs.studies.report import views
from sbsrs.studies.report.backlog import backlog_curve
from sbsrs.studies.throughput import TOTES, matching_handles, random_trips, throughput
from sbsrs.ui.session.stock_upload import StockUpload
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.site import actions as site_actions
from tests.references.simulation import simulate
from tests.support import random_orders


def simulated_rate(site):
    totes = [(place.tier, place.column, place.depth) for place in site.located(random_trips(site))]
    return 3600 * TOTES / simulate(site, totes)


def test_throughput_is_that_of_the_simulation():
    site = Site(lifts=2, depth=2, stations=1)
    assert throughput(Scenario(site)).totes_an_hour == pytest.approx(simulated_rate(site))


def test_matched_handling_times_give_the_rated_figure():
    handles = matching_handles(Scenario(Site(shuttles=8)), 400)
    assert simulated_rate(replace(Site(shuttles=8), **handles)) == pytest.approx(400, rel=0.01)
    assert handles["shuttle_handle"] == pytest.approx(2 * handles["lift_handle"], abs=0.02)


@pytest.mark.parametrize(
    ("site", "rated", "words"),
    [
        (Site(shuttles=1), 900, "of the shuttles"),
        (Site(shuttles=8, columns=5), 5000, "of the lift"),
        (Site(), 1, "slow"),
    ],
)
def test_a_figure_out_of_reach_names_the_limit(site, rated, words):
    with pytest.raises(InputError, match=words):
        matching_handles(Scenario(site), rated)


def test_the_backlog_drains_until_the_next_release():
    curve = backlog_curve(np.array([0.0, 60]), np.array([0.0, 30]), np.array([90.0, 10]), np.arange(2))
    assert curve.to_numpy().tolist() == [[0, 0], [0, 90], [60, 30], [60, 30], [60, 40], [100, 0]]


@pytest.mark.parametrize(
    "stock",
    [
        "Bin,SKU,Qty\n"
        + "".join(
            f"S{1 + i % 2}{'LR'[i % 3 % 2]}-{1 + i:02}-{'ABCDE'[i % 5]}-{1 + i // 9},G{i},1\n" for i in range(18)
        ),
        "Bin,SKU,Qty\nA1-L-T01-C01,A,1\nA1-L-T01-C01-D2,B,1\n",
        "Aisle,Side,Tier,Column,Depth,SKU,Qty\n1,L,1,1,1,A,1\n1,L,1,1,2,B,1\n",
    ],
    ids=["own codes", "plain names", "columns"],
)
def test_a_stock_list_with_rear_bins_proposes_a_double_deep_rack(stock):
    space = Workspace()
    site_actions.load_stock(space, StockUpload.of("stock.csv", stock.encode()))
    assert site_actions.needed_size(space)["depth"] == 2
    space.settings["depth"] = 1
    space.read_stock()
    site_actions.fit_rack(space)
    assert any(place.depth == 2 for _, place in space.rack.rows)


def test_a_double_deep_plan_is_drawn_and_reads_back(tmp_path):
    orders = random_orders(3)
    site = Site(aisles=1, tiers=2, shuttles=1, columns=len(orders.goods) // 8 + 1, depth=2)
    result = optimize(orders, Scenario(site, ngmax=1), method="coi")
    totes = views.tote_table(result)
    rear = set(totes["bin"][totes["depth"] == 2])
    assert rear and set(views.difference(totes, totes).query("depth == 2")["bin"]) == rear
    write_plan(result, tmp_path / "plan.xlsx")
    assert evaluate(orders, tmp_path / "plan.xlsx", result.request.scenario).plan.by_key == result.plan.by_key
    rows = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Rack map"].values
    assert {str(text).split()[0].rstrip(":") for row in rows for text in row if text} >= set(totes["bin"])
