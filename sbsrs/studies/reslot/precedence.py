"""Which stretches have to wait for which. In any order that keeps to this, every step can be taken."""

from collections import defaultdict
from collections.abc import Iterable

from sbsrs.studies.reslot.floor import Floor, Step


class Precedence:
    """Is told each step in a working order, starting from today's rack.

    The steps of one load, and those at one location, keep their order. So do all at a tote that is `strict`: one that
    is `faulty` today, is not always in the rack, or ever has a holding with a rule on its place. At any other tote, a
    holding waits only for the departures that make room for it and for all that came before it.
    """

    def __init__(self, floor: Floor, steps: Iterable[Step], faulty: set[int]) -> None:
        self._floor, bound = floor, floor.sharing.bound_to_place
        self._strict = faulty | {floor.at[holding] for holding in bound}
        for load, source, target in steps:
            if floor.is_tote(load) and min(source, target) < 0:
                self._strict.add(load)
            elif load in bound:
                self._strict.add(target)
        self._last_of_load, self._last_at_location = dict[int, int](), dict[int, int]()
        self._fullest = {tote: contents.copy() for tote, contents in floor.contents.items()}  # with no needless leaving
        self._departures: defaultdict[int, dict[int, int]] = defaultdict(dict)  # not yet waited for, by holding
        self._awaited: defaultdict[int, set[int]] = defaultdict(set)

    def before(self, step: Step, stretch: int) -> set[int]:
        """The stretches that this step of this stretch waits for, maybe with its own."""
        load, source, target = step
        ends, found = [end for end in (source, target) if end >= 0], set[int]()
        if self._floor.is_tote(load):
            loads, locations = [load], ends
        else:
            loads, locations = [load, *self._strict.intersection(ends)], []
            if source >= 0:
                self._departures[source][load] = stretch
            if target >= 0 and target not in self._strict:
                found |= self._room_for(load, target)
        for last, touched in ((self._last_of_load, loads), (self._last_at_location, locations)):
            for each in touched:
                found.add(last.get(each, stretch))
                last[each] = stretch
        return found

    def _room_for(self, holding: int, tote: int) -> set[int]:
        """Of the holdings that have left, as many as fit are taken to be there still, the latest to leave first."""
        departures, awaited, fullest = self._departures[tote], self._awaited[tote], self._fullest[tote]
        if holding in departures:
            awaited.add(departures.pop(holding))
        fullest.difference_update(departures)
        fullest.add(holding)
        for gone in reversed(list(departures)):
            if self._floor.may_share(fullest | {gone}, tote):
                fullest.add(gone)
            else:
                awaited.add(departures.pop(gone))
        return awaited
