"""The charts that suit each kind of study, with their points."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from sbsrs.files.export.charts import Axis, Line, bar_chart, cells, line_chart
from sbsrs.model.scenario import PRICE_RANGES
from sbsrs.studies.report.words import LABELS, counted
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.compare import alike_in, compared_on, named, phrase, trades_refills
from sbsrs.studies.sweep.headroom import courses
from sbsrs.studies.sweep.rows import Row

_X, _Y = 3, 4  # the columns of a chart's table
_MOST_LINES = 5  # with the goal and the recommendation, each still has a colour of its own
_RECOMMENDED, _GOAL = "Recommended", "Goal"
_HOURS = Axis("Hours", "#,##0.0")

Points = dict[str, list[tuple[Any, float]]]
Measure = Callable[[Row], float]


class Chart(NamedTuple):
    """Without an `x` axis, it has one series of bars."""

    title: str
    x: Axis | None
    y: Axis
    series: Points

    def table(self) -> pd.DataFrame:
        records = [(self.title, name, *point) for name, points in self.series.items() for point in points]
        return pd.DataFrame(records, columns=["Chart", "Series", "X", "Y"])

    def drawn(self, sheet: Any, row: int) -> Any:
        """Its table stands on `sheet` from `row` on."""
        lines = []
        for name, points in self.series.items():
            x, y = (cells(sheet, column, row, len(points)) for column in (_X, _Y))
            lines.append(Line(name, x, y, joined=name != _RECOMMENDED))
            row += len(points)
        if self.x is None:
            return bar_chart(self.title, Axis(), self.y, lines[0].x, [(lines[0].name, lines[0].y)])
        chart = line_chart(self.title, self.x, self.y, lines)
        if _GOAL in self.series and self.table()["Y"].max() > 10 * self.series[_GOAL][0][1]:
            chart.y_axis.scaling.logBase = 10  # else one runaway backlog flattens all that is near the goal
        return chart


def study_charts(rows: list[Row], aims: Aims, advised: Row | None) -> list[Chart]:
    names = list(rows[0].settings)
    unpriced = [name for name in names if name not in PRICE_RANGES]
    if rows[0].has_today and not unpriced:
        left = {"Hours": [(named(row), row.payback.gain_seconds / 3600) for row in rows]}
        return [Chart(_left_title(rows), None, _HOURS, left)]
    if len(unpriced) == 1 and rows[0].is_budgeted and len(alike_in(rows, PRICE_RANGES)) <= _MOST_LINES:
        return _budget_charts(rows, unpriced[0].removeprefix("max_"), advised)
    numeric = [name for name in names if all(isinstance(row.settings[name], int | float) for row in rows)]
    along = max(numeric, key=lambda name: (name == "portions", len({row.settings[name] for row in rows})), default="")
    others = [name for name in names if name != along]
    hours = f"Machine time with refill trips, on {compared_on(rows[0])}"
    waiting, minutes = f"Minutes until {aims.goal_percent:g}% of lines are done", Axis("Minutes", "#,##0")
    refills, count = f"Refills by hand, on {compared_on(rows[0])}", Axis("Refills", "#,##0", 0)
    with_refills = trades_refills(rows) or "picking" in names
    if not along or len(alike_in(rows, others)) > _MOST_LINES:
        by_hand = [Chart(refills, None, count, {"Refills": [(named(r), r.refills) for r in rows]})]
        return [
            Chart(hours, None, _HOURS._replace(least=0), {"Hours": [(named(r), r.compared / 3600) for r in rows]}),
            *(by_hand if with_refills else []),
            Chart(waiting, None, minutes._replace(least=0), {"Minutes": [(named(r), aims.wait(r) / 60) for r in rows]}),
        ]
    rows = sorted(rows, key=lambda row: row.settings[along])
    first, last = rows[0].settings[along], rows[-1].settings[along]
    x = Axis(LABELS[along], least=first, most=last) if first < last else Axis(LABELS[along])

    def points(line: list[Row], y: Measure) -> list[tuple[Any, float]]:
        return [(row.settings[along], y(row)) for row in line]

    def lines(y: Measure) -> Points:
        found = {
            phrase({name: line[0].settings[name] for name in others}) or "The plan": points(line, y)
            for line in alike_in(rows, others)
        }
        return found | ({_RECOMMENDED: points([advised], y)} if advised and names != ["growth"] else {})

    times, waits = Chart(hours, x, _HOURS, lines(lambda row: row.compared / 3600)), lines(lambda r: aims.wait(r) / 60)
    goal = {_GOAL: [(first, aims.goal_minutes), (last, aims.goal_minutes)]}
    if names == ["growth"]:
        waits = {
            course.name.capitalize(): [(row.settings[along], aims.wait(row, course.today) / 60) for row in course.rows]
            for course in courses(rows)
        }
        return [Chart(waiting, x, minutes, waits | goal), times]
    charts = [times, Chart(waiting, x, minutes, waits | goal)]
    if with_refills:
        charts.insert(1, Chart(refills, x, count, lines(lambda row: row.refills)))
    elif names == ["shuttles"]:
        loads = {
            "Lifts": points(rows, lambda row: row.mean("lift_load")),
            "Shuttles": points(rows, lambda row: row.mean("shuttle_load")),
        }
        charts.append(Chart("Lift and shuttle load", x, Axis("Share of the time busy", "0%", 0, 1), loads))
    return charts


def _budget_charts(rows: list[Row], work: str, advised: Row | None) -> list[Chart]:
    plans = {
        phrase({name: value for name, value in case[0].settings.items() if name in PRICE_RANGES}) or "The plans": case
        for case in alike_in(rows, PRICE_RANGES)
    }

    def chart(title: str, seconds: Measure) -> Chart:
        lines = plans | ({_RECOMMENDED: [advised]} if advised else {})
        series = {name: sorted((r.mean(work), seconds(r) / 3600) for r in line) for name, line in lines.items()}
        return Chart(title, Axis(work.capitalize(), "#,##0", 0), _HOURS, series)

    return [
        chart(f"Hours saved on {compared_on(rows[0])}, net of refill trips", lambda row: row.saved),
        chart(_left_title(rows), lambda row: row.payback.gain_seconds),
    ]


def _left_title(rows: list[Row]) -> str:
    horizon = (
        "the horizon" if "horizon_days" in rows[0].settings else counted(rows[0].scenario.horizon_days, "working day")
    )
    return f"Machine hours left after {horizon}, with the work paid"
