"""Finding the table in a sheet: its header, and the rows below it."""

import functools
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.errors import InputError
from sbsrs.files.formats.sheet import Cell, Column, Sheet, column_letters, text_of
from sbsrs.files.reading.names import is_known, match, plain
from sbsrs.files.values.times import is_date, moment_of

_HEADER_WITHIN = 200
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

    def sample(self, name: str) -> list[Cell]:
        """Filled cells from all over a column."""
        column = self.sheet.columns[self.names[name]]
        cells = (column[row] for row in self.rows[:: len(self.rows) // _SAMPLE + 1])
        return [cell for cell in cells if text_of(cell) not in ("", name)]

    def frame(self, rows: Ints) -> pd.DataFrame:
        """Rows of the sheet as text, under their row numbers."""
        columns = {
            name: self.sheet.columns[index].rows(rows).each(text_of, object) for name, index in self.names.items()
        }
        return pd.DataFrame(columns, index=pd.Index(rows + 1, name="Row"))


def table_of(sheet: Sheet) -> Table | None:
    """None for a sheet with nothing in it."""
    filled = [column.filled() for column in sheet.columns]
    rows = np.flatnonzero(np.any(filled, axis=0)) if filled else np.zeros(0, np.int64)
    if not len(rows):
        return None
    header, named = _header(sheet, rows[:_HEADER_WITHIN].tolist())
    rows = rows[rows > header] if named else rows[rows >= header]
    names: dict[str, int] = {}
    for index, cell in enumerate(sheet.row(header)):
        name = " ".join(text_of(cell).split()) if named else ""
        if name or filled[index][rows].any():
            letters = column_letters(index)
            names[f"{name} [{letters}]" if name in names else name or f"Column {letters}"] = index
    return Table(sheet, header if named else None, names, rows)


def _header(sheet: Sheet, rows: list[int]) -> tuple[int, bool]:
    """The row with most known column names, else the first full one, and whether that row holds names at all."""
    cells = [[cell for cell in sheet.row(row) if text_of(cell)] for row in rows]
    dated = [any(not _digits(cell) and is_date(moment_of(cell)) for cell in row[:50]) for row in cells]
    known = [0.0 if date else _known(row) for row, date in zip(cells, dated, strict=True)]
    width = np.median([len(row) for row in cells])
    if max(known) >= 2:
        # A repeated header scores the same as the first, and a list of report settings above it is narrower.
        scores = [score * (1 if len(row) >= width - 1 else 0.5) for score, row in zip(known, cells, strict=True)]
        return rows[int(np.argmax(scores))], True
    first = next(i for i, row in enumerate(cells) if len(row) >= width)
    return rows[first], not dated[first] and not any(map(_digits, cells[first]))


def _digits(cell: Cell) -> bool:
    return isinstance(cell, float | int) or text_of(cell).isdecimal()


def _known(row: list[Cell]) -> float:
    names = {cell for cell in row if isinstance(cell, str)}
    return sum(
        1 if is_known(name) else 0.7 * any(match(name, r) for r in ("sku", "timestamp", "quantity")) for name in names
    )


def tables_of(sheets: Sequence[Sheet]) -> list[Table]:
    tables = [table for sheet in sheets if (table := table_of(sheet))]
    if not tables:
        raise InputError(f"{sheets[0].file if sheets else 'The file'} is empty. Export the orders again.")
    return tables
