"""The starting plans: section 4.2.1's heuristic, and one good a tote by cube-per-order index."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints
from sbsrs.compiled import inline, kernel
from sbsrs.remember import remembered
from sbsrs.search.neighbours import affordable, count_shared, jaccard
from sbsrs.search.placing.bin_packing import complete, refuse_contradictions, refuse_if_too_many
from sbsrs.search.placing.layout import (
    NOWHERE,
    Layout,
    Limits,
    contents,
    layout_of,
    may_join,
    may_put,
    may_stand,
    may_use,
    put,
    take,
    tote_buffer,
)
from sbsrs.search.problem import Demand, Problem


class Likeness(NamedTuple):
    """`total[good]` sums its Jaccard index with the goods of one tote. `met` lists those above 0."""

    total: Floats
    met: Ints
    shared: Ints
    seen: Ints


def by_cube_per_order(problem: Problem) -> Ints:
    """The goods, lowest index first. Ties go by more batches, and goods never ordered come last."""
    batches = np.diff(problem.demand.good_first)
    index = problem.stock.fill / np.maximum(batches, 1)
    return np.lexsort((-batches, index.round(14), batches == 0)).astype(np.int32)


def starting_plan(problem: Problem) -> Ints:
    """Give the nearest free location to the lowest index, then fill its tote with the most similar goods.

    With one good a tote, this is the cube-per-order plan.
    """
    return _starting_plan(problem).copy()


@remembered
def _starting_plan(problem: Problem) -> Ints:
    refuse_contradictions(problem)
    refuse_if_too_many(problem)
    limits, count = problem.limits, len(problem.stock)
    layout = layout_of(limits.pin, limits)
    order = by_cube_per_order(problem)
    likeness = Likeness(
        np.zeros(count), np.zeros(count, np.int32), np.zeros(count, np.int32), np.zeros(count, np.int32)
    )
    rank = np.argsort(order).astype(np.int32)
    _fill_totes(affordable(problem.demand), limits, layout, order, rank, problem.nearest, likeness, tote_buffer(limits))
    return complete(problem, layout.where)


def idle_goods_near(problem: Problem, where: Ints, free: Bools) -> Ints:
    """Move the `free` goods that are never ordered to the nearest room. It costs nothing now, and may save later."""
    layout = layout_of(where, problem.limits)
    idle = np.flatnonzero(free & problem.idle)
    _move_near(problem.limits, layout, idle, problem.nearest, tote_buffer(problem.limits))
    return layout.where


@kernel
def _move_near(limits: Limits, layout: Layout, goods: Ints, nearest: Ints, tote: Ints) -> None:
    for good in goods:
        take(layout, good)
        for location in nearest:  # at the latest, the place it came from takes it
            if may_put(limits, layout, good, location, tote):
                put(layout, good, location)
                break


@kernel
def _fill_totes(
    demand: Demand,
    limits: Limits,
    layout: Layout,
    order: Ints,
    rank: Ints,
    nearest: Ints,
    likeness: Likeness,
    tote: Ints,
) -> None:
    waiting = 0
    for location in nearest:
        count = contents(layout, location, tote)
        compared = met = 0
        while count < limits.most_goods and may_use(limits, layout, location):
            while waiting < len(order) and layout.where[order[waiting]] != NOWHERE:
                waiting += 1
            if waiting == len(order):
                return
            while compared < count:
                met = _add_likeness(demand, layout, tote[compared], likeness, met)
                compared += 1
            best, most = NOWHERE, 0.0
            for good in likeness.met[:met]:
                total = likeness.total[good]
                better = total > most or (total == most and rank[good] < rank[best])
                if better and _suits(limits, layout, good, location, tote, count):
                    best, most = good, total
            if best == NOWHERE:
                for good in order[waiting:]:
                    if _suits(limits, layout, good, location, tote, count):
                        best = good
                        break
            if best == NOWHERE:
                break
            put(layout, best, location)
            tote[count] = best
            count += 1
        for good in likeness.met[:met]:
            likeness.total[good] = 0.0


@inline
def _suits(limits: Limits, layout: Layout, good: int, location: int, tote: Ints, count: int) -> bool:
    return layout.where[good] == NOWHERE and may_stand(limits, good, location) and may_join(limits, good, tote, count)


@inline
def _add_likeness(demand: Demand, layout: Layout, good: int, likeness: Likeness, met: int) -> int:
    for other in likeness.seen[: count_shared(demand, good, likeness.shared, likeness.seen)]:
        shared = likeness.shared[other]
        likeness.shared[other] = 0
        if layout.where[other] == NOWHERE:
            if likeness.total[other] == 0:
                likeness.met[met] = other
                met += 1
            likeness.total[other] += jaccard(demand, good, other, shared)
    return met
