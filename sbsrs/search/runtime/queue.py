"""The queue in which searches wait for free cores, first come, first served."""

import contextlib
import threading
from collections.abc import Iterator

from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.search.runtime.workers import cores, searches_at_once

_changed = threading.Condition()
_line: list[object] = []


class Cancelled(Exception):
    """Stop came before there was a plan to keep."""


@contextlib.contextmanager
def queued(watch: Watch) -> Iterator[None]:
    ticket = object()
    with _changed:
        _line.append(ticket)
    try:
        with _changed:
            while (ahead := _line.index(ticket)) >= searches_at_once() and not watch.stop.is_set():
                watch.report(Progress(f"Waiting for a free core, with {ahead} ahead", 0.0))
                _changed.wait(0.2)
        if watch.stop.is_set():
            raise Cancelled
        yield
    finally:
        with _changed:
            _line.remove(ticket)
            _changed.notify_all()


def cores_a_search() -> int:
    return cores() // searches_at_once()
