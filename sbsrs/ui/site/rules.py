"""Editing the site rules."""

import re

import pandas as pd
import streamlit as st

from sbsrs.errors import InputError
from sbsrs.files.goods.sheet import rule_from_text
from sbsrs.files.site_file import located
from sbsrs.model.bins import BinCodes
from sbsrs.model.goods import code_key
from sbsrs.model.location import Location
from sbsrs.model.rules import Rules
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.site import actions
from sbsrs.ui.widgets.buttons import close_dialog
from sbsrs.ui.widgets.frame import errors_shown

_EXAMPLE = Location(1, "L", 1, 1)
_COLUMNS = {
    "sku": st.column_config.TextColumn("Code of the good"),
    "pin": st.column_config.TextColumn("Pinned to", help="A bin of the rack"),
    "group": st.column_config.TextColumn("Group"),
    "alone": st.column_config.CheckboxColumn("Stays alone", default=False),
    "max_tier": st.column_config.NumberColumn("Highest tier", min_value=1, format="%g"),  # a step would cut 7.5
    "oldest_first": st.column_config.CheckboxColumn(
        "Oldest first", default=False, help="Even where any tote may serve. Its stock is not divided."
    ),
}


@st.dialog("Site rules", width="large", on_dismiss=close_dialog)
def rules_dialog(space: Workspace, rules: Rules) -> None:
    bins = space.bins
    rows = [
        (r.sku, bins.name(r.pin) if r.pin else "", r.group or "", bool(r.alone), r.max_tier, bool(r.oldest_first))
        for r in rules.goods
    ]
    table = pd.DataFrame(rows, columns=list(_COLUMNS)).astype(
        {"sku": str, "pin": str, "group": str, "alone": bool, "max_tier": float, "oldest_first": bool}
    )
    with st.form("rules", border=False):
        st.markdown("Add a row for each good that has a rule. You can paste rows from Excel.")
        table = st.data_editor(
            table, column_config=_COLUMNS, num_rows="dynamic", hide_index=True, height=250, placeholder=""
        )
        left, right = st.columns(2)
        blocked = left.text_area(
            "Blocked locations",
            "\n".join(map(bins.name, rules.blocked)),
            placeholder=f"For example: {bins.name(_EXAMPLE)}",
        )
        apart = right.text_area(
            "Groups that must not share a tote, one pair a line",
            "\n".join("; ".join(pair) for pair in rules.keep_apart),
            placeholder="For example: nuts; baby food",
        )
        right.caption("With no pairs listed, a good shares a tote only within its own group.")
        if st.form_submit_button("Apply the rules", type="primary"):
            with errors_shown():
                actions.set_rules(space, edited_rules(table, blocked, apart, bins))
                close_dialog()
                st.rerun()


def edited_rules(table: pd.DataFrame, blocked: str, apart: str, bins: BinCodes) -> Rules:
    goods = {}
    for row in table.itertuples(index=False):
        sku, pin, *cells = ("" if pd.isna(cell) else str(cell).strip() for cell in row)
        rule = rule_from_text(sku, pin and str(located(pin, bins)), *cells)
        if rule.given() and (not sku or code_key(sku) in goods):
            raise InputError(f"The good {sku} has two rows. Keep one." if sku else "A rule has no good. Type its code.")
        if rule.given():
            goods[code_key(sku)] = rule
    pairs = []
    for line in filter(str.strip, apart.splitlines()):
        names = [name.strip() for name in line.split(";" if ";" in line else ",")]
        if len(names) != 2 or not all(names):
            raise InputError(f"'{line}' is not a pair of groups. Write it like: nuts; baby food")
        pairs.append((names[0], names[1]))
    listed = filter(None, map(str.strip, re.split(r"[\n\t,;]", blocked)))
    codes = [code for text in listed for code in ([text] if bins.find(text) else text.split())]  # a bin may have spaces
    return Rules(tuple(goods.values()), tuple(located(code, bins) for code in codes), tuple(pairs))
