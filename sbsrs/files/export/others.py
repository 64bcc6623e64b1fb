"""The smaller workbooks: a study, a single table, and the empty template."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from sbsrs.files.export.book import HEADER, Book, cell
from sbsrs.files.reading.plans import FORMAT_LABEL
from sbsrs.studies.report.words import LABELS, setting_lines
from sbsrs.studies.sweep.advice import Aims, advise
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.table import SHARES, TIMES, sweep_table

STUDY_FORMAT = 1


def study_workbook(rows: Sequence[Row], aims: Aims) -> bytes:
    book, advice = Book(), advise(rows, aims)
    lines: list[tuple[str, Any]] = [("Study", None), ("Recommendation", advice.sentence), ("Rule", advice.rule)]
    lines += [("Remark", remark) for remark in advice.remarks]
    if ran := next((row for row in rows if row.result), None):
        settings = setting_lines(ran.result) if ran.result else {}
        varied = {LABELS[name]: "varied" for name in ran.settings} | (
            {"Seed": "one a repeat"} if ran.repeats > 1 else {}
        )
        lines += [("Data and settings", None), *(settings | varied).items(), ("Repeats", ran.repeats)]
    book.lines("Summary", [*lines, (FORMAT_LABEL, STUDY_FORMAT)])
    table = sweep_table(rows, every_column=True)
    times = [column for column in TIMES if column in table]
    table[times] /= 86_400  # Excel keeps durations in days
    book.table("Scenarios", table, dict.fromkeys(times, "[h]:mm:ss") | dict.fromkeys(SHARES, "0.0%"))
    book.table("Figures", pd.DataFrame([row.figures() for row in rows]))
    points = [row.settings | point._asdict() for row in rows if row.result for point in row.result.outcome.curve]
    if points:
        book.table("Convergence", pd.DataFrame(points), {"seconds": "0.00", "total_seconds": "#,##0.0"})
    return book.to_bytes()


def table_workbook(name: str, table: pd.DataFrame) -> bytes:
    book = Book()
    book.table(name, table)
    return book.to_bytes()


def template_workbook() -> bytes:
    book = Book()
    sheets = {
        "Orders": {"order_id": "@", "timestamp": "yyyy-mm-dd hh:mm", "sku": "@", "quantity": "General"},
        "Goods": {"sku": "@", "name": "@", "stock_quantity": "General", "max_quantity": "General"},
    }
    for name, formats in sheets.items():
        sheet = book.sheet(name, [20] * len(formats))
        for letter, number_format in zip("ABCD", formats.values(), strict=True):
            sheet.column_dimensions[letter].number_format = number_format  # so that a typed 007 stays 007
        sheet.append([cell(sheet, column, **HEADER) for column in formats])
    help_lines = {
        "Orders": "One row for each order line. Only timestamp and sku are required.",
        "timestamp": "When the line came in, like 2026-03-14 08:05.",
        "Goods": "Optional: one row for each good.",
        "stock_quantity": "How many units are kept in the rack.",
        "max_quantity": "How many units would fill a tote on their own.",
        "Site rules": "Goods may also have the columns group, alone, max_tier, pin, unit_weight and unit_volume.",
    }
    book.lines("Help", [("How to fill this in", None), *help_lines.items()])
    return book.to_bytes()
