"""Where a returning tote goes under the timing `dispatch`, and where the totes stand meanwhile.

A tote is named by the spot at which it starts. A *slot* is a spot without its tier.
"""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bits, Bools, Ints
from sbsrs.bits import lowest_bit
from sbsrs.compiled import inline
from sbsrs.model.scenario import Scenario
from sbsrs.model.zones import CLASSES, zones_of
from sbsrs.timing.machines import Machines, locations_of, spots_of, tier_of

STAYS = len(CLASSES)  # in place of a class, for a tote that keeps its location
NO_PLACE = -1
_SLOT = 0xFFFF
_LAST = 1 << 62


class Slots(NamedTuple):
    """A tier's slots in the order in which they are chosen: `slot[rank]`, and back again, `rank[slot]`.

    `effort[rank]` rises with the shuttle's time from column 0, and is the same where that is. `zone` is by rank too.
    """

    slot: Ints
    rank: Ints
    effort: Ints
    zone: Ints


class Places(NamedTuple):
    """One aisle. A tote stands `at[tier, slot]` of its name, and has the class `kind[tier, slot]`.

    `free[tier, zone]` has a bit for each rank, and `blocked[tier, slot]` is never free.
    """

    at: Ints
    kind: Ints
    free: Bits
    blocked: Bools


def slots_of(scenario: Scenario, machines: Machines) -> Slots:
    site = scenario.site
    slot = spots_of(site, np.arange(site.columns * site.depth * 2)).astype(np.int64)
    column, behind, side = slot >> 2, slot >> 1 & 1, slot & 1
    effort = np.unique((machines.shuttle_move[column] + behind * site.deep_seconds).round(9), return_inverse=True)[1]
    order = np.lexsort((behind, side, column, effort))
    rank = np.zeros(4 * (site.columns + 1), np.int64)
    rank[slot[order]] = np.arange(len(slot))
    zone = zones_of(scenario, column[order]) if scenario.put_away == "zones" else np.zeros(len(slot), np.int64)
    return Slots(slot[order], rank, effort[order], zone)


class Rack:
    """Where the totes stand, from batch to batch. They start at the locations `totes`, each with a class or STAYS."""

    def __init__(self, scenario: Scenario, slots: Slots, totes: Ints, kind: Ints, blocked: Bools) -> None:
        site = self._site = scenario.site
        spot = spots_of(site, np.arange(site.locations)).astype(np.int64)
        aisle = np.arange(site.locations) // (site.locations // site.aisles)
        self._cell = cell = (aisle, spot >> 16, spot & _SLOT)
        free, kinds = ~blocked, np.full(site.locations, STAYS, np.int8)
        free[totes], kinds[totes] = False, kind
        # Today's rack may have totes on blocked locations. They stay there unless the aisle has room for them all.
        stranded = blocked & (kinds != STAYS)
        kinds[stranded & (np.bincount(aisle, stranded) > np.bincount(aisle, free))[aisle]] = STAYS
        shape, rank = (site.aisles, site.tiers, len(slots.rank)), slots.rank[cell[2][free]]
        bits = np.zeros((*shape[:2], len(CLASSES), len(slots.slot) // 64 + 1), np.uint64)
        word = (aisle[free], cell[1][free], slots.zone[rank], rank // 64)
        np.bitwise_or.at(bits, word, np.uint64(1) << (rank % 64).astype(np.uint64))
        self._all = Places(np.zeros(shape, np.int64), np.zeros(shape, np.int8), bits, np.zeros(shape, np.bool_))
        self._all.at[cell], self._all.kind[cell], self._all.blocked[cell] = spot, kinds, blocked

    def aisle(self, aisle: int) -> Places:
        return Places._make(part[aisle] for part in self._all)

    def standing(self) -> Ints:
        """For each location, where the tote that started there stands now."""
        return locations_of(self._site, self._cell[0], self._all.at[self._cell])


@inline
def spot_now(places: Places, tote: int) -> int:
    return int(places.at[tier_of(tote), tote & _SLOT])


@inline
def kind_of(places: Places, tote: int) -> int:
    return int(places.kind[tier_of(tote), tote & _SLOT])


@inline
def vacate(slots: Slots, places: Places, spot: int) -> None:
    rank = slots.rank[spot & _SLOT]
    if not places.blocked[tier_of(spot), spot & _SLOT]:
        places.free[tier_of(spot), slots.zone[rank], rank >> 6] |= np.uint64(1) << np.uint64(rank & 63)


@inline
def book(slots: Slots, places: Places, tote: int, spot: int) -> None:
    rank = slots.rank[spot & _SLOT]
    places.free[tier_of(spot), slots.zone[rank], rank >> 6] &= ~(np.uint64(1) << np.uint64(rank & 63))
    places.at[tier_of(tote), tote & _SLOT] = spot


@inline
def choose_place(slots: Slots, places: Places, kind: int, manned: Ints, booked: Ints, awaited: int) -> int:
    """The spot for a tote of this class, or NO_PLACE.

    By tier, `manned` says whether a shuttle stands there, and `booked` whether its inbound place is. `awaited` is the
    tier that the lift would fetch from next.
    """
    free, best, spot = places.free, _LAST, NO_PLACE
    for wanted in range(1, -1, -1):  # the tiers with a shuttle, and only if those are full, the others
        any_free = False
        for tier in range(len(free)):
            if manned[tier] != wanted:
                continue
            for zone in range(free.shape[1]):
                for word in range(free.shape[2]):
                    if free[tier, zone, word]:
                        any_free, rank = True, 64 * word + lowest_bit(free[tier, zone, word])
                        key = (tier != awaited) << 48 | abs(zone - kind) << 44 | slots.effort[rank] << 28
                        key |= tier << 16 | rank
                        if key < best and not booked[tier]:
                            best, spot = key, tier << 16 | slots.slot[rank]
                        break
        if any_free:
            break
    return spot
