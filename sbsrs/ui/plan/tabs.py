"""The tabs of the Plan page. Only the open one is drawn."""

import streamlit as st

from sbsrs.studies.run.result import Result
from sbsrs.ui.plan import tables
from sbsrs.ui.plan.moves import moves
from sbsrs.ui.plan.rack import rack
from sbsrs.ui.plan.timeline import timeline
from sbsrs.ui.plan.waits import waits


def tabs(result: Result) -> None:
    request = result.request
    every = {
        "Rack map": rack,
        "Move list": moves if request.current else None,
        "For the WMS": tables.for_the_wms if request.scenario.totes_roam else None,
        "Goods": tables.goods,
        "Totes": tables.totes,
        "Goods-in": tables.goods_in if request.scenario.any_tote_serves else None,
        "Batch timeline": timeline,
        "Waits": waits,
    }
    offered = {name: show for name, show in every.items() if show}
    for tab, show in zip(st.tabs(list(offered), key="plan_tab", on_change="rerun"), offered.values(), strict=True):
        if tab.open:
            with tab:
                show(result)
