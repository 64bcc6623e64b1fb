"""Columns that look like others, and faults that must not keep the rest out. All data is synthetic."""

import contextlib

import pandas as pd
import pytest

from sbsrs import Scenario, optimize, read_orders
from sbsrs.errors import InputError, Undecided
from sbsrs.files.formats.detect import open_file
from sbsrs.files.orders.time_columns import written_date
from sbsrs.files.stock.plans import read_plan
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.bins import BinCodes
from sbsrs.model.location import Location

TIMES = pd.date_range("2026-03-09 07:05", periods=20, freq="9h").repeat(2)
LINES = {"Date": TIMES, "SKU": ["A", "B", "C", "D"] * 10, "Quantity": [2, 1, 5, 1, 3] * 8}
SITE = Scenario(bins=BinCodes(pattern="{aisle}{side}-{column:02}-{tier}"), timing="dispatch")


@pytest.fixture
def read(tmp_path):
    def orders(goods=None, lines=LINES, **choices):
        with pd.ExcelWriter(tmp_path / "orders.xlsx") as book:
            for name, table in {"Orders": lines, "Goods": goods}.items():
                if table:
                    pd.DataFrame(table).to_excel(book, sheet_name=name, index=False)
        return read_orders(tmp_path / "orders.xlsx", **choices)

    return orders


@pytest.mark.parametrize("name", ["Order Shipping", "Order Handling", "Auftragspauschale", "Delivery"])
@pytest.mark.parametrize("amounts", [[0, 4.95, 0, 6.5], ["$4.95", "$0.00", "$12.00", "$3.10"], [500, 800, 500, 650]])
def test_money_is_no_order_number(read, name, amounts):
    assert read(lines=LINES | {name: pd.Series(amounts * 5).repeat(2).tolist()}).order_count is None


@pytest.mark.parametrize("numbers", [range(20), range(5001, 5021), [f"{n}.0" for n in range(5001, 5021)]])
def test_short_order_numbers_are_no_money(read, numbers):
    assert read(lines=LINES | {"WMS Order": pd.Series(numbers).repeat(2).tolist()}).order_count == 20


@pytest.mark.parametrize("text", ["Tray 12x8x25", "12x8x25", "BUNDLE-7BIG-7-30", "Box 12-8-25", "Marker 12 25"])
def test_a_name_with_numbers_is_no_date(text):
    assert not written_date(text)


@pytest.mark.parametrize(
    "text",
    ["Mon 3/9/26", "Montag, 9.3.26 07:05", "9 March 26", "Mar 9, 26", "March 9th, 2026", "2026年3月9日", "9.3.2026 г."],
)
def test_a_date_with_words_is_one(text):
    assert written_date(text)


@pytest.mark.parametrize("kind", [str, int])
def test_packed_times_under_an_unknown_name(read, kind):
    lines = {"Момент": list(map(kind, TIMES.strftime("%Y%m%d%H%M%S"))), "SKU": LINES["SKU"]}
    assert (read(lines=lines).time == TIMES).all()


def stock(read, text, **chosen):
    return read_plan(open_file(text.encode(), "stock.csv"), read(), SITE, chosen)


ROWS = [("1L-02-1", "A", 30, 1.5, 1), ("1R-14-3", "B", 8, 12.25, 3), ("2L-45-8", "C", 250, 3, 8)]


def listing(header, *columns):
    return "\n".join([header, *(",".join(str(row[i]) for i in (0, 1, *columns)) for row in ROWS)])


def test_a_quantity_is_found_by_its_values_beside_a_price_and_a_tier(read):
    plan = stock(read, listing("Ячейка,Код,Запас,Unit Price,Ярус", 2, 3, 4))
    assert [held.quantity for held in plan.holdings] == [30, 8, 250] and "taken from Запас" in plan.notices[0]


@pytest.mark.parametrize(("header", "columns"), [("Bin,SKU,Запас,Цена", (2, 3)), ("Bin,SKU,Цена", (3,))])
def test_numbers_that_may_be_the_quantity_are_asked_about(read, header, columns):
    with pytest.raises(InputError, match=r"Цена may be it.*stock\.quantity"):
        stock(read, listing(header, *columns))
    assert {held.quantity for held in stock(read, listing(header, *columns), quantity=()).holdings} == {None}


def test_negative_rows_are_skipped_unless_most_are(read):
    plan = stock(read, listing("Bin,SKU,Qty", 2) + "\n1L-03-1,A,-2\n1L-02-1,D,3-")
    assert plan.skipped == {"negative stock": 2} and len(plan.rows) == 3 and "row 5 (A: -2)" in plan.notices[0]
    with pytest.raises(InputError, match="mostly negative numbers under Qty"):
        stock(read, "Bin,SKU,Qty\n1L-03-1,A,-2\n1L-02-1,D,-3\n1L-04-1,B,1")


@pytest.mark.parametrize("header", ["Bin,ABC,1,2", "Bin,ABC,SKU 1,SKU 2", "Bin,ABC,Item,Item"])
def test_compartments_across_are_not_read_in_part(read, header):
    with pytest.raises(InputError, match=r"several goods in a row.*Its columns are: Bin, ABC, "):
        stock(read, f"{header}\n1L-02-1,x,A,B\n1R-14-3,x,C,\n2L-45-8,x,D,A")


GOODS = {"SKU": ["A", "B"], "Max Qty": [10, 20]}


def test_a_packing_level_in_brackets_is_no_unit(read):
    orders = read(GOODS | {"Weight (Base Unit)": [200, 500], "Weight UOM (Base Unit)": ["G", "G"]})
    assert [good.unit_weight for good in orders.goods[:2]] == [0.2, 0.5]


def test_a_faulty_figure_keeps_out_neither_the_orders_nor_a_plan_that_does_not_need_it(read):
    orders = read(GOODS | {"Weight (stone)": [2, 5]})
    assert (len(orders), orders.goods[1].max_quantity, orders.goods[1].unit_weight) == (40, 20, None)
    assert any("not a known unit" in text and "without Weight (stone)" in text for text in orders.notices)
    assert optimize(orders, SITE, method="seed").total_seconds > 0
    with pytest.raises(InputError, match=r"not a known unit.*--map unit_weight="):
        optimize(orders, SITE.changed({"tote_weight": 30}), method="seed")


def test_no_plan_is_made_without_a_faulty_rule_unless_asked_for(read):
    goods = GOODS | {"Alone": ["yes", "perhaps"]}
    with pytest.raises(InputError, match=r"'perhaps' under alone.*--map alone="):
        optimize(read(goods), SITE, method="seed")
    assert optimize(read(goods, columns={"alone": []}), SITE, method="seed").total_seconds > 0


def test_a_pin_in_the_sites_own_code(read):
    orders = read(GOODS | {"Pin": ["2r-14-3", "A1-L-T02-C05"]})
    result = optimize(orders, SITE, method="seed")
    assert [result.plan.by_key[key] for key in "ab"] == [Location(2, "R", 3, 14), Location(1, "L", 2, 5)]
    assert SavedRuns().open(SavedRuns().save("pinned", result)).request.orders.pins == (("A", "2r-14-3"),)
    with pytest.raises(InputError, match=r"'2r-14-3' is no bin of this site\. Give the site's bin code"):
        optimize(orders, method="seed")


@pytest.mark.parametrize("form", ["{:,.2f}", "{:.4f}", "{:.2f} SEK", "¥{:.0f}", "{:.0f}"])
def test_large_and_ever_new_amounts_are_no_order_numbers(read, form):
    amounts = pd.Series([form.format(i * 7919.37 % 15000) for i in range(1, 21)]).repeat(2).tolist()
    with contextlib.suppress(Undecided):  # bare whole numbers are asked about
        assert read(lines=LINES | {"Order Shipping": amounts}).order_count is None


@pytest.mark.parametrize("name", ["WMS Order", "Delivery No", "Pick List"])
@pytest.mark.parametrize("form", ["{}.00", "{}.1"])
def test_numbers_that_count_on_are_no_money(read, name, form):
    assert read(lines=LINES | {name: [form.format(5001 + i // 2) for i in range(40)]}).order_count == 20


@pytest.mark.parametrize("text", ["12*8*25", "12\u00d78\u00d725", "Лоток 12-8-25", "10-10-25 Fertilizer", "12/8/25 cm"])
def test_a_size_is_no_date(text):
    assert not written_date(text)


@pytest.mark.parametrize(
    "text", ["sexta-feira, 13/03/26 07:05", "Cuma 13.03.26 07:05", "pt., 13.03.26", "March 13, 26"]
)
def test_any_weekday_before_a_time_and_long_months_make_dates(text):
    assert written_date(text)


def test_packed_times_are_not_passed_over_for_other_unnamed_dates(read):
    lines = {"Срок": ["2027-01-15", "2027-02-15"] * 20, "Момент": TIMES.strftime("%Y%m%d%H%M%S"), "SKU": LINES["SKU"]}
    with pytest.raises(Undecided, match="Срок or in Момент"):
        read(lines=lines)


@pytest.mark.parametrize("name", ["Stock in bin", "Bin Content", "Total", "Warehouse stock", "Product Stock"])
def test_a_quantity_whose_name_also_speaks_of_something_else(read, name):
    assert [held.quantity for held in stock(read, listing(f"Bin,SKU,{name}", 2)).holdings] == [30, 8, 250]


@pytest.mark.parametrize("name", ["Min", "Reorder point", "Age (days)", "Picks"])
def test_a_planning_figure_is_no_quantity(read, name):
    assert {held.quantity for held in stock(read, listing(f"Bin,SKU,{name}", 2)).holdings} == {None}


def test_an_unnamed_quantity_beside_the_parts_of_a_location_or_always_the_same(read):
    plan = stock(read, "aisle,side,tier,column,SKU,Запас\n1,L,1,2,A,30\n1,R,2,3,B,8")
    assert [held.quantity for held in plan.holdings] == [30, 8]
    assert "If Запас holds it" in stock(read, "Bin,SKU,Запас\n1L-02-1,A,50\n1R-14-3,B,50").notices[0]


@pytest.mark.parametrize(
    "header", ["Bin,Left,Right", "Bin,Fach A,Fach B", "Bin,Front SKU,Rear SKU", "Bin,0,1", "Bin,10,20", "Ячейка,1,2"]
)
def test_compartments_across_under_any_names(read, header):
    with pytest.raises(InputError, match=rf"several goods in a row.*Its columns are: {header.replace(',', ', ')}"):
        stock(read, f"{header}\n1L-02-1,A,B\n1R-14-3,C,D")


@pytest.mark.parametrize("name", ["Weight (Stock Keeping Unit)", "Gewicht (Basis-ME)", "Poids (unité de base)"])
def test_other_names_for_the_base_unit(read, name):
    assert read(GOODS | {name: [2, 5]}).goods[0].unit_weight == 2


def test_a_goods_file_that_is_no_table_is_not_asked_for_times(read, tmp_path):
    (tmp_path / "goods.csv").write_text("hello\n")
    read()
    with pytest.raises(InputError, match=r"Export it as an Excel workbook or as CSV, with a column for sku\."):
        read_orders(tmp_path / "orders.xlsx", goods=tmp_path / "goods.csv")
