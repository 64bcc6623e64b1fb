"""A clock that all but stands still while the computer sleeps. On Windows, `time.monotonic` runs on."""

import threading
import time

ROUND_SECONDS = 60  # the server reads the clock this often, so a much longer gap was sleep


class AwakeClock:
    def __init__(self) -> None:
        self._read, self._awake, self._lock = time.monotonic(), 0.0, threading.Lock()

    def __call__(self) -> float:
        with self._lock:
            before, self._read = self._read, time.monotonic()
            self._awake += min(self._read - before, 2 * ROUND_SECONDS)
            return self._awake


awake_seconds = AwakeClock()
