"""The rack as it is typed: one picture for each aisle, with the totes that stand in it today."""

import itertools
from collections.abc import Mapping, Sequence

import altair as alt
import pandas as pd
import streamlit as st

from sbsrs.model.location import Location
from sbsrs.model.scenario import Scenario
from sbsrs.studies.report.wms_tables import zones
from sbsrs.ui.widgets.chart_style import BLUE
from sbsrs.ui.widgets.zone_lines import with_zones

_COLOURS = {"Free": "#88888826", "One good": "#9ecae9", "Several goods": BLUE, "Blocked": "#555"}
_SIDE_NAMES = {"L": "Left", "R": "Right"}
_MOST_CELLS = 6000  # in a larger aisle, free locations are left blank
_ROW_PIXELS, _TALLEST, _FRAME = 7, 420, 62


def aisle_pictures(scenario: Scenario, aisles: Sequence[int], goods: Mapping[Location, Sequence[str]]) -> None:
    """`goods` gives the codes of the goods in each location."""
    site = scenario.site
    spec = _picture(site.tiers, site.columns, site.depth, scenario.used_sides).to_dict(validate=False)
    spec.pop("data", None)
    spec = with_zones(spec, zones(scenario), site.columns)
    bins = scenario.has_bin.reshape(site.aisles, -1).sum(axis=1)
    for aisle in aisles:
        cells = _cells(scenario, aisle, goods)
        totes = sum(place.aisle == aisle for place in goods)
        title = f"Aisle {aisle}" + (f": {totes / max(bins[aisle - 1], 1):.0%} full" if goods else "")
        own = spec | {"title": {"text": title, "fontSize": 13, "offset": 2}}
        height = _FRAME + site.depth * min(_TALLEST, _ROW_PIXELS * (2 * site.tiers + 1))
        st.vega_lite_chart(cells, own, height=max(height, 130), width="stretch", alt=title)


def _cells(scenario: Scenario, aisle: int, goods: Mapping[Location, Sequence[str]]) -> pd.DataFrame:
    site, blocked = scenario.site, set(scenario.closed(scenario.rules))
    if site.locations // site.aisles <= _MOST_CELLS:
        grid = itertools.product(
            scenario.used_sides, range(1, site.tiers + 1), range(1, site.columns + 1), range(1, site.depth + 1)
        )
        places = [Location.at(aisle, *place) for place in grid]
    else:
        places = [place for place in {*goods, *blocked} if place.aisle == aisle and site.holds(place)]
    rows = []
    for place in (place for place in places if place.side in scenario.used_sides):
        own = goods.get(place, ())
        state = "Blocked" if place in blocked else list(_COLOURS)[min(len(own), 2)]
        row = _row(place.side, place.depth, place.tier)
        rows.append((row, place.column, state, scenario.bins.name(place), str(place), ", ".join(own)))
    return pd.DataFrame(rows, columns=["row", "column", "state", "Bin", "Location", "Goods"])


def _row(side: str, depth: int, tier: int) -> str:
    return f"{_SIDE_NAMES[side]}{' rear' * (depth > 1)}:{tier}"


def _picture(tiers: int, columns: int, depth: int, used: Sequence[str]) -> alt.Chart:
    faces = [[_row(side, deep, tier) for tier in range(tiers, 0, -1)] for side in used for deep in range(1, depth + 1)]
    rows = [row for i, face in enumerate(faces) for row in (" " * i, *face)][1:]  # a blank row parts the faces
    sides = alt.Axis(values=[face[tiers // 2] for face in faces], labelExpr="split(datum.value, ':')[0]")
    return (
        alt.Chart(alt.NamedData("cells"))
        .mark_rect(stroke="#8884", strokeWidth=0.5)
        .encode(
            alt.X("column:O", title=None)
            .scale(domain=list(range(1, columns + 1)))
            .axis(labelAngle=0, labelOverlap=True, labelSeparation=6),
            alt.Y("row:O", title=None, axis=sides).scale(domain=rows),
            alt.Color("state:N").scale(domain=list(_COLOURS), range=list(_COLOURS.values())).legend(None),
            tooltip=["Bin:N", "Location:N", "Goods:N"],
        )
    )
