"""Work that goes on in the background, whatever page the planner is on."""

import logging
import threading
from collections.abc import Callable

from sbsrs.errors import InputError
from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.search.runtime.queue import Cancelled, cores_a_search
from sbsrs.ui.session.awake import awake_seconds

ABANDONED_SECONDS = 15 * 60
CACHED_WITHIN = 0.3  # seconds to wait for a new job, so that a cached result shows at once


def unexpected(error: Exception) -> str:
    cause = f"{type(error).__name__}: {error}".removesuffix(": ")
    return f"Something went wrong that should not have. Your data is still loaded. The cause: {cause}"


class Job:
    """Unless it may run `unattended`, it stops by itself when nobody has asked about it for a long time."""

    def __init__(self, work: Callable[[Watch], None], unattended: bool = False) -> None:
        self._unattended = unattended
        self.progress = Progress("Starting", 0.0)
        self.error: str | None = None
        self.stop = threading.Event()
        self._asked = awake_seconds()
        self._thread = threading.Thread(target=self._run, args=(work,), name="sbsrs-job", daemon=True)
        self._thread.start()

    def running(self, wait: float = 0.0) -> bool:
        self._asked = awake_seconds()
        self._thread.join(wait)
        return self._thread.is_alive()

    def _report(self, progress: Progress) -> None:
        self.progress = progress
        if not self._unattended and awake_seconds() > self._asked + ABANDONED_SECONDS:
            self.stop.set()

    def _run(self, work: Callable[[Watch], None]) -> None:
        try:
            work(Watch(self._report, self.stop, cores_a_search()))
        except Cancelled:
            pass
        except InputError as error:
            self.error = str(error)
        except Exception as error:
            logging.getLogger("sbsrs").exception("A background job failed")
            self.error = unexpected(error)
