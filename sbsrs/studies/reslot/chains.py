"""The steps from today's rack to a plan, with few extra handlings, little in staging, and places to stop.

They depend on the two racks alone, so the payback can count them without ranking them.
"""

import math
from collections import defaultdict

from sbsrs.arrays import Ints
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.studies.reslot.floor import OUTSIDE, STAGED, Floor, Step

MOST_IN_STAGING = 12  # holdings: what a table beside a station takes
LONGEST_STRETCH = 120  # handlings from one place to stop to the next: half a shift, at two minutes each
_REACH = 40  # holdings in a chain. Room that is made farther off comes too late for a holding in staging
_LARGEST, _SMALLEST = 0, -1  # among the loads that could make way


def worked(problem: Problem, today: Today, where: Ints) -> Floor:
    """The floor after all steps."""
    floor = Floor(problem, today, where)
    _Chains(floor, (problem.stock.quantity == 0).tolist()).work()
    return floor


class _Chains:
    """A load that leaves makes room for the next. When none can go, some wait in a ring, and one has to make way."""

    def __init__(self, floor: Floor, sold_out: list[bool]) -> None:
        self._floor, self._sold_out = floor, sold_out
        holdings = list(filter(floor.is_due, range(floor.holdings)))
        totes = list(filter(self._is_to_be_moved, floor.contents))
        self._due = totes + holdings
        self._incoming: defaultdict[int, list[int]] = defaultdict(list)  # by tote
        for holding in holdings:
            self._incoming[floor.goal[holding]].append(holding)
        self._claimant = {floor.goal[tote]: tote for tote in floor.contents if floor.goal[tote] != OUTSIDE}
        self._totes, self._holdings = totes[::-1], holdings[::-1]  # stacks of the loads that may be free to go

    def work(self) -> None:
        floor = self._floor
        while self._advance():
            pass
        for load in self._due:
            while floor.is_due(load):
                self._untangle(load)
                while self._advance():
                    pass

    def _is_to_be_moved(self, tote: int) -> bool:
        """An empty tote enters and leaves with a holding."""
        at, goal = self._floor.at[tote], self._floor.goal[tote]
        return at != goal and OUTSIDE not in (at, goal)

    def _advance(self) -> bool:
        """Bring one load to its goal, if any is free to go. Totes are first, so that none waits long in staging."""
        floor = self._floor
        while stack := self._totes or self._holdings:
            load = stack.pop()
            if floor.at[load] != floor.goal[load] and self._obstacle(load) is None:
                self._carry(load, floor.goal[load])
                return True
        return False

    def _carry(self, load: int, target: int) -> None:
        """Take the step, and note which loads it may have freed."""
        floor, start = self._floor, len(self._floor.steps)
        floor.carry(load, target)
        for moved, source, _ in floor.steps[start:]:
            freed = [moved, self._claimant.get(source, OUTSIDE)] if floor.is_tote(moved) else [source]
            for tote in freed:
                self._holdings += self._incoming.get(tote, ())
                if tote >= 0 and self._is_to_be_moved(tote):
                    self._totes.append(tote)

    def _obstacle(self, load: int) -> int | None:
        """The load that has to go before this one can."""
        floor = self._floor
        goal = floor.goal[load]
        if load < floor.holdings:
            if floor.at[goal] == OUTSIDE:
                return floor.occupant.get(floor.goal[goal])
            if floor.is_due(goal) and not floor.may_stand(load, floor.at[goal]):
                return goal
            return self._crowding(goal, floor.contents[goal] | {load})
        contents = floor.contents[load]
        for holding in sorted(contents):
            if floor.is_due(holding) and (goal == OUTSIDE or not floor.may_stand(holding, goal)):
                return holding
        crowding = self._crowding(load, contents)
        return floor.occupant.get(goal) if crowding is None else crowding

    def _crowding(self, tote: int, together: set[int]) -> int | None:
        """A holding that has to leave, if these cannot share the tote: the largest of as few as will do."""
        floor, share = self._floor, self._floor.sharing.share
        if floor.may_share(together, tote):
            return None
        leaving = [each for each in together if floor.goal[each] != tote]
        if len(leaving) < 2:
            return next(iter(leaving), None)
        kept, needed = together.difference(leaving), None
        for holding in sorted(leaving, key=lambda each: (share[each], each)):
            if floor.may_share(kept | {holding}, tote):
                kept.add(holding)
            else:
                needed = holding
        return needed

    def _ring(self, load: int, reach: float = math.inf) -> list[int]:
        """The loads that wait for each other and hold this one up, or else the one load that is free to go.

        If the ring is more than `reach` holdings away, the farther half of those stand in for it.
        """
        path, holdings = dict[int, int](), list[int]()
        while load not in path:
            path[load] = len(path)
            if (obstacle := self._obstacle(load)) is None:
                return [load]
            if load < self._floor.holdings:
                holdings.append(load)
            if len(holdings) > reach:
                return holdings[len(holdings) // 2 :]
            load = obstacle
        return list(path)[path[load] :]

    def _untangle(self, load: int) -> None:
        """Break a ring that holds up this load. Afterwards nothing is in staging.

        The largest holding of a ring leaves room for most others, but the smallest is easiest to find room for.
        """
        floor, start = self._floor, len(self._floor.steps)
        if not (choices := self._make_way(self._ring(load))):
            return
        if not floor.is_tote(choices[0]) and self._has_shelf(choices[0]):
            if not self._closes_soon(choices[0]):
                self._take_back(start)
                self._shelve(choices[0])
            return
        for pick in (_LARGEST, _SMALLEST):
            if self._within_limits(choices[pick], pick):
                return
            self._take_back(start)
        self._carry(choices[_SMALLEST], STAGED)
        while floor.staged and not (any(map(self._arrives, floor.steps[start:])) and self._lodge_all()):
            self._go_on(_SMALLEST)

    def _make_way(self, ring: list[int]) -> list[int]:
        """Take a step that needs no extra handling, if one helps. Else give the loads that could wait elsewhere."""
        floor = self._floor
        if len(ring) == 1:
            self._carry(ring[0], floor.goal[ring[0]])
            return []
        for waiting, tote in zip(ring, ring[1:] + ring[:1], strict=True):
            wants_its_bin = floor.is_tote(tote) and (floor.is_tote(waiting) or floor.goal[waiting] != tote)
            if wants_its_bin and (location := self._parking(tote)) is not None:
                self._carry(tote, location)
                return []
        if holdings := [load for load in ring if not floor.is_tote(load)]:
            free_of_cost = [holding for holding in holdings if self._sold_out[holding]]
            return sorted(free_of_cost or holdings, key=floor.sharing.share.__getitem__, reverse=True)
        return [min(ring, key=lambda tote: len(floor.contents[tote]))]

    def _parking(self, tote: int) -> int | None:
        """Where the controller chooses bins, a tote waits in staging if it can."""
        floor, contents = self._floor, self._floor.contents[tote]
        if (floor.totes_roam and len(contents) <= MOST_IN_STAGING) or not floor.may_share(contents, tote):
            return None
        return floor.spare_location(contents, floor.at[tote])

    def _closes_soon(self, holding: int) -> bool:
        """Set it aside, and see whether its ring makes room for it before the floor has to stop."""
        self._carry(holding, STAGED)
        for _ in range(LONGEST_STRETCH - 1):
            if not (self._floor.staged and self._advance()):
                break
        return not self._floor.staged

    def _settled_host(self, holding: int) -> int | None:
        """A tote with room, in which it would be in nobody's way."""
        floor = self._floor
        for tote in floor.hosts(holding):
            if not floor.is_due(tote) and not any(map(floor.is_due, self._incoming.get(tote, ()))):
                return tote
        return None

    def _spare_for(self, holding: int) -> int | None:
        floor = self._floor
        tote = floor.at[holding] if floor.at[holding] >= 0 else floor.goal[holding]
        return floor.spare_location({holding}, floor.at[tote])

    def _has_shelf(self, holding: int) -> bool:
        return self._spare_for(holding) is not None or self._settled_host(holding) is not None

    def _shelve(self, holding: int) -> bool:
        """Let it wait in the rack, if there is room that nothing else needs: best in a temporary tote."""
        location = self._spare_for(holding)
        tote = self._settled_host(holding) if location is None else self._floor.temporary_tote(location)
        if tote is not None:
            self._carry(holding, tote)
        return tote is not None

    def _take_back(self, kept: int) -> None:
        self._floor.take_back(kept)
        self._totes.clear()
        self._holdings.clear()

    def _within_limits(self, aside: int, pick: int) -> bool:
        """In a rack without spare room, set a load aside and go on until staging is empty. False if limits break."""
        floor, handlings, points = self._floor, 0, [len(self._floor.steps)]
        self._carry(aside, STAGED)
        while floor.staged:
            handlings += sum(not floor.is_tote(step.load) for step in floor.steps[points[-1] :])
            if floor.in_staging > MOST_IN_STAGING or handlings + len(floor.staged) > LONGEST_STRETCH:
                return self._stop_earlier(points)
            points.append(len(floor.steps))
            self._go_on(pick)
        return True

    def _go_on(self, pick: int) -> None:
        """Take one step towards a place for the load that has been in staging longest."""
        floor = self._floor
        if self._advance() or not (choices := self._make_way(self._ring(next(iter(floor.staged)), _REACH))):
            return
        if floor.is_tote(choices[pick]) or not self._shelve(choices[pick]):
            self._carry(choices[pick], STAGED)

    def _stop_earlier(self, points: list[int]) -> bool:
        """Go back to the latest of these numbers of steps at which the staged holdings fit in the rack.

        Some load must have arrived by then, or the work would never end.
        """
        steps = self._floor.steps
        first_arrival = next((i for i in range(points[0], len(steps)) if self._arrives(steps[i])), len(steps))
        for kept in reversed(points):
            if kept > first_arrival:
                self._take_back(kept)
                if self._lodge_all():
                    return True
        return False

    def _arrives(self, step: Step) -> bool:
        return step.target == self._floor.goal[step.load] != OUTSIDE

    def _lodge_all(self) -> bool:
        """Empty the staging places into any totes that have room, or else leave all as it is."""
        floor, start = self._floor, len(self._floor.steps)
        if any(map(floor.is_tote, floor.staged)):
            return False
        for holding in sorted(floor.staged, key=lambda each: (-floor.sharing.share[each], each)):
            if self._obstacle(holding) is None:
                floor.carry(holding, floor.goal[holding])
            elif not self._shelve(holding):
                if (tote := next(floor.hosts(holding), None)) is None:
                    floor.take_back(start)
                    return False
                floor.carry(holding, tote)
        return True
