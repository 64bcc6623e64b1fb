"""Re-slotting full racks: python -m benchmarks.full_rack (Linux)"""

import functools
import tempfile
import time
import timeit
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import DATA, real, run_parts, table
from benchmarks.speed import WARM, python
from benchmarks.trials import CONTROLLERS, ORDERS, SITE, STOCK, ZONED_STOCK, Rack, Trial, read_rack
from sbsrs.model.options import Options
from sbsrs.model.scenario import PUT_AWAYS
from sbsrs.model.stock import in_rack
from sbsrs.search.classes import as_listed
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.island import Cooling
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Control, Watch
from sbsrs.search.runtime.warmup import warm_up
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.solve import sequence, solve

_RETAIL = (ORDERS, "--current", STOCK, "--site", SITE)
_SEEDS = range(3)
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
    yield _row("--time-limit 30 --holdout 0.2 --robust --max-moves 200")
    yield from map(_row, ("--time-limit 10", "--timing dispatch --put-away zones --prove --robust --out plan.xlsx"))
    yield from (_row(f"--time-limit 15 --max-repacks {budget}") for budget in (0, 200))
    yield from (_row(f"--time-limit 10{more}", [ORDERS], "Empty rack,") for more in ("", " --max-fill 0.8"))


def _whole(rack: Rack, **settings: Any) -> tuple[Problem, Today]:
    trial = Trial.of(rack, **settings)
    return Problem(in_rack(rack[0], rack[2]), trial.seen.scenario, trial.seen.stock), trial.today


def _controllers() -> Iterator[list[str]]:
    warm_up()
    for name, settings in CONTROLLERS.items():
        seconds = 20 if settings["timing"] == "dispatch" else 30
        for rack, stock in (("random", STOCK), ("zoned", ZONED_STOCK)):
            trial = Trial.of(read_rack(stock=stock), **settings)
            others = trial.plan(method="seed"), trial.plan(method="paper", time_limit=seconds)
            ours = [trial.replay(trial.plan(robust=True, time_limit=seconds, seed=seed)) for seed in _SEEDS]
            net = [1 - replay.with_refills / trial.before.with_refills for replay in ours]
            picking = [1 - replay.total_seconds / trial.before.total_seconds for replay in ours]
            spreads = (f"{np.mean(each):.1%} ({min(each):.1%} to {max(each):.1%})" for each in (net, picking))
            yield [name, rack, *(f"{trial.saved(plan):.1%}" for plan in others), *spreads]


def _replays(rack: Rack) -> Iterator[list[str]]:
    """Today's rack over all days: the median of five."""
    for put_away in PUT_AWAYS:
        problem, today = _whole(rack, timing="dispatch", put_away=put_away)
        replay = functools.partial(sequence, problem, as_listed(problem, today.home), Watch())
        yield [f"`{put_away}`", f"{np.median(timeit.repeat(replay, number=1, repeat=5)):.2f} s"]


def _large() -> None:
    with tempfile.TemporaryDirectory() as folder:
        python(DATA / "large_site.py", folder)
        orders, goods, stock, site = (Path(folder, n) for n in ("orders.csv", "goods.csv", "stock.csv", "site.toml"))
        table(_HEADER, [_row("--time-limit 60", (orders, "--goods", goods, "--current", stock, "--site", site))])
        rack = read_rack(orders, stock, site, goods)
    warm_up()
    table(["Large site", "A replay"], _replays(rack))
    problem, today = _whole(rack)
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
        problem, today = _whole(read_rack(), **settings)
        with Workers() as workers:
            control = Control(Watch(), 2, timed=True)
            annealer = Annealer(problem, problem.demand, today, today.home, 0, control, workers)
            annealer.learn(today.home)
            started = time.perf_counter()
            annealer.together(today.home, Cooling(annealer.hot / 5, annealer.cold), control.budget.within(2), print, 0)
        seconds = (time.perf_counter() - started) / annealer.islands[0].weighed
        yield [", ".join(f"{name} {value}" for name, value in settings.items()) or "default", f"{seconds * 1e6:.2f} µs"]


def main() -> None:
    if real(ORDERS.name):
        python("-c", WARM)
        header = ["Controller", "Today's rack", "`seed`", "`paper`", "`hybrid --robust`", "Its pick time alone"]
        parts = {
            "controllers": lambda: table(header, _controllers()),
            "replays": lambda: table(["retail_site", "A replay"], _replays(read_rack())),
            "retail": lambda: table(_HEADER, _searches()),
            "large": _large,
        }
        run_parts(parts | {"steps": lambda: table(["Settings", "A step"], _steps())}, __doc__)


if __name__ == "__main__":
    main()
