"""How long lines wait, when a late batch delays the next."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Times
from sbsrs.model.batches import Batches

WAIT_SHARE = 0.95  # of the lines: the wait that is quoted


class Waits(NamedTuple):
    """For each batch, the seconds from its release until it starts, and for each line, until its batch is done."""

    backlog: Floats
    lines: Floats

    def within(self, share: float) -> float:
        """The seconds within which this share of the lines is done."""
        return float(np.quantile(self.lines, share, method="inverted_cdf"))


def waits_of(batches: Batches, batch_seconds: Floats, line_times: Times) -> Waits:
    """Batches run one after another, round the clock: each from the later of its release and the last one's end."""
    second = np.timedelta64(1, "s")
    release, before = (batches.end - batches.end[0]) / second, np.cumsum(batch_seconds) - batch_seconds
    idle = release - before
    backlog = np.maximum.accumulate(idle) - idle
    until_release = (batches.end[batches.of_line] - line_times) / second
    return Waits(backlog, until_release + (backlog + batch_seconds)[batches.of_line])
