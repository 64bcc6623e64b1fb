"""Bringing orders in, and settling what a file leaves open."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import streamlit as st

from sbsrs.files.columns.choices import Choices
from sbsrs.files.export.others import template_workbook
from sbsrs.files.orders.columns import WhichColumn
from sbsrs.ui.orders import actions
from sbsrs.ui.orders.columns import column_editors, use_columns
from sbsrs.ui.session.uploads import Upload, file_of
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets import inputs
from sbsrs.ui.widgets.buttons import download
from sbsrs.ui.widgets.frame import link
from sbsrs.ui.widgets.text import literal, message

_ANSWERS = {
    "dmy": "The day comes first",
    "mdy": "The month comes first",
    "ymd": "The year comes first",
    "negative": "Picks are negative",
    "point": "The point is the decimal mark",
    "comma": "The comma is the decimal mark",
}


def ask_for_orders(space: Workspace) -> None:
    st.info("There are no orders yet. Upload your own, or take the sample.")
    with st.container(horizontal=True, vertical_alignment="center"):
        link("Orders", "Go to Orders")
        st.button("Use the sample", on_click=actions.load_sample, args=(space,))


def files(space: Workspace) -> None:
    def take_orders(new: list[tuple[str, bytes]]) -> None:
        opened = [file_of(*file) for file in new]
        if space.upload and st.session_state.get("add_files"):
            actions.load(space, replace(space.upload, files=[*space.upload.files, *opened]))
        else:
            actions.load_orders(space, opened)

    def take_goods(new: list[tuple[str, bytes]]) -> None:
        actions.load_goods(space, [file_of(*file) for file in new])

    left, right = st.columns([3, 2])
    with left:
        inputs.upload(
            "Order history: Excel, OpenDocument, CSV or text, one file or several",
            "orders",
            take_orders,
            accept_multiple_files=True,
        )
    with right:
        inputs.upload("Goods figures, if they are in a file of their own", "goods", take_goods)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Use the sample", on_click=actions.load_sample, args=(space,), icon=":material/science:")
        st.button("Use the paper's small case", on_click=actions.load_sample, args=(space, False))
        download("Empty template", "sbsrs_template.xlsx", template_workbook)
        if space.upload:
            st.checkbox("Add the next upload to the loaded files", key="add_files")
        if space.upload and space.upload.goods:
            st.button(f"Forget {literal(space.upload.goods[0].name)}", on_click=actions.load_goods, args=(space, []))


def open_questions(space: Workspace) -> None:
    draft = space.draft
    if draft is None:
        return
    with st.container(border=True):
        if which := draft.which_column:
            ask(draft.problem, draft.answers, lambda answer: _take_column(space, draft, which, answer), literal)
            column_editors(space, draft)
        elif draft.question:
            ask(draft.problem, draft.answers, lambda answer: choose(space, draft, **{draft.question: answer}))
        else:
            (st.error if draft.files else st.info)(message(draft.problem), icon=":material/error:")
            if draft.files and draft.goods:
                alone = replace(draft, goods=[])
                st.button(f"Go on without {literal(draft.goods[0].name)}", on_click=actions.load, args=(space, alone))
            column_editors(space, draft)
        if space.orders:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.button("Dismiss", on_click=setattr, args=(space, "draft", None))
                st.caption("The data below is still loaded.")


def _take_column(space: Workspace, draft: Upload, which: WhichColumn, answer: str) -> None:
    chosen = {role: tuple(names) for role, names in draft.choices.by_header.get(which.signature, {}).items()}
    use_columns(space, draft, which.signature, chosen | {which.option: which.columns[answer]})


def ask(
    problem: str,
    answers: Sequence[str],
    take: Callable[[str], None],
    label: Callable[[str], str] = _ANSWERS.__getitem__,
) -> None:
    st.warning(message(problem.partition(" Say which")[0]), icon=":material/help:")
    with st.container(horizontal=True):
        for answer in answers:
            st.button(label(answer), on_click=take, args=(answer,), type="primary")


def choose(space: Workspace, upload: Upload, **choices: Any) -> None:
    changed: Choices = replace(upload.choices, **choices)
    actions.load(space, replace(upload, choices=changed))
