"""A study's workbook: a Summary of one page with its charts, and the figures behind it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
from openpyxl.worksheet.page import PageMargins

from sbsrs.files.export.book import Book
from sbsrs.files.export.charts import place
from sbsrs.files.export.study_charts import study_charts
from sbsrs.files.stock.plans import FORMAT_LABEL
from sbsrs.studies.report.words import LABELS, setting_lines
from sbsrs.studies.sweep.advice import advise
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.table import SHARES, TIMES, sweep_table

STUDY_FORMAT = 1
_CHART_CM = (25, 7.5)  # as wide as the Summary's two columns
_MARGIN_INCHES = 0.4  # narrow, so that one page is not scaled down far
_CHART_ROWS = 15  # as high as a chart


def study_workbook(rows: Sequence[Row], aims: Aims) -> bytes:
    book, advice, fitting = Book(), advise(rows, aims), [row for row in rows if not row.error]
    opening: list[tuple[str, Any]] = [("Study", None), ("Recommendation", advice.sentence), ("Rule", advice.rule)]
    opening += [("Remark", remark) for remark in advice.remarks]
    charts = study_charts(fitting, aims, advice.row) if fitting else []
    room = [("", "")] * _CHART_ROWS * len(charts)
    book.lines("Summary", [*opening, *room, *_settings(fitting), (FORMAT_LABEL, STUDY_FORMAT)])
    summary = book["Summary"]
    summary.page_setup.orientation, summary.page_setup.fitToHeight = "portrait", 1
    summary.page_margins = PageMargins(*[_MARGIN_INCHES] * 4)
    _tables(book, rows, advice.row)
    if charts:
        book.table("Chart data", pd.concat(chart.table() for chart in charts), {"Y": "#,##0.00"})
    first_row = 2
    for i, chart in enumerate(charts):
        place(summary, chart.drawn(book["Chart data"], first_row), f"A{len(opening) + 1 + i * _CHART_ROWS}", *_CHART_CM)
        first_row += len(chart.table())
    return book.to_bytes()


def _settings(rows: list[Row]) -> list[tuple[str, Any]]:
    if not rows:
        return []
    ran = rows[0]
    varied = {LABELS[name]: "varied" for name in ran.settings} | ({"Seed": "one a repeat"} if ran.repeats > 1 else {})
    return [("Data and settings", None), *(setting_lines(ran.best) | varied).items(), ("Repeats", ran.repeats)]


def _tables(book: Book, rows: Sequence[Row], advised: Row | None) -> None:
    table = sweep_table(rows, every_column=True)
    times = [column for column in TIMES if column in table]
    table[times] /= 86_400  # Excel keeps durations in days
    book.table("Scenarios", table, dict.fromkeys(times, "[h]:mm:ss") | dict.fromkeys(SHARES, "0.0%"))
    book.table("Figures", pd.DataFrame([row.figures() | {"recommended": row is advised} for row in rows]))
    points = [row.settings | point._asdict() for row in rows if row.result for point in row.result.outcome.curve]
    if points:
        formats = {"seconds": "0.00", "total_seconds": "#,##0.0", "mean_seconds": "#,##0.0"}
        book.table("Convergence", pd.DataFrame(points).dropna(axis=1, how="all"), formats)
