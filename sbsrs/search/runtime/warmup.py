"""Compiling the kernels ahead of a search, so that no time limit pays for it.

The first compile runs in other processes. They share the work, and leave this one free to serve pages.
"""

import contextlib
import gc
import os
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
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
from sbsrs.search.hybrid.exact import new_exact, time_plan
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
from sbsrs.search.runtime.rng import stream
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.solve import sequence, solve
from sbsrs.search.terms import Terms
from sbsrs.timing.timeline import timeline

_LOWEST_PRIORITY = 19


def _tiny(**settings: str) -> Problem:
    time = np.datetime64("2026-01-01T00:00:00") + np.array([0, 0, 0, 4000, 4000])
    lines = np.array([0, 1, 2, 1, 2], np.int32)
    orders = Orders(time, lines, np.ones(5), lines, ("a", "b", "c"), tuple(map(Good, "abcd")))
    site = Site(aisles=2, tiers=2, columns=2, shuttles=1)
    return Problem(orders, Scenario(site, ngmax=2, timing="dispatch").changed(settings))


def _rack() -> tuple[Ints, Today]:
    where = np.arange(4, dtype=np.int32)
    return where, Today(where, 16)


def _annealed(problem: Problem) -> Annealer:
    """The lone trips' times are made up, so that this need not wait for the kernel that gives them."""
    vars(problem)["alone_seconds"], (where, today) = np.ones(16), _rack()
    annealer = Annealer(problem, problem.demand, today, where, 0, Control(Watch(), 1, False), Workers(1))
    annealer.islands[0].improve(annealer.shared, Leg(where, problem.limits.blocked, 1.0, 1.0, 0, 0.0, Terms()))
    return annealer


def _moment() -> Budget:
    return Budget(1e-5, False, threading.Event())


def _regrouped(problem: Problem) -> None:
    where, today = _rack()
    outlook = history_of(problem.on(where))
    Regrouping(problem, outlook, 1.0, 0, 0, Workers(1)).anneal(where, today, _moment(), lambda _: None)


def _annealing() -> None:
    _regrouped(_annealed(_tiny()).problem)


def _replaying() -> None:
    problem, (where, today) = _tiny(), _rack()
    solve(problem, Options(method="seed"), Watch(threads=1), today)
    balanced(problem, history_of(problem), today, where, 1.0, 0, _moment(), lambda _: None)
    limits, packer, rng = problem.limits, new_packer(problem), stream(0)
    where = complete(problem, np.full(4, NOWHERE, np.int32))
    cross(limits, layout_of(where, limits), layout_of(where, limits), packer, rng)
    mutate(limits, layout_of(where, limits), packer, rng)
    mended(problem, today)
    lower_bound(problem)
    idle_goods_near(problem, where, where >= 0)
    _paper(problem)


def _exact_annealing() -> None:
    _annealed(_tiny(timing="cycle"))


def _sequencing() -> None:
    problem, (where, today) = _tiny(timing="cycle"), _rack()
    solve(problem, Options(method="seed"), Watch(threads=1), today)
    time_plan(problem.limits, new_exact(problem, problem.demand), where)


def _paper(problem: Problem) -> None:
    ga = GaSettings(population=2, generations=1, crossover=1, mutation=1)
    solve(problem, Options(method="paper", ga=ga), Watch(threads=1))


def _timeline() -> None:
    problem = _tiny(timing="cycle")
    timeline(sequence(problem, ranked(problem, _rack()[0]), Watch(threads=1)).schedule, 0)


_PARTS: dict[str, Callable[[], None]] = {
    "annealing": _annealing,
    "replaying": _replaying,
    "picking": lambda: _regrouped(_tiny(picking="fewest")),
    "exact": _exact_annealing,
    "sequencing": _sequencing,
    "paper": lambda: _paper(_tiny(timing="cycle")),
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


_USUAL, _PICKING, _SEQUENCING = _Stage("annealing", "replaying"), _Stage("picking"), _Stage("exact", "sequencing")
_PAPER, _TIMELINE = _Stage("paper"), _Stage("timeline")


def _stages(scenario: Scenario | None, method: str) -> Iterator[_Stage]:
    yield _USUAL
    if scenario and scenario.any_tote_serves:
        yield _PICKING
    if scenario and not scenario.dispatched:
        yield _SEQUENCING
        if method == "paper":
            yield _PAPER


def needs_compiling(scenario: Scenario | None = None, method: str = "hybrid") -> bool:
    """Whether `warm_up_for` will take long, as it does once after each install or upgrade."""
    return any(stage.uncompiled() for stage in _stages(scenario, method))


def warm_up_for(scenario: Scenario | None = None, method: str = "hybrid") -> None:
    """Only what such a run needs. Without a scenario, it is under `dispatch`, and picks oldest first."""
    for stage in _stages(scenario, method):
        stage.load()


def warm_up() -> None:
    """Everything, and first what the usual run needs. The rest gives way to a search that starts meanwhile."""
    _USUAL.load()
    for stage in (_PICKING, _SEQUENCING, _TIMELINE, _PAPER):
        stage.load(yielding=True)


def _compile_elsewhere(parts: list[str], yielding: bool) -> None:
    """If these fail, the kernels are simply compiled here."""
    paths = os.pathsep.join(filter(None, [str(Path(__file__).parents[3]), os.environ.get("PYTHONPATH")]))
    env = os.environ | {"PYTHONPATH": paths, "NUMBA_CACHE_DIR": str(_marker("replaying").parents[2])}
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
