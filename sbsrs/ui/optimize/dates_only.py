"""The warning, before a run, that orders without times make each day one batch."""

import numpy as np
import streamlit as st

from sbsrs.studies.report.words import counted
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets.frame import link

_BATCHES_A_DAY = 8  # about one for each hour of a shift, as with the default window


def offer_other_batches(space: Workspace) -> None:
    orders = space.orders
    if not orders or space.settings["batch_by"] != "window" or not orders.dates_only:
        return
    st.warning(
        "Your orders have dates but no times. Each day is then one batch, and the saving will come out near zero. "
        "Choose the batches that your site really works in.",
        icon=":material/warning:",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        if orders.wave is not None and orders.wave.max() >= 0:
            st.button("Batch by the export's waves", on_click=space.settings.update, args=({"batch_by": "wave"},))
        else:
            link("Orders", "Choose a column of waves")
        if orders.order_count:
            a_day = orders.order_count / len(np.unique(orders.time))
            size = space.settings["batch_orders"] or max(1, round(a_day / _BATCHES_A_DAY))
            st.button(
                f"Batch {counted(size, 'order')} at a time",
                on_click=space.settings.update,
                args=({"batch_by": "orders", "batch_orders": size},),
                help="You can change the number on the Site page, under Operation.",
            )
        else:
            link("Orders", "Choose a column of order numbers")
