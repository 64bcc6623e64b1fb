"""What all charts share. The colours are Okabe and Ito's, which stay apart for colour-blind eyes."""

from typing import Any

import altair as alt
import pandas as pd
import streamlit as st

BLUE, ORANGE, GREEN, GREY, RED = "#2b8cc9", "#e69f00", "#009e73", "#8c8c8c", "#d55e00"
SERIES = [BLUE, ORANGE, GREEN, "#cc79a7", "#56b4e9", RED, "#b8ad1e", GREY]
alt.utils.schemapi.disable_debug_mode()  # a chart is checked once when drawn, not at each step of building it
HOURS = "Machine time (hours)"
CLOCK = "utcFormat(datum.value * 3600000, '%H:%M')"  # for an axis in hours from midnight


def level(value: float, name: str, colour: str) -> alt.LayerChart:
    """A dashed line across a chart, with its name at the right end."""
    line = alt.Chart(alt.InlineData([{}])).transform_sample(1).encode(y=alt.datum(value))  # once, whatever the data
    return line.mark_rule(color=colour, strokeDash=[5, 3], strokeWidth=1.5) + line.mark_text(
        text=name, color=colour, align="right", x="width", dy=9, fontWeight="bold"
    )


def draw(chart: Any, title: str, height: int = 260) -> None:
    """`height` is that of the whole chart, axes and title included."""
    st.altair_chart(chart.properties(title=alt.Title(title, fontSize=14)), height=height, width="stretch", alt=title)


def draw_growing(table: pd.DataFrame, chart: Any, title: str, height: int) -> None:
    """For a `chart` without data of its own. While only the `table` changes, the browser does not build it anew."""
    spec = chart.properties(title=alt.Title(title, fontSize=14)).to_dict(validate=False)
    spec.pop("data", None)
    spec["autosize"] = {"type": "fit", "contains": "padding", "resize": True}  # or it fits only the empty chart
    st.vega_lite_chart(table, spec, height=height, width="stretch", alt=title)
