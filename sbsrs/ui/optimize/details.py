"""The tabs under a result: what a planner asks about next."""

from collections.abc import Callable

import streamlit as st

from sbsrs.studies.report import verdict, words
from sbsrs.studies.run.outcome import BASELINES
from sbsrs.studies.run.result import Result
from sbsrs.ui.optimize import worth
from sbsrs.ui.optimize.figure_8 import figure_8, is_small_case
from sbsrs.ui.optimize.peak_load import peak_load
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets.text import message

_LOADS = {
    "Batches that overrun": "Those that are not done when the next is due.",
    "Lift load": "The share of an aisle's working time in which its lift is busy.",
    "Shuttle load": "The share of an aisle's working time in which its average shuttle is busy.",
    "Rack in use": "The share of the rack's locations that hold a tote.",
}


def tabs(space: Workspace, result: Result) -> None:
    parts: dict[str, Callable[[], None]] = {"Peak load": lambda: _peak(result)}
    if result.payback:
        parts["Is it worth it?"] = lambda: worth.payback(space, result)
    parts["Where it comes from"] = lambda: worth.causes(result)
    parts["How it was tested"] = lambda: _tested(result)
    if is_small_case(result):
        parts["The paper's Figure 8"] = lambda: figure_8(space, result)
    if found := result.notices:
        parts[f":orange[:material/info: {words.counted(len(found), 'notice')}]"] = lambda: notices(found)
    for tab, show in zip(st.tabs(list(parts), key="result_tab", on_change="rerun"), parts.values(), strict=True):
        if tab.open:
            with tab:
                show()


def _peak(result: Result) -> None:
    schedule, baseline = result.schedule, result.outcome.baseline
    racks = {"This plan": schedule.batch_seconds}
    if baseline and baseline.replay.batch_seconds is not None:
        racks = {BASELINES[baseline.kind].capitalize(): baseline.replay.batch_seconds} | racks
    peak_load(schedule.scenario, schedule.batches, racks)
    figures = words.figure_lines(result)
    for slot, (label, meaning) in zip(st.columns(len(_LOADS)), _LOADS.items(), strict=True):
        slot.metric(label, figures[label], help=meaning, border=True)
    (st.warning if schedule.bottleneck == "stations" else st.markdown)(verdict.bottleneck_sentence(result))


def _tested(result: Result) -> None:
    if result.holdout:
        for slot, label, saving in zip(st.columns(2, border=True), ("seen", "unseen"), result.holdout, strict=True):
            slot.metric(f"Saving on {label} days", f"{saving.share:.1%}")
    for text in (verdict.headline(result), verdict.proof_sentence(result), words.period(result)):
        st.markdown(message(text))


def notices(found: list[str]) -> None:
    if found:
        st.info("\n\n".join(map(message, found)), icon=":material/info:")
