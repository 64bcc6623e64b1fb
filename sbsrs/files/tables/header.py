"""Finding a sheet's header: below titles, over two rows, or again further down in another order."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.files.columns.names import is_known, match, plain
from sbsrs.files.formats.sheet import Cell, Sheet, text_of
from sbsrs.files.values.times import is_date, moment_of

_WITHIN = 200
_VAGUE = {"code", "name", "no", "nr", "number", "nummer", "id", "codigo", "nom", "nombre", "编码", "名称", "编号"}


class Header(NamedTuple):
    """`names` is empty where the table has no header, and starts at `row`."""

    row: int
    names: list[str]


def _texts(sheet: Sheet, row: int) -> list[str]:
    return [" ".join(text_of(cell).split()) for cell in sheet.row(row)]


def _digits(cell: Cell) -> bool:
    return isinstance(cell, float | int) or text_of(cell).isdecimal()


def _only_names(row: list[Cell]) -> bool:
    """Numbers are names too where they count columns across, as a bin's compartments, beside names and not codes."""
    numbers = [text_of(cell).lstrip("0") for cell in row if _digits(cell)]
    runs = ([str(i * step).lstrip("0") for i in range(at, at + len(numbers))] for at, step in ((0, 1), (1, 1), (1, 10)))
    words = [text_of(cell) for cell in row if not _digits(cell)]
    named = _known(row) >= 1 or (bool(words) and not any(map(str.isdecimal, "".join(words))))
    return not numbers or (len(numbers) > 1 and numbers in runs and named)


def _known(row: list[Cell]) -> float:
    names = {cell for cell in row if isinstance(cell, str)}
    return sum(is_known(name) or 0.7 * any(match(name, r) for r in ("sku", "timestamp", "quantity")) for name in names)


def find_header(sheet: Sheet, filled_rows: Ints) -> Header:
    """The row with most known column names, or else the first full one."""
    rows = filled_rows[:_WITHIN].tolist()
    cells = [[cell for cell in sheet.row(row) if text_of(cell)] for row in rows]
    dated = [any(not _digits(cell) and is_date(moment_of(cell)) for cell in row[:50]) for row in cells]
    wordy = [not date and _only_names(row) for row, date in zip(cells, dated, strict=True)]
    known = [score if (score := _known(row)) >= 3 or not date else 0 for row, date in zip(cells, dated, strict=True)]
    width = np.median([len(row) for row in cells])
    if max(known) < 2:
        first = next(i for i, row in enumerate(cells) if len(row) >= width)
        return Header(rows[first], _texts(sheet, rows[first]) if wordy[first] else [])
    # A repeated header scores the same as the first, and a list of report settings above it is narrower.
    best = int(
        np.argmax([score * (1 if len(row) >= width - 1 else 0.5) for score, row in zip(known, cells, strict=True)])
    )
    for upper in (best, best - 1):
        lower = upper + 1
        adjacent = upper >= 0 and lower < len(rows) and rows[lower] == rows[upper] + 1
        if adjacent and wordy[upper] and wordy[lower] and known[upper] and known[lower] >= 2 and len(cells[upper]) > 1:
            return Header(rows[lower], _joined(_texts(sheet, rows[upper]), _texts(sheet, rows[lower])))
    return Header(rows[best], _texts(sheet, rows[best]))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """A group's name, such as Product, goes before a name that says little alone, such as Code."""
    names, group, times = [], "", Counter(lower)
    for over, name in zip(upper, lower, strict=True):
        group = over or group
        needs_group = name != group and (times[name] > 1 or plain(name) in _VAGUE)
        names.append(over if not name else f"{group} {name}".strip() if needs_group else name)
    return names


def later_headers(sheet: Sheet, header: Header) -> list[Header]:
    """Rows further down that hold the header's names in other places, as when two exports were joined."""
    names = {name for name in header.names if name}
    moved = np.zeros(len(sheet), np.int32)
    for column, own in zip(sheet.columns, header.names, strict=False):
        if len(names) > 1 and (others := (names - {own}).intersection(column.values)):
            moved += column.each(others.__contains__)
    rows = np.flatnonzero(moved[header.row + 1 :] >= 2) + header.row + 1
    if not len(rows):
        return []
    again = sheet.columns[header.names.index(min(names))].each({min(names)}.__contains__)  # the first order may return
    rows = np.union1d(rows, np.flatnonzero(again[rows[0] :]) + rows[0])
    found = (Header(row, _texts(sheet, row)) for row in rows[:_WITHIN].tolist())
    return [later for later in found if len(names.intersection(later.names)) >= max(2, len(names) - 1)]
