"""The tab Rack map: the rack before and after, side by side."""

from typing import NamedTuple

import pandas as pd
import streamlit as st

from sbsrs.model.location import Location
from sbsrs.studies.report import verdict, views
from sbsrs.studies.report.wms_tables import zones, zones_sentence
from sbsrs.studies.run.result import Result
from sbsrs.ui.plan import find
from sbsrs.ui.plan.aisles import some_aisles
from sbsrs.ui.plan.colouring import MEASURES, change_steps, legend, steps_for
from sbsrs.ui.plan.heatmap import View, aisles_at_once, columns_shown, heatmap
from sbsrs.ui.widgets.inputs import setting

_HEIGHT = 520  # pixels: what a screen of 768 has left
_HEIGHT_WITH_A_GOOD = 410  # so that its explanation begins on the same screen
_SIDE_BY_SIDE = 100  # columns. Beyond that, each rack needs the page's whole width
_TOOLBAR_OFF_THE_LEGEND = "<style>.st-key-rack_maps [data-testid=stElementToolbar] {top: -1.5rem !important}</style>"


class Rack(NamedTuple):
    title: str
    totes: pd.DataFrame
    marked: list[Location]


def rack(result: Result) -> None:
    scenario, site = result.request.scenario, result.request.scenario.site
    controls = st.container(horizontal=True, vertical_alignment="center")
    with controls:
        query = find.search_box()
    good = find.matching_good(result, query)
    racks = racks_of(result, result.request.stocked.index(good.sku) if good else None)
    tables = [rack.totes for rack in racks]
    columns, blocked = columns_shown(site, *tables), scenario.closed(scenario.rules_for(result.request.orders))
    drawn = {side for table in tables for side in table["side"]}.union(scenario.used_sides)
    sides, hidden = sorted(drawn), {"label_visibility": "collapsed"}
    with controls:
        marked = [place.aisle for place in racks[-1].marked]
        aisles = some_aisles(site.aisles, aisles_at_once(site), "rack_aisles", marked, **hidden)
        choices = {"options": list(MEASURES), "format_func": MEASURES.get, "required": True}
        measure = setting(st.segmented_control, "measure", "Colour by", **choices, **hidden)
        comparable = len(racks) > 1 and not scenario.totes_roam  # else a bin's change is chance
        if comparable and setting(st.toggle, "difference", "Difference", False):
            racks = [Rack("Difference: this plan less the rack before", views.difference(*tables), racks[-1].marked)]
            steps = change_steps(measure, racks[0].totes)
        else:
            steps = steps_for(measure, *tables)
        legend(steps, bool(blocked))
        st.markdown("", help=_how_to_read(result, columns), width="content")
    view = View(
        site, aisles, columns, measure, steps, blocked, zones(scenario), _HEIGHT_WITH_A_GOOD if good else _HEIGHT, sides
    )
    st.html(_TOOLBAR_OFF_THE_LEGEND)
    maps = st.container(key="rack_maps")
    slots = maps.columns(len(racks)) if columns <= _SIDE_BY_SIDE else [maps for _ in racks]
    for slot, shown in zip(slots, racks, strict=True):
        with slot:
            heatmap(*shown, view)
    if good:
        find.why_here(result, good)


def racks_of(result: Result, good: int | None) -> list[Rack]:
    """The baseline, if there is one, and then the plan. The totes of the good with this number are marked."""
    sides = [("After: this plan", views.standing_totes(result), views.standing(result), result.stock)]
    if baseline := result.outcome.baseline:
        before = views.todays_totes(result), views.todays_standing(result), result.whole.stock
        sides.insert(0, (f"Before: {baseline.name}", *before))
    located = result.request.scenario.site.located
    return [
        Rack(f"{name}, {totes['trips'].sum():,} trips", totes, located(standing.where[stock.good == good]))
        for name, totes, standing, stock in sides
    ]


def _how_to_read(result: Result, columns: int) -> str:
    scenario = result.request.scenario
    sentences = [
        "Each cell is a bin, and tiers run upwards. Point at a tote to see what is in it.",
        "Trips are how often a tote is fetched on the given days. Both racks share one scale.",
        zones_sentence(scenario),
    ]
    if scenario.totes_roam:
        sentences.append(f"Totes are drawn where they stand after all the orders. {verdict.bins_sentence(result)}")
    if columns < scenario.site.columns:
        sentences.append(f"Columns {columns + 1} to {scenario.site.columns} hold no tote, and are not drawn.")
    return "\n\n".join(filter(None, sentences))
