"""The rack before and after, in small: seen from the side, with the trips of all aisles added up."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sbsrs.remember import remembered
from sbsrs.search.classes import Slotting
from sbsrs.search.problem import Problem
from sbsrs.search.sequencing.trips import count_trips
from sbsrs.studies.report import views
from sbsrs.studies.report.heat import count_steps
from sbsrs.studies.run.result import Result
from sbsrs.ui.plan.colouring import EMPTY
from sbsrs.ui.plan.heatmap import columns_shown

_TITLE = "Where the trips go: darker is busier"
_MOST_TIERS, _MOST_COLUMNS = 16, 64  # beyond these, neighbours share a cell, which would else be too small to see


def overview(result: Result, height: int = 230) -> None:
    cells = side_view(result)
    st.vega_lite_chart(cells, _spec(cells), height=height, width="stretch", alt=_TITLE)


@remembered
def side_view(result: Result) -> pd.DataFrame:
    """One row for each rack, tier and column. `tier` and `column` are the first of those that share the cell."""
    racks = {"After": _totes(result.problem, result.slotting, views.standing(result))}
    if before := result.baseline_slotting:
        racks = {"Before": _totes(before.of(result.whole), before, views.todays_standing(result))} | racks
    site, totes = result.request.scenario.site, pd.concat(racks, names=["rack"]).reset_index("rack")
    columns = columns_shown(site, totes)
    starts = {}
    for part, count, most in (("tier", site.tiers, _MOST_TIERS), ("column", columns, _MOST_COLUMNS)):
        shared = -(-count // most)
        totes[part] -= (totes[part] - 1) % shared
        starts[part] = range(1, count + 1, shared)
    grid = pd.MultiIndex.from_product([list(racks), starts["tier"][::-1], starts["column"]], names=["rack", *starts])
    trips = totes.groupby(["rack", *starts])["trips"].sum()
    steps = count_steps(trips)
    cells = trips.to_frame().assign(colour=np.array(steps.colours)[steps.of(trips)]).reindex(grid).reset_index()
    return cells.fillna({"trips": 0, "colour": EMPTY}).assign(row=cells["rack"] + ":" + cells["tier"].astype(str))


def _totes(problem: Problem, rack: Slotting, standing: Slotting) -> pd.DataFrame:
    site, (used, first) = problem.scenario.site, np.unique(rack.where, return_index=True)
    _, _, tier, column = site.coordinates(standing.where[first])
    trips = count_trips(problem.demand, rack.where, site.locations)[used]
    return pd.DataFrame({"tier": tier, "column": column, "trips": trips})


def _spec(cells: pd.DataFrame) -> dict[str, Any]:
    racks = [own["row"].unique().tolist() for _, own in cells.groupby("rack", sort=False)]
    rows = [row for rack in racks for row in ("", *rack)][1:]  # a blank row parts the racks
    bare = {"title": None, "ticks": False, "domain": False}
    names = {"values": [rack[len(rack) // 2] for rack in racks], "labelExpr": "split(datum.value, ':')[0]"}
    ends = {
        "values": [1, int(cells["column"].max())],
        "labelExpr": "datum.value == 1 ? 'Lift' : 'Column ' + datum.value",
        "labelAlign": {"expr": "datum.value == 1 ? 'center' : 'right'"},
    }
    return {
        "title": {"text": _TITLE, "fontSize": 14, "offset": 4},
        "padding": 0,
        "mark": {"type": "rect", "aria": False},
        "encoding": {
            "x": {"field": "column", "type": "ordinal", "axis": bare | ends | {"labelAngle": 0, "labelPadding": 4}},
            "y": {"field": "row", "type": "ordinal", "scale": {"domain": rows}, "axis": bare | names},
            "color": {"field": "colour", "type": "nominal", "scale": None},
            "tooltip": [
                {"field": "tier", "title": "Tier"},
                {"field": "column", "title": "Column"},
                {"field": "trips", "title": "Trips, all aisles", "format": ",d"},
            ],
        },
    }
