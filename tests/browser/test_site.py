from sbsrs import read_site
from tests.support import orders_workbook, random_orders, sheet_rows


def test_from_a_stock_list_to_a_plan_in_the_sites_codes_and_the_next_visit(visit, tmp_path):
    orders = random_orders(3)
    bins = [f"{1 + i % 4:02}-{1 + 7 * i % 30:02}-{1 + i % 5:02}" for i in range(len(orders.goods))]
    rows = [f"{code},{good.sku},1" for code, good in zip(bins, orders.goods, strict=True)]
    (tmp_path / "stock.csv").write_text("\n".join(["Bin,SKU,Qty", *rows, "DOCK,X,5"]))
    visitor = visit("Site")
    visitor.upload(tmp_path / "stock.csv")
    visitor.sees(f"{len(rows) + 1} rows read = {len(rows)} used + 1 skipped")
    visitor.sees("This is partly a guess")
    visitor.sees_chart("Aisle 2")
    visitor.choose("Part 1", "Aisle")
    assert [visitor.box(label).input_value() for label in ("Aisles", "Tiers", "Columns")] == ["4", "5", "15"]
    visitor.type("Columns", 14)
    visitor.sees("15 columns would hold them")

    visitor.go("Orders")
    visitor.load(orders_workbook(tmp_path / "orders.xlsx", orders))
    visitor.sees("The stock list cannot be used")
    visitor.go("Site")
    visitor.press("Fit the rack to the bins: 4 aisles, 5 tiers, 15 columns")
    visitor.tab("Controller")
    visitor.click("A free bin in its ABC zone")
    visitor.go("Optimize")
    visitor.click("Work on today's rack")
    visitor.type("At most this many repacks", 0)
    visitor.press("Run")
    visitor.tab("Is it worth it?")
    visitor.sees("0 s at 2 min each")
    plan = sheet_rows(visitor.download("Download the plan", tmp_path / "plan.xlsx"), "Plan")
    visitor.press("See the plan")
    visitor.sees_chart("After: this plan")
    visitor.tab("For the WMS")
    assert "01-01-01,A," in visitor.download("Download the zones as CSV", tmp_path / "zones.csv").read_text()

    later = visit("Site")
    later.tab("Site file")
    kept = read_site(later.download("Save the site file", tmp_path / "site.toml"))
    assert (kept.bins.pattern, kept.site.columns) == ("{aisle:02}-{bay:02}-{tier:02}", 15)
    assert (kept.timing, kept.put_away) == ("dispatch", "zones")
    assert [str(kept.bins.find(row["bin"])) for row in plan] == [row["location"] for row in plan]
