"""How many totes a good may have for the stock to fit the rack."""

import bisect

import numpy as np

from sbsrs.errors import DoesNotFit
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.scenario import Scenario
from sbsrs.model.stock import stock_of, totes_wanted
from sbsrs.search.placing.bin_packing import refuse_if_too_many
from sbsrs.search.placing.mending import mended
from sbsrs.search.placing.starting_plans import starting_plan
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem


def fitted(orders: Orders, scenario: Scenario, current: Plan | None) -> Problem:
    """The problem with the highest cap on a good's totes at which a packing is found, or else with one tote a good."""
    site, listed = scenario.site, current.of_good if current else {}
    wanted = np.array([1, *(totes_wanted(good, site) for good in orders.goods if good.key not in listed)])
    caps = range(1, int(min(wanted.max(), scenario.max_totes or site.locations, site.locations)) + 1)
    # Totes that are not a good's first are full, and cannot share. This bound spares listing a huge stock.
    caps = caps[
        : max(1, bisect.bisect_right(caps, site.locations, key=lambda cap: np.sum(np.minimum(wanted, cap) - 1)))
    ]
    problems: dict[int, Problem] = {}

    def problem(cap: int) -> Problem:
        if cap not in problems:
            problems[cap] = Problem(orders, scenario, stock_of(orders, scenario, current, cap))
        return problems[cap]

    def refused(cap: int, packed: bool) -> bool:
        try:
            refuse_if_too_many(problem(cap))
            if packed:
                mended(problem(cap), Today.of(problem(cap).stock, site)) if current else starting_plan(problem(cap))
        except DoesNotFit:
            return True
        return False

    for packed in (False, True):  # counting is quick, and leaves few caps to try by packing
        if len(caps) > 1 and refused(caps[-1], packed):
            caps = caps[: max(1, bisect.bisect_left(caps[:-1], True, key=lambda cap: refused(cap, packed)))]
    return problem(caps[-1])
