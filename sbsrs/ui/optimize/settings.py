"""The settings of a run: a few in front, and the rest behind them."""

import streamlit as st

from sbsrs.model.options import EFFORTS, GA_RANGES
from sbsrs.studies.report.words import operation_in_words
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.site.picking import refill_seconds
from sbsrs.ui.site.sections import size_in_words
from sbsrs.ui.widgets.frame import link
from sbsrs.ui.widgets.inputs import choice, in_rows, number, setting, whole_number
from sbsrs.ui.widgets.text import literal, message


def front() -> None:
    whole_number("ngmax", help="The most different goods that may share one tote.")
    whole_number("shuttles", help="Each serves its own tiers. At most one a tier.")
    whole_number("window", help="Lines that arrive within one window are picked as one batch.")
    effort()


def effort(name: str = "effort", start: str = "standard") -> None:
    options = {"options": EFFORTS, "format_func": str.capitalize, "required": True}
    setting(st.segmented_control, name, "Search effort", start, **options)


def which_site(space: Workspace) -> None:
    """The Site page may not have been seen, so a run says what it rests on."""
    if space.site_problem:
        st.warning(message(space.site_problem), icon=":material/warning:")
    if space.doubts and space.today:
        st.warning("How your bin codes are read is partly a guess. Check it on the Site page.", icon=":material/help:")
    rack = ""
    if space.is_complete():
        stock = literal(space.stock.name) if space.stock else "as in the opened run"
        start = f"Today's stock: {stock}." if space.today else "No stock list is used: the plan fills an empty rack."
        rack = f"The rack has {size_in_words(space.settings)}. {operation_in_words(space.scenario())} {start}"
    link("Site", "Change the site" if space.today else "Change the site, or add your stock", help=rack or None)


def behind(space: Workspace) -> None:
    has_rack = space.stock or space.current or not space.is_complete()  # a wrong value must stay within reach
    sections = {"Work on today's rack": _today} if has_rack else {}
    for title, section in (sections | {"Will it hold?": _holdout, "Advanced": _advanced}).items():
        box = st.expander(title, key=f"section_{title}", on_change="rerun")
        if box.open:
            with box:
                section(space)


def _today(space: Workspace) -> None:
    if setting(st.checkbox, "use_current", "Start from this rack, and measure savings against it"):
        whole_number(
            "max_repacks",
            "At most this many repacks",
            value=None,
            placeholder="As many as pay",
            help="In a repack, a person puts a good into another tote. With 0, the machines move whole totes only. "
            "A number that you type is used even if that does not pay.",
        )
        whole_number(
            "max_moves",
            "Move at most this many holdings",
            value=None,
            placeholder="No limit",
            help="A holding is one good in one tote. It counts whether it is repacked or travels with its tote.",
        )
        choice("missing", "Ordered goods that the stock list lacks")
    number("repack_minutes", help="What one repack takes a person.")
    if space.settings["picking"] == "fewest":
        refill_seconds()


def _holdout(space: Workspace) -> None:
    setting(
        st.checkbox,
        "prove",
        "Prove the saving on unseen days",
        disabled=space.settings["check"],
        help="First tries the search without the latest fifth of the days, and times its plan on those. Then plans "
        "from all days. It takes about twice as long.",
    )
    if setting(
        st.checkbox,
        "check",
        "Test the plan on the latest days",
        help="In place of the proof. The plan itself is then made from the earlier days only.",
    ):
        shares = sorted({10, 20, 30, 40, 50, space.settings["held_percent"]})
        setting(st.select_slider, "held_percent", "Days set aside", options=shares, format_func="{:g}%".format)
    setting(
        st.checkbox,
        "robust",
        help="Plans for the orders to expect next, not for the accidents of the past. Recent demand counts most. The "
        "plan saves less on the given orders, and usually more on the next ones.",
    )


def _advanced(space: Workspace) -> None:
    choice("method")
    number("time_limit", placeholder="None: the effort decides")
    whole_number(
        "seed", help="The same data, settings and seed give the same first plan. A further Run goes on from it."
    )
    st.caption("GA settings, for the paper's two-layer GA")
    in_rows(GA_RANGES, 2)
