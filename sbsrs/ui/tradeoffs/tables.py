"""The one click, and the three tables that it fills."""

import streamlit as st

from sbsrs.files.export.study import study_workbook
from sbsrs.studies.report.words import LABELS
from sbsrs.studies.run.request import Request
from sbsrs.studies.sweep.advice import advise
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.compare import named
from sbsrs.studies.sweep.grid import Grid
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.table import compact_table
from sbsrs.studies.sweep.three_tables import in_one_sentence, three_grids
from sbsrs.ui.session.jobs import Job
from sbsrs.ui.session.workspace import Ranking, Study, Workspace
from sbsrs.ui.tradeoffs import actions, form, outcome
from sbsrs.ui.tradeoffs.bars import table_bars
from sbsrs.ui.tradeoffs.whole_table import whole_table
from sbsrs.ui.widgets.buttons import download, start_button
from sbsrs.ui.widgets.progress import bar_and_stop
from sbsrs.ui.widgets.text import message

_BASIS = (
    "Each row has the fastest plan that a search finds for it, whatever its work. So its hours are those after "
    "re-slotting, with refill trips. Its wait is the longer of those on the seen and on the unseen days.\n\n"
    "Set the goal, the search effort and values of your own under **More**."
)


def start_or_watch(space: Workspace, request: Request, ranking: Ranking, pressed: bool) -> dict[str, Grid]:
    """The button, or the progress of its job. Gives the tables that the present settings ask for."""
    grids = three_grids(actions.study_base(space, request), form.repeats_of(space))
    if pressed:
        actions.start_tables(space, grids, request, ranking)
    studies = _studies(space, grids)
    job = next((study.job for study in studies.values()), None)
    stale = any(outcome.asked(study.grid) != outcome.asked(grids[name]) for name, study in studies.items())
    lacking = any(lever.saved is None for lever in list(ranking.levers.values()))
    unfinished = len(studies) < len(grids) or not all(map(_is_finished, studies.values()))
    running = bool(job and job.running())
    if job and running:
        st.fragment(_watch, run_every=1)(job, studies, ranking, _stage(studies, ranking))
    elif job and job.error:
        st.error(message(job.error), icon=":material/error:")
    if stale or (not running and (unfinished or lacking)):
        with st.container(horizontal=True, vertical_alignment="center"):
            start_button("Compare settings and plans", "tables")
            if stale:
                st.warning(
                    "**Out of date:** the data or settings have changed since these tables.", icon=":material/history:"
                )
            elif studies and job and job.stop.is_set():
                st.caption("Stopped. A new start computes only the rest.")
            elif unfinished:
                st.caption("Fills the tables below" + (", and the levers that are not yet known." if lacking else "."))
            else:
                st.caption("Fills the levers that are not yet known.")
    return grids


def _studies(space: Workspace, grids: dict[str, Grid]) -> dict[str, Study]:
    return {name: study for name in grids if (study := space.studies.get(actions.table_key(name)))}


def _is_finished(study: Study) -> bool:
    return len(study.rows) == len(study.grid.scenarios)


def _stage(studies: dict[str, Study], ranking: Ranking) -> tuple[int, int]:
    """How many tables are finished, and how many plans are known."""
    plans = [lever for key in ("plan", "portions") if (lever := ranking.levers.get(key))]
    return sum(map(_is_finished, studies.values())), sum(lever.saved is not None for lever in plans)


def _watch(job: Job, studies: dict[str, Study], ranking: Ranking, drawn: tuple[int, int]) -> None:
    """Drawing the whole page holds up the search, so that waits for a finished table or lever."""
    if _stage(studies, ranking) != drawn:
        st.rerun()
    bar_and_stop(job, "Keeps the rows that are finished.")


def show(space: Workspace, grids: dict[str, Grid]) -> None:
    aims, studies = form.aims_of(space), _studies(space, grids)
    filling = next((study for study in studies.values() if not _is_finished(study)), None)
    for column, name in zip(st.columns(3, gap="medium", border=True), [*grids, None], strict=False):
        with column:
            if name is None:
                _no_window(grids["ngmax"].base)
            elif (study := studies.get(name)) and _is_finished(study):
                _finished(space, name, study, aims)
            elif study and study is filling and study.job and study.job.running():
                st.fragment(_so_far, run_every=1)(name, study, aims)
            else:
                _so_far(name, study or Study(grids[name]), aims)
    if any(study.rows for study in studies.values()):
        days = "Hours are those of unseen days" if grids["ngmax"].base.holdout else "Hours are those of the given days"
        st.caption(f"{days}, with a new plan for each row. ✓ meets your goal of {aims}.", help=_BASIS)


def _no_window(request: Request) -> None:
    st.subheader(LABELS["window"], anchor=False)
    by_wave = request.scenario.batch_by == "wave"
    st.caption("Your waves decide the batches." if by_wave else "The orders have dates only, so each day is one batch.")


def _so_far(name: str, study: Study, aims: Aims) -> None:
    st.subheader(LABELS[name], anchor=False)
    grid = study.grid
    values = (f"{value:,}" + (" (today)" if value == grid.present[name] else "") for value in grid.vary[name])
    st.caption(f"To try: {', '.join(values)}.")
    if rows := study.rows:
        _figures(grid, rows, aims, None)


def _finished(space: Workspace, name: str, study: Study, aims: Aims) -> None:
    rows = study.rows
    advice = advise(rows, aims)
    refused = [message(f"With {named(row)}: {row.error}") for row in rows if row.error]
    why = "\n\n".join([message(advice.sentence), *refused, outcome.reasons(advice)])
    st.subheader(LABELS[name], anchor=False, help=why)
    st.markdown(f"**{message(in_one_sentence(rows, advice, aims))}**")
    _figures(study.grid, rows, aims, advice.row)
    with st.container(horizontal=True):
        if advice.row:
            outcome.plan_button(space, advice.row.best, name)
        download("Download", f"trade_off_{name}.xlsx", lambda: study_workbook(rows, aims))


def _figures(grid: Grid, rows: list[Row], aims: Aims, advised: Row | None) -> None:
    table_bars(grid, rows, advised)
    whole_table(compact_table(rows, aims), rows.index(advised) if advised else None)
