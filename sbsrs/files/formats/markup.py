"""Tables in HTML or in Excel's XML format of 2003, which reports often save under the name .xls."""

import datetime as dt
import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from sbsrs.errors import InputError
from sbsrs.files import size_limits
from sbsrs.files.formats.sheet import Cell, Sheet, columns_of

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_Placed = tuple[int | None, Cell, int, int]  # column if stated, value, columns spanned, rows spanned


def read_markup(text: str, file: str) -> list[Sheet]:
    data = re.sub(r"^\s*<\?xml[^>]*>", "", text).encode()
    if re.search(r"<(\w+:)?Workbook\b", text[:4000]):
        try:
            root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))
        except etree.XMLSyntaxError:
            raise InputError(f"{file} is cut off or damaged. Export it again.") from None
        tables = [
            (sheet.get(_EXCEL + "Name", ""), map(_excel_cells, sheet.iter(_EXCEL + "Row")))
            for sheet in root.iter(_EXCEL + "Worksheet")
        ]
    else:
        if re.search("<table", text, re.IGNORECASE) and not re.search("</table", text, re.IGNORECASE):
            raise InputError(f"{file} is cut off: its table does not end. Export it again.")
        root = etree.fromstring(data, etree.HTMLParser(encoding="utf-8", no_network=True))
        found = [] if root is None else [table for table in root.iter("table") if table.find(".//table") is None]
        tables = [(str(i + 1) * (len(found) > 1), map(_html_cells, table.iter("tr"))) for i, table in enumerate(found)]
    if not tables:
        raise InputError(f"{file} is a web page or XML file with no table in it. Export the orders as Excel or CSV.")
    return [Sheet(file, name, columns_of(_spread(rows), file)[0]) for name, rows in tables]


def _count(element: Any, attribute: str, default: int) -> int:
    value = element.get(attribute, "")
    return int(value[:9]) if value.isdecimal() else default


def _html_cells(row: Any) -> list[_Placed]:
    cells = row.iter("td", "th")
    return [
        (None, " ".join("".join(c.itertext()).split()), _count(c, "colspan", 1), _count(c, "rowspan", 1)) for c in cells
    ]


def _excel_cells(row: Any) -> list[_Placed]:
    cells: list[_Placed] = []
    for cell in row.iter(_EXCEL + "Cell"):
        data = cell.find(_EXCEL + "Data")
        text, kind = ("", "") if data is None else ("".join(data.itertext()), data.get(_EXCEL + "Type"))
        value: Cell = text
        try:
            value = float(text) if kind == "Number" else dt.datetime.fromisoformat(text) if kind == "DateTime" else text
        except ValueError:
            value = text
        index = _count(cell, _EXCEL + "Index", 0)
        across, down = (1 + _count(cell, _EXCEL + name, 0) for name in ("MergeAcross", "MergeDown"))
        cells.append((index - 1 if index else None, value, across, down))
    return cells


def _spread(rows: Iterator[list[_Placed]]) -> Iterator[list[Cell]]:
    """Rows of plain cells. A cell that spans rows is repeated in each."""
    hanging: dict[int, tuple[Cell, int]] = {}
    for cells in rows:
        row = {column: value for column, (value, _) in hanging.items()}
        hanging = {column: (value, left - 1) for column, (value, left) in hanging.items() if left > 1}
        at = 0
        for stated, value, across, down in cells:
            at = at if stated is None else stated
            while stated is None and at in row:
                at += 1
            row[at] = value
            if down > 1:
                hanging[at] = value, down - 1
            at += max(across, 1)
        yield [row.get(column, "") for column in range(min(max(row, default=-1), size_limits.COLUMNS) + 1)]
