"""Compiling the kernels ahead of a search, so that no time limit pays for it.

The first compile runs in other processes. They share the work, and leave this one free to serve pages.
"""

import contextlib
import functools
import hashlib
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from pathlib import Path

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.compiled import cache_folder
from sbsrs.model.goods import Good
from sbsrs.model.options import GaSettings, Options
from sbsrs.model.orders import Orders
from sbsrs.model.scenario import Scenario
from sbsrs.model.site import Site
from sbsrs.search.bound import lower_bound
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.local_search import Leg, Terms
from sbsrs.search.placing.bin_packing import complete
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.starting_plans import idle_goods_near
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Control, Watch
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.solve import sequence, solve
from sbsrs.timing.timeline import timeline

_lock = threading.Lock()
_ready = threading.Event()


def _tiny() -> Problem:
    time = np.datetime64("2026-01-01T00:00:00") + np.array([0, 0, 0, 4000, 4000])
    lines = np.array([0, 1, 2, 1, 2], np.int32)
    orders = Orders(time, lines, np.ones(5), lines, ("a", "b", "c"), tuple(map(Good, "abcd")))
    return Problem(orders, Scenario(Site(aisles=2, tiers=2, columns=2, shuttles=1), ngmax=2, timing="cycle"))


def _annealer() -> tuple[Annealer, Ints]:
    problem, where = _tiny(), np.arange(4, dtype=np.int32)
    return Annealer(problem, problem.demand, Today(where, 16), where, 0, Control(Watch(), 1, False), Workers(1)), where


def _annealing() -> None:
    annealer, goods = _annealer()
    annealer.islands[0].improve(annealer.shared, Leg(goods, annealer.problem.limits.blocked, 1.0, 1.0, 0, 0.0, Terms()))


def _the_rest() -> None:
    annealer, where = _annealer()
    annealer.islands[0].load(annealer.shared, where, annealer.today.totes(where), exactly=True)
    problem = annealer.problem
    where = complete(problem, np.full(4, NOWHERE, np.int32))
    ga = GaSettings(population=2, generations=1, crossover=1, mutation=1)
    solve(problem, Options(method="paper", ga=ga), Watch(threads=1), Today(where, 16))
    timeline(sequence(problem, where, Watch(threads=1)).schedule, 0)
    lower_bound(problem)
    idle_goods_near(problem, where, where >= 0)


_PARTS: dict[str, Callable[[], None]] = {"annealing": _annealing, "rest": _the_rest}


@functools.cache
def _marker() -> Path:
    """Numba also compiles anew for files that have moved or have a new date, so the name covers both."""
    package = Path(__file__).parents[2]
    files = sorted(path for layer in ("timing", "search") for path in (package / layer).rglob("*.py"))
    state = hashlib.sha256(repr([(path, path.stat().st_mtime_ns) for path in files]).encode()).hexdigest()
    return Path(cache_folder("sbsrs.search.runtime.warmup"), f"compiled-{state[:16]}")


def needs_compiling() -> bool:
    """Whether `warm_up` will take long, as it does once after each install or upgrade."""
    return not _ready.is_set() and not _marker().exists()


def warm_up() -> None:
    with _lock:
        if _ready.is_set():
            return
        if needs_compiling():
            _compile_elsewhere()
        for part in _PARTS.values():
            part()
        with contextlib.suppress(OSError):
            _marker().touch()
        _ready.set()


def _compile_elsewhere() -> None:
    """If these fail, the kernels are simply compiled here."""
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
    env = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(_marker().parents[2])}
    with contextlib.suppress(OSError):
        command = [sys.executable, "-P", "-m", "sbsrs.search.runtime.warmup"]
        quiet = subprocess.DEVNULL
        for child in [
            subprocess.Popen([*command, part], env=env, stdin=quiet, stdout=quiet, stderr=quiet) for part in _PARTS
        ]:
            child.wait()


if __name__ == "__main__":
    _PARTS[sys.argv[1]]()
