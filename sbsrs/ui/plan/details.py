"""Looking into a plan: the rack, one good, the tables, and one batch."""

from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sbsrs.files.export.wms import classes_csv, moves_csv, zones_csv
from sbsrs.remember import remembered
from sbsrs.studies.report import verdict, views, words
from sbsrs.studies.report.goods_in import goods_in_table
from sbsrs.studies.report.wms_tables import class_table, zones, zones_sentence
from sbsrs.studies.reslot.move_list import move_list, stops_table
from sbsrs.studies.run.result import Result
from sbsrs.ui.plan.heatmap import MEASURES, View, columns_shown, rack_maps
from sbsrs.ui.plan.timeline import batch_timeline
from sbsrs.ui.plan.waits import waits
from sbsrs.ui.widgets import buttons
from sbsrs.ui.widgets.inputs import setting
from sbsrs.ui.widgets.text import literal

_goods = remembered(views.plan_table)
_AISLES_AT_ONCE, _MATCHES = 4, 50
_STAGING = "A staging place is any spot beside the rack where a tote or goods wait for a later step."
_TITLES: dict[str, Any] = {
    "sku": "Code",
    "depth": st.column_config.NumberColumn("Depth", help="1 is at the front, and 2 behind it."),
    "fill": st.column_config.NumberColumn("Fill", format="percent"),
    "fill_share": st.column_config.NumberColumn("Fill", format="percent"),
    "turn": st.column_config.NumberColumn(
        "Turn", help="A good's totes from the oldest on. Unless any may serve, they are picked from in this order."
    ),
    "tote_mates": "Tote-mates",
    "good_class": st.column_config.TextColumn("Good's class", help="That of its busiest tote."),
    "units_a_portion": st.column_config.NumberColumn("Units a portion", help="The commonest of its quantities."),
    "good_aisles": "Good's aisles",
    "today_class": "Class today",
    "stop": st.column_config.CheckboxColumn("Can stop", help="After this step, nothing is in staging."),
    "hours_saved": st.column_config.NumberColumn("Hours saved", format="%.2f"),
    "saving": st.column_config.NumberColumn("Saving", format="%.1f%%"),
    "of_full_saving": st.column_config.ProgressColumn("Of the full saving", format="%.0f%%", max_value=100),
    "refill_hours_added": st.column_config.NumberColumn("Hours that refill trips add", format="%+.2f"),
}


def _show(table: pd.DataFrame) -> None:
    titles = {name: _TITLES.get(name, name.replace("_", " ").capitalize()) for name in table.columns}
    st.dataframe(table, hide_index=True, column_config=titles, placeholder="")


def _by_bin(result: Result, table: pd.DataFrame) -> None:
    """Show it with the bin and the tote in place of the location and its parts."""
    if lasting := verdict.bins_sentence(result):
        st.caption(lasting)
    if result.request.scenario.put_away != "zones":
        table = table.drop(columns="class", errors="ignore")
    first = [name for name in ("sku", "name", "bin", "tote") if name in table] + ["depth"] * bool(
        table["depth"].max() > 1
    )
    rest = table.columns.drop([*first, "aisle", "side", "tier", "column", "location", "depth", "codes"], "ignore")
    _show(table[[*first, *rest]])


def find_good(result: Result) -> int | None:
    """The search box, and why the good found stands where it does. Gives its number."""
    left, right = st.columns(2)
    with left:
        query = setting(
            st.text_input,
            "query",
            "Find a good, and see why it stands there",
            "",
            placeholder="Code or name",
            icon=":material/search:",
        )
    if not (query := query.strip().casefold()):
        return None
    matches = sorted(
        (g for g in result.request.stocked.goods if query in g.label.casefold()),
        key=lambda g: g.key != query,
    )
    if not matches:
        st.warning(f"No good has {literal(query)} in its code or name.")
        return None
    good = matches[0]
    if len(matches) > 1:
        label = f"{len(matches):,} goods match" + f" (the first {_MATCHES} are listed)" * (len(matches) > _MATCHES)
        good = right.selectbox(label, matches[:_MATCHES], format_func=lambda good: good.label)
    holdings = result.why(good.sku)["holdings"]
    with st.container(border=True):
        why = holdings[0]
        if len(holdings) > 1:
            st.markdown(f"{literal(good.sku)} stands in **{len(holdings):,} totes**, which the rack map marks.")
            table = pd.DataFrame(holdings)[["turn", "quantity", "bin", "tote", "batches", "trips_saved"]]
            table["tote_mates"] = ["; ".join(mate["sku"] for mate in held["mates"]) for held in holdings]
            if result.request.scenario.any_tote_serves:  # apart, other totes might serve, so no saving can be named
                table = table.rename(columns={"trips_saved": "shared_trips"})
            _show(table.rename(columns={"bin": "start_bin"}) if result.request.scenario.totes_roam else table)
            turns = {f"Turn {held['turn']}: {held['bin']}": held for held in holdings}
            why = turns[st.selectbox("Explain the tote of", list(turns), width=320)]
        elif why["quantity"] is not None:
            st.markdown(f"Tote {literal(why['tote'])} holds all {views.units(why['quantity'])} of it.")
        reason = words.why_sentence(why, result.request.scenario)
        st.markdown(f"**Why here?** {literal(good.name + ':' if good.name else '')} {literal(reason)}")
        if why["mates"]:
            mates, batches = st.columns(2)
            titles = ["Tote-mate", "Name", "Its batches", "Batches shared"]
            mates.dataframe(pd.DataFrame(why["mates"]).set_axis(titles, axis=1), hide_index=True)
            shared = [(start[:16], ", ".join(codes)) for start, codes in why["shared_batches"].items()]
            batches.dataframe(
                pd.DataFrame(shared, columns=["Shared batch", "With"]),
                hide_index=True,
                height=38 + 35 * max(len(why["mates"]), 3),
            )
    return result.request.stocked.index(good.sku)


def details(result: Result, found: int | None) -> None:
    tabs = {
        "Rack map": lambda: _rack(result, found),
        "Goods": lambda: _by_bin(result, _goods(result)),
        "Totes": lambda: _by_bin(result, views.tote_table(result)),
        "Batch timeline": lambda: _timeline(result),
        "Waits": lambda: waits(result),
    }
    if result.request.current:
        tabs["Move list"] = lambda: _move_list(result)
    if result.request.scenario.any_tote_serves:
        tabs["Goods-in"] = lambda: _goods_in(result)
    if result.request.scenario.totes_roam:
        tabs["For the WMS"] = lambda: _for_the_wms(result)
    for tab, show in zip(st.tabs(list(tabs), key="plan_tab", on_change="rerun"), tabs.values(), strict=True):
        if tab.open:
            with tab:
                show()


def _aisles(count: int, name: str, first: int = 0) -> range:
    """All aisles of a small rack, or a few that the planner picks."""
    pages = [range(start, min(start + _AISLES_AT_ONCE, count + 1)) for start in range(1, count + 1, _AISLES_AT_ONCE)]
    if len(pages) == 1:
        return pages[0]
    return st.selectbox(
        "Aisles",
        pages,
        first // _AISLES_AT_ONCE,
        lambda page: f"{page[0]} to {page[-1]}",
        key=f"{name}_{first}",
        width=160,
    )


def _rack(result: Result, found: int | None) -> None:
    request, scenario, after = result.request, result.request.scenario, views.standing_totes(result)
    site, before = scenario.site, views.todays_totes(result) if request.current else after
    racks = ["After", "Before"] if scenario.totes_roam else ["After", "Before", "Difference"]  # by bin, it is chance
    with st.container(horizontal=True, gap="large"):
        measure = setting(
            st.segmented_control,
            "measure",
            "Colour by",
            options=list(MEASURES),
            format_func=MEASURES.get,
            required=True,
        )
        shown = (
            setting(st.segmented_control, "shown", "Show", options=racks, required=True) if request.current else "After"
        )
        rack = views.todays_standing(result) if shown == "Before" else views.standing(result)
        stock = result.whole.stock if shown == "Before" else result.stock
        marked = site.located(rack.where[stock.good == found])
        aisles = _aisles(site.aisles, "rack_aisles", marked[0].aisle - 1 if marked else 0)
    totes = after if shown == "After" else before if shown == "Before" else views.difference(before, after)
    if shown == "Difference":
        high = float(totes[measure].abs().max()) or 1.0
    else:
        high = 1.0 if measure == "fill" else float(max(before[measure].max(), after[measure].max(), 1))
    view = View(
        measure,
        (-high if shown == "Difference" else 0, high),
        columns_shown(site, before, after),
        list(map(str, marked)),
        zones(scenario),
    )
    blocked = scenario.rules_for(request.orders).blocked
    hidden = f" Columns {view.columns + 1} to {site.columns} are empty, and not drawn." * (view.columns < site.columns)
    pointing = f"Point at a tote to see what is in it.{hidden}{' Dark grey locations are blocked.' * bool(blocked)}"
    replayed = "Totes are drawn where they stand after all the orders." if scenario.totes_roam else ""
    st.caption(" ".join(filter(None, [replayed, verdict.bins_sentence(result), zones_sentence(scenario), pointing])))
    rack_maps(totes, site, aisles, view, blocked)


def _timeline(result: Result) -> None:
    schedule = result.schedule
    starts, seconds = schedule.batches.start, schedule.batch_seconds
    days, typical = starts.astype("datetime64[D]"), int(np.argsort(seconds)[len(seconds) * 3 // 4])
    with st.container(horizontal=True):
        options = np.unique(days).tolist()
        day = st.selectbox("Day", options, options.index(days[typical].item()), "{:%a %d %b %Y}".format, width=220)
        batches = np.flatnonzero(days == np.datetime64(day)).tolist()
        index = batches.index(typical) if typical in batches else 0
        batch = st.selectbox(
            "Batch",
            batches,
            index,
            lambda b: (
                f"No. {b + 1:,}, " * (schedule.scenario.batch_by != "window")
                + f"{starts[b].item():%H:%M} (takes {words.duration(float(seconds[b]))})"
            ),
            width=280,
        )
        aisles = _aisles(schedule.scenario.site.aisles, "timeline_aisles")
    table = views.timeline_table(result, batch)
    table = table[table["aisle"].isin(aisles)]
    if len(table):
        batch_timeline(table, float(schedule.station_seconds[batch]))
    st.caption(
        "A batch takes as long as its slowest aisle. Machines with no work in this batch are not drawn."
        + " If the pick stations need longer, it takes their time. Their bar is all its picking, shared evenly."
        * bool(schedule.scenario.site.stations)
        + " The paper's equations time whole steps, so each machine's work is drawn from the start of its step."
        * (schedule.scenario.timing == "cycle")
    )


def _move_list(result: Result) -> None:
    with st.spinner("Putting the moves in order"):
        moves, stops = move_list(result).moves, stops_table(result)
    classes = verdict.classes_sentence(result)
    if not len(moves):
        st.markdown(f"No good has to move. {classes}")
        return
    if classes:
        st.markdown(f"{classes} Enter the classes first.")
    work = result.work
    with st.container(horizontal=True, vertical_alignment="center", gap="large"):
        st.metric("Steps", f"{moves['step'].iloc[-1]:,}", width="content")
        st.metric("Most holdings in staging", f"{work.in_staging:,}", help=_STAGING, width="content")
        buttons.download("Download the moves as CSV", "moves.csv", lambda: moves_csv(result))
    for notice in work.notices:
        st.warning(notice)
    st.markdown(
        "Work from the top, and no tote is ever overfull. The machines do a **tote move**, and a person does a "
        f"**repack**. You can stop after any step with a tick. {verdict.stale_bins_sentence(result)}"
    )
    shown = moves[["step", "kind", "sku", "name", "quantity", "from", "from_tote", "to", "to_tote", "stop", "note"]]
    _show(shown.assign(stop=moves["stop"] == "yes"))
    if len(stops) > 1:
        st.markdown("**What you save if you stop early.** The most useful work comes first.")
        _show(stops.assign(saving=stops["saving"] * 100, of_full_saving=stops["of_full_saving"] * 100))
        estimates = "" if result.request.scenario.dispatched else " All but the last are close estimates."
        blanks = " Those without figures were not timed." if stops["saving"].isna().any() else ""
        st.caption(f"These stops are timed on the same orders as the plan.{estimates}{blanks}")


def _goods_in(result: Result) -> None:
    st.caption("How to store each good as it comes in. Refill a portion to its own quantity, in its own tote.")
    _show(goods_in_table(result))


def _for_the_wms(result: Result) -> None:
    scenario = result.request.scenario
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        if result.class_changes is not None:
            st.metric("Totes with a new class", f"{result.class_changes:,} of {result.totes_used:,}", width="content")
        buttons.download("Download the classes as CSV", "classes.csv", lambda: classes_csv(result))
        if scenario.put_away == "zones":
            buttons.download("Download the zones as CSV", "zones.csv", lambda: zones_csv(result))
    zoning = zones_sentence(scenario) or "Classes say how busy a tote is. This put-away rule does not use them."
    st.caption(f"{verdict.bins_sentence(result)} {zoning}")
    _show(class_table(result))
