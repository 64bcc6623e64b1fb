"""Saved runs, in SQLite. Each holds its own orders, so it opens without the files it came from."""

import contextlib
import datetime as dt
import json
import sqlite3
from collections.abc import Iterator
from typing import Any, NamedTuple

from sbsrs.errors import InputError
from sbsrs.files.store.home import home
from sbsrs.files.store.serialize import pack_outcome, pack_request, unpack_outcome, unpack_request
from sbsrs.studies.run.result import Result

RUNS_FORMAT = 3
LONGEST_NAME = 120
_TABLE = """CREATE TABLE runs (
    id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, saved TEXT NOT NULL, summary TEXT NOT NULL,
    request BLOB NOT NULL, outcome BLOB NOT NULL
)"""


class SavedRun(NamedTuple):
    """`summary` holds the figures, the settings and the data's source."""

    id: int
    name: str
    saved: str
    summary: dict[str, Any]


class SavedRuns:
    def __init__(self) -> None:
        self.path = home() / "runs.sqlite"

    def all(self) -> list[SavedRun]:
        """The latest first."""
        if not self.path.exists():
            return []
        with self._open() as store:
            rows = store.execute("SELECT id, name, saved, summary FROM runs ORDER BY id DESC").fetchall()
            return [SavedRun(number, name, saved, json.loads(summary)) for number, name, saved, summary in rows]

    def save(self, name: str, result: Result) -> int:
        """Saving the same result under the same name again, as a double click does, changes nothing."""
        request = result.request
        summary = result.figures() | request.scenario.settings() | {"source": request.orders.source}
        saved = dt.datetime.now().astimezone().isoformat(timespec="seconds")
        row = (_checked(name), saved, json.dumps(summary), pack_request(request), pack_outcome(result.outcome))
        with self._open(writing=True) as store:
            same = "SELECT id FROM runs WHERE name = ? AND summary = ? AND request = ? AND outcome = ?"
            if known := store.execute(same, (row[0], *row[2:])).fetchone():
                return int(known[0])
            added = store.execute(
                "INSERT INTO runs (name, saved, summary, request, outcome) VALUES (?, ?, ?, ?, ?)", row
            )
            return added.lastrowid or 0

    def open(self, number: int) -> Result:
        with self._open() as store:
            row = store.execute("SELECT name, request, outcome FROM runs WHERE id = ?", (number,)).fetchone()
        if row is None:
            raise InputError("This run has been deleted. Choose another.")
        try:
            return Result(unpack_request(row[1]), unpack_outcome(row[2]))
        except Exception:
            raise InputError(f"The saved run {row[0]} is damaged. Restore {self.path} from a backup.") from None

    def rename(self, number: int, name: str) -> None:
        with self._open(writing=True) as store:
            store.execute("UPDATE runs SET name = ? WHERE id = ?", (_checked(name), number))

    def delete(self, number: int) -> None:
        with self._open(writing=True) as store:
            store.execute("DELETE FROM runs WHERE id = ?", (number,))

    @contextlib.contextmanager
    def _open(self, writing: bool = False) -> Iterator[sqlite3.Connection]:
        """One transaction. Nothing is written to a file that is damaged, or is not ours."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with contextlib.closing(sqlite3.connect(self.path, timeout=30, isolation_level=None)) as store:
                store.execute("BEGIN IMMEDIATE" if writing or not self.path.stat().st_size else "BEGIN")
                self._prepare(store, writing)
                yield store
                store.execute("COMMIT")
        except sqlite3.IntegrityError:
            raise InputError("A saved run has that name already. Choose another name, or delete that run.") from None
        except (OSError, sqlite3.DatabaseError, json.JSONDecodeError) as error:
            code = getattr(error, "sqlite_errorname", "")
            if isinstance(error, OSError) or code.startswith(
                ("SQLITE_BUSY", "SQLITE_CANT", "SQLITE_FULL", "SQLITE_READ", "SQLITE_IO")
            ):
                raise InputError(
                    f"The saved runs in {self.path} cannot be reached ({error}). Check the folder's rights and free "
                    "space, or set SBSRS_HOME to another folder."
                ) from None
            raise InputError(
                f"The store of saved runs, {self.path}, is damaged ({error}). It has been left as it is. Restore it "
                "from a backup, or move it away to start a new one."
            ) from None

    def _prepare(self, store: sqlite3.Connection, writing: bool) -> None:
        version = store.execute("PRAGMA user_version").fetchone()[0]
        if version > RUNS_FORMAT:
            raise InputError(f"{self.path} was written by a newer version of sbsrs. Upgrade sbsrs to open it.")
        if not version:
            if self.path.stat().st_size:
                raise sqlite3.DatabaseError("it is not a store of runs")
            store.execute(_TABLE)
            store.execute(f"PRAGMA user_version = {RUNS_FORMAT}")
        elif writing and (verdict := store.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise sqlite3.DatabaseError(" ".join(verdict.split()))
        elif writing and version < RUNS_FORMAT:  # older runs stay as they are, and are read as they were written
            store.execute(f"PRAGMA user_version = {RUNS_FORMAT}")


def _checked(name: str) -> str:
    if not 0 < len(name.strip()) <= LONGEST_NAME:
        raise InputError(f"A run needs a name of 1 to {LONGEST_NAME} characters. Type one.")
    return name.strip()
