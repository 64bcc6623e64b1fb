"""A plan's Summary: one page to print and hand on, and below it every figure and setting.

Programs read it as labels in column A with values in column B, so nothing stands in other columns.
"""

import textwrap
from collections.abc import Iterator
from typing import Any

import pandas as pd
from openpyxl.styles import Alignment, Font, PatternFill

from sbsrs.files.export import charts
from sbsrs.files.export.book import HEADER, Book, cell
from sbsrs.files.reading.plans import FORMAT_LABEL, PLAN_FORMAT
from sbsrs.studies.report import verdict, words
from sbsrs.studies.reslot.move_list import stops_table
from sbsrs.studies.run.result import Result

Lines = list[tuple[str, Any]]

_FIGURES = "Chart data"
_LEAD, _SAVING, _LOADS = "In short", "Saving against repacks", "Machine loads"
_WIDTHS = (27, 88)  # in letters
_LINE_POINTS, _POINTS_A_CM = 15, 28.35
_CHART_CM = {_SAVING: (16.5, 8.5), _LOADS: (16.5, 5.5)}
_PLAIN = {"alignment": Alignment(wrap_text=True, vertical="top", horizontal="left")}
_BOLD = _PLAIN | {"font": Font("Calibri", 11, bold=True)}
_LEAD_FILL = {True: "E2F0D9", False: "FFF2CC"}  # by whether the plan is a gain


def add_summary(book: Book, result: Result) -> None:
    """The sheet without its charts, which `add_charts` draws once the other sheets are there."""
    sheet, page = book.sheet("Summary", _WIDTHS), _page(result)
    sheet.print_area = f"A1:B{len(page)}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "portrait", 1
    sheet.page_setup.paperSize = 9  # A4
    sheet.page_margins.left = sheet.page_margins.right = 0.5
    lead = _BOLD | {"fill": PatternFill("solid", start_color=_LEAD_FILL[verdict.is_a_gain(result)])}
    for row, (label, value) in enumerate([*page, *_details(result)], 1):
        if label in _CHART_CM:
            height = (_CHART_CM[label][1] + 0.2) * _POINTS_A_CM
        else:
            letters = _WIDTHS[1] - 8 * (label == _LEAD)  # bold ones are wider
            height = _LINE_POINTS * max(len(textwrap.wrap(str(value), letters)), 1) + 2
        sheet.row_dimensions[row].height = height
        styles = (HEADER, HEADER) if value is None else (lead, lead) if label == _LEAD else (_BOLD, _PLAIN)
        sheet.append([cell(sheet, label, **styles[0]), cell(sheet, value, **styles[1])])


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
    for row, (label, _) in enumerate(_page(result), 1):
        if label in drawn:
            charts.place(book["Summary"], drawn[label], f"B{row}", *_CHART_CM[label])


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


def _page(result: Result) -> Lines:
    """A label without a value is a heading. A chart stands beside its label."""
    lead, given = verdict.lead_and_second(result)
    lines: Lines = [("Result", None), (_LEAD, lead), *[("On the given days", given)] * bool(given)]
    lines += verdict.sentences(result, with_flags=False).items()
    lines += [*[(_SAVING, "")] * bool(len(_saving(result))), (_LOADS, "")]
    lines += [("Assumptions", None), *words.assumption_lines(result).items()]
    if notices := _notices(result):
        lines.append(("Read also", f"{words.counted(len(notices), 'notice')} on this sheet, below the printed page."))
    return lines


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
