"""How the best plan improved during the search (Figure 8)."""

from collections.abc import Mapping, Sequence
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

from sbsrs.search.runtime.curve import Point
from sbsrs.ui.widgets.chart_style import BLUE, GREY, HOURS, ORANGE, SERIES, draw, draw_growing, level

_MOST_POINTS, _ACROSS = 300, 4
_LABEL_ROOM = 42  # pixels, as the chart is laid out before its labels are known
_TOOLTIP = [alt.Tooltip("series:N", title="Curve"), alt.Tooltip("hours:Q", title=HOURS, format=",.2f")]


def convergence(
    curves: Mapping[str, Sequence[Point]],
    legend: str | None = None,
    baseline: tuple[str, float] | None = None,
    height: int = 300,
) -> None:
    """`baseline` is a rack's name and total. Curves of the paper's GA go by generation, and stand side by side."""
    if any(point.mean_seconds for curve in curves.values() for point in curve):
        _generations(curves, legend, baseline, height)
        return
    rows = [(name, point.seconds, _hours(point.total_seconds)) for name, own in curves.items() for point in _thin(own)]
    chart = (
        alt.Chart()
        .mark_line(point=legend is not None and len(rows) <= len(curves))
        .encode(
            alt.X("seconds:Q", title="Seconds of search").axis(tickCount=6),
            alt.Y("hours:Q", title=HOURS).scale(zero=False, padding=8).axis(format=",.4~r", minExtent=_LABEL_ROOM),
            alt.Color("series:N", legend=alt.Legend(title=legend) if legend else None).scale(
                domain=list(curves), range=SERIES
            ),
            tooltip=_TOOLTIP if legend else _TOOLTIP[1:],
        )
    )
    table = pd.DataFrame(rows, columns=["series", "seconds", "hours"])
    draw_growing(table, _against(chart, baseline), "Convergence: the best plan so far", height)


def _generations(
    curves: Mapping[str, Sequence[Point]], legend: str | None, baseline: tuple[str, float] | None, height: int
) -> None:
    slots = st.columns(min(len(curves), _ACROSS))
    levels = [seconds / 3600 for curve in curves.values() for point in curve for seconds in point[2:] if seconds]
    span = alt.Scale(zero=False, padding=8, domain=[min(levels), max(levels)] if legend else alt.Undefined)
    for i, (name, curve) in enumerate(curves.items()):
        rows = [
            (series, point.generation, seconds / 3600)
            for point in _thin(curve)
            for series, seconds in (("Mean", point.mean_seconds), ("Best", point.total_seconds))
            if seconds
        ]
        chart = (
            alt.Chart(pd.DataFrame(rows, columns=["series", "Generation", "hours"]))
            .mark_line()
            .encode(
                alt.X("Generation:Q").axis(tickMinStep=1),
                alt.Y("hours:Q", title=None if i % _ACROSS else HOURS, scale=span),
                alt.Color("series:N", title=None)
                .scale(domain=["Best", "Mean"], range=[BLUE, GREY])
                .legend(orient="top"),
                tooltip=["Generation:Q", *_TOOLTIP],
            )
        )
        with slots[i % _ACROSS]:
            draw(_against(chart, baseline), f"{legend} {name}" if legend else "Convergence by generation", height)


def _against(chart: alt.Chart, baseline: tuple[str, float] | None) -> Any:
    return chart + level(_hours(baseline[1]), baseline[0].capitalize(), ORANGE) if baseline else chart


def _hours(seconds: float) -> float:
    """Rounded, or the axis of a flat curve would stretch a rounding error to its full height."""
    return float(f"{seconds / 3600:.5g}")


def _thin(curve: Sequence[Point]) -> list[Point]:
    return [*curve[: -1 : len(curve) // _MOST_POINTS + 1], *curve[-1:]]
