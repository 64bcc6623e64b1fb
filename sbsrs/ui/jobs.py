"""Work that goes on in the background, whatever page the planner is on."""

import logging
import threading
import time
from collections.abc import Callable

from sbsrs.errors import InputError
from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.search.runtime.queue import Cancelled, cores_a_search

ABANDONED_SECONDS = 15 * 60
UNEXPECTED = "Something went wrong that should not have. Your data is still loaded. The cause is in the app's log."


class Job:
    """It stops by itself when no browser has asked about it for a long time."""

    def __init__(self, work: Callable[[Watch], None]) -> None:
        self.progress = Progress("Starting", 0.0)
        self.error: str | None = None
        self.stop = threading.Event()
        self._asked = time.monotonic()
        self._thread = threading.Thread(target=self._run, args=(work,), name="sbsrs-job", daemon=True)
        self._thread.start()

    def running(self, wait: float = 0.0) -> bool:
        self._asked = time.monotonic()
        self._thread.join(wait)
        return self._thread.is_alive()

    def _report(self, progress: Progress) -> None:
        self.progress = progress._replace(curve=progress.curve or self.progress.curve)
        if time.monotonic() > self._asked + ABANDONED_SECONDS:
            self.stop.set()

    def _run(self, work: Callable[[Watch], None]) -> None:
        try:
            work(Watch(self._report, self.stop, cores_a_search()))
        except Cancelled:
            pass
        except InputError as error:
            self.error = str(error)
        except Exception:
            logging.getLogger("sbsrs").exception("A background job failed")
            self.error = UNEXPECTED
