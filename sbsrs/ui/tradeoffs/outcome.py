"""A study's recommendation, charts and table."""

import time

import streamlit as st

from sbsrs.files.export.study import study_workbook
from sbsrs.model.scenario import PRICE_RANGES
from sbsrs.studies.report.words import counted
from sbsrs.studies.run.request import BUDGETS
from sbsrs.studies.run.result import Result
from sbsrs.studies.sweep.advice import advise
from sbsrs.studies.sweep.aims import Advice, Aims
from sbsrs.studies.sweep.compare import named
from sbsrs.studies.sweep.grid import Grid
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.table import in_words, is_today, short_note, sweep_table
from sbsrs.ui.optimize import actions as run_actions
from sbsrs.ui.optimize.convergence import convergence
from sbsrs.ui.session.jobs import Job
from sbsrs.ui.session.workspace import Study, Workspace
from sbsrs.ui.tradeoffs import charts
from sbsrs.ui.tradeoffs.whole_table import whole_table
from sbsrs.ui.widgets.buttons import download
from sbsrs.ui.widgets.frame import go_to
from sbsrs.ui.widgets.progress import bar_and_stop
from sbsrs.ui.widgets.text import message

_REDRAWN_AFTER = 2  # seconds. Drawing a study's charts holds up its searches


def show(space: Workspace, kind: str, grid: Grid, aims: Aims) -> None:
    study = space.studies.get(kind)
    if study is None or not (study.job or study.rows):
        runs = counted(len(grid.searched) * grid.repeats, "search", "searches")
        st.caption(f"It takes {runs}. All other settings are those of the Optimize page.")
        return
    if study.job and study.job.running():
        rows = study.rows
        st.fragment(_watch, run_every=1)(study, study.job, len(rows), time.monotonic())
        if rows:
            _findings(rows, kind, aims, None)
        return
    if error := study.job and study.job.error:
        st.error(message(error), icon=":material/error:")
    if asked(study.grid) != asked(grid):
        st.warning(
            "**Out of date:** the data or settings have changed since this study. Run it again to update it.",
            icon=":material/history:",
        )
    elif len(study.rows) < len(grid.scenarios) and not error:
        st.warning(
            f"Stopped after {len(study.rows)} of {len(grid.scenarios)} scenarios. Run the study again to compute only "
            "the rest."
        )
    if study.rows:
        advice = advise(study.rows, aims)
        with st.container(horizontal=True, vertical_alignment="center"):
            (st.success if advice.row else st.warning)(f"**{message(advice.sentence)}**")
            st.popover("Why?", icon=":material/help:").markdown(reasons(advice))
        _findings(study.rows, kind, aims, advice.row)
        _take_away(space, study.rows, aims, advice.row)


def reasons(advice: Advice) -> str:
    """The remarks and the rule, as Markdown."""
    return "\n\n".join(map(message, (*advice.remarks, advice.rule)))


def asked(grid: Grid) -> tuple[object, ...]:
    """The prices of work and today's values change no plan, but may change the advice."""
    scenario = grid.base.scenario
    prices = [getattr(scenario, name) for name in PRICE_RANGES if grid.base.current or scenario.any_tote_serves]
    return grid.base.key, grid.vary, grid.repeats, grid.present, prices


def _watch(study: Study, job: Job, shown: int, drawn: float) -> None:
    if len(study.rows) != shown and time.monotonic() > drawn + _REDRAWN_AFTER:
        st.rerun()
    bar_and_stop(job, "Keeps the rows that are finished.")


def _findings(rows: list[Row], kind: str, aims: Aims, advised: Row | None) -> None:
    if fitting := [row for row in rows if not row.error]:
        _charts(fitting, kind, aims, advised)
    table = in_words(sweep_table(rows)).drop(columns="Note", errors="ignore")
    table.iloc[:, 0] += [" (today)" if is_today(row) else "" for row in rows]
    notes = list(map(short_note, rows))
    whole_table(table.assign(Note=notes) if any(notes) else table, rows.index(advised) if advised else None)
    for row in [row for row in rows if row.error][:5]:
        st.caption(message(f"With {named(row)}: {row.error}"))


def _charts(rows: list[Row], kind: str, aims: Aims, advised: Row | None) -> None:
    if kind in BUDGETS:
        for column, chart in zip(st.columns(2, gap="large"), (charts.saving_by_work, charts.gain_by_work), strict=True):
            with column:
                chart(rows, kind.removeprefix("max_"), advised)
        return
    if kind == "growth":
        charts.waits_by_growth(rows, aims)
        return
    if kind == "sequencing":
        charts.totals(rows, "ngmax", advised, split="sequencing")
        return
    left, right = st.columns(2, gap="large")
    if kind == "portions":
        with left:
            charts.hours_by_portions(rows, advised)
        with right:
            charts.refills_by_portions(rows, advised)
        return
    with left:
        if kind == "grid":
            charts.grid_map(rows)
        else:
            charts.totals(rows, kind, advised)
    with right:
        if kind == "ngmax":
            convergence({str(row.settings[kind]): row.result.outcome.curve for row in rows if row.result}, "N^GMax")
        elif kind == "shuttles":
            charts.loads(rows)
        else:
            charts.hours_against_waiting(rows, aims, advised)


def _take_away(space: Workspace, rows: list[Row], aims: Aims, advised: Row | None) -> None:
    results = {named(row): row.result for row in rows if row.result and not row.error}
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if results:
            name = st.selectbox(
                "Scenario", list(results), list(results).index(named(advised)) if advised else 0, width=460
            )
            plan_button(space, results[name], "study")
        download("Download the study", "trade_off_study.xlsx", lambda: study_workbook(rows, aims))


def plan_button(space: Workspace, result: Result, key: str) -> None:
    """A row's own plan is not the one to carry out if it has not seen the latest days."""
    foreign = not space.has_orders_of(result.request)
    if not result.request.holdout:
        why = "Its settings become the current ones."
        if st.button("Open as a plan", f"open_{key}", why, icon=":material/grid_on:", disabled=foreign):
            with st.spinner("Opening"):
                run_actions.open_result(space, result)
            go_to("Plan")
        return
    why = "The study's plans leave out the latest days. This makes the plan to carry out, from all days, as Run does."
    if st.button("Plan with these settings", f"plan_{key}", why, icon=":material/play_arrow:", disabled=foreign):
        run_actions.plan_like(space, result)
        go_to("Optimize")
