"""Running the scenarios of a sweep."""

import contextlib
import hashlib
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from sbsrs.errors import InputError
from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Outcome, Result
from sbsrs.studies.run.run import get_ready
from sbsrs.studies.sweep.grid import Grid
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.runners import Cluster, ClusterFault, Local, Pending


class Memory(Protocol):
    def recall(self, key: str) -> Outcome | None: ...
    def keep(self, key: str, outcome: Outcome) -> None: ...


@dataclass
class _Chain:
    """One repeat's way through scenarios that build on each other."""

    scenarios: list[int]
    repeat: int
    neighbour: Outcome | None = None
    key: str = ""
    request: Request | None = None
    pending: Pending | None = None


class Sweep:
    """`on_rows` is given the finished rows, in the grid's order, whenever there is a new one."""

    def __init__(self, grid: Grid, watch: Watch, memory: Memory | None, on_rows: Callable[[list[Row]], None]) -> None:
        self._grid, self._watch, self._memory, self._on_rows = grid, watch, memory, on_rows
        self._rows = [Row(settings, present=grid.present) for settings in grid.searched]
        step = 1 + len(grid.upgrades)
        self._asked = self._rows[::step]
        for i, row in enumerate(self._asked):
            row.upgrades = dict(zip(grid.upgrades, self._rows[i * step + 1 : (i + 1) * step], strict=True))
        self._done = self._computed = 0

    def run(self, scheduler: str | None = None) -> list[Row]:
        """After Stop, this gives the rows that are finished."""
        grid, watch = self._grid, self._watch
        chains = [_Chain(list(chain), repeat) for chain in grid.chains() for repeat in range(grid.repeats)]
        runs = len(self._rows) * grid.repeats
        with contextlib.closing(Cluster(scheduler, grid.base.orders) if scheduler else Local()) as runner:
            get_ready(watch, grid.base.scenario, grid.base.options.method)
            started = lap = time.perf_counter()
            while chains := [chain for chain in chains if chain.scenarios]:
                before = self._done
                for chain in chains:
                    self._advance(chain, runner)
                if watch.stop.is_set():
                    break
                lap = time.perf_counter() if self._done > before else lap
                left = (lap - started) / self._computed * (runs - self._done) if self._computed else None
                left = None if left is None else max(0.0, left - (time.perf_counter() - lap))
                watch.report(Progress(f"{self._done} of {runs} runs done", self._done / runs, left))
                if self._done == before:
                    runner.check()
                    watch.stop.wait(0.03)
        return self._finished()

    def _finished(self) -> list[Row]:
        return [row for row in self._asked if all(map(self._is_finished, (row, *row.upgrades.values())))]

    def _is_finished(self, row: Row) -> bool:
        return bool(row.error) or row.repeats == self._grid.repeats

    def _advance(self, chain: _Chain, runner: Local | Cluster) -> None:
        row = self._rows[chain.scenarios[0]]
        try:
            outcome = self._outcome(chain, runner)
            if outcome is None or chain.request is None:
                return
            row.add(chain.repeat, Result(chain.request, outcome))
            chain.neighbour = outcome
        except ClusterFault:
            raise
        except InputError as error:
            row.error = str(error)
        chain.scenarios.pop(0)
        chain.pending = None
        self._done += 1
        if self._is_finished(row):
            self._on_rows(self._finished())

    def _outcome(self, chain: _Chain, runner: Local | Cluster) -> Outcome | None:
        """None while the run is under way."""
        if chain.pending is None:
            chain.request = self._grid.request(chain.scenarios[0], chain.repeat)
            before = chain.neighbour.where.tobytes() + chain.neighbour.trips.tobytes() if chain.neighbour else b""
            chain.key = hashlib.sha256(b"sweep" + chain.request.key.encode() + before).hexdigest()
            if self._memory and (known := self._memory.recall(chain.key)):
                return known
            chain.pending = runner.submit(chain.request, chain.neighbour)
        if not chain.pending.done():
            return None
        outcome = chain.pending.result()
        self._computed += 1
        if self._memory:
            self._memory.keep(chain.key, outcome)
        return outcome
