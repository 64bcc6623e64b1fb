"""Keeping only the rows with certain values, such as the picks in a list of stock movements."""

from collections import Counter

import streamlit as st

from sbsrs.files.orders.movements import kind_columns, value_counts
from sbsrs.ui.orders.upload import choose
from sbsrs.ui.session.uploads import Upload
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets.text import literal

_OFFERED = 200  # the commonest values; any other can be typed


def row_filter(space: Workspace, upload: Upload) -> None:
    tables, where = [mapped.table for mapped in upload.sorted().orders], upload.choices.where
    names = list(dict.fromkeys(name for table in tables for name in table.names))
    likely = [name for name in (*where, *kind_columns(tables[0], ())) if name in names]
    with st.container(border=True):
        st.markdown("Keep only some rows, such as the picks in a list of stock movements.")
        left, right = st.columns([1, 2])
        name = left.selectbox(
            "Filter by the column",
            names,
            names.index(likely[0]) if likely else None,
            key=f"filter_{upload.serial}",
            placeholder="Choose",
        )
        if name:
            counts: Counter[str] = Counter()
            for table in (table for table in tables if name in table.names):
                counts.update(value_counts(table.column(name)))
            kept = list(where.get(name, ()))
            values = right.multiselect(
                "Keep the rows with",
                list(dict.fromkeys([*(value for value, _ in counts.most_common(_OFFERED)), *kept])),
                kept,
                format_func=lambda value: f"{value or '(empty)'} ({counts[value]:,})" if value in counts else value,
                key=f"filter_{upload.serial}_{name}",
                help="Choose values or type one. * stands for any text, as in WH/OUT/*.",
                placeholder="Any value",
                accept_new_options=True,
            )
        with st.container(horizontal=True):
            if name:
                wanted = {own: texts for own, texts in {**where, name: values}.items() if texts}
                st.button("Apply the filter", on_click=choose, args=(space, upload), kwargs={"where": wanted})
            for own in where:
                rest = {"where": {other: texts for other, texts in where.items() if other != own}}
                st.button(f"Remove the filter on {literal(own)}", on_click=choose, args=(space, upload), kwargs=rest)
