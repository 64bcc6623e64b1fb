"""What every page has: its menu, its workspace, and a net under its errors.

A link can open any page without app.py having run, so each page builds its own frame.
"""

import contextlib
import logging
from collections.abc import Iterator
from typing import Any

import streamlit as st

from sbsrs.errors import InputError
from sbsrs.ui.session.jobs import unexpected
from sbsrs.ui.session.tabs import this_tab
from sbsrs.ui.session.workspace import Workspace, claim, keep, workspace_for
from sbsrs.ui.widgets.text import literal, message

PAGES = {
    "Start": ("app.py", "home", ""),
    "Orders": ("pages/1_Orders.py", "receipt_long", "Was my export read correctly?"),
    "Site": ("pages/2_Site.py", "warehouse", "Is this my rack, and how is it run?"),
    "Optimize": ("pages/3_Optimize.py", "tune", "What should I do, and what will it bring?"),
    "Plan": ("pages/4_Plan.py", "grid_on", "Where does each good go, and what do we do first?"),
    "Trade-offs": (
        "pages/5_Trade-offs.py",
        "balance",
        "What would help most? Which goods per tote, shuttles and window?",
    ),
    "Runs": ("pages/6_Runs.py", "bookmarks", "How do my saved scenarios compare?"),
}
DIALOG = "open_dialog"
ON_LEAVING = "on_leaving"  # a page's last work, for an edit that arrives together with the click that leaves it
_TOKEN = "w"
# A laptop's screen is 768 pixels high. The menu moves up into Streamlit's empty top bar, which lets clicks through.
_ROOM = """<style>
[data-testid=stMainBlockContainer] {padding: 0.6rem 3rem 3rem}
[data-testid=stHeader] {background: none; height: 3.2rem; min-height: 0}
[data-testid=stHeader], [data-testid=stHeader] * {pointer-events: none}
[data-testid=stHeader] button {pointer-events: auto}
.st-key-menu {padding-right: 4rem}
.st-key-question {margin-top: -0.35rem}
.st-key-question h2 {font-size: 1.3rem; padding: 0 0 0.6rem}
</style>"""


def workspace() -> Workspace:
    if "workspace" not in st.session_state:
        st.session_state.workspace = workspace_for(st.query_params.get(_TOKEN, ""))
    space = st.session_state.workspace = claim(st.session_state.workspace, this_tab())
    return space


def link(name: str, label: str = "", **more: Any) -> None:
    path, icon, _ = PAGES[name]
    st.page_link(path, label=label or name, icon=f":material/{icon}:", query_params={_TOKEN: workspace().token}, **more)


def go_to(name: str) -> None:
    st.switch_page(PAGES[name][0], query_params={_TOKEN: workspace().token})


@contextlib.contextmanager
def errors_shown() -> Iterator[None]:
    try:
        yield
    except InputError as error:
        st.error(message(error), icon=":material/error:")
    except Exception as error:
        logging.getLogger("sbsrs").exception("A page failed")
        st.error(literal(unexpected(error)), icon=":material/error:")


@contextlib.contextmanager
def page(name: str, title: str = "") -> Iterator[Workspace]:
    st.set_page_config(f"{name} · sbsrs", "📦", layout="wide")
    space = workspace()
    if st.query_params.get(_TOKEN) != space.token:
        st.query_params[_TOKEN] = space.token
    if st.session_state.get("page") != name:
        if finish := st.session_state.pop(ON_LEAVING, None):
            finish()
        st.session_state.update({"page": name, DIALOG: None})
    st.html(_ROOM)
    menu = st.container(horizontal=True, vertical_alignment="center", key="menu")
    with menu:
        for other in PAGES:
            link(other)
    st.container(key="question").header(title or PAGES[name][2], anchor=False)
    was_busy = len(space.busy_jobs())
    try:
        with errors_shown():
            yield space
    finally:
        keep(space)
    from sbsrs.ui.session import background  # last, so that the first page shows before numba has loaded

    background.start()
    state = max(was_busy, len(space.busy_jobs())), background.needs_compiling()
    with menu:
        st.fragment(_status, run_every=1 if any(state) else None)(space, state)


def _status(space: Workspace, state: tuple[int, bool]) -> None:
    """While something runs, this keeps watch, and draws the page again when it ends."""
    from sbsrs.ui.session.background import needs_compiling

    jobs = space.busy_jobs()
    if len(jobs) < state[0] or needs_compiling() != state[1]:
        st.rerun()
    if state[1]:
        st.caption(":material/hourglass_top: Preparing the search (first start only)", text_alignment="right")
    elif jobs:
        st.caption(f":material/hourglass_top: Running, {jobs[0].progress.fraction:.0%}", text_alignment="right")
    elif space.orders:
        source = space.orders.source
        st.caption(literal(source if len(source) < 40 else source[:37] + "…"), text_alignment="right")
