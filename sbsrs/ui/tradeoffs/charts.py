"""The charts of the trade-off studies."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import pandas as pd

from sbsrs.studies.report.words import LABELS, duration
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.compare import compared_on, fleet, named, unbeaten
from sbsrs.studies.sweep.headroom import courses
from sbsrs.studies.sweep.rows import Row
from sbsrs.ui.widgets.chart_style import BLUE, GREY, HOURS, ORANGE, SERIES, draw

_HEIGHT = 300
_RUNAWAY = 10  # times the goal. Beyond it, a linear axis would flatten all that is near the goal
_TOOLTIP = ["Scenario", "Machine time"]
_HOURS = alt.Y("hours:Q", title=HOURS, scale=alt.Scale(zero=False))


def _table(rows: Sequence[Row], **more: Sequence[Any]) -> pd.DataFrame:
    """Hours are those that the advice goes by."""
    records = [
        row.settings
        | {"Scenario": named(row), "Machine time": duration(row.compared), "hours": row.compared / 3600}
        | {"low": (row.compared - spread) / 3600, "high": (row.compared + spread) / 3600}
        for row in rows
        for spread in [row.spread_of("compared_seconds") or 0]
    ]
    return pd.DataFrame(records).assign(**more)


def _steps(name: str) -> alt.X:
    return alt.X(f"{name}:O", title=LABELS[name], axis=alt.Axis(labelAngle=0))


def _ring(chart: Any) -> Any:
    return chart.transform_filter("datum.advised").mark_point(size=350, color=ORANGE, strokeWidth=3, opacity=1)


def totals(rows: Sequence[Row], name: str, advised: Row | None, split: str | None = None) -> None:
    base = alt.Chart(_table(rows, advised=[row is advised for row in rows])).encode(
        _steps(name), _HOURS, tooltip=_TOOLTIP
    )
    legend = alt.Legend(title=LABELS[split], orient="top-right") if split else None
    colour = alt.Color(f"{split}:N", scale=alt.Scale(range=SERIES[::2]), legend=legend) if split else alt.value(BLUE)
    line = base.mark_line(point=True).encode(color=colour)
    spread = base.mark_rule(color=GREY, strokeWidth=2).encode(alt.Y("low:Q", title=HOURS), alt.Y2("high"))
    ringed = " (ringed: recommended)" if advised else ""
    draw(spread + line + _ring(base), f"Machine time on {compared_on(rows[0])}{ringed}", _HEIGHT)


def hours_by_portions(rows: Sequence[Row], advised: Row | None) -> None:
    ringed = " (ringed: recommended)" if advised else ""
    _by_portions(rows, advised, _HOURS, f"Machine time on {compared_on(rows[0])}{ringed}")


def refills_by_portions(rows: Sequence[Row], advised: Row | None) -> None:
    _by_portions(rows, advised, alt.Y("Refills:Q"), f"Refills by hand on {compared_on(rows[0])}")


def _by_portions(rows: Sequence[Row], advised: Row | None, y: alt.Y, title: str) -> None:
    """A line for each N^GMax."""
    table = _table(rows, Refills=[round(row.refills) for row in rows], advised=[row is advised for row in rows])
    base = alt.Chart(table).encode(_steps("portions"), y, tooltip=[*_TOOLTIP, alt.Tooltip("Refills", format=",")])
    colour = alt.Color("ngmax:N", scale=alt.Scale(range=SERIES), title="N^GMax")
    draw(base.mark_line(point=True).encode(colour) + _ring(base), title, _HEIGHT)


def loads(rows: Sequence[Row]) -> None:
    table = _table(
        rows, Lift=[row.mean("lift_load") for row in rows], Shuttles=[row.mean("shuttle_load") for row in rows]
    )
    chart = (
        alt.Chart(table.melt(["shuttles", "Scenario"], ["Lift", "Shuttles"], "Machine", "Load"))
        .mark_line(point=True)
        .encode(
            _steps("shuttles"),
            alt.Y("Load", title="Share of the time busy", axis=alt.Axis(format="%"), scale=alt.Scale(domain=[0, 1])),
            alt.Color("Machine", scale=alt.Scale(range=SERIES), title=None),
            tooltip=["Scenario", "Machine", alt.Tooltip("Load", format=".0%")],
        )
    )
    draw(chart, "Lift and shuttle load" + (" on seen days" if rows[0].is_held_out else ""), _HEIGHT)


def hours_against_waiting(rows: Sequence[Row], aims: Aims, advised: Row | None) -> None:
    front = unbeaten(rows)
    table = _table(
        rows,
        minutes=[round(aims.wait(row) / 60, 1) for row in rows],
        Shuttles=[fleet(row) for row in rows],
        kind=["Unbeaten" if row in front else "Beaten by another" for row in rows],
        label=[" / ".join(map(str, row.settings.values())) * (row in front and len(front) <= 12) for row in rows],
        advised=[row is advised for row in rows],
    )
    waiting = f"Minutes until {aims.goal_percent:g}% of lines are done"
    base = alt.Chart(table).encode(
        alt.X("minutes", title=waiting), _HOURS, tooltip=[*_TOOLTIP, "Shuttles", alt.Tooltip("minutes", title=waiting)]
    )
    kinds = ["Unbeaten", "Beaten by another"]
    dots = base.mark_point(size=70, filled=True, opacity=1).encode(
        alt.Color("kind", scale=alt.Scale(domain=kinds, range=[BLUE, GREY]), title=None),
        alt.Shape("kind", scale=alt.Scale(domain=kinds, range=["circle", "cross"]), title=None),
    )
    labels = base.mark_text(dx=13, align="left", color=GREY).encode(text="label")
    goal = (
        alt.Chart(pd.DataFrame({"minutes": [aims.goal_minutes]}))
        .mark_rule(color=GREY, strokeDash=[5, 4])
        .encode(x="minutes")
    )
    title = f"Machine time on {compared_on(rows[0])} against waiting (dashed: your goal)"
    draw(goal + dots + labels + _ring(base), title, _HEIGHT)


def grid_map(rows: Sequence[Row]) -> None:
    across, down = rows[0].settings
    table = _table(rows)
    dark = table["hours"].min() + 0.55 * (table["hours"].max() - table["hours"].min())
    base = alt.Chart(table).encode(_steps(across), alt.Y(f"{down}:O", title=LABELS[down]), tooltip=_TOOLTIP)
    cells = base.mark_rect().encode(alt.Color("hours", title="Hours", scale=alt.Scale(scheme="blues")))
    ink = alt.when(alt.datum.hours > dark).then(alt.value("white")).otherwise(alt.value("#111"))
    draw(
        cells + base.mark_text().encode(alt.Text("hours", format=",.1f"), color=ink),
        f"{HOURS} on {compared_on(rows[0])}",
        _HEIGHT,
    )


def saving_by_work(rows: Sequence[Row], work: str, advised: Row | None) -> None:
    """`work` is moves or repacks."""
    title = f"Hours saved against {work}, on {compared_on(rows[0])}"
    _by_work(rows, work, advised, [row.saved for row in rows], title, "Hours, net of refill trips")


def gain_by_work(rows: Sequence[Row], work: str, advised: Row | None) -> None:
    title = f"What is left after {rows[0].scenario.horizon_days} working days"
    _by_work(
        rows, work, advised, [row.payback.gain_seconds for row in rows], title, "Machine hours saved, less the work"
    )


def _by_work(rows: Sequence[Row], work: str, advised: Row | None, seconds: list[float], title: str, axis: str) -> None:
    table = _table(
        rows,
        moved=[row.mean(work) for row in rows],
        saved=[value / 3600 for value in seconds],
        Saved=list(map(duration, seconds)),
        advised=[row is advised for row in rows],
    )
    base = alt.Chart(table).encode(
        alt.X("moved", title=work.capitalize()),
        alt.Y("saved", title=axis),
        tooltip=[alt.Tooltip("moved", title=work.capitalize()), "Saved"],
    )
    draw(base.mark_line(point=alt.OverlayMarkDef(color=BLUE), color=BLUE) + _ring(base), title, _HEIGHT)


def waits_by_growth(rows: Sequence[Row], aims: Aims) -> None:
    table = pd.DataFrame(
        {
            "With": course.name.capitalize(),
            "growth": row.settings["growth"],
            "minutes": wait / 60,
            "Wait": duration(wait),
        }
        for course in courses(rows)
        for row in course.rows
        for wait in [aims.wait(row, course.today)]
    )
    runaway, names = bool(table["minutes"].max() > _RUNAWAY * aims.goal_minutes), list(table["With"].unique())
    minutes = alt.Y(
        "minutes:Q",
        title=f"Minutes until {aims.goal_percent:g}% are done" + " (log scale)" * runaway,
        scale=alt.Scale(type="log", nice=False, padding=10) if runaway else alt.Scale(zero=False),
    )
    lines = (
        alt.Chart(table)
        .mark_line(point=alt.OverlayMarkDef(size=60))
        .encode(
            alt.X("growth", title="Times today's orders", scale=alt.Scale(zero=False)),
            minutes,
            alt.Color("With", scale=alt.Scale(domain=names, range=SERIES), title=None),
            alt.Shape("With", scale=alt.Scale(domain=names), title=None),
            tooltip=["With", alt.Tooltip("growth", title=LABELS["growth"]), "Wait"],
        )
    )
    goal = alt.Chart(pd.DataFrame({"minutes": [aims.goal_minutes]})).mark_rule(color=GREY, strokeDash=[5, 4])
    draw(goal.encode(minutes) + lines, "Waits against growth (dashed: your goal)", _HEIGHT + 60)
