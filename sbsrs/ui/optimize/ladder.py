"""What each number of repacks saves on unseen days."""

from typing import Literal

import altair as alt
import pandas as pd

from sbsrs.studies.report import verdict, words
from sbsrs.studies.run.result import Result
from sbsrs.ui.widgets.chart_style import BLUE, ORANGE, draw


def ladder(result: Result) -> None:
    advised = result.advised
    table = pd.DataFrame(
        {
            "Repacks": rung.repacks,
            "Hours a week": round(verdict.weekly_seconds(result, rung.daily_seconds) / 3600, 2),
            "Tote moves": rung.tote_moves,
            "Pays back in": words.payback_time(rung),
            "mark": "Recommended" if rung == advised else "",
        }
        for rung in result.ladder
    )
    rungs = alt.Chart(table).encode(
        alt.X("Repacks:Q", axis=alt.Axis(tickMinStep=1)), alt.Y("Hours a week:Q"), tooltip=list(table.columns[:-1])
    )
    best = rungs.transform_filter(alt.datum.mark != "")
    side: Literal["left", "right"] = "right" if advised and 2 * advised.repacks > table["Repacks"].max() else "left"
    chart = (
        rungs.mark_line(color=BLUE, point=alt.OverlayMarkDef(color=BLUE, size=60))
        + best.mark_point(color=ORANGE, filled=True, size=220, opacity=1)
        + best.mark_text(color=ORANGE, align=side, dy=20, fontWeight="bold").encode(text="mark")
    )
    draw(chart, "Hours saved against repacks: unseen days, net of refills", 290)
