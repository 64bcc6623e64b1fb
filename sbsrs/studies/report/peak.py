"""The machines' load through the busiest day."""

import datetime as dt
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from sbsrs.arrays import Floats
from sbsrs.model.batches import Batches
from sbsrs.model.scenario import Scenario

_HOUR = 3600


class Peak(NamedTuple):
    """`work` has each rack's seconds, by the start of each `period`, in seconds from midnight."""

    day: dt.date
    period: int
    work: pd.DataFrame


def busiest_day(scenario: Scenario, batches: Batches, racks: Mapping[str, Floats]) -> Peak:
    """That of the first rack, given each one's seconds a batch. Batches without windows are added up by the hour."""
    windows = scenario.batch_by == "window"
    times, work = batches.start if windows else batches.end, pd.DataFrame(dict(racks))
    days = scenario.site.day_of(times)
    dates, number = np.unique(days, return_inverse=True)
    day = dates[np.bincount(number, work.iloc[:, 0]).argmax()]
    start = (times - day) // np.timedelta64(1, "s")
    start = start if windows else start // _HOUR * _HOUR
    period = scenario.window * 60 if windows else _HOUR
    return Peak(day.item(), period, work[days == day].groupby(start[days == day]).sum())
