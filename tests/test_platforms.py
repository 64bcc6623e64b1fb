"""What a planner's own computer does. Windows is imitated by its documented behaviour."""

import errno
import os
import runpy
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import click
import pytest

from sbsrs import compiled
from sbsrs.cli import inputs, inspecting, outputs, planning
from sbsrs.cli.main import main
from tests.cli.test_cli import cli  # noqa: F401
from tests.support import ROOT, sheet_rows

# ruff: noqa: F811 (the fixture cli)

KERNEL = "from sbsrs.compiled import kernel\n\n@kernel\ndef double(x):\n    return 2 * x\n"
DAMAGE = """
import pathlib, sys, types
def start():
    module = sys.modules["doubling"] = types.ModuleType("doubling")
    exec(compile(pathlib.Path("doubling.py").read_text(), "doubling.py", "exec"), vars(module))
    assert module.double(21) == 42
    return len(module.double.stats.cache_hits)
start()
for suffix in ("nbi", "nbc"):
    for share in (0, 0.5):
        (file,) = pathlib.Path().rglob(f"*.{suffix}")
        file.write_bytes(file.read_bytes()[: int(share * file.stat().st_size)])
        print(start(), start())
"""


def test_a_kernel_whose_cache_was_cut_short_is_rebuilt_and_kept(tmp_path):
    (tmp_path / "doubling.py").write_text(KERNEL)
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "-c", DAMAGE], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert done.stdout.splitlines() == ["0 1"] * 4, done.stderr
    assert done.stderr.count("was damaged, and is being rebuilt") == 1


def test_the_usual_run_needs_no_kernel_beyond_those_made_ready(tmp_path):
    script = """
import sys, numba.core.caching, sbsrs
from sbsrs.app_files import SAMPLE
from sbsrs.search.paper.fitness import add_batches
from sbsrs.search.runtime.warmup import warm_up_for
from sbsrs.search.sequencing.scheduler import _refine
orders, Cache = sbsrs.read_orders(SAMPLE, top=20), numba.core.caching.Cache
usual, load = sbsrs.Scenario(timing="dispatch"), Cache.load_overload
spread = usual.changed({"picking": "fewest", "portions": 3})
for site, method in (
    (usual, "hybrid"), (usual, "paper"), (spread, "hybrid"), (spread.changed({"put_away": "zones"}), "hybrid"),
    (sbsrs.Scenario(), "hybrid"), (sbsrs.Scenario(), "paper"),
):
    assert not add_batches.signatures and not (site.dispatched and _refine.signatures)
    warm_up_for(site, method)
    Cache.load_overload = lambda self, *_: print(self)
    today = sbsrs.optimize(orders, site, method=method, time_limit=0.1).plan
    sbsrs.optimize(orders, site, method=method, time_limit=0.1, current=today, max_moves=3)
    sbsrs.optimize(orders, site, time_limit=0.1, current=today, recommend=True).figures()
    Cache.load_overload = load
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (0, ""), done.stderr


def test_line_ends_do_not_change_the_fingerprint(tmp_path, monkeypatch):
    monkeypatch.setattr(compiled, "_source", compiled._source.__wrapped__)
    monkeypatch.setattr(compiled, "_ROOT", tmp_path)
    found = []
    for source in (b"a = 1\nb = 2\n", b"a = 1\r\nb = 2\r\n", b"a = 1\nb = 3\n"):
        (tmp_path / "module.py").write_bytes(source)
        found.append(compiled.fingerprint.__wrapped__("module"))
    assert found[0] == found[1] != found[2]


def test_an_early_end_of_file_is_not_taken_for_an_abort(monkeypatch):
    def fail(_):
        raise EOFError("Ran out of input")

    monkeypatch.setattr(inspecting, "inspect", fail)
    with pytest.raises(RuntimeError, match="Ran out of input"):
        main(["inspect", "orders.xlsx"])


def deny(monkeypatch, method, refused):
    """Windows reports a sharing violation, like a folder that may not be written, as a PermissionError."""
    real = getattr(Path, method)

    def call(*arguments, **options):
        if refused(*arguments):
            raise PermissionError(errno.EACCES, "Permission denied")
        return real(*arguments, **options)

    monkeypatch.setattr(Path, method, call)


def open_in_excel(monkeypatch, *names):
    deny(monkeypatch, "open", lambda path, mode="r", *_: path.name in names and mode not in ("r", "rb"))
    deny(monkeypatch, "replace", lambda _, target: target.name in names)


@pytest.mark.parametrize("flag", ["--out plan.xlsx", "--current rack.csv --moves moves.csv"])
def test_an_open_output_is_refused_before_the_search(cli, monkeypatch, flag):
    name = flag.split()[-1]
    Path(name).write_text("old")
    open_in_excel(monkeypatch, name)
    monkeypatch.delattr(planning, "run_request")
    assert f"{name} cannot be replaced: it is open in Excel" in cli("optimize orders.xlsx", flag, status=2)


def test_outputs_opened_during_the_search_are_written_beside(cli, monkeypatch):
    cli("optimize orders.xlsx --method coi --out rack.xlsx")
    old = [Path(name) for name in ("plan.xlsx", "plan (2).xlsx", "moves.csv")]
    for path in old:
        path.write_text("old")
    run, said = planning.run_request, []

    def run_and_open(*arguments):
        open_in_excel(monkeypatch, "plan.xlsx", "moves.csv")
        return run(*arguments)

    monkeypatch.setattr(planning, "run_request", run_and_open)
    monkeypatch.setattr(outputs, "notify", said.extend)
    cli("optimize orders.xlsx --time-limit 0.1 --current rack.xlsx --out plan.xlsx --moves moves.csv")
    assert [path.read_text() for path in old] == ["old"] * 3
    assert sheet_rows("plan (3).xlsx", "Plan") and Path("moves (2).csv").stat().st_size
    assert [notice.split("The new file is ")[1] for notice in said] == ["plan (3).xlsx.", "moves (2).csv."]


def test_a_locked_input_says_to_close_it(cli, monkeypatch):
    deny(monkeypatch, "open", lambda path, *_: path.name == "orders.xlsx")
    assert "open in Excel or another program, close it" in cli("inspect orders.xlsx", status=2)


def test_a_read_only_folder_is_found_although_access_says_yes(cli, monkeypatch):
    environment = runpy.run_path(str(ROOT / "run.py"))["environment"]
    monkeypatch.delenv("SBSRS_VENV", raising=False)
    monkeypatch.setattr(os, "access", lambda *_: True)
    deny(monkeypatch, "touch", lambda *_: True)
    assert environment().parent == Path.home() / ".sbsrs"
    assert "read-only" in cli("optimize orders.xlsx --out plan.xlsx", status=2)


def test_on_windows_only_order_files_are_patterns(cli, monkeypatch):
    Path("~$orders.xlsx").write_text("Excel's mark")
    seen = {}
    monkeypatch.setattr(click.core, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(inputs, "sys", SimpleNamespace(platform="win32"))
    assert cli("inspect *.xlsx --json") == cli("inspect orders.xlsx --json")
    assert "one of the input files" in cli("optimize *.xlsx --out orders.xlsx", status=2)
    assert "*.csv cannot be opened" in cli("inspect *.csv", status=2)
    monkeypatch.setattr(inspecting, "inspect", seen.update)
    monkeypatch.setattr(sys, "argv", ["sbsrs", "inspect", "orders.xlsx", "--exclude", "o*"])
    with pytest.raises(SystemExit):
        main()
    assert seen["exclude"] == ("o*",)


def test_a_kernel_folder_that_cannot_be_written_is_probed_once(tmp_path, monkeypatch):
    tried = []
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    deny(monkeypatch, "touch", lambda path, *_: tried.append(path) or True)
    monkeypatch.setattr(compiled.tempfile, "mkdtemp", lambda prefix: str(tmp_path / "elsewhere"))
    assert compiled._cache_root.__wrapped__().parent.name == "elsewhere" and len(tried) == 1


@pytest.mark.parametrize(
    ("said", "cure"),
    [
        ("ERROR: Failed building wheel for llvmlite", "llvmlite has no ready-made build"),
        ("ERROR: No matching distribution found for numba>=0.62", "numba has no ready-made build"),
        ("error: subprocess-exited-with-error", "A package that sbsrs needs has no ready-made build"),
        ("Retrying after NewConnectionError\nERROR: No matching distribution found for numba", "internet connection"),
        ("OSError: [Errno 28] No space left on device", "disk is full"),
    ],
)
def test_a_failed_setup_names_its_cause(said, cure, monkeypatch):
    monkeypatch.setattr("platform.machine", lambda: "ARM64")
    advice = runpy.run_path(str(ROOT / "run.py"))["cure_for"](said)
    assert cure in advice and ("Python for Intel (x64)" in advice) == ("build" in cure)
