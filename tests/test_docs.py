"""The examples in the docs run, and their links lead somewhere."""

import re
import shlex
import shutil

import pytest

from sbsrs import Scenario, read_site
from sbsrs.cli.main import main
from sbsrs.files.orders.lines import REASONS
from sbsrs.files.stock.rows import STOCK_REASONS
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text("utf-8"), re.DOTALL)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_commands(folder):
    for line in blocks("usage.md", "sh")[0].splitlines():
        with pytest.raises(SystemExit) as ended:
            main(shlex.split(line)[1:])
        assert ended.value.code == 0, line
    assert {path.name for path in folder.glob("*.xlsx")} == {"today.xlsx", "plan.xlsx", "study.xlsx"}
    assert {path.name for path in folder.glob("*.csv")} == {"classes.csv", "zones.csv"}


def test_the_python_example(folder):
    names = {}
    exec(blocks("usage.md", "python")[0], names)
    assert names["better"].figures()["moves"] <= 5 and (folder / "study.xlsx").exists()


def test_the_site_file_shows_the_defaults(folder):
    (folder / "site.toml").write_text(blocks("input.md", "toml")[0], "utf-8")
    scenario = read_site("site.toml")
    totes = {"tote_weight": 30, "tote_volume": 60, "tote_size": (600, 400, 300), "compartments": (1, 2, 4, 8)}
    assert scenario.settings() == Scenario().settings() | totes | {"max_totes": 6} and scenario.rules


def test_every_reason_for_skipping_a_row_is_listed():
    assert all(
        f"`{reason}`" in (ROOT / "docs" / "input.md").read_text("utf-8") for reason in REASONS[1:] + STOCK_REASONS[1:]
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists()
        if anchor:
            assert anchor.replace("-", " ") in re.findall(r"^#+ (.*)", linked.read_text("utf-8").lower(), re.MULTILINE)
