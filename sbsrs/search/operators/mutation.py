"""The best-fit mutation (Figure 7)."""

from sbsrs.arrays import Bits
from sbsrs.compiled import kernel
from sbsrs.search.operators.best_fit import Packer, best_fit, list_used
from sbsrs.search.placing.layout import NOWHERE, Layout, Limits, take
from sbsrs.search.runtime.rng import below


@kernel
def mutate(limits: Limits, layout: Layout, packer: Packer, rng: Bits) -> bool:
    """Empty one location, and put its goods elsewhere by best fit. False means that they found no room."""
    location = packer.used[below(rng, list_used(layout, packer))]
    while layout.head[location] != NOWHERE:
        take(layout, layout.head[location])
    return best_fit(limits, layout, packer, location)
