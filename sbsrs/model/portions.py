"""Holdings that a plan divides."""

from dataclasses import dataclass, replace

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints, spans
from sbsrs.model.stock import Stock


@dataclass(frozen=True, eq=False)
class Portions:
    """For each holding of the plan, in the order of its turns: the holding that it comes from, and its units."""

    origin: Ints
    quantity: Floats

    def of(self, stock: Stock) -> Stock:
        """A holding's room, volume and weight are divided with its units."""
        origin, divided = self.origin, np.bincount(self.origin)[self.origin] > 1
        part = np.divide(self.quantity, stock.quantity[origin], out=np.ones(len(origin)), where=divided)
        sizes = {name: getattr(stock, name)[origin] * part for name in ("share", "volume", "weight")}
        listed = tuple(stock.listed[holding] for holding in origin.tolist())
        return replace(
            stock, good=stock.good[origin], quantity=self.quantity, listed=listed, row=stock.row[origin], **sizes
        )

    def joined(self, where: Ints) -> tuple["Portions", Ints]:
        """Portions of one holding that share a tote become one. Gives those, and their locations."""
        key = self.origin.astype(np.int64) * (int(where.max()) + 1) + where
        _, first, group = np.unique(key, return_index=True, return_inverse=True)
        order = np.argsort(first)
        quantity = np.bincount(group, self.quantity)[order].astype(float)
        return Portions(self.origin[first[order]], quantity), where[first[order]]


def cut(stock: Stock, counts: Ints) -> Portions:
    """Each holding in so many portions, as equal as whole units allow if it has them. They add up exactly."""
    origin, number = np.repeat(np.arange(len(stock), dtype=np.int32), counts), spans(0 * counts, counts)
    units, parts = stock.quantity[origin], counts[origin]
    with np.errstate(invalid="ignore"):  # unknown quantities stay unknown, and whole
        grain = np.where(_is_whole(units), 1.0, np.spacing(units))
        even, over = np.divmod(units / grain, parts)
    return Portions(origin, np.where(parts > 1, (even + (number < over)) * grain, units))


def most_portions(stock: Stock) -> Floats:
    """A portion has at least one unit, and an unknown quantity cannot be divided."""
    counted = np.where(_is_whole(stock.quantity), stock.quantity, np.inf)
    return np.where(stock.quantity > 0, counted, 1)


def _is_whole(units: Floats) -> Bools:
    return np.asarray((units == np.floor(units)) & (units < 2**53))
