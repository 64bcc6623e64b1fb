"""What all charts share. The colours are Okabe and Ito's, which stay apart for colour-blind eyes."""

from typing import Any

import altair as alt
import streamlit as st

BLUE, ORANGE, GREEN, GREY = "#2b8cc9", "#e69f00", "#009e73", "#8c8c8c"
SERIES = [BLUE, ORANGE, GREEN, "#cc79a7", "#56b4e9", "#d55e00", "#b8ad1e", GREY]
alt.utils.schemapi.disable_debug_mode()  # a chart is checked once when drawn, not at each step of building it
HOURS = "Machine time (hours)"


def draw(chart: Any, title: str, height: int = 260) -> None:
    """`height` is that of the whole chart, axes and title included."""
    st.altair_chart(chart.properties(title=alt.Title(title, fontSize=14)), height=height, width="stretch", alt=title)
