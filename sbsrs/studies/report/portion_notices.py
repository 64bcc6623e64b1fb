"""Why a plan divides less stock than the setting `portions` allows, each time with the cure."""

import numpy as np

from sbsrs.model.scenario import Scenario
from sbsrs.search.by_trips.spreading import finest_portions
from sbsrs.search.problem import Problem
from sbsrs.studies.run.request import Request

_NOTHING = "No stock is divided"


def _most_goods(scenario: Scenario) -> tuple[int, str]:
    """How many goods a tote takes, and how to get more."""
    parts = max(scenario.site.compartments or (scenario.ngmax,))
    if parts < scenario.ngmax:
        return int(parts), "Raise the most compartments"
    return scenario.ngmax, "Raise the goods per tote (--ngmax)"


def crowding_notices(scenario: Scenario) -> list[str]:
    """Where a tote takes too few goods for the portions."""
    (most, cure), portions = _most_goods(scenario), scenario.portions
    if most >= portions:
        return []
    if most == 1:
        return [f"{_NOTHING}: with one good a tote, a portion could have no tote-mates. {cure}, or set portions to 1."]
    return [
        f"A tote takes at most {most} goods, so portions of 1/{portions} fill only {most / portions:.0%} of it, and "
        f"few of them find room. {cure} to {portions}, or set portions to {most}."
    ]


def portion_notices(request: Request, whole: Problem, divides: bool) -> list[str]:
    """`whole` has the undivided holdings. `divides` says whether the plan divides any."""
    scenario, method = request.scenario, request.options.method
    if scenario.portions == 1:
        return []
    if method != "hybrid":
        return [f"{_NOTHING}: the method {method} does not divide. Use hybrid (--method hybrid), or set portions to 1."]
    crowded, (most, cure) = crowding_notices(scenario), _most_goods(scenario)
    if most == 1:
        return crowded
    finest, room = len(finest_portions(whole, scenario.portions).origin), most * whole.limits.most_totes
    if finest == len(whole.stock):
        return [f"{_NOTHING}: {_why_none_can_be(whole)}"]
    if finest > room and not crowded:
        more_totes = ", let the plan fill more of the rack (--max-fill)" if scenario.max_fill < 1 else ""
        crowded = [
            f"The rack has no room to divide all stock: that would make {finest:,} holdings, and its totes take "
            f"{room:,}. {cure}{more_totes}, or choose fewer portions."
        ]
    return crowded if divides else [*crowded, f"{_NOTHING}: {_why_none_is(request, room > len(whole.stock))}"]


def _why_none_can_be(whole: Problem) -> str:
    stock, limits, scenario = whole.stock, whole.limits, whole.scenario
    if not np.any(counted := stock.quantity > 0):
        return "no quantities are known. Give a stock list with quantities, or stock_quantity in the goods sheet."
    if not limits.size[counted].any():
        return "it is not known what a tote holds. Give max_quantity in the goods sheet, or a stock list."
    capped = ", have reached max_totes" if scenario.max_totes else ""
    return (
        f"all ordered goods go oldest first, stay alone{capped}, or have no holding that makes two portions of "
        f"1/{scenario.portions} of a tote. Check those rules, or choose more portions."
    )


def _why_none_is(request: Request, has_room: bool) -> str:
    if not has_room:
        return "every tote that the plan may use holds as many goods as it may."
    if 0 in (request.max_repacks, request.max_moves):
        return "each portion takes a repack, and the budget allows none. Raise the budget (--max-repacks)."
    if request.recommend:
        return (
            f"portions are not shown to pay for their repacks and refills within {request.scenario.horizon_days:,} "
            "working days. To see what they would save, set the number of repacks yourself (--max-repacks)."
        )
    return "the search found no portions that gain more than their refills cost. They gain most in large batches."
