"""Which of a good's totes serves, and into what portions its stock may be divided."""

import streamlit as st

from sbsrs.model.scenario import MOST_PORTIONS
from sbsrs.studies.report.portion_notices import crowding_notices
from sbsrs.studies.report.words import FEWEST_NEEDS, portion_size
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.site import actions
from sbsrs.ui.widgets.inputs import bound, number, setting
from sbsrs.ui.widgets.text import message

_PICKINGS = {"oldest": "No: the oldest stock goes first", "fewest": "Yes: the WMS takes the totes that save most trips"}
_PORTIONS_DROPPED = "portions_dropped"


def picking(space: Workspace) -> None:
    def take(answer: str) -> None:
        st.session_state[_PORTIONS_DROPPED] = actions.set_picking(space, answer)

    rule = bound(
        st.radio,
        "picking",
        "**May any tote of a good serve?**",
        space.settings["picking"],
        take,
        options=list(_PICKINGS),
        format_func=_PICKINGS.get,
        help="Today's rack and the plan are both timed by this rule. A result says what the rule gains by itself.",
    )
    if rule == "fewest":
        st.caption(f"{FEWEST_NEEDS} Mark goods that must go oldest first, such as food, under Rules.")
    setting(
        st.selectbox,
        "portions",
        "**Into what portions may stock be divided?**",
        options=list(range(1, MOST_PORTIONS + 1)),
        format_func=lambda count: "None: do not divide" if count == 1 else portion_size(count).capitalize(),
        disabled=rule == "oldest" and space.settings["portions"] == 1,
        help="A busy good then stands in many shared totes, and one of them is often coming anyway. That saves trips, "
        "and adds refills. The plan divides only the goods that gain.",
        width=320,
    )
    if st.session_state.pop(_PORTIONS_DROPPED, False):
        st.info("Stock is no longer divided. Portions gain only if any tote may serve.", icon=":material/info:")
    elif rule == "oldest":
        st.caption("Stock can be divided only if any tote may serve.")
    for notice in crowding_notices(space.scenario()) if space.is_complete() else ():
        st.warning(message(notice), icon=":material/warning:")
    refill_seconds(320)


def refill_seconds(width: int | str = "stretch") -> None:
    number(
        "seconds_a_refill",
        help="For a person to refill a holding that ran empty. It counts in the payback. The default is an assumption.",
        width=width,
    )
