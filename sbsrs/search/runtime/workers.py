"""Running kernels on all cores."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import Self, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")

ISLANDS = 2  # parts of a search that run side by side. Fixed, so that a plan does not depend on the number of cores


def cores() -> int:
    """The cores that this process may use, or SBSRS_THREADS if that is set."""
    setting = os.environ.get("SBSRS_THREADS", "")
    if setting.isdecimal() and int(setting):
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """A pool of threads. Numba's own `parallel=True` can abort when two visitors' threads enter it."""

    def __init__(self, threads: int | None = None) -> None:
        self.threads = threads or cores()
        self._pool = ThreadPoolExecutor(self.threads, "sbsrs-search")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._pool.shutdown(cancel_futures=True)

    def map(self, work: Callable[[Task], Outcome], tasks: Iterable[Task]) -> list[Outcome]:
        return list(map(work, tasks) if self.threads == 1 else self._pool.map(work, tasks))


def searches_at_once() -> int:
    """A search keeps two cores busy."""
    return max(1, cores() // 2)
