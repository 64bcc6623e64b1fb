"""Which column holds what, over a preview of the table."""

from dataclasses import replace

import streamlit as st

from sbsrs.files.columns.mapping import Mapped, Mapping
from sbsrs.files.store.columns import remember_columns
from sbsrs.ui.orders import actions
from sbsrs.ui.session.uploads import Upload, file_of
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets.text import literal

_ROLES = {
    "timestamp": "Time of the line",
    "sku": "Code of the good",
    "order_id": "Order number",
    "quantity": "Quantity",
    "name": "Name of the good",
    "wave": "Wave",
    "stock_quantity": "Units in stock",
    "max_quantity": "Units that fill a tote",
    "unit_volume": "Volume of a unit",
    "unit_weight": "Weight of a unit",
    "unit_length": "Length of a unit",
    "unit_width": "Width of a unit",
    "unit_height": "Height of a unit",
    "group": "Group",
    "alone": "Stays alone",
    "max_tier": "Highest tier",
    "pin": "Pinned location",
    "oldest_first": "Oldest stock first",
    "lot": "Lot, if rows add up",
    "bin": "Bin",
    "tote": "Tote number",
    "received": "Date of receipt",
    "turn": "Picking turn",
    "aisle": "Aisle, if not in the bin",
    "side": "Side, if not in the bin",
    "tier": "Tier, if not in the bin",
    "column": "Column, if not in the bin",
    "depth": "Depth, if not in the bin",
}
_TWO_COLUMNS = {
    "timestamp": "Choose two if date and time stand apart.",
    "sku": "Choose two for, say, reference and size.",
    "wave": "For batches by wave. Choose the date too if wave numbers start again every day.",
}
_ENCODINGS = ["cp1252", "utf-8", "cp1250", "cp1251", "cp850", "mac_roman", "gb18030", "big5", "cp932", "cp949"]


def column_editors(space: Workspace, upload: Upload) -> None:
    found = upload.sorted()
    by_header = {mapped.table.signature: mapped for mapped in reversed(found.unclear + found.orders + found.goods)}
    for mapped in reversed(by_header.values()):
        if len(mapped.table.names) > 1:
            _editor(space, upload, mapped)
    _sheets_and_encoding(space, upload)


def _editor(space: Workspace, upload: Upload, mapped: Mapped) -> None:
    if chosen := chosen_columns(mapped, str(upload.serial)):
        use_columns(space, upload, mapped.table.signature, chosen)
        st.rerun()


def use_columns(space: Workspace, upload: Upload, signature: str, chosen: Mapping) -> None:
    by_header = {**upload.choices.by_header, signature: chosen}
    actions.load(space, replace(upload, choices=replace(upload.choices, by_header=by_header)))
    if not space.draft or space.draft.question:
        remember_columns(signature, chosen)


def chosen_columns(mapped: Mapped, key: str, across: int = 5) -> Mapping | None:
    """The planner's choice, once it is sent."""
    table, mapping = mapped
    with st.form(f"columns_{table.signature}_{key}"):
        st.markdown(f"**Columns of** {literal(table.label)}")
        chosen, slots = {}, st.columns(across)
        for i, (role, names) in enumerate(mapping.items()):
            with slots[i % across]:
                if role in _TWO_COLUMNS:
                    picked = st.multiselect(
                        _ROLES[role],
                        list(table.names),
                        names,
                        max_selections=3,
                        help=_TWO_COLUMNS[role],
                        placeholder="Choose",
                        select_all=False,
                    )
                else:
                    index = list(table.names).index(names[0]) + 1 if names else 0
                    name = st.selectbox(
                        _ROLES[role], ["", *table.names], index, format_func=lambda name: name or "(none)"
                    )
                    picked = [name] if name else []
                chosen[role] = tuple(picked)
        st.dataframe(table.frame(table.rows[:5]))
        sent = st.form_submit_button(
            "Use these columns", help="They are remembered for the next file with this header."
        )
    return chosen if sent else None


def chosen_encoding(name: str, encoding: str | None, key: str) -> str | None:
    """Another encoding, once the planner has picked one."""
    index, label = _ENCODINGS.index(encoding) if encoding else None, f"Encoding of {literal(name)}"
    picked = st.selectbox(label, _ENCODINGS, index, key=f"encoding_{key}", placeholder="As guessed", width=320)
    return picked if picked != encoding else None


def _sheets_and_encoding(space: Workspace, upload: Upload) -> None:
    found = upload.sorted()
    goods = [mapped.table for mapped in found.goods]
    sheets = list(dict.fromkeys(table.sheet.name for table in upload.tables if table.sheet.name and table not in goods))
    if len(sheets) > 1:
        used = list(
            dict.fromkeys(m.table.sheet.name for m in found.orders + found.unclear if m.table.sheet.name in sheets)
        )
        picked = st.multiselect("Sheets that hold orders", sheets, used, key=f"sheets_{upload.serial}")
        if picked and picked != used:
            actions.load(space, replace(upload, choices=replace(upload.choices, sheets=picked)))
            st.rerun()
    for role in ("files", "goods"):
        for i, file in enumerate(files := getattr(upload, role)):
            if file.data and (encoding := chosen_encoding(file.name, file.encoding, f"{role}_{i}_{upload.serial}")):
                again = [*files[:i], file_of(file.name, file.data, encoding), *files[i + 1 :]]
                actions.load(space, replace(upload, files=again) if role == "files" else replace(upload, goods=again))
                st.rerun()
