"""A grid of cells, kept by column, with each distinct value stored once."""

import datetime as dt
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbsrs.arrays import Bools, Ints
from sbsrs.files import size_limits

Cell = str | float | int | dt.datetime | dt.date | dt.time | dt.timedelta
_ROWS_AT_ONCE = 300  # few enough that their lists do not set off the garbage collector
_ERROR = re.compile(r"#(N/A|NV|(REF|VALUE|DIV/0|NUM|NULL|SPILL|CALC|BEZUG|WERT|ZAHL)!|NAME\?)|Err:\d{3}")
CALCULATE = "Open the file in Excel or LibreOffice, let it calculate, and save it."


def is_error(cell: Cell) -> bool:
    """Whether a cell holds a spreadsheet's error, such as #N/A."""
    return isinstance(cell, str) and bool(_ERROR.fullmatch(cell))


def text_of(cell: Cell) -> str:
    """A cell as the planner would type it."""
    if isinstance(cell, str):
        return cell.strip().strip("\ufeff\u200b\0 ").strip()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e21 else f"{cell:.15g}"
    return str(cell)


def column_letters(index: int) -> str:
    return (column_letters(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


@dataclass(frozen=True, eq=False)
class Column:
    """Row `i` holds `values[codes[i]]`."""

    codes: Ints
    values: list[Cell]

    def __getitem__(self, row: int) -> Cell:
        return self.values[self.codes[row]]

    def rows(self, chosen: Ints | Bools | slice) -> "Column":
        """Some rows, and only the values that they use."""
        codes = self.codes[chosen]
        used = np.zeros(len(self.values), np.bool_)
        used[codes] = True
        return Column(
            (np.cumsum(used, dtype=np.int32) - 1)[codes], list(itertools.compress(self.values, used.tolist()))
        )

    def each(self, function: Callable[[Cell], Any], dtype: type = np.bool_) -> NDArray[Any]:
        """`function` of every row's cell, called once for each distinct one."""
        return np.fromiter(map(function, self.values), dtype, len(self.values))[self.codes]

    def filled(self) -> Bools:
        return self.each(lambda cell: not isinstance(cell, str) or bool(cell.strip()))


@dataclass(frozen=True, eq=False)
class Sheet:
    """`widths` holds the number of cells in each row of a text file. `cut_off` says its last line has no end.

    `uncalculated[column]` lists the rows whose formula has no stored result. Those cells are empty.
    """

    file: str
    name: str
    columns: list[Column]
    hidden: bool = False
    from_1904: bool = False
    widths: Ints | None = None
    cut_off: bool = False
    notices: list[str] = field(default_factory=list)
    uncalculated: dict[int, list[int]] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.columns[0].codes) if self.columns else 0

    @property
    def label(self) -> str:
        return f"{self.file}, sheet {self.name}" if self.name else self.file

    def row(self, index: int) -> list[Cell]:
        return [column[index] for column in self.columns]


def columns_of(rows: Iterable[Sequence[Cell]], label: str) -> tuple[list[Column], Ints]:
    """Columns from rows of any lengths, and those lengths."""
    tables: list[defaultdict[Cell, int]] = []
    parts: list[list[Ints]] = []
    widths, height, rows = [np.zeros(0, np.int32)], 0, iter(rows)
    while chunk := list(itertools.islice(rows, _ROWS_AT_ONCE)):
        widths.append(np.fromiter(map(len, chunk), np.int32, len(chunk)))
        width = max(len(tables), int(widths[-1].max()))
        size_limits.refuse_over(width, size_limits.COLUMNS, f"{label} has more than {{}} columns")
        size_limits.refuse_over(height + len(chunk), size_limits.LINES + 1000, f"{label} has more than {{}} rows")
        size_limits.refuse_over(
            width * (height + len(chunk)), size_limits.TEXT_CELLS, f"{label} has more than {{}} cells"
        )
        while len(tables) < width:
            tables.append(defaultdict(itertools.count(1).__next__, {"": 0}))
            parts.append([np.zeros(height, np.int32)])
        cells = itertools.zip_longest(*chunk, fillvalue="")
        for table, part in zip(tables, parts, strict=True):
            part.append(np.fromiter(map(table.__getitem__, next(cells, [""] * len(chunk))), np.int32, len(chunk)))
        height += len(chunk)
    columns = [Column(np.concatenate(part), list(table)) for table, part in zip(tables, parts, strict=True)]
    return columns, np.concatenate(widths)
