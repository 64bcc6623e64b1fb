"""The files that a command writes: checked before the work, and not lost after it."""

import itertools
import os
from pathlib import Path

from sbsrs.cli.inputs import Flags, order_files
from sbsrs.cli.terminal import notify
from sbsrs.errors import InputError
from sbsrs.files.store.home import write_whole


def check_target(path: str | None, flags: Flags, suffix: str = ".xlsx") -> None:
    """Before any work is done: the file must have somewhere to go, and must not replace an input."""
    if path is None:
        return
    target = Path(path)
    inputs = [*order_files(flags), *(flags.get(name) for name in ("goods", "site", "current", "plan"))]
    if target.exists() and any(name and Path(name).exists() and target.samefile(name) for name in inputs):
        raise InputError(f"{path} is one of the input files, and would be overwritten. Choose another name.")
    if target.suffix.lower() != suffix or target.is_dir():
        kind = "a CSV file" if suffix == ".csv" else "an Excel workbook"
        raise InputError(f"{path} is to hold {kind}. Give it a file name that ends in {suffix}.")
    # By trying, since os.access says yes to any folder on Windows, where tempfile then retries without end.
    probe = target.with_name(f".{os.urandom(8).hex()}.tmp")
    try:
        probe.touch()
        probe.unlink()
    except OSError:
        raise InputError(
            f"{path} cannot be written: its folder is missing or read-only. Choose another place."
        ) from None
    try:
        if target.is_file():
            target.open("r+b").close()
    except OSError:
        raise InputError(
            f"{path} cannot be replaced: it is open in Excel or another program, or read-only. "
            "Close it, or choose another name."
        ) from None


def write_output(path: str, data: bytes) -> None:
    """Windows refuses to replace a file that was opened during the run. The result then goes beside it."""
    target = Path(path)
    try:
        try:
            write_whole(target, data)
        except PermissionError:
            names = (target.with_stem(f"{target.stem} ({number})") for number in itertools.count(2))
            beside = next(name for name in names if not name.exists())
            write_whole(beside, data)
            notify([f"{path} is open in another program, and was left as it was. The new file is {beside}."])
    except OSError as error:
        raise InputError(f"{path} cannot be written: {error.strerror}. Choose another place.") from None
