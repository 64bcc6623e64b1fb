"""The shape of the project: its layers, its public API, and its requirements."""

import ast
import inspect
import tomllib

import pytest

import sbsrs
from sbsrs import compiled
from tests.support import ROOT

LAYERS = [
    {"errors", "arrays", "bits", "compiled", "remember", "app_files"},
    {"model"},
    {"timing"},
    {"search"},
    {"studies"},
    {"files"},
    {"api"},
    {"ui"},
    {"cli"},
    {"__init__", "__main__"},
]
MODULES = sorted((ROOT / "sbsrs").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield node.module
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def layer(name):
    return next(i for i, names in enumerate(LAYERS) if name in names)


def test_imports_flow_one_way():
    upward = [
        (path.name, name)
        for path in MODULES
        for name in imports(path)
        if name.startswith("sbsrs.")
        and layer(name.split(".")[1]) > layer(path.relative_to(ROOT).parts[1].removesuffix(".py"))
    ]
    assert len(MODULES) > 50 and not upward


def test_only_the_app_imports_streamlit():
    users = [path for path in MODULES if any(name.split(".")[0] == "streamlit" for name in imports(path))]
    assert {path.relative_to(ROOT).parts[1] for path in users} == {"ui"}


def test_the_public_api_keeps_its_names_and_arguments():
    arguments = {
        "read_orders": ["paths", "goods", "encoding"],
        "read_site": ["path"],
        "optimize": ["orders", "scenario", "current", "max_moves", "holdout", "cache"],
        "evaluate": ["orders", "plan", "scenario"],
        "sweep": ["orders", "vary", "scenario", "repeats", "scheduler", "current", "cache"],
        "write_plan": ["result", "path"],
        "Scenario": ["site", "ngmax", "window", "timing", "sequencing"],
        "Site": ["aisles", "tiers", "columns", "shuttles"],
    }
    assert set(sbsrs.__all__) == {*arguments, "InputError"}
    for name, wanted in arguments.items():
        assert list(inspect.signature(getattr(sbsrs, name)).parameters)[: len(wanted)] == wanted


def test_the_requirements_are_those_of_the_package():
    listed = [
        line for line in (ROOT / "requirements.txt").read_text().splitlines() if not line.startswith(("#", "pytest"))
    ]
    assert listed == tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["dependencies"]


@pytest.mark.parametrize(("edited", "stale"), [("sbsrs.timing.overlap", True), ("sbsrs.ui.frame", False)])
def test_an_edit_in_another_file_gives_kernels_a_new_cache(monkeypatch, edited, stale):
    source, before = compiled._source, compiled.fingerprint("sbsrs.search.hybrid.local_search")
    monkeypatch.setattr(compiled, "_source", lambda module: source(module) + b"#" * (module == edited))
    assert (compiled.fingerprint.__wrapped__("sbsrs.search.hybrid.local_search") != before) == stale
