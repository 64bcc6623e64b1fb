"""Saved runs: saving, opening, renaming, deleting and comparing them."""

import functools
from typing import Any

import pandas as pd
import streamlit as st

from sbsrs.files.store.runs import LONGEST_NAME, SavedRun, SavedRuns
from sbsrs.studies.report import verdict, words
from sbsrs.studies.report.at_a_glance import one_sentence
from sbsrs.studies.report.views import goods_that_differ
from sbsrs.timing.schedule import bottleneck_of
from sbsrs.ui.optimize import actions as run_actions
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets.buttons import close_dialog, opens_dialog
from sbsrs.ui.widgets.fitted_table import fitted_table
from sbsrs.ui.widgets.frame import errors_shown, go_to, link
from sbsrs.ui.widgets.inputs import setting
from sbsrs.ui.widgets.text import literal


def save_form(space: Workspace) -> None:
    result = space.result
    if result is None:
        return
    scenario = result.request.scenario
    with st.form(f"save_{result.request.key}"):  # a click for an earlier result must not save a newer one
        st.markdown(f"**The latest result.** {one_sentence(result)}", help=verdict.headline(result))
        if space.running:
            st.caption("A search is running, and its result will take this one's place.")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            usual = (
                f"{scenario.ngmax} a tote, {words.counted(scenario.site.shuttles, 'shuttle')}, {scenario.window} min"
            )
            name = st.text_input("Name for this run", usual, max_chars=LONGEST_NAME)
            pressed = st.form_submit_button("Save", type="primary", icon=":material/bookmark_add:")
        if pressed:
            with errors_shown():
                space.settings["run"] = SavedRuns().save(name, result)
                st.success(f"Saved as {literal(name)}")


def saved(space: Workspace) -> None:
    runs = {run.id: run for run in SavedRuns().all()}
    if not runs:
        st.info(
            "No run is saved yet. "
            + ("Name this one, and press Save." if space.result else "Run a search, then save it here.")
        )
        if not space.result:
            link("Optimize", "Go to Optimize")
        return
    fitted_table(pd.DataFrame(map(_overview, runs.values())))

    def choice(name: str, label: str, numbers: list[int]) -> SavedRun:
        return runs[setting(st.selectbox, name, label, options=numbers, format_func=lambda n: runs[n].name, width=400)]

    with st.container(horizontal=True, vertical_alignment="bottom"):
        run = choice("run", "Run", list(runs))
        # The keys name the run, so a click on one that another visitor has deleted does nothing.
        if st.button("Open", key=f"open_{run.id}", icon=":material/folder_open:"):
            with st.spinner("Opening"):
                run_actions.open_result(space, SavedRuns().open(run.id))
            go_to("Plan")
        if opens_dialog("Rename", f"rename_{run.id}", icon=":material/edit:"):
            _rename(run)
        if opens_dialog("Delete", f"delete_{run.id}", icon=":material/delete:"):
            _delete(run)
        others = [number for number in runs if number != run.id]
        other = choice("other_run", "Compare with", others) if others else None
    if space.orders:
        st.caption(
            "Opening a run replaces your orders, settings, site rules and today's rack with its own. To keep yours, "
            "save a run or the site file first."
        )
    if other:
        _compare(run, other)


def _overview(run: SavedRun) -> dict[str, object]:
    summary = run.summary
    return {
        "Name": run.name,
        "Saved": run.saved[:16].replace("T", " "),
        "Data": summary["source"],
        "Pick time saved": _expected(summary),
        "N^GMax": summary["ngmax"],
        "Shuttles": summary["shuttles"],
        "Window (min)": summary["window"],
        "Controller": _controller(summary),
        "Picking": _picking(summary),
        "Machine time": words.duration(summary["total_seconds"]),
        "Totes used": summary["totes_used"],
        "Bottleneck": bottleneck_of(summary["lift_load"], summary["shuttle_load"], summary.get("station_share", 0)),
    }


def _controller(summary: dict[str, Any]) -> str:
    return f"{summary['timing']}, {summary['put_away' if summary['timing'] == 'dispatch' else 'sequencing']}"


def _picking(summary: dict[str, Any]) -> str:
    """Saved runs before format 3 all pick oldest first."""
    if summary.get("picking") != "fewest":
        return "oldest first"
    return "any tote" if summary["portions"] == 1 else f"any tote, {words.portion_size(summary['portions'])}"


def _expected(summary: dict[str, Any]) -> str:
    """A hold-out check is listed without its range, which format 1 stored too narrow for a few days."""
    if "expected_saving" in summary:
        return "{expected_saving:.1%} ({expected_saving_low:.1%} to {expected_saving_high:.1%})".format_map(summary)
    if "holdout_seconds" in summary:
        return f"{1 - summary['holdout_seconds'] / summary['holdout_baseline_seconds']:.1%} on the latest days"
    return "not proved"


@st.dialog("Rename this run", on_dismiss=close_dialog)
def _rename(run: SavedRun) -> None:
    with st.form("rename", border=False):
        name = st.text_input("New name", run.name, max_chars=LONGEST_NAME)
        if st.form_submit_button("Rename it", type="primary"):
            with errors_shown():
                SavedRuns().rename(run.id, name)
                close_dialog()
                st.rerun()


@st.dialog("Delete this run?", on_dismiss=close_dialog)
def _delete(run: SavedRun) -> None:
    st.markdown(f"{literal(run.name)} will be gone for good, for everyone who uses this app.")
    if st.button("Delete it", type="primary"):
        with errors_shown():
            SavedRuns().delete(run.id)
            close_dialog()
            st.rerun()


@functools.lru_cache(maxsize=2)
def _comparison(*runs: tuple[int, str]) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame, float]:
    """A run is named by its number and the time it was saved, under which it never changes."""
    one, other = (SavedRuns().open(number) for number, _ in runs)
    settings, figures = (
        pd.DataFrame({"first": lines(one), "second": lines(other)}, dtype=object).fillna("").astype(str)
        for lines in (words.setting_lines, words.figure_lines)
    )
    differ = settings[settings["first"] != settings["second"]]
    return differ, figures, goods_that_differ(one, other), other.total_seconds - one.total_seconds


def _expected_of_both(one: SavedRun, other: SavedRun) -> str:
    each = (f"**{_expected(run.summary)}** for {literal(run.name)}" for run in (one, other))
    return f"Expected saving in picking, on unseen days: {', and '.join(each)}"


def _compare(one: SavedRun, other: SavedRun) -> None:
    settings, figures, goods, saved_seconds = _comparison((one.id, one.saved), (other.id, other.saved))
    if "Data fingerprint" in settings.index or {words.LABELS["holdout"], words.LABELS["growth"]} & set(settings.index):
        st.warning("These two runs were timed on different orders, so their hours do not compare.")
    else:
        st.markdown(_expected_of_both(one, other))
        verdict = f"{words.duration(abs(saved_seconds))} {'less' if saved_seconds >= 0 else 'more'}"
        st.success(f"{literal(one.name)} takes **{verdict}** machine time than {literal(other.name)}")
        if _controller(one.summary) != _controller(other.summary):
            st.caption("These runs have different controllers, so the difference is not that of their plans alone.")
        if one.summary.get("picking", "oldest") != other.summary.get("picking", "oldest"):
            st.caption(
                "These runs have different picking rules, so the difference is not that of their plans alone. Each "
                "saving is against a rack that picks by the run's own rule."
            )
    left, right = st.columns(2, gap="large")
    left.markdown("**Figures**")
    left.table(_as_typed(figures, one, other))
    right.markdown("**Settings that differ**" if len(settings) else "**The settings are the same.**")
    if len(settings):
        right.table(_as_typed(settings, one, other))
    st.markdown(f"**Holdings that differ between the two plans: {len(goods):,}**")
    if len(goods):
        titles = {"sku": "Code", "name": "Name", "turn": "Turn", "first": one.name, "second": other.name}
        fitted_table(goods, {name: st.column_config.Column(title) for name, title in titles.items()})


def _as_typed(table: pd.DataFrame, one: SavedRun, other: SavedRun) -> pd.DataFrame:
    """For a table that wraps its text, and so reads it as Markdown."""
    names = [literal(one.name), literal(other.name)]
    if names[0] == names[1]:
        names[1] += " (2)"
    return table.map(literal).rename(index=literal).set_axis(names, axis=1)
