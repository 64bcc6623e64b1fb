"""Choosing a study and its values."""

from dataclasses import replace
from typing import Any

import streamlit as st

from sbsrs.model.site import EQUIPMENT_RANGES, MACHINERY_RANGES
from sbsrs.studies.report.words import FEWEST_NEEDS, LABELS, counted, idle_controls
from sbsrs.studies.run.request import BUDGETS, PROOF_DAYS, PROOF_SHARE, Request
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.grid import Grid, parse_values, work_budgets
from sbsrs.ui.optimize import actions as run_actions
from sbsrs.ui.optimize.settings import effort
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.tradeoffs import actions
from sbsrs.ui.widgets.buttons import start_button, was_pressed
from sbsrs.ui.widgets.inputs import number, setting, whole_number

KINDS = {
    "max_repacks": "Repacks",
    "ngmax": "Goods per tote",
    "portions": "Portions",
    "shuttles": "Shuttles",
    "sequencing": "Sequencing",
    "window": "Batch window",
    "batch_orders": "Orders a batch",
    "growth": "Order growth",
    "grid": "Any two settings",
    "max_moves": "Holdings moved",
}
_ROOMY_NGMAX = (4, 8)  # room for the usual portions, and for twice as many
_FOR_GRIDS = [
    "shuttles",
    "window",
    "ngmax",
    "growth",
    "batch_orders",
    *MACHINERY_RANGES,
    "aisles",
    "tiers",
    "columns",
    "timing",
    "sequencing",
    "put_away",
    "picking",
    "portions",
    "seconds_a_refill",
    "in_flight",
    "loop_seconds",
    "max_fill",
    *EQUIPMENT_RANGES,
]


def form(space: Workspace) -> tuple[str, Grid, Aims]:
    pressed = was_pressed("study")
    request = run_actions.request_of(space)
    possible = dict.fromkeys(BUDGETS, bool(space.today)) | {"batch_orders": bool(request.orders.order_count)}
    kinds = [kind for kind in KINDS if possible.get(kind, True) and kind not in idle_controls(request.scenario)]
    kind = setting(
        st.segmented_control,
        "study",
        "Study",
        options=kinds,
        format_func=KINDS.get,
        required=True,
        label_visibility="collapsed",
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        vary = _varied(request, kind)
    if "portions" in vary and "picking" not in vary and not request.scenario.any_tote_serves:
        st.info(
            "Your site picks the oldest stock first, and portions gain nothing there. So this study assumes that any "
            f"tote of a good may serve, also for today's rack. {FEWEST_NEEDS}",
            icon=":material/info:",
        )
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
        holdout = PROOF_SHARE if len(request.days) >= PROOF_DAYS else None
        scenario = request.scenario.changed(_needed(vary))
        base = replace(request, scenario=scenario, options=options, holdout=holdout, prove=False)
        grid = Grid(base, vary, repeats, request.scenario)
        if pressed:
            actions.start_study(space, kind, grid)
        study = space.studies.get(kind)
        busy = bool(study and study.job and study.job.running())
        start_button("Run the study", "study", disabled=busy)
    if not holdout:
        st.caption(
            f"With {counted(len(request.days), 'working day')}, the history is too short to compare on unseen "
            f"days: that takes {PROOF_DAYS}."
        )
    return kind, grid, aims


def _varied(request: Request, kind: str) -> dict[str, list[Any]]:
    if kind == "grid":
        return _two_settings(request)
    if kind == "sequencing":
        return {"ngmax": _values(request, "ngmax"), "sequencing": ["arrival", "optimized"]}
    if kind == "portions":
        now = request.scenario.ngmax
        few = ", ".join(map(str, sorted({now, *_ROOMY_NGMAX})))
        return {"ngmax": _values(request, "ngmax", usual=few), "portions": _values(request, "portions")}
    return {kind: _values(request, kind)}


def _needed(vary: dict[str, list[Any]]) -> dict[str, Any]:
    """What a study is run with, whatever the site has now: batches by orders for their size, any tote for portions."""
    batching = {"batch_by": "orders", "batch_orders": 1} if "batch_orders" in vary else {}
    return batching | ({"picking": "fewest"} if "portions" in vary else {})


def _usual(request: Request, name: str) -> str:
    site = request.scenario.site
    usual = {
        "ngmax": "1..8",
        "shuttles": f"1..{site.tiers}",
        "window": "15, 30, 60, 120, 240",
        "max_fill": "0.8, 0.9, 1",
        "timing": "dispatch, overlap" if request.scenario.dispatched else "overlap, cycle",
        "put_away": "fixed, nearest, zones",
        "picking": "oldest, fewest",
        "portions": "1..4",
        "seconds_a_refill": "10, 20, 40",
        "in_flight": "4, 8, 12, 24",
        "loop_seconds": "10, 20, 40",
        "sequencing": "arrival, optimized",
        "growth": "1, 1.25, 1.5, 2, 3",
        "batch_orders": "5, 10, 20, 50, 100",
        "lifts": "1, 2",
        "depth": "1, 2",
        "stations": ", ".join(map(str, range(max(1, site.stations - 1), max(site.stations, site.aisles) + 2)[:4])),
    }
    if name in BUDGETS and request.current:
        return ", ".join(map(str, work_budgets(len(request.current.rows))))
    if name in usual:
        return usual[name]
    now = request.scenario.settings()[name]
    around = (max(1, round(now * f)) if isinstance(now, int) else round(now * f, 2) for f in (0.7, 1, 1.3))
    return ", ".join(map(str, dict.fromkeys(around)))


def _values(request: Request, name: str, grid: bool = False, usual: str = "") -> list[Any]:
    fewer = {"shuttles": "2, 3, 4", "window": "30, 60, 120", "growth": "1, 1.5, 2", "batch_orders": "10, 20, 50"}
    usual = usual or (fewer[name] if grid and name in fewer else _usual(request, name))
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
        options = [name for name in _FOR_GRIDS if name not in vary and name not in idle_controls(request.scenario)]
        name = setting(
            st.selectbox, f"grid_{place}", f"{place} setting", options=options, format_func=LABELS.get, width=260
        )
        vary[name] = _values(request, name, grid=True)
    return vary


def _aims(kind: str) -> Aims:
    usual = Aims()
    if kind in BUDGETS:
        return usual
    threshold = usual.threshold
    if kind in ("ngmax", "shuttles", "sequencing"):
        threshold = number("threshold", "Least gain worth having (%)", threshold, width=190)
    percent = number("goal_percent", "Goal: this % of lines", usual.goal_percent, width=140)
    return Aims(threshold, percent, number("goal_minutes", "done within (minutes)", usual.goal_minutes, width=150))
