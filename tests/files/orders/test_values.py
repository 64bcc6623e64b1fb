"""Layouts, column names, values, goods and scope."""

import datetime as dt

import pytest

from sbsrs import InputError, read_orders
from sbsrs.files.orders.paths import read_paths
from sbsrs.model.location import Location
from sbsrs.model.rules import GoodRule
from sbsrs.studies.report.profile import profile_of
from tests.support import EXPORTS, lines_of, orders_of, workbook

WHEN = "2026-03-14 19:05:00"


@pytest.fixture
def file(tmp_path):
    def write(*lines):
        path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
        path.write_text("\n".join(lines) + "\n", "utf-8")
        return path

    return write


@pytest.mark.parametrize(
    "header",
    [
        "ORDER NO.;Order_Date;Item Code;Qty (pcs)",
        "Auftrags-Nr.;Erstellt am;Artikel-Nr.;Stückzahl",
        "Nº de pedido;Fecha y hora;Código del artículo;Cantidad",
        "N° de commande;Date de commande;Référence article;Qté",
        "Número do pedido;Data/Hora;Código do produto;Quantidade",
        "订单编号;下单时间;商品编码;数量（件）",
        "wms_order_key;line_created_datetime;wms_sku_key;line_qty",
    ],
)
def test_column_names(file, header):
    assert lines_of(read_orders(file(header, f"7;{WHEN};A;2"))) == [("7", WHEN, "A", 2)]


def test_a_name_counts_only_if_the_values_agree(file):
    orders = read_orders(file("Date;Item;Material;Units;Booked;Pieces", f"Mon;10;A;box;{WHEN};2"))
    assert lines_of(orders) == [("", WHEN, "A", 2)] and orders.order_count is None


def test_a_second_date_column_is_pointed_out_and_can_be_chosen(file):
    path = file("ship date;order date;sku", f"2026-03-20 01:00;{WHEN};A")
    assert "ship date also holds dates" in read_orders(path).notices[0] and lines_of(read_orders(path))[0][1] == WHEN
    assert lines_of(read_orders(path, columns={"timestamp": "SHIP DATE"}))[0][1] == "2026-03-20 01:00:00"
    with pytest.raises(InputError, match="no column 'when'"):
        read_orders(path, columns={"timestamp": "when"})


def test_without_a_header_no_row_is_lost(file):
    path = file(f"{WHEN};A", f"{WHEN};B")
    with pytest.raises(InputError, match="Column A, Column B"):
        read_orders(path)
    assert len(read_orders(path, columns={"sku": "Column B"})) == 2


@pytest.mark.parametrize(
    "stamp",
    [
        "2026-03-14T19:05:00.250+01:00",
        "2026-03-14T19:05Z",
        "2026/3/14 19:05",
        "14.03.2026 19.05",
        "14.03.26 19:05 Uhr",
        "3/14/2026 7:05:00 p.m.",
        "14-MAR-26 07.05.00.000000 PM",
        "March 14th, 2026 7:05 PM",
        "14. März 2026, 19:05",
        "14 de marzo de 2026 19:05",
        "sam. 14 mars 2026 19h05",
        "Sat Mar 14 19:05:00 CET 2026",
        "2026年3月14日 下午7:05",
        "2026年03月14日19时05分00秒",
        "20260314190500",
        "20260314T190500",
        "20260314 1905",
        "46095,795138889",
        "1773515100",
        "1773515100000",
        "/Date(1773515100000)/",
        "2026/3/14 7:05:00 下午",
        "2026/3/14 PM 7:05",
        "14/03/2026 7:05p",
        "14/03/2026 07:05 da tarde",
        "14/03/2026 1905",
        "14-MAR-26 07.05.00.000000000 PM +01:00",
        "2026-03-14T19:05:00+01:00[Europe/Berlin]",
        "2026-03-14 19:05:00 America/New_York",
        "Sat Mar 14 2026 19:05:00 GMT+0100 (Central European Standard Time)",
        "14/Mar/2026:19:05:00 +0100",
        "2026-03-14-19.05.00.000000",
        "2026-03-14 19:05:00 -0500",
    ],
)
def test_timestamps(file, stamp):
    assert lines_of(read_orders(file("timestamp;sku", f"{stamp};A")))[0][1] == WHEN


@pytest.mark.parametrize(
    "times", [("19:05", "0:07"), ("190500", "700"), ("1905", "0007"), ("7:05 PM", "12:07 AM"), ("19.05", "00.07")]
)
def test_date_and_time_apart(file, times):
    orders = read_orders(file("Zeit;Datum;Artikel", *(f"{time};20260314;A" for time in times)))
    assert [line[1] for line in lines_of(orders)] == ["2026-03-14 00:07:00", WHEN]


@pytest.mark.parametrize(
    ("cells", "times", "notice"),
    [
        (["8.25", "9.75", "10"], ["08:15", "09:45", "10:00"], "decimal hours, so 8.25 is 08:15"),
        (["0,50", "8,25", "9,00"], ["00:30", "08:15", "09:00"], "decimal hours, so 8,25 is 08:15"),
        ([8.25, 9.3333333, 10], ["08:15", "09:20", "10:00"], "decimal hours"),
        (["8.25", "9.30"], ["08:25", "09:30"], "hours and minutes, so 8.25 is 08:25"),
        ([8.05, 9.3, 10], ["08:05", "09:30", "10:00"], "hours and minutes, so 8.05 is 08:05"),
        ([f"8.{m:02}" for m in range(0, 60, 4)], [f"08:{m:02}" for m in range(0, 60, 4)], None),
        (["0.25", "0.375", "0.5"], ["06:00", "09:00", "12:00"], None),
        (["0.25", "0.75"], ["06:00", "18:00"], None),
        ([0.0, 0.25, 0.5], ["00:00", "06:00", "12:00"], None),
    ],
)
def test_fractions_in_a_time_column_are_decided_for_the_whole_column(tmp_path, cells, times, notice):
    rows = [("date", "time", "sku"), *(("2026-03-14", cell, "A") for cell in cells)]
    orders = read_orders(workbook(tmp_path / "a.xlsx", A=rows))
    assert [line[1][11:16] for line in lines_of(orders)] == times
    assert [notice in text for text in orders.notices if "times of day" in text] == [True] * bool(notice)


def test_one_slip_does_not_turn_minutes_into_decimals(file):
    orders = read_orders(file("date;time;sku", *(f"2026-03-14;8.{minute};A" for minute in (*range(10, 60), 75))))
    assert lines_of(orders)[0][1][11:16] == "08:10" and orders.skipped == {"unreadable timestamp": 1}


def test_a_lone_date_whose_year_may_come_first_is_asked(file):
    path = file("date;sku", "26-03-14 19:05;A")
    with pytest.raises(InputError, match=r"26 March 2014 or 14 March 2026.*--date-order ymd \(the year\)"):
        read_orders(path)
    assert lines_of(read_orders(path, date_order="ymd"))[0][1] == WHEN


def test_daylight_saving_neither_shifts_nor_drops(file):
    stamps = ["2026-03-29 02:30:00+01:00", "2026-10-25 02:30:00+02:00", "2026-10-25 02:30:00+01:00"]
    orders = read_orders(file("timestamp;sku", *(f"{stamp};A" for stamp in stamps)))
    assert [line[1] for line in lines_of(orders)] == [stamp[:19] for stamp in stamps]


@pytest.mark.parametrize(
    ("dates", "first"),
    [
        (["01/02/2026"] * 500 + ["13/02/2026"], "2026-02-01"),
        (["01/02/2026", "01/13/2026"], "2026-01-02"),
        (["26-03-09", "26-03-15"], "2026-03-09"),
        (["05/05/2026"], "2026-05-05"),
        (["26-Mar-14", "26-Mar-15"], "2026-03-14"),
    ],
)
def test_one_value_decides_the_order_for_the_whole_column(file, dates, first):
    assert lines_of(read_orders(file("date;sku", *(f"{date} 08:00;A" for date in dates))))[0][1][:10] == first


def test_dates_in_both_orders_are_not_guessed(file):
    path = file("date;sku", "13/02/2026;A", "02/14/2026;A")
    with pytest.raises(InputError, match="mix two styles"):
        read_orders(path)
    assert read_orders(path, date_order="dmy").skipped == {"unreadable timestamp": 1}


def test_a_sister_sheet_can_decide_the_order(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx", A=[("date", "sku"), ("01/02/2026", "A")], B=[("date", "sku"), ("13/02/2026", "A")]
    )
    assert lines_of(read_orders(path))[0][1][:10] == "2026-02-01"


def test_dates_that_excel_converted_the_wrong_way_round(tmp_path):
    rows = [("date", "sku"), (dt.datetime(2026, 11, 3), "A"), (dt.datetime(2026, 12, 3), "A"), ("13/03/2026", "A")]
    orders = read_orders(workbook(tmp_path / "a.xlsx", A=rows))
    assert [line[1][5:10] for line in lines_of(orders)] == [
        "03-11",
        "03-12",
        "03-13",
    ] and "exchanged" in orders.notices[0]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.500", "2,5"], [1500, 2.5]),
        (["1.500", "0.25"], [1.5, 0.25]),
        (["1,500", "2"], [1500, 2]),
        (["1 500,5", "1'200", "3 ST", "1e2"], [1500.5, 1200, 3, 100]),
        (["1,234,567", "1,234"], [1234567, 1234]),
        (["2-", "(2)", "−2", "4"], [4]),
    ],
)
def test_number_styles(file, cells, values):
    assert read_orders(file("timestamp;sku;qty", *(f"{WHEN};A;{cell}" for cell in cells))).quantity.tolist() == values


@pytest.mark.parametrize("cells", [["2,000", "12,000"], ["1,234", "2"]])
def test_an_open_number_style_is_asked(file, cells):
    path = file("timestamp;sku;qty", *(f"{WHEN};A;{cell}" for cell in cells))
    with pytest.raises(InputError, match="--decimal"):
        read_orders(path)
    assert read_orders(path, decimal="point").quantity[0] == pytest.approx(
        1000 * read_orders(path, decimal="comma").quantity[0]
    )


def test_codes_stay_text(file):
    codes = ["007", "7", "1E5", "100000", "NA", "null", "1.10", "1.1", "1.0", "TRUE", "=1+1", "Total", "sku"]
    orders = read_orders(file("order;timestamp;sku", *(f"1;{WHEN};{code}" for code in [*codes, " na "])))
    assert sorted(good.sku for good in orders.goods) == sorted(codes)


def test_every_row_is_accounted_for(file):
    path = file(
        "Outbound report",
        "",
        "order;timestamp;name;sku;qty",
        f"1;{WHEN};x;A;1",
        ";;;;",
        "order;timestamp;name;sku;qty",
        "Page 2",
        "2;;x;A;1",
        "2;31/02/2026;x;A;1",
        f"2;{WHEN};x;;1",
        f"2;{WHEN};x;A;",
        f"2;{WHEN};x;A;many",
        f"2;{WHEN};x;A;0",
        f"2;{WHEN};x;y;A;1",
        *[f"3;{WHEN};x;B;1"] * 3,
        "Grand total;;;;17",
    )
    reading = read_paths([path], None, None)
    assert reading.skipped_rows()[["Row", "Reason"]].values.tolist() == [
        [6, "repeated header"],
        [7, "title or note"],
        [8, "no timestamp"],
        [9, "unreadable timestamp"],
        [10, "no good code"],
        [11, "no quantity"],
        [12, "unreadable quantity"],
        [13, "zero quantity"],
        [14, "more cells than the header"],
        [18, "total row"],
    ]
    assert (len(reading.orders), sum(reading.orders.skipped.values())) == (4, 10)


def test_returns_are_skipped_with_their_row_numbers():
    skipped = read_paths([EXPORTS / "with_returns.csv"], None, None).skipped_rows()
    assert skipped[["Row", "Reason"]].values.tolist() == [
        [32, "negative quantity (return)"],
        [33, "zero quantity"],
        [34, "no good code"],
    ]


def test_a_last_row_that_is_cut_off_is_no_line(tmp_path):
    (tmp_path / "a.csv").write_text(f"timestamp,sku,note\n{WHEN},ABC,\n{WHEN},ABC,\n{WHEN},AB")
    assert read_orders(tmp_path / "a.csv").skipped == {"row is cut off": 1}


def test_an_order_given_only_on_its_first_line(file):
    orders = read_orders(file("order;timestamp;sku", f"1;{WHEN};A", ";;B", "2;2026-03-15 01:00;A", ";;C"))
    assert [(order, sku) for order, _, sku, _ in lines_of(orders)] == [("1", "A"), ("1", "B"), ("2", "A"), ("2", "C")]


def test_files_that_repeat_each_other_are_pointed_out():
    orders = read_orders(EXPORTS / "clean.csv", EXPORTS / "erp_report.xlsx")
    assert len(orders) == 60 and "erp_report.xlsx, sheet Daten seems to repeat clean.csv: 30" in orders.notices[0]


def test_other_sheets_are_named_and_can_be_chosen(tmp_path):
    path = workbook(
        tmp_path / "a.xlsx",
        Receipts=[("date", "item"), (WHEN, "X"), (WHEN, "Y")],
        Orders=[("timestamp", "sku"), (WHEN, "A")],
    )
    assert len(read_orders(path)) == 1 and "not read: Receipts" in read_orders(path).notices[0]
    assert len(read_orders(path, sheets=["receipts", "Orders"])) == 3


def test_goods_come_as_a_sheet_or_a_file(file, tmp_path):
    rows = [
        ("Artikel", "Bezeichnung", "Bestand", "Kapazität", "unit_weight", "group", "alone", "max_tier", "pin"),
        ("na", "Nuts", 30, 120, 0.5, "nuts", "yes", 2, "a1-l-t02-c05"),
        (4711, "Water", 5, 0),
        ("IDLE", "", 1, 2),
    ]
    goods = workbook(tmp_path / "goods.xlsx", A=rows)
    for orders in (read_orders(EXPORTS / "clean.csv", goods=goods), read_orders(goods, EXPORTS / "clean.csv")):
        by_sku = {good.sku: good for good in orders.goods}
        nuts, water = by_sku["NA"], by_sku["004711"]
        assert (len(by_sku), nuts.stock_quantity, nuts.max_quantity, nuts.unit_weight) == (9, 30, 120, 0.5)
        assert (water.name, water.stock_quantity, water.max_quantity) == ("Water", 5, None)
        assert orders.rules.goods == (GoodRule("na", Location(1, "L", 2, 5), "nuts", True, 2),)
        assert "7 goods (004711, " in orders.assumptions()[0]


def test_a_units_size_needs_all_three_lengths(file):
    goods = file("Artikel;Länge (mm);Breite;Höhe;Bestand", "NA;120;80,5;40;", "1E5;120;;40;3", "na;;;;7")
    orders = read_orders(EXPORTS / "clean.csv", goods=goods)
    nuts, other = (orders.goods[orders.index(sku)] for sku in ("NA", "1E5"))
    assert (nuts.unit_size, nuts.stock_quantity, other.unit_size) == ((120, 80.5, 40), 7, None)
    assert "not usable, and count as missing: 1E5 (row 3: 120)" in orders.notices[-1]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["sku;stock;max", "A;1;2", "a;1;3"], "listed twice"),
        (["sku;alone", "A;maybe"], "Write yes or no"),
        (["name;stock;max", "A;1;2"], "code of the good"),
    ],
)
def test_goods_that_cannot_be_trusted_are_refused(file, rows, words):
    with pytest.raises(InputError, match=words):
        read_orders(EXPORTS / "clean.csv", goods=file(*rows))


def test_scope(file):
    lines = [
        (13, "A"),
        (14, "A"),
        (14, "B"),
        (15, "B"),
        (15, "C"),
        (15, "POST"),
        (15, "post"),
        (15, "GIFT_1"),
        (16, "A"),
    ]
    path = file("timestamp;sku", *(f"2026-03-{day} 23:59;{sku}" for day, sku in lines))
    orders = read_orders(path, first_day="2026-03-14", last_day=dt.date(2026, 3, 15), exclude=["Post", "gift*"], top=1)
    assert [good.sku for good in orders.goods] == ["B"]
    assert orders.skipped == {"outside the chosen dates": 2, "code left out": 3, "not among the busiest goods": 2}


def test_the_profile():
    profile = profile_of(orders_of([[0, 1], [0, 1, 2], [0]], minutes=600))
    assert profile.by_day.values.tolist() == [["2026-03-02", 5], ["2026-03-03", 1]]
    assert profile.by_hour.query("lines > 0").values.tolist() == [["Mon", 8, 2], ["Mon", 18, 3], ["Tue", 4, 1]]
    assert profile.abc["share"].tolist() == pytest.approx([0, 3 / 6, 5 / 6, 1])
    assert profile.lines_an_order.values.tolist() == [[1, 1], [2, 1], [3, 1]]
    assert profile.together.values.tolist() == [["G0", "G1", 2], ["G0", "G2", 1], ["G1", "G2", 1]]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Delivery;Item No;Material;Created On;Qty", ["7;10;A1;{};2", "7;20;B2;{};2"]),
        ("item_id;order_id;product_id;created_at;qty_ordered", ["41;7;A1;{};2", "42;7;B2;{};2"]),
        ("Pedido;Fecha;Producto;Código;Uds", ["7;{};Leche entera;A1;2", "7;{};Pan;B2;2"]),
        ("N° Cde;Date Cde;Famille article;Réf. art.;Qté reliquat;Qté livrée", ["7;{};F;A1;0;2", "7;{};F;B2;1;2"]),
        ("Order;Date;Item (Description);Item (Code);Qty", ["7;{};X;A1;2", "7;{};Y;B2;2"]),
        ("Order;;Customer;Product;;Qty", ["No;Date;Code;Code;Name;", "7;{};C;A1;x;2", "7;{};C;B2;y;2"]),
        ("order;date;sku;qty", ["7;{};A1;2", "qty;sku;order;date", "2;B2;7;{}"]),
        ("order;date;sku;qty;Printed;2026-04-01", ["7;{};A1;2", "7;;B2;2", "7;{};Subtotal;4"]),
        ('"order,date,sku,qty"', ['"7,{},A1,2"', '"7,{},""B2"",2"']),
        ("Order;Order Date;Created At;SKU;Qty", ["7;2026-03-14;{};A1;2", "7;2026-03-14;{};B2;2"]),
    ],
)
def test_columns_that_mislead(file, header, rows):
    orders = read_orders(file(header, *(row.format(WHEN) for row in rows)))
    assert lines_of(orders) == [("7", WHEN, "A1", 2), ("7", WHEN, "B2", 2)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date;Pick Duration;Start", "2026-03-14;00:00:42;19:05"),
        ("Order Time;Order Date;Pick Time", "19:05;2026-03-14;20:00"),
        ("Date;Time;AM/PM", "2026-03-14;7:05;PM"),
        ("Date;Hour;Minute", "2026-03-14;19;5"),
        ("ERDAT;ERZET", "20260314;19050012"),
    ],
)
def test_the_time_of_day_that_belongs_to_the_date(file, header, row):
    assert lines_of(read_orders(file(f"{header};sku", f"{row};A")))[0][1] == WHEN


def test_a_time_that_cannot_be_read_is_not_midnight(file):
    with pytest.raises(InputError, match="unreadable timestamp"):
        read_orders(file("date;time;sku", "2026-03-14;early;A"))


def test_a_rival_column_is_pointed_out(file):
    assert "Reference can be chosen" in read_orders(file("Date;Reference;Item", f"{WHEN};PO-1;A1")).notices[0]


def test_stock_movements(file):
    path = file("Date;Material;Quantity", f"{WHEN};A;2-", f"{WHEN};B;-1", f"{WHEN};A;500")
    assert "--negative-picks" in read_orders(path).notices[0]
    picks = read_orders(path, negative_picks=True)
    assert (picks.quantity.tolist(), picks.skipped) == ([2, 1], {"positive quantity (receipt)": 1})


def test_one_missing_time_is_not_filled_in(file):
    path = file("order;timestamp;sku", f"1;{WHEN};A", f"1;{WHEN};B", "1;;C")
    assert read_orders(path).skipped == {"no timestamp": 1}
