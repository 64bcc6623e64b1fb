"""The tab Batch timeline: one batch, with each machine working and waiting."""

import altair as alt
import numpy as np
import pandas as pd
import streamlit as st

from sbsrs.studies.report import views, words
from sbsrs.studies.run.result import Result
from sbsrs.ui.plan.aisles import some_aisles
from sbsrs.ui.widgets.chart_style import BLUE, GREEN, ORANGE, draw

_COLOURS = {"Tote out": BLUE, "Tote back": ORANGE, "Tier change": GREEN, "Waiting": "#88888855"}
_PICKING = {"Picking": "#cc79a7"}
_AISLES_AT_ONCE = 4


def timeline(result: Result) -> None:
    schedule = result.schedule
    starts, seconds = schedule.batches.start, schedule.batch_seconds
    days, typical = starts.astype("datetime64[D]"), int(np.argsort(seconds)[len(seconds) * 3 // 4])

    def label(batch: int) -> str:
        number = "" if schedule.scenario.batch_by == "window" else f"No. {batch + 1:,}, "
        return f"{number}{starts[batch].item():%H:%M} (takes {words.duration(float(seconds[batch]))})"

    with st.container(horizontal=True):
        options = np.unique(days).tolist()
        day = st.selectbox("Day", options, options.index(days[typical].item()), "{:%a %d %b %Y}".format, width=220)
        batches = np.flatnonzero(days == np.datetime64(day)).tolist()
        index = batches.index(typical) if typical in batches else 0
        batch = st.selectbox("Batch", batches, index, label, help=_how_to_read(result), width=280)
        aisles = some_aisles(schedule.scenario.site.aisles, _AISLES_AT_ONCE, "timeline_aisles")
    table = views.timeline_table(result, batch)
    table = table[table["aisle"].isin(aisles)]
    if len(table):
        _chart(table, float(schedule.station_seconds[batch]))
    else:
        st.info("These aisles have no work in this batch.")


def _how_to_read(result: Result) -> str:
    scenario = result.request.scenario
    sentences = ["A batch takes as long as its slowest aisle. Machines with no work in this batch are not drawn."]
    if scenario.site.stations:
        sentences.append(
            "If the pick stations need longer, it takes their time. Their bar is all its picking, shared evenly."
        )
    if scenario.timing == "cycle":
        sentences.append(
            "The paper's equations time whole steps, so each machine's work is drawn from the start of its step."
        )
    return " ".join(sentences)


def _chart(table: pd.DataFrame, station_seconds: float) -> None:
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
