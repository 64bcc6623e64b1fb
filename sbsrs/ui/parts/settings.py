"""The settings: three in front, and the rest behind them."""

from collections.abc import Mapping
from dataclasses import replace

import streamlit as st

from sbsrs.files.formats.detect import open_file
from sbsrs.files.reading.plans import read_plan
from sbsrs.files.site_file import write_site
from sbsrs.model.options import EFFORTS, GA_RANGES
from sbsrs.model.site import EQUIPMENT_RANGES, RACK_RANGES
from sbsrs.studies.words import counted
from sbsrs.ui import actions
from sbsrs.ui.buttons import download, opens_dialog
from sbsrs.ui.frame import link
from sbsrs.ui.parts.rules import rules_dialog
from sbsrs.ui.text import literal
from sbsrs.ui.widgets import number, setting, upload, whole_number
from sbsrs.ui.workspace import Workspace

_CHOICES = {
    "timing": {"overlap": "Machines work in parallel (overlap)", "cycle": "The paper's equations (cycle)"},
    "sequencing": {"optimized": "Best order (job scheduling)", "arrival": "As the lines arrive"},
    "method": {
        "hybrid": "Hybrid search (best)",
        "paper": "The paper's two-layer GA",
        "seed": "The paper's starting plan",
        "coi": "One good a tote",
    },
}


def front() -> None:
    whole_number("ngmax", help="The most different goods that may share one tote.")
    whole_number("shuttles", help="Each serves its own tiers. At most one a tier.")
    whole_number("window", help="Lines that arrive within one window are picked as one batch.")
    effort()


def effort(name: str = "effort", start: str = "standard") -> None:
    options = {"options": EFFORTS, "format_func": str.capitalize, "required": True}
    setting(st.segmented_control, name, "Search effort", start, **options)


def _choice(name: str) -> None:
    setting(st.selectbox, name, options=list(_CHOICES[name]), format_func=_CHOICES[name].get)


def _in_pairs(ranges: Mapping[str, tuple[float, float]]) -> None:
    names = list(ranges)
    for pair in zip(names[::2], names[1::2], strict=True):
        for name, slot in zip(pair, st.columns(2, vertical_alignment="bottom"), strict=True):
            with slot:
                (whole_number if isinstance(ranges[name][0], int) else number)(name)


def behind(space: Workspace) -> None:
    sections = {
        "Today's rack": _today,
        "Will it hold?": _holdout,
        "Rack and site rules": _rack,
        "Equipment and timing": _equipment,
        "Advanced": _advanced,
    }
    for title, section in sections.items():
        box = st.expander(title, key=f"section_{title}", on_change="rerun")
        if box.open:
            with box:
                section(space)


def _today(space: Workspace) -> None:
    def take(files: list[tuple[str, bytes]]) -> None:
        name, data = files[0]
        mapping = space.upload.sorted().orders[0].mapping if space.upload else {}
        spanning = {"sku": mapping["sku"]} if len(mapping.get("sku", ())) > 1 else {}
        space.current, space.current_name = (
            read_plan(open_file(data, name), actions.orders_of(space), actions.scenario_of(space), spanning),
            name,
        )
        space.settings["use_current"] = True

    upload("Where each good is now: an earlier export, or a table with sku and location", "current", take)
    if space.current:
        st.markdown(f"Loaded: {literal(space.current_name)} ({counted(len(space.current.rows), 'good')}).")
        if setting(st.checkbox, "use_current", "Start from this rack, and measure savings against it"):
            whole_number("max_moves", "Move at most this many goods", value=None, placeholder="No limit")
            link("Trade-offs", "Hours saved against goods moved")
        st.button("Forget today's rack", on_click=setattr, args=(space, "current", None))


def _holdout(space: Workspace) -> None:
    if setting(
        st.checkbox, "check", "Test the plan on the latest days", help="The search then sees only the earlier days."
    ):
        shares = sorted({10, 20, 30, 40, 50, space.settings["held_percent"]})
        setting(st.select_slider, "held_percent", "Days set aside", options=shares, format_func="{:g}%".format)
    setting(
        st.checkbox,
        "robust",
        help="Favours recent days, and ignores goods that met in a batch only by chance. The plan saves a little less "
        "on these orders, and usually more on the next ones.",
    )


def _rack(space: Workspace) -> None:
    def take(files: list[tuple[str, bytes]]) -> str:
        return actions.load_site(space, *files[0])

    def site_file() -> str:
        return write_site(replace(actions.scenario_of(space), rules=rules))

    for name in RACK_RANGES:
        whole_number(name)
    for name in ("tote_weight", "tote_volume"):
        number(name, placeholder="No limit", help=f"In the unit of the goods sheet's unit_{name[5:]}.")
    rules = actions.all_rules(space)
    count = len(rules.goods) + len(rules.blocked) + len(rules.keep_apart)
    if opens_dialog(f"Edit site rules ({count:,})", "rules", icon=":material/rule:"):
        rules_dialog(space, rules)
    upload("Load a site file (TOML)", "site", take)
    download("Save the site file", "site.toml", site_file)


def _equipment(space: Workspace) -> None:
    _choice("timing")
    _choice("sequencing")
    setting(st.text_input, "day_start", help="Batch windows are counted from this time of day.")
    _in_pairs(EQUIPMENT_RANGES)


def _advanced(space: Workspace) -> None:
    _choice("method")
    number("time_limit", placeholder="None: the effort decides")
    whole_number("seed", help="The same data, settings and seed give the same plan.")
    st.caption("GA settings, for the paper's two-layer GA")
    _in_pairs(GA_RANGES)
