"""Finished results by their request. It is only a shortcut: an entry that cannot be read or written is passed over."""

import contextlib
import os
from pathlib import Path

from sbsrs.files.store.home import home, write_whole
from sbsrs.files.store.serialize import pack_outcome, unpack_outcome
from sbsrs.studies.run.result import Outcome
from sbsrs.studies.sweep.runners import search_version

MOST_BYTES = 256 * 2**20
_BLOCK = 4096


class Cache:
    """One file an entry, named by the version of the search that made it. Those used longest ago go first."""

    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self._folder, self._most_bytes = home() / "cache", most_bytes

    def _path(self, key: str) -> Path:
        return self._folder / f"{search_version()}-{key[:40]}.npz"

    def recall(self, key: str) -> Outcome | None:
        try:
            outcome = unpack_outcome(self._path(key).read_bytes())
        except Exception:  # missing, or damaged in any of many ways
            return None
        with contextlib.suppress(OSError):
            os.utime(self._path(key))
        return outcome

    def keep(self, key: str, outcome: Outcome) -> None:
        """A stopped search is not what its request asked for, and is not kept."""
        if outcome.stopped:
            return
        with contextlib.suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            write_whole(self._path(key), pack_outcome(outcome))
            entries = sorted(((path.stat(), path) for path in self._folder.glob("*.npz")), key=lambda e: -e[0].st_mtime)
            size = 0
            for about, path in entries:
                size += max(about.st_size, _BLOCK)
                if size > self._most_bytes:
                    path.unlink(missing_ok=True)
