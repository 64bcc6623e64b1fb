"""Order lines cut into batches."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints, Times, offsets
from sbsrs.errors import InputError
from sbsrs.model.orders import Orders
from sbsrs.model.picks import Draws
from sbsrs.model.scenario import Scenario
from sbsrs.remember import shared

DAY = 86_400


@dataclass(frozen=True, eq=False)
class Batches:
    """Batch `b` needs `holdings[first[b]:first[b + 1]]`: each once, in the order of the first line that needs it.

    Batches stand in the order of their release, at `end`: when their window closes, or else with their last line.
    """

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

    @property
    def lines(self) -> Ints:
        return np.bincount(self.of_line, minlength=len(self))


class Cut(NamedTuple):
    """Batches, before it is known which holdings they need."""

    start: Times
    end: Times
    of_line: Ints

    def needing(self, needed: Draws) -> Batches:
        return Batches(self.start, self.end, *each_once(self.of_line[needed.line], needed.holding), self.of_line)


def refuse_unbatchable(orders: Orders, scenario: Scenario) -> None:
    if scenario.batch_by == "wave" and (orders.wave is None or orders.wave.max() < 0):
        raise InputError(
            "Batches by wave need a column of waves, and these orders have none. Choose it among the columns on the "
            "Orders page (--map wave=COLUMN), or batch by window or by orders."
        )
    if scenario.batch_by == "orders" and not orders.order_count:
        raise InputError(
            "Batches by orders need order numbers, and these orders have none. Choose their column on the Orders "
            "page (--order-column), or batch by window."
        )


def batching_of(scenario: Scenario) -> tuple[object, ...]:
    """All the settings that batches depend on."""
    return scenario.site.day_start, scenario.window, scenario.batch_by, scenario.batch_orders


def cut_batches(orders: Orders, scenario: Scenario) -> Cut:
    """Windows are cut from the site's day start. A line without a wave goes with the others of its window."""
    return shared(orders, "cut", batching_of(scenario), lambda: _cut(orders, scenario))


def _cut(orders: Orders, scenario: Scenario) -> Cut:
    day_start, window = scenario.site.day_start_seconds, scenario.window * 60
    seconds = orders.time.astype("datetime64[s]").astype(np.int64)
    day, second = np.divmod(seconds - day_start, DAY)
    of_line: Ints
    starts, of_line = np.unique(day * DAY + second // window * window, return_inverse=True)
    starts, ends = starts + day_start, np.minimum(starts + window, (starts // DAY + 1) * DAY) + day_start
    if scenario.batch_by == "orders":
        starts, ends, of_line = _by_release(seconds, pd.factorize(orders.baskets)[0] // (scenario.batch_orders or 1))
    elif scenario.batch_by == "wave" and orders.wave is not None:
        starts, ends, of_line = _by_release(seconds, np.where(orders.wave >= 0, orders.wave, -1 - of_line))
    return Cut(starts.astype("datetime64[s]"), ends.astype("datetime64[s]"), of_line)


def _by_release(seconds: Ints, group: Ints) -> tuple[Ints, Ints, Ints]:
    """Each group of lines as a batch from its first line to its last. Of two released at once, the older goes first."""
    group = pd.factorize(group)[0]
    times = pd.Series(seconds).groupby(group)
    starts, ends = times.min().to_numpy(), times.max().to_numpy()
    order = np.argsort(ends, kind="stable")
    return starts[order], ends[order], np.argsort(order)[group]


def each_once(batch: Ints, holding: Ints) -> tuple[Ints, Ints]:
    """From pairs of a batch and a holding, each batch's holdings in the order in which they first appear."""
    _, kept = np.unique(batch.astype(np.int64) * (int(holding.max()) + 1) + holding, return_index=True)
    kept = kept[np.lexsort((kept, batch[kept]))]
    return offsets(np.bincount(batch[kept])), holding[kept].astype(np.int32)
