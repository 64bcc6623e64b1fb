"""Holdings that a plan divides."""

from dataclasses import dataclass, replace

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints, spans
from sbsrs.model.stock import Stock

_FINEST = 0.001  # of a unit, for stock that is not in whole units. A person has to weigh or measure it
_DECIMALS = 9  # sums of decimal quantities are not exact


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
        units = np.where(_is_whole(self.quantity), self.quantity, self.quantity.round(_DECIMALS))
        quantity = np.where(divided, units, stock.quantity[origin])
        listed = tuple(stock.listed[holding] for holding in origin.tolist())
        return replace(stock, good=stock.good[origin], quantity=quantity, listed=listed, row=stock.row[origin], **sizes)

    def joined(self, where: Ints) -> tuple["Portions", Ints]:
        """Portions of one holding that share a tote become one. Gives those, and their locations."""
        key = self.origin.astype(np.int64) * (int(where.max()) + 1) + where
        _, first, group = np.unique(key, return_index=True, return_inverse=True)
        order = np.argsort(first)
        quantity = np.bincount(group, self.quantity)[order].astype(float)
        return Portions(self.origin[first[order]], quantity), where[first[order]]


def cut(stock: Stock, counts: Ints) -> Portions:
    """Each holding in so many portions, as equal as whole steps allow. The first takes any part of a step."""
    origin, number = np.repeat(np.arange(len(stock), dtype=np.int32), counts), spans(0 * counts, counts)
    units, parts = stock.quantity[origin], counts[origin]
    step, steps = _step(units), _steps(units)
    even, over = np.divmod(steps, parts)
    rest = np.where(number == 0, units - steps * step, 0)
    return Portions(origin, np.where(parts > 1, (even + (number < over)) * step + rest, units))


def most_portions(stock: Stock) -> Floats:
    """A portion has at least one step, and an unknown quantity cannot be divided."""
    return np.maximum(_steps(stock.quantity), 1)


def _step(units: Floats) -> Floats:
    return np.where(_is_whole(units), 1.0, _FINEST)


def _steps(units: Floats) -> Floats:
    return np.asarray(np.floor(np.nan_to_num(units / _step(units)).round(6)))


def _is_whole(units: Floats) -> Bools:
    return np.asarray(units == np.floor(units))
