"""Buttons that act on the page as the planner sees it.

A click can arrive together with the value just typed beside it. Whatever a button was handed when the page was
last drawn, such as a callback's arguments or a file, would then be out of date.
"""

import secrets
from collections.abc import Callable
from typing import Any

import streamlit as st

from sbsrs.ui.widgets.frame import DIALOG, errors_shown

_MIME = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "toml": "text/plain",
    "csv": "text/csv",
}
_CLICK_ONCE = """<style>div:has(> .st-key-hidden_KEY), .st-key-hidden_KEY {display: none}</style>
<script>(function click(tries) {
    const button = document.querySelector(".st-key-KEY button");
    if (window.KEY) return;  // a redraw may mount an old button, and run its script, again
    if (button) { window.KEY = true; button.click(); }
    else if (tries) setTimeout(click, 50, tries - 1);
})(1200)</script>"""


def start_button(label: str, name: str, **more: Any) -> None:
    """Its press is only noted, for `was_pressed`."""
    st.button(
        label, key=f"start_{name}", on_click=press, args=(name,), type="primary", icon=":material/play_arrow:", **more
    )


def press(name: str) -> None:
    st.session_state[f"pressed_{name}"] = True


def was_pressed(name: str) -> bool:
    """True once for each press. Ask before checking the settings, so that a refused press starts nothing later."""
    return bool(st.session_state.pop(f"pressed_{name}", False))


def download(label: str, file: str, build: Callable[[], bytes | str], **more: Any) -> None:
    """The file is built after the click, and then fetched through a hidden download button."""
    if st.button(label, key=f"download_{file}", icon=":material/download:", **more):
        with errors_shown():
            with st.spinner("Writing"):
                data = build()
            key = f"ready_{secrets.token_hex(4)}"
            with st.container(key=f"hidden_{key}"):
                st.html(_CLICK_ONCE.replace("KEY", key), unsafe_allow_javascript=True)
                st.download_button(file, data, file, _MIME[file.rpartition(".")[2]], key, on_click="ignore")


def opens_dialog(label: str, name: str, **more: Any) -> bool:
    """True from a press until `close_dialog`, so that the dialog outlasts the redraw at the end of a search."""
    if st.button(label, key=f"dialog_{name}", **more):
        st.session_state[DIALOG] = name
    return st.session_state.get(DIALOG) == name


def close_dialog() -> None:
    st.session_state[DIALOG] = None
