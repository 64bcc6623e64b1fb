"""The paper's Figure 8, made afresh on its small case: its GA for N^GMax 1 to 4."""

from dataclasses import replace

import streamlit as st

from sbsrs.api import run_request
from sbsrs.app_files import SAMPLE
from sbsrs.search.runtime.control import Watch
from sbsrs.search.runtime.curve import Point
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result
from sbsrs.ui.optimize.convergence import convergence
from sbsrs.ui.session.jobs import CACHED_WITHIN, Job
from sbsrs.ui.session.workspace import Figure8, Workspace
from sbsrs.ui.widgets.progress import bar_and_stop
from sbsrs.ui.widgets.text import message

_NGMAX = (1, 2, 3, 4)


def is_small_case(result: Result) -> bool:
    return result.request.orders.source == SAMPLE.name


def figure_8(space: Workspace, result: Result) -> None:
    scenario, options = replace(result.request.scenario, ngmax=1), result.request.options
    request = Request(result.request.orders, scenario, replace(options, method="paper", robust=False))
    figure = space.figure_8 if space.figure_8 and space.figure_8.key == request.key else None
    if figure and figure.job.running():
        st.fragment(_watch, run_every=1)(figure)
        return
    if figure and figure.job.error:
        st.error(message(figure.job.error), icon=":material/error:")
    if figure and figure.curves:
        convergence(figure.curves, "N^GMax")
    if not figure or len(figure.curves) < len(_NGMAX):
        st.button("Run the paper's GA for N^GMax 1 to 4", on_click=_start, args=(space, request))


def _start(space: Workspace, request: Request) -> None:
    def work(watch: Watch) -> None:
        for i, ngmax in enumerate(_NGMAX):
            part = watch.part(i / len(_NGMAX), (i + 1) / len(_NGMAX), f"N^GMax {ngmax}")
            outcome = run_request(replace(request, scenario=replace(request.scenario, ngmax=ngmax)), part).outcome
            if not outcome.stopped:
                curves[str(ngmax)] = outcome.curve

    if space.figure_8:
        space.figure_8.job.stop.set()
    curves: dict[str, tuple[Point, ...]] = {}
    space.figure_8 = Figure8(request.key, curves, Job(work))
    space.figure_8.job.running(CACHED_WITHIN)


def _watch(figure: Figure8) -> None:
    bar_and_stop(figure.job, "Keeps the curves that are finished.")
    if curves := dict(figure.curves):
        convergence(curves, "N^GMax")
