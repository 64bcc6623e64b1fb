"""Excel and OpenDocument workbooks."""

import io
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from sbsrs.files.formats.sheet import Sheet, columns_of
from sbsrs.files.formats.survey import Survey


def read_workbook(data: bytes, file: str, survey: Survey) -> list[Sheet]:
    book, sheets = CalamineWorkbook.from_filelike(io.BytesIO(data)), []
    for about in book.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_name(about.name)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for (row, column), number_format in survey.padded.get(about.name, {}).items():
            if row < len(rows) and column < len(rows[row]):
                rows[row][column] = _as_shown(rows[row][column], number_format)
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for below in rows[top + 1 : bottom + 1]:
                if left < len(below):
                    below[left] = rows[top][left]
        hidden = about.visible != SheetVisibleEnum.Visible
        sheets.append(Sheet(file, about.name, columns_of(rows, file)[0], hidden, survey.from_1904))
    return sheets


def _as_shown(cell: Any, number_format: str) -> Any:
    """A whole number in a format such as 000000 or 00-000 becomes the text that Excel shows."""
    if not isinstance(cell, float | int) or cell < 0 or cell % 1:
        return cell
    pattern = number_format.partition(";")[0].replace("\\", "")
    digits = str(int(cell)).zfill(pattern.count("0"))
    extra = len(digits) - pattern.count("0")
    return digits[:extra] + pattern.replace("0", "{}").format(*digits[extra:])
