"""Choosing a study and its values."""

from dataclasses import replace
from typing import Any

import streamlit as st

from sbsrs.model.site import EQUIPMENT_RANGES, MACHINERY_RANGES
from sbsrs.studies.report.words import FEWEST_NEEDS, LABELS, idle_controls
from sbsrs.studies.run.request import BUDGETS, Request
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.grid import Grid, parse_values, work_budgets
from sbsrs.ui.optimize.settings import effort
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.tradeoffs import actions
from sbsrs.ui.widgets.buttons import start_button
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


def shared_settings() -> None:
    """Those of the three tables too."""
    usual = Aims()
    with st.container(horizontal=True, vertical_alignment="bottom"):
        effort("study_effort", "quick")
        whole_number(
            "repeats",
            "Repeats",
            1,
            width=130,
            help="Several runs of each scenario show how much is noise. The paper uses 20.",
        )
        number("threshold", "Least gain worth having (%)", usual.threshold, width=190)
        number("goal_percent", "Goal: this % of lines", usual.goal_percent, width=140)
        number("goal_minutes", "done within (minutes)", usual.goal_minutes, width=150)


def aims_of(space: Workspace) -> Aims:
    return Aims(**{name: space.settings.get(name, usual) for name, usual in vars(Aims()).items()})


def repeats_of(space: Workspace) -> int:
    repeats: int = space.settings.get("repeats", 1)
    return repeats


def form(space: Workspace, request: Request, pressed: bool) -> tuple[str, Grid]:
    """`request` is the levers'."""
    possible = dict.fromkeys(BUDGETS, bool(space.today)) | {"batch_orders": bool(request.orders.order_count)}
    kinds = [kind for kind in KINDS if possible.get(kind, True) and kind not in idle_controls(request.scenario)]
    kind = setting(st.segmented_control, "study", "Study", options=kinds, format_func=KINDS.get, required=True)
    with st.container(horizontal=True, vertical_alignment="bottom"):
        vary = _varied(request, kind)
        base = replace(actions.study_base(space, request), scenario=request.scenario.changed(_needed(vary)))
        grid = Grid(base, vary, repeats_of(space), request.scenario)
        if pressed:
            actions.start_study(space, kind, grid)
        study = space.studies.get(kind)
        start_button("Run the study", "study", disabled=bool(study and study.job and study.job.running()))
    if "portions" in vary and "picking" not in vary and not request.scenario.any_tote_serves:
        st.caption(
            "Portions gain nothing where the oldest stock goes first. So this study lets any tote serve, also in "
            "today's rack.",
            help=FEWEST_NEEDS,
        )
    return kind, grid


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
