"""How long lines wait, and the backlog through the worst day."""

import numpy as np
import pandas as pd
import streamlit as st

from sbsrs.studies.report.backlog import backlog_curve
from sbsrs.studies.report.words import duration
from sbsrs.studies.run.outcome import BASELINES
from sbsrs.studies.run.result import Result
from sbsrs.ui.plan.backlog import backlog_chart

_SECOND = np.timedelta64(1, "s")


def waits(result: Result) -> None:
    schedule, baseline = result.schedule, result.outcome.baseline
    racks = {"This plan": (result.waits(), schedule.batch_seconds)}
    if baseline and (before := result.baseline_waits()) and baseline.replay.batch_seconds is not None:
        racks[BASELINES[baseline.kind].capitalize()] = before, baseline.replay.batch_seconds
    rows = [
        (name, *(duration(float(wait)) for wait in (own.lines.mean(), own.within(0.95), own.lines.max())))
        for name, (own, _) in racks.items()
    ]
    st.dataframe(pd.DataFrame(rows, columns=["Rack", "Mean wait", "95% of lines within", "Longest"]), hide_index=True)

    scenario, release = schedule.scenario, schedule.batches.end
    days = scenario.site.day_of(schedule.batches.start if scenario.batch_by == "window" else release)
    peaks = np.max([own.backlog + seconds for own, seconds in racks.values()], axis=0)
    worst, options = days[peaks.argmax()].item(), np.unique(days).tolist()
    day = st.selectbox(
        "Day",
        options,
        options.index(worst),
        lambda day: f"{day:%a %d %b %Y}" + (" (worst)" if day == worst else ""),
        help=_how_to_read(result),
        width=280,
    )
    since, batches = (release - np.datetime64(day)) / _SECOND, np.flatnonzero(days == np.datetime64(day))
    curves = {name: backlog_curve(since, own.backlog, seconds, batches) for name, (own, seconds) in racks.items()}
    backlog_chart(curves, f"Backlog on {day:%a %d %b %Y}")


def _how_to_read(result: Result) -> str:
    midnight = " These orders have dates but no times, so all waits count from midnight."
    return (
        "A line waits from its time in the export until its batch is done. The curve jumps when a batch is released. "
        "Where it is not back at zero by then, that batch starts late. The machines are taken to run round the clock."
    ) + (midnight if result.request.orders.dates_only else "")
