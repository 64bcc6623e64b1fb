"""Plan: where does each good go, and why?"""

import streamlit as st

from sbsrs.ui.optimize import outcome
from sbsrs.ui.plan import details
from sbsrs.ui.widgets.frame import link, page

with page("Plan") as space:
    if space.result:
        outcome.headline(space, space.result)
        details.details(space.result, details.find_good(space.result))
    else:
        st.info(
            "The plan shows here as soon as the search is done."
            if space.running
            else "There is no plan yet. Run the search first."
        )
        link("Optimize", "Go to Optimize")
