"""Site: is this my rack? Its size and machines, its bin codes, and today's stock, drawn as it is typed."""

import streamlit as st

from sbsrs.ui.frame import errors_shown, page
from sbsrs.ui.parts import bin_codes, controller, picking, site, stock, throughput

with page("Site") as space:
    site.keep_changes(space)
    site.heading(space)
    left, right = st.columns([7, 5], gap="large")
    with right, errors_shown():
        site.rack(space)
    with left:
        sections = {
            "Stock and bin codes": (stock.stock_list, bin_codes.bin_codes),
            "Machines": (site.machines, throughput.rated_throughput),
            "Controller": (controller.order_of_trips, controller.put_away),
            "Picking": (picking.picking,),
            "Totes": (site.totes,),
            "Operation": (site.operation,),
            "Rules": (site.rules,),
            "Site file": (site.site_file,),
        }
        for tab, parts in zip(
            st.tabs(list(sections), key="site_tab", on_change="rerun"), sections.values(), strict=True
        ):
            for part in parts if tab.open else ():
                with tab, errors_shown():
                    part(space)
