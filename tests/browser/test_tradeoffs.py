from sbsrs import optimize, read_orders, write_plan
from tests.support import orders_workbook, random_orders, sheet_rows


def test_each_study_and_its_row_as_a_plan(visit, tmp_path):
    orders = orders_workbook(tmp_path / "orders.xlsx", random_orders(9, minutes=300))
    visitor = visit("Orders")
    visitor.load(orders)
    visitor.go("Trade-offs")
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
        visitor.page.get_by_role("textbox").first.fill(values)
        visitor.page.keyboard.press("Enter")
        visitor.settle()
        visitor.press("Run the study")
        visitor.sees("Rule: ")
        visitor.sees_chart(chart)
    visitor.sees("Choose 2 goods per tote")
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


def test_a_study_of_a_long_history_is_on_unseen_days_and_its_row_is_planned_from_all(visit, tmp_path):
    visitor = visit("Orders")
    visitor.load(orders_workbook(tmp_path / "orders.xlsx", random_orders(9, baskets=30, minutes=1440)))
    visitor.go("Trade-offs")
    visitor.click("Shuttles")
    visitor.type("Shuttles per aisle", "1, 4")
    visitor.press("Run the study")
    assert "on 6 unseen days" in visitor.sees("Choose 1 shuttle per aisle")
    visitor.sees_chart("Machine time on unseen days")
    visitor.press("Plan with these settings")
    visitor.sees("made from all days")
    assert visitor.box("Shuttles per aisle").input_value() == "1" and "Out of date" not in visitor.text()
