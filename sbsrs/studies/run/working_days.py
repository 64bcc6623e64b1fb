"""The days that have orders, as stretches of the calendar. A gap in a history is no time of work."""

import numpy as np

from sbsrs.arrays import Bools, Ints, Times

WEEK = 7
_FAR_DAYS = 21  # longer than the usual works holiday
_STRAY_DAYS = 3  # a longer stretch is a period of its own, however far away
_STRAY_SHARE = 0.1  # of the lines. With more, the history is thin, not wrong


def stretches(days: Times, gap: int = WEEK) -> list[Ints]:
    """Distinct days in order, as day numbers, cut wherever the next one is more than `gap` days on."""
    numbers = days.astype("datetime64[D]").astype(np.int64)
    return list(np.split(numbers, np.flatnonzero(np.diff(numbers) > gap) + 1))


def calendar_days(days: Times) -> int:
    """From the first to the last, without the gaps of a week or more."""
    return sum(int(stretch[-1] - stretch[0]) + 1 for stretch in stretches(days))


def stray_lines(time: Times) -> Bools:
    """The few lines that are dated weeks away from all others."""
    days, of_line, lines = np.unique(time.astype("datetime64[D]"), return_inverse=True, return_counts=True)
    lengths = np.array([len(stretch) for stretch in stretches(days, _FAR_DAYS)])
    stretch = np.repeat(np.arange(len(lengths)), lengths)
    few = _STRAY_SHARE * len(time)
    stray = ((lengths <= _STRAY_DAYS) & (np.bincount(stretch, lines) <= few))[stretch][of_line]
    return np.asarray(stray & (stray.sum() <= few))
