"""The rack as heatmaps: one for each aisle, side and depth, tier by column."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import altair as alt
import pandas as pd
import streamlit as st

from sbsrs.model.location import SIDES, Location
from sbsrs.model.site import Site
from sbsrs.studies.report.wms_tables import Zone
from sbsrs.ui.widgets.zone_lines import with_zones

MEASURES = {"trips": "Trips", "fill": "Fill", "goods": "Number of goods"}
_FEWEST_COLUMNS, _SIDE_BY_SIDE, _LABELLED, _MOST_CELLS = 6, 12, 24, 4000
_TOLD = ("bin", "tote", "class", "today", "contents")
_SIDE_NAMES = {"L": "left", "R": "right"}


class View(NamedTuple):
    """`span` is the range of the colour scale: from below 0, it shows a difference. `marked` are locations."""

    measure: str
    span: tuple[float, float]
    columns: int
    marked: Sequence[str] = ()
    zones: Sequence[Zone] = ()


def columns_shown(site: Site, *tables: pd.DataFrame) -> int:
    """The empty far end of the rack is left off, so that a few totes are as legible as many."""
    return min(site.columns, max(_FEWEST_COLUMNS, *(int(table["column"].max()) + 1 for table in tables)))


def rack_maps(totes: pd.DataFrame, site: Site, aisles: Sequence[int], view: View, blocked: Sequence[Location]) -> None:
    """All faces share one chart, as building it takes longer than drawing it."""
    spec = _face(site.tiers, view, [name for name in _TOLD if name in totes]).to_dict(validate=False)
    for part in (spec, *spec["layer"]):
        part.pop("data", None)
    spec = with_zones(spec, view.zones, view.columns)
    for aisle, depth in itertools.product(aisles, range(1, site.depth + 1)):
        slots = st.columns(2) if view.columns <= _SIDE_BY_SIDE else [st.container(), st.container()]
        for side, slot in zip(SIDES, slots, strict=True):
            own = totes[(totes["aisle"] == aisle) & (totes["side"] == side) & (totes["depth"] == depth)]
            closed = {
                (place.tier, place.column) for place in blocked if (*place[:2], place.depth) == (aisle, side, depth)
            }
            title = f"Aisle {aisle}, {_SIDE_NAMES[side]} side" + (", front", ", rear")[depth - 1] * (site.depth > 1)
            height = 100 + site.tiers * (22 if site.tiers <= 16 else 12)
            cells = _with_empty(own.drop(columns="codes", errors="ignore"), site.tiers, view.columns, closed)
            slot.vega_lite_chart(
                cells, spec | {"title": {"text": title, "fontSize": 14}}, height=height, width="stretch", alt=title
            )


def _with_empty(totes: pd.DataFrame, tiers: int, columns: int, blocked: set[tuple[int, int]]) -> pd.DataFrame:
    grid = itertools.product(range(1, tiers + 1), range(1, columns + 1)) if tiers * columns <= _MOST_CELLS else blocked
    used = set(zip(totes["tier"], totes["column"], strict=True))
    empty = [(*cell, 0.7 if cell in blocked else 0.08) for cell in grid if cell not in used and cell[1] <= columns]
    return pd.concat(
        [totes.assign(grey=0.0), pd.DataFrame(empty, columns=["tier", "column", "grey"], dtype=float)],
        ignore_index=True,
    )


def _face(tiers: int, view: View, told: Sequence[str]) -> alt.LayerChart:
    (low, high), title, field = view.span, MEASURES[view.measure], f"{view.measure}:Q"
    number = ("+" if low < 0 else "") + (".0%" if view.measure == "fill" else ",d")
    tooltip = [alt.Tooltip(f"{name}:N", title=name.capitalize()) for name in told]
    tooltip.append(alt.Tooltip(field, title=title + " (change)" * (low < 0), format=number))
    base = alt.Chart(alt.NamedData("totes"))
    totes = base.transform_filter("datum.grey == 0").encode(tooltip=tooltip)
    colour = alt.Color(
        field,
        scale=alt.Scale(scheme="purpleorange" if low < 0 else "blues", domain=[low, high], nice=False),
        legend=alt.Legend(title=title.split()[-1].capitalize(), format=number, gradientLength=min(tiers * 16, 140)),
    )
    layers = [
        base.mark_rect(color="#888", stroke="#8884", aria=False, tooltip=None).encode(
            alt.FillOpacity("grey:Q", scale=None)
        ),
        totes.mark_rect(stroke="#8884").encode(colour),
        totes.transform_filter(alt.FieldOneOfPredicate(field="location", oneOf=list(view.marked))).mark_rect(
            filled=False, stroke="#d55e00", strokeWidth=4
        ),
    ]
    if view.columns <= _LABELLED:
        ink = (
            alt.when(f"abs(datum.{view.measure}) > {0.55 * high}").then(alt.value("white")).otherwise(alt.value("#111"))
        )
        layers.append(totes.mark_text(fontSize=11).encode(alt.Text(field, format=number), color=ink))
    across = alt.Axis(labelAngle=0, labelOverlap=True, title="Column (1 is next to the lift)", titlePadding=4)
    return alt.LayerChart(layer=layers).encode(
        alt.X("column:O", scale=alt.Scale(domain=list(range(1, view.columns + 1))), axis=across),
        alt.Y(
            "tier:O",
            title="Tier",
            scale=alt.Scale(domain=list(range(tiers, 0, -1))),
            axis=alt.Axis(labelOverlap=tiers > 16, labelFlush=False),
        ),
    )
