"""Order lines cut into batches."""

from dataclasses import dataclass

import numpy as np

from sbsrs.arrays import Ints, Times, offsets
from sbsrs.model.orders import Orders

DAY = 86_400


@dataclass(frozen=True, eq=False)
class Batches:
    """Batch `b` needs `goods[first[b]:first[b + 1]]`: each good once, in the order of its first line."""

    start: Times
    end: Times
    first: Ints
    goods: Ints
    of_line: Ints

    def __len__(self) -> int:
        return len(self.start)

    @property
    def of_entry(self) -> Ints:
        """The batch of each entry of `goods`."""
        return np.repeat(np.arange(len(self)), np.diff(self.first))


def cut_batches(orders: Orders, window: int, day_start: int = 0) -> Batches:
    """Cut each day, from `day_start` seconds after midnight, into windows of `window` minutes."""
    day, second = np.divmod(orders.time.astype("datetime64[s]").astype(np.int64) - day_start, DAY)
    starts, of_line = np.unique(day * DAY + second // (window * 60) * (window * 60), return_inverse=True)
    ends = np.minimum(starts + window * 60, (starts // DAY + 1) * DAY)
    _, first_lines = np.unique(of_line * len(orders.goods) + orders.good, return_index=True)
    first_lines.sort()
    return Batches(
        start=(starts + day_start).astype("datetime64[s]"),
        end=(ends + day_start).astype("datetime64[s]"),
        first=offsets(np.bincount(of_line[first_lines])),
        goods=orders.good[first_lines].astype(np.int32),
        of_line=of_line,
    )
