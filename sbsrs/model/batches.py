"""Order lines cut into batches."""

from dataclasses import dataclass

import numpy as np

from sbsrs.arrays import Ints, Times, offsets
from sbsrs.model.orders import Orders
from sbsrs.model.picks import Draws
from sbsrs.model.scenario import Scenario

DAY = 86_400


@dataclass(frozen=True, eq=False)
class Batches:
    """Batch `b` needs `holdings[first[b]:first[b + 1]]`: each once, in the order of the first line that needs it."""

    start: Times
    end: Times
    first: Ints
    holdings: Ints
    of_line: Ints

    def __len__(self) -> int:
        return len(self.start)

    @property
    def of_entry(self) -> Ints:
        """The batch of each entry of `holdings`."""
        return np.repeat(np.arange(len(self)), np.diff(self.first))


def cut_batches(orders: Orders, needed: Draws, scenario: Scenario) -> Batches:
    """Cut each day, from the site's day start, into the scenario's windows."""
    day_start, window = scenario.site.day_start_seconds, scenario.window * 60
    day, second = np.divmod(orders.time.astype("datetime64[s]").astype(np.int64) - day_start, DAY)
    starts, of_line = np.unique(day * DAY + second // window * window, return_inverse=True)
    ends = np.minimum(starts + window, (starts // DAY + 1) * DAY)
    first, holdings = each_once(of_line[needed.line], needed.holding)
    return Batches(
        (starts + day_start).astype("datetime64[s]"),
        (ends + day_start).astype("datetime64[s]"),
        first,
        holdings,
        of_line,
    )


def each_once(batch: Ints, holding: Ints) -> tuple[Ints, Ints]:
    """From pairs of a batch and a holding, each batch's holdings in the order in which they first appear."""
    _, kept = np.unique(batch.astype(np.int64) * (int(holding.max()) + 1) + holding, return_index=True)
    kept = kept[np.lexsort((kept, batch[kept]))]
    return offsets(np.bincount(batch[kept])), holding[kept].astype(np.int32)
