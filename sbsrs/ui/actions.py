"""What the buttons do to a workspace."""

import os
from dataclasses import replace

from sbsrs.api import options_of, run_request
from sbsrs.app_files import SAMPLE
from sbsrs.errors import InputError
from sbsrs.files.store.cache import Cache
from sbsrs.model.orders import Orders
from sbsrs.model.rules import Rules
from sbsrs.model.scenario import Scenario
from sbsrs.search.control import Watch
from sbsrs.studies.grid import Grid
from sbsrs.studies.request import Request
from sbsrs.studies.result import Result
from sbsrs.studies.rows import Row
from sbsrs.studies.run import with_baseline
from sbsrs.studies.sweep import Sweep
from sbsrs.studies.words import LABELS
from sbsrs.ui.jobs import Job
from sbsrs.ui.uploads import Upload, file_of
from sbsrs.ui.workspace import Study, Workspace, settings_of

_OPTIONAL = ("tote_volume", "tote_weight", "time_limit")
_CACHED_WITHIN = 0.3  # seconds to wait for a new job, so that a cached result shows at once


def load(space: Workspace, upload: Upload) -> None:
    """Use an upload if it can be read. Otherwise it waits as the draft, and the loaded data stays."""
    upload = upload.read()
    if not upload.reading:
        space.draft = upload
        return
    same_files = space.upload and (space.upload.files, space.upload.goods) == (upload.files, upload.goods)
    space.rules_edited = space.rules_edited and bool(same_files)
    space.upload, space.draft, space.orders = upload, None, upload.reading.orders
    if space.rules_edited:
        set_rules(space, space.rules)


def load_sample(space: Workspace) -> None:
    load(space, Upload([file_of(SAMPLE.name, SAMPLE.read_bytes())]))
    space.current = None  # its goods are not the sample's


def run_sample(space: Workspace) -> None:
    load_sample(space)
    start_run(space, request_of(space))


def set_rules(space: Workspace, rules: Rules) -> None:
    """Edited rules replace those of the goods sheet, which the editor showed among them."""
    space.rules, space.rules_edited = rules, True
    if space.orders and space.orders.rules:
        space.orders = replace(space.orders, rules=Rules())


def orders_of(space: Workspace) -> Orders:
    if space.orders is None:
        raise InputError("There are no orders yet. Load them on the Orders page.")
    return space.orders


def scenario_of(space: Workspace) -> Scenario:
    return Scenario(rules=space.rules).changed({name: space.settings[name] for name in Scenario().settings()})


def request_of(space: Workspace) -> Request:
    settings = space.settings
    names = settings_of(Scenario(), options_of({}))
    if empty := [LABELS[name] for name in names if settings[name] is None and name not in _OPTIONAL]:
        raise InputError(f"{empty[0]} is empty. Type a value.")
    options = options_of({name: settings[name] for name in names.keys() - Scenario().settings().keys()})
    holdout = round(settings["held_percent"] / 100, 9) if settings["check"] else None
    moves = settings["max_moves"] if space.current else None
    return Request(orders_of(space), scenario_of(space), options, space.current, moves, holdout)


def is_out_of_date(space: Workspace, result: Result) -> bool:
    try:
        return request_of(space).key != result.request.key
    except InputError:
        return True


def start_run(space: Workspace, request: Request) -> None:
    def work(watch: Watch) -> None:
        result = run_request(request, watch)
        if space.awaited is request:  # else another run has taken its place
            space.result = result

    _drop_run(space)
    space.awaited = request
    space.job = Job(work)
    space.job.running(_CACHED_WITHIN)


def _drop_run(space: Workspace) -> None:
    if space.job:
        space.job.stop.set()
    space.job = space.awaited = None


def open_result(space: Workspace, result: Result) -> None:
    """Show a saved run or a study's row, with the data and settings that made it."""
    request = result.request
    result = with_baseline(result, Watch())
    _drop_run(space)
    if space.orders is None or space.orders.digest != request.orders.digest:
        space.orders, space.upload, space.draft = request.orders, None, None
    if space.current != request.current:
        space.current, space.current_name = request.current, "the rack of the opened run"
    space.rules, space.result = request.scenario.rules, result
    space.settings |= settings_of(request.scenario, request.options)
    space.settings |= {"max_moves": request.max_moves, "check": request.holdout is not None}
    space.settings |= {"held_percent": request.holdout * 100} if request.holdout else {}


def start_study(space: Workspace, kind: str, grid: Grid) -> None:
    if (earlier := space.studies.get(kind)) and earlier.job:
        earlier.job.stop.set()
    study = space.studies[kind] = Study(grid)

    def show(rows: list[Row]) -> None:
        study.rows = rows

    def work(watch: Watch) -> None:
        show(Sweep(grid, watch, Cache(), show).run(os.environ.get("SBSRS_SCHEDULER") or None))

    study.job = Job(work)
    study.job.running(_CACHED_WITHIN)
