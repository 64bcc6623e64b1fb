"""Starting a search, watching it, and what it found."""

import contextlib

import streamlit as st

from sbsrs.errors import InputError
from sbsrs.files.export.plan import plan_workbook
from sbsrs.search.runtime.curve import Point
from sbsrs.studies.report import verdict, words
from sbsrs.studies.report.at_a_glance import four_figures, one_sentence, roughly
from sbsrs.studies.report.notices import batching_notices, today_notices
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result
from sbsrs.ui.optimize import actions, details, what_if
from sbsrs.ui.optimize.convergence import convergence
from sbsrs.ui.plan.overview import overview
from sbsrs.ui.session.jobs import Job
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets import buttons
from sbsrs.ui.widgets.frame import errors_shown, go_to
from sbsrs.ui.widgets.progress import bar_and_stop
from sbsrs.ui.widgets.text import literal, message

_PICTURE_HEIGHT = 230


def run_button(space: Workspace) -> None:
    pressed = buttons.was_pressed("run")
    with errors_shown():
        request = actions.request_of(space)
        if pressed:
            actions.start_run(space, actions.run_request_of(space))
        label = "Run again with these settings" if space.running else "Run"
        buttons.start_button(label, "run", width="stretch", help=_what_run_does(space, request))


def _what_run_does(space: Workspace, request: Request) -> str:
    if request.holdout:
        return "The plan will be made from the earlier days, and tested on the latest."
    start = "It goes on from the last plan where it can. " if space.result else ""
    if not space.settings["prove"]:
        return (
            f"{start}The proof on unseen days is switched off, so the saving will look larger than you should expect."
        )
    return start + (verdict.too_short_sentence(len(request.days)) or "The saving will be proved on unseen days.")


def run_or_result(space: Workspace) -> None:
    if space.job and space.running:
        st.fragment(_watch, run_every=1)(space.job)
        return
    if space.job and space.job.error:
        st.error(message(space.job.error), icon=":material/error:")
    result = space.result
    if result and not actions.is_out_of_date(space, result):
        _result(space, result)
        return
    now, before = what_if.timings(space) or (None, None)
    if result:
        _out_of_date(result)
    else:
        st.info("Check the settings, and press **Run**.", icon=":material/arrow_back:")
    if result and not before:
        _result(space, result, stale=True)
    elif now:
        what_if.figures(now, before)
        what_if.chart(now)
    if result and before:
        box = st.expander("The last result", key="last_result", on_change="rerun")
        if box.open:
            with box:
                _result(space, result, stale=True)
    elif not result:
        with contextlib.suppress(InputError):  # the Run button shows it
            request = actions.request_of(space)
            details.notices([*today_notices(request), *batching_notices(request.orders, request.scenario)])


def _watch(job: Job) -> None:
    bar_and_stop(job, "Keeps the best plan so far.")
    progress = job.progress
    if not progress.baseline:
        return
    name, total = progress.baseline
    curve = progress.curve or (Point(0, 0.0, total),)
    best = curve[-1].total_seconds
    st.metric("Best plan so far", roughly(best), f"{best / total - 1:+z.1%} against {name}", "inverse")
    convergence({"": curve}, baseline=progress.baseline, height=380)


def _out_of_date(result: Result) -> None:
    scenario = result.request.scenario
    st.warning(
        f"**Out of date:** the last result is for {literal(result.request.orders.source)} with {scenario.ngmax} goods "
        f"per tote, {scenario.site.shuttles} shuttles and {scenario.window} minutes. Press **Run** for a new one.",
        icon=":material/history:",
    )


def _result(space: Workspace, result: Result, stale: bool = False) -> None:
    gain, baseline = verdict.is_a_gain(result), result.outcome.baseline
    box = st.warning if result.expected and not gain else st.success if gain and not stale else st.info
    stopped = " The search was stopped early." if result.outcome.stopped else ""
    box(f"**{one_sentence(result)}**{stopped}")
    for slot, figure in zip(st.columns(4), four_figures(result), strict=True):
        slot.metric(
            figure.label, figure.value, figure.note or None, "off", delta_arrow="off", help=message(figure.meaning)
        )
    rack, curve = st.columns(2, gap="medium")
    with rack:
        overview(result, _PICTURE_HEIGHT)
    if len(result.outcome.curve) > 1:
        with curve:
            line = (baseline.name, baseline.total_seconds) if baseline else None
            convergence({"": result.outcome.curve}, baseline=line, height=_PICTURE_HEIGHT)
    with st.container(horizontal=True, vertical_alignment="center"):
        if st.button("See the plan", type="primary", icon=":material/grid_on:"):
            go_to("Plan")
        buttons.download("Download the plan", "slotting_plan.xlsx", lambda: plan_workbook(result))
        if st.button("Save this run", icon=":material/bookmark_add:"):
            go_to("Runs")
        st.caption(words.operation_in_words(result.request.scenario))
    details.tabs(space, result)
