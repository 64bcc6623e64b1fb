"""The work that waits for the machines, through one day."""

import numpy as np
import pandas as pd

from sbsrs.arrays import Floats, Ints


def backlog_curve(release: Floats, backlog: Floats, batch_seconds: Floats, batches: Ints) -> pd.DataFrame:
    """The corners of the curve for `batches`, in seconds: it jumps at each release, and drains until the next."""
    work, gap = backlog + batch_seconds, np.diff(release, append=np.inf)
    drained = np.minimum(work, gap)
    times = np.column_stack([release, release, release + drained])[batches]
    levels = np.column_stack([backlog, work, work - drained])[batches]
    return pd.DataFrame({"time": times.ravel(), "work": levels.ravel()})
