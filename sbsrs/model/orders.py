"""An order history."""

import functools
import hashlib
import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints, Times
from sbsrs.errors import InputError, listing
from sbsrs.model.bins import BinCodes
from sbsrs.model.goods import Good, code_key
from sbsrs.model.location import Location
from sbsrs.model.rules import GoodRule, Rules

LESS_BUSY = "not among the busiest goods"


class SetAside(NamedTuple):
    """Lines taken out of a history. Each stood before the remaining line that `before` gives."""

    lines: "Orders"
    before: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Orders:
    """Order lines in time order, ties in file order, and every good that needs a place.

    `good` indexes `goods`, and `order` indexes `order_ids` (-1 for a line without one).
    `rules` are those that the goods sheet gives. `skipped` counts the rows left out, by reason,
    and `notices` say what else the planner should know about how the files were read.
    `beyond_scope` are the sheet's other goods. They need no place, unless a plan already gives them one.
    `wave` numbers the values of the wave column, if there is one (-1 for a line without one).
    `less_busy` are the lines left out for the busiest goods. A rack that holds their goods serves them too.
    `converted` names the tote's limits whose unit is fixed, since the goods' figures were converted to it.
    `pins` are the sheet's goods that are pinned to a bin in the site's own code, each with that code.
    `unread` has the role of each of the sheet's columns that was left out for a fault, and that fault.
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
    less_busy: SetAside | None = None
    converted: tuple[str, ...] = ()
    pins: tuple[tuple[str, str], ...] = ()
    unread: tuple[tuple[str, str], ...] = ()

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
        content = hashlib.sha256(repr((self.goods, self.order_ids, self.rules, self.beyond_scope, self.pins)).encode())
        for part in (*parts, self.quantity, *([] if self.wave is None else [self.wave.astype(np.int32)])):
            content.update(part.tobytes())
        if self.less_busy:
            content.update(self.less_busy.lines.digest.encode() + self.less_busy.before.astype(np.int32).tobytes())
        return content.hexdigest()

    def rules_in(self, bins: BinCodes, but: Rules = Rules()) -> Rules:  # noqa: B008 (it is frozen)
        """The sheet's rules with its `pins`, `but` for the goods that these other rules pin."""
        pinned = [GoodRule(sku, bins.find(code)) for sku, code in self.pins if not but.of(sku).pin]
        if lost := next((rule.sku for rule in pinned if not rule.pin), None):
            cure = "Correct it" if bins else "Give the site's bin code on the Site page, or in a site file (--site)"
            raise InputError(
                f"The pin of the good {lost} cannot be read: '{dict(self.pins)[lost]}' is no bin of this site. {cure}, "
                f"or write the pin like {bins.name(Location(1, 'L', 3, 5))}."
            )
        return self.rules.overlaid(Rules(tuple(pinned))) if pinned else self.rules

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
        kept = {name: column[keep] for name, column in columns.items() if column is not None}
        return replace(self, less_busy=None, **kept)

    def of_goods(self, keep: Bools) -> "Orders":
        """Some of the goods with their lines. The other goods are beyond the scope."""
        orders = self.keep_lines(keep[self.good])
        return replace(
            orders,
            good=(np.cumsum(keep) - 1)[orders.good].astype(np.int32),
            goods=tuple(itertools.compress(self.goods, keep)),
            beyond_scope=(*self.beyond_scope, *itertools.compress(self.goods, ~keep)),
        )

    def busiest(self, keep: Bools) -> "Orders":
        """These goods alone, with the lines of the others set aside."""
        if keep.all():
            return self
        own, rest = (self.of_goods(goods)._with_own_ids() for goods in (keep, ~keep))
        lines = Orders(rest.time, rest.good, rest.quantity, rest.order, rest.order_ids, rest.goods, wave=rest.wave)
        return replace(own, less_busy=SetAside(lines, np.cumsum(keep[self.good], dtype=np.int32)[~keep[self.good]]))

    def _with_own_ids(self) -> "Orders":
        used = np.unique(self.order[self.order >= 0])
        order = np.where(self.order >= 0, np.searchsorted(used, self.order), -1).astype(np.int32)
        return replace(self, order=order, order_ids=tuple(self.order_ids[i] for i in used.tolist()))

    def with_less_busy(self) -> "Orders":
        """With the lines set aside back in their places, for those of their goods that are among the goods by now."""
        if not self.less_busy:
            return self
        lines, before = self.less_busy
        number = {good.key: i for i, good in enumerate(self.goods)}
        good = np.array([number.get(good.key, -1) for good in lines.goods], np.int32)[lines.good]
        back = good >= 0
        ids = {code_key(name): name for name in (*lines.order_ids, *self.order_ids)}
        rank = {key: i for i, key in enumerate(sorted(ids))}
        own, theirs = (
            np.array([*(rank[code_key(name)] for name in part.order_ids), -1], np.int32)[part.order]
            for part in (self, lines)
        )
        pairs = {name: (getattr(self, name), getattr(lines, name)) for name in ("time", "quantity", "wave")}
        pairs |= {"good": (self.good, good), "order": (own, theirs)}
        columns: dict[str, Any] = {
            name: np.insert(first, before[back], second[back])
            for name, (first, second) in pairs.items()
            if first is not None
        }
        left = {**self.skipped, LESS_BUSY: int(np.sum(~back))}
        return replace(
            self,
            order_ids=tuple(ids[key] for key in rank),
            skipped={reason: count for reason, count in left.items() if count},
            less_busy=None,
            **columns,
        )._with_own_ids()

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
