"""Finding a good, and telling why it stands where it does."""

import pandas as pd
import streamlit as st

from sbsrs.model.goods import Good
from sbsrs.studies.report import views, words
from sbsrs.studies.run.result import Result
from sbsrs.ui.plan.tables import show
from sbsrs.ui.widgets.fitted_table import PAGE_PIXELS, fitted_table
from sbsrs.ui.widgets.inputs import setting
from sbsrs.ui.widgets.text import literal

_MATCHES = 50


def search_box() -> str:
    look = {"placeholder": "Find a good", "icon": ":material/search:", "label_visibility": "collapsed", "width": 190}
    return str(setting(st.text_input, "query", "Find a good by its code or name", "", **look))


def matching_good(result: Result, query: str) -> Good | None:
    """Of several, the planner picks one."""
    if not (query := query.strip().casefold()):
        return None
    matches = sorted(
        (
            good
            for good in result.request.stocked.goods
            if query in f"{good.label} {result.spelled(good.sku)}".casefold()
        ),
        key=lambda good: good.key != query,
    )
    if not matches:
        st.warning(f"No good has {literal(query)} in its code or name.")
        return None
    if len(matches) == 1:
        return matches[0]
    with st.container(horizontal=True, vertical_alignment="center"):
        count = f"{len(matches):,} goods match"
        good = st.selectbox(
            count, matches[:_MATCHES], format_func=lambda good: good.label, label_visibility="collapsed", width=480
        )
        st.caption(f"{count}. The first {_MATCHES} are listed." if len(matches) > _MATCHES else f"{count}.")
    return good


def why_here(result: Result, good: Good) -> None:
    scenario, holdings = result.request.scenario, result.why(good.sku)["holdings"]
    why = holdings[0]
    if len(holdings) > 1:
        st.markdown(f"{literal(good.sku)} stands in **{len(holdings):,} totes**, which the rack map marks.")
        table = pd.DataFrame(holdings)[["turn", "quantity", "bin", "tote", "batches", "trips_saved"]]
        table["tote_mates"] = ["; ".join(mate["sku"] for mate in held["mates"]) for held in holdings]
        if scenario.any_tote_serves:  # apart, other totes might serve, so no saving can be named
            table = table.rename(columns={"trips_saved": "shared_trips"})
        show(table.rename(columns={"bin": "start_bin"}) if scenario.totes_roam else table)
        turns = {f"Turn {held['turn']}: {held['bin']}": held for held in holdings}
        why = turns[st.selectbox("Explain the tote of", list(turns), width=320)]
    reason = words.why_sentence(why, scenario)
    if len(holdings) == 1 and why["quantity"] is not None:
        reason += f" Tote {why['tote']} holds all {views.units(why['quantity'])} of it."
    st.markdown(f"**Why here?** {literal(good.name + ':' if good.name else '')} {literal(reason)}")
    if why["mates"]:
        mates = pd.DataFrame(why["mates"]).set_axis(["Tote-mate", "Name", "Its batches", "Batches shared"], axis=1)
        shared = [(start[:16], ", ".join(codes)) for start, codes in why["shared_batches"].items()]
        tables = mates, pd.DataFrame(shared, columns=["Shared batch", "With"])
        for slot, table in zip(st.columns(2), tables, strict=True):
            with slot:
                fitted_table(table, room=PAGE_PIXELS // 2, most_rows=max(len(mates), 3))
