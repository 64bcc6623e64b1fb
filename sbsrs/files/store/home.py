"""The folder for what is kept between starts."""

import os
import secrets
from pathlib import Path

import platformdirs


def home() -> Path:
    return Path(os.environ.get("SBSRS_HOME") or platformdirs.user_data_dir("sbsrs", appauthor=False)).expanduser()


def write_whole(path: Path, data: bytes) -> None:
    """A reader finds the old file or the new one, never a part."""
    draft = path.with_name(f".{secrets.token_hex(8)}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
