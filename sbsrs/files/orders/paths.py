"""Reading orders from files on disk."""

from collections.abc import Sequence
from typing import Any

from sbsrs.errors import InputError
from sbsrs.files.columns.choices import Choices
from sbsrs.files.formats.detect import FilePath, open_path
from sbsrs.files.orders.history import Reading, read_tables
from sbsrs.files.tables.table import tables_of


def read_paths(paths: Sequence[FilePath], goods: FilePath | None, encoding: str | None, **choices: Any) -> Reading:
    chosen = Choices(**choices)
    if not paths:
        raise InputError("No order file was given. Name at least one.")
    files = [tables_of(open_path(path, encoding)) for path in paths]
    return read_tables(files, [tables_of(open_path(goods, encoding))] if goods else [], chosen)
