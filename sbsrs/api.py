"""The public functions. The pages and the command line are built on them."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from sbsrs.errors import InputError
from sbsrs.files.export.plan import plan_workbook
from sbsrs.files.export.study import study_workbook
from sbsrs.files.formats.detect import FilePath, open_path
from sbsrs.files.orders.paths import read_paths
from sbsrs.files.stock.plans import read_plan
from sbsrs.files.store.cache import Cache
from sbsrs.files.store.home import write_whole
from sbsrs.model.options import GA_RANGES, GaSettings, Options
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.scenario import Scenario
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.run.last_plan import may_start_from
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.run import run, time_plan
from sbsrs.studies.sweep import advice
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.grid import Grid
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.sweep import Sweep


def read_orders(*paths: FilePath, goods: FilePath | None = None, encoding: str | None = None, **choices: Any) -> Orders:
    """Read one or more order files as one history.

    `choices` are `columns`, `sheets`, `date_order`, `decimal`, `negative_picks`, `first_day`, `last_day`,
    `top`, `exclude` and `where`, as in `where={"Movement Type": ["601", "602"]}`.
    """
    return read_paths(paths, goods, encoding, **choices).orders


def optimize(
    orders: Orders,
    scenario: Scenario | None = None,
    *,
    current: Plan | FilePath | None = None,
    max_moves: int | None = None,
    holdout: float | None = None,
    cache: bool = True,
    max_repacks: int | None = None,
    missing: str = "place",
    prove: bool = False,
    recommend: bool = False,
    **search: Any,
) -> Result:
    """Search for a plan.

    `search` takes `method`, `effort`, `time_limit`, `seed`, `robust`, and the parameters of the paper's GA.
    With `recommend`, it is the plan that leaves most time once its work is paid for, which may be `current` itself.
    """
    scenario = scenario or Scenario()
    today = None if current is None else _as_plan(current, orders, scenario)
    request = Request(
        orders, scenario, options_of(search), today, max_moves, holdout, max_repacks, missing, prove=prove
    )
    return run_request(request.recommending() if recommend else request, Watch(), cache)


def evaluate(
    orders: Orders, plan: Plan | FilePath, scenario: Scenario | None = None, *, missing: str = "place"
) -> Result:
    """Sequence and time a given plan. One that lacks a good or breaks a limit is refused."""
    return time_plan(
        Request(orders, scenario or Scenario(), missing=missing), _as_plan(plan, orders, scenario), Watch()
    )


def sweep(
    orders: Orders,
    vary: Mapping[str, Iterable[Any]],
    scenario: Scenario | None = None,
    *,
    repeats: int = 1,
    scheduler: str | None = None,
    current: Plan | FilePath | None = None,
    cache: bool = True,
    missing: str = "place",
    holdout: float | None = None,
    **search: Any,
) -> list[Row]:
    """Search for a plan under every combination of the values in `vary`."""
    base = Request(
        orders,
        scenario or Scenario(),
        options_of(search),
        None if current is None else _as_plan(current, orders, scenario),
        holdout=holdout,
        missing=missing,
    )
    grid = Grid(base, {name: list(values) for name, values in vary.items()}, repeats, base.scenario)
    rows = Sweep(grid, Watch(), Cache() if cache else None, lambda _: None).run(scheduler)
    advice.recommend(rows, Aims())
    return rows


def write_plan(result: Result | Sequence[Row], path: FilePath) -> None:
    """Check the plan, and write it as an Excel workbook. The rows of a sweep are written as a study."""
    write_file(path, plan_workbook(result) if isinstance(result, Result) else study_workbook(result, Aims()))


def run_request(request: Request, watch: Watch, cache: bool = True, last: Result | None = None) -> Result:
    """A run that goes on from the `last` one depends on more than its request, so the cache is left out of it."""
    if last and may_start_from(last, request):
        return Result(request, run(request, watch, last))
    outcome = Cache().recall(request.key) if cache else None
    if outcome is None:
        outcome = run(request, watch)
        if cache:
            Cache().keep(request.key, outcome)
    return Result(request, outcome)


def options_of(search: Mapping[str, Any]) -> Options:
    ga = GaSettings(**{name: value for name, value in search.items() if name in GA_RANGES})
    return Options(**{name: value for name, value in search.items() if name not in GA_RANGES}, ga=ga)


def write_file(path: FilePath, data: bytes) -> None:
    try:
        write_whole(Path(path), data)
    except OSError as error:
        raise InputError(
            f"{os.fspath(path)} cannot be written: {error.strerror}. Close it if it is open, or choose another place."
        ) from None


def _as_plan(plan: Plan | FilePath, orders: Orders, scenario: Scenario | None) -> Plan:
    return plan if isinstance(plan, Plan) else read_plan(open_path(plan), orders, scenario or Scenario())
