"""The work of each batch of the busiest day, against the time that it has."""

from collections.abc import Mapping

import altair as alt
import pandas as pd

from sbsrs.arrays import Floats
from sbsrs.model.batches import Batches
from sbsrs.model.scenario import Scenario
from sbsrs.studies.report.peak import busiest_day
from sbsrs.ui.widgets.chart_style import BLUE, CLOCK, ORANGE, RED, draw, level

_GAP = 0.1  # of a period, on either side of its bars


def peak_load(scenario: Scenario, batches: Batches, racks: Mapping[str, Floats], height: int = 280) -> None:
    """`racks` has the seconds of each batch, the baseline's first."""
    day, period, work = busiest_day(scenario, batches, racks)
    width = (1 - 2 * _GAP) * period / len(racks)
    bars = pd.concat(
        pd.DataFrame({"Rack": name, "at": work.index, "Minutes": (work[name] / 60).round(1)}).assign(
            left=(work.index + _GAP * period + i * width) / 3600,
            right=(work.index + _GAP * period + (i + 1) * width) / 3600,
        )
        for i, name in enumerate(racks)
    )
    bars["From"] = pd.to_datetime(bars.pop("at"), unit="s").dt.strftime("%H:%M")
    hours = [work.index[0] / 3600, (work.index[-1] + period) / 3600]
    chart = (
        alt.Chart(bars)
        .mark_rect()
        .encode(
            alt.X("left:Q", title=None).scale(domain=hours, nice=False).axis(labelExpr=CLOCK, tickMinStep=1),
            alt.X2("right:Q"),
            alt.Y("Minutes:Q", title="Minutes of work"),
            alt.Y2(datum=0),
            alt.Color("Rack:N", title=None).scale(domain=list(racks), range=[ORANGE, BLUE]).legend(orient="bottom"),
            tooltip=["Rack:N", "From:N", "Minutes:Q"],
        )
    )
    limit = f"Window: {scenario.window} min" if scenario.batch_by == "window" else "An hour"
    draw(chart + level(period / 60, limit, RED), f"Machine load on the busiest day, {day:%a %d %b %Y}", height)
