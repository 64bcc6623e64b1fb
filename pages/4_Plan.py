"""Plan: where does each good go, and what do we do first?"""

import streamlit as st

from sbsrs.ui.plan.tabs import tabs
from sbsrs.ui.plan.top_line import top_line
from sbsrs.ui.widgets.frame import link, page

with page("Plan") as space:
    if space.result:
        top_line(space, space.result)
        tabs(space.result)
    else:
        st.info(
            "The plan shows here as soon as the search is done."
            if space.running
            else "There is no plan yet. Run the search first."
        )
        link("Optimize", "Go to Optimize")
