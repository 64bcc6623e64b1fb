from dataclasses import replace

import pytest

from sbsrs import Scenario, optimize
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.rules import Rules
from sbsrs.studies.report.at_a_glance import one_sentence
from tests.support import random_orders

ODD = "<b>x</b> [a](b) :red[x] :smile: a->b $1$ *y*"


@pytest.fixture
def result(server_folder, monkeypatch):
    """A re-slotting of the default rack, as the server's latest saved run."""
    made = random_orders(9, minutes=300)
    orders = replace(made, goods=(Good("=1+1", ODD, 0.2), *made.goods[1:]))
    scenario = Scenario(timing="dispatch", rules=Rules(blocked=(Location(1, "L", 8, 1),)))
    today = optimize(orders, scenario, method="coi", cache=False).plan
    found = optimize(orders, scenario, current=today, time_limit=0.1, cache=False)
    monkeypatch.setenv("SBSRS_HOME", str(server_folder / "home"))
    number = SavedRuns().save("For the Plan page", found)
    yield found
    SavedRuns().delete(number)


def test_the_rack_before_and_after_a_good_and_the_moves(visit, result, tmp_path):
    visitor, place = visit("Runs"), str(result.plan.by_key["=1+1"])
    visitor.press("Open")
    visitor.sees(one_sentence(result))
    visitor.sees_chart("Before: today's rack")
    visitor.sees_chart("After: this plan")
    visitor.sees("blocked")
    charts = visitor.page.get_by_test_id("stVegaLiteChart")
    assert all("Aisle 3, right side" in chart.text_content() for chart in charts.all())
    before, after = (chart.bounding_box() for chart in charts.all())
    assert before["y"] == after["y"] and before["x"] < after["x"] and after["y"] + after["height"] <= 768

    charts.last.locator(f'.mark-rect [aria-label="{place}"]').hover()
    assert ODD in visitor.page.locator("#vg-tooltip-element.visible").inner_text()
    visitor.type("Find a good", "=1+1")
    visitor.sees(f"Why here? {ODD}: =1+1 stands in {place}")
    visitor.click("Difference")
    visitor.sees_chart("Difference: this plan")
    visitor.tab("Batch timeline")
    visitor.sees_chart("What each lift and shuttle does")
    visitor.tab("Move list")
    visitor.sees("Work from the top")
    moves = visitor.download("Download the moves as CSV", tmp_path / "moves.csv")
    assert moves.read_text().startswith("sku,quantity,from_bin,to_bin,tote,")
