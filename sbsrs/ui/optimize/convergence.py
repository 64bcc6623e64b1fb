"""How the best plan improved during the search (Figure 8)."""

from collections.abc import Mapping, Sequence

import altair as alt
import pandas as pd

from sbsrs.search.runtime.curve import Point
from sbsrs.studies.report.words import duration
from sbsrs.ui.widgets.chart_style import HOURS, SERIES, draw

_MOST_POINTS = 300


def convergence(curves: Mapping[str, Sequence[Point]], legend: str | None = None) -> None:
    rows = [
        (name, point.generation, round(point.seconds, 2), point.total_seconds / 3600, duration(point.total_seconds))
        for name, curve in curves.items()
        for point in (*curve[: -1 : len(curve) // _MOST_POINTS + 1], *curve[-1:])
    ]
    table = pd.DataFrame(rows, columns=["series", "Generation", "seconds", "hours", "Best plan"])
    colour = alt.Color(
        "series:N",
        sort=list(curves),
        scale=alt.Scale(range=SERIES),
        legend=alt.Legend(title=legend) if legend else None,
    )
    chart = (
        alt.Chart(table)
        .mark_line(interpolate="step-after", point=len(table) < 60)
        .encode(
            alt.X("seconds", title="Search time (seconds)"),
            alt.Y("hours", title=HOURS, scale=alt.Scale(zero=False)),
            colour,
            tooltip=["Generation", "Best plan"],
        )
    )
    draw(chart, "Convergence: the best plan found so far", 300)
