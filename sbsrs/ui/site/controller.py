"""How the site is run: who decides the order of trips, and where a tote goes back to."""

import streamlit as st

from sbsrs.studies.report.wms_tables import zones_sentence
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.site import actions
from sbsrs.ui.widgets.inputs import bound, choice, in_reach, number, numbers, setting, whole_number

_ORDERS_OF_TRIPS = {
    "dispatch": "The controller: each machine takes whatever is ready (usual)",
    "optimized": "We do: the controller follows our order of trips",
    "arrival": "Nobody: strictly as the lines arrive",
    "cycle": "The paper's equations, to compare with the paper",
}
_PUT_AWAYS = {"fixed": "Its own bin", "nearest": "The nearest free bin", "zones": "A free bin in its ABC zone"}
_RULE_DROPPED = "put_away_dropped"


def order_of_trips(space: Workspace) -> None:
    def take(answer: str) -> None:
        st.session_state[_RULE_DROPPED] = actions.set_order_of_trips(space, answer)

    answer = bound(
        st.radio,
        "order_of_trips",
        "**Who decides the order of trips?**",
        actions.order_of_trips(space),
        take,
        options=list(_ORDERS_OF_TRIPS),
        format_func=_ORDERS_OF_TRIPS.get,
        help="If you are not sure, it is the controller. Few can follow an order of trips that is given to them.",
    )
    if answer == "cycle":
        choice("sequencing")


def put_away(space: Workspace) -> None:
    dispatched = space.settings["timing"] == "dispatch"
    rule = setting(
        st.radio,
        "put_away",
        "**Where does a tote go back to?**",
        options=list(_PUT_AWAYS),
        format_func=_PUT_AWAYS.get,
        horizontal=True,
        disabled=not dispatched and space.settings["put_away"] == "fixed",
        help="It stays in its aisle. Where it gets a new bin, the plan decides its goods, its aisle and its class.",
    )
    if st.session_state.pop(_RULE_DROPPED, False):
        st.info("Totes now go back to their own bins. Only the controller can choose others.", icon=":material/info:")
    elif not dispatched:
        st.caption("A tote can get a new bin only where the controller decides the order of trips.")
    out, loop, shares = st.columns(3, vertical_alignment="bottom")
    if in_reach("in_flight", dispatched):
        with out:
            whole_number("in_flight", help="At once, from the start of a fetch until the tote is stored again.")
    if in_reach("loop_seconds", dispatched):
        with loop:
            number("loop_seconds", help="From a tote's delivery on tier 1 until it may go back.")
    if in_reach("zone_shares", rule == "zones"):
        with shares:
            numbers(
                "zone_shares",
                ", ",
                help="With 0.2, 0.5 the busiest 20% of the totes are class A, and zone A is the 20% of the columns "
                "next to the lift. B goes on to 50%, and C is the rest.",
            )
    if rule == "zones" and space.is_complete():
        st.caption(zones_sentence(space.scenario()))
