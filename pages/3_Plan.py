"""Plan: where does each good go, and why?"""

import streamlit as st

from sbsrs.ui.frame import link, page
from sbsrs.ui.parts import outcome, plan

with page("Plan") as space:
    if space.result:
        outcome.headline(space, space.result)
        plan.details(space.result, plan.find_good(space.result))
    else:
        st.info(
            "The plan shows here as soon as the search is done."
            if space.running
            else "There is no plan yet. Run the search first."
        )
        link("Optimize", "Go to Optimize")
