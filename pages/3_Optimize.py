"""Optimize: what should I do, and what will it bring?"""

import streamlit as st

from sbsrs.ui.optimize import outcome, settings
from sbsrs.ui.optimize.dates_only import offer_other_batches
from sbsrs.ui.orders.upload import ask_for_orders
from sbsrs.ui.widgets.frame import page

with page("Optimize") as space:
    if space.orders:
        offer_other_batches(space)
        left, right = st.columns([2, 7], gap="large")
        with left:
            settings.front()
            outcome.run_button(space)
            settings.which_site(space)
            settings.behind(space)
        with right:
            outcome.run_or_result(space)
    else:
        ask_for_orders(space)
