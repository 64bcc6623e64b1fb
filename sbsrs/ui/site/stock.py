"""Bringing the stock list in, and the account of its rows."""

from dataclasses import replace
from typing import Any

import streamlit as st

from sbsrs.files.stock.plans import StockReading
from sbsrs.studies.report.words import counted
from sbsrs.ui.orders.account import skipped_rows
from sbsrs.ui.orders.columns import chosen_columns, chosen_encoding
from sbsrs.ui.orders.upload import ask
from sbsrs.ui.session.stock_upload import StockUpload
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.site import actions
from sbsrs.ui.widgets.inputs import upload
from sbsrs.ui.widgets.text import literal, message


def stock_list(space: Workspace) -> None:
    upload(
        "Today's stock: your warehouse system's list of stock by bin, or an earlier plan",
        "stock",
        lambda files: actions.load_stock(space, StockUpload.of(*files[0])),
    )
    if space.stock:
        _uploaded(space, space.stock)
    elif space.current:
        _loaded(space, f"Today's rack is that of the opened run, with {counted(len(space.current.rows), 'holding')}.")


def _loaded(space: Workspace, text: str, show: str = "success") -> None:
    words, button = st.columns([5, 1], vertical_alignment="center")
    getattr(words, show)(text)
    button.button("Forget it", on_click=actions.forget_stock, args=(space,), width="stretch")


def _uploaded(space: Workspace, stock: StockUpload) -> None:
    read = stock.read(space)
    if read.reading:
        _account(space, stock, read.reading)
    elif read.question:
        ask(read.problem, read.answers, lambda answer: _answer(space, stock, **{read.question: answer}))
    else:
        _loaded(space, f"**{literal(stock.name)} cannot be used yet.** {message(read.problem)}", "error")
    found = stock.found(space)
    unclear = not found.mapping["sku"] or not (read.reading or found.mapping["bin"])
    box = st.expander("Columns and skipped rows", unclear, key=f"stock_columns_{unclear}", on_change="rerun")
    if not box.open:
        return
    with box:
        if chosen := chosen_columns(found.tables[0], f"stock_{stock.serial}_{hash(tuple(found.mapping.values()))}", 3):
            actions.choose_columns(space, stock.with_columns(found.table.signature, chosen))
            st.rerun()
        if stock.data and (encoding := chosen_encoding(stock.name, stock.encoding, f"stock_{stock.serial}")):
            space.stock = StockUpload.of(stock.name, stock.data, encoding)
            st.rerun()
        if read.reading:
            skipped_rows(read.reading, read.reading.plan.skipped)


def _answer(space: Workspace, stock: StockUpload, **choices: Any) -> None:
    space.stock = replace(stock, **choices)


def _account(space: Workspace, stock: StockUpload, reading: StockReading) -> None:
    plan = reading.plan
    skipped, totes = sum(plan.skipped.values()), len({place for _, place in plan.rows})
    reasons = "; ".join(f"{reason}: {count:,}" for reason, count in plan.skipped.items())
    _loaded(
        space,
        f"**{counted(len(plan.of_good), 'good')} in {counted(totes, 'tote')}.**  \n{literal(stock.name)}: "
        f"{counted(reading.rows, 'row')} read = {reading.rows - skipped:,} used + {skipped:,} skipped"
        f"{f' ({reasons})' if reasons else ''}.",
    )
    notices = list(plan.notices)
    if not space.settings["use_current"]:
        notices.append("This list is switched off on Optimize, under Today's rack.")
    if notices:
        st.caption("  \n".join(map(message, notices)))
