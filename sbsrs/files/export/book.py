"""Writing tables to a workbook, with frozen headers, filters and fitting widths. Text stays text."""

import io
import math
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from typing import Any
from xml.sax.saxutils import escape

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter, range_to_tuple

from sbsrs.files.export.charts import store_values

ROWS_A_SHEET = 1_048_575  # below the header
HEADER = {"font": Font("Calibri", 11, bold=True, color="FFFFFF"), "fill": PatternFill("solid", start_color="1F4E79")}
_WRAPPED = Alignment(wrap_text=True, vertical="top", horizontal="left")
_CENTRED = {"alignment": Alignment(horizontal="center")}  # so that a number does not run into the code beside it
_UNWRITABLE = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_LONG_TEXT = 256  # from here on, Excel shows a cell formatted as text as ###
_DAY_ZERO = np.datetime64("1899-12-30T00:00:00")


def _writable(text: str) -> str:
    return _UNWRITABLE.sub(lambda sign: f"_x{ord(sign[0]):04X}_", text[:32_000])


def cell(sheet: Any, value: Any, **style: Any) -> Any:
    """Text is never taken for a formula or a number, even when the planner edits the cell."""
    if isinstance(value, tuple):
        value = ", ".join(map(str, value))
    if isinstance(value, str):
        made = WriteOnlyCell(sheet, _writable(value) or None)
        if value:
            made.data_type = "s"
        style = {"number_format": "@" if len(value) < _LONG_TEXT else "General"} | style
    else:
        made = WriteOnlyCell(sheet, None if pd.isna(value) else value)
    for name, setting in style.items():
        setattr(made, name, setting)
    return made


class Book:
    def __init__(self) -> None:
        self._book = Workbook(write_only=True)
        self._long: dict[str, pd.DataFrame] = {}
        self._tables: dict[str, tuple[pd.DataFrame, Mapping[str, str]]] = {}

    def sheet(self, name: str, widths: Iterable[float], frozen: str | None = "A2") -> Any:
        sheet = self._book.create_sheet(name)
        for i, width in enumerate(widths, 1):
            sheet.column_dimensions[get_column_letter(i)].width = width
        sheet.freeze_panes = frozen
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
        return sheet

    def __getitem__(self, name: str) -> Any:
        """A sheet that was added earlier, for a chart to read from or to stand on."""
        return self._book[name]

    def lines(self, name: str, lines: Sequence[tuple[str, Any]]) -> None:
        """Labels and their values. A label without a value is a heading."""
        sheet = self.sheet(name, (34, 100))
        for row, (label, value) in enumerate(lines, 1):
            sheet.row_dimensions[row].height = 15 * (1 + len(str(value)) // 95)
            style = HEADER if value is None else {"alignment": _WRAPPED}
            sheet.append([cell(sheet, label, **style), cell(sheet, value, **style)])

    def table(self, name: str, table: pd.DataFrame, formats: Mapping[str, str] = {}) -> None:
        """Rows beyond Excel's limit go on in further sheets, numbered from 2.

        Columns of numbers, times or text are written in bulk, in the style of the first row.
        """
        for number, start in enumerate(range(0, max(len(table), 1), ROWS_A_SHEET), 1):
            part = table.iloc[start : start + ROWS_A_SHEET]
            sheet = self.sheet(f"{name} {number}" if start else name, map(_width, (part[c] for c in part.columns)))
            self._tables[sheet.title] = part, formats
            sheet.auto_filter.ref = f"A1:{get_column_letter(len(part.columns))}{len(part) + 1}"
            sheet.print_title_rows = "1:1"
            styles: list[dict[str, Any]] = [
                dict(_CENTRED) if part[c].dtype.kind in "iufM" else {} for c in part.columns
            ]
            sheet.append(
                [cell(sheet, str(c), **HEADER, **style) for c, style in zip(part.columns, styles, strict=True)]
            )
            for column, style in zip(part.columns, styles, strict=True):
                style |= {"number_format": formats[column]} if column in formats else {}
            patterns = [_pattern(part[column]) for column in part.columns]
            bulk = len(part) > 1 and None not in patterns
            for row in [patterns] if bulk else part.itertuples(index=False):
                sheet.append([cell(sheet, value, **style) for value, style in zip(row, styles, strict=True)])
            if bulk:
                self._long[f"xl/worksheets/sheet{len(self._book.worksheets)}.xml"] = part

    def _cells(self, reference: str) -> tuple[list[Any], str]:
        """The values in a stretch of one column of a table, and their number format."""
        sheet, (column, first, _, last) = range_to_tuple(reference)
        table, formats = self._tables[sheet]
        name = table.columns[(column or 1) - 1]
        return table[name].iloc[(first or 2) - 2 : (last or 2) - 1].tolist(), formats.get(name, "General")

    def to_bytes(self) -> bytes:
        for chart in (chart for sheet in self._book.worksheets for chart in vars(sheet)["_charts"]):
            store_values(chart, self._cells)
        draft, whole = io.BytesIO(), io.BytesIO()
        self._book.save(draft)
        with (
            zipfile.ZipFile(draft) as source,
            zipfile.ZipFile(whole, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as target,
        ):
            for name in source.namelist():
                with target.open(name, "w") as part:
                    pieces = (
                        _filled(source.read(name).decode(), self._long[name])
                        if name in self._long
                        else [source.read(name)]
                    )
                    for piece in pieces:
                        part.write(piece)
        return whole.getvalue()


def _width(column: pd.Series) -> float:
    sample = column.iloc[:: len(column) // 2000 + 1]
    longest = 10 if column.dtype.kind == "f" else max((len(str(value)) for value in sample), default=0)
    return min(max(longest + 2, len(str(column.name)) + 5), 70)


def _pattern(column: pd.Series) -> Any:
    """A value whose cell has the style for the whole column, or None if the column is of mixed kinds."""
    if column.dtype.kind in "iufM":
        return _DAY_ZERO.item() if column.dtype.kind == "M" else 0
    values = column.dropna().unique()
    return max(values, key=len, default="") or "text" if all(isinstance(value, str) for value in values) else None


def _cell_ends(column: pd.Series) -> Any:
    """For each cell, its XML from the attributes on. Each distinct value is worked out once."""
    index, values = pd.factorize(column)
    if column.dtype.kind in "iufM":
        numbers = values.to_numpy()
        numbers = (numbers - _DAY_ZERO) / np.timedelta64(1, "D") if column.dtype.kind == "M" else numbers
        ends = [f"><v>{number}</v></c>" if math.isfinite(number) else "/>" for number in numbers.tolist()]
    else:
        texts = (escape(_writable(value), {"\r": "&#13;"}) for value in values)
        ends = [f' t="inlineStr"><is><t xml:space="preserve">{text}</t></is></c>' if text else "/>" for text in texts]
    return np.array([*ends, "/>"], object)[index]  # a gap has the index -1


def _filled(sheet: str, table: pd.DataFrame) -> Iterable[bytes]:
    """openpyxl takes 10 µs a cell, too slow for a year's schedule, so its one written row serves as the pattern."""
    start, end = sheet.index('<row r="2"'), sheet.index("</sheetData>")
    styles = ["".join(re.findall(r' s="\d+"', tag)) for tag in re.findall("<c [^>]*>", sheet[start:end])]
    cells = (f'<c r="{get_column_letter(i)}{{0}}"{style}{{{i}}}' for i, style in enumerate(styles, 1))
    pattern, columns = f'<row r="{{0}}">{"".join(cells)}</row>', [_cell_ends(table[name]) for name in table.columns]
    yield sheet[:start].encode()
    for first in range(0, len(table), 20_000):
        chunk = (values[first : first + 20_000].tolist() for values in columns)
        yield "".join(map(pattern.format, map(str, range(first + 2, len(table) + 2)), *chunk)).encode()
    yield sheet[end:].encode()
