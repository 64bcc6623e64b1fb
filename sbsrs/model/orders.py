"""An order history."""

import functools
import hashlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints, Times
from sbsrs.errors import InputError, listing
from sbsrs.model.goods import Good, code_key
from sbsrs.model.rules import Rules


@dataclass(frozen=True, eq=False, repr=False)
class Orders:
    """Order lines in time order, ties in file order, and every good that needs a place.

    `good` indexes `goods`, and `order` indexes `order_ids` (-1 for a line without one).
    `rules` are those that the goods sheet gives. `skipped` counts the rows left out, by reason,
    and `notices` say what else the planner should know about how the files were read.
    `beyond_scope` are the sheet's other goods. They need no place, unless a plan already gives them one.
    `wave` numbers the values of the wave column, if there is one (-1 for a line without one).
    """

    time: Times
    good: Ints
    quantity: Floats
    order: Ints
    order_ids: tuple[str, ...]
    goods: tuple[Good, ...]
    source: str = ""
    rules: Rules = field(default_factory=Rules)
    skipped: Mapping[str, int] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    beyond_scope: tuple[Good, ...] = ()
    wave: Ints | None = None

    def __post_init__(self) -> None:
        if not len(self.time):
            raise InputError("There are no order lines to work with. Widen the dates or load another file.")
        if not len(self.time) == len(self.good) == len(self.quantity) == len(self.order):
            raise ValueError("The columns of the order lines differ in length.")
        if np.any(self.time[1:] < self.time[:-1]):
            raise ValueError("Order lines must be in time order.")

    def __len__(self) -> int:
        return len(self.time)

    def __repr__(self) -> str:
        return f"Orders({len(self):,} lines, {len(self.goods):,} goods, from {self.source!r})"

    @functools.cached_property
    def order_count(self) -> int | None:
        """None where the file has no order numbers."""
        return len(np.unique(self.order[self.order >= 0])) or None

    @functools.cached_property
    def lines_per_good(self) -> Ints:
        return np.bincount(self.good, minlength=len(self.goods))

    @property
    def dates_only(self) -> bool:
        return bool(np.all(self.time == self.time.astype("datetime64[D]")))

    @property
    def baskets(self) -> Ints:
        """A number for each line's order. Lines without an order number form one for each timestamp."""
        moment = np.cumsum(self.time != np.roll(self.time, 1))
        return np.where(self.order >= 0, self.order, len(self.order_ids) + moment)

    @functools.cached_property
    def digest(self) -> str:
        """A hash of the content, whatever file it came from."""
        parts = (self.time.astype("datetime64[s]"), self.good.astype(np.int32), self.order.astype(np.int32))
        content = hashlib.sha256(repr((self.goods, self.order_ids, self.rules, self.beyond_scope)).encode())
        for part in (*parts, self.quantity, *([] if self.wave is None else [self.wave.astype(np.int32)])):
            content.update(part.tobytes())
        return content.hexdigest()

    def index(self, sku: str) -> int:
        """Which of the goods has this code."""
        key = code_key(sku)
        for i, good in enumerate(self.goods):
            if good.key == key:
                return i
        raise InputError(f"No good has the code {sku}. Check its spelling and its leading zeros.")

    def keep_lines(self, keep: Bools | Ints) -> "Orders":
        """Some of the lines, with all of the goods."""
        columns = {name: getattr(self, name) for name in ("time", "good", "quantity", "order", "wave")}
        return replace(self, **{name: column[keep] for name, column in columns.items() if column is not None})

    def with_goods(self, more: Iterable[Good]) -> "Orders":
        """The same lines, with those of `more` added that are not among the goods yet."""
        known = {good.key for good in self.goods}
        added = tuple(good for good in more if good.key not in known)
        return replace(self, goods=self.goods + added) if added else self

    def assumptions(self) -> list[str]:
        """What is assumed about goods whose figures are missing, until a stock list says more."""
        unknown = [
            good.sku
            for good in self.goods
            if good.share is None and (good.stock_quantity is None or not (good.max_quantity or good.unit_size))
        ]
        if not unknown:
            return []
        who = "No good has" if len(unknown) == len(self.goods) else f"{len(unknown):,} goods ({listing(unknown)}) lack"
        return [
            f"{who} stock_quantity and max_quantity. Without these figures or a stock list, a good is taken to fill "
            "no room, so only the number of goods limits its tote."
        ]
