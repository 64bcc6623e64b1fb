"""Annealing which holdings share a tote, on two threads. Each round deals the totes out between them afresh."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets, private
from sbsrs.search.by_trips.batch_bits import bits_of, few_enough
from sbsrs.search.by_trips.exchange import Contents, Draft, Round, Wants, exchange, price_totes
from sbsrs.search.cooling import noise_of, temperature
from sbsrs.search.outlook import Outlook
from sbsrs.search.params import ANNEALING, GROUPING
from sbsrs.search.penalties import PenaltyManager, prices_of
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Budget
from sbsrs.search.runtime.rng import stream
from sbsrs.search.runtime.workers import ISLANDS, Workers
from sbsrs.search.terms import Terms

_NANO = 1e-9
_DEALING = 2e-4, 25e-9  # roughly, the seconds that a round takes to deal out, and more for each holding


def may_regroup(problem: Problem, today: Today) -> bool:
    """Even where no repack is allowed, new goods choose their totes."""
    return problem.scenario.ngmax > 1 and (today.most_repacks != 0 or not today.in_rack.all())


class Regrouping:
    """`trip` is what one more trip adds to the machines' time, in seconds."""

    def __init__(
        self, problem: Problem, outlook: Outlook, neighbours: Ints, trip: float, seed: int, workers: Workers
    ) -> None:
        self._problem, self._workers, self._rng = problem, workers, np.random.default_rng([seed, 1])
        demand = few_enough(outlook.demand)
        batches, counted = np.diff(demand.good_first), trip * len(outlook.demand.batch_goods) / len(demand.batch_goods)
        self._by_demand = np.argsort(-batches, kind="stable").astype(np.int32)
        self._wants = Wants(
            bits=bits_of(demand),
            neighbours=neighbours,
            seconds=_tote_seconds(batches, counted, len(demand.batch_lines)),
            wear=-np.expm1(-outlook.emptyings / outlook.days),
            days=float(outlook.days),
            refill_seconds=trip,
        )
        room, words = 2 * problem.limits.most_goods + 1, self._wants.bits.shape[1]
        self._drafts = [
            Draft(private(2 * room, np.int32).reshape(2, room), private(words, np.uint64), stream(seed, island, 1))
            for island in range(ISLANDS)
        ]
        busy, rare = noise_of(batches, counted)
        self._hot, self._cold = GROUPING.hot * busy, GROUPING.cold * rare
        self._unit = counted * batches.mean()

    def anneal(self, where: Ints, today: Today, part: Budget, look: Callable[[Ints], None]) -> Ints:
        """`look` is shown the plan after each round."""
        if today.most_moves is not None:  # totes stay where they are, so each further move is a repack
            spare = today.repacks(where) + int(GROUPING.move_share * (today.most_moves - today.moves(where)))
            most = spare if today.most_repacks is None else min(spare, today.most_repacks)
            today = replace(today, most_moves=None, most_repacks=most)
        totes = today.totes(where)
        contents, limits = self._contents(where, today.stands(totes)), self._problem.limits
        prices = prices_of(self._problem.scenario, today, self._unit, self._wants.refill_seconds, self._wants.days)
        if self._problem.scenario.totes_roam:
            prices = prices._replace(tote=GROUPING.roaming_tote * self._unit)
        roomy = max(int(GROUPING.fullest * np.sum(~limits.blocked)), int(np.count_nonzero(contents.held)))
        penalties = PenaltyManager(today, min(roomy, limits.most_totes), prices)
        hot, cold = (
            max(self._hot, GROUPING.priced_hot * prices.repack),
            max(self._cold, GROUPING.priced_cold * prices.repack),
        )
        dealing = _DEALING[0] + _DEALING[1] * len(where)
        longest = max(GROUPING.round_seconds, ANNEALING.work_per_setup * dealing)
        while part.left:
            heat = temperature(hot, cold, part.fraction)
            terms = penalties.terms(contents.where, totes, heat, part.fraction >= ANNEALING.cooled)
            seconds = min(part.seconds / ANNEALING.legs, longest)
            self._round(contents, terms, heat, seconds)
            part.charge(seconds + dealing)
            look(contents.where)
        return contents.where

    def _round(self, contents: Contents, terms: Terms, heat: float, seconds: float) -> None:
        limits = self._problem.limits
        owner, lucky = self._rng.integers(ISLANDS, size=len(limits.spot)), int(self._rng.integers(ISLANDS))
        rounds = [
            Round(
                self._by_demand[owner[contents.where[self._by_demand]] == i],
                (owner == i) & ~limits.blocked,
                heat,
                int(seconds / _NANO),
                terms.part(ISLANDS, (i - lucky) % ISLANDS),
            )
            for i in range(ISLANDS)
        ]
        self._workers.map(lambda i: exchange(limits, self._wants, contents, self._drafts[i], rounds[i]), range(ISLANDS))

    def _contents(self, where: Ints, home: Ints) -> Contents:
        limits = self._problem.limits
        count, by_tote = np.bincount(where, minlength=len(limits.spot)), np.argsort(where, kind="stable")
        members = np.zeros((len(count), limits.most_goods), np.int32)
        members[where[by_tote], np.arange(len(where)) - offsets(count)[where[by_tote]]] = by_tote
        contents = Contents(where.astype(np.int32), members, count.astype(np.int32), np.zeros(len(count)), home)
        price_totes(self._wants, contents, self._drafts[0])
        return contents


def _tote_seconds(batches: Ints, trip: float, most: int) -> Floats:
    """For 0 to `most` trips. A busy tote will stand near, so each further trip costs a little less than the last.

    At the `batches` of a typical busy holding, it takes `trip`.
    """
    typical, power = np.sum(batches**2) / batches.sum(), GROUPING.power
    return np.asarray(trip * typical / power * (np.arange(most + 1) / typical) ** power)
