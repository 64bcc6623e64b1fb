"""Re-slotting full racks: python -m benchmarks.full_rack (Linux)"""

import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common import DATA, real, run_parts, table
from benchmarks.speed import WARM, python
from benchmarks.trials import CONTROLLERS, ORDERS, SITE, STOCK, ZONED_STOCK, Rack, Trial, read_rack
from sbsrs import optimize
from sbsrs.model.options import Options
from sbsrs.model.stock import in_rack
from sbsrs.search.classes import Slotting, as_listed
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.island import Cooling
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Control, Watch
from sbsrs.search.runtime.warmup import warm_up
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.solve import sequence, solve
from sbsrs.studies.run.outcome import Replay

_RETAIL = (ORDERS, "--current", STOCK, "--site", SITE)
_SEEDS = range(2)
_SPREADING = (("oldest", 0, None), ("fewest", 0, None), ("fewest", 1, None), ("fewest", 3, 1000), ("fewest", 3, None))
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
            net = [replay.net_saving(trial.before) for replay in ours]
            picking = [1 - replay.total_seconds / trial.before.total_seconds for replay in ours]
            spreads = (f"{np.mean(each):.1%} ({min(each):.1%} to {max(each):.1%})" for each in (net, picking))
            yield [name, rack, *(f"{trial.saved(plan):.1%}" for plan in others), *spreads]


def _portions() -> Iterator[list[str]]:
    warm_up()
    for picking, portions, repacks in _SPREADING:
        trial = Trial.of(read_rack(), timing="dispatch", put_away="zones", picking=picking, portions=portions or 1)
        if not portions:
            yield _spread("today's", picking, [trial.before], 0)
            continue
        plans = [trial.plan(repacks, robust=True, time_limit=20, seed=seed) for seed in _SEEDS]
        name = f"`--portions {portions}`" + (f" `--max-repacks {repacks}`" if repacks else "")
        yield _spread(
            name, picking, list(map(trial.replay, plans)), np.mean([each.repacks(trial.today) for each in plans])
        )


def _spread(rack: str, picking: str, replays: list[Replay], repacks: Any) -> list[str]:
    counts = np.mean([(each.tote_trips, each.refills.times, each.with_refills) for each in replays], axis=0)
    return [rack, f"`{picking}`", *(f"{count:,.0f}" for count in (repacks, *counts))]


def _recommended() -> Iterator[list[str]]:
    orders, scenario, current = read_rack()
    for site_hour, growth in ((1, 1), (1, 2), (3, 1)):
        settings = {"picking": "fewest", "portions": 3, "site_hour": site_hour, "growth": growth}
        site = scenario.changed(CONTROLLERS["`dispatch`, `zones`"] | settings)
        runs = (
            optimize(orders, site, current=current, recommend=True, effort="quick", seed=seed, cache=False).figures()
            for seed in _SEEDS
        )
        yield [str(site_hour), str(growth), *map(_paying, runs)]


def _paying(run: dict[str, Any]) -> str:
    if run["payback_days"] is None:
        return "nothing"
    return f"{run['repacks']:,} repacks, {run['plan_saving']:.1%}, {run['payback_days']:.0f} days"


def _replays(rack: Rack) -> Iterator[list[str]]:
    """Today's rack over all days: the median of five."""
    for put_away, picking in (("fixed", "oldest"), ("zones", "oldest"), ("zones", "fewest")):
        problem, today = _whole(rack, timing="dispatch", put_away=put_away, picking=picking)
        where, classes, _ = as_listed(problem, today.home)
        seconds = []
        for swap in range(1, 6):  # another rack each time, as the picks of the last few are kept
            other = np.where(where == where[0], where[-swap], np.where(where == where[-swap], where[0], where))
            started = time.perf_counter()
            sequence(problem, Slotting(other, classes), Watch())
            seconds.append(time.perf_counter() - started)
        yield [f"`{put_away}`, `{picking}`", f"{np.median(seconds):.2f} s"]


def _large() -> None:
    with tempfile.TemporaryDirectory() as folder:
        python(DATA / "large_site.py", folder)
        orders, goods, stock, site = (Path(folder, n) for n in ("orders.csv", "goods.csv", "stock.csv", "site.toml"))
        data, spread = (orders, "--goods", goods, "--current", stock, "--site", site), "--picking fewest --portions 3"
        table(_HEADER, [_row(f"--time-limit 60 --timing dispatch --put-away zones {spread}", data)])
        rack = read_rack(orders, stock, site, goods)
    warm_up()
    table(["Large site", "A replay"], _replays(rack))


def _cores() -> Iterator[list[object]]:
    warm_up()
    problem, today = _whole(read_rack())
    solve(problem, Options(time_limit=0.1), Watch(), today)  # so that no row pays for the batches
    for cores, limit in ((2, 10), (1, 16)):
        run = solve(problem, Options(time_limit=limit), Watch(threads=cores), today)
        yield [cores, f"{limit} s", f"{run.schedule.total_seconds:,.0f} s"]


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
        parts = {  # whole commands first: a child's peak memory is at least its parent's
            "retail": lambda: table(_HEADER, _searches()),
            "large": _large,
            "controllers": lambda: table(header, _controllers()),
            "portions": lambda: table(["Rack", "Picking", "Repacks", "Trips", "Refills", "Seconds"], _portions()),
            "recommended": lambda: table(["`--site-hour`", "`--growth`", "Seed 0", "Seed 1"], _recommended()),
            "replays": lambda: table(["retail_site", "A replay"], _replays(read_rack())),
            "cores": lambda: table(["Cores", "Limit", "Total"], _cores()),
        }
        run_parts(parts | {"steps": lambda: table(["Settings", "A step"], _steps())}, __doc__)


if __name__ == "__main__":
    main()
