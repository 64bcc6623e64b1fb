"""The tabs that are one table each, and the titles of their columns."""

import pandas as pd
import streamlit as st

from sbsrs.remember import remembered
from sbsrs.studies.report import verdict, views
from sbsrs.studies.report.goods_in import goods_in_table
from sbsrs.studies.report.wms_tables import class_table, zones_sentence
from sbsrs.studies.run.result import Result
from sbsrs.ui.plan.csv_files import download_csv, offer_exact_codes
from sbsrs.ui.widgets.fitted_table import fitted_table

_plan_table = remembered(views.plan_table)
_COLUMNS = {
    "sku": st.column_config.Column("Code"),
    "depth": st.column_config.NumberColumn("Depth", help="1 is at the front, and 2 behind it."),
    "fill": st.column_config.NumberColumn("Fill", format="percent"),
    "fill_share": st.column_config.NumberColumn("Fill", format="percent"),
    "turn": st.column_config.NumberColumn(
        "Turn", help="A good's totes from the oldest on. Unless any may serve, they are picked from in this order."
    ),
    "goods_in_tote": st.column_config.NumberColumn("Goods", help="How many goods the tote holds."),
    "tote_mates": st.column_config.Column("Tote-mates"),
    "good_class": st.column_config.TextColumn("Good's class", help="That of its busiest tote."),
    "units_a_portion": st.column_config.NumberColumn("Units a portion", help="The commonest of its quantities."),
    "good_aisles": st.column_config.Column("Good's aisles"),
    "today_class": st.column_config.Column("Class today"),
    "stop": st.column_config.CheckboxColumn("Can stop", help="After this step, nothing is in staging."),
    "hours_saved": st.column_config.NumberColumn("Hours saved", format="%.2f"),
    "saving": st.column_config.NumberColumn("Saving", format="%.1f%%"),
    "of_full_saving": st.column_config.ProgressColumn("Of the full saving", format="%.0f%%", max_value=100),
    "refill_hours_added": st.column_config.NumberColumn("Hours that refill trips add", format="%+.2f"),
}


def show(table: pd.DataFrame) -> None:
    plain = {name: st.column_config.Column(name.replace("_", " ").capitalize()) for name in table.columns}
    fitted_table(table, plain | _COLUMNS)


def goods(result: Result) -> None:
    _by_bin(result, _plan_table(result))


def totes(result: Result) -> None:
    table = views.tote_table(result)
    _by_bin(result, table[[*table.columns.drop("contents"), "contents"]])


def _by_bin(result: Result, table: pd.DataFrame) -> None:
    """Show it with the bin and the tote in place of the location and its parts."""
    scenario = result.request.scenario
    if scenario.totes_roam:
        st.caption("These bins are only where totes start.", help=verdict.bins_sentence(result))
    if scenario.put_away != "zones":
        table = table.drop(columns="class", errors="ignore")
    first = [name for name in ("sku", "name", "bin", "tote") if name in table]
    if table["depth"].max() > 1:
        first.append("depth")
    rest = table.columns.drop([*first, "aisle", "side", "tier", "column", "location", "depth", "codes"], "ignore")
    show(table[[*first, *rest]])


def goods_in(result: Result) -> None:
    st.caption("How to store each good as it comes in.", help="Refill a portion to its own quantity, in its own tote.")
    show(goods_in_table(result))


def for_the_wms(result: Result) -> None:
    scenario = result.request.scenario
    zoning = zones_sentence(scenario) or "Classes say how busy a tote is. This put-away rule does not use them."
    lead = "What to enter in your WMS."
    if result.class_changes is not None:
        lead = f"Totes with a new class: **{result.class_changes:,} of {result.totes_used:,}**"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(lead, help=f"{verdict.bins_sentence(result)} {zoning}", width="stretch")
        download_csv(result, "classes")
        if scenario.put_away == "zones":
            download_csv(result, "zones")
    offer_exact_codes(class_table(result))
    show(class_table(result))
