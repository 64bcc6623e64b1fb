"""Lists of stock by bin."""

import csv
import datetime as dt
import json
import random
from collections import Counter

import pytest

from sbsrs import InputError, Scenario, Site, read_orders
from sbsrs.cli.main import main
from sbsrs.errors import Undecided
from sbsrs.files.formats.detect import open_file, open_path
from sbsrs.files.stock.lists import find_stock
from sbsrs.files.stock.plans import read_plan, read_stock
from sbsrs.model.bins import BinCodes
from sbsrs.model.location import Location
from sbsrs.model.plan import Holding, Plan
from tests.support import ROOT, sheet_rows, workbook

FIELD = ROOT / "tests" / "field"
ORDERS = read_orders(FIELD / "orders.csv")
SCENARIO = Scenario(bins=BinCodes(pattern="{rack:02}-{column:02}-{tier:02}"))


def sheets(*lines):
    return open_file("".join(f"{line}\n" for line in lines).encode(), "stock.csv")


def read(*lines, scenario=SCENARIO, **choices):
    return read_plan(sheets(*lines), ORDERS, scenario, **choices)


def held(plan):
    return [(one.sku, SCENARIO.bins.name(one.location), one.turn, one.quantity) for one in plan.holdings]


@pytest.fixture
def inspect(capsys, monkeypatch):
    def call(*words, status=0):
        with pytest.raises(SystemExit) as ended:
            main(["inspect", "orders.csv", *map(str, words)])
        out, err = capsys.readouterr()
        assert ended.value.code == status, err
        return err if status else out

    monkeypatch.chdir(FIELD)
    return call


def assert_lists(out, name):
    right = list(csv.DictReader((FIELD / name).read_text("utf-8").splitlines()))
    listed = [{column: row[column] for column in right[0]} for row in csv.DictReader(out.splitlines())]
    assert listed == [{column: text.removesuffix(".0") for column, text in row.items()} for row in right]


@pytest.mark.parametrize("name", ["bin_contents.xlsx", "with_empty_bins.csv", "by_lot.csv", "with_bin_table.csv"])
def test_exports_give_the_same_holdings(inspect, name):
    site = f"stock_{name.partition('.')[0]}.toml"
    assert_lists(inspect("--current", f"stock_{name}", "--site", site, "--list-stock"), "stock.csv")


def test_inspect_lists_the_goods(inspect):
    assert_lists(inspect("--goods", "goods.csv", "--list-goods"), "goods.csv")
    assert "--current" in inspect("--list-stock", status=2)


def test_inspect_accounts_for_rows_and_lines(inspect, tmp_path):
    (tmp_path / "s.csv").write_text("Wo,Was,Wieviel\nA1-L-T01-C01,NA,4\nA1-L-T01-C01,NA,5\nPAL,1E5,9\n")
    words = ["--current", tmp_path / "s.csv", "--map", "bin=Wo", "--map", "stock.quantity=Wieviel", "--aisles", 1]
    facts = json.loads(inspect(*words, "--json", "--missing", "skip", "--skipped", tmp_path / "skipped.xlsx"))
    lines = dict(zip((good.sku for good in ORDERS.goods), ORDERS.lines_per_good, strict=True))
    assert (facts["lines"], facts["skipped"]["good stands only outside this rack"]) == (lines["NA"], lines["1E5"])
    assert facts["rows"] == facts["lines"] + sum(facts["skipped"].values())
    counts = {"rows": 3, "rows_used": 2, "holdings": 1, "goods": 1, "goods_elsewhere": 1, "totes_used": 1}
    assert facts["stock"] == counts | {"skipped": {"outside this rack": 1}, "rack_fill": 1 / 720}
    assert len(sheet_rows(tmp_path / "skipped.xlsx", "Skipped rows")) == 1
    assert "Was as sku, Wo as bin, Wieviel as quantity" in inspect(*words)
    assert "no column 'Box' to use as tote" in inspect(*words, "--map", "tote=Box", status=2)


def test_every_row_is_accounted_for():
    stock = find_stock(
        sheets(
            "Lagerplatz;Behälter;Artikel;Bestand",
            "01-01-01;T1;4711;1.000.000.000.000",
            "1-1-1;;SUM-1;2,5",
            "01-02-01;T2;4711;0",
            "01-03-01;T3;NA;0",
            "01-04-01;T4;;0",
            "Lagerplatz;Behälter;Artikel;Bestand",
            "WE;;1E5;-4",
            "WE;;NA;9",
            ";;AB-10;3",
            "01-05-01;T5;;6",
            "Summe;;;12",
            "Gedruckt am Montag;;;",
        )
    )
    assert stock.bins()[:2] == ["01-01-01", "1-1-1"]
    reading = read_stock(stock, ORDERS, SCENARIO)
    assert reading.plan.holdings == (
        Holding("004711", Location(1, "L", 1, 1), 1, 1e12, "T1", 0.5),
        Holding("SUM-1", Location(1, "L", 1, 1), 1, 2.5, "T1", 0.5),
        Holding("NA", Location(1, "L", 1, 3), 1, 0, "T3", 1),
    )
    assert reading.plan.elsewhere == ("1E5",)
    skipped = reading.skipped_rows()
    assert dict(zip(skipped["Row"], skipped["Reason"], strict=True)) == {
        4: "no stock in this bin",
        6: "empty bin",
        7: "repeated header",
        8: "outside this rack",
        9: "outside this rack",
        10: "no bin",
        11: "no good code",
        12: "total row",
        13: "title or note",
    }
    assert reading.plan.skipped == Counter(skipped["Reason"])


@pytest.mark.parametrize(
    ("column", "values", "turns"),
    [
        ("Note", ("", "", ""), [2, 1, 3]),
        ("GR Date", ("14.03.2026", "", "02.04.2025"), [2, 3, 1]),
        ("Turn", ("5", "20", "10"), [1, 3, 2]),
    ],
)
def test_turns(column, values, turns):
    rows = (
        f"01-0{i + 1}-01,NA,{units},{value}" for i, (units, value) in enumerate(zip((9, 4, 9), values, strict=True))
    )
    assert [one.turn for one in read(f"Bin,SKU,Qty,{column}", *rows).holdings] == turns


def test_random_lots_add_up():
    chance = random.Random(0)
    codes = [good.sku for good in ORDERS.goods]
    rows = [(f"0{chance.randint(1, 6)}-01-02", chance.choice(codes), chance.randint(1, 9)) for _ in range(200)]
    sums = Counter()
    for code, sku, units in rows:
        sums[sku, code] += units
    found = held(read("Bin,SKU,Qty", *(",".join(map(str, row)) for row in rows)))
    assert {(sku, code): units for sku, code, _, units in found} == sums
    for sku in codes:
        in_turn = [code for _, code in sorted((turn, code) for own, code, turn, _ in found if own == sku)]
        assert in_turn == sorted((code for own, code in sums if own == sku), key=lambda code: sums[sku, code])


def test_columns_are_told_by_their_values():
    plan = read(
        "Location,Place,SKU,Alias,Reserved Qty,On Hand", "MAIN,01-01-01,900,na,1,5", "MAIN,02-01-01,901,1E5,0,7"
    )
    assert held(plan) == [("NA", "01-01-01", 1, 5), ("1E5", "02-01-01", 1, 7)]


def test_a_place_in_parts_may_use_the_sites_names():
    named = Scenario(bins=BinCodes(aisle_names=("A", "B"), side_names=("N", "S")))
    plan = read("Item,Aisle,Side,Level,Bay,Qty", "NA,B,s,3,7,5", "1E5,1,L,1,1,", scenario=named)
    assert plan.rows == (("NA", Location(2, "R", 3, 7)), ("1E5", Location(1, "L", 1, 1)))
    assert plan.notices == ("stock.csv: these rows have no quantity, and count as unknown: 3.",)


def test_an_open_decimal_mark_is_asked():
    lines = ("Bin;SKU;Qty", "01-01-01;NA;1,234")
    with pytest.raises(Undecided):
        read(*lines)
    assert read(*lines, decimal="point").holdings[0].quantity == 1234


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (["07-50-01,,NA,1"], r"row 3 \(07-50-01\)\. A rack with 4 aisles and 50 columns would"),
        (["01-01-00,,NA,1"], "count from 0: row 3"),
        (["01-01-01,T2,NA,1"], r"two tote numbers in one bin: row 3 \(T2 in 01-01-01, where row 2 has T1"),
        (["01-02-01,t1,NA,1"], "one tote in two bins: row 3 .*row 2 has in 01-01-01"),
        (["01-02-01,,NA,many", "01-03-01,,NA,1e300"], "cannot be read: row 3 .*row 4"),
        (["01-02-01,,NA,1,200"], "more cells than its header: row 3"),
        (["01.02.2001,,NA,1"], "turned into dates: row 3"),
    ],
)
def test_bad_rows_are_named(rows, words):
    with pytest.raises(InputError, match=words):
        read("Bin,Tote,SKU,Qty", "01-01-01,T1,1E5,5", *rows)


@pytest.mark.parametrize(
    ("row", "scenario", "words"),
    [
        ("01-01-01,X9,1", SCENARIO, r"shares no code with the orders\. Its column SKU has X9 \(row 2\)"),
        ("R1/1/1,NA,1", SCENARIO, "row 2 has R1/1/1, and a bin of this rack reads like 01-05-03"),
        ("01-01-01,NA,1", Scenario(), "no bin code is set"),
        ("01-01-01,<<empty>>,0", SCENARIO, "gives no good a location"),
    ],
)
def test_a_list_of_another_site_is_refused(row, scenario, words):
    with pytest.raises(InputError, match=words):
        read("Bin,SKU,Qty", row, scenario=scenario)


def test_a_plain_plan_may_come_from_a_larger_rack():
    small = Scenario(Site(aisles=1))
    assert read("sku,location", "NA,A3-R-T01-C01", scenario=small) == Plan((("NA", Location(3, "R", 1, 1)),))
    with pytest.raises(InputError, match="row 3, the good 1E5: 'A1-T1' is not a location"):
        read("sku,location", "NA,A3-R-T01-C01", "1E5,A1-T1", scenario=small)


def test_an_export_keeps_its_turns_shares_and_outside_goods(tmp_path):
    header = ("sku", "aisle", "side", "tier", "column", "location", "turn", "quantity", "tote", "bin", "fill_share")
    rows = [
        ("NA", 1, "L", 1, 1, "A1-L-T01-C01", 2, 0, "T1", "01-01-01", 0.25),
        ("NA", 1, "R", 1, 1, "A1-R-T01-C01", 1, 9, "T2", "02-01-01", None),
    ]
    book = {"Plan": [header, *rows], "Outside the rack": [("sku", "name"), ("1E5", "Bolt")]}
    for scenario in (SCENARIO, Scenario()):
        plan = read_plan(open_path(workbook(tmp_path / "plan.xlsx", **book)), ORDERS, scenario)
        assert (plan.details, plan.elsewhere) == (((2, 0, "T1", 0.25, ""), (1, 9, "T2", None, "")), ("1E5",))


def test_sheets_are_joined_unless_they_list_the_same_bins(tmp_path):
    header, day = ("Bin", "SKU", "Qty", "Receipt Date"), dt.datetime(2026, 3, 1)
    first, second = [header, ("01-01-01", "NA", 5, day)], [header, ("03-01-01", "NA", 6, day.replace(month=2))]
    plan = read_plan(open_path(workbook(tmp_path / "s.xlsx", A=first, B=second, Copy=first)), ORDERS, SCENARIO)
    assert held(plan) == [("NA", "01-01-01", 2, 5), ("NA", "03-01-01", 1, 6)]
    assert "sheet Copy also seems to list stock" in plan.notices[0]
