"""The bins of a plan where they do not last. Only a tote's aisle counts, so none moves within its aisle for nothing."""

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.zones import zones_of
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.today import NEW_TOTE, Today
from sbsrs.search.problem import Problem

_MOST_ROUNDS = 5  # other bins can change which of today's totes is which, where that was a tie


def settled(problem: Problem, today: Today | None, where: Ints, classes: Ints) -> Ints:
    """The same totes in the same aisles. Each stays in today's bin if it may, and the others take free ones."""
    if today is None or not today.exists:
        return _placed(problem, where, classes, np.full(len(problem.limits.spot), NEW_TOTE), where[:0])
    aisle, found = problem.limits.aisle, where
    for _ in range(_MOST_ROUNDS):
        found = _placed(problem, found, classes, today.totes(found), today.home[today.in_rack])
        used = np.unique(found)
        origin = today.totes(found)[used]
        moved = (origin != NEW_TOTE) & (origin < today.locations) & (origin != used)
        if not np.any(aisle[origin[moved]] == aisle[used[moved]]):
            break
    return found if today.excess(found) <= today.excess(where) else where


def _placed(problem: Problem, where: Ints, classes: Ints, origins: Ints, occupied: Ints) -> Ints:
    """Totes choose in the order of their highest tier, so that all find a place as they did in `where`."""
    limits, size = problem.limits, len(problem.limits.spot)
    totes, first, tote = np.unique(where, return_index=True, return_inverse=True)
    top, target = np.full(len(totes), limits.tier.max()), np.full(len(totes), NOWHERE)
    np.minimum.at(top, tote, limits.top)
    np.maximum.at(target, tote, limits.pin)
    aisle, origin = limits.aisle[totes], np.where(origins[totes] < size, origins[totes], NOWHERE)
    stays = (target == NOWHERE) & (origin != NOWHERE) & (limits.aisle[origin] == aisle) & (limits.tier[origin] <= top)
    taken, trouble = limits.blocked.copy(), np.zeros(size, np.int64)
    taken[target[target != NOWHERE]] = True
    trouble[occupied], trouble[origin[stays]] = 1, 2  # its tote has to leave first, or would be driven out
    busy = np.bincount(tote, np.diff(problem.demand.good_first))
    for highest in np.unique(top).tolist():
        staying = stays & (top == highest) & ~taken[origin]
        target[staying], taken[origin[staying]] = origin[staying], True
        arriving = np.flatnonzero((target == NOWHERE) & (top == highest))
        arriving = arriving[np.argsort(-busy[arriving], kind="stable")]
        for own_aisle, kind in sorted(
            set(zip(aisle[arriving].tolist(), classes[first[arriving]].tolist(), strict=True))
        ):
            group = arriving[(aisle[arriving] == own_aisle) & (classes[first[arriving]] == kind)]
            near = problem.nearest
            near = near[(limits.aisle[near] == own_aisle) & (limits.tier[near] <= highest) & ~taken[near]]
            order = np.lexsort((_zones_away(problem, near, kind), trouble[near]))
            target[group] = near[order[: len(group)]]
            taken[target[group]] = True
    return target[tote].astype(np.int32)


def _zones_away(problem: Problem, locations: Ints, kind: int) -> Ints:
    scenario = problem.scenario
    if scenario.put_away != "zones":
        return np.zeros(len(locations), np.int64)
    return np.asarray(np.abs(zones_of(scenario, scenario.site.coordinates(locations)[3]) - kind))
