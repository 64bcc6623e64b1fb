"""Start: what is this? One click runs the sample."""

import streamlit as st

from sbsrs.ui.start.picture import rack_picture
from sbsrs.ui.widgets.frame import go_to, page

with page("Start", "Slot your shuttle warehouse from its order history") as space:
    st.markdown(
        "Goods that are ordered together share a tote. Busy totes stand near the lift. **sbsrs** finds that plan, "
        "and the hours it saves."
    )
    picture, choices = st.columns([2, 1], gap="large")
    with picture:
        rack_picture()
    with choices.container(border=True):
        st.subheader("See it work", anchor=False)
        st.markdown("A busy synthetic wholesaler, with 800 goods and 6 weeks of orders.")
        full_rack = st.button("Run the sample", type="primary", icon=":material/play_arrow:", width="stretch")
        small_case = st.button(
            "Run the paper's small case", help="A synthetic airline caterer with 80 goods.", width="stretch"
        )
    with choices.container(border=True):
        st.subheader("Use your own orders", anchor=False)
        st.markdown("Take your system's export as it is. Each line needs a time and a good's code.")
        if st.button("Upload orders", icon=":material/upload_file:", width="stretch"):
            go_to("Orders")
    choices.caption(
        "Your data stays on the computer that runs this app. Built on the model of Lei, Hu, Jiang and Mu (2020)."
    )

    if full_rack or small_case:
        from sbsrs.ui.optimize.actions import run_sample  # only now, so that the page shows before numba has loaded

        run_sample(space, full_rack)
        go_to("Optimize")
