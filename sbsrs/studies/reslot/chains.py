"""Bringing one load to its goal, after whatever is in its way."""

from collections.abc import Collection, Container

from sbsrs.studies.reslot.floor import OUTSIDE, STAGED, Floor


def deliver(floor: Floor, load: int, barred: Container[int] = ()) -> bool:
    """Work off the chain of loads that wait for each other. Afterwards nothing is parked or in staging.

    A chain that meets itself is a ring, which is broken by parking. One that meets a `barred` load is left
    half done, and gives False.
    """
    waiting = {load: None}  # a stack that can be searched
    while waiting:
        load = next(reversed(waiting))
        if load in barred:
            return False
        if not floor.is_due(load):
            waiting.popitem()
        elif (obstacle := _obstacle(floor, load, waiting)) is None:
            floor.carry(load, floor.goal[load])
        elif obstacle in waiting:
            floor.carry(obstacle, _parking(floor, obstacle, load, waiting))
        else:
            waiting[obstacle] = None
    return True


def _obstacle(floor: Floor, load: int, waiting: Container[int]) -> int | None:
    """The load that has to go before this one can."""
    goal = floor.goal[load]
    if not floor.is_tote(load):
        if not floor.may_stand(load, floor.at[goal]) and floor.is_due(goal):
            return goal
        return _crowding(floor, floor.contents[goal] | {load}, load, waiting)
    contents = floor.contents[load]
    for holding in contents:
        if floor.is_due(holding) and (goal == OUTSIDE or not floor.may_stand(holding, goal)):
            return holding
    crowding = _crowding(floor, contents, None, waiting)
    return floor.occupant.get(goal) if crowding is None else crowding


def _crowding(floor: Floor, together: set[int], newcomer: int | None, waiting: Container[int]) -> int | None:
    """Which holding should leave, if these cannot share a tote. Best is one that suffices, and can go at once."""
    if floor.may_share(together):
        return None
    leaving = [holding for holding in together if holding != newcomer and floor.is_due(holding)]
    if len(leaving) > 1:
        leaving = [holding for holding in leaving if floor.may_share(together - {holding})] or leaving
    if len(leaving) < 2:
        return next(iter(leaving), None)

    def trouble(holding: int) -> tuple[bool, bool, float, int]:
        fits = floor.may_share(floor.contents[floor.goal[holding]] | {holding})
        return holding in waiting, not fits, -floor.share[holding], holding

    return min(leaving, key=trouble)


def _parking(floor: Floor, obstacle: int, load: int, waiting: Collection[int]) -> int:
    """A tote that only has to make way goes to a free location that the chain does not need. All else is staged."""
    if floor.is_tote(obstacle) and floor.is_tote(load) and floor.may_share(contents := floor.contents[obstacle]):
        needed = {floor.goal[other] for other in waiting if floor.is_tote(other)}
        for location in floor.free_locations(obstacle):
            if location not in needed and all(floor.may_stand(holding, location) for holding in contents):
                return location
    return STAGED
