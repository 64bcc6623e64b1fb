"""What the buttons do to a workspace."""

import os
import weakref
from dataclasses import replace

from sbsrs.api import options_of, run_request
from sbsrs.app_files import FULL_RACK_ORDERS, FULL_RACK_SITE, FULL_RACK_STOCK, SAMPLE
from sbsrs.errors import InputError
from sbsrs.files.site_file import read_site
from sbsrs.files.store.cache import Cache
from sbsrs.model.orders import Orders
from sbsrs.model.rules import Rules
from sbsrs.model.scenario import PRICE_RANGES, Scenario
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.report.words import LABELS
from sbsrs.studies.run.request import PROOF_DAYS, Request
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.run import with_baseline
from sbsrs.studies.sweep.grid import Grid
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.sweep import Sweep
from sbsrs.ui import site_actions
from sbsrs.ui.jobs import Job
from sbsrs.ui.stock import StockUpload
from sbsrs.ui.uploads import File, Upload, file_of
from sbsrs.ui.workspace import OPENED_SITE, SAMPLE_SITE, Study, Workspace, settings_of

_OPTIONAL = ("tote_volume", "tote_weight", "tote_size", "compartments", "max_totes", "batch_orders", "time_limit")
_WITH_TODAY = ("max_moves", "max_repacks", "missing")
_CACHED_WITHIN = 0.3  # seconds to wait for a new job, so that a cached result shows at once


def load(space: Workspace, upload: Upload) -> None:
    """Use an upload if it can be read. Otherwise it waits as the draft, and the loaded data stays."""
    upload = upload.read()
    if not upload.reading:
        space.draft = upload
        return
    if not space.upload or upload.files[0] is not space.upload.files[0]:
        site_actions.leave_sample(space)
    same_files = space.upload and (space.upload.files, space.upload.goods) == (upload.files, upload.goods)
    space.upload, space.draft, space.orders = upload, None, upload.reading.orders
    if not same_files:
        space.sheet_rules = None
    elif space.sheet_rules is not None:
        space.orders = replace(space.orders, rules=space.sheet_rules)


def load_orders(space: Workspace, files: list[File]) -> None:
    """A goods file stays in use, unless the new files bring a goods sheet of their own."""
    earlier = space.draft if space.draft and space.draft.goods else space.upload
    upload = Upload(files)
    load(
        space,
        replace(upload, goods=earlier.goods) if earlier and earlier.goods and not upload.sorted().goods else upload,
    )


def load_goods(space: Workspace, files: list[File]) -> None:
    if upload := (space.draft if files else None) or space.upload:
        load(space, replace(upload, goods=files))
    elif files:
        why = " The loaded orders are a saved run's, whose goods cannot be changed." if space.orders else ""
        space.draft = Upload(goods=files, problem=f"{files[0].name} waits for its order history. Upload that too.{why}")


def load_sample(space: Workspace, full_rack: bool = True) -> None:
    """The full rack, or else the paper's small case. Each comes with its own site."""
    path = FULL_RACK_ORDERS if full_rack else SAMPLE
    site_actions.borrow(space, SAMPLE_SITE, read_site(FULL_RACK_SITE) if full_rack else Scenario())
    space.upload, space.sheet_rules = Upload([file_of(path.name, path.read_bytes())]), None
    load(space, space.upload)
    space.stock = StockUpload.of(FULL_RACK_STOCK.name, FULL_RACK_STOCK.read_bytes()) if full_rack else None
    space.current, space.settings["use_current"] = None, True


def run_sample(space: Workspace, full_rack: bool = True) -> None:
    load_sample(space, full_rack)
    space.settings |= {"effort": "quick", "time_limit": None}
    start_run(space, run_request_of(space))


def all_rules(space: Workspace) -> Rules:
    return space.orders.rules.overlaid(space.rules) if space.orders else space.rules


def set_rules(space: Workspace, edited: Rules) -> None:
    """The editor shows the goods sheet's rules too. Those left as they were stay the sheet's, and change with it."""
    orders, own = space.orders, space.rules
    if orders is None:
        space.rules = edited
        return
    sheet = orders.rules.only(lambda sku, name, value: not value or name in edited.of(sku).given())
    space.rules = edited.only(
        lambda sku, name, value: value != getattr(sheet.of(sku), name) or value == getattr(own.of(sku), name)
    )
    if sheet != orders.rules:
        space.orders, space.sheet_rules = replace(orders, rules=sheet), sheet


def orders_of(space: Workspace) -> Orders:
    if space.orders is None:
        raise InputError("There are no orders yet. Load them on the Orders page.")
    return space.orders


def request_of(space: Workspace) -> Request:
    settings = space.settings
    names = settings_of(Scenario(), options_of({}))
    if empty := [LABELS[name] for name in names if settings[name] is None and name not in _OPTIONAL]:
        raise InputError(f"{empty[0]} is empty. Type a value.")
    options = options_of({name: settings[name] for name in names.keys() - Scenario().settings().keys()})
    holdout = round(settings["held_percent"] / 100, 9) if settings["check"] else None
    scenario, read = space.scenario(), space.read_stock()
    if read and read.problem and settings["use_current"]:
        raise InputError(f"The stock list cannot be used. {read.problem} Mend that on the Site page.")
    limits = {name: settings[name] for name in _WITH_TODAY} if space.today else {}
    return Request(orders_of(space), scenario, options, space.today, holdout=holdout, **limits)


def run_request_of(space: Workspace) -> Request:
    """What Run asks for: from today's rack, the plan that pays best, unless the planner has set the repacks.

    A proof is made unless it is switched off, the hold-out check takes its place, or the history is too short.
    """
    request = request_of(space)
    return replace(
        request,
        prove=space.settings["prove"] and not request.holdout and len(request.days) >= PROOF_DAYS,
        recommend=bool(request.current) and request.max_repacks is None and request.options.method == "hybrid",
    )


def is_out_of_date(space: Workspace, result: Result) -> bool:
    """Switching the proof on or off leaves a result as good as it was."""
    try:
        now = replace(request_of(space), recommend=result.request.recommend)
    except InputError:
        return True
    return now.key != replace(result.request, prove=False).key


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
    other_orders = space.orders is None or space.orders.digest != request.orders.digest
    other_rack = request.current is not None and request.current != space.rack
    if other_rack or not space.is_complete() or _site_of(space.scenario()) != _site_of(request.scenario):
        still_sample = space.on_sample and not other_orders
        site_actions.borrow(space, SAMPLE_SITE if still_sample else OPENED_SITE, request.scenario)
    if other_orders:
        space.orders, space.upload, space.draft = request.orders, None, None
    if request.current and request.current != space.rack:
        space.stock, space.current = None, request.current
    space.result = result
    space.settings |= settings_of(request.scenario, request.options)
    space.settings |= {"use_current": request.current is not None, "check": request.holdout is not None}
    space.settings |= {name: getattr(request, name) for name in _WITH_TODAY} if request.current else {}
    space.settings |= {"held_percent": request.holdout * 100} if request.holdout else {}


def _site_of(scenario: Scenario) -> Scenario:
    """Without the settings that Optimize has in front."""
    return scenario.changed({"ngmax": 1, "window": 1, "shuttles": 1, **dict.fromkeys(PRICE_RANGES, 1)})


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
    study.job.running(_CACHED_WITHIN)
