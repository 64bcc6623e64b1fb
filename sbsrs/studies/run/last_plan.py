"""What the last run's plan is still good for, once settings have changed."""

import numpy as np

from sbsrs.model.scenario import PRICE_RANGES
from sbsrs.search.classes import Slotting
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.studies.run.candidates import is_allowed
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result


def carried_over(last: Result, problem: Problem, today: Today | None) -> Slotting | None:
    """An earlier run's plan, if it is one of this problem too: of the same holdings and rack, and within its limits."""
    then, now, rack = last.request.scenario, problem.scenario, last.slotting
    if then.site.shape != now.site.shape or (rack.portions and then.portions != now.portions):
        return None
    before, stock = last.whole.stock, problem.stock
    same = before is stock or (
        before.goods == stock.goods
        and np.array_equal(before.good, stock.good)
        and np.array_equal(before.quantity, stock.quantity, equal_nan=True)
    )
    return rack if same and is_allowed(problem, today, rack) else None


def may_start_from(last: Result, request: Request) -> bool:
    """A plan that is tested on held-out days must not know them. Nor should one method get another's credit.

    A plan that is to pay starts only from one that paid at the same prices, as work is undone less readily than done.
    """
    before = last.request
    if request.holdout or last.is_unchanged or {before.options.method, request.options.method} != {"hybrid"}:
        return False
    same_prices = all(getattr(before.scenario, name) == getattr(request.scenario, name) for name in PRICE_RANGES)
    return not request.recommend or (before.recommend and same_prices)
