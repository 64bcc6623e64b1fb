"""Starting the levers, the three tables and other studies in the background."""

import os
import weakref
from dataclasses import replace

from sbsrs.api import run_request
from sbsrs.files.store.cache import Cache
from sbsrs.model.scenario import PRICE_RANGES
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.levers.lever import Lever
from sbsrs.studies.levers.plans import plan_lever, portions_lever
from sbsrs.studies.levers.replays import replayed_levers, searched_scenarios
from sbsrs.studies.run.request import PROOF_DAYS, PROOF_SHARE, Request
from sbsrs.studies.run.result import Result
from sbsrs.studies.sweep.grid import Grid
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.sweep import Sweep
from sbsrs.studies.sweep.three_tables import fill
from sbsrs.ui.optimize.actions import is_out_of_date, run_request_of
from sbsrs.ui.session.jobs import CACHED_WITHIN, Job
from sbsrs.ui.session.workspace import Ranking, Study, Workspace

_REPLAYED_WITHIN = 1.0  # seconds to wait for the levers, so that on most sites the page is drawn once, and whole
_TABLES_PART = 0.6  # of the progress bar, where the plans of the levers follow
_SEARCH_STAGES = {"plan": "Searching for the re-slotting plan", "portions": "Searching for portions"}


def lever_request(space: Workspace) -> Request:
    """What Run asks for, but on unseen days wherever the history allows, even if the proof is switched off."""
    request = run_request_of(space)
    if request.prove or request.holdout or len(request.days) < PROOF_DAYS:
        return request
    return replace(request, prove=True)


def study_base(space: Workspace, request: Request) -> Request:
    """What each row of a study is searched with. `request` is the levers'."""
    options = replace(request.options, effort=space.settings.get("study_effort", "quick"), time_limit=None)
    holdout = PROOF_SHARE if len(request.days) >= PROOF_DAYS else None
    return replace(request, options=options, holdout=holdout, prove=False, recommend=False)


def ranking_of(space: Workspace, request: Request) -> Ranking:
    """The levers under the present settings. Their replays start here, and the plan is Run's if that is up to date."""
    key, ranking = (request.key, [getattr(request.scenario, name) for name in PRICE_RANGES]), space.ranking
    if ranking is None or ranking.key != key:
        if ranking and ranking.job:
            ranking.job.stop.set()
        ranking = space.ranking = Ranking(key)
    if ranking.job is None:
        ranking.job = _replay(ranking.levers, request)
    if (result := space.result) and _is_the_plan(space, result, request):
        ranking.levers["plan"] = plan_lever(result)
    return ranking


def _replay(levers: dict[str, Lever], request: Request) -> Job:
    def work(watch: Watch) -> None:
        for lever in replayed_levers(request, watch):
            if lever.saved is None:
                levers.setdefault(lever.key, lever)
            else:
                levers[lever.key] = lever

    job = Job(work, unattended=True)
    job.running(_REPLAYED_WITHIN)
    return job


def _is_the_plan(space: Workspace, result: Result, request: Request) -> bool:
    """Whether it is the run that the lever asks for, and was judged on the same days as the other levers."""
    same_days = bool(result.expected) == bool(request.prove or request.holdout)
    same_terms = result.request.recommend == request.recommend
    return bool(result.judged) and same_days and same_terms and not is_out_of_date(space, result)


def table_key(name: str) -> str:
    """Its place among the workspace's studies, apart from the study of the same setting with values of one's own."""
    return f"table of {name}"


def start_tables(space: Workspace, grids: dict[str, Grid], request: Request, ranking: Ranking) -> None:
    """One job fills the tables, and then searches for the levers that are not yet known."""
    for key in [key for key in space.studies if key.startswith(table_key(""))]:
        if earlier := space.studies.pop(key).job:
            earlier.stop.set()
    studies = {name: Study(grid) for name, grid in grids.items()}

    def show(name: str, rows: list[Row]) -> None:
        studies[name].rows = rows

    def work(watch: Watch) -> None:
        fill(grids, watch.part(0.0, _TABLES_PART), Cache(), show, _scheduler())
        if not watch.stop.is_set():
            _search_levers(ranking.levers, request, watch.part(_TABLES_PART, 1.0))

    job = Job(work, unattended=True)
    for name, study in studies.items():
        study.job, space.studies[table_key(name)] = job, study
    weakref.finalize(space, job.stop.set)
    job.running(CACHED_WITHIN)


def _search_levers(levers: dict[str, Lever], request: Request, watch: Watch) -> None:
    scenarios = searched_scenarios(request)
    lacking = [key for key in scenarios if key not in levers or levers[key].saved is None]
    for done, key in enumerate(lacking):
        own = watch.part(done / len(lacking), (done + 1) / len(lacking), _SEARCH_STAGES[key])
        result = run_request(replace(request, scenario=scenarios[key]), own)
        if watch.stop.is_set():
            return
        levers[key] = plan_lever(result) if key == "plan" else portions_lever(result, request.scenario.any_tote_serves)


def start_study(space: Workspace, kind: str, grid: Grid) -> None:
    if (earlier := space.studies.get(kind)) and earlier.job:
        earlier.job.stop.set()
    study = space.studies[kind] = Study(grid)

    def show(rows: list[Row]) -> None:
        study.rows = rows

    def work(watch: Watch) -> None:
        show(Sweep(grid, watch, Cache(), show).run(_scheduler()))

    study.job = Job(work, unattended=True)
    weakref.finalize(space, study.job.stop.set)  # nobody can come back for its rows
    study.job.running(CACHED_WITHIN)


def _scheduler() -> str | None:
    return os.environ.get("SBSRS_SCHEDULER") or None
