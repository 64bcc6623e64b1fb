"""A plan as kernels change it, and the limits that it must keep."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints, private
from sbsrs.compiled import inline, kernel
from sbsrs.model.goods import TOLERANCE

NOWHERE = -1
FULL = 1 + TOLERANCE / 2  # inside the model's tolerance, in whatever order shares are added up


class Limits(NamedTuple):
    """What may share a tote, and where it may stand.

    The search treats each holding as a good of its own, and two with one `sku` never share. `crowd` is the most
    goods in its tote (17). `size[good]` holds its part of a tote's fill (23), volume (21) and weight (22). Goods of two
    groups for which `clash` is set never share. `top` is a good's highest tier from 0, and `pin`
    its only location, or NOWHERE. With either rule, its tote is `bound_to_place` under any put-away rule. Some
    goods go `oldest_first` under any picking rule. `tier`,
    `aisle` and `spot` describe each location. `only_fill` says that nothing but N^GMax and fill limits any good, which
    spares kernels most of their look-ups.
    """

    most_goods: int
    most_totes: int
    only_fill: bool
    size: Floats
    sku: Ints
    crowd: Ints
    group: Ints
    clash: Bools
    top: Ints
    pin: Ints
    bound_to_place: Bools
    oldest_first: Bools
    blocked: Bools
    tier: Ints
    aisle: Ints
    spot: Ints


class Layout(NamedTuple):
    """`where[good]` is its location. The goods of a location are linked from `head` through `after`.

    `totes[0]` counts the locations in use.
    """

    where: Ints
    head: Ints
    after: Ints
    totes: Ints


def layout_of(where: Ints, limits: Limits) -> Layout:
    head, after = np.empty(len(limits.tier), np.int32), np.empty(len(where), np.int32)
    layout = Layout(where.astype(np.int32), head, after, private(1, np.int64))
    link(layout)
    return layout


def tote_buffer(limits: Limits) -> Ints:
    return np.zeros(limits.most_goods + 1, np.int32)


@kernel
def link(layout: Layout) -> None:
    """Rebuild the links from `where`."""
    layout.totes[0] = 0
    for location in range(len(layout.head)):
        layout.head[location] = NOWHERE
    for good in range(len(layout.where)):
        if layout.where[good] != NOWHERE:
            put(layout, good, layout.where[good])


@inline
def put(layout: Layout, good: int, location: int) -> None:
    layout.where[good] = location
    layout.totes[0] += layout.head[location] == NOWHERE
    layout.after[good] = layout.head[location]
    layout.head[location] = good


@inline
def take(layout: Layout, good: int) -> None:
    location = layout.where[good]
    before = layout.head[location]
    if before == good:
        layout.head[location] = layout.after[good]
        layout.totes[0] -= layout.after[good] == NOWHERE
    else:
        while layout.after[before] != good:
            before = layout.after[before]
        layout.after[before] = layout.after[good]
    layout.where[good] = NOWHERE


@inline
def contents(layout: Layout, location: int, goods: Ints) -> int:
    """Copy a location's goods into `goods`, and give their number."""
    count, good = 0, layout.head[location]
    while good != NOWHERE:
        goods[count] = good
        count, good = count + 1, layout.after[good]
    return count


@inline
def may_stand(limits: Limits, good: int, location: int) -> bool:
    if limits.only_fill:
        return not limits.blocked[location]
    if limits.pin[good] != NOWHERE:
        return bool(limits.pin[good] == location)
    return bool(limits.tier[location] <= limits.top[good] and not limits.blocked[location])


@inline
def may_use(limits: Limits, layout: Layout, location: int) -> bool:
    """Whether the location is in use already, or the plan may have one more tote."""
    return bool(layout.head[location] != NOWHERE or layout.totes[0] < limits.most_totes)


@inline
def may_put(limits: Limits, layout: Layout, good: int, location: int, tote: Ints) -> bool:
    """Whether a good that has no location may go to this one. `tote` is scratch space."""
    return (
        may_stand(limits, good, location)
        and may_use(limits, layout, location)
        and may_join(limits, good, tote, contents(layout, location, tote))
    )


@inline
def may_join(limits: Limits, good: int, mates: Ints, count: int) -> bool:
    """Whether `good` fits in a tote with the first `count` of `mates`: (17) and (21) to (23)."""
    size = limits.size
    if limits.only_fill:
        fill, twins = size[good, 0], False
        for i in range(count):
            fill, twins = fill + size[mates[i], 0], twins | (limits.sku[good] == limits.sku[mates[i]])
        return bool((count < limits.most_goods) & (fill <= FULL) & (not twins))
    if count >= limits.crowd[good]:
        return False
    fill, volume, weight = size[good, 0], size[good, 1], size[good, 2]
    for i in range(count):
        mate = mates[i]
        apart = limits.clash[limits.group[good], limits.group[mate]] | (limits.sku[good] == limits.sku[mate])
        if apart | (count >= limits.crowd[mate]):
            return False
        fill, volume, weight = fill + size[mate, 0], volume + size[mate, 1], weight + size[mate, 2]
    return bool(max(fill, volume, weight) <= FULL)


@inline
def bulk(limits: Limits, good: int) -> float:
    """The largest part of a tote that a good takes, by any measure."""
    return float(max(limits.size[good, 0], limits.size[good, 1], limits.size[good, 2]))
