import datetime as dt
from collections import defaultdict
from dataclasses import replace

import openpyxl
import pytest

from sample_data.generate import generate
from sbsrs import InputError, Scenario, Site, evaluate, optimize, read_orders, read_site, write_plan
from sbsrs.app_files import SAMPLE
from sbsrs.files.export import book
from sbsrs.files.export.others import template_workbook
from sbsrs.files.site_file import write_site
from sbsrs.model.bins import BinCodes
from sbsrs.model.goods import Good
from sbsrs.studies.report.at_a_glance import four_figures, one_sentence
from sbsrs.studies.report.views import goods_that_differ
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.saving import days_a_week
from tests.support import full_site, lines_of, need, random_orders, random_site, sheet_rows, workbook

ODD = ["=1+1", "007", "1E5", "#N/A", "@x", "<b>x</b>", "a\x0bb", "_x0041_", "+1", "TRUE"]
ORDERS = random_orders(4)
ORDERS = replace(
    ORDERS, goods=(*(Good(sku, sku, 0.2) for sku in ODD if sku != "#N/A"), Good("X", "#N/A"), *ORDERS.goods[10:])
)


@pytest.fixture(scope="module")
def result():
    return optimize(ORDERS, effort="quick", cache=False)


@pytest.fixture
def path(result, tmp_path):
    write_plan(result, tmp_path / "plan.xlsx")
    return tmp_path / "plan.xlsx"


def test_the_schedule_sheet_takes_the_total_in_a_simulation(result, path):
    need("simpy")
    from tests.references.simulation import simulate

    aisles, slowest = defaultdict(list), defaultdict(float)
    for row in sheet_rows(path, "Schedule"):
        aisles[row["batch_start"], row["aisle"]].append((row["tier"], row["column"]))
        assert row["step"] == len(aisles[row["batch_start"], row["aisle"]])
    for (start, _), totes in aisles.items():
        slowest[start] = max(slowest[start], simulate(Site(), totes))
    assert sum(slowest.values()) == pytest.approx(result.total_seconds, rel=1e-9)
    assert min(slowest) == dt.datetime(2026, 3, 2, 8)


def test_the_sheets_are_ready_for_the_floor(result, path):
    sheets = openpyxl.load_workbook(path)
    assert sheets.sheetnames == ["Summary", "Plan", "Totes", "Rack map", "Schedule", "Convergence", "Chart data"]
    for name in ("Plan", "Totes", "Schedule", "Convergence"):
        assert sheets[name].freeze_panes == "A2" and sheets[name].auto_filter.ref == sheets[name].dimensions
    summary = dict(sheets["Summary"].values)
    assert (summary["Format version"], summary["Seed"], summary["Data source"]) == (3, 0, "synthetic")
    assert summary["total_seconds"] == pytest.approx(result.total_seconds)
    totes = sheet_rows(path, "Totes")
    assert sum(tote["trips"] for tote in totes) == result.figures()["tote_trips"]
    drawn = {cell.value for row in sheets["Rack map"].iter_rows() for cell in row if cell.fill.fill_type}
    assert drawn >= {f"{tote['bin']}\n{tote['codes']}" for tote in totes}


@pytest.mark.parametrize("prove", [True, False])
def test_the_summary_is_one_page_with_charts_of_the_result(tmp_path, prove):
    orders, scenario, today = full_site(7)
    result = optimize(orders, scenario, current=today, prove=prove, effort="quick")
    write_plan(result, tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Summary"]
    rows, printed = list(sheet.values), int(sheet.print_area.rpartition("$")[2])
    page, below = dict(rows[:printed]), dict(rows[printed:])
    assert rows[0][0] == "Slotting plan" and one_sentence(result) in page
    assert len(" ".join(text for row in rows[:printed] for text in row if text).split()) < 110
    assert all(page[f"{figure.label}:"].startswith(figure.value) for figure in four_figures(result))
    assert page["Repacks:"].split()[0] == below["Repacks"] == str(below["repacks"])
    assert not page.keys() & below.keys()  # a look-up by label takes the first row that has it
    assert {"Payback", "Assumptions", "Format version"} <= below.keys()
    assert below["In short"].startswith("On unseen days") == prove == ("Recommendation" in below)
    assert sheet.page_setup.fitToHeight == 1 and len(sheet._charts) == 2
    drawn = sheet_rows(tmp_path / "plan.xlsx", "Chart data")
    assert [row["load"] for row in drawn[:2]] == pytest.approx(
        [result.schedule.lift_load, result.schedule.shuttle_load]
    )
    last = result.ladder[-1] if prove else result.payback
    assert (drawn[0]["repacks"], drawn[-1]["repacks"]) == (0, last.repacks)
    assert drawn[-1]["hours_a_week"] == pytest.approx(last.daily_seconds * days_a_week(result.request.days) / 3600)


def test_text_stays_text_and_the_plan_reads_back(result, path):
    sheets = openpyxl.load_workbook(path)
    assert not [cell for sheet in sheets for row in sheet.iter_rows() for cell in row if cell.data_type in "fe"]
    assert {"=1+1", "007", "1E5", "TRUE"} <= {row["sku"] for row in sheet_rows(path, "Plan")}
    assert evaluate(ORDERS, path).plan == result.plan


def test_a_full_rack_reads_back_in_its_own_codes(tmp_path):
    orders, scenario, today = full_site(2)
    bins = BinCodes(pattern="=R&<{aisle}-{column:02}-{tier}{side}")
    scenario = replace(scenario, bins=bins).changed({"compartments": (1, 2, 3, 4)})
    today = replace(today, elsewhere=("007",), skipped={"empty bin": 3}, notices=("A remark.",))
    result, path = optimize(orders, scenario, current=today, method="seed"), tmp_path / "plan.xlsx"
    write_plan(result, path)
    again = optimize(orders, scenario, current=path, max_moves=0, time_limit=0.05)
    for plan in (evaluate(orders, path, scenario).plan, again.plan):
        assert sorted(held[:5] for held in plan.holdings) == sorted(held[:5] for held in result.plan.holdings)
        assert plan.elsewhere == ("007",)
    rows, trips = sheet_rows(path, "Plan"), sheet_rows(path, "Schedule")
    assert list(rows[0])[6:12] == ["location", "turn", "quantity", "tote", "bin", "depth"]
    assert all(row["compartments"] == row["goods_in_tote"] for row in rows)
    assert all(str(bins.find(row["bin"])) == row["location"] != row["bin"] for row in rows + trips)
    starts = sorted({trip["batch_start"] for trip in trips})
    assert all(starts[trip["batch"] - 1] == trip["batch_start"] for trip in trips)
    summary = set(openpyxl.load_workbook(path)["Summary"].values)
    assert {("Stock rows skipped", "3: empty bin"), ("Notice", "A remark.")} <= summary
    before = optimize(orders, scenario, current=today, max_moves=0, time_limit=0.05)
    assert len(goods_that_differ(before, result)) == result.figures()["moves"] > 0


def test_a_long_schedule_goes_on_in_further_sheets(result, path, monkeypatch):
    whole = sheet_rows(path, "Schedule")
    monkeypatch.setattr(book, "ROWS_A_SHEET", 50)
    write_plan(result, path)
    names = [name for name in openpyxl.load_workbook(path).sheetnames if name.startswith("Schedule")]
    assert (
        names[:2] == ["Schedule", "Schedule 2"] and [row for name in names for row in sheet_rows(path, name)] == whole
    )


def test_the_checker_stops_a_bad_export(result, tmp_path):
    with pytest.raises(InputError, match="failed its check"):
        write_plan(
            Result(result.request, replace(result.outcome, where=result.outcome.where * 0)), tmp_path / "bad.xlsx"
        )
    assert not (tmp_path / "bad.xlsx").exists()


COLUMNS = ("sku", "aisle", "side", "tier", "column", "location")


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"A": [("sku", "location"), ("G0", "A1-L-T01-C01")]}, "no location: G1"),
        ({"A": [("sku", "location"), ("G0", "A1-L-T01-C01"), ("G1", "A1-L-T01-C01")]}, "overfull.*G0, G1"),
        ({"A": [COLUMNS, ("G0", 1, "L", 1, 2, "A1-L-T01-C01")]}, "row 2, the good G0.*Make them agree"),
        ({"A": [COLUMNS, ("G0", 1, "up", 1, 2)]}, "side as L or R"),
        ({"A": [("sku", "aisle"), ("G0", 1)]}, "is not a plan"),
        ({"Summary": [("Format version", 4)], "Plan": [COLUMNS]}, "newer version"),
    ],
)
def test_a_plan_that_cannot_be_used_is_refused(tmp_path, sheets, words):
    with pytest.raises(InputError, match=words):
        evaluate(random_orders(0, 2, shares=(0.6, 0.7)), workbook(tmp_path / "plan.xlsx", **sheets))


def test_the_template_can_be_filled_in(tmp_path):
    (tmp_path / "t.xlsx").write_bytes(template_workbook())
    with pytest.raises(InputError, match="Add order lines below the header"):
        read_orders(tmp_path / "t.xlsx")
    filled = openpyxl.load_workbook(tmp_path / "t.xlsx")
    filled["Orders"].append([None, dt.datetime(2026, 3, 14, 8, 5), "007"])
    filled.save(tmp_path / "t.xlsx")
    orders = read_orders(tmp_path / "t.xlsx")
    assert lines_of(orders) == [("", "2026-03-14 08:05:00", "007", 1)] and not orders.notices


def test_a_site_file_reads_back(tmp_path):
    _, scenario, _ = random_site(3)
    (tmp_path / "site.toml").write_text(write_site(scenario))
    assert read_site(tmp_path / "site.toml") == scenario != Scenario()


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("aisles: 3", "not a site file"),
        ("tier = 3", "Did you mean tiers"),
        ('blocked = "A1"', "list of locations"),
        ("[goods.A]\nalone = 1", "The rules are"),
        ("format = 4", "newer"),
    ],
)
def test_a_bad_site_file_says_why(tmp_path, text, words):
    (tmp_path / "site.toml").write_text(text)
    with pytest.raises(InputError, match=words):
        read_site(tmp_path / "site.toml")


def test_the_sample_has_the_shape_of_the_paper_s_case():
    orders, (lines, goods) = read_orders(SAMPLE), generate()
    assert (
        (len(orders), orders.order_count, len(orders.goods))
        == (5232, 1436, 80)
        == (len(lines), lines["order_id"].nunique(), len(goods))
    )
    assert (str(orders.time[0])[:7], str(orders.time[-1])[:7]) == ("2018-08", "2018-10") and not orders.notices
    assert (
        optimize(orders, Scenario(ngmax=8), method="seed").totes_used
        < optimize(orders, Scenario(ngmax=7), method="seed").totes_used
    )
