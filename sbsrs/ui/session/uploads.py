"""Uploaded files, parsed once. A change of choices works on their tables, and reads no file again."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from sbsrs.errors import InputError, Undecided
from sbsrs.files.columns.choices import Choices
from sbsrs.files.formats.detect import open_file
from sbsrs.files.orders.columns import WhichColumn
from sbsrs.files.orders.history import Reading, read_tables
from sbsrs.files.orders.sheets import Sorted, sort_tables
from sbsrs.files.store.columns import recall_columns
from sbsrs.files.tables.table import Table, tables_of


@dataclass(frozen=True, eq=False)
class File:
    """`data` is kept only where the encoding was a guess, and may have to be chosen."""

    name: str
    tables: list[Table]
    data: bytes | None = None
    encoding: str | None = None


def file_of(name: str, data: bytes, encoding: str | None = None) -> File:
    sheets = open_file(data, name, encoding)
    unsure = encoding or any(sheet.notices for sheet in sheets)
    return File(name, tables_of(sheets), data if unsure else None, encoding)


@dataclass(frozen=True, eq=False)
class Upload:
    """It has either a `reading` or a `problem`. `question` names the choice, of `answers`, that settles it."""

    files: Sequence[File] = ()
    goods: Sequence[File] = ()
    choices: Choices = field(default_factory=Choices)
    reading: Reading | None = None
    problem: str = ""
    question: str = ""
    answers: tuple[str, ...] = ()
    which_column: WhichColumn | None = None
    serial: int = field(default_factory=itertools.count().__next__)  # gives its forms fresh widgets

    @property
    def tables(self) -> list[Table]:
        return [table for file in (*self.files, *self.goods) for table in file.tables]

    def sorted(self) -> Sorted:
        if self.reading:
            return self.reading.tables
        return sort_tables([file.tables for file in self.files], [file.tables for file in self.goods], self.choices)

    def read(self) -> "Upload":
        known = {table.signature: columns for table in self.tables if (columns := recall_columns(table.signature))}
        choices = replace(self.choices, by_header={**known, **self.choices.by_header})
        fresh = Upload(self.files, self.goods, choices)
        try:
            tables = ([file.tables for file in files] for files in (self.files, self.goods))
            return replace(fresh, reading=read_tables(next(tables), next(tables), choices))
        except Undecided as error:
            which = error if isinstance(error, WhichColumn) else None
            return replace(fresh, problem=str(error), question=error.option, answers=error.answers, which_column=which)
        except InputError as error:
            return replace(fresh, problem=str(error))
