from sbsrs import optimize, read_orders, write_plan
from tests.support import orders_workbook, random_orders, sheet_rows


def no_table_is_cut(visitor):
    fits = visitor.page.locator(".whole-table").evaluate_all("all => all.map(t => t.scrollWidth <= t.clientWidth)")
    return fits and all(fits)


def test_each_study_and_its_row_as_a_plan(visit, tmp_path):
    orders = orders_workbook(tmp_path / "orders.xlsx", random_orders(9, minutes=300))
    visitor = visit("Orders")
    visitor.load(orders)
    visitor.go("Trade-offs")
    visitor.sees_chart("on the given days, against a simple rack")
    visitor.click("More")
    visitor.box("Goods per tote").fill("1, 3")
    visitor.press("Run the study")
    visitor.sees("Choose 3 goods per tote")
    assert "Out of date" not in visitor.text()

    visitor.go("Site")
    visitor.tab("Controller")
    visitor.click("We do: the controller follows our order of trips")
    visitor.go("Trade-offs")
    for study, values, chart in (
        ("Shuttles", "1, 4", "Lift and shuttle load"),
        ("Sequencing", "2", "Machine time"),
        ("Batch window", "30, 600", "against waiting"),
        ("Order growth", "1", "Waits against growth"),
        ("Any two settings", "2", "against waiting"),
        ("Goods per tote", "1..2", "Convergence"),
    ):
        visitor.click(study)
        visitor.page.locator("[class*=st-key-setting_values] input").first.fill(values)
        visitor.page.keyboard.press("Enter")
        visitor.settle()
        visitor.press("Run the study")
        visitor.sees("Download the study")
        visitor.sees_chart(chart)
    visitor.sees("Choose 2 goods per tote")
    visitor.page.get_by_role("button", name="Why?").click()
    visitor.sees("Rule: ")
    visitor.page.keyboard.press("Escape")
    assert no_table_is_cut(visitor)
    assert len(sheet_rows(visitor.download("Download the study", tmp_path / "study.xlsx"), "Scenarios")) == 2
    visitor.press("Open as a plan")
    visitor.sees_chart("Aisle 1, left side")

    write_plan(optimize(read_orders(orders), method="coi"), tmp_path / "today.xlsx")
    visitor.go("Site")
    visitor.upload(tmp_path / "today.xlsx")
    visitor.go("Trade-offs")
    visitor.click("Holdings moved")
    visitor.type("Move budget", "1, 5")
    visitor.press("Run the study")
    visitor.sees_chart("Hours saved against")


def test_levers_and_three_tables_of_a_long_history_and_a_row_planned_from_all_days(visit, tmp_path):
    visitor = visit("Orders")
    visitor.load(orders_workbook(tmp_path / "orders.xlsx", random_orders(9, baskets=30, minutes=1440)))
    visitor.go("Trade-offs")
    visitor.sees("so far")
    for words in ("on unseen days", "One more shuttle", "3 lifts to build", "not yet known"):
        visitor.sees_chart(words)
    visitor.press("Compare settings and plans")
    visitor.sees("Choose 2 shuttles per aisle: that still meets your goal.")
    visitor.page.get_by_test_id("stProgress").wait_for(state="detached")
    visitor.sees_chart("totes to fill")
    assert [visitor.text().count(words) for words in ("(today)", "not yet known", "Compare settings")] == [3, 0, 0]
    assert no_table_is_cut(visitor)
    assert len(sheet_rows(visitor.download("Download", tmp_path / "window.xlsx"), "Scenarios")) == 4

    visitor.page.get_by_role("button", name="Plan with these settings").nth(1).click()
    visitor.sees("See the plan")
    assert visitor.box("Shuttles per aisle").input_value() == "2" and "Out of date" not in visitor.text()
    visitor.go("Trade-offs")
    visitor.sees("Out of date")
    visitor.sees_chart("3 an aisle, not 2")
    visitor.sees_chart("totes to fill")
