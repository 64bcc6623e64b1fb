import re
from dataclasses import replace

import openpyxl
import pytest

from sbsrs import Scenario, optimize, read_orders, read_site, write_plan
from sbsrs.model.goods import Good
from sbsrs.studies.report.at_a_glance import one_sentence
from sbsrs.ui.widgets.frame import PAGES
from tests.browser.driver import serving
from tests.support import EXPORTS, orders_workbook, random_orders, sheet_rows

ODD = "<b>x</b> [a](b) :red[x] :smile: a->b $1$ *y*"


@pytest.fixture
def orders(tmp_path):
    made = random_orders(9, minutes=300)
    return orders_workbook(tmp_path / "orders.xlsx", replace(made, goods=(Good("=1+1", ODD, 1.2), *made.goods[1:])))


def as_in_the_app(file, **settings):
    return optimize(read_orders(file), Scenario(timing="dispatch").changed(settings), effort="quick", robust=True)


def test_from_an_upload_to_the_downloaded_plan(visit, orders, tmp_path):
    visitor = visit("Orders")
    visitor.load(orders)
    for label, value in (("Goods per tote", 3), ("Shuttles per aisle", 2), ("Batch window", 720)):
        visitor.type(label, value)
    visitor.press("Run")
    expected = as_in_the_app(orders, shuttles=2, ngmax=3, window=720)
    visitor.sees(one_sentence(expected))
    visitor.sees_chart("Machine load on the busiest day")
    visitor.tab("How it was tested")
    visitor.sees("too short for a proof")
    visitor.sees_chart("Convergence")
    visitor.press("See the plan")
    visitor.sees_chart("Aisle 3, right side")

    path = visitor.download("Download the plan", tmp_path / "plan.xlsx")
    assert {(row["sku"], row["location"]) for row in sheet_rows(path, "Plan")} == {
        (sku, str(place)) for sku, place in expected.plan.rows
    }
    summary = dict(openpyxl.load_workbook(path)["Summary"].values)
    assert [summary[name] for name in ("Goods per tote (N^GMax)", "Shuttles per aisle", "Batch window (min)")] == [
        3,
        2,
        720,
    ]
    assert len(sheet_rows(path, "Schedule")) == summary["tote_trips"] == expected.figures()["tote_trips"]

    visitor.go("Optimize")
    visitor.type("Shuttles per aisle", 1)
    visitor.sees("What if: 1 shuttle per aisle")
    assert len(re.findall(r"as before|from \d", visitor.text())) == 6 and "Last plan" in visitor.text()
    visitor.type("Shuttles per aisle", 9)
    visitor.sees("8 tiers cannot have 9 shuttles")
    visitor.sees("Out of date")


def test_a_value_typed_without_enter_counts_for_the_click_that_follows(visit, orders, tmp_path):
    visitor = visit("Orders")
    visitor.load(orders)
    visitor.box("Goods per tote").fill("2")
    visitor.press("Run")
    visitor.sees(one_sentence(as_in_the_app(orders, ngmax=2)))
    assert "Out of date" not in visitor.text()

    visitor.go("Site")
    for typed, weight in (("12,5", 12.5), ("30", 30)):
        visitor.tab("Totes")
        visitor.box("Tote weight").fill(typed)
        visitor.tab("Site file")
        assert read_site(visitor.download("Save the site file", tmp_path / "site.toml")).site.tote_weight == weight


def test_settings_outlast_quick_clicks_a_closed_section_a_page_switch_and_a_reload(visit, orders):
    visitor = visit("Orders")
    visitor.load(orders)
    for pause in range(40, 200, 20):
        visitor.page.get_by_test_id("stNumberInputStepUp").nth(2).click()
        visitor.page.wait_for_timeout(pause)
    visitor.settle()
    visitor.click("Advanced")
    visitor.type("Seed", 7)
    for leave_and_return in (
        lambda: visitor.click("Advanced"),
        lambda: (visitor.go("Trade-offs"), visitor.go("Optimize")),
        visitor.page.reload,
    ):
        leave_and_return()
        visitor.click("Advanced")
        assert [visitor.box(label).input_value() for label in ("Batch window", "Seed")] == ["68", "7"]
    visitor.go("Site")
    visitor.tab("Machines")
    visitor.go("Optimize")
    assert visitor.box("Shuttles per aisle").input_value() == "4"
    visitor.type("Batch window", 7.5)
    visitor.sees("is 7.5. Set it to a whole number")


def test_every_page_of_a_fresh_server_and_the_sample_in_one_click(visit, tmp_path):
    with serving(tmp_path) as address:
        for name in reversed(list(PAGES)[1:]):
            visitor = visit(name, address)
            visitor.sees(PAGES[name][2])
            visitor.page.context.close()
        visitor = visit("", address)
        visitor.press("Run the sample")
        visitor.sees("Re-slot the rack by this plan, and expect to save")
        for title in ("Convergence", "Where the trips go"):
            visitor.sees_chart(title)
        assert visitor.page.get_by_role("tablist").bounding_box()["y"] < 768
        visitor.tab("Is it worth it?")
        visitor.sees_chart("Hours saved against repacks")
        visitor.press("See the plan")
        visitor.sees_chart("Aisle 1, left side")


def start_a_long_run(visit, orders):
    visitor = visit("Orders")
    visitor.load(orders)
    visitor.click("Advanced")
    visitor.type("Time limit", 200)
    visitor.press("Run")
    return visitor


def test_a_run_survives_a_page_switch_and_a_reload_and_stop_keeps_the_best(visit, orders):
    visitor = start_a_long_run(visit, orders)
    visitor.sees_chart("Convergence")
    visitor.go("Orders")
    visitor.go("Optimize")
    visitor.page.reload()
    visitor.sees("Best plan so far")
    visitor.press("Stop")
    visitor.sees("The search was stopped early")
    visitor.page.reload()
    visitor.sees("this plan saves")


def test_an_open_dialog_outlasts_the_end_of_a_search(visit, orders):
    first_tab = start_a_long_run(visit, orders)
    visitor = visit(first_tab.page.url.rpartition("/")[2])
    visitor.sees("Check the settings")
    assert visitor.page.url != first_tab.page.url
    visitor.type("Batch window", 17)
    visitor.click("Advanced")
    visitor.type("Time limit", 1)
    visitor.press("Run")  # it waits for the first tab's cores
    visitor.go("Site")
    visitor.tab("Rules")
    visitor.press("Edit site rules (0)")
    visitor.page.get_by_label("Blocked locations").fill("A1-L-T01-C01")
    first_tab.press("Stop")
    assert first_tab.box("Batch window").input_value() != "17"
    visitor.sees("orders.xlsx")
    visitor.press("Apply the rules")
    visitor.sees("Edit site rules (1)")


def test_bad_files_questions_columns_and_scope(visit, tmp_path):
    visitor = visit("Orders")
    visitor.upload(EXPORTS / "with_returns.csv")
    visitor.sees("33 rows read = 30 used + 3 skipped")
    visitor.sees_chart("ABC curve")
    visitor.click("Skipped rows")
    assert len(sheet_rows(visitor.download("Download all skipped rows", tmp_path / "s.xlsx"), "Skipped rows")) == 3
    visitor.click("Scope")
    visitor.type("Keep the busiest goods", 2)
    visitor.sees("for 2 goods")

    (tmp_path / "cut.xlsx").write_bytes((EXPORTS / "clean.xlsx").read_bytes()[:2000])
    visitor.upload(tmp_path / "cut.xlsx")
    visitor.sees("cut.xlsx is cut off or damaged")
    visitor.sees("for 2 goods")
    visitor.upload(EXPORTS / "ambiguous_dates.csv")
    visitor.sees("can be read in two ways")
    visitor.press("The month comes first")
    visitor.sees("ambiguous_dates.csv: 30 rows read")

    for name in ("first.csv", "next.csv"):
        (tmp_path / name).write_text(f"timestamp;{ODD}\n2026-03-14 08:00;A\n")
    visitor.upload(tmp_path / "first.csv")
    visitor.sees(f"Its columns are: timestamp, {ODD}.")
    visitor.page.get_by_role("combobox", name="Code of the good").click()
    visitor.page.get_by_role("option", name=ODD).click()
    visitor.page.keyboard.press("Escape")
    visitor.press("Use these columns")
    visitor.sees("first.csv: 1 row read")
    visitor.upload(tmp_path / "next.csv")
    visitor.sees("next.csv: 1 row read")


def test_saved_runs(visit, orders):
    visitor = visit("Orders")
    visitor.load(orders)
    visitor.press("Run")
    saving = one_sentence(as_in_the_app(orders))
    visitor.sees(saving)
    visitor.press("Save this run")
    visitor.type("Name for this run", ODD)
    visitor.sees(f"Saved as {ODD}")

    visitor.go("Site")
    visitor.tab("Controller")
    visitor.click("We do: the controller follows our order of trips")
    visitor.go("Optimize")
    visitor.type("Goods per tote", 2)
    visitor.press("Run")
    visitor.sees("See the plan")

    visitor.go("Runs")
    visitor.press("Save")
    visitor.sees(f"less machine time than {ODD}")
    visitor.sees("These runs have different controllers")
    visitor.sees("Holdings that differ between the two plans")
    visitor.press("Rename")
    visitor.type("New name", "Renamed")
    visitor.sees("Renamed takes")
    other = visit("Runs")
    other.press("Open")
    other.go("Runs")
    other.type("Name for this run", "A third")
    visitor.press("Delete")
    visitor.sees("Renamed will be gone")
    visitor.press("Delete it")
    visitor.sees("A third takes")
    other.go("Orders")
    other.go("Runs")
    other.press("Delete")
    other.press("Delete it")
    other.page.get_by_text("Holdings that differ between the two plans").wait_for(state="detached")
    other.press("Open")
    other.sees_chart("After: this plan")


def test_reslotting_with_rules_and_a_check_on_unseen_days(visit, orders, tmp_path):
    write_plan(optimize(read_orders(orders), method="coi"), tmp_path / "today.xlsx")
    visitor = visit("Orders")
    visitor.load(orders)
    visitor.go("Site")
    visitor.upload(tmp_path / "today.xlsx")
    visitor.tab("Rules")
    visitor.press("Edit site rules (0)")
    visitor.page.get_by_label("Blocked locations").fill("A1-L-T01-C01")
    visitor.press("Apply the rules")
    visitor.go("Optimize")
    visitor.click("Work on today's rack")
    visitor.type("Move at most", 5)
    visitor.click("Will it hold?")
    visitor.click("Test the plan on the latest days")
    visitor.sees("A1-L-T01-C01 is blocked, but holds")
    visitor.press("Run")
    visitor.tab("How it was tested")
    visitor.sees("against today's rack once it is mended")
    visitor.sees("Saving on unseen days")
    visitor.press("See the plan")
    visitor.sees_chart("Aisle 1, left side")
    moves = sheet_rows(visitor.download("Download the plan", tmp_path / "plan.xlsx"), "Moves")
    assert len({row["sku"] for row in moves} - {None}) == 5 and "A1-L-T01-C01" in {row["from"] for row in moves}


def test_five_visitors_at_once_each_get_their_own_result(visit, tmp_path):
    files = [orders_workbook(tmp_path / f"{i}.xlsx", random_orders(i, 20 + 5 * i)) for i in range(5)]
    visitors = [visit("Orders") for _ in files]
    for visitor, file in zip(visitors, files, strict=True):
        visitor.load(file)
    for visitor in visitors:
        visitor.page.get_by_role("button", name=re.compile("Run$")).click()
    for visitor, file in zip(visitors, files, strict=True):
        visitor.sees(one_sentence(as_in_the_app(file)))
