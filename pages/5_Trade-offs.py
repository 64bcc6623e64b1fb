"""Trade-offs: what would help most, and which N^GMax, shuttle count and window should I choose?"""

import streamlit as st

from sbsrs.ui.orders.upload import ask_for_orders
from sbsrs.ui.tradeoffs import actions, form, levers, outcome, tables
from sbsrs.ui.widgets.buttons import was_pressed
from sbsrs.ui.widgets.frame import errors_shown, page

with page("Trade-offs") as space:
    if space.orders:
        tables_pressed, study_pressed = was_pressed("tables"), was_pressed("study")
        request = actions.lever_request(space)
        ranking = actions.ranking_of(space, request)
        chart, rest = st.container(), st.container()
        with rest, errors_shown():  # a wrong value under More must stay within reach
            with st.container():
                grids = tables.start_or_watch(space, request, ranking, tables_pressed)
            tables.show(space, grids)
        with chart:  # last, so that it has any plan that was found meanwhile
            levers.show(ranking, request)
        st.session_state.setdefault("more_studies", any(kind in space.studies for kind in form.KINDS))
        more = st.expander("More", key="more_studies", on_change="rerun")
        if more.open:
            with more, errors_shown():
                form.shared_settings()
                kind, grid = form.form(space, request, study_pressed)
                outcome.show(space, kind, grid, form.aims_of(space))
    else:
        ask_for_orders(space)
