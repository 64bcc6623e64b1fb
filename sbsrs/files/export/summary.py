"""A plan's Summary: one page to print and hand on, and below it the reasons, and every figure and setting.

Programs read it as labels in column A with values in column B, so nothing stands in other columns.
"""

import textwrap
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Alignment, Border, Color, Font, PatternFill, Side

from sbsrs.files.export import charts
from sbsrs.files.export.book import HEADER, Book, cell
from sbsrs.files.stock.plans import FORMAT_LABEL, PLAN_FORMAT
from sbsrs.remember import remembered
from sbsrs.studies.report import verdict, words
from sbsrs.studies.report.at_a_glance import Figure, four_figures, one_sentence
from sbsrs.studies.reslot.move_list import stops_table
from sbsrs.studies.run.result import Result

Lines = list[tuple[str, Any]]

_FIGURES = "Chart data"
_SAVING, _LOADS = "saving", "loads"  # the charts
_WIDTHS = (27, 88)  # in letters
_LINE_POINTS, _POINTS_A_CM = 15, 28.35
_CHART_CM = {_SAVING: (21.3, 9), _LOADS: (21.3, 6)}
_PLAIN = {"alignment": Alignment(wrap_text=True, vertical="top", horizontal="left")}
_BOLD = _PLAIN | {"font": Font("Calibri", 11, bold=True)}
_MIDDLE = {"alignment": Alignment(wrap_text=True, vertical="center", horizontal="left", indent=1)}
_NAVY, _GREY = "1F4E79", "595959"
_LARGE = InlineFont("Calibri", sz=28, b=True, color=Color(_NAVY))
_NOTE = InlineFont("Calibri", sz=13, color=Color(_GREY))


class Row(NamedTuple):
    """Of the printed page. Without a `figure`, its text runs across both columns. A chart may stand on it."""

    points: float
    text: str = ""
    style: Mapping[str, Any] = {}
    figure: Figure | None = None
    chart: str = ""


def add_summary(book: Book, result: Result) -> None:
    """The sheet without its charts, which `add_charts` draws once the other sheets are there."""
    sheet, page = book.sheet("Summary", _WIDTHS, frozen=None), _page(result)
    sheet.print_area = f"A1:B{len(page)}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "portrait", 1
    sheet.page_setup.paperSize = 9  # A4
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    sheet.sheet_view.showGridLines = False
    for number, row in enumerate(page, 1):
        sheet.row_dimensions[number].height = row.points
        beside = cell(sheet, "", **row.style)
        if row.figure:
            beside.value = _in_large_type(row.figure)
        else:
            sheet.merged_cells.add(f"A{number}:B{number}")
        sheet.append([cell(sheet, row.text, **row.style), beside])
    for number, (label, value) in enumerate([*_reasons(result), *_details(result)], len(page) + 1):
        lines = max(len(textwrap.wrap(str(value), _WIDTHS[1])), len(textwrap.wrap(label, _WIDTHS[0])), 1)
        sheet.row_dimensions[number].height = _LINE_POINTS * lines + 2
        styles = (HEADER, HEADER) if value is None else (_BOLD, _PLAIN)
        sheet.append([cell(sheet, label, **styles[0]), cell(sheet, value, **styles[1])])


def _in_large_type(figure: Figure) -> CellRichText:
    text = CellRichText(TextBlock(_LARGE, figure.value))
    if figure.note:  # Excel takes a run of spaces alone for damage
        text.append(TextBlock(_NOTE, f"   {figure.note}"))
    return text


def add_charts(book: Book, result: Result) -> None:
    loads, saving = pd.DataFrame(_loads(result), columns=["machine", "load"]), _saving(result)
    book.table(_FIGURES, pd.concat([loads, saving], axis=1), {"load": "0%", "hours_a_week": "0.0"})
    figures = book[_FIGURES]
    machines, shares = (charts.cells(figures, column, 2, len(loads)) for column in (1, 2))
    busy = charts.Axis("", "0%", 0, 1)
    drawn: dict[str, Any] = {
        _LOADS: charts.bar_chart("Busy share of working time", charts.Axis(), busy, machines, [("Load", shares)])
    }
    if len(saving):
        name = "Plans tried" if result.ladder else "Stops on the move list"
        lines = [charts.Line(name, *_points(figures, 2, len(saving)))]
        if (advised := result.advised) and advised in result.ladder:  # without a proof, there is no ladder
            lines.append(charts.Line("Recommended", *_points(figures, 2 + result.ladder.index(advised), 1), False))
        basis = f"on unseen days, net of {verdict.NET_OF}"
        if not result.ladder:
            basis = "along the move list, on the given days, net of refill trips"
        drawn[_SAVING] = charts.line_chart(
            f"Hours saved {basis}",
            charts.Axis("Repacks", "#,##0", 0),
            charts.Axis("Hours a week", least=0 if saving["hours_a_week"].min() >= 0 else None),
            lines,
        )
    for number, row in enumerate(_page(result), 1):
        if row.chart:
            charts.place(book["Summary"], drawn[row.chart], f"A{number}", *_CHART_CM[row.chart])


def _points(figures: Any, first_row: int, count: int) -> tuple[Any, Any]:
    return charts.cells(figures, 3, first_row, count), charts.cells(figures, 4, first_row, count)


def _loads(result: Result) -> Iterator[tuple[str, float]]:
    schedule = result.schedule
    yield from (("Lifts", schedule.lift_load), ("Shuttles", schedule.shuttle_load))
    if result.request.scenario.site.stations:
        yield "Pick stations", float(schedule.station_seconds.sum() / schedule.total_seconds)


def _saving(result: Result) -> pd.DataFrame:
    """From the proof's plans, or else from the places to stop. Empty without a move list."""
    daily = [(rung.repacks, rung.daily_seconds / 3600) for rung in result.ladder]
    if not daily and result.request.current and len(stops := stops_table(result).dropna(subset="saving")):
        hours = (stops["hours_saved"] - stops["refill_hours_added"]) / len(result.replay.day_seconds)
        daily = [(0, 0.0), *zip(stops["repacks"], hours, strict=True)]
    weekly = [(repacks, verdict.weekly_seconds(result, saved)) for repacks, saved in daily]
    return pd.DataFrame(weekly, columns=["repacks", "hours_a_week"])


@remembered
def _page(result: Result) -> list[Row]:
    """A figure's label ends in a colon here, so that a look-up by label finds the full figure below the page."""
    request, scenario = result.request, result.request.scenario
    small = _MIDDLE | {"font": Font("Calibri", 11, color=_GREY)}
    lead = _MIDDLE | {"font": Font("Calibri", 15, bold=True), "fill": PatternFill("solid", start_color="DDEBF7")}
    label = _MIDDLE | {"font": Font("Calibri", 14), "border": Border(bottom=Side("thin", color="D9D9D9"))}
    settings = {"ngmax": scenario.ngmax, "shuttles": scenario.site.shuttles}
    if scenario.batch_by == "window":
        settings["window"] = scenario.window
    setup = ", ".join(words.setting_phrase(name, value) for name, value in settings.items())
    notices = f", {words.counted(len(_notices(result)), 'notice')}" if _notices(result) else ""
    drawn = [_SAVING, _LOADS] if len(_saving(result)) else [_LOADS]
    return [
        Row(42, "Slotting plan", _MIDDLE | {"font": Font("Calibri", 26, bold=True, color=_NAVY)}),
        Row(36, f"{request.orders.source}, {words.days_covered(request.orders)}. With {setup}.", small),
        Row(54, one_sentence(result), lead),
        *(Row(44, f"{figure.label}:", label, figure) for figure in four_figures(result)),
        Row(_LINE_POINTS),
        *(Row((_CHART_CM[chart][1] + 0.3) * _POINTS_A_CM, chart=chart) for chart in drawn),
        Row(
            36,
            f"Times are computed, not measured. Reasons{notices} and assumptions are below this page.",
            small,
        ),
    ]


def _reasons(result: Result) -> Lines:
    """A label without a value is a heading."""
    lead, given = verdict.lead_and_second(result)
    lines: Lines = [("Result", None), ("In short", lead)]
    if given:
        lines.append(("On the given days", given))
    lines += verdict.sentences(result, with_flags=False).items()
    return [*lines, ("Assumptions", None), *words.assumption_lines(result).items()]


def _notices(result: Result) -> list[str]:
    listed = result.request.listed
    return list(dict.fromkeys([*result.request.orders.notices, *result.notices, *(listed.notices if listed else ())]))


def _details(result: Result) -> Lines:
    request = result.request
    lines: Lines = [("Figures", None), *words.figure_lines(result).items()]
    if bound := words.bound_sentence(result):
        lines.append(("Lower bound", bound))
    lines += [("Data and settings", None), *words.setting_lines(result).items()]
    if rules := request.scenario.rules_for(request.orders):
        lines += [("Rule", str(rule)) for rule in rules.goods[:200]]
        lines += [("Kept apart", " and ".join(pair)) for pair in rules.keep_apart[:200]]
    lines += [("Rows skipped", f"{count:,}: {reason}") for reason, count in request.stocked.skipped.items()]
    if request.listed:
        lines += [("Stock rows skipped", f"{count:,}: {reason}") for reason, count in request.listed.skipped.items()]
    lines += [("Notice", notice) for notice in _notices(result)]
    return [*lines, ("For programs", None), (FORMAT_LABEL, PLAN_FORMAT), *result.figures().items()]
