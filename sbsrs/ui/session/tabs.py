"""Browser tabs, as Streamlit knows them. A session outlives its tab by minutes, but its connection does not."""

import time

from streamlit import runtime
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx

_CLOSES_WITHIN = 1.0  # seconds for the close of a reloaded page's connection to reach a busy server


def this_tab() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


def is_open(tab: str) -> bool:
    return bool(tab) and runtime.exists() and runtime.get_instance().is_active_session(tab)


def stays_open(tab: str) -> bool:
    """False for a tab that is being reloaded."""
    until = time.monotonic() + _CLOSES_WITHIN
    while is_open(tab) and time.monotonic() < until:
        time.sleep(0.05)
    return is_open(tab)


def forget_upload(file_id: str) -> None:
    """Streamlit would keep its bytes for as long as the session."""
    context = get_script_run_ctx()
    if context and isinstance(context.uploaded_file_mgr, MemoryUploadedFileManager):
        context.uploaded_file_mgr.remove_file(context.session_id, file_id)
