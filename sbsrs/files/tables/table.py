"""The table in a sheet: named columns, and the rows below their header."""

import functools
import hashlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.errors import InputError
from sbsrs.files.columns.names import match, plain
from sbsrs.files.formats.sheet import Cell, Column, Sheet, column_letters, is_error, text_of
from sbsrs.files.tables.header import find_header, later_headers

_SAMPLE = 120


@dataclass(frozen=True, eq=False)
class Table:
    """`names` gives each column's index in the sheet. `rows` are the rows that hold anything, from 0."""

    sheet: Sheet
    header_row: int | None
    names: dict[str, int]
    rows: Ints

    @property
    def label(self) -> str:
        return self.sheet.label

    @functools.cached_property
    def signature(self) -> str:
        """The same for every table with these column names."""
        return hashlib.sha256("\n".join(sorted(name.casefold() for name in self.names)).encode()).hexdigest()[:24]

    def column(self, name: str) -> Column:
        return self.sheet.columns[self.names[name]].rows(self.rows)

    def find(self, name: str) -> str | None:
        """The column that the planner means by `name`, in any letter case."""
        alike = (
            own for form in (str.strip, str.casefold, plain) for own in self.names if form(own) == form(name) != ""
        )
        return next(alike, None)

    def named(self, role: str) -> list[str]:
        """The columns whose names fit a role, best first."""
        return sorted((name for name in self.names if match(name, role)), key=lambda name: -match(name, role))

    def sample(self, name: str) -> list[Cell]:
        """Filled cells from all over a column. Errors such as #N/A count only if there is nothing else."""
        column = self.sheet.columns[self.names[name]]
        cells = (column[row] for row in self.rows[:: len(self.rows) // _SAMPLE + 1])
        filled = [cell for cell in cells if text_of(cell) not in ("", name)]
        return [cell for cell in filled if not is_error(cell)] or filled

    def frame(self, rows: Ints) -> pd.DataFrame:
        """Rows of the sheet as text, under their row numbers."""
        columns = {
            name: self.sheet.columns[index].rows(rows).each(text_of, object) for name, index in self.names.items()
        }
        return pd.DataFrame(columns, index=pd.Index(rows + 1, name="Row"))


def mostly(cells: Sequence[Cell], test: Callable[[Cell], object], share: float = 0.5) -> bool:
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= share * len(cells)


def tables_of(sheets: Sequence[Sheet]) -> list[Table]:
    tables = [table for sheet in sheets for table in _tables_in(sheet)]
    if not tables:
        raise InputError(f"{sheets[0].file if sheets else 'The file'} is empty. Export it again.")
    return tables


def _tables_in(sheet: Sheet) -> Iterator[Table]:
    filled = [column.filled() for column in sheet.columns]
    rows = np.flatnonzero(np.any(filled, axis=0)) if filled else np.zeros(0, np.int64)
    if not len(rows):
        return
    first = find_header(sheet, rows)
    headers = [first, *later_headers(sheet, first)]
    for header, end in zip(headers, [*(later.row for later in headers[1:]), len(sheet)], strict=True):
        own = rows[(rows >= header.row + bool(header.names)) & (rows < end)]
        names: dict[str, int] = {}
        for index, name in enumerate(header.names or [""] * len(filled)):
            if name or filled[index][own].any():
                letters = column_letters(index)
                names[f"{name} [{letters}]" if name in names else name or f"Column {letters}"] = index
        yield Table(sheet, header.row if header.names else None, names, own)
