"""The charts that suit each kind of study, with their points."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from sbsrs.files.export.charts import Axis, Line, bar_chart, cells, line_chart
from sbsrs.studies.report.words import LABELS
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.compare import alike_in, named, phrase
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
    if len(names) == 1 and rows[0].is_budgeted:
        return _budget_charts(rows, names[0].removeprefix("max_"), advised)
    numeric = [name for name in names if all(isinstance(row.settings[name], int | float) for row in rows)]
    along = max(numeric, key=lambda name: len({row.settings[name] for row in rows}), default="")
    others = [name for name in names if name != along]
    hours = f"Machine time with refill trips, on {'unseen' if rows[0].is_held_out else 'the given'} days"
    waiting, minutes = f"Minutes until {aims.goal_percent:g}% of lines are done", Axis("Minutes", "#,##0")
    if not along or len(alike_in(rows, others)) > _MOST_LINES:
        return [
            Chart(hours, None, _HOURS._replace(least=0), {"Hours": [(named(r), r.compared / 3600) for r in rows]}),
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
    if names == ["shuttles"]:
        loads = {
            "Lifts": points(rows, lambda row: row.mean("lift_load")),
            "Shuttles": points(rows, lambda row: row.mean("shuttle_load")),
        }
        charts.append(Chart("Lift and shuttle load", x, Axis("Share of the time busy", "0%", 0, 1), loads))
    return charts


def _budget_charts(rows: list[Row], work: str, advised: Row | None) -> list[Chart]:
    def chart(title: str, seconds: Measure) -> Chart:
        lines = {"The plans": rows} | ({_RECOMMENDED: [advised]} if advised else {})
        series = {name: sorted((r.mean(work), seconds(r) / 3600) for r in line) for name, line in lines.items()}
        return Chart(title, Axis(work.capitalize(), "#,##0", 0), _HOURS, series)

    days = "unseen" if rows[0].is_held_out else "the given"
    return [
        chart(f"Hours saved on {days} days, net of refill trips", lambda row: row.saved),
        chart(
            f"Hours left after {rows[0].scenario.horizon_days} working days, with the work paid",
            lambda row: row.payback.gain_seconds,
        ),
    ]
