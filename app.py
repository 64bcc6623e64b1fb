"""Start: what is this? One click runs the sample."""

import streamlit as st

from sbsrs.ui.widgets.frame import PAGES, go_to, link, page

with page("Start", "Slot your shuttle warehouse from its order history") as space:
    st.markdown(
        "Goods that are ordered together should share a tote, and busy totes should stand where the machines reach "
        "them fastest. **sbsrs** works out both from your orders, proves on unseen days how many hours that "
        "saves, says whether the moves are worth their work, and writes the plan back to Excel."
    )
    sample, own = st.columns(2, border=True)
    sample.subheader("See it work")
    sample.markdown(
        "A synthetic wholesaler whose rack is 80% full: 800 goods, a stock list in its own bin codes, and 13 weeks of "
        "orders. It takes a few seconds."
    )
    with sample.container(horizontal=True):
        full_rack = st.button("Run the sample", type="primary", icon=":material/play_arrow:")
        small_case = st.button("Run the paper's small case", help="A synthetic airline caterer with 80 goods.")
    own.subheader("Use your own orders")
    own.markdown(
        "Upload the export from your warehouse system as it is. Each line needs a time and a good's code. Add its "
        "list of stock by bin, and the plan starts from today's rack."
    )
    if own.button("Upload orders", icon=":material/upload_file:"):
        go_to("Orders")

    st.subheader("The way through")
    for name, (_, _, question) in list(PAGES.items())[1:]:
        with st.container(horizontal=True, vertical_alignment="center"):
            link(name, width=140)
            st.markdown(question)
    st.caption(
        "Built on the model of Lei, Hu, Jiang and Mu (2020). Your data stays on the computer that runs this app."
    )

    if full_rack or small_case:
        from sbsrs.ui.optimize.actions import run_sample  # only now, so that the page shows before numba has loaded

        run_sample(space, full_rack)
        go_to("Optimize")
