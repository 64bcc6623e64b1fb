"""The one line above the tabs: what the plan brings, and its download."""

import streamlit as st

from sbsrs.files.export.plan import plan_workbook
from sbsrs.studies.report import verdict, words
from sbsrs.studies.report.at_a_glance import one_sentence
from sbsrs.studies.run.result import Result
from sbsrs.ui.optimize.actions import is_out_of_date
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets import buttons
from sbsrs.ui.widgets.text import literal, message


def top_line(space: Workspace, result: Result) -> None:
    scenario = result.request.scenario
    with st.container(horizontal=True, vertical_alignment="center"):
        reasons = f"{message(verdict.headline(result))}\n\n{message(words.operation_in_words(scenario))}"
        st.markdown(f"**{message(one_sentence(result))}**", help=reasons, width="stretch")
        if is_out_of_date(space, result):
            st.badge(
                "Out of date",
                icon=":material/history:",
                color="orange",
                help=f"The data or settings have changed. This plan is for {literal(result.request.orders.source)}, "
                f"with {scenario.ngmax} goods per tote, {words.counted(scenario.site.shuttles, 'shuttle')} and "
                f"{scenario.window} minutes. Run again on Optimize to update it.",
            )
        buttons.download("Download the plan", "slotting_plan.xlsx", lambda: plan_workbook(result), type="primary")
