"""Is this my machine? The model's totes an hour, against the vendor's figure."""

import streamlit as st

from sbsrs.errors import InputError
from sbsrs.model.scenario import Scenario
from sbsrs.studies.report.words import LABELS
from sbsrs.studies.throughput import TOTES, matching_handles, throughput
from sbsrs.ui.session.background import needs_compiling
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets.inputs import number
from sbsrs.ui.widgets.text import message

_CLOSE = 0.01  # as near as the random locations can tell
_APPLIED = "handles_applied"


def rated_throughput(space: Workspace) -> None:
    if not space.is_complete():
        return
    with st.container(border=True):
        if needs_compiling(space.scenario()):
            st.markdown("**Is this my machine?** The totes an hour show here in a minute (first start only).")
            return
        scenario = space.scenario()
        own = throughput(scenario).totes_an_hour
        st.markdown(f"**Is this my machine?** In the model, one aisle manages **{own:,.0f} totes an hour**.")
        order = "in the controller's own order" if scenario.dispatched else "in the order drawn"
        st.caption(
            f"Each tote goes out and comes back to its own bin. That is for {TOTES:,} random bins, fetched {order}, "
            "with no wait for a pick station. Vendors call it dual cycles an hour."
        )
        rated = number("rated_totes", "Vendor's rated totes an hour, for one aisle", width=320)
        if applied := st.session_state.pop(_APPLIED, None):
            st.success(f"Changed: {applied}.", icon=":material/check:")
        if rated is None:
            return
        try:
            _offer(space, scenario, own, rated)
        except InputError as error:
            st.warning(message(error), icon=":material/warning:")


def _offer(space: Workspace, scenario: Scenario, own: float, rated: float | str) -> None:
    if isinstance(rated, str) or rated <= 0:
        raise InputError("Write the rated figure as a number above 0, without a thousands mark, like 1200.")
    if abs(own / rated - 1) <= _CLOSE:
        st.markdown(f"The model is within {_CLOSE:.0%} of the rated figure.")
        return
    handles = matching_handles(scenario, rated)
    changes = "; ".join(
        f"{LABELS[name]} from {space.settings[name]:g} to {seconds:g}"
        for name, seconds in handles.items()
        if seconds != space.settings[name]
    )
    if not changes:
        st.markdown("No handling times come nearer to the rated figure than these.")
        return
    then = throughput(scenario.changed(handles)).totes_an_hour
    st.markdown(
        f"These handling times give {then:,.0f} totes an hour: {changes}. Nothing else changes, so enter the speeds "
        "and the rack's size first."
    )

    def apply() -> None:
        space.settings |= handles
        st.session_state[_APPLIED] = changes

    st.button("Use these handling times", on_click=apply)
