"""Excel and OpenDocument workbooks."""

import io
import zipfile
from typing import Any

import xlrd
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from sbsrs.errors import InputError, listing
from sbsrs.files.formats.binary import survey_xls, survey_xlsb
from sbsrs.files.formats.code_formats import as_shown
from sbsrs.files.formats.ods import survey_ods
from sbsrs.files.formats.package import Package
from sbsrs.files.formats.sheet import CALCULATE, Sheet, column_letters, columns_of
from sbsrs.files.formats.survey import Marks, Survey
from sbsrs.files.formats.xlsx import Unnumbered, numbered, survey_xlsx


def read_package(data: bytes, package: Package) -> list[Sheet]:
    """The reader is stricter than Excel, so it gets a mended copy of what it would refuse or misread."""
    file = package.file
    survey = survey_xlsb if package.book.endswith(".bin") else survey_xlsx if package.book else survey_ods
    if not package.book or package.is_usual():
        try:
            return read_workbook(data, file, survey(package))
        except (Unnumbered, CalamineError):
            pass
    data = package.repacked(lambda part: numbered(part, file) if survey is survey_xlsx else part)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return read_workbook(data, file, survey(Package(archive, file)))


def read_workbook(data: bytes, file: str, survey: Survey) -> list[Sheet]:
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        found, marks = book.get_sheet_by_name(about.name), survey.sheets[about.name]
        rows: list[list[Any]] = found.to_python(skip_empty_area=False)
        marks.merged += found.merged_cell_ranges or ()
        _mend(rows, marks)
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append(noted(Sheet(file, about.name, columns_of(rows, file)[0], hidden, survey.from_1904), marks))
    if any(s.uncalculated for s in sheets) and not any(c.filled().any() for s in sheets for c in s.columns):
        raise InputError(f"{file} holds only formulas without stored results. {CALCULATE}")
    return sheets


def read_bare_xls(data: bytes, file: str) -> list[Sheet]:
    """Excel 2 to 4, and the report writers that still imitate it. Text that names no code page is Western."""
    if data[1] == 8 and data[6] == 0x10:  # a sheet without a workbook, which xlrd reads only if it names no version
        data = data[:4] + bytes(2) + data[6:]
    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO())
    if book.codepage is None:
        book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), encoding_override="cp1252")
    try:
        survey = survey_xls(data)
    except Exception:  # such writers often leave out the formats
        survey = Survey()

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        return xlrd.error_text_from_code.get(cell.value, "#N/A") if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    sheets = []
    for sheet in book.sheets():
        rows, marks = [list(map(value, row)) for row in sheet.get_rows()], survey.sheets[sheet.name]
        _mend(rows, marks)
        name = sheet.name if book.nsheets > 1 else ""
        sheets.append(noted(Sheet(file, name, columns_of(rows, file)[0], from_1904=book.datemode == 1), marks))
    return sheets


def _mend(rows: list[list[Any]], marks: Marks) -> None:
    for (row, column), text in marks.shown.items():
        rows += ([] for _ in range(row + 1 - len(rows)))
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    for row, column in marks.uncalculated:
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = ""
    for (row, column), number_format in marks.padded.items():
        if row < len(rows) and column < len(rows[row]):
            rows[row][column] = as_shown(rows[row][column], number_format)
    for (top, left), (bottom, _) in marks.merged:
        for below in rows[top + 1 : bottom + 1]:
            if left < min(len(below), len(rows[top])):
                below[left] = rows[top][left]


def noted(sheet: Sheet, marks: Marks) -> Sheet:
    """Tell the sheet of its hidden rows and uncalculated formulas."""
    for row, column in marks.uncalculated:
        sheet.uncalculated.setdefault(column, []).append(row)
    if sheet.uncalculated:
        sheet.notices.append(
            f"{sheet.label}: formulas without a stored result count as empty cells, in column "
            f"{listing(map(column_letters, sorted(sheet.uncalculated)))}. {CALCULATE}"
        )
    hidden = [row + 1 for row in marks.hidden_rows if row < len(sheet) and any(c[row] != "" for c in sheet.columns)]
    if hidden:
        sheet.notices.append(
            f"{sheet.label}: rows hidden by a filter or by hand count like the visible ones ({len(hidden):,} in all, "
            f"from row {min(hidden)} on). To leave them out, copy the visible rows to a new workbook."
        )
    return sheet
