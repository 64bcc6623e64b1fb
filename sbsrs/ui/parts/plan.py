"""Looking into a plan: the rack, one good, the tables, and one batch."""

import numpy as np
import pandas as pd
import streamlit as st

from sbsrs.model.location import Location
from sbsrs.remember import remembered
from sbsrs.studies import views, words
from sbsrs.studies.result import Result
from sbsrs.timing.timeline import timeline
from sbsrs.ui.charts.rack import MEASURES, View, columns_shown, rack_maps
from sbsrs.ui.charts.timeline import batch_timeline
from sbsrs.ui.text import literal
from sbsrs.ui.widgets import setting

_goods, _totes, _moves = remembered(views.plan_table), remembered(views.tote_table), remembered(views.moves_table)
_todays_totes = remembered(views.todays_totes)
_AISLES_AT_ONCE, _MATCHES = 4, 50
_PERCENT = st.column_config.NumberColumn("Fill", format="percent")


def _show(table: pd.DataFrame) -> None:
    titles = {name: name.replace("_", " ").capitalize() for name in table.columns}
    st.dataframe(
        table,
        hide_index=True,
        column_config=titles | {"sku": "Code", "fill": _PERCENT, "fill_share": _PERCENT},
        placeholder="",
    )


def find_good(result: Result) -> str:
    """The search box, and why the good found stands where it does. Gives that location."""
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
        return ""
    matches = sorted(
        (g for g in result.request.stocked.goods if query in g.label.casefold()),
        key=lambda g: g.key != query,
    )
    if not matches:
        st.warning(f"No good has {literal(query)} in its code or name.")
        return ""
    good = matches[0]
    if len(matches) > 1:
        label = f"{len(matches):,} goods match" + f" (the first {_MATCHES} are listed)" * (len(matches) > _MATCHES)
        good = right.selectbox(label, matches[:_MATCHES], format_func=lambda good: good.label)
    why = result.why(good.sku)
    with st.container(border=True):
        st.markdown(f"**Why here?** {literal(good.name + ':' if good.name else '')} {literal(words.why_sentence(why))}")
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
    return str(why["location"])


def details(result: Result, marked: str) -> None:
    tabs = {
        "Rack map": lambda: _rack(result, marked),
        "Goods": lambda: _show(_goods(result).drop(columns=["aisle", "side", "tier", "column"])),
        "Totes": lambda: _show(_totes(result)[["location", "goods", "fill", "trips", "contents"]]),
        "Batch timeline": lambda: _timeline(result),
    }
    if result.request.current:
        tabs["Move list"] = lambda: _move_list(result)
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


def _rack(result: Result, marked: str) -> None:
    request, after = result.request, _totes(result)
    site, before = request.scenario.site, _todays_totes(result) if request.current else after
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
            setting(st.segmented_control, "shown", "Show", options=["After", "Before", "Difference"], required=True)
            if request.current
            else "After"
        )
        aisles = _aisles(site.aisles, "rack_aisles", Location.parse(marked).aisle - 1 if marked else 0)
    totes = after if shown == "After" else before if shown == "Before" else views.difference(before, after)
    if shown == "Difference":
        high = float(totes[measure].abs().max()) or 1.0
    else:
        high = 1.0 if measure == "fill" else float(max(before[measure].max(), after[measure].max(), 1))
    view = View(measure, (-high if shown == "Difference" else 0, high), columns_shown(site, before, after), marked)
    blocked = request.scenario.rules_for(request.orders).blocked
    hidden = f" Columns {view.columns + 1} to {site.columns} are empty, and not drawn." * (view.columns < site.columns)
    st.caption(f"Point at a tote to see what is in it.{hidden}{' Dark grey locations are blocked.' * bool(blocked)}")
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
            lambda b: f"{starts[b].item():%H:%M} (takes {words.duration(float(seconds[b]))})",
            width=280,
        )
        aisles = _aisles(schedule.scenario.site.aisles, "timeline_aisles")
    table = timeline(schedule, batch)
    table = table[table["aisle"].isin(aisles)]
    if len(table):
        batch_timeline(table)
    st.caption(
        "A batch takes as long as its slowest aisle. Machines with no work in this batch are not drawn."
        + " The paper's equations time whole steps, so each machine's work is drawn from the start of its step."
        * (schedule.scenario.timing == "cycle")
    )


def _move_list(result: Result) -> None:
    moves = _moves(result)
    if len(moves):
        st.markdown(
            "Work from the top, and no tote is ever overfull. A staging place is any spot beside the rack where "
            "goods wait for a later step."
        )
        _show(moves)
    else:
        st.markdown("No good has to move.")
