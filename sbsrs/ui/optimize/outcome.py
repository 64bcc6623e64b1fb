"""Starting a search, watching it, and what it found."""

import contextlib

import streamlit as st

from sbsrs.errors import InputError
from sbsrs.files.export.plan import plan_workbook
from sbsrs.studies.report import verdict, words
from sbsrs.studies.report.notices import batching_notices, today_notices
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result
from sbsrs.ui.optimize import actions, worth
from sbsrs.ui.optimize.convergence import convergence
from sbsrs.ui.session.jobs import Job
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets import buttons
from sbsrs.ui.widgets.frame import errors_shown, go_to
from sbsrs.ui.widgets.progress import bar_and_stop
from sbsrs.ui.widgets.text import literal, message

_METRICS = {
    "Totes used": "Locations that hold at least one good.",
    "Rack in use": "The share of the rack's locations that hold a tote.",
    "Lift load": "The share of an aisle's working time in which its lift is busy.",
    "Shuttle load": "The share of an aisle's working time in which its average shuttle is busy.",
}


def run_button(space: Workspace) -> None:
    pressed = buttons.was_pressed("run")
    with errors_shown():
        request = actions.request_of(space)
        if pressed:
            actions.start_run(space, actions.run_request_of(space))
        buttons.start_button("Run again with these settings" if space.running else "Run", "run", width="stretch")
        st.caption(_proof_ahead(space, request))


def _proof_ahead(space: Workspace, request: Request) -> str:
    if request.holdout:
        return "The plan will be made from the earlier days, and tested on the latest."
    if not space.settings["prove"]:
        return "The proof on unseen days is switched off, so the saving will look larger than you should expect."
    return verdict.too_short_sentence(len(request.days)) or "The saving will be proved on unseen days."


def run_or_result(space: Workspace) -> None:
    if space.job and space.running:
        st.fragment(_watch, run_every=1)(space.job)
        return
    if space.job and space.job.error:
        st.error(message(space.job.error), icon=":material/error:")
    if space.result:
        _result(space, space.result)
        return
    st.info("Check the settings, and press **Run**.", icon=":material/arrow_back:")
    with contextlib.suppress(InputError):  # the Run button shows it
        request = actions.request_of(space)
        _notices([*today_notices(request), *batching_notices(request.orders, request.scenario)])


def _watch(job: Job) -> None:
    bar_and_stop(job, "Keeps the best plan so far.")
    if curve := job.progress.curve:
        st.markdown(f"Best plan so far: **{words.duration(curve[-1].total_seconds)}** of machine time.")
        convergence({"": curve})


def headline(space: Workspace, result: Result, leads_on: bool = False) -> None:
    stale = actions.is_out_of_date(space, result)
    if stale:
        scenario = result.request.scenario
        st.warning(
            "**Out of date:** the data or settings have changed. This result is for "
            f"{literal(result.request.orders.source)} with "
            f"{scenario.ngmax} goods per tote, {scenario.site.shuttles} shuttles and {scenario.window} minutes. Run "
            "again to update it.",
            icon=":material/history:",
        )
    lead, second = verdict.lead_and_second(result)
    controller = words.operation_in_words(result.request.scenario)
    if not leads_on:
        second = f"{controller} {verdict.bottleneck_sentence(result)}"
    gain = verdict.is_a_gain(result)
    box = st.warning if result.expected and not gain else st.success if gain and not stale else st.info
    with st.container(horizontal=not leads_on, vertical_alignment="center" if not leads_on else "top"):
        box(f"**{lead}**\n\n{second}")
        if leads_on:
            st.caption(message(f"{controller} {verdict.proof_sentence(result)}"))
        with st.container(horizontal=True, width="content"):
            if leads_on and st.button("See the plan", type="primary", icon=":material/grid_on:"):
                go_to("Plan")
            kind = "secondary" if leads_on else "primary"
            buttons.download("Download the plan", "slotting_plan.xlsx", lambda: plan_workbook(result), type=kind)
            if leads_on and st.button("Save this run", icon=":material/bookmark_add:"):
                go_to("Runs")


def _result(space: Workspace, result: Result) -> None:
    headline(space, result, leads_on=True)
    if result.holdout:
        for slot, label, saving in zip(st.columns(2, border=True), ("seen", "unseen"), result.holdout, strict=True):
            slot.metric(f"Saving on {label} days", f"{saving.share:.1%}")
            slot.caption(
                f"{words.duration(saving.baseline_seconds - saving.seconds)}: {words.saving_sentence(saving)}."
            )
    worth.rule_and_plan(result)
    worth.payback(space, result)
    worth.trips_and_refills(result)
    worth.sources(result)
    st.subheader("What limits the site", anchor=False)
    (st.warning if result.schedule.bottleneck == "stations" else st.markdown)(verdict.bottleneck_sentence(result))
    figures = words.figure_lines(result)
    for slot, (label, meaning) in zip(st.columns(len(_METRICS)), _METRICS.items(), strict=True):
        slot.metric(label, figures[label], help=meaning, border=True)
    if overruns := result.schedule.overruns:
        st.warning(
            f"{overruns:,} of {figures['Batches']} batches are not done when the next is due. With that backlog, 95% "
            f"of lines wait at most {figures['95% of lines wait at most']}."
        )
    _notices(result.notices)
    if len(result.outcome.curve) > 1:
        convergence({"": result.outcome.curve})
    st.caption(f"{words.period(result)} {words.bound_sentence(result)}")


def _notices(notices: list[str]) -> None:
    if notices:
        st.info("\n\n".join(map(message, notices)), icon=":material/info:")
