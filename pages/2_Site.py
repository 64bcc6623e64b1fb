"""Site: is this my rack? Its size and machines, its bin codes, and today's stock, drawn as it is typed."""

import streamlit as st

from sbsrs.ui.optimize import what_if
from sbsrs.ui.site import bin_codes, controller, picking, sections, stock, throughput
from sbsrs.ui.widgets.frame import errors_shown, page

with page("Site") as space:
    sections.keep_changes(space)
    sections.heading(space)
    left, right = st.columns([7, 5], gap="large")
    with right, errors_shown():
        if st.session_state.get("site_tab") in ("Machines", "Controller", "Picking", "Operation"):
            what_if.beside_the_site(space)
        sections.rack(space)
    with left:
        tabs = {
            "Stock and bin codes": (stock.stock_list, bin_codes.bin_codes),
            "Machines": (sections.machines, throughput.rated_throughput),
            "Controller": (controller.order_of_trips, controller.put_away),
            "Picking": (picking.picking,),
            "Totes": (sections.totes,),
            "Operation": (sections.operation,),
            "Rules": (sections.rules,),
            "Site file": (sections.site_file,),
        }
        for tab, parts in zip(st.tabs(list(tabs), key="site_tab", on_change="rerun"), tabs.values(), strict=True):
            for part in parts if tab.open else ():
                with tab, errors_shown():
                    part(space)
