"""The survey of an xlsx workbook, and references for cells that lack them."""

import re
from collections.abc import Iterable, Iterator

from openpyxl.utils import column_index_from_string

from sbsrs.files.formats.code_formats import is_code_format
from sbsrs.files.formats.package import Package
from sbsrs.files.formats.sheet import column_letters
from sbsrs.files.formats.survey import Marks, Place, Survey, check_range

_FILLED = re.compile(rb'<(?:\w+:)?c(?=[\s>])(?:[^>]*?\sr=["\']([A-Z]{1,3})(\d+)["\'])?[^>]*+(?<!/)>')
_CELL = rb'<(?:\w+:)?c(?=[^>]*?\sr=["\']([A-Z]{1,3})(\d+))'
_F = rb"\s*<(?:\w+:)?f\b[^>]*+(?:(?<=/)>|>[^<]*+</[^>]*>)"
_V = rb"(?:\s*(<(?:\w+:)?(?:v|is)\b)[^>]*>([^<]*))?"
_STYLED = rb'%b[^>]*?\ss=["\'](%%b)["\'][^>]*+(?<!/)>' % _CELL
_ERROR = re.compile(rb'%b[^>]*?\st=["\']e["\'][^>]*+(?<!/)>(?:%b)?%b' % (_CELL, _F, _V))
_FORMULA = re.compile(rb"%b([^>]*+)(?<!/)>%b%b" % (_CELL, _F, _V))
_ANY_FORMULA = re.compile(rb"f(?<=[<:]f)[\s>/]")
_HIDDEN = re.compile(rb'<(?:\w+:)?row\s[^>]*?\bhidden=["\'](?:1|true)["\'][^>]*+>\s*' + _CELL)
_TAG = re.compile(rb"<((?:\w+:)?)(row|c)(?=[\s>/])([^>]*)>")
_REFERENCE = re.compile(rb'\sr=["\']\$?([A-Za-z]{0,3})\$?(\d*)["\']')
_LONGEST_ROW = 1 << 24  # bytes; a part without rows is not gathered in memory


class Unnumbered(Exception):
    """A sheet has rows numbered 0, or cells that do not say where they are."""


def survey_xlsx(package: Package) -> Survey:
    styles, book = package.parse("xl/styles.xml"), package.parse(package.book)
    codes = {f.get("numFmtId"): f.get("formatCode", "") for f in styles.iterfind("{*}numFmts/{*}numFmt")}
    formats = (codes.get(style.get("numFmtId"), "") for style in styles.iterfind("{*}cellXfs/{*}xf"))
    padding = {b"%d" % i: code for i, code in enumerate(formats) if is_code_format(code)}
    paths = {key: path for key, _, path in package.links(package.book)}
    survey = Survey(from_1904=any(part.get("date1904") in ("1", "true") for part in book.iterfind("{*}workbookPr")))
    stale = any(part.get("fullCalcOnLoad") in ("1", "true") for part in book.iterfind("{*}calcPr"))
    for sheet in book.iterfind("{*}sheets/{*}sheet"):
        path = next((paths.get(value, "") for key, value in sheet.items() if key.endswith("}id")), "")
        survey.sheets[sheet.get("name")] = _marks(package.chunks(path), padding, stale, package.file)
    return survey


def _place(letters: bytes, row: bytes) -> Place:
    return int(row) - 1, column_index_from_string(letters.decode()) - 1


def _marks(part: Iterable[bytes], padding: dict[bytes, str], stale: bool, file: str) -> Marks:
    """`stale` says that Excel is asked to calculate on opening. Such writers may store 0 for every formula."""
    marks, rows, columns = Marks(), 0, 0
    zeros: list[Place] = []
    for chunk in _whole_rows(part):
        cells = _FILLED.findall(chunk)
        names, numbers = {cell[0] for cell in cells}, {cell[1] for cell in cells}
        if b"" in names or b"0" in numbers or b' r="0"' in chunk or b" r='0'" in chunk:
            raise Unnumbered
        rows = max([rows, *map(int, numbers)])
        columns = max([columns, *(column_index_from_string(name.decode()) for name in names)])
        check_range(rows, columns, file)
        for letters, row, style in re.findall(_STYLED % b"|".join(padding), chunk) if padding else ():
            marks.padded[_place(letters, row)] = padding[style]
        for letters, row, _, text in _ERROR.findall(chunk) if b'"e"' in chunk or b"'e'" in chunk else ():
            marks.shown[_place(letters, row)] = text.decode()
        for letters, row, rest, stored, text in _FORMULA.findall(chunk) if _ANY_FORMULA.search(chunk) else ():
            if not text.strip() and not (stored and b"str" in rest.lower()):
                marks.uncalculated.append(_place(letters, row))
            elif stale := stale and text == b"0":
                zeros.append(_place(letters, row))
        if b"hidden=" in chunk:
            marks.hidden_rows += [int(row) - 1 for _, row in _HIDDEN.findall(chunk)]
    marks.uncalculated += zeros if stale else []
    return marks


def _whole_rows(part: Iterable[bytes]) -> Iterator[bytes]:
    rest = b""
    for data in part:
        whole, end, rest = (rest + data).rpartition(b"row>")
        if len(rest) > _LONGEST_ROW:
            whole, end, rest = (whole + end + rest).rpartition(b">")
        yield whole + end
    yield rest


def numbered(part: Iterable[bytes], file: str) -> Iterator[bytes]:
    """A sheet in which every cell has a reference. Without a usable one, a row or a cell follows the one before."""
    above = row = column = widest = 0

    def renumber(tag: re.Match[bytes]) -> bytes:
        nonlocal above, row, column, widest
        prefix, name, rest = tag.groups()
        letters, stated = b"", 0
        if reference := _REFERENCE.search(rest):
            letters, stated, rest = reference[1], int(reference[2] or 0), rest.replace(reference[0], b"")
        if name == b"row":
            above, row, column = row, max(stated, row + 1), 0
            return b"<%brow%b>" % (prefix, rest)
        if not column and stated > above:
            row = stated
        column = column_index_from_string(letters.decode()) if letters else column + 1
        if rest.endswith(b"/"):
            return b""
        widest = max(widest, column)
        check_range(row, widest, file)
        return b'<%bc r="%b%d"%b>' % (prefix, column_letters(column - 1).encode(), row, rest)

    return (_TAG.sub(renumber, chunk) for chunk in _whole_rows(part))
