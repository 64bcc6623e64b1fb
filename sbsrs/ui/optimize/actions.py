"""From a workspace to a run, and from a stored run back to a workspace."""

from dataclasses import replace

from sbsrs.api import options_of, run_request
from sbsrs.errors import InputError
from sbsrs.model.orders import Orders
from sbsrs.model.scenario import PRICE_RANGES, Scenario
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.report.words import LABELS
from sbsrs.studies.run.request import PROOF_DAYS, Request
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.run import with_baseline
from sbsrs.ui.orders.actions import load_sample
from sbsrs.ui.session.jobs import CACHED_WITHIN, Job
from sbsrs.ui.session.workspace import OPENED_SITE, SAMPLE_SITE, Workspace, settings_of
from sbsrs.ui.site import actions as site_actions

_OPTIONAL = ("tote_volume", "tote_weight", "tote_size", "compartments", "max_totes", "batch_orders", "time_limit")
_WITH_TODAY = ("max_moves", "max_repacks", "missing")


def run_sample(space: Workspace, full_rack: bool = True) -> None:
    load_sample(space, full_rack)
    space.settings |= {"effort": "quick", "time_limit": None}
    space.result = None
    start_run(space, run_request_of(space))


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
        result = run_request(request, watch, last=last)
        if space.awaited is request:  # else another run has taken its place
            space.result = result

    _drop_run(space)
    last, space.awaited = space.result, request
    space.job = Job(work)
    space.job.running(CACHED_WITHIN)


def _drop_run(space: Workspace) -> None:
    if space.job:
        space.job.stop.set()
    space.job = space.awaited = None


def open_result(space: Workspace, result: Result) -> None:
    """Show a saved run or a study's row, with the data and settings that made it."""
    request = result.request
    result = with_baseline(result, Watch())
    _drop_run(space)
    other_orders = not space.has_orders_of(request)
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


def plan_like(space: Workspace, row: Result) -> None:
    """Run with the settings of a study's row, on all days and with the planner's own effort."""
    own = {name: space.settings[name] for name in ("effort", "time_limit")}
    open_result(space, row)
    space.result = None
    space.settings |= own | {"check": False}
    start_run(space, run_request_of(space))


def _site_of(scenario: Scenario) -> Scenario:
    """Without the settings that Optimize has in front."""
    return scenario.changed({"ngmax": 1, "window": 1, "shuttles": 1, **dict.fromkeys(PRICE_RANGES, 1)})
