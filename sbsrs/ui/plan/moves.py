"""The tab Move list: what to do first, and what stopping early saves."""

import streamlit as st

from sbsrs.studies.report import verdict
from sbsrs.studies.report.words import counted
from sbsrs.studies.reslot.move_list import move_list, stops_table
from sbsrs.studies.run.result import Result
from sbsrs.ui.plan.csv_files import download_csv, offer_exact_codes
from sbsrs.ui.plan.tables import show

_SHOWN = ["step", "stop", "kind", "sku", "name", "quantity", "from", "from_tote", "to", "to_tote", "note"]


def moves(result: Result) -> None:
    with st.spinner("Putting the moves in order"):
        steps, stops = move_list(result).moves, stops_table(result)
    classes = verdict.classes_sentence(result)
    if not len(steps):
        st.markdown(f"No good has to move. {classes}")
        return
    first = "Enter the new classes in your WMS first. " if classes else ""
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f"**{counted(int(steps['step'].iloc[-1]), 'step')}.** {first}Work from the top. You can stop at a tick.",
            help=_how_to_work(result),
            width="stretch",
        )
        download_csv(result, "moves")
    offer_exact_codes(steps[["sku", "from", "to", "from_tote", "to_tote"]])
    for notice in result.work.notices:
        st.warning(notice)
    show(steps[_SHOWN].assign(stop=steps["stop"] == "yes"))
    if len(stops) > 1:
        basis = ["The most useful work comes first. These stops are timed on the same orders as the plan."]
        if not result.request.scenario.dispatched:
            basis.append("All but the last are close estimates.")
        if stops["saving"].isna().any():
            basis.append("Those without figures were not timed.")
        st.markdown("**What you save if you stop early**", help=" ".join(basis))
        show(stops.assign(saving=stops["saving"] * 100, of_full_saving=stops["of_full_saving"] * 100))


def _how_to_work(result: Result) -> str:
    paragraphs = (
        "The machines do a **tote move**, and a person does a **repack**. In this order, no tote is ever overfull.",
        "Staging is any spot beside the rack where a tote or goods wait for a later step. "
        f"Most holdings in staging at once: {result.work.in_staging:,}.",
        verdict.classes_sentence(result),
        verdict.stale_bins_sentence(result),
    )
    return "\n\n".join(filter(None, paragraphs))
