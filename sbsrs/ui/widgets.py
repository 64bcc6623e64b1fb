"""Widgets whose values live in the workspace, so that they outlast a page switch and a reload."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from sbsrs.errors import InputError
from sbsrs.studies.words import LABELS
from sbsrs.ui.frame import workspace
from sbsrs.ui.text import message


def setting(widget: Callable[..., Any], name: str, label: str = "", start: Any = None, **more: Any) -> Any:
    """`start` is the first value of a setting that the workspace does not have yet."""
    settings, key = workspace().settings, f"setting_{name}"
    value = settings.setdefault(name, start)
    if "options" in more and value not in more["options"]:
        value = settings[name] = next(iter(more["options"]))
    if key not in st.session_state or st.session_state[key] != value:
        st.session_state[key] = value  # this goes to the browser, where it would undo a newer edit

    def keep() -> None:
        settings[name] = st.session_state[key]

    return widget(label or LABELS[name], key=key, on_change=keep, persist_state="session", **more)


def number(name: str, label: str = "", start: Any = None, step: float = 1, **more: Any) -> Any:
    """It has no range of its own: the model's message says more than a browser's."""
    return setting(
        st.number_input, name, label, start, step=step, format="%d" if isinstance(step, int) else "%g", **more
    )


def start_button(label: str, name: str, **more: Any) -> None:
    """Its press is only noted, for `was_pressed`.

    A click can arrive together with the value just typed beside it. A callback's arguments are from the page
    as it was last drawn, and would start a search with the old value.
    """

    def note() -> None:
        st.session_state[f"pressed_{name}"] = True

    st.button(label, key=f"start_{name}", on_click=note, type="primary", icon=":material/play_arrow:", **more)


def was_pressed(name: str) -> bool:
    """True once for each press. Ask before checking the settings, so that a refused press starts nothing later."""
    return bool(st.session_state.pop(f"pressed_{name}", False))


def _taken_files(label: str, name: str, **more: Any) -> list[tuple[str, bytes]]:
    """Files just uploaded. They are handed over once, and the widget is emptied for the next."""
    turn = st.session_state.setdefault(f"turn_{name}", 0)
    files = st.file_uploader(label, key=f"files_{name}_{turn}", **more)
    if not files:
        return []
    st.session_state[f"turn_{name}"] += 1
    return [(file.name, file.getvalue()) for file in (files if isinstance(files, list) else [files])]


def upload(label: str, name: str, take: Callable[[list[tuple[str, bytes]]], None], **more: Any) -> None:
    """An uploader that hands its files to `take`, and shows why if that refuses them."""
    if files := _taken_files(label, name, **more):
        try:
            with st.spinner("Reading"):
                st.session_state[f"refusal_{name}"] = None
                take(files)
        except InputError as error:
            st.session_state[f"refusal_{name}"] = str(error)
        st.rerun()
    if refusal := st.session_state.pop(f"refusal_{name}", None):
        st.error(message(refusal), icon=":material/error:")


def download(label: str, file: str, build: Callable[[], bytes | str], **more: Any) -> None:
    """The file is built only when it is asked for."""
    mime = (
        "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet" if file.endswith("xlsx") else "text/plain"
    )
    st.download_button(label, build, file, mime, on_click="ignore", icon=":material/download:", **more)
