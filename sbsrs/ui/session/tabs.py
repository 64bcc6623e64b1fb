"""Browser tabs, as Streamlit knows them. A session outlives its tab by minutes, but its connection does not.

Streamlit has no public way to ask that. Where a release lacks its internals, each tab is taken to be closed: a second
tab on one address then shares the first one's workspace, and uploads are kept until their session ends.
"""

import contextlib
import importlib
import secrets
import time
from typing import Any

import streamlit as st

_CLOSES_WITHIN = 1.0  # seconds for the close of a reloaded page's connection to reach a busy server
_MISSING = (ImportError, AttributeError, TypeError)


def _context() -> Any:
    return importlib.import_module("streamlit.runtime.scriptrunner").get_script_run_ctx()


def this_tab() -> str:
    try:
        context = _context()
        return context.session_id if context else ""
    except _MISSING:
        return st.session_state.setdefault("tab", secrets.token_hex(8))


def is_open(tab: str) -> bool:
    try:
        runtime = importlib.import_module("streamlit.runtime")
        return bool(tab) and runtime.exists() and runtime.get_instance().is_active_session(tab)
    except _MISSING:
        return False


def stays_open(tab: str) -> bool:
    """False for a tab that is being reloaded."""
    until = time.monotonic() + _CLOSES_WITHIN
    while is_open(tab) and time.monotonic() < until:
        time.sleep(0.05)
    return is_open(tab)


def forget_upload(file_id: str) -> None:
    """Streamlit would keep its bytes for as long as the session."""
    with contextlib.suppress(*_MISSING):
        context = _context()
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)
