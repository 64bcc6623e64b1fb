"""One batch: each machine working and waiting."""

import altair as alt
import pandas as pd

from sbsrs.ui.widgets.chart_style import BLUE, GREEN, ORANGE, draw

_COLOURS = {"Tote out": BLUE, "Tote back": ORANGE, "Tier change": GREEN, "Waiting": "#88888855"}
_PICKING = {"Picking": "#cc79a7"}


def batch_timeline(table: pd.DataFrame, station_seconds: float) -> None:
    table, colours = (
        table.assign(row="Aisle " + table["aisle"].astype(str) + " " + table["machine"].str.lower()),
        _COLOURS,
    )
    if station_seconds:
        picking = {"row": "Pick stations", "activity": "Picking", "bin": "", "tote": "", "start": 0.0}
        table, colours = pd.concat([pd.DataFrame([picking | {"end": station_seconds}]), table]), _COLOURS | _PICKING
    unit, divisor = ("minutes", 60) if table["end"].max() > 300 else ("seconds", 1)
    table = table.assign(
        seconds=(table["end"] - table["start"]).round(1),
        start=(table["start"] / divisor).round(3),
        end=(table["end"] / divisor).round(3),
    )
    rows = table["row"].unique().tolist()
    chart = (
        alt.Chart(table[["row", "activity", "bin", "tote", "start", "end", "seconds"]])
        .mark_bar()
        .encode(
            alt.X("start", title=f"Time since the batch began ({unit})", scale=alt.Scale(nice=False)),
            alt.X2("end"),
            alt.Y("row", sort=rows, title=None, axis=alt.Axis(labelOverlap=False)),
            alt.Color("activity", scale=alt.Scale(domain=list(colours), range=list(colours.values())), title=None),
            tooltip=[alt.Tooltip(name, title=name.capitalize()) for name in ("activity", "bin", "tote", "seconds")],
        )
    )
    draw(chart, "What each lift and shuttle does", 100 + 22 * max(len(rows), 4))
