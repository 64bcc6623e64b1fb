"""The surveys of Excel's binary workbooks, xls and xlsb.

Going through all records is slow, so a search first tells whether a sheet may hold any that matter.
"""

import io
import re
import struct
from collections.abc import Iterator

import xlrd

from sbsrs.files.formats.code_formats import is_code_format
from sbsrs.files.formats.package import Package
from sbsrs.files.formats.survey import Marks, Survey, check_range

_CODES = rb"[\x00\x07\x0f\x17\x1d\x24\x2a]"
_XLS_SIGNS = (
    rb"\x05\x02\x08\x00.{6}%b\x01" % _CODES,  # an error
    rb"\x06\x00.{8}\x02.%b...\xff\xff" % _CODES,  # a formula that gives one
    rb"\x08\x02\x10\x00.{12}[\x20-\x3f\x60-\x7f\xa0-\xbf\xe0-\xff]",  # a hidden row
)
_XLSB_SIGNS = (
    rb"\x03\x09..\0\0...[\0\1]%b" % _CODES,
    rb"\x0e\x05...[\0\1]%b" % _CODES,
    rb"\x0b[\x80-\xff]?[\x01-\x7f].[\0-\x03]\0\0..\0[\0\1]%b[\0-\x03]\0" % _CODES,
    rb"\0[\x11\x19\x21\x29]..[\0-\x0f]\0..\0\0..[\0-\x03][\x10-\x1f\x30-\x3f\x50-\x5f\x70-\x7f]",
    rb"\xb0\x01\x10",  # merged cells
)
_ROW, _ERRORS, _NUMBERS, _FORMAT, _STYLE, _SHEET, _MERGED, _CELL_STYLES = 0, (3, 11), (2, 5, 9), 44, 47, 156, 176, 617
_CELLS, _SHORT = {*range(1, 12), 62}, {short: short - 11 for short in range(12, 19)} | {61: 62}
_NO_HEIGHT = 0x10


def _shows(signs: tuple[bytes, ...], data: bytes) -> bool:
    return any(re.search(sign, data, re.DOTALL) for sign in signs)


def _error(code: int) -> str:
    return xlrd.error_text_from_code.get(code, "#N/A")


def survey_xls(data: bytes) -> Survey:
    """The old format cannot reach beyond the limits."""
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, on_demand=True, logfile=io.StringIO())
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    padding = {i: found.format_str for i, found in enumerate(formats) if found and is_code_format(found.format_str)}
    survey = Survey(from_1904=book.datemode == 1)
    for sheet in book.sheets() if padding or _shows(_XLS_SIGNS, book.mem or data) else ():
        marks = survey.sheets[sheet.name]
        marks.hidden_rows = [row for row, about in sheet.rowinfo_map.items() if about.hidden]
        for row in range(sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind == xlrd.XL_CELL_ERROR:
                    marks.shown[row, column] = _error(sheet.cell_value(row, column))
                elif padding and (style := sheet.cell_xf_index(row, column)) in padding:
                    marks.padded[row, column] = padding[style]
    return survey


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each starts with its kind and its length, both in groups of seven bits."""
    at = 0

    def number() -> int:
        nonlocal at
        value = 0
        for shift in (0, 7, 14, 21):
            value, at = value | (data[at] & 127) << shift, at + 1
            if data[at - 1] < 128:
                break
        return value

    while at + 1 < len(data):
        kind, size = number(), number()
        yield kind, data[at : at + size]
        at += size


def _text(body: bytes, at: int) -> tuple[str, int]:
    """The text, and where it ends."""
    end = at + 4 + 2 * max(struct.unpack_from("<i", body, at)[0], 0)
    return body[at + 4 : end].decode("utf-16-le", "replace"), end


def _xlsb_padding(styles: bytes) -> dict[int, str]:
    codes, formats = {}, list[str]()
    for kind, body in _records(styles):
        if kind == _FORMAT:
            codes[body[:2]] = _text(body, 2)[0]
        elif kind == _CELL_STYLES:
            formats.clear()  # those before were the named styles
        elif kind == _STYLE:
            formats.append(codes.get(body[2:4], ""))
    return {i: code for i, code in enumerate(formats) if is_code_format(code)}


def survey_xlsb(package: Package) -> Survey:
    survey, padding = Survey(), _xlsb_padding(package.read("xl/styles.bin"))
    paths = {key: path for key, _, path in package.links(package.book)}
    for body in (body for kind, body in _records(package.read(package.book)) if kind == _SHEET):
        key, end = _text(body, 8)
        path = paths.get(key, "")
        if size := re.search(rb"\x94\x01\x10(.{16})", next(package.chunks(path), b"")[:1000], re.DOTALL):  # BrtWsDim
            _, last_row, _, last_column = struct.unpack("<4I", size[1])
            check_range(last_row + 1, last_column + 1, package.file)
        data = package.read(path)
        if padding or _shows(_XLSB_SIGNS, data):
            survey.sheets[_text(body, end)[0]] = _xlsb_marks(data, padding)
    return survey


def _xlsb_marks(data: bytes, padding: dict[int, str]) -> Marks:
    marks, row, column = Marks(), 0, -1
    for kind, body in _records(data):
        if kind in _SHORT:  # it has no column, and follows the cell before it
            kind, body = _SHORT[kind], (column + 1).to_bytes(4, "little") + body
        if kind in _CELLS:
            column = int.from_bytes(body[:4], "little")
        if kind == _ROW:
            row, column = int.from_bytes(body[:4], "little"), -1
            marks.hidden_rows += [row] if body[11] & _NO_HEIGHT else []
        elif kind in _ERRORS:
            marks.shown[row, column] = _error(body[8])
        elif kind in _NUMBERS and (style := int.from_bytes(body[4:7], "little")) in padding:
            marks.padded[row, column] = padding[style]
        elif kind == _MERGED:
            top, bottom, left, right = struct.unpack_from("<4I", body)
            marks.merged.append(((top, left), (bottom, right)))
    return marks
