"""Why a good's holdings share the totes that they do."""

from typing import Any

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.plan import Plan
from sbsrs.model.stock import Stock
from sbsrs.timing.schedule import Schedule


def why_here(stock: Stock, schedule: Schedule, plan: Plan, where: Ints, good: int) -> dict[str, Any]:
    """The account of the good's first holding, and under `holdings` that of each."""
    each = [_why(stock, schedule, plan, where, holding) for holding in range(*stock.first[good : good + 2])]
    return each[0] | {"holdings": each}


def _why(stock: Stock, schedule: Schedule, plan: Plan, where: Ints, holding: int) -> dict[str, Any]:
    """`trips_saved` counts the batches that need the holding and a mate: alone, it would add a trip to each."""
    batches, rows = schedule.batches, plan.holdings
    in_tote = where[batches.holdings] == where[holding]
    batch, member = batches.of_entry[in_tote], batches.holdings[in_tote]
    together = np.isin(batch, batch[member == holding]) & (member != holding)
    mates = [
        {
            "sku": rows[mate].sku,
            "name": stock.goods[stock.good[mate]].name,
            "batches": int(np.sum(member == mate)),
            "shared": int(np.sum(together & (member == mate))),
        }
        for mate in np.flatnonzero(where == where[holding])
        if mate != holding
    ]
    shared: dict[str, list[str]] = {}
    for start, mate in zip(batches.start[batch[together]].tolist(), member[together].tolist(), strict=True):
        shared.setdefault(str(start), []).append(rows[mate].sku)
    row = rows[holding]
    return {
        "sku": row.sku,
        "location": str(row.location),
        "bin": schedule.scenario.bins.name(row.location),
        "tote": row.tote,
        "turn": row.turn,
        "quantity": row.quantity,
        "batches": int(np.sum(member == holding)),
        "trips_saved": len(shared),
        "mates": sorted(mates, key=lambda mate: -int(mate["shared"])),
        "shared_batches": shared,
    }
