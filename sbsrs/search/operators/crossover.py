"""The group crossover (Figure 6)."""

from sbsrs.arrays import Bits
from sbsrs.compiled import kernel
from sbsrs.search.operators.best_fit import Packer, best_fit, list_used
from sbsrs.search.placing.layout import NOWHERE, Layout, Limits, contents, put, take
from sbsrs.search.runtime.rng import below


@kernel
def cross(limits: Limits, child: Layout, donor: Layout, packer: Packer, rng: Bits) -> bool:
    """Insert a run of the donor's totes, at their locations, into `child`, which starts as the other parent.

    The child loses its duplicates: the totes at those locations, and its own copies of the inserted
    goods. Goods left homeless go back by best fit. False means that they found no room.
    """
    genes = list_used(donor, packer)
    one, other = below(rng, genes), below(rng, genes)
    for location in packer.used[min(one, other) : max(one, other) + 1]:
        while child.head[location] != NOWHERE:
            take(child, child.head[location])
        for good in packer.tote[: contents(donor, location, packer.tote)]:
            if child.where[good] != NOWHERE:
                take(child, good)
            put(child, good, location)
    return best_fit(limits, child, packer, -1) and bool(child.totes[0] <= limits.most_totes)
