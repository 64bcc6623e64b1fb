"""Why a good shares the tote that it does."""

from typing import Any

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.orders import Orders
from sbsrs.timing.schedule import Schedule


def why_here(orders: Orders, schedule: Schedule, where: Ints, sku: str) -> dict[str, Any]:
    """`trips_saved` counts the batches that need the good and a mate: alone, it would add a trip to each."""
    batches, goods, good = schedule.batches, orders.goods, orders.index(sku)
    in_tote = where[batches.goods] == where[good]
    batch, member = batches.of_entry[in_tote], batches.goods[in_tote]
    together = np.isin(batch, batch[member == good]) & (member != good)
    mates = [
        {
            "sku": goods[mate].sku,
            "name": goods[mate].name,
            "batches": int(np.sum(member == mate)),
            "shared": int(np.sum(together & (member == mate))),
        }
        for mate in np.flatnonzero(where == where[good])
        if mate != good
    ]
    shared: dict[str, list[str]] = {}
    for start, mate in zip(batches.start[batch[together]].tolist(), member[together].tolist(), strict=True):
        shared.setdefault(str(start), []).append(goods[mate].sku)
    return {
        "sku": goods[good].sku,
        "location": str(schedule.scenario.site.located(where[[good]])[0]),
        "batches": int(np.sum(member == good)),
        "trips_saved": len(shared),
        "mates": sorted(mates, key=lambda mate: -int(mate["shared"])),
        "shared_batches": shared,
    }
