"""What was read: the account of the rows, the scope, and the profile."""

from collections.abc import Mapping

import pandas as pd
import streamlit as st

from sbsrs.errors import listing
from sbsrs.files.export.others import table_workbook
from sbsrs.files.tables.account import Account
from sbsrs.model.orders import Orders
from sbsrs.remember import remembered
from sbsrs.studies.report.notices import date_notices
from sbsrs.studies.report.profile import profile_of
from sbsrs.studies.report.words import counted, days_covered
from sbsrs.ui.orders import charts
from sbsrs.ui.orders.columns import column_editors
from sbsrs.ui.orders.row_filter import row_filter
from sbsrs.ui.orders.upload import choose
from sbsrs.ui.session.uploads import Upload
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets.buttons import download
from sbsrs.ui.widgets.frame import errors_shown, go_to
from sbsrs.ui.widgets.inputs import WHOLE_BOX, typed_whole
from sbsrs.ui.widgets.text import literal, message

_profile = remembered(profile_of)
_date_notices = remembered(date_notices)
_PREVIEWED = 200


def summary(space: Workspace, orders: Orders) -> None:
    skipped = sum(orders.skipped.values())
    in_orders = f" in {counted(orders.order_count, 'order')}" if orders.order_count else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.success(
            f"**{counted(len(orders), 'line')}{in_orders}, for {counted(len(orders.goods), 'good')}, "
            f"{days_covered(orders)}.**  \n"
            f"{literal(orders.source)}: {counted(len(orders) + skipped, 'row')} read = {len(orders):,} used + "
            f"{skipped:,} skipped."
        )
        following = "Optimize" if space.stock else "Site"
        if st.button(f"Next: {following.lower()}", type="primary", icon=":material/arrow_forward:"):
            go_to(following)
    if notices := [*orders.notices, *_date_notices(orders), *orders.assumptions()]:
        st.info("\n\n".join(map(message, notices)), icon=":material/info:")


def details(space: Workspace, orders: Orders) -> None:
    upload = space.upload
    if not upload or not upload.reading:  # a saved run keeps its orders, but not their files
        _show_profile(orders)
        return
    taken = "; ".join(dict.fromkeys(words for _, words in upload.reading.columns()))
    st.caption(f"Columns used: {literal(taken)}.")
    if where := upload.choices.where:
        kept = "; ".join(f"{name} is {listing(value or '(empty)' for value in own)}" for name, own in where.items())
        st.caption(f"Only rows where {literal(kept)}.")
    profile, columns, skipped, scope = st.tabs(
        ["Profile", "Columns", "Skipped rows", "Scope"], key="orders_tab", on_change="rerun"
    )
    if profile.open:
        with profile:
            _show_profile(orders)
    if columns.open:
        with columns:
            column_editors(space, upload)
    if skipped.open:
        with skipped:
            skipped_rows(upload.reading, orders.skipped)
    if scope.open:
        with scope:
            _scope(space, upload)
            row_filter(space, upload)


def _show_profile(orders: Orders) -> None:
    profile, (left, right) = _profile(orders), st.columns(2, gap="large")
    with left:
        charts.lines_by_day(profile.by_day)
        charts.abc_curve(profile.abc)
    with right:
        charts.lines_by_hour(profile.by_hour)
        if len(profile.lines_an_order):
            charts.lines_an_order(profile.lines_an_order)
    st.markdown("**Goods most often needed together**")
    st.dataframe(profile.together, hide_index=True)


def skipped_rows(reading: Account, skipped: Mapping[str, int]) -> None:
    if not skipped:
        st.markdown("No row was skipped.")
        return
    counts = [(reason, count, ", ".join(reading.row_numbers(reason))) for reason, count in skipped.items()]
    st.dataframe(pd.DataFrame(counts, columns=["Reason", "Rows", "First row numbers"]), hide_index=True)
    download(
        "Download all skipped rows", "skipped_rows.xlsx", lambda: table_workbook("Skipped rows", reading.skipped_rows())
    )
    st.dataframe(reading.skipped_rows(_PREVIEWED), hide_index=True)


def _scope(space: Workspace, upload: Upload) -> None:
    choices, days = upload.choices, {"min_value": "1971-01-01", "max_value": "2199-12-31"}
    with st.form(f"scope_{upload.serial}"):
        st.markdown("Narrow the history. Leave a field empty to keep everything. Rows left out count as skipped.")
        slots = st.columns([1, 1, 1, 2])
        first = slots[0].date_input("First day", choices.first_day, **days)  # type: ignore[call-overload]
        last = slots[1].date_input("Last day", choices.last_day, **days)  # type: ignore[call-overload]
        busiest = choices.top and float(choices.top)
        top = typed_whole(
            slots[2].number_input("Keep the busiest goods", value=busiest, placeholder="All", **WHOLE_BOX)
        )
        codes = slots[3].text_input(
            "Leave out these codes", ", ".join(choices.exclude), placeholder="For example: POST, DOT, GIFT*"
        )
        negative = st.checkbox("This is a list of stock movements: picks are negative", choices.negative_picks)
        if st.form_submit_button("Apply"):
            with errors_shown():
                exclude = [codes.strip()] if codes.strip() else []
                choose(space, upload, first_day=first, last_day=last, top=top, exclude=exclude, negative_picks=negative)
                st.rerun()
