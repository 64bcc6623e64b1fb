"""The steps from one place to stop to the next."""

from typing import NamedTuple

from sbsrs.studies.reslot.floor import OUTSIDE, Floor, Step


class Stretch(NamedTuple):
    """`handlings` are its steps by hand, and `in_staging` is the most holdings that wait there at once."""

    steps: list[Step]
    handlings: int
    in_staging: int


def stretches_of(floor: Floor) -> list[Stretch]:
    """Cut the steps that were taken wherever nothing is in staging. The floor goes back to today's rack.

    An empty tote's way in or out stays with the holding that it is for.
    """
    stretches, steps, handlings, in_staging, may_cut = [], list[Step](), 0, 0, False
    while floor.steps:
        step = floor.steps[-1]
        is_tote = floor.is_tote(step.load)
        if may_cut and not floor.staged and not (is_tote and step.source == OUTSIDE):
            stretches.append(Stretch(steps[::-1], handlings, in_staging))
            steps, handlings, in_staging = [], 0, 0
        steps.append(step)
        handlings += not is_tote
        if floor.staged:
            in_staging = max(in_staging, floor.in_staging)
        may_cut = not (is_tote and step.target == OUTSIDE)
        floor.take_back(len(floor.steps) - 1)
    if steps:
        stretches.append(Stretch(steps[::-1], handlings, in_staging))
    return stretches[::-1]
