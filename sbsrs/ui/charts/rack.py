"""The rack as heatmaps: one for each aisle and side, tier by column."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import altair as alt
import pandas as pd
import streamlit as st

from sbsrs.model.location import SIDES, Location
from sbsrs.model.site import Site
from sbsrs.ui.charts.style import draw

MEASURES = {"trips": "Trips", "fill": "Fill", "goods": "Number of goods"}
_FEWEST_COLUMNS, _SIDE_BY_SIDE, _LABELLED, _MOST_CELLS = 6, 12, 24, 4000
_SIDE_NAMES = {"L": "left", "R": "right"}


class View(NamedTuple):
    """`span` is the range of the colour scale: from below 0, it shows a difference."""

    measure: str
    span: tuple[float, float]
    columns: int
    marked: str = ""


def columns_shown(site: Site, *tables: pd.DataFrame) -> int:
    """The empty far end of the rack is left off, so that a few totes are as legible as many."""
    return min(site.columns, max(_FEWEST_COLUMNS, *(int(table["column"].max()) + 1 for table in tables)))


def rack_maps(totes: pd.DataFrame, site: Site, aisles: Sequence[int], view: View, blocked: Sequence[Location]) -> None:
    for aisle in aisles:
        slots = st.columns(2) if view.columns <= _SIDE_BY_SIDE else [st.container(), st.container()]
        for side, slot in zip(SIDES, slots, strict=True):
            own = totes[(totes["aisle"] == aisle) & (totes["side"] == side)]
            closed = {(place.tier, place.column) for place in blocked if place[:2] == (aisle, side)}
            with slot:
                height = 95 + site.tiers * (24 if site.tiers <= 16 else 12)
                draw(_face(own, site.tiers, view, closed), f"Aisle {aisle}, {_SIDE_NAMES[side]} side", height)


def _face(totes: pd.DataFrame, tiers: int, view: View, blocked: set[tuple[int, int]]) -> alt.LayerChart:
    """Layers are given as plain dictionaries, which Altair checks many times faster than its classes."""
    columns, levels, (low, high) = list(range(1, view.columns + 1)), list(range(tiers, 0, -1)), view.span
    number = ("+" if low < 0 else "") + (".0%" if view.measure == "fill" else ",d")
    value = {"field": view.measure, "type": "quantitative", "format": number}
    scale = {"scheme": "purpleorange" if low < 0 else "blues", "domain": [low, high], "nice": False}
    legend = {
        "title": MEASURES[view.measure].split()[-1].capitalize(),
        "format": number,
        "gradientLength": min(tiers * 16, 140),
    }
    tooltip = [
        {"field": "location", "type": "nominal", "title": "Location"},
        *(
            {"field": name, "type": "nominal", "title": name.capitalize()}
            for name in ("today", "contents")
            if name in totes
        ),
        value | {"title": MEASURES[view.measure] + " (change)" * (low < 0)},
    ]
    cells = itertools.product(levels, columns) if tiers * view.columns <= _MOST_CELLS else blocked
    empty = [{"tier": t, "column": c, "blocked": (t, c) in blocked} for t, c in cells if c <= view.columns]
    shade = {"condition": {"test": "datum.blocked", "value": 0.7}, "value": 0.1}
    rect = {"type": "rect", "stroke": "#8888", "strokeWidth": 0.5}
    colour = {"field": view.measure, "type": "quantitative", "scale": scale, "legend": legend}
    layers: list[dict[str, object]] = [
        {
            "data": {"values": empty},
            "mark": rect | {"color": "#888", "tooltip": False, "aria": False},
            "encoding": {"fillOpacity": shade},
        },
        {"mark": rect, "encoding": {"color": colour, "tooltip": tooltip}},
        {
            "transform": [{"filter": {"field": "location", "equal": view.marked}}],
            "mark": {"type": "rect", "filled": False, "stroke": "#d55e00", "strokeWidth": 4, "tooltip": False},
        },
    ]
    if view.columns <= _LABELLED:
        ink = {"condition": {"test": f"abs(datum.{view.measure}) > {0.55 * high}", "value": "white"}, "value": "#111"}
        layers.append(
            {"mark": {"type": "text", "fontSize": 11}, "encoding": {"text": value, "color": ink, "tooltip": tooltip}}
        )
    x = {
        "title": "Column (1 is next to the lift)",
        "scale": {"domain": columns},
        "axis": {"labelAngle": 0, "labelOverlap": True},
    }
    y = {"title": "Tier", "scale": {"domain": levels}, "axis": {"labelOverlap": tiers > 16}}
    encoding = {"x": {"field": "column", "type": "ordinal"} | x, "y": {"field": "tier", "type": "ordinal"} | y}
    return alt.LayerChart(totes[[name for name in totes if name != "codes"]], layer=layers, encoding=encoding)
