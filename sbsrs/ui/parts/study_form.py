"""Choosing a study and its values."""

from dataclasses import replace
from typing import Any

import streamlit as st

from sbsrs.model.site import EQUIPMENT_RANGES
from sbsrs.studies.report.words import LABELS
from sbsrs.studies.run.request import BUDGETS, Request
from sbsrs.studies.sweep.advice import Aims
from sbsrs.studies.sweep.grid import Grid, parse_values, work_budgets
from sbsrs.ui import actions
from sbsrs.ui.buttons import start_button, was_pressed
from sbsrs.ui.parts.settings import effort
from sbsrs.ui.widgets import number, setting, whole_number
from sbsrs.ui.workspace import Workspace

KINDS = {
    "max_repacks": "Repacks",
    "ngmax": "Goods per tote",
    "shuttles": "Shuttles",
    "sequencing": "Sequencing",
    "window": "Batch window",
    "grid": "Any two settings",
    "max_moves": "Holdings moved",
}
_FOR_GRIDS = [
    "shuttles",
    "window",
    "ngmax",
    "aisles",
    "tiers",
    "columns",
    "timing",
    "sequencing",
    "max_fill",
    *EQUIPMENT_RANGES,
]


def form(space: Workspace) -> tuple[str, Grid, Aims]:
    pressed = was_pressed("study")
    kinds = [kind for kind in KINDS if kind not in BUDGETS or space.today]
    kind = setting(
        st.segmented_control,
        "study",
        "Study",
        options=kinds,
        format_func=KINDS.get,
        required=True,
        label_visibility="collapsed",
    )
    request = actions.request_of(space)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        vary = (
            _two_settings(request)
            if kind == "grid"
            else {name: _values(request, name) for name in ["ngmax" if kind == "sequencing" else kind]}
        )
        vary |= {"sequencing": ["arrival", "optimized"]} if kind == "sequencing" else {}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        effort("study_effort", "quick")
        repeats = whole_number(
            "repeats",
            "Repeats",
            1,
            width=130,
            help="Several runs of each scenario show how much is noise. The paper uses 20.",
        )
        aims = _aims(kind)
        options = replace(request.options, effort=space.settings["study_effort"], time_limit=None)
        grid = Grid(replace(request, options=options, holdout=None), vary, repeats)
        if pressed:
            actions.start_study(space, kind, grid)
        study = space.studies.get(kind)
        busy = bool(study and study.job and study.job.running())
        start_button("Run the study", "study", disabled=busy)
    return kind, grid, aims


def _usual(request: Request, name: str) -> str:
    site = request.scenario.site
    usual = {
        "ngmax": "1..8",
        "shuttles": f"1..{site.tiers}",
        "window": "15, 30, 60, 120, 240",
        "max_fill": "0.8, 0.9, 1",
        "timing": "overlap, cycle",
        "sequencing": "arrival, optimized",
    }
    if name in BUDGETS and request.current:
        return ", ".join(map(str, work_budgets(len(request.current.rows))))
    now = request.scenario.settings()[name]
    around = (max(1, round(now * f)) if isinstance(now, int) else round(now * f, 2) for f in (0.7, 1, 1.3))
    return usual.get(name) or ", ".join(map(str, dict.fromkeys(around)))


def _values(request: Request, name: str, grid: bool = False) -> list[Any]:
    usual = {"shuttles": "2, 3, 4", "window": "30, 60, 120"}.get(name) if grid else None
    usual = usual or _usual(request, name)
    label = "Values" if grid else f"{LABELS[name]}: values to try"
    return parse_values(
        setting(
            st.text_input,
            f"values_{name}_{usual}",
            label,
            usual,
            help="A range like 1..8, or a list like 15, 30, 60.",
            width=220 if grid else 420,
        )
    )


def _two_settings(request: Request) -> dict[str, list[Any]]:
    vary: dict[str, list[Any]] = {}
    for place in ("First", "Second"):
        options = [name for name in _FOR_GRIDS if name not in vary]
        name = setting(
            st.selectbox, f"grid_{place}", f"{place} setting", options=options, format_func=LABELS.get, width=260
        )
        vary[name] = _values(request, name, grid=True)
    return vary


def _aims(kind: str) -> Aims:
    usual = Aims()
    if kind in ("window", "grid"):
        percent = number("goal_percent", "Goal: this % of lines", usual.goal_percent, width=170)
        minutes = number("goal_minutes", "done within (minutes)", usual.goal_minutes, width=170)
        return Aims(goal_percent=percent, goal_minutes=minutes)
    if kind in BUDGETS:
        return usual
    return Aims(number("threshold", "Least gain worth having (%)", usual.threshold, width=200))
