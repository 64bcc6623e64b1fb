"""Where a sweep's runs are computed: on this machine's cores, or on a Dask cluster."""

import contextlib
import time
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from typing import Any, Protocol

from sbsrs.compiled import fingerprint
from sbsrs.errors import InputError
from sbsrs.model.orders import Orders
from sbsrs.search.runtime.control import Watch
from sbsrs.search.runtime.queue import cores_a_search
from sbsrs.search.runtime.workers import searches_at_once
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Outcome
from sbsrs.studies.run.run import run_in_sweep

_CONNECT_SECONDS = 3
_NO_WORKERS_SECONDS = 20


def search_version() -> str:
    """It changes with any code that can change a result."""
    return fingerprint("sbsrs.studies.run.run")


class Pending(Protocol):
    def done(self) -> bool: ...
    def result(self) -> Outcome: ...


class Local:
    def __init__(self) -> None:
        self._pool = ThreadPoolExecutor(searches_at_once(), "sbsrs-sweep")
        self._watch = Watch(threads=cores_a_search())

    def submit(self, request: Request, neighbour: Outcome | None) -> Pending:
        return self._pool.submit(run_in_sweep, request, self._watch, neighbour)

    def check(self) -> None:
        """Local threads do not go away."""

    def close(self) -> None:
        self._watch.stop.set()
        self._pool.shutdown(cancel_futures=True)


class Cluster:
    """The orders are sent once. The scheduler keeps them, so that it can hand them to any worker, new ones too."""

    def __init__(self, address: str, orders: Orders) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError('Running on a cluster needs Dask. Install it with: pip install ".[cluster]"') from None
        self._address, self._orders = address, orders
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except Exception:
            raise InputError(
                f"No Dask scheduler answers at {address}. Check the address (like tcp://host:8786) and that the "
                "scheduler runs, or leave it out to use this machine."
            ) from None
        self._sent: Any = None
        self._checked = self._had_workers = time.monotonic()

    def submit(self, request: Request, neighbour: Outcome | None) -> Pending:
        if self._sent is None:
            with warnings.catch_warnings(action="ignore"):  # about the size of the graph
                self._sent = self._client.submit(_unbox, _Box(self._orders), pure=False)
        rest = {part.name: getattr(request, part.name) for part in fields(request) if part.name != "orders"}
        future: Pending = self._client.submit(
            _run_there, self._sent, _Box((rest, neighbour, search_version())), pure=False
        )
        return _Remote(future, self._address)

    def check(self) -> None:
        now = time.monotonic()
        if now > self._checked + 1:
            self._checked = now
            with contextlib.suppress(Exception):
                if self._client.status == "running" and self._client.nthreads():
                    self._had_workers = now
            if now > self._had_workers + _NO_WORKERS_SECONDS:
                raise InputError(
                    f"The cluster at {self._address} has no workers, or no longer answers. Start a worker and run the "
                    "sweep again: finished rows are kept."
                )

    def close(self) -> None:
        with contextlib.suppress(Exception):
            self._client.close(timeout=_CONNECT_SECONDS)


class _Box:
    """Keeps Dask from looking for tasks inside a value."""

    def __init__(self, value: Any) -> None:
        self.value = value


class _Remote:
    def __init__(self, future: Pending, address: str) -> None:
        self._future, self._address = future, address

    def done(self) -> bool:
        return self._future.done()

    def result(self) -> Outcome:
        try:
            return self._future.result()
        except InputError:
            raise
        except Exception as error:
            raise ClusterFault(
                f"The cluster at {self._address} could not finish a run ({type(error).__name__}: {error}). Check that "
                "its "
                "workers run and have this version of sbsrs, then run the sweep again: finished rows are kept."
            ) from None


class ClusterFault(InputError):
    """It ends the sweep, unlike an error about one scenario."""


def _unbox(box: _Box) -> Any:
    return box.value


def _run_there(orders: Orders, box: _Box) -> Outcome:
    rest, neighbour, version = box.value
    if version != search_version():
        raise RuntimeError("a worker has another version of sbsrs or numba")
    return run_in_sweep(Request(orders, **rest), Watch(), neighbour)
