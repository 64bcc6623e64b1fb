"""The columns that the planner chose for a header, remembered for the next file that has it."""

import contextlib
import json
from pathlib import Path

from sbsrs.files.columns.mapping import Mapping
from sbsrs.files.store.home import home, write_whole

COLUMNS_FORMAT = 1


def _path(signature: str) -> Path:
    return home() / "columns" / f"{signature}.json"


def recall_columns(signature: str) -> Mapping:
    try:
        return {
            role: tuple(map(str, names)) for role, names in json.loads(_path(signature).read_bytes())["columns"].items()
        }
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def remember_columns(signature: str, mapping: Mapping) -> None:
    with contextlib.suppress(OSError):
        _path(signature).parent.mkdir(parents=True, exist_ok=True)
        write_whole(_path(signature), json.dumps({"format": COLUMNS_FORMAT, "columns": mapping}).encode())
