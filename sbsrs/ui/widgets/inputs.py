"""Widgets whose values live in the workspace, so that they outlast a page switch and a reload."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from sbsrs.errors import InputError
from sbsrs.model.scenario import Scenario
from sbsrs.studies.report.words import LABELS
from sbsrs.ui.session.tabs import forget_upload
from sbsrs.ui.widgets.frame import workspace
from sbsrs.ui.widgets.text import message

WHOLE_BOX: dict[str, Any] = {"step": 1.0, "format": "%g"}  # a box for integers would cut 7.5 to 7 in the browser
_CHOICES = {
    "sequencing": {"optimized": "Best order (job scheduling)", "arrival": "As the lines arrive"},
    "method": {
        "hybrid": "Hybrid search (best)",
        "paper": "The paper's two-layer GA",
        "seed": "The paper's starting plan",
        "coi": "One good a tote",
    },
    "missing": {"place": "Place them as new goods", "skip": "Leave their lines out"},
}


def setting(widget: Callable[..., Any], name: str, label: str = "", start: Any = None, **more: Any) -> Any:
    """`start` is the first value of a setting that the workspace does not have yet."""
    settings = workspace().settings
    value = settings.setdefault(name, start)
    if "options" in more and value not in more["options"]:
        value = settings[name] = next(iter(more["options"]))
    return _bound(widget, name, label, value, lambda new: new, **more)


def whole_number(name: str, label: str = "", start: int | None = None, **more: Any) -> Any:
    """It has no range of its own, and keeps a fraction: the model's message says more than a browser's."""
    value = workspace().settings.setdefault(name, start)
    _bound(st.number_input, name, label, None if value is None else float(value), typed_whole, **WHOLE_BOX, **more)
    return value


def number(name: str, label: str = "", start: float | None = None, **more: Any) -> Any:
    """A text box, since a browser's number box drops a decimal comma, and turns 12,5 into 125."""
    value = workspace().settings.setdefault(name, start)
    text = f"{value:.15g}" if isinstance(value, int | float) else value or ""
    _bound(st.text_input, name, label, text, typed_number, **more)
    return value


def numbers(name: str, between: str, **more: Any) -> None:
    """A text box for a list of numbers, shown with `between` them."""
    value = workspace().settings[name]
    text = between.join(f"{one:.15g}" for one in value) if isinstance(value, tuple) else value or ""
    _bound(st.text_input, name, "", text, typed_numbers, **more)


def choice(name: str, label: str = "") -> None:
    setting(st.selectbox, name, label, options=list(_CHOICES[name]), format_func=_CHOICES[name].get)


def in_reach(name: str, counts: bool) -> bool:
    """Whether to show a setting. A value that is refused stays in sight where it does not count, to be mended."""
    try:
        Scenario().changed({name: workspace().settings[name]})
    except InputError:
        return True
    return counts


def in_rows(ranges: Mapping[str, tuple[float, float]], across: int) -> None:
    names = list(ranges)
    for start in range(0, len(names), across):
        for slot, name in zip(st.columns(across, vertical_alignment="bottom"), names[start:], strict=False):
            with slot:
                (whole_number if isinstance(ranges[name][0], int) else number)(name)


def typed_whole(value: float | None) -> float | None:
    """A fraction stays one, for the model to refuse."""
    return int(value) if value is not None and float(value).is_integer() else value


def typed_numbers(text: str) -> tuple[float, ...] | str | None:
    """A comma is a decimal mark only where something else sets the numbers apart."""
    pieces = re.split(r",?[\sx×*;]+", text.strip().casefold())
    values = [typed_number(piece) for piece in (pieces if len(pieces) > 1 else text.split(","))]
    found = tuple(value for value in values if isinstance(value, float))
    return found if len(found) == len(values) else text.strip() or None


def typed_number(text: str) -> float | str | None:
    """What is no number, or could be two like 1,500, stays text for the model to refuse."""
    text = text.strip()
    if re.fullmatch(r"-?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d+)?", text) and not re.fullmatch(r"[1-9]\d{0,2},\d{3}", text):
        return float(text.replace(",", "."))
    return text or None


def _bound(
    widget: Callable[..., Any], name: str, label: str, shown: Any, read: Callable[[Any], Any], **more: Any
) -> Any:
    settings = workspace().settings
    return bound(widget, name, label, shown, lambda new: settings.update({name: read(new)}), **more)


def bound(
    widget: Callable[..., Any], name: str, label: str, shown: Any, take: Callable[[Any], None], **more: Any
) -> Any:
    """A widget that shows `shown`, and hands each edit to `take`."""
    labels = tuple(map(more.get("format_func", str), more.get("options", ())))
    # The browser names a choice by its label, so new labels need a new widget. So does another page: a widget that
    # took its key over from the page before would start from its default there.
    key = f"setting_{name}_{hash((labels, st.session_state.get('page')))}"
    if key not in st.session_state or st.session_state[key] != shown:
        st.session_state[key] = shown  # this goes to the browser, where it would undo a newer edit

    def keep() -> None:
        take(st.session_state[key])

    return widget(label or LABELS[name], key=key, on_change=keep, persist_state="session", **more)


def _taken_files(label: str, name: str, **more: Any) -> list[tuple[str, bytes]]:
    """Files just uploaded. They are handed over once, and the widget is emptied for the next."""
    turn = st.session_state.setdefault(f"turn_{name}", 0)
    files = st.file_uploader(label, key=f"files_{name}_{turn}", **more)
    if not files:
        return []
    st.session_state[f"turn_{name}"] += 1
    taken = files if isinstance(files, list) else [files]
    for file in taken:
        forget_upload(file.file_id)
    return [(file.name, file.getvalue()) for file in taken]


def upload(label: str, name: str, take: Callable[[list[tuple[str, bytes]]], str | None], **more: Any) -> None:
    """An uploader that hands its files to `take`, and shows its note, or why it refuses them."""
    if files := _taken_files(label, name, **more):
        try:
            with st.spinner("Reading"):
                st.session_state[f"answer_{name}"] = "info", take(files)
        except InputError as error:
            st.session_state[f"answer_{name}"] = "error", str(error)
        st.rerun()
    kind, answer = st.session_state.pop(f"answer_{name}", ("", None))
    if answer:
        getattr(st, kind)(message(answer), icon=f":material/{kind}:")
