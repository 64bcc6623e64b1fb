"""The folder for what is kept between starts."""

import os
import tempfile
from pathlib import Path

import platformdirs


def home() -> Path:
    return Path(os.environ.get("SBSRS_HOME") or platformdirs.user_data_dir("sbsrs", appauthor=False)).expanduser()


def write_whole(path: Path, data: bytes) -> None:
    """A reader finds the old file or the new one, never a part."""
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".writing-") as folder:
        draft = Path(folder, "draft")
        draft.write_bytes(data)
        draft.replace(path)
