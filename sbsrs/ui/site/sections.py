"""The site: its rack, machines, totes, way of working, rules and file."""

from collections import defaultdict
from dataclasses import replace

import streamlit as st

from sbsrs.errors import InputError
from sbsrs.files.site_file import write_site
from sbsrs.model.location import Location
from sbsrs.model.site import EQUIPMENT_RANGES, RACK_RANGES, Site
from sbsrs.studies.report.notices import batching_notices, uncoded_notice
from sbsrs.studies.report.words import counted, setting_phrase
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.site import actions
from sbsrs.ui.site.rack_chart import aisle_pictures
from sbsrs.ui.site.rules import rules_dialog
from sbsrs.ui.widgets.buttons import download, opens_dialog
from sbsrs.ui.widgets.frame import ON_LEAVING, go_to
from sbsrs.ui.widgets.inputs import in_reach, in_rows, number, numbers, setting, upload, whole_number
from sbsrs.ui.widgets.text import message

_AISLES_DRAWN = 3
_BATCHINGS = {"window": "Time window", "wave": "The export's waves", "orders": "A number of orders"}
_DEPTHS = {1: "Single-deep", 2: "Double-deep"}
_ONE_OR_TWO = {1: "One", 2: "Two"}
_SIZE_HELP = {
    "aisles": "Each has its own lift, and as a rule a rack on both sides.",
    "tiers": "The levels, from the floor up.",
    "columns": "Tote places along one side of an aisle.",
}


def keep_changes(space: Workspace) -> None:
    """What is changed on this page is kept for the next visit. What is tried on other pages is not."""

    def state() -> object:
        return dict(space.settings), space.rules, space.bins, space.doubts

    seen = state()

    def keep_if_changed() -> None:
        nonlocal seen
        if seen != state() and not space.loan and space.is_complete():
            seen = state()
            try:
                actions.keep(space)
            except InputError as error:
                space.site_problem = str(error)

    st.session_state.setdefault(ON_LEAVING, keep_if_changed)()


def _back_to_own_site(space: Workspace) -> None:
    """That is no change to keep: it may bring back what was only tried on another page."""
    actions.give_back(space)
    st.session_state.pop(ON_LEAVING, None)


def size_in_words(size: dict[str, int]) -> str:
    return ", ".join(setting_phrase(name, size[name]) for name in RACK_RANGES) + ", double-deep" * (
        size.get("depth") == 2
    )


def heading(space: Workspace) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        if space.loan:
            st.info(f"This is the site of {space.loan.lender}. Changes to it are not kept.", icon=":material/science:")
            own = "Back to my site" if space.has_own_site else "Start my own site"
            st.button(own, on_click=_back_to_own_site, args=(space,))
            if st.button("Keep as my site", help="It replaces the site that is kept between visits."):
                actions.keep(space)
                st.rerun()
        elif space.site_problem:
            st.warning(message(space.site_problem), icon=":material/warning:")
        elif space.has_own_site:
            st.caption("Your site is kept between visits. The stock list is not, as it changes daily.", width="stretch")
        else:
            st.caption(
                "These are the figures of the paper's warehouse. Enter yours, and they are kept.", width="stretch"
            )
        following = "Optimize" if space.orders else "Orders"
        if st.button(f"Next: {following.lower()}", type="primary", icon=":material/arrow_forward:"):
            go_to(following)


def rack(space: Workspace) -> None:
    for slot, name in zip(st.columns(len(RACK_RANGES)), RACK_RANGES, strict=True):
        with slot:
            whole_number(name, help=_SIZE_HELP.get(name))
    needed = actions.needed_size(space)
    spare = [(space.settings[name] or 0) - count for name, count in needed.items()]
    if any(count < 0 or (count and space.bins) for count in spare):
        st.button(
            f"Fit the rack to the bins: {size_in_words(needed)}",
            on_click=actions.fit_rack,
            args=(space,),
            icon=":material/fit_screen:",
        )
    scenario = space.scenario()
    site, goods = scenario.site, _goods_by_place(space, scenario.site)
    full = (
        f", of which {len(goods):,} hold a tote: **{len(goods) / max(scenario.bin_count, 1):.0%} full**"
        if goods
        else ""
    )
    st.markdown(f"**{counted(scenario.bin_count, 'location')}**{full}.")
    if uncoded := uncoded_notice(scenario):
        st.info(message(uncoded), icon=":material/info:")
    if followed := space.follow_site():
        st.caption(f"{_hour_sentence(space, followed)} Change that under Operation.")
    first = 1
    if site.aisles > _AISLES_DRAWN:
        first = st.selectbox(
            "Aisles drawn",
            range(1, site.aisles + 1, _AISLES_DRAWN),
            format_func=lambda start: f"{start} to {min(start + _AISLES_DRAWN - 1, site.aisles)}",
        )
    with st.container(gap=None):
        aisle_pictures(scenario, range(first, min(first + _AISLES_DRAWN, site.aisles + 1)), goods)
    st.caption(
        "Tiers run up and columns across, with the lift at column 1. Light blue is a tote with one good, dark blue "
        "one with several, and dark grey a blocked location. Point at one for its bin."
        + " The rear locations are drawn below the front ones." * (site.depth > 1)
        + (" Green lines part the zones." if scenario.put_away == "zones" else "")
    )


def _goods_by_place(space: Workspace, site: Site) -> dict[Location, list[str]]:
    goods = defaultdict(list)
    for sku, place in space.rack.rows if space.rack else ():
        if site.holds(place):
            goods[place].append(sku)
    return dict(goods)


def machines(space: Workspace) -> None:
    shuttles, lifts, sides, depth, deep = st.columns([10, 8, 9, 10, 9], vertical_alignment="bottom")
    with shuttles:
        whole_number("shuttles", help="Each serves its own tiers. At most one a tier.")
    with lifts:
        setting(
            st.selectbox,
            "lifts",
            options=list(_ONE_OR_TWO),
            format_func=_ONE_OR_TWO.get,
            help="Of two, one takes totes down, and the other up.",
        )
    with sides:
        setting(
            st.selectbox,
            "sides",
            options=list(_ONE_OR_TWO),
            format_func=_ONE_OR_TWO.get,
            help="Of one, it is the left.",
        )
    with depth:
        setting(st.selectbox, "depth", options=list(_DEPTHS), format_func=_DEPTHS.get)
    with deep:
        _seconds_if(
            space.settings["depth"] == 2, "deep_seconds", "To move the front tote aside, at each fetch and store."
        )
    names = list(EQUIPMENT_RANGES)
    for group in ("lift", "shuttle"):
        in_rows({name: EQUIPMENT_RANGES[name] for name in names if name.startswith(group)}, 4)
    in_rows({name: EQUIPMENT_RANGES[name] for name in names if not name.startswith(("lift", "shuttle"))}, 4)


def _seconds_if(counts: bool, name: str, explanation: str) -> None:
    if in_reach(name, counts):
        number(name, help=explanation)


def totes(space: Workspace) -> None:
    left, right = st.columns(2)
    with left:
        numbers(
            "tote_size",
            " x ",
            placeholder="For example: 600 x 400 x 300",
            help="In mm. If the goods sheet names no unit, in that of its figures. It gives the units that fill a "
            "tote, where the goods' figures do not.",
        )
        for name, unit in (("tote_weight", "kg"), ("tote_volume", "litres")):
            number(
                name,
                placeholder="No limit",
                help=f"In {unit}. If the goods sheet names no unit, in that of its figures.",
            )
    with right:
        numbers(
            "compartments",
            ", ",
            placeholder="No dividers. For example: 1, 2, 4, 8",
            help="The numbers of equal parts that your dividers can make. Each good in a tote must fit one part.",
        )
        whole_number(
            "max_totes",
            value=None,
            placeholder="No limit",
            help="Stock beyond that is in reserve elsewhere. It applies where no stock list says what a good has.",
        )
        number("max_fill", help="With 0.85, a plan leaves 15% of the locations free for receipts.")


def operation(space: Workspace) -> None:
    way, size, start = st.columns(3, vertical_alignment="bottom")
    with way:
        batch_by = setting(st.selectbox, "batch_by", options=list(_BATCHINGS), format_func=_BATCHINGS.get)
    with size:
        if batch_by == "window":
            whole_number("window", help="Lines that arrive within one window are picked as one batch.")
        if batch_by == "orders" or space.settings["batch_orders"] is not None:
            whole_number("batch_orders", value=None, help="Orders are taken in the order of their first lines.")
    with start:
        setting(st.text_input, "day_start", help="Days and batch windows are counted from this time of day.")
    if space.orders and space.is_complete():
        if batch_by == "wave" and space.orders.wave is None:
            st.warning("These orders have no column of waves. Choose one among the columns on the Orders page.")
        for notice in batching_notices(space.orders, space.scenario()):
            st.caption(message(notice))
    stations, tote, line = st.columns(3, vertical_alignment="bottom")
    with stations:
        picking = bool(whole_number("stations", help="Shared by all aisles. With 0, picking never holds the rack up."))
    with tote:
        _seconds_if(picking, "tote_seconds", "To change totes at a station. The default is an assumption.")
    with line:
        _seconds_if(picking, "line_seconds", "To pick one order line. The default is an assumption.")
    growth, repack, _ = st.columns(3, vertical_alignment="bottom")
    with growth:
        number("growth", help="With 1.3, each day has 30% more orders, drawn from the weeks around it.")
    with repack:
        number("repack_minutes", help="For a person to put a good into another tote. It counts in the payback.")
    worth, horizon, _ = st.columns(3, vertical_alignment="bottom")
    with worth:
        followed = space.follow_site()
        number("site_hour", help="With 3, an hour of machine time is worth three of one person: three pickers wait.")
    with horizon:
        whole_number("horizon_days", help="Moves and repacks are advised only if they pay back within this time.")
    if followed:
        st.caption(f"{_hour_sentence(space, followed)} That follows the {followed} until you type a value.")


def _hour_sentence(space: Workspace, followed: str) -> str:
    hours = counted(round(space.settings["site_hour"]), "person-hour")
    each = "pick station" if followed == "stations" else "aisle"
    return f"An hour of machine time counts as {hours}, one for each {each}."


def rules(space: Workspace) -> None:
    own = actions.all_rules(space)
    st.markdown(
        "Pin a good to a bin, keep it low or alone, pick it oldest first, keep groups of goods apart, and block bins. "
        "Every plan obeys these."
    )
    count = len(own.goods) + len(own.blocked) + len(own.keep_apart)
    if opens_dialog(f"Edit site rules ({count:,})", "rules", icon=":material/rule:"):
        rules_dialog(space, own)


def site_file(space: Workspace) -> None:
    def take(files: list[tuple[str, bytes]]) -> str:
        if space.waiting_site and not files[0][0].casefold().endswith(".toml"):
            return actions.load_bin_table(space, *files[0])
        return actions.load_site(space, *files[0])

    st.markdown(
        "The site file holds everything on this page but the stock list. Use it as a backup, for a second site, or "
        "on the command line."
    )
    download(
        "Save the site file", "site.toml", lambda: write_site(replace(space.scenario(), rules=actions.all_rules(space)))
    )
    if space.waiting_site:
        upload(f"The bin table that goes with {message(space.waiting_site[0])}", "site", take)
        st.button("Cancel", on_click=setattr, args=(space, "waiting_site", None))
    else:
        upload("Load a site file", "site", take)
