"""The inner layer (sections 4.2.2, 4.4.2 and 4.5.2): a genetic search over one aisle's sequence."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Floats, Ints, private
from sbsrs.compiled import inline, kernel, routine
from sbsrs.model.options import GaSettings
from sbsrs.search.operators.selection import build_wheel, spin
from sbsrs.search.runtime.rng import below, uniform
from sbsrs.search.sequencing.sequence import (
    Scratch,
    copy_totes,
    enumerate_sequences,
    interleave,
    new_scratch,
    orders_up_to,
)
from sbsrs.timing.aisle import aisle_seconds
from sbsrs.timing.machines import Machines


class Inner(NamedTuple):
    """Settings and scratch space. `genes[turn, individual]` is an order of the totes' numbers."""

    generations: int
    crossover: float
    mutation: float
    genes: Ints
    seconds: Floats
    wheel: Floats
    taken: Ints
    scratch: Scratch


def new_inner(settings: GaSettings, machines: Machines, longest: int) -> Inner:
    size = settings.inner_population
    return Inner(
        settings.inner_generations,
        settings.inner_crossover,
        settings.inner_mutation,
        private(2 * size * longest, np.uint32).reshape(2, size, longest),
        private(2 * size, np.float64).reshape(2, size),
        private(size, np.float64),
        private(longest, np.uint8),
        new_scratch(machines, longest),
    )


@kernel
def insert_section(mother: Ints, father: Ints, child: Ints, count: int, taken: Ints, rng: Bits) -> None:
    """Insert a section of the father into the mother, and drop her copies of its genes."""
    one, other, at = below(rng, count), below(rng, count), below(rng, count + 1)
    start, end = min(one, other), max(one, other) + 1
    for i in range(count):
        taken[father[i]] = start <= i < end
    filled = 0
    for i in range(count + 1):
        if i == at:
            copy_totes(father[start:], child[filled:], end - start)
            filled += end - start
        if i < count and not taken[mother[i]]:
            child[filled] = mother[i]
            filled += 1


@inline
def _swap(genes: Ints, one: int, other: int) -> None:
    genes[one], genes[other] = genes[other], genes[one]


@inline
def _seconds(machines: Machines, scratch: Scratch, totes: Ints, genes: Ints, count: int) -> float:
    for i in range(count):
        scratch.saved[i] = totes[genes[i]]
    return aisle_seconds(machines, scratch.state, scratch.saved, count)


@inline
def _fittest(seconds: Floats) -> int:
    best = 0
    for i in range(len(seconds)):
        if seconds[i] < seconds[best]:
            best = i
    return best


@routine
def best_sequence(machines: Machines, inner: Inner, totes: Ints, count: int, key: np.uint64) -> float:
    """The shortest time found. `key` seeds the search, so a set of totes always gets the same answer."""
    scratch, size, rng = inner.scratch, len(inner.wheel), inner.scratch.rng
    timings = size * (inner.generations + 1)
    if orders_up_to(count, timings) <= timings:
        return enumerate_sequences(machines, scratch, totes, count)
    interleave(machines, scratch, totes, count)  # any fixed numbering of the set would do
    rng[0] = key
    for i in range(size):
        genes = inner.genes[0, i]
        for j in range(count):
            genes[j] = j
            _swap(genes, j, below(rng, j + 1))
        inner.seconds[0, i] = _seconds(machines, scratch, totes, genes, count)
    for generation in range(inner.generations):
        old, new = inner.genes[generation % 2], inner.genes[1 - generation % 2]
        old_seconds, new_seconds = inner.seconds[generation % 2], inner.seconds[1 - generation % 2]
        build_wheel(old_seconds, inner.wheel)
        for i in range(size):
            parent = spin(inner.wheel, rng) if i else _fittest(old_seconds)
            crossed, mutated = i > 0 and uniform(rng) < inner.crossover, i > 0 and uniform(rng) < inner.mutation
            if crossed:
                insert_section(old[parent], old[spin(inner.wheel, rng)], new[i], count, inner.taken, rng)
            else:
                copy_totes(old[parent], new[i], count)
            if mutated:
                _swap(new[i], below(rng, count), below(rng, count))
            changed = crossed or mutated
            new_seconds[i] = _seconds(machines, scratch, totes, new[i], count) if changed else old_seconds[parent]
    last = inner.seconds[inner.generations % 2]
    return float(last[_fittest(last)])
