"""How soon holdings of each size run empty under the rule `fewest`, going by the sizes of their goods' needs."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.compiled import kernel

_LEAST_FIT = 1e-6  # of its units. Where every need is too large, the rule still takes the largest holding first


class Emptying(NamedTuple):
    """By holding, and by how many more of its portions are with it.

    `short` is the chance that it has too little left for a need that finds its tote coming anyway.

    For any other need, the rule chooses a tote that has enough. So a holding's share of those units goes by its `fit`:
    the units of a need, times the chance that it has them. If it got them all, each would `drain` this part of it.
    """

    short: Floats
    fit: Floats
    drain: Floats


def emptying_of(origin: Ints, good: Ints, units: Floats, first: Ints, needed: Floats) -> Emptying:
    """The first three are by portion. The needs of good `g` are for `needed[first[g]:first[g + 1]]` units."""
    portions, whole = np.bincount(origin), np.bincount(origin, units).astype(float)
    good = good[np.searchsorted(origin, np.arange(len(portions)))].astype(np.int32)
    tables = Emptying(*np.zeros((3, len(portions), int(portions.max()))))
    _tabulate(tables, portions, whole, np.bincount(good, whole).astype(float), good, first, needed.astype(float))
    return Emptying(*(table[origin] for table in tables))


@kernel
def _tabulate(
    tables: Emptying, portions: Ints, units: Floats, stock: Floats, good: Ints, first: Ints, needed: Floats
) -> None:
    """What is left of a holding is taken to be any part of it with equal chance."""
    for holding in range(len(portions)):
        needs, all_units = needed[first[good[holding]] : first[good[holding] + 1]], stock[good[holding]]
        for more in range(portions[holding] if len(needs) and units[holding] > 0 else 0):
            size = units[holding] * ((more + 1) / portions[holding])
            short = fit = drain = 0.0
            for need in needs:
                part = min(need / size, 1.0)
                short, fit = short + part, fit + need * (1 - part)
                # A good's only holding loses what a need takes beyond its last unit, as that comes from the refill.
                drain += -np.expm1(-need / size) if size == all_units else min(need, all_units) / size
            tables.short[holding, more], tables.drain[holding, more] = short / len(needs), drain / len(needs)
            tables.fit[holding, more] = fit / len(needs) + _LEAST_FIT * min(size, 1 / _LEAST_FIT)
