"""Best fit decreasing: how crossover and mutation give homeless goods a place."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.compiled import routine
from sbsrs.search.placing.layout import (
    NOWHERE,
    Layout,
    Limits,
    bulk,
    contents,
    may_join,
    may_stand,
    may_use,
    put,
    tote_buffer,
)
from sbsrs.search.problem import Problem


class Packer(NamedTuple):
    """The locations nearest first, the goods largest first, and scratch space."""

    nearest: Ints
    largest: Ints
    tote: Ints
    used: Ints


def new_packer(problem: Problem) -> Packer:
    limits = problem.limits
    largest = np.lexsort((-np.diff(problem.demand.good_first), -limits.size.max(axis=1))).astype(np.int32)
    return Packer(problem.nearest, largest, tote_buffer(limits), np.zeros(len(largest), np.int32))


@routine
def list_used(layout: Layout, packer: Packer) -> int:
    """Write the chromosome's genes, the locations in use, to `packer.used`, nearest first. Give their number."""
    count = 0
    for location in packer.nearest:
        if layout.head[location] != NOWHERE:
            packer.used[count] = location
            count += 1
    return count


@routine
def best_fit(limits: Limits, layout: Layout, packer: Packer, avoid: int) -> bool:
    """Put each homeless good, largest first, in the fullest tote that takes it, else the nearest free location.

    The location `avoid` is left empty. False means that some good found no room.
    """
    used = list_used(layout, packer)
    for good in packer.largest:
        if layout.where[good] != NOWHERE:
            continue
        best, fullest = limits.pin[good], -1.0
        if best != NOWHERE:
            if not may_join(limits, good, packer.tote, contents(layout, best, packer.tote)):
                return False
        else:
            for location in packer.used[:used]:
                count = contents(layout, location, packer.tote)
                if may_stand(limits, good, location) and may_join(limits, good, packer.tote, count):
                    fill = 1e-6 * count
                    for mate in packer.tote[:count]:
                        fill += bulk(limits, mate)
                    if fill > fullest:
                        best, fullest = location, fill
        if best == NOWHERE:
            for location in packer.nearest:
                if layout.head[location] == NOWHERE and location != avoid and may_stand(limits, good, location):
                    best = location
                    break
        if best == NOWHERE or not may_use(limits, layout, best):
            return False
        if layout.head[best] == NOWHERE:
            packer.used[used] = best
            used += 1
        put(layout, good, best)
    return True
