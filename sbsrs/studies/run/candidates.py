"""The plans that a run may end with. A search is not the only source, and the fastest wins."""

from collections.abc import Sequence

import numpy as np

from sbsrs.model.check import faults
from sbsrs.model.scenario import Scenario
from sbsrs.search.classes import Slotting
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.solve import Solution


def fastest_first(problem: Problem, timed: Sequence[tuple[Slotting, float]]) -> list[int]:
    """The order of racks with their pick times. Portions buy that with refill trips, so beside any, those count too."""
    net = any(rack.portions for rack, _ in timed)
    seconds = [picking + refills_of(problem, rack).seconds if net else picking for rack, picking in timed]
    return np.argsort(seconds, kind="stable").tolist()


def best_of(problem: Problem, today: Today | None, found: Solution, known: Sequence[Solution]) -> Solution:
    """The fastest that keeps every limit, as the search's own does. Of equals, one `known` from elsewhere wins."""
    plans = [*known, found]
    ranked = (
        plans[i] for i in fastest_first(problem, [(each.slotting, each.schedule.total_seconds) for each in plans])
    )
    return next(each for each in ranked if each is found or is_allowed(problem, today, each.slotting))


def unless_same(found: Solution, baseline: Solution | None) -> Solution:
    """Sequencing the baseline a second time is no saving."""
    return baseline if baseline and is_same(found.schedule.scenario, found.slotting, baseline.slotting) else found


def is_same(scenario: Scenario, one: Slotting, other: Slotting) -> bool:
    """Under `zones`, new classes are a change."""
    same_classes = scenario.put_away != "zones" or np.array_equal(one.classes, other.classes)
    return same_classes and one.portions is other.portions and np.array_equal(one.where, other.where)


def is_allowed(problem: Problem, today: Today | None, rack: Slotting) -> bool:
    if today and not today.divided(rack.portions).allows(rack.where):
        return False
    plan = problem.divided(rack.portions).stock.plan(rack.where, problem.scenario.site)
    return not faults(plan, problem.orders, problem.scenario)
