"""Starting a study in the background."""

import os
import weakref

from sbsrs.files.store.cache import Cache
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.sweep.grid import Grid
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.sweep import Sweep
from sbsrs.ui.session.jobs import CACHED_WITHIN, Job
from sbsrs.ui.session.workspace import Study, Workspace


def start_study(space: Workspace, kind: str, grid: Grid) -> None:
    if (earlier := space.studies.get(kind)) and earlier.job:
        earlier.job.stop.set()
    study = space.studies[kind] = Study(grid)

    def show(rows: list[Row]) -> None:
        study.rows = rows

    def work(watch: Watch) -> None:
        show(Sweep(grid, watch, Cache(), show).run(os.environ.get("SBSRS_SCHEDULER") or None))

    study.job = Job(work, unattended=True)
    weakref.finalize(space, study.job.stop.set)  # nobody can come back for its rows
    study.job.running(CACHED_WITHIN)
