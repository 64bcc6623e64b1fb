"""Compiling the kernels ahead of a search, so that no time limit pays for it.

The first compile runs in other processes. They share the work, and leave this one free to serve pages.
"""

import contextlib
import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable
from dataclasses import replace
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
from sbsrs.search.by_trips.balance import balanced
from sbsrs.search.by_trips.regroup import Regrouping
from sbsrs.search.classes import ranked
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.local_search import Leg
from sbsrs.search.operators.best_fit import new_packer
from sbsrs.search.operators.crossover import cross
from sbsrs.search.operators.mutation import mutate
from sbsrs.search.outlook import history_of
from sbsrs.search.placing.bin_packing import complete
from sbsrs.search.placing.layout import NOWHERE, layout_of
from sbsrs.search.placing.mending import mended
from sbsrs.search.placing.starting_plans import idle_goods_near
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Budget, Control, Watch
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.solve import sequence, solve
from sbsrs.search.terms import Terms
from sbsrs.timing.timeline import timeline

_LOWEST_PRIORITY = 19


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
    _by_trips()


def _the_rest() -> None:
    annealer, where = _annealer()
    problem, island = annealer.problem, annealer.islands[0]
    island.load(annealer.shared, where, annealer.today.totes(where), exactly=True)
    limits, packer, rng = problem.limits, new_packer(problem), island.state.rng
    where = complete(problem, np.full(4, NOWHERE, np.int32))
    cross(limits, layout_of(where, limits), layout_of(where, limits), packer, rng)
    mutate(limits, layout_of(where, limits), packer, rng)
    mended(problem, Today(where, 16))
    solve(problem, Options(method="seed"), Watch(threads=1), Today(where, 16))
    lower_bound(problem)
    lower_bound(replace(problem, scenario=replace(problem.scenario, timing="dispatch")))
    idle_goods_near(problem, where, where >= 0)


def _by_trips() -> None:
    problem = _tiny()
    problem = replace(problem, scenario=replace(problem.scenario, picking="fewest"))
    where, stop = np.arange(4, dtype=np.int32), threading.Event()
    outlook, today = history_of(problem.on(where)), Today(where, 16)
    Regrouping(problem, outlook, 1.0, 0, 0, Workers(1)).anneal(where, today, Budget(1e-5, False, stop), lambda _: None)
    balanced(problem, outlook, today, where, 1.0, 0, Budget(1e-5, False, stop), lambda _: None)


def _paper() -> None:
    ga = GaSettings(population=2, generations=1, crossover=1, mutation=1)
    solve(_tiny(), Options(method="paper", ga=ga), Watch(threads=1))


def _timeline() -> None:
    timeline(sequence(_tiny(), ranked(_tiny(), np.arange(4, dtype=np.int32)), Watch(threads=1)).schedule, 0)


_PARTS: dict[str, Callable[[], None]] = {
    "annealing": _annealing,
    "rest": _the_rest,
    "paper": _paper,
    "timeline": _timeline,
}


def _marker(part: str) -> Path:
    return Path(cache_folder("sbsrs.search.runtime.warmup"), f"compiled-{part}-{sys.implementation.cache_tag}")


class _Stage:
    """Parts that are compiled side by side. A run that waits for one stage does not wait for another."""

    def __init__(self, *parts: str) -> None:
        self._parts, self._lock, self._ready = parts, threading.Lock(), False

    def uncompiled(self) -> list[str]:
        return [] if self._ready else [part for part in self._parts if not _marker(part).exists()]

    def load(self, yielding: bool = False) -> None:
        with self._lock:
            if self._ready:
                return
            _compile_elsewhere(self.uncompiled(), yielding)
            for part in self._parts:
                _PARTS[part]()
                with contextlib.suppress(OSError):
                    _marker(part).touch()
            self._ready = True


_SEARCH, _PAPER, _TIMELINE = _Stage("annealing", "rest"), _Stage("paper"), _Stage("timeline")


def needs_compiling(method: str = "hybrid") -> bool:
    """Whether `warm_up_for` will take long, as it does once after each install or upgrade."""
    return bool(_SEARCH.uncompiled() or (method == "paper" and _PAPER.uncompiled()))


def warm_up_for(method: str = "hybrid") -> None:
    """Only what a run by this method needs."""
    _SEARCH.load()
    if method == "paper":
        _PAPER.load()


def warm_up() -> None:
    """Everything, and first what the usual run needs. The rest gives way to a search that starts meanwhile."""
    _SEARCH.load()
    _TIMELINE.load(yielding=True)
    _PAPER.load(yielding=True)


def _compile_elsewhere(parts: list[str], yielding: bool) -> None:
    """If these fail, the kernels are simply compiled here."""
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
    env = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(_marker("rest").parents[2])}
    with contextlib.suppress(OSError):
        command = [sys.executable, "-P", "-m", "sbsrs.search.runtime.warmup"]
        quiet = subprocess.DEVNULL
        flags = getattr(subprocess, "IDLE_PRIORITY_CLASS", 0) if yielding else 0  # only Windows has it
        children = [
            subprocess.Popen([*command, part], env=env, stdin=quiet, stdout=quiet, stderr=quiet, creationflags=flags)
            for part in parts
        ]
        for child in children:
            if yielding and sys.platform != "win32":
                with contextlib.suppress(OSError):
                    os.setpriority(os.PRIO_PROCESS, child.pid, _LOWEST_PRIORITY)
            child.wait()


if __name__ == "__main__":
    gc.disable()  # the process is short, and compiling makes many objects to walk through
    _PARTS[sys.argv[1]]()
    os._exit(0)  # the kernels are on disk, and tidying up takes time
