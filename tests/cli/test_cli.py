import csv
import json
import socket
import subprocess
import sys

import pytest

from sbsrs.cli.main import main
from sbsrs.files.store.runs import SavedRuns
from tests.support import EXPORTS, ROOT, orders_workbook, random_orders, sheet_rows

EVERY_RUN = {"total_seconds", "batches", "tote_trips", "totes_used", "lift_load", "shuttle_load"}
SEARCHED = EVERY_RUN | {"search_seconds", "lower_bound_seconds"}


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    orders_workbook(tmp_path / "orders.xlsx", random_orders(8, minutes=300))

    def call(*words, status=0):
        with pytest.raises(SystemExit) as ended:
            main([part for word in words for part in (word.split() if isinstance(word, str) else [str(word)])])
        out, err = capsys.readouterr()
        assert ended.value.code == status, err
        return err if status else json.loads(out) if "--json" in " ".join(map(str, words)) else out

    return call


def test_python_m_prints_the_lines_as_utf8():
    done = subprocess.run(
        [sys.executable, "-m", "sbsrs", "inspect", EXPORTS / "us_dates.csv", "--lines"], capture_output=True, cwd=ROOT
    )
    assert done.stdout.splitlines() == (EXPORTS / "clean.csv").read_bytes().splitlines()


def test_inspect(cli):
    assert cli("inspect --json --skipped skipped.xlsx", EXPORTS / "with_returns.csv") == {
        "lines": 30,
        "orders": 10,
        "goods": 8,
        "first": "2026-03-09 07:05:00",
        "last": "2026-04-05 17:08:00",
        "skipped": {"no good code": 1, "negative quantity (return)": 1, "zero quantity": 1},
        "rows": 33,
    }
    assert [row["Row"] for row in sheet_rows("skipped.xlsx", "Skipped rows")] == [32, 33, 34]
    two = EXPORTS / "goods_in_two_columns.csv"
    facts = cli("inspect --json --sku-column Reference --sku-column Size --map order_id= --top 3", two)
    assert (facts["goods"], facts["orders"]) == (3, None)


def test_the_move_list_as_csv(cli, tmp_path):
    cli("optimize orders.xlsx --method coi --out coi.xlsx")
    figures = cli("optimize orders.xlsx --method seed --current coi.xlsx --moves moves.csv --json")
    assert (tmp_path / "moves.csv").read_text().count(",Repack,") == figures["repacks"] > 0
    assert "needs today's rack" in cli("optimize orders.xlsx --moves moves.csv", status=2)
    assert "ends in .csv" in cli("optimize orders.xlsx --current coi.xlsx --moves moves.xlsx", status=2)
    assert "would be overwritten" in cli("optimize orders.xlsx --current moves.csv --moves moves.csv", status=2)


def test_optimize_export_evaluate_and_reslot(cli):
    coi = cli("optimize orders.xlsx --method coi --out coi.xlsx --json")
    assert coi.keys() >= SEARCHED
    timed = cli("evaluate orders.xlsx --plan coi.xlsx --json")
    assert {name: timed[name] for name in EVERY_RUN} == {name: coi[name] for name in EVERY_RUN}
    better = cli(
        "optimize orders.xlsx --current coi.xlsx --max-moves 3 --holdout 0.2 --time-limit 0.2 --save mine --why g1 "
        "--json"
    )
    assert better.keys() >= SEARCHED | {"current_seconds", "moves", "holdout_seconds", "holdout_baseline_seconds"}
    assert better["current_seconds"] + better["holdout_baseline_seconds"] == pytest.approx(coi["total_seconds"])
    assert better["why"][0]["sku"] == "G1" and SavedRuns().all()[0].name == "mine"
    assert "against one good a tote" in cli("optimize orders.xlsx --method paper --population 4 --generations 2")


def test_flags_win_over_the_site_file(cli, tmp_path):
    (tmp_path / "site.toml").write_text('aisles = 1\ntiers = 2\nngmax = 1\n[goods.G3]\npin = "A1-R-T02-C09"\n')
    assert (
        cli("optimize orders.xlsx --site site.toml --shuttles 2 --ngmax 3 --method seed --out p.xlsx --json")[
            "totes_used"
        ]
        < 24
    )
    plan = {row["sku"]: row for row in sheet_rows("p.xlsx", "Plan")}
    assert plan["G3"]["location"] == "A1-R-T02-C09" and {row["aisle"] for row in plan.values()} == {1}


def test_a_sweep_knows_the_site_s_own_value_of_a_varied_setting(cli):
    for own in (1, 2):
        words = cli(f"sweep orders.xlsx --shuttles {own} --vary shuttles=1,2 --method seed")
        assert f"{'Keep' if own == 1 else 'Choose'} 1 shuttle per aisle, the least that meets the goal" in words


def test_inspect_points_out_a_stray_date(tmp_path, capsys):
    (tmp_path / "orders.csv").write_text("timestamp,sku\n2025-03-02 08:00,A\n" + "2026-03-02 08:00,A\n" * 20)
    with pytest.raises(SystemExit):
        main(["inspect", str(tmp_path / "orders.csv")])
    assert "stray dates, weeks away from all others: 1, on 2025-03-02" in capsys.readouterr().err


def test_sweep(cli):
    rows = cli("sweep orders.xlsx --vary tiers=2,8 --vary shuttles=1,4 --method seed --json")
    assert [(row["tiers"], row["shuttles"], "error" in row) for row in rows] == [
        (2, 1, False),
        (2, 4, True),
        (8, 1, False),
        (8, 4, False),
    ]
    assert all(row.keys() >= SEARCHED for row in rows)
    assert [row["recommended"] for row in rows] == [True, False, False, False]
    assert cli("sweep orders.xlsx --vary time-limit=0.02 --json")[0]["time-limit"] == 0.02
    assert "Rule: " in cli("sweep orders.xlsx --vary window=30,60 --method seed --goal 90:45")


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("inspect missing.csv", "missing.csv cannot be opened"),
        ("inspect orders.xlsx --from 14.3.26", "Write it like 2026-03-14"),
        ("inspect orders.xlsx --map colour=x", "The roles are"),
        ("optimize orders.xlsx --ngmax 0", "from 1 to 100"),
        ("optimize orders.xlsx --ngmax many", "--ngmax"),
        ("optimize orders.xlsx --aisles 1 --tiers 4 --columns 1 --ngmax 2", "at least 12 totes, and the rack has 8"),
        ("optimize orders.xlsx --max-moves 3", "--current"),
        ("optimize orders.xlsx --holdout 1", "holdout"),
        ("optimize orders.xlsx --put-away zones", "--timing dispatch"),
        ("optimize orders.xlsx --timing dispatch --in-flight 0", "in_flight"),
        ("optimize orders.xlsx --timing dispatch --loop-seconds -1", "loop_seconds"),
        ("optimize orders.xlsx --out orders.xlsx", "would be overwritten"),
        ("optimize orders.xlsx --out nowhere/plan.xlsx", "folder is missing"),
        ("optimize orders.xlsx --why nobody", "No good has the code nobody"),
        ("evaluate orders.xlsx --plan orders.xlsx", "is not a plan"),
        ("sweep orders.xlsx --vary ngmax", "like --vary ngmax=1..8"),
        ("sweep orders.xlsx --vary ngmax=8..1", "low to high"),
        ("sweep orders.xlsx --vary tiers=4 --shuttles 0", "shuttles"),
    ],
)
def test_bad_input_ends_with_status_2_and_a_message(cli, command, words):
    assert words in cli(command, status=2)


def test_a_port_in_use_is_named(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "is in use" in cli("app --port", taken.getsockname()[1], status=2)


def test_classes_go_out_and_come_back(cli, tmp_path):
    zoned = "orders.xlsx --timing dispatch --put-away zones"
    made = cli(f"optimize {zoned} --robust --time-limit 0.05 --out plan.xlsx --classes c.csv --zones z.csv --json")
    classes = {row["sku"]: row["class"] for row in sheet_rows("plan.xlsx", "Plan")}
    listed = cli("inspect orders.xlsx --current plan.xlsx --list-stock")
    for text in (listed, (tmp_path / "c.csv").read_text()):
        assert {row["sku"]: row["class"] for row in csv.DictReader(text.splitlines())} == classes
    assert (tmp_path / "z.csv").read_text().count(",A,") == 3 * 2 * 8 * 9
    (tmp_path / "listed.csv").write_text(listed)
    (tmp_path / "far.csv").write_text(listed.replace(",A\n", ",C\n"))
    assert cli(f"evaluate {zoned} --plan listed.csv --json")["total_seconds"] == made["total_seconds"]
    assert cli(f"evaluate {zoned} --plan far.csv --json")["total_seconds"] > made["total_seconds"]
    again = cli(f"optimize {zoned} --current plan.xlsx --method seed --json")
    assert again["current_seconds"] == made["total_seconds"]
    said = cli(f"optimize {zoned} --method seed")
    assert "a free bin in its ABC zone" in said and "equenc" not in said


@pytest.mark.parametrize(
    ("words", "cure"),
    [
        ("optimize orders.xlsx --put-away zones", "--timing dispatch"),
        ("optimize orders.xlsx --timing dispatch --classes c.csv", "--put-away nearest or zones"),
        ("optimize orders.xlsx --timing dispatch --put-away nearest --zones z.csv", "--put-away zones"),
        ("optimize orders.xlsx --timing dispatch --put-away zones --zones z.csv --classes z.csv", "a file of its own"),
        ("sweep orders.xlsx --put-away zones --vary timing=dispatch,overlap", "--put-away fixed"),
    ],
)
def test_what_the_controller_rules_out_gets_one_message_with_the_cure(cli, words, cure):
    (message,) = (line for line in cli(words, status=2).splitlines() if not line.startswith("Columns of"))
    assert cure in message


def test_the_zones_can_be_varied(cli):
    sweep = "sweep orders.xlsx --timing dispatch --put-away zones --method seed --vary"
    rows = cli(f"{sweep} zone-shares=0.1/0.4,0.5/1 --out study.xlsx --json")
    assert [row["zone-shares"] for row in rows] == [[0.1, 0.4], [0.5, 1]]
    assert rows[0]["total_seconds"] != rows[1]["total_seconds"]
    assert [row["zone_shares"] for row in sheet_rows("study.xlsx", "Figures")] == ["0.1, 0.4", "0.5, 1"]
    assert "zone-shares=0.1/0.4" in cli(f"{sweep} zone-shares=0.1,0.4", status=2)
