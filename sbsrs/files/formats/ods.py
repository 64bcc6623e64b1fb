"""The survey of an OpenDocument workbook."""

import re
from typing import Any

from lxml import etree

from sbsrs.files.formats.package import Package
from sbsrs.files.formats.sheet import is_error
from sbsrs.files.formats.survey import Marks, Place, Survey, check_range

_TABLE, _OFFICE, _TEXT = (f"{{urn:oasis:names:tc:opendocument:xmlns:{n}:1.0}}" for n in ("table", "office", "text"))
_CODE = re.compile(r"0\d|\w+[-/_:]\w|[A-Za-z]+\d{4}")  # how a code starts, and an amount does not


def survey_ods(package: Package) -> Survey:
    survey, row, columns = Survey(), 0, 0
    with package.archive.open("content.xml") as part:
        for _, element in etree.iterparse(part, tag=(_TABLE + "table-row", _TABLE + "table"), resolve_entities=False):
            if element.tag == _TABLE + "table":
                row = columns = 0
                continue
            marks = survey.sheets[next(element.iterancestors(_TABLE + "table")).get(_TABLE + "name")]
            repeats, column, filled = int(element.get(_TABLE + "number-rows-repeated", 1)), 0, False
            for cell in element:
                left, column = column, column + int(cell.get(_TABLE + "number-columns-repeated", 1))
                if len(cell) or any(key.endswith(("value-type", "}formula")) for key in cell.attrib):
                    columns, filled = max(columns, column), True
                    check_range(row + repeats, columns, package.file)
                    _mark(cell, range(row, row + repeats), range(left, column), marks)
            if filled and element.get(_TABLE + "visibility", "visible") != "visible":
                marks.hidden_rows += range(row, row + repeats)
            row += repeats
            element.clear()
    return survey


def _mark(cell: Any, rows: range, columns: range, marks: Marks) -> None:
    def places() -> list[Place]:
        return [(row, column) for row in rows for column in columns]

    text = cell.findtext(_TEXT + "p")
    if text is None:
        if cell.get(_TABLE + "formula") and not any(key.endswith(("}value", "-value")) for key in cell.attrib):
            marks.uncalculated += places()
    elif is_error(text) or (_CODE.match(text) and re.sub(r"\D", "", text).lstrip("0") == _whole_number(cell)):
        marks.shown.update(dict.fromkeys(places(), text))
    if (down := int(cell.get(_TABLE + "number-rows-spanned", 1))) > 1:
        marks.merged += [((row, column), (row + down - 1, column)) for row, column in places()]


def _whole_number(cell: Any) -> str | None:
    is_number = cell.get(_OFFICE + "value-type") == "float"
    return cell.get(_OFFICE + "value", "").removesuffix(".0").lstrip("0") if is_number else None
