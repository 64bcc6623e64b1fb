"""Goods files as systems export them, and decoy columns in goods files and stock lists."""

import csv
import random

import pytest

from sbsrs import InputError, Scenario, Site, read_orders
from sbsrs.files.formats.detect import open_path
from sbsrs.files.stock.plans import read_plan
from sbsrs.studies.report.notices import notices_of
from sbsrs.studies.run.request import Request
from tests.support import ROOT

FIELD = ROOT / "tests" / "field"
GOODS = [
    (sku, *map(float, rest))
    for sku, *rest in list(csv.reader((FIELD / "goods.csv").read_text("utf-8").splitlines()))[1:]
]
STOCK = [
    (sku, f"A{aisle}-{side}-T{tier:0>2}-C{column:0>2}", float(quantity))
    for sku, _, quantity, aisle, side, tier, column in list(
        csv.reader((FIELD / "stock.csv").read_text("utf-8").splitlines())
    )[1:]
]


@pytest.fixture
def write(tmp_path):
    def call(*lines):
        (tmp_path / "list.csv").write_text("".join(f"{line}\n" for line in lines), "utf-8")
        return tmp_path / "list.csv"

    return call


@pytest.fixture
def read(write):
    return lambda *lines, **choices: read_orders(FIELD / "orders.csv", goods=write(*lines), **choices)


def figures(orders):
    return [(good.sku, good.stock_quantity, good.max_quantity, good.unit_weight) for good in orders.goods]


def nuts(orders):
    return orders.goods[orders.index("NA")]


@pytest.mark.parametrize("name", ["with_barcode.xlsx", "by_lot.csv", "gross_weight.csv"])
def test_exports_give_the_same_goods(name):
    assert figures(read_orders(FIELD / "orders.csv", goods=FIELD / f"goods_{name}")) == GOODS


@pytest.mark.parametrize(
    ("name", "words"), [("of_another_site.csv", "shares no code"), ("with_error_cell.xlsx", "#N/A")]
)
def test_exports_that_are_refused(name, words):
    with pytest.raises(InputError, match=words):
        read_orders(FIELD / "orders.csv", goods=FIELD / f"goods_{name}")


@pytest.mark.parametrize(
    ("lines", "stock", "words"),
    [
        (["MATNR;CHARG;CLABS", "NA;1;5", "NA;2;5", "na;3;2"], 12, "sum of their rows by CHARG"),
        (["Product;Lot/Serial Number;Quantity", "[NA] Nuts;L1;5", "[NA] Nuts;L2;5"], 10, "sum"),
        (["sku;Batch;Bin;stock", "NA;L1;X;5", "NA;L1;Y;5", "NA;L2;Y;0"], 10, "sum"),
        (["sku;Lot;stock", "NA;L1;5", "NA;L2;5", "NA;L1;5"], 10, "counts once"),
        (["sku;Lot;stock", "NA;;12", "NA;L1;5", "NA;L2;7"], 12, "without totals"),
        (["sku;Lot;stock", "NA;L1;5", "NA;L2;7", "NA;Total;12"], 12, "without totals"),
        (["sku;Lot;stock", "NA;L1;5", "NA;;7"], 12, "sum"),
        (["sku;stock", "NA;5", "NA;5"], 5, "counts once"),
        (["sku;stock;Lot Size;Supplier", "NA;5;1;X", "NA;5;2;Y"], 5, "counts once"),
        (["sku;Lot;stock;group", "NA;L1;5;", "NA;;;nuts"], 5, "site rules"),
    ],
)
def test_lots_add_up_and_repeats_do_not(read, lines, stock, words):
    orders = read(*lines)
    assert nuts(orders).stock_quantity == stock and words in " ".join(orders.notices)


def test_a_column_of_lots_can_be_named(read):
    lines = ("sku;stock;Erä", "NA;5;a", "NA;7;b")
    with pytest.raises(InputError, match="--map lot="):
        read(*lines)
    assert nuts(read(*lines, columns={"lot": "Erä"})).stock_quantity == 12


@pytest.mark.parametrize(
    ("header", "cells", "figure", "value"),
    [
        ("Weight_lbs", "10", "unit_weight", 4.5359237),
        ("WeightOz", "16", "unit_weight", 0.45359237),
        ("Bruttogewicht in g", "250", "unit_weight", 0.25),
        ("Net Weight (kg);Gross Weight (kg)", "1;2", "unit_weight", 2),
        ("重量（克）", "250", "unit_weight", 0.25),
        ("Weight", "250 g", "unit_weight", 0.25),
        ("BRGEW;MEINS;GEWEI", "250;KG;G", "unit_weight", 0.25),
        ("Weight;UoM", "2;LB", "unit_weight", 0.90718474),
        ("Variant Grams;Variant Weight Unit", "250;lb", "unit_weight", 0.25),
        ("Volume cm3", "1500", "unit_volume", 1.5),
        ("Volume [m³]", "0.02", "unit_volume", 20),
        ("Volume (cu. ft)", "1", "unit_volume", 28.316846592),
        ("Length (in);Width (in);Height (in)", "1;2;10", "unit_size", (25.4, 50.8, 254)),
        ("Length in cm;Width;Height", "1;2;3", "unit_size", (10, 20, 30)),
        ("Depth (m);Width (cm);Height (mm)", "0.07;2;3", "unit_size", (70, 20, 3)),
        ("Length;Width;Height;Unit of Dimension", "1;2;3;CM", "unit_size", (10, 20, 30)),
    ],
)
def test_units_are_converted_with_a_notice(read, header, cells, figure, value):
    orders = read(f"sku;{header}", f"NA;{cells}")
    assert getattr(nuts(orders), figure) == pytest.approx(value) and "Give tote_" in orders.notices[-1]


def test_figures_without_a_unit_stay_as_they_are(read):
    orders = read("sku;Weight (net);Base Unit of Measure;volume", "NA;250;G;3")
    assert (nuts(orders).unit_weight, nuts(orders).unit_volume, orders.notices) == (250, 3, ())


def test_a_limit_in_the_sheets_own_unit_gets_a_warning(read):
    grams, plain = read("sku;Weight (g)", "NA;250"), read("sku;Weight", "NA;250")
    cases = [(grams, 30_000), (grams, 30), (plain, 30_000)]
    said = [" ".join(notices_of(Request(orders, Scenario(Site(tote_weight=limit))))) for orders, limit in cases]
    assert ["unusual for a tote" in words for words in said] == [True, False, False]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["sku;Weight (jin)", "NA;1"], "'jin' is not a known unit"),
        (["sku;Volume gal", "NA;1"], "'gal' is not a known unit"),
        (["sku;Weight;Weight Unit", "NA;1;kg", "1E5;1;pud"], "row 3.*'pud'"),
        (["sku;Weight;Weight Unit", "NA;1;g", "1E5;1;"], "row 3: which unit"),
        (["sku;group", "NA;#BEZUG!"], "error #BEZUG! under group"),
        (["Item No.;Part No.;stock", "NA;1E5;1", "1E5;NA;2"], "either may be the code"),
    ],
)
def test_what_is_open_is_asked(read, lines, words):
    with pytest.raises(InputError, match=words):
        read(*lines)


def with_decoys(rng, columns):
    count, codes = len(next(iter(columns.values()))), [good[0] for good in GOODS]
    decoys = {
        rng.choice(["Barcode", "EAN", "Item ID", "Product Code"]): [5060000000000 + i for i in range(count)],
        rng.choice(["Replaced by", "Parent Item"]): [rng.choice([*codes[:2], ""]) for _ in range(count)],
        rng.choice(["Price", "Stock Value", "Total Weight"]): [rng.randrange(1, 900) for _ in range(count)],
        rng.choice(["Safety Stock", "Reserved Qty", "Min Qty"]): [rng.randrange(9) for _ in range(count)],
        rng.choice(["Base Unit", "Supplier"]): ["KG"] * count,
    }
    chosen = [*columns.items(), *rng.sample(list(decoys.items()), rng.randrange(6))]
    rng.shuffle(chosen)
    return [";".join(map(str, row)) for row in zip(*([name, *cells] for name, cells in chosen), strict=True)]


CODE_NAMES = ["sku", "Material", "Internal Reference", "No.", "Artikelnummer", "Nimike", "Codice"]


def test_goods_among_decoys_are_right_or_asked_about(read):
    asked = 0
    for rng in map(random.Random, range(60)):
        rows = rng.sample(GOODS, len(GOODS))
        weight, factor = rng.choice([("Weight", 1), ("Gross Weight", 1), ("Gewicht (g)", 1000), ("weight_kg", 1)])
        stock = rng.choice(["On Hand", "Unrestricted", "Bestand", "LABST"])
        names = (rng.choice(CODE_NAMES), stock, rng.choice(["Max Qty", "Capacity"]), weight)
        cells = [(sku, units, most, mass * factor) for sku, units, most, mass in rows]
        if rng.random() < 0.5:
            names += (rng.choice(["Lot", "Batch No.", "Charge", "批次"]),)
            cells = [(sku, units / 2, *rest, lot) for lot in ("L1", "L2") for sku, units, *rest in cells]
        try:
            assert figures(read(*with_decoys(rng, dict(zip(names, zip(*cells, strict=True), strict=True))))) == GOODS
        except InputError:
            asked += 1
    assert asked <= 3


def holdings(path):
    plan = read_plan(open_path(path), read_orders(FIELD / "orders.csv"), Scenario())
    return sorted((held.sku, str(held.location), held.quantity) for held in plan.holdings)


def test_stock_among_decoys_is_right_or_asked_about(write):
    asked = 0
    for rng in map(random.Random, range(60)):
        names = (rng.choice(CODE_NAMES), rng.choice(["Bin", "Lagerplatz", "Location"]), rng.choice(["Qty", "Bestand"]))
        columns = dict(zip(names, zip(*rng.sample(STOCK, len(STOCK)), strict=True), strict=True))
        try:
            assert holdings(write(*with_decoys(rng, columns | {"Location Code": ["MAIN"] * len(STOCK)}))) == sorted(
                STOCK
            )
        except InputError:
            asked += 1
    assert asked <= 3


@pytest.mark.parametrize("form", ["{bin};{sku};{qty}", "{sku};{bin};{qty}", "{bin};;\n;{sku};{qty}"])
def test_a_bin_on_a_groups_first_row_holds_for_the_rest(write, form):
    lines, above = [form.split("\n")[0].replace(";;", ";{sku};{qty}").format(bin="bin", sku="sku", qty="qty")], None
    for sku, place, quantity in sorted(STOCK, key=lambda row: row[1]):
        lines.append(form.format(bin="" if place == above else place, sku=sku, qty=quantity))
        above = place
    assert holdings(write(*lines)) == sorted(STOCK)


@pytest.mark.parametrize(
    "lines",
    [
        ["bin;sku;qty", "A1-L-T01-C01;1E5;1", "A1-L-T01-C02;AB-10;1", ";NA;1"],
        ["bin;sku;qty", "A1-L-T01-C01;1E5;1", ";NA;1", "A1-L-T01-C01;AB-10;1"],
        ["sku;bin;qty", "1E5;A1-L-T01-C01;1", "NA;;1", "AB-10;A1-L-T01-C02;1"],
    ],
)
def test_a_good_without_a_bin_is_not_given_its_neighbours(write, lines):
    assert [sku for sku, _, _ in holdings(write(*lines))] == ["1E5", "AB-10"]
