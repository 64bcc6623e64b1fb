"""The bar charts of the levers and of the three tables.

They are drawn again and again while searches run. So they are plain Vega-Lite, which takes no time to build.
"""

import json
from collections.abc import Sequence
from typing import Any

import streamlit as st

from sbsrs.studies.levers.lever import Lever
from sbsrs.studies.report.at_a_glance import roughly
from sbsrs.studies.report.words import LABELS
from sbsrs.studies.sweep.grid import Grid
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.table import a_week
from sbsrs.ui.widgets.chart_style import BLUE, ORANGE

_BAR_HEIGHT, _TITLE_HEIGHT, _TABLE_HEIGHT = 36, 40, 190  # pixels
_ROOM_FOR_FIGURES = 0.35  # of the bars' span, to the right of the longest


def lever_bars(levers: Sequence[Lever], title: str) -> None:
    """Each has its name on the left, its saving at the end of the bar, and what it takes on the right."""
    records = [
        {"place": place, "Lever": lever.name, "hours": (lever.saved or 0) / 3600, "Saves": _figure(lever)}
        | {"end": max(lever.saved or 0, 0) / 3600, "It takes": lever.takes}
        for place, lever in enumerate(levers)
    ]
    hours = [(lever.saved or 0) / 3600 for lever in levers]
    low, high = min(0, *hours), max(0, *hours)
    scale = {"domain": [low, high + _ROOM_FOR_FIGURES * (high - low or 1)], "nice": False}
    x = {"type": "quantitative", "scale": scale, "axis": None}
    bars = {
        "mark": {"type": "bar", "height": {"band": 0.7}},
        "encoding": {
            "y": _labelled([lever.name for lever in levers], orient="left", labelFontWeight=600),
            "x": {"field": "hours", **x},
            "color": {"condition": {"test": "datum.hours < 0", "value": ORANGE}, "value": BLUE},
            "tooltip": [{"field": name} for name in ("Lever", "Saves", "It takes")],
        },
    }
    figures = {
        "mark": {"type": "text", "align": "left", "dx": 6, "fontSize": 14, "color": _ink()},
        "encoding": {
            "y": _labelled([lever.takes for lever in levers], orient="right"),
            "x": {"field": "end", **x},
            "text": {"field": "Saves"},
        },
    }
    chart = {"layer": [bars, figures], "resolve": {"axis": {"y": "independent"}}}
    chart |= {"title": {"text": title, "fontSize": 14, "fontWeight": 400}}
    _draw(records, chart, title, _TITLE_HEIGHT + _BAR_HEIGHT * len(levers))


def _figure(lever: Lever) -> str:
    if lever.saved is None:
        return "not yet known"
    if lever.saved < 0:
        return f"loses {roughly(-lever.saved)}"
    return f"{roughly(lever.saved)} ({lever.share:.0%})" if lever.saved else "nothing"


def _labelled(labels: list[str], **axis: Any) -> dict[str, Any]:
    look = {"title": None, "ticks": False, "domain": False, "labelLimit": 620, "labelFontSize": 14, "labelPadding": 8}
    text = {"labelExpr": f"{json.dumps(labels)}[datum.value]", "labelColor": _ink()}
    return {"field": "place", "type": "ordinal", "axis": look | text | axis}


def _ink() -> str:
    return "#fafafa" if st.context.theme.type == "dark" else "#31333f"


def table_bars(grid: Grid, rows: Sequence[Row], advised: Row | None) -> None:
    """Every value of the grid has its place from the start."""
    ((name, values),) = grid.vary.items()
    records = [
        {"value": row.settings[name], "hours": a_week(row) / 3600, "A week": roughly(a_week(row))}
        | {"advised": row is advised}
        for row in rows
        if not row.error
    ]
    labels = f"datum.value == {grid.present[name]} ? [datum.label, 'today'] : datum.label"
    axis = {"labelAngle": 0, "labelExpr": labels, "title": None}
    chart = {
        "mark": "bar",
        "encoding": {
            "x": {"field": "value", "type": "ordinal", "scale": {"domain": values}, "axis": axis},
            "y": {"field": "hours", "type": "quantitative", "title": "Hours a week"},
            "color": {"condition": {"test": "datum.advised", "value": ORANGE}, "value": BLUE},
            "tooltip": [{"field": "value", "title": LABELS[name]}, {"field": "A week"}],
        },
    }
    _draw(records, chart, f"Machine time a week by {LABELS[name]}", _TABLE_HEIGHT)


def _draw(records: list[dict[str, Any]], chart: dict[str, Any], description: str, height: int) -> None:
    st.vega_lite_chart(spec={"data": {"values": records}, **chart}, height=height, width="stretch", alt=description)
