"""A look into a workbook before it is loaded: how far its sheets reach, and which numbers it shows with leading zeros.

The reader allocates a sheet's whole used range at once, and gives values without their number formats.
"""

import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import xlrd
from lxml import etree
from openpyxl.utils import column_index_from_string

from sbsrs.files import size_limits

_FILLED = re.compile(rb'<(?:\w+:)?c\s(?:[^>]*?\s)??r=["\']([A-Z]{1,3})(\d+)["\']([^>]*)(?<!/)>')
_STYLE = re.compile(rb'\ss=["\'](\d+)')
_PADDING = re.compile(r"0[0 .\\-]*0(?:;.*)?")
_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"


@dataclass
class Survey:
    """`padded[sheet][row, column]` is a number format such as 000000. Both count from 0."""

    padded: dict[str, dict[tuple[int, int], str]] = field(default_factory=dict)
    from_1904: bool = False


def _pads(number_format: str) -> bool:
    return bool(_PADDING.fullmatch(number_format)) and "." not in number_format.replace("\\.", "")


def _check_range(rows: int, columns: int, file: str) -> None:
    cure = "Delete stray cells far below or beside the table, or save the sheet as CSV."
    reach = f"A sheet of {file} reaches to row {rows:,} and column {columns:,}. That is more than"
    size_limits.refuse_over(rows * columns, size_limits.SHEET_CELLS, reach + " {} cells", cure)
    size_limits.refuse_over(columns, size_limits.COLUMNS, reach + " {} columns", cure)


def _parse(archive: zipfile.ZipFile, name: str) -> Any:
    data = archive.read(name) if name in archive.namelist() else b"<none/>"
    return etree.fromstring(data, etree.XMLParser(resolve_entities=False, no_network=True))


def survey_xlsx(archive: zipfile.ZipFile, file: str) -> Survey:
    styles, book = _parse(archive, "xl/styles.xml"), _parse(archive, "xl/workbook.xml")
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    padding = {b"%d" % i: code for i, code in enumerate(formats) if _pads(code)}
    targets = {link.get("Id"): link.get("Target", "") for link in _parse(archive, "xl/_rels/workbook.xml.rels")}
    survey = Survey(from_1904=any(part.get("date1904") in ("1", "true") for part in book.iterfind("{*}workbookPr")))
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        target = next((targets.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        path = posixpath.normpath(posixpath.join("xl", target)).lstrip("/")
        padded = survey.padded[sheet.get("name")] = {}
        rows = columns = 0
        for cells in map(_FILLED.findall, _chunks(archive, path)):
            rows = max(rows, max((int(cell[1]) for cell in cells), default=0))
            columns = max([columns, *(column_index_from_string(name.decode()) for name in {cell[0] for cell in cells})])
            _check_range(rows, columns, file)
            for letters, row, rest in cells if padding else ():
                if (style := _STYLE.search(rest)) and style[1] in padding:
                    padded[int(row) - 1, column_index_from_string(letters.decode()) - 1] = padding[style[1]]
    return survey


def _chunks(archive: zipfile.ZipFile, path: str) -> Iterator[bytes]:
    """A part in pieces that end between tags."""
    if path in archive.namelist():
        with archive.open(path) as part:
            rest = b""
            while data := part.read(1 << 20):
                whole, bracket, after = (rest + data).rpartition(b">")
                rest = after[-10_000:]
                yield whole + bracket


def survey_xlsb(archive: zipfile.ZipFile, file: str) -> Survey:
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+\.bin", name):
            with archive.open(name) as part:
                if size := re.search(rb"\x94\x01\x10(.{16})", part.read(1000), re.DOTALL):  # the record BrtWsDim
                    _, last_row, _, last_column = struct.unpack("<4I", size[1])
                    _check_range(last_row + 1, last_column + 1, file)
    return Survey()


def survey_ods(archive: zipfile.ZipFile, file: str) -> Survey:
    survey, row, columns = Survey(), 0, 0
    with archive.open("content.xml") as part:
        for _, element in etree.iterparse(part, tag=(_TABLE + "table-row", _TABLE + "table"), resolve_entities=False):
            if element.tag == _TABLE + "table":
                row = columns = 0
                continue
            sheet = next(element.iterancestors(_TABLE + "table")).get(_TABLE + "name")
            repeats, column = int(element.get(_TABLE + "number-rows-repeated", 1)), 0
            for cell in element:
                column += int(cell.get(_TABLE + "number-columns-repeated", 1))
                if len(cell) or any(key.endswith("value-type") for key in cell.attrib):
                    columns = max(columns, column)
                    _check_range(row + repeats, columns, file)
                    if len(cell) and re.fullmatch(r"0\d+", shown := cell[0].text or ""):
                        places = ((row + i, column - 1) for i in range(repeats))
                        survey.padded.setdefault(sheet, {}).update(dict.fromkeys(places, "0" * len(shown)))
            row += repeats
            element.clear()
    return survey


def survey_xls(data: bytes) -> Survey:
    """The old format cannot reach beyond the limits."""
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO())
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    padding = {i: found.format_str for i, found in enumerate(formats) if found and _pads(found.format_str)}
    survey = Survey(from_1904=book.datemode == 1)
    for sheet in book.sheets() if padding else ():
        cells = ((row, column) for row in range(sheet.nrows) for column in range(sheet.ncols))
        survey.padded[sheet.name] = {
            at: padding[style] for at in cells if (style := sheet.cell_xf_index(*at)) in padding
        }
    return survey
