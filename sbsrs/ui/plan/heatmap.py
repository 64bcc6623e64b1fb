"""One rack as a heatmap: its faces one below the other, each tier by column."""

import itertools
import json
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import streamlit as st

from sbsrs.model.location import SIDES, Location
from sbsrs.model.site import Site
from sbsrs.studies.report.heat import Steps
from sbsrs.studies.report.wms_tables import Zone
from sbsrs.ui.plan.colouring import BLOCKED, EMPTY, MEASURES, values_of
from sbsrs.ui.widgets.zone_lines import with_zones

_FEWEST_COLUMNS = 6
_MOST_ROWS, _MOST_FACES = 64, 10  # on one screen, so that a tote can be pointed at and a face's name be read
_ROW_PIXELS = 6, 26  # the least and the most
_FRAME_PIXELS = 58  # the title and the axis
_FADED = 0.45  # the opacity of other totes, while some are marked
_TOLD = {"bin": "Bin", "tote": "Tote", "class": "Class", "today": "Before", "contents": "Contents"}
_SIDE_NAMES = {"L": "left", "R": "right"}


class View(NamedTuple):
    """What the racks on a screen have in common. `height` is the room for them, in pixels."""

    site: Site
    aisles: Sequence[int]
    columns: int
    measure: str
    steps: Steps
    blocked: Sequence[Location]
    zones: Sequence[Zone]
    height: int
    sides: Sequence[str] = SIDES


def aisles_at_once(site: Site) -> int:
    faces = len(SIDES) * site.depth
    return max(1, min(_MOST_ROWS // (faces * site.tiers), _MOST_FACES // faces))


def columns_shown(site: Site, *tables: pd.DataFrame) -> int:
    """The empty far end of the rack is left off, so that a few totes are as legible as many."""
    return min(site.columns, max(_FEWEST_COLUMNS, *(int(table["column"].max()) + 1 for table in tables)))


def heatmap(title: str, totes: pd.DataFrame, marked: Sequence[Location], view: View) -> None:
    rows, cells = _rows(view), cells_of(totes, marked, view)
    least, most = (_FRAME_PIXELS + pixels * len(rows) for pixels in _ROW_PIXELS)
    spec = with_zones(_spec(rows, cells, bool(marked), view), view.zones, view.columns)
    spec |= {"title": {"text": title, "fontSize": 14, "offset": 3}, "padding": 0}
    st.vega_lite_chart(cells, spec, height=min(max(view.height, least), most), width="stretch", alt=title)


def cells_of(totes: pd.DataFrame, marked: Sequence[Location], view: View) -> pd.DataFrame:
    totes = totes[totes["aisle"].isin(view.aisles)]
    values = values_of(totes, view.measure)
    return totes[["column", *(name for name in _TOLD if name in totes)]].assign(
        row=list(map(_row, totes["aisle"], totes["side"], totes["depth"], totes["tier"])),
        value=values,
        colour=np.array(view.steps.colours)[view.steps.of(values)],
        marked=totes["location"].isin([str(place) for place in marked]),
    )


def _row(aisle: int, side: str, depth: int, tier: int) -> str:
    return f"{aisle}{side}{depth}:{tier}"


def _rows(view: View) -> dict[str, str]:
    """From the top, each with its label. A blank row parts the faces."""
    site = view.site
    rows: dict[str, str] = {}
    for aisle, side, depth in itertools.product(view.aisles, view.sides, range(1, site.depth + 1)):
        if rows:
            rows[" " * len(rows)] = ""
        part = "side" if site.depth == 1 else "front" if depth == 1 else "rear"
        labels = {site.tiers: str(site.tiers), 1: "1"} if site.tiers >= 6 else {}  # else they run into the name
        labels[site.tiers // 2 + 1] = f"Aisle {aisle}, {_SIDE_NAMES[side]} {part}"
        rows |= {_row(aisle, side, depth, tier): labels.get(tier, "") for tier in range(site.tiers, 0, -1)}
    return rows


def _spec(rows: dict[str, str], cells: pd.DataFrame, any_marked: bool, view: View) -> dict[str, Any]:
    """Written out for Vega-Lite, as Altair takes longer to build a chart than the browser to draw it."""
    labels = {row: label for row, label in rows.items() if label}
    bare = {"ticks": False, "domain": False, "labelPadding": 4, "labelFontSize": 11}
    names = {"title": None, "values": list(labels), "labelExpr": f"{json.dumps(labels)}[datum.value]"}
    y = {"field": "row", "type": "ordinal", "scale": {"domain": list(rows)}}
    y["axis"] = bare | names | {"labelOverlap": False, "labelFlush": False, "labelBaseline": "middle"}
    x = {"field": "column", "type": "ordinal", "scale": {"domain": list(range(1, view.columns + 1))}}
    step = next(step for step in (1, 5, 10, 50, 100, view.columns) if view.columns <= 24 * step)
    numbered = [column for column in range(1, view.columns + 1) if column == 1 or column % step == 0]
    across = {"title": "Column (1 is next to the lift)", "titlePadding": 2, "titleFontSize": 11, "labelAngle": 0}
    x["axis"] = bare | across | {"values": numbered}
    closed = [
        {"row": _row(place.aisle, place.side, place.depth, place.tier), "column": place.column}
        for place in view.blocked
        if place.aisle in view.aisles and place.column <= view.columns
    ]
    told = [{"field": name, "title": title} for name, title in _TOLD.items() if name in cells]
    figure = MEASURES[view.measure] + (" (%)" if view.measure == "fill" else "")
    told.append({"field": "value", "title": figure, "format": "+,d" if "today" in cells else ",d"})
    edge, quiet = {"stroke": "white", "strokeWidth": 0.4}, {"aria": False, "tooltip": None}
    ring = {"type": "point", "filled": False, "size": 260, "opacity": 1, **quiet}
    at, only_marked = {"x": x, "y": y}, [{"filter": "datum.marked"}]
    totes = {"fill": {"field": "colour", "scale": None}, "tooltip": told, "description": {"field": "bin"}}
    if any_marked:
        totes["opacity"] = {"condition": {"test": "datum.marked", "value": 1}, "value": _FADED}
    shelves = [{"row": row} for row in rows if row.strip()]
    layers = [
        {"data": {"values": shelves}, "mark": {"type": "rect", "fill": EMPTY, **edge, **quiet}, "encoding": {"y": y}},
        {"mark": {"type": "rect", **edge}, "encoding": at | totes},
    ]
    if closed:
        for mark in ({"type": "rect", "fill": BLOCKED, **edge}, {"type": "text", "text": "×", "fill": "white"}):
            layers.append({"data": {"values": closed}, "mark": mark | quiet, "encoding": at})
    for stroke in ({"stroke": "white", "strokeWidth": 5}, {"stroke": "#0b3d91", "strokeWidth": 2.5}):
        layers.append({"transform": only_marked, "mark": ring | stroke, "encoding": at})
    return {"layer": layers}
