"""What goods-in needs to keep a plan up: how each good is portioned, and beside which others."""

import statistics
from collections import defaultdict

import pandas as pd

from sbsrs.remember import remembered
from sbsrs.studies.run.result import Result

_COLUMNS = [
    "sku",
    "name",
    "units_a_portion",
    "portions",
    "tote_mates",
    "units",
    "units_by_turn",
    "totes_by_turn",
    "divided",
    "oldest_first",
]


@remembered
def goods_in_table(result: Result) -> pd.DataFrame:
    """One row a good. Each of its holdings counts as a portion, and `units_a_portion` is their commonest quantity."""
    request, stock, holdings = result.request, result.stock, result.plan.holdings
    rules, sharing, rows = request.scenario.rules_for(request.orders), defaultdict(list), []
    for held in holdings:
        sharing[held.location].append(held.sku)
    for i, (good, divided) in enumerate(zip(stock.goods, result.divided.tolist(), strict=True)):
        own = holdings[stock.first[i] : stock.first[i + 1]]
        known = [held.quantity for held in own if held.quantity is not None]
        mates = dict.fromkeys(sku for held in own for sku in sharing[held.location] if sku != good.sku)
        rows.append(
            (
                result.spelled(good.sku),
                good.name,
                min(statistics.multimode(filter(None, known)), default=None),
                len(own),
                "; ".join(map(result.spelled, mates)),
                sum(known) if len(known) == len(own) else None,
                "; ".join("?" if held.quantity is None else f"{held.quantity:.10g}" for held in own) if known else "",
                "; ".join(held.tote for held in own),
                "yes" if divided else "no",
                "yes" if rules.of(good.sku).oldest_first else "no",
            )
        )
    return pd.DataFrame(rows, columns=_COLUMNS)
