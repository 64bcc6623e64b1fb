"""The hybrid search in two stages: first tote-mates, by their trips alone, and then places for whole totes.

It serves a forecast, whose many batches make a joint search slow; bins that do not last, where a place is only an
aisle; and the rule `fewest`, under which a tote's trips are known only once all mates are.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.by_trips.balance import balanced
from sbsrs.search.by_trips.ranking import by_rank
from sbsrs.search.by_trips.regroup import Grouped, Regrouping, may_regroup
from sbsrs.search.by_trips.spreading import coming_share
from sbsrs.search.classes import classes_by_trips
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.evolve import Evolution
from sbsrs.search.hybrid.glances import Glances
from sbsrs.search.outlook import Outlook
from sbsrs.search.params import GROUPING, PLACING, SPREADING
from sbsrs.search.placing.settling import settled
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem, by_tote, some_batches
from sbsrs.search.runtime.control import Budget, Control
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.scheduler import Scheduler, draft_seconds
from sbsrs.search.sequencing.trips import count_trips


class StagedSearch:
    """`outlook_of` gives the orders to plan for, as they are picked from a problem's rack."""

    def __init__(
        self,
        problem: Problem,
        outlook_of: Callable[[Problem], Outlook],
        today: Today,
        seed: int,
        control: Control,
        workers: Workers,
    ) -> None:
        self._problem, self._outlook_of, self._today, self._seed = problem, outlook_of, today, seed
        self._control, self._workers = control, workers
        self._replay = draft_seconds(problem, problem.demand)
        self._glances, self._reserve = Glances(problem, control, workers), 0.0

    def run(self, starts: Sequence[Grouped], reserve: float) -> Grouped:
        """`reserve` is the part of the budget, in seconds, to leave for the final sequencing."""
        problem, self._reserve = self._problem, reserve
        plan, timed = self._fastest(starts)
        trip = timed.trip_seconds
        self._glances.start(plan, timed.total_seconds)
        if may_regroup(problem, self._today):
            problem = problem.divided(plan.portions).on(plan.where)
            outlook, seconds = self._outlook_of(problem), self._control.budget.seconds
            prepare = functools.partial(
                Regrouping, problem, outlook, trip, seed=self._seed, workers=self._workers, priced=self._today.priced
            )
            divide = problem.scenario.portions > 1 and self._portions_pay(prepare, plan.where, outlook)
            regrouping = prepare(seconds, divide=divide)
            plan = regrouping.anneal(
                plan.where, self._today, self._part(self._grouping_share(divide)), self._glances.look
            )
        today = replace(self._today, priced=False) if self._is_unsorted(starts[0].where, trip) else self._today
        return plan._replace(where=self._placed(plan, today, trip))

    def _is_unsorted(self, rack: Ints, trip: float) -> bool:
        """Whether it pays well to move nearly all totes. A price on each move would then only hold the search back."""
        problem, today = self._problem.on(rack), self._today
        if not today.priced or problem.scenario.totes_roam or today.most_moves is not None:
            return False
        ranked = by_rank(problem, self._outlook_of(problem).demand, rack)
        before, after = (self._fastest([Grouped(where)])[1].total_seconds for where in (rack, ranked))
        gain = (before - after) * problem.scenario.horizon_days / problem.days
        return gain > PLACING.sorting_caution * trip * len(np.unique(ranked[ranked != rack]))

    def _portions_pay(self, prepare: Callable[..., Regrouping], where: Ints, outlook: Outlook) -> bool:
        """In small batches few totes come anyway, and the refills of portions can take more than they save."""
        if coming_share(outlook.demand, where) > SPREADING.surely_pays:
            return True
        budget, trips = self._control.budget, []
        for divide in (False, True):
            part = budget.part(SPREADING.trial_share * budget.seconds)  # an effort leaves the search its full share
            plan = prepare(part.seconds, divide=divide).anneal(
                where, self._today, part, lambda _: self._control.report()
            )
            trips.append(_all_trips(self._outlook_of(self._problem.divided(plan.portions).on(plan.where)), plan.where))
        return trips[1] < (1 - SPREADING.least_gain) * trips[0]

    def _placed(self, plan: Grouped, today: Today, trip: float) -> Ints:
        where, portions = plan
        problem, today = self._problem.divided(portions).on(where), today.divided(portions)
        roams = problem.scenario.totes_roam

        def look(where: Ints) -> None:
            self._glances.look(lambda: Grouped(where, portions))

        outlook, part = self._outlook_of(problem), self._part(1.0 if roams else PLACING.balance_share)
        where = balanced(problem, outlook, today, where, trip, self._seed, part, look)
        if (
            today.priced or today.most_moves is not None
        ):  # balancing counts only changes of aisle, and leaves totes in other bins too
            where = settled(problem, today, where, classes_by_trips(problem, where, outlook.demand))
            where = where if today.allows(where) else plan.where
        if roams:
            return where
        if not today.priced and today.most_moves is None:  # else most of its moves could not stay
            ranked = (by_rank(problem, outlook.demand, each) for each in (where, plan.where))  # balancing can misfire
            where = self._fastest([Grouped(each, portions) for each in (where, *ranked)])[0].where
        self._glances.record(Grouped(where, portions))
        _, first, tote = np.unique(where, return_index=True, return_inverse=True)
        batches = len(outlook.demand.batch_lines)
        affordable = PLACING.batches * (self._part(1).seconds / len(first)) ** 0.5
        kept = int(np.clip(affordable, min(len(problem.cut.start), batches), batches))
        demand = by_tote(some_batches(outlook.demand, np.linspace(0, batches - 1, kept).astype(np.int64)), first[tote])
        annealer = Annealer(problem, demand, today, where, self._seed, self._control, self._workers, whole_totes=True)
        return Evolution(annealer, demand, [where], self._reserve).run().where

    def _grouping_share(self, divide: bool) -> float:
        scenario = self._problem.scenario
        if not scenario.totes_roam:
            return GROUPING.roaming_share if divide else GROUPING.share
        if scenario.site.aisles == 1:
            return 1.0
        return SPREADING.share if scenario.any_tote_serves else GROUPING.roaming_share

    def _part(self, share: float) -> Budget:
        budget = self._control.budget
        return budget.within(share * max(budget.left - self._reserve - 2 * self._replay, 0.0))

    def _fastest(self, plans: Sequence[Grouped]) -> tuple[Grouped, Scheduler]:
        control = self._control
        timed = [Scheduler(self._problem.divided(plan.portions), plan.where, workers=self._workers) for plan in plans]
        control.budget.charge(len(plans) * self._replay)
        return min(zip(plans, timed, strict=True), key=lambda pair: pair[1].total_seconds)


def _all_trips(outlook: Outlook, where: Ints) -> float:
    """With the refill trips to expect: the days on which any holding of a shared tote runs empty."""
    emptyings = np.bincount(where, outlook.emptyings)[np.bincount(where) > 1]
    refill_trips = -outlook.days * np.expm1(-emptyings / outlook.days).sum()
    return float(count_trips(outlook.demand, where, int(where.max()) + 1).sum() + refill_trips)
