"""Tables in HTML or in Excel's XML format of 2003, which reports often save under the name .xls."""

import datetime as dt
import email
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from email.message import Message
from typing import Any

import numpy as np
from lxml import etree

from sbsrs.errors import InputError
from sbsrs.files import size_limits
from sbsrs.files.formats.code_formats import as_shown, is_code_format
from sbsrs.files.formats.encoding import encoding_of, is_text_encoding
from sbsrs.files.formats.html_tables import Placed, html_tables
from sbsrs.files.formats.sheet import Cell, Sheet, columns_of
from sbsrs.files.formats.survey import Marks
from sbsrs.files.formats.workbook import noted

_EXCEL = "{urn:schemas-microsoft-com:office:spreadsheet}"
_UNCALCULATED = "\0"  # no XML text can hold this


def read_markup(text: str, file: str) -> list[Sheet]:
    sheets = _excel_sheets(text, file) if re.search(r"<(\w+:)?Workbook\b", text[:4000]) else _html_sheets(text, file)
    if not sheets:
        raise InputError(f"{file} is a web page or XML file with no table in it. Export the table as Excel or CSV.")
    return sheets


def is_web_archive(data: bytes) -> bool:
    """Excel's "single file web page", or MHTML, is a mail with a part for each sheet."""
    head = data[:2000].lower().lstrip(b"\xef\xbb\xbf\r\n ")
    holds_pages = re.search(rb"content-type:\s*(multipart/|text/html)", head)
    return bool(re.match(rb"[\w-]+:", head) and holds_pages) and b"mime-version:" in head


def read_web_archive(data: bytes, file: str) -> list[Sheet]:
    parts = email.message_from_bytes(data.lstrip(b"\xef\xbb\xbf\r\n ")).walk()
    sheets: list[Sheet] = []
    for part in parts:
        page, name = part.get_payload(decode=True), part.get("Content-Location", "")
        if part.get_content_type() == "text/html" and isinstance(page, bytes) and "tabstrip" not in name:
            text = page.decode(encoding_of(page, file, _charset_of(part))[0], "replace")
            sheets += [] if "<frameset" in text.lower() else _html_sheets(text, file)
    if not sheets:
        raise InputError(f"{file} is a web page with no table in it. Export the table as Excel or CSV.")
    return [replace(sheet, name=str(i) if len(sheets) > 1 else "") for i, sheet in enumerate(sheets, 1)]


def _charset_of(part: Message) -> str | None:
    """Writers declare ASCII whatever they write, and the page then says the truth itself."""
    charset = part.get_content_charset("us-ascii")
    return charset if charset != "us-ascii" and is_text_encoding(charset) else None


def _html_sheets(text: str, file: str) -> list[Sheet]:
    tables = html_tables(text)
    page_ends = re.search("</(body|html)", text[-4000:], re.IGNORECASE)
    if tables and not page_ends and not any(table.ended for table in tables):
        raise InputError(f"{file} is cut off: its table does not end. Export it again.")
    innermost_first = sorted(tables, key=lambda table: table.holds_tables)
    names = {table: str(i + 1) * (len(tables) > 1) for i, table in enumerate(innermost_first)}
    sheets = [Sheet(file, names[table], columns_of(_spread(table.rows), file)[0]) for table in tables]
    if tables and not page_ends and not tables[-1].ended:
        sheets[-1].notices.append(f"{file} may be cut off: its last table does not end. Check the last date.")
    return sheets


def _excel_sheets(text: str, file: str) -> list[Sheet]:
    data = re.sub(r"^\s*<\?xml[^>]*>", "", text).encode()
    try:
        root = etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError:
        raise InputError(f"{file} is cut off or damaged. Export it again.") from None
    sheets, formats = [], _code_formats(root)
    for sheet in root.iter(_EXCEL + "Worksheet"):
        rows, styles = _by_place(sheet, "Row", size_limits.LINES), _by_place(sheet, "Column", size_limits.COLUMNS)
        marks = Marks(hidden_rows=[i for i, row in rows.items() if row.get(_EXCEL + "Hidden") == "1"])
        cells = (_excel_cells(rows[i], styles, formats) if i in rows else [] for i in range(max(rows, default=-1) + 1))
        columns, _ = columns_of(_spread(cells), file)
        for index, column in enumerate(columns):
            if _UNCALCULATED in column.values:
                code = column.values.index(_UNCALCULATED)
                column.values[code] = ""
                marks.uncalculated += [(row, index) for row in np.flatnonzero(column.codes == code).tolist()]
        sheets.append(noted(Sheet(file, sheet.get(_EXCEL + "Name", ""), columns), marks))
    return sheets


def _count(element: Any, attribute: str, default: int) -> int:
    value = element.get(attribute, "")
    return int(value[:9]) if value.isdecimal() else default


def _by_place(sheet: Any, kind: str, most: int) -> dict[int, Any]:
    """A sheet's rows or columns, from 0. Empty ones are left out of the file, and the next then says its place."""
    found, at = {}, 0
    for element in sheet.iter(_EXCEL + kind):
        at = min(max(at, _count(element, _EXCEL + "Index", 0) - 1), max(most, at))
        found[at], span = element, _count(element, _EXCEL + "Span", 0)
        if kind == "Column":
            found |= dict.fromkeys(range(at, min(at + span + 1, most)), element)
        at += 1 + min(span, max(most - at, 0))
    return found


def _code_formats(root: Any) -> dict[str, str]:
    """By the name of each style that has one, of its own or from its parent."""
    formats: dict[str, str] = {}
    for style in root.iter(_EXCEL + "Style"):
        own = style.find(_EXCEL + "NumberFormat")
        inherited = formats.get(style.get(_EXCEL + "Parent"), "")
        formats[style.get(_EXCEL + "ID")] = inherited if own is None else own.get(_EXCEL + "Format", "")
    return {name: code for name, code in formats.items() if is_code_format(code)}


def _excel_cells(row: Any, columns: dict[int, Any], formats: dict[str, str]) -> list[Placed]:
    cells: list[Placed] = []
    at = 0
    for cell in row.iter(_EXCEL + "Cell"):
        data = cell.find(_EXCEL + "Data")
        text, kind = ("", "") if data is None else ("".join(data.itertext()), data.get(_EXCEL + "Type"))
        value: Cell = text
        try:
            value = float(text) if kind == "Number" else dt.datetime.fromisoformat(text) if kind == "DateTime" else text
        except ValueError:
            value = text
        if not text and kind != "String" and cell.get(_EXCEL + "Formula"):
            value = _UNCALCULATED
        index = _count(cell, _EXCEL + "Index", 0)
        across, down = (1 + _count(cell, _EXCEL + name, 0) for name in ("MergeAcross", "MergeDown"))
        at = index - 1 if index else at
        styles = (each.get(_EXCEL + "StyleID") for each in (cell, row, columns.get(at, row)) if formats)
        if code := formats.get(next(filter(None, styles), "")):
            value = as_shown(value, code)
        at += across
        cells.append((index - 1 if index else None, value, across, down))
    return cells


def _spread(rows: Iterable[list[Placed]]) -> Iterator[list[Cell]]:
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
