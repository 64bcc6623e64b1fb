"""The order of the move list: what saves most for its work comes first. No step is added or changed here."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from sbsrs.search.problem import Problem
from sbsrs.studies.reslot.estimate import Changes, Estimate
from sbsrs.studies.reslot.floor import OUTSIDE, Floor, Step
from sbsrs.studies.reslot.precedence import Precedence
from sbsrs.studies.reslot.stretches import Stretch

REPACK_WORK = 10  # in tote moves: two totes come to a person, who counts and carries the units
_FIRST_ROUND = 0.001  # of the work, done before the rest is judged anew. The busiest totes come early, and shift most
_GROWTH = 1.4  # of the work done, from round to round. Less takes longer, and gains little
_SLACK = 0.3  # a job that turns out to save so much less than it seemed to goes back into the queue


def work_of(floor: Floor, steps: Sequence[Step]) -> int:
    """An empty tote's way in or out is part of its repack."""
    return sum(OUTSIDE not in step[1:] if floor.is_tote(step.load) else REPACK_WORK for step in steps)


@dataclass(slots=True)
class _Job:
    """Stretches that are done in one go. `mends` counts the faults and new goods that they deal with.

    `after` is a heap of the negated numbers of the jobs that they wait for, so the last is on top.
    """

    stretches: list[int]
    after: list[int]
    mends: int
    work: int
    seconds: float = 0.0

    @property
    def rank(self) -> tuple[float, float]:
        return -self.mends / self.work, -self.seconds / self.work

    def join(self, later: "_Job") -> None:
        self.stretches += later.stretches
        few, self.after = sorted((self.after, later.after), key=len)
        for number in few:
            heapq.heappush(self.after, number)
        self.mends, self.work = self.mends + later.mends, self.work + later.work
        self.seconds += later.seconds


def ranked(floor: Floor, problem: Problem, stretches: Sequence[Stretch]) -> tuple[list[Stretch], int]:
    """The stretches in working order, and after how many every holding is in the rack and every rule is kept.

    That work comes first. The floor is at today's rack before and after.
    """
    changes = Changes(floor, problem)
    singles = list(_singles(floor, stretches, changes))
    floor.take_back(0)
    estimate, order, left = Estimate(changes, problem), list[int](), dict(enumerate(singles))
    done, target = 0, _FIRST_ROUND * sum(job.work for job in singles)
    while left:
        seconds, start = estimate.savings().tolist(), len(order)
        jobs = {i: _Job([i], job.after.copy(), job.mends, job.work, seconds[i]) for i, job in left.items()}
        for job in _best_first(jobs, estimate):
            order += job.stretches
            done += job.work
            if done >= target:
                break
        for i in order[start:]:
            del left[i]
        target = done * _GROWTH
    sound_after = max((count for count, i in enumerate(order, 1) if singles[i].mends), default=0)
    return [stretches[i] for i in order], sound_after


def _best_first(jobs: dict[int, _Job], estimate: Estimate) -> Iterator[_Job]:
    """The best job is done if it can be, and else joined to the last that it waits for: Horn's rule for one machine."""
    joined_to: dict[int, int] = {}

    def leader(i: int) -> int:
        while i in joined_to:
            joined_to[i] = joined_to.get(joined_to[i], joined_to[i])
            i = joined_to[i]
        return i

    queue = [(job.rank, i, job.work) for i, job in jobs.items()]
    heapq.heapify(queue)
    while queue:
        _, i, work = heapq.heappop(queue)
        if i not in jobs or jobs[i].work != work:
            continue
        job = jobs.pop(i)
        while job.after and -job.after[0] not in jobs:
            if (other := leader(-heapq.heappop(job.after))) in jobs:
                heapq.heappush(job.after, -other)
        if job.after:
            first = joined_to[i] = -job.after[0]
            jobs[first].join(job)
            heapq.heappush(queue, (jobs[first].rank, first, jobs[first].work))
            continue
        expected, (job.seconds, make) = job.seconds, estimate.saving(job.stretches)
        if job.mends or job.seconds >= expected - _SLACK * abs(expected):
            make()
            yield job
        else:
            jobs[i] = job
            heapq.heappush(queue, (job.rank, i, job.work))


def _singles(floor: Floor, stretches: Sequence[Stretch], changes: Changes) -> Iterator[_Job]:
    """Take each stretch as a job of its own."""
    faulty = {tote for tote in floor.contents if not floor.is_sound(tote)}
    precedence = Precedence(floor, (step for stretch in stretches for step in stretch.steps), faulty)
    for i, (steps, _, _) in enumerate(stretches):
        totes, after, new_goods = set[int](), set[int](), 0
        for step in steps:
            floor.take(step)
            after |= precedence.before(step, i)
            totes.update([step.load] if floor.is_tote(step.load) else (end for end in step[1:] if end >= 0))
            new_goods += not floor.is_tote(step.load) and step.source == OUTSIDE
        mended = set(filter(floor.is_sound, totes & faulty))
        faulty -= mended
        changes.note(totes)
        yield _Job([i], sorted(-other for other in after - {i}), new_goods + len(mended), work_of(floor, steps))
