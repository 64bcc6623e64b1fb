"""The charts of an order history."""

import altair as alt
import pandas as pd

from sbsrs.studies.report.profile import LONGEST_ORDER, WEEKDAYS
from sbsrs.ui.widgets.chart_style import BLUE, draw


def lines_by_day(table: pd.DataFrame) -> None:
    day = alt.X("utcyearmonthdate(day):T", title="Day", axis=alt.Axis(format="%d %b %y", tickCount=5))
    tooltip = [
        alt.Tooltip("utcyearmonthdate(day):T", title="Day", format="%a %d %b %Y"),
        alt.Tooltip("lines", title="Lines"),
    ]
    draw(
        alt.Chart(table).mark_bar(color=BLUE).encode(day, alt.Y("lines", title="Order lines"), tooltip=tooltip),
        "Lines by day",
    )


def lines_by_hour(table: pd.DataFrame) -> None:
    chart = (
        alt.Chart(table)
        .mark_rect()
        .transform_calculate(shade="datum.lines ? 1 : 0.15")
        .encode(alt.Opacity("shade:Q", scale=None))
        .encode(
            alt.X("hour:O", title="Hour of the day", axis=alt.Axis(labelAngle=0, labelOverlap=True)),
            alt.Y("weekday:O", sort=WEEKDAYS, title=None, axis=alt.Axis(labelOverlap=False, labelFlush=False)),
            alt.Color("lines", title="Lines", scale=alt.Scale(scheme="blues")),
            tooltip=["weekday", "hour", "lines"],
        )
    )
    draw(chart, "Lines by hour of the week")


def abc_curve(table: pd.DataFrame) -> None:
    chart = (
        alt.Chart(table)
        .mark_line(color=BLUE)
        .encode(
            alt.X("goods", title="Goods, busiest first", scale=alt.Scale(nice=False)),
            alt.Y("share", title="Share of all lines", axis=alt.Axis(format="%")),
            tooltip=["goods", alt.Tooltip("share", format=".0%")],
        )
    )
    draw(chart, "ABC curve")


def lines_an_order(table: pd.DataFrame) -> None:
    more = f" ({LONGEST_ORDER} stands for {LONGEST_ORDER} or more)" * bool(table["lines"].max() == LONGEST_ORDER)
    chart = (
        alt.Chart(table)
        .mark_bar(color=BLUE)
        .encode(
            alt.X("lines:O", title=f"Lines in the order{more}", axis=alt.Axis(labelAngle=0, labelOverlap=True)),
            alt.Y("orders", title="Orders"),
            tooltip=["lines", "orders"],
        )
    )
    draw(chart, "Lines an order")
