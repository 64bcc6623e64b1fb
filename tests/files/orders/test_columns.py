"""Columns by their names and values, lists of movements, and more languages. All data is synthetic."""

import csv
import datetime as dt
import random

import pytest

from sbsrs import InputError, read_orders
from sbsrs.cli.main import main
from sbsrs.errors import Undecided
from sbsrs.files.orders.columns import WhichColumn
from tests.support import ROOT, lines_of, workbook

FIELD = ROOT / "tests" / "field"
_, *ROWS = csv.reader((FIELD / "orders.csv").read_text("utf-8").splitlines())
ORDER, TIME, SKU, QTY = map(list, zip(*ROWS, strict=True))
TIMES = [dt.datetime.fromisoformat(time) for time in TIME]
FIRST = [i == 0 or ORDER[i] != ORDER[i - 1] for i in range(len(ROWS))]


def baskets(lines):
    """The lines of each order, whatever its number."""
    return sorted(sorted(line[1:] for line in lines if line[0] == order) for order in {line[0] for line in lines})


RIGHT = baskets([(order, time, sku, float(quantity)) for order, time, sku, quantity in ROWS])


def each(pattern, values=None):
    return [pattern.format(value) for value in values or range(len(ROWS))]


def cycle(*values):
    return [values[i % len(values)] for i in range(len(ROWS))]


def once(values):
    return [value if first else "" for value, first in zip(values, FIRST, strict=True)]


DAY, CLOCK = each("{:%d.%m.%Y}", TIMES), each("{:%H:%M}", TIMES)
BINS = [f"0{1 + i % 3}-{13 + i % 9}-0{1 + i % 4}" for i in range(len(ROWS))]
CUSTOMERS = [f"C{int(order) % 4 + 700}" for order in ORDER]
POSITIONS = [10 * ORDER[: i + 1].count(order) for i, order in enumerate(ORDER)]


@pytest.fixture
def export(tmp_path):
    def write(columns, *more_rows):
        with (tmp_path / "export.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file, delimiter=";").writerows([columns, *zip(*columns.values(), strict=True), *more_rows])
        return tmp_path / "export.csv"

    return write


@pytest.fixture
def inspect(capsys):
    def call(*words, status=0):
        with pytest.raises(SystemExit) as ended:
            main(["inspect", *map(str, words)])
        out, err = capsys.readouterr()
        assert ended.value.code == status, err
        return list(map(tuple, csv.reader(out.splitlines())))[1:], err

    return call


@pytest.mark.parametrize(
    ("name", "flags"),
    [
        ("odoo_moves.xlsx", []),
        ("odoo_field_paths.csv", []),
        ("sap_mb51.xlsx", ["--negative-picks"]),
        ("sap_mb51_with_scrap.xlsx", ["--negative-picks", "--where", "Movement Type=601"]),
        ("sap_ltap.csv", []),
        ("shopify_orders.csv", []),
        ("in_and_out.csv", []),
        ("polish.csv", []),
    ],
)
def test_field_exports(inspect, name, flags):
    lines, said = inspect(FIELD / name, "--lines", *flags)
    assert baskets([(*line[:3], float(line[3])) for line in lines]) == RIGHT
    assert f"Columns of {name}" in said and " as sku" in said and "several values" not in said


def test_an_empty_code_column_is_refused_as_such(inspect, export):
    assert (
        "sku, which should hold the code of the good (sku), is empty"
        in (inspect(FIELD / "empty_code_column.csv", status=2)[1])
    )
    with pytest.raises(InputError, match=r"Item No., which .* is empty"):
        read_orders(export({"Date": TIME, "Item No.": cycle(""), "Product": cycle("Red cup", "Tea spoon")}))


SYSTEMS = {
    "Business Central": {
        "Posting Date": TIME,
        "Entry Type": cycle("Sale"),
        "Document No.": ORDER,
        "Item No.": SKU,
        "Location Code": cycle("MAIN"),
        "Order No.": cycle(""),
        "Quantity": QTY,
        "Remaining Quantity": cycle(0),
        "Entry No.": each("9{:03}"),
    },
    "Amazon": {
        "amazon-order-id": each("302-{}-77", ORDER),
        "order-item-id": each("6811{:04}"),
        "purchase-date": TIME,
        "last-updated-date": cycle("2026-05-01 10:00"),
        "sku": SKU,
        "asin": each("B00{}", SKU),
        "quantity-purchased": QTY,
        "item-price": cycle("9.99", "4.50"),
    },
    "WooCommerce": {
        "Order Number": ORDER,
        "Order Date": TIME,
        "Item #": [position // 10 for position in POSITIONS],
        "SKU": SKU,
        "Quantity (- Refund)": QTY,
        "Item Cost": cycle(3, 7),
    },
    "Shopify": {
        "Name": each("#{}", ORDER),
        "Paid at": once(cycle("2026-05-01 10:00")),
        "Created at": TIME,
        "Lineitem quantity": QTY,
        "Lineitem sku": SKU,
        "Billing Name": once(CUSTOMERS),
        "Id": once(each("44{}", ORDER)),
    },
    "Odoo's labels": {
        "Order Reference": once(ORDER),
        "Order Date": once(TIME),
        "Customer/Reference": once(CUSTOMERS),
        "Order Lines/Product": each("[{}] Some good", SKU),
        "Order Lines/Quantity": QTY,
    },
    "Odoo in French": {
        "Date": TIME,
        "Référence": each("WH/OUT/{}", ORDER),
        "Produit": each("[{}] Bol", SKU),
        "Fait": QTY,
    },
    "SAP in German": {
        "Material": SKU,
        "Bestellung": ["", "4500017", *cycle("")[2:]],
        "Materialbeleg": ORDER,
        "Buchungsdatum": DAY,
        "Erfassungsuhrzeit": CLOCK,
        "Menge in ErfassME": QTY,
    },
    "pick log": {"From": BINS, "Confirmed": TIME, "Customer Item": each("X{}"), "Item": SKU, "Picked": QTY}
    | {"PO Number": CUSTOMERS, "Pick List": once(ORDER)},
    "two columns": {"Beleg": ORDER, "Datum": TIME, "Artikel": SKU, "Zugang": cycle(""), "Abgang": QTY},
    "Italian": {"N. ordine": ORDER, "Data": DAY, "Ora": CLOCK, "Codice articolo": SKU, "Q.tà": QTY},
    "Dutch": {"Ordernummer": ORDER, "Datum": DAY, "Tijd": CLOCK, "Artikelcode": SKU, "Aantal": QTY},
    "Polish": {"Nr zamówienia": ORDER, "Data": DAY, "Godzina": CLOCK, "Indeks": SKU, "ILOŚĆ": QTY},
    "Turkish": {"SİPARİŞ NUMARASI": ORDER, "Tarih": DAY, "Saat": CLOCK, "Ürün Kodu": SKU, "Miktarı": QTY},
    "YYMMDD": {"Order": ORDER, "Date": each("{:%y%m%d}", TIMES), "Time": each("{:%H%M%S}", TIMES)}
    | {"Item": SKU, "Qty": QTY},
}


@pytest.mark.parametrize("system", SYSTEMS)
def test_exports_of_other_systems(export, system):
    assert baskets(lines_of(read_orders(export(SYSTEMS[system])))) == RIGHT


NAMES = [
    (ORDER, ["Order No", "Delivery", "Reference", "Name", "Ordine", "TANUM", "wms_order_key", "Kennung"]),
    (TIME, ["Date", "Created at", "Tarih", "confirm_datetime", "When"]),
    (SKU, ["SKU", "Material", "Item Code", "Kod towaru", "Code", "wms_item_key", "Thing"]),
    (QTY, ["Qty", "Aantal", "Done", "Out Qty", "line_qty", "Amount", "Wieviel"]),
]
DECOYS = {
    "Purchase Order": [f"45000{i // 7}" for i in range(len(ROWS))],
    "Customer": CUSTOMERS,
    "Customer Reference": each("R{}", CUSTOMERS),
    "Customer Material": cycle("K1", "K2", "K3", "K4"),
    "Vendor Item No.": cycle("V100", "V200"),
    "Order Source": cycle("web", "phone"),
    "Order Line": POSITIONS,
    "Item": POSITIONS,
    "Unit Price": cycle(3, 12, 7, 5),
    "Price Qty": cycle(1, 100),
    "In Qty": cycle(0),
    "Qty on hand": cycle(70, 900, 31),
    "Bin": BINS,
    "Src": BINS,
    "Expiry": cycle("2028-01-31", "2029-06-30"),
    "Ship date": cycle("2026-05-01", "2026-05-02"),
    "Product": cycle("Red cup", "Tea spoon"),
    "Product Line": cycle("P1", "P2"),
    "Row": each("{}"),
    "Extra": cycle(4, 9, 2, 2, 6),
}


@pytest.mark.parametrize("seed", range(4))
def test_shuffled_and_renamed_among_decoys_gives_the_right_lines_or_a_question(export, seed):
    rng, unasked = random.Random(seed), 0
    for _ in range(40):
        real = {rng.choice(names): values for values, names in NAMES}
        decoys = rng.sample(sorted(DECOYS), rng.randrange(7))
        # Where its name says nothing, a column cannot win against a lone rival that is named for the role.
        hidden = {"Thing": ("Item", "Product"), "When": ("Ship date",)}
        decoys = [decoy for decoy in decoys if not any(decoy in hidden.get(name, ()) for name in real)]
        columns = [*real.items(), *((name, DECOYS[name]) for name in decoys)]
        rng.shuffle(columns)
        path = export(dict(columns))
        try:
            orders = read_orders(path)
            unasked += 1
        except InputError as error:
            assert "-column" in str(error), dict(columns).keys()
            orders = read_orders(
                path, columns=dict(zip(("order_id", "timestamp", "sku", "quantity"), real, strict=True))
            )
        assert baskets(lines_of(orders)) == RIGHT, dict(columns).keys()
    assert unasked >= 10


@pytest.mark.parametrize(
    ("more", "role", "answers"),
    [
        ({"Item": SKU, "Qty A": QTY, "Qty B": cycle(5, 8)}, "quantity", ("Qty A", "Qty B")),
        ({"Item": SKU, "Amount": QTY}, "quantity", ("Amount", "None of them")),
        ({"Item Code": SKU, "Product Code": cycle("P1", "P2")}, "sku", ("Item Code", "Product Code")),
        ({"Item": SKU, "Purchase Order": ORDER}, "order_id", ("Purchase Order", "None of them")),
    ],
)
def test_columns_that_are_as_likely_are_asked(export, inspect, more, role, answers):
    path = export({"Date": TIME} | more)
    with pytest.raises(WhichColumn) as asked:
        read_orders(path)
    assert (asked.value.option, asked.value.answers) == (role, answers)
    assert f'-column "{answers[0]}"' in inspect(path, status=2)[1]
    for names in asked.value.columns.values():
        assert len(read_orders(path, columns={role: names})) == len(ROWS)


def test_a_time_of_six_digits_is_no_date(export):
    with pytest.raises(InputError, match="unreadable timestamp"):
        read_orders(export({"Time": cycle("141205", "151005"), "Item": SKU}))


def test_a_bin_is_no_date(export):
    with pytest.raises(InputError, match="--timestamp-column"):
        read_orders(export({"Src": BINS, "Item": SKU}))


def test_a_type_column_is_pointed_out_until_it_is_filtered(export):
    columns = {"Order": ORDER, "Date": TIME, "Item": SKU, "Qty": QTY, "Art": cycle("Pick", "Pick, urgent")}
    path = export(columns, ["9", TIME[0], "AB-11", 400, "Receipt"])
    assert "Pick (15), Pick, urgent (15), Receipt (1)" in read_orders(path).notices[0]
    for values in (["pick", "Pick, urgent"], 'PICK,"Pick, urgent"', "Pick*"):
        orders = read_orders(path, where={"art": values})
        assert baskets(lines_of(orders)) == RIGHT and not orders.notices
        assert orders.skipped == {"left out by the filter": 1}
    assert len(read_orders(path, where={"Art": "Pick", "Order": 5001})) == 2
    assert "no row has 'Pik'" in read_orders(path, where={"Art": "Pick,Pik"}).notices[0]
    for where, cause in [({"Art": "x"}, "Its values are: Pick"), ({"Kind": "x"}, "no column 'Kind'"), ("x", "where")]:
        with pytest.raises(InputError, match=cause):
            read_orders(path, where=where)


def test_scrap_and_receipts_are_pointed_out(export):
    scrap = read_orders(FIELD / "sap_mb51_with_scrap.xlsx", negative_picks=True)
    assert '--where "Movement Type=601"' in scrap.notices[-1]
    path = export(SYSTEMS["Odoo in French"], [TIME[0], "WH/IN/1", "[NA] Bol", 90])
    assert '--where "Référence=WH/OUT/*"' in read_orders(path).notices[0]
    path = export(SYSTEMS["two columns"], ["9", TIME[0], "NA", 90, ""])
    assert read_orders(path).skipped == {"positive quantity (receipt)": 1}


def test_a_status_on_the_first_line_filters_the_whole_order(export):
    status = once(["refunded" if order == "5002" else "paid" for order in ORDER])
    orders = read_orders(export(SYSTEMS["Shopify"] | {"Status": status}), where={"Status": "paid"})
    assert (len(orders), orders.order_count) == (27, 9)


def test_a_few_lines_without_an_order_stay_without(export):
    orders = read_orders(export({"Order": [*ORDER[:-4], "", "", "", ""], "Date": TIME, "Item": SKU}))
    assert [line[0] for line in lines_of(orders)].count("") == 4


def test_the_name_comes_from_beside_the_code():
    assert {good.sku: good.name for good in read_orders(FIELD / "odoo_moves.xlsx").goods}["004712"] == "Lid"


@pytest.mark.parametrize(
    ("text", "day"),
    [
        ("14 gennaio 2026", "01-14"),
        ("mar 14 luglio 2026", "07-14"),
        ("maandag 16 mrt 2026", "03-16"),
        ("14 mei 2026", "05-14"),
        ("14 października 2026", "10-14"),
        ("14 Şubat 2026", "02-14"),
        ("15 Kasım 2026 Pazar", "11-15"),
    ],
)
def test_month_names(export, text, day):
    assert lines_of(read_orders(export({"date": [text], "sku": ["A"]})))[0][1][:10] == f"2026-{day}"


@pytest.mark.parametrize("word", ["Totale", "Eindtotaal", "Razem", "Ogółem", "Genel Toplam"])
def test_total_words(export, word):
    assert read_orders(export(SYSTEMS["Dutch"], [word, "", "", "", 99])).skipped == {"total row": 1}


def test_six_digit_dates_are_asked_where_they_are_open(tmp_path):
    path = workbook(tmp_path / "a.xlsx", A=[("Date", "Time", "sku"), (260314, 70500, "A")])
    with pytest.raises(InputError, match="--date-order ymd"):
        read_orders(path)
    assert lines_of(read_orders(path, date_order="ymd"))[0][1] == "2026-03-14 07:05:00"
    assert lines_of(read_orders(path, date_order="dmy"))[0][1] == "2014-03-26 07:05:00"


def test_a_list_of_only_negative_quantities_is_asked():
    with pytest.raises(Undecided, match="--negative-picks"):
        read_orders(FIELD / "sap_mb51_with_scrap.xlsx")
