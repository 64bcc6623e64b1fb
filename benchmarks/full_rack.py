"""Re-slotting full racks: python -m benchmarks.full_rack (Linux)"""

import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from benchmarks.common import DATA, real, run_parts, table
from benchmarks.speed import WARM, python
from sbsrs import read_orders, read_site
from sbsrs.files.formats.detect import open_path
from sbsrs.files.reading.plans import read_plan
from sbsrs.model.options import Options
from sbsrs.model.stock import stock_of
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.island import Cooling
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Control, Watch
from sbsrs.search.runtime.warmup import warm_up
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.solve import solve
from sbsrs.studies.run.request import Request

_ORDERS, _STOCK, _SITE = (DATA / f"retail_site{end}" for end in (".xlsx", "_stock.csv", ".toml"))
_RETAIL = (_ORDERS, "--current", _STOCK, "--site", _SITE)
_HEADER = ["Run", "Total", "Saved", "On unseen days", "Tote moves", "Repacks", "Totes", "Whole command"]
_MACHINERY: tuple[dict[str, Any], ...] = (
    {},
    {"lifts": 2},
    {"depth": 2},
    {"stations": 3},
    {"batch_by": "orders", "batch_orders": 7},
    {"growth": 1.3},
)


def _row(flags: str, data: Sequence[object] = _RETAIL, name: str = "") -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        words = [Path(folder, word) if word.endswith(".xlsx") else word for word in flags.split()]
        done = python("-m", "sbsrs", "optimize", *data, *words, "--json", "--no-cache")
    out = done.out
    unseen = 1 - out["holdout_seconds"] / out["holdout_baseline_seconds"] if "holdout_seconds" in out else None
    shares = (1 - out["total_seconds"] / out["baseline_seconds"], out.get("expected_saving", unseen))
    return [
        f"{name} `{flags}`".strip(),
        f"{out['total_seconds']:,.0f} s",
        *("" if share is None else f"{share:.1%}" for share in shares),
        *(f"{out[key]:,}" if key in out else "" for key in ("tote_moves", "repacks", "totes_used")),
        str(done),
    ]


def _searches() -> Iterator[list[str]]:
    yield _row("--time-limit 30 --out plan.xlsx")
    yield from (_row(f"--time-limit 30 --holdout 0.2 --robust{more}") for more in ("", " --max-moves 200"))
    yield from map(_row, ("--prove --robust", "--time-limit 10", "--method seed --holdout 0.2"))
    yield _row("--method paper --time-limit 15 --holdout 0.2")
    yield from (_row(f"--time-limit 15 --max-repacks {budget}") for budget in (0, 200))
    yield from (_row(f"--time-limit 10{more}", [_ORDERS], "Empty rack,") for more in ("", " --max-fill 0.8"))


def _problem(
    orders: Path, stock: Path, site: Path, goods: Path | None = None, **settings: Any
) -> tuple[Problem, Today]:
    lines, scenario = read_orders(orders, goods=goods), read_site(site).changed(settings)
    request = Request(lines, scenario, current=read_plan(open_path(stock), lines, scenario))
    problem = Problem(request.seen, scenario, stock_of(request.stocked, scenario, request.current))
    return problem, Today.of(problem.stock, scenario.site)


def _large() -> None:
    with tempfile.TemporaryDirectory() as folder:
        python(DATA / "large_site.py", folder)
        orders, goods, stock, site = (Path(folder, n) for n in ("orders.csv", "goods.csv", "stock.csv", "site.toml"))
        table(_HEADER, [_row("--time-limit 60", (orders, "--goods", goods, "--current", stock, "--site", site))])
        problem, today = _problem(orders, stock, site, goods)
    warm_up()
    solve(problem, Options(time_limit=0.1), Watch(), today)  # so that no row pays for the batches
    runs = (
        (n, limit, solve(problem, Options(time_limit=limit), Watch(threads=n), today))
        for n, limit in ((2, 20), (1, 32))
    )
    table(
        ["Cores", "Limit", "Total"],
        ([n, f"{limit} s", f"{run.schedule.total_seconds:,.0f} s"] for n, limit, run in runs),
    )


def _steps() -> Iterator[list[str]]:
    warm_up()
    for settings in _MACHINERY:
        problem, today = _problem(_ORDERS, _STOCK, _SITE, **settings)
        with Workers() as workers:
            control = Control(Watch(), 2, timed=True)
            annealer = Annealer(problem, problem.demand, today, today.home, 0, control, workers)
            annealer.learn(today.home)
            started = time.perf_counter()
            annealer.together(today.home, Cooling(annealer.hot / 5, annealer.cold), control.budget.part(2), print, 0)
        seconds = (time.perf_counter() - started) / annealer.islands[0].weighed
        yield [", ".join(f"{name} {value}" for name, value in settings.items()) or "default", f"{seconds * 1e6:.2f} µs"]


def main() -> None:
    if real(_ORDERS.name):
        python("-c", WARM)
        parts = {"retail": lambda: table(_HEADER, _searches()), "large": _large}
        run_parts(parts | {"steps": lambda: table(["Settings", "A step"], _steps())}, __doc__)


if __name__ == "__main__":
    main()
