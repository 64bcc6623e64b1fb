"""The codes and bins of an export are those that the WMS knows."""

import csv
import itertools
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from sbsrs import Scenario, Site, evaluate, optimize, sweep, write_plan
from sbsrs.cli.main import main
from sbsrs.errors import InputError
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.bins import BinCodes
from tests.support import random_orders, sheet_rows

ORDERED, LISTED = ["4711", "AB-12", "-RET-5", "77"], ["004711", "ab-12", "-RET-5", "0077"]
SMALL = Site(aisles=2, tiers=4, columns=12, shuttles=2)


@pytest.fixture
def optimized(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    lines = (f"2026-03-{1 + i // 4:02} 08:00,{sku},1" for i, sku in enumerate(ORDERED * 9))
    Path("orders.csv").write_text("\n".join(["timestamp,sku,quantity", *lines]))
    rows = (f"A{1 + i % 2}-R-T08-C{40 + i},{sku},50" for i, sku in enumerate(LISTED))
    Path("stock.csv").write_text("\n".join(["Bin,SKU,Qty", *rows]))

    def run(more):
        flags = f"optimize orders.csv --timing dispatch --time-limit 0.05 --moves moves.csv {more}"
        monkeypatch.setattr("sys.argv", ["sbsrs", *flags.split()])
        with pytest.raises(SystemExit) as done:
            main()
        assert not done.value.code
        return {row["sku"] for row in csv.DictReader(Path("moves.csv").open())} - {""}, capsys.readouterr().err

    return run


def test_every_sheet_has_the_stock_lists_spelling_also_when_saved_and_fed_back(optimized):
    optimized("--current stock.csv --put-away zones --picking fewest --out plan.xlsx --save run")
    write_plan(SavedRuns().open(1), "saved.xlsx")
    optimized("--current plan.xlsx --out again.xlsx")
    for path, sheet in (
        *(("plan.xlsx", n) for n in ("Plan", "Classes", "Goods-in")),
        ("saved.xlsx", "Plan"),
        ("again.xlsx", "Plan"),
    ):
        assert {row["sku"] for row in sheet_rows(path, sheet)} == set(LISTED)
    sheets = [sheet for sheet in openpyxl.load_workbook("plan.xlsx") if sheet.title != "Summary"]
    assert not [value for sheet in sheets for row in sheet.values for value in row if "AB-12" in str(value)]


def test_a_good_is_explained_under_either_spelling(optimized):
    optimized("--current stock.csv --why 004711 --save run")
    result = SavedRuns().open(1)
    assert result.why("004711") == result.why("4711") != result.why("0077")


def test_a_code_like_a_formula_is_named_and_exact_on_request(optimized):
    codes, said = optimized("--current stock.csv")
    assert codes == {"004711", "ab-12", "'-RET-5", "0077"} and "before them: -RET-5" in said and "--exact-codes" in said
    codes, said = optimized("--current stock.csv --exact-codes")
    assert codes == set(LISTED) and "apostrophe" not in said


SOME = [place for i, place in enumerate(SMALL.located(np.arange(SMALL.locations))) if i % 3]
CODES = {
    "no side": BinCodes(pattern="{aisle}-{tier}-{column}"),
    "no aisle": BinCodes(pattern="{side}{tier}-{column}"),
    "fewer names": BinCodes(pattern="{aisle}{side}{tier}{column}", aisle_names=("A", "B"), tier_names=("x", "y", "z")),
    "touching digits": BinCodes(pattern="{aisle:02}{tier:02}{bay:1}"),
    "a table with gaps": BinCodes(table=tuple((f"B{i}", place) for i, place in enumerate(SOME))),
}


@pytest.mark.parametrize(("bins", "depth"), list(itertools.product(CODES, (1, 2))))
def test_a_location_exists_if_its_code_is_read_back(bins, depth):
    scenario = Scenario(SMALL, bins=CODES[bins]).changed({"depth": depth})
    places = scenario.site.located(np.arange(scenario.site.locations))
    assert scenario.has_bin.tolist() == [CODES[bins].name(place) != str(place) for place in places]
    assert 0 < scenario.bin_count < len(places)


@pytest.mark.parametrize(("bins", "put_away"), list(zip(CODES, itertools.cycle(("fixed", "zones", "nearest")))))
def test_no_tote_goes_where_there_is_no_bin(bins, put_away, tmp_path):
    orders, scenario = random_orders(2), Scenario(SMALL, bins=CODES[bins], timing="dispatch", put_away=put_away)
    today = optimize(orders, scenario, method="coi").plan
    result = optimize(orders, scenario, current=today, time_limit=0.05)
    write_plan(result, tmp_path / "plan.xlsx")
    columns = {"Plan": "bin", "Schedule": "bin", "Moves": "to"}
    written = {row[name] for sheet, name in columns.items() for row in sheet_rows(tmp_path / "plan.xlsx", sheet)}
    assert not [code for code in written if "-T0" in str(code)] and "bin code" in " ".join(result.notices)


def test_a_rack_with_one_side():
    orders, both = random_orders(2), Scenario(SMALL, timing="dispatch")
    result = optimize(orders, both.changed({"sides": 1}), time_limit=0.05)
    assert {place.side for _, place in result.plan.rows} == {"L"}
    assert result.figures()["rack_fill"] == result.totes_used / (2 * 4 * 12)
    with pytest.raises(InputError, match="is no bin of this site"):
        evaluate(orders, optimize(orders, both, method="coi").plan, result.request.scenario)


def test_a_study_may_use_the_aisle_that_it_adds():
    scenario = Scenario(
        SMALL, bins=BinCodes(pattern="{aisle}{tier}-{column}", aisle_names=("A", "B")), timing="dispatch"
    )
    _, larger = sweep(random_orders(2), {"aisles": [2, 3]}, scenario, method="coi")
    assert {place[:2] for _, place in larger.result.plan.rows} == {(1, "L"), (2, "L"), (3, "L")}


def test_charts_hold_the_values_of_their_cells(tmp_path):
    orders, scenario = random_orders(2), Scenario(SMALL, timing="dispatch")
    today = optimize(orders, scenario, method="coi").plan
    write_plan(optimize(orders, scenario, current=today, time_limit=0.05), tmp_path / "plan.xlsx")
    write_plan(sweep(orders, {"shuttles": [1, 2]}, scenario, method="seed"), tmp_path / "study.xlsx")
    for path in tmp_path.glob("*.xlsx"):
        book = openpyxl.load_workbook(path)
        series = [each for chart in book["Summary"]._charts for each in chart.series]
        for source in filter(None, (part for each in series for part in (each.xVal, each.yVal, each.val, each.cat))):
            reference = source.numRef or source.strRef
            sheet, cells = reference.f.replace("$", "").split("!")
            found = book[sheet.strip("'")][cells if ":" in cells else f"{cells}:{cells}"]
            stored = [point.v for point in (reference.numCache if source.numRef else reference.strCache).pt]
            if source.numRef:
                assert list(map(float, stored)) == pytest.approx([row[0].value for row in found])
            else:
                assert stored == [str(row[0].value) for row in found]
        assert series
