"""The backlog through one day, for each rack."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from sbsrs.ui.widgets.chart_style import BLUE, CLOCK, ORANGE, draw


def backlog_chart(curves: Mapping[str, pd.DataFrame], title: str) -> None:
    """Times are seconds from midnight. The first curve is drawn on top."""
    table = pd.concat(
        pd.DataFrame({"rack": name, "hour": curve["time"] / 3600, "minutes": curve["work"] / 60}).reset_index()
        for name, curve in reversed(list(curves.items()))
    )
    hours = [table["hour"].min() // 1, table["hour"].max() // 1 + 1]
    chart = (
        alt.Chart(table)
        .mark_line()
        .encode(
            alt.X("hour:Q", title="Time of day").scale(domain=hours, nice=False).axis(labelExpr=CLOCK),
            alt.Y("minutes:Q", title="Work released and not done (minutes)"),
            alt.Color("rack:N", title=None).scale(domain=list(curves), range=[BLUE, ORANGE]),
            alt.Order("index:Q"),
            tooltip=[alt.Tooltip("rack:N", title="Rack"), alt.Tooltip("minutes:Q", title="Minutes", format=",.1f")],
        )
    )
    draw(chart, title, 340)
