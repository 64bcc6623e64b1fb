"""Annealing which holdings share a tote, on two threads. Each round deals the totes out between them afresh."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets, private
from sbsrs.model.portions import Portions
from sbsrs.search.by_trips.exchange import NEW, Contents, Draft, Round, exchange, price_totes
from sbsrs.search.by_trips.pieces import Pieces, WholeHoldings
from sbsrs.search.by_trips.spreading import Spreading
from sbsrs.search.by_trips.tote_cost import Wants
from sbsrs.search.cooling import noise_of, temperature
from sbsrs.search.outlook import Outlook
from sbsrs.search.params import ANNEALING, GROUPING, SPREADING
from sbsrs.search.penalties import PenaltyManager, Prices, prices_of
from sbsrs.search.placing.constraints import crowds
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Budget
from sbsrs.search.runtime.rng import stream
from sbsrs.search.runtime.workers import ISLANDS, Workers
from sbsrs.search.terms import Terms

_NANO = 1e-9
_DEALING = 2e-4, 70e-9  # roughly, the seconds that a round takes to deal out, and more for each holding


def may_regroup(problem: Problem, today: Today) -> bool:
    """Even where no repack is allowed, new goods choose their totes."""
    return problem.scenario.ngmax > 1 and (today.most_repacks != 0 or not today.in_rack.all())


class Grouped(NamedTuple):
    """Each holding's location. If holdings were divided, they are the `portions`."""

    where: Ints
    portions: Portions | None = None


class Regrouping:
    """`trip` is what one more trip adds to the machines' time, in seconds, and `seconds` are those of the whole search.

    Where any tote may serve, the `outlook` is that of the rack to start from, and holdings are cut into the scenario's
    portions if the search may `divide`. Refills by hand count only if the work is `priced`.
    """

    def __init__(
        self,
        problem: Problem,
        outlook: Outlook,
        trip: float,
        seconds: float,
        seed: int,
        workers: Workers,
        divide: bool = True,
        priced: bool = False,
    ) -> None:
        self._workers, self._rng = workers, np.random.default_rng([seed, 1])
        by_hand = problem.scenario.seconds_a_refill / problem.scenario.site_hour if priced else 0.0
        self._pieces: Pieces = (
            Spreading(problem, outlook, outlook.lines, divide, by_hand, seconds, seed)
            if outlook.lines
            else WholeHoldings(outlook, by_hand)
        )
        pieces, tuning, whole = self._pieces, SPREADING if outlook.lines else GROUPING, problem.root
        self._problem, self._divided_before = whole.divided(pieces.portions), problem.portions
        origin, batches = pieces.portions.origin if pieces.portions else pieces.start, np.diff(pieces.demand.good_first)
        counted = trip * len(outlook.demand.batch_goods) / batches.sum()  # a trip in the sample of the batches
        self._by_demand = np.argsort(-np.bincount(pieces.start, batches)[pieces.start], kind="stable").astype(np.int32)
        power = SPREADING.roaming_power if outlook.lines and problem.scenario.totes_roam else tuning.power
        self._wants = Wants(
            bits=pieces.bits,
            neighbours=pieces.neighbours(seconds, workers),
            seconds=_tote_seconds(batches, counted, power, len(pieces.demand.batch_lines)),
            days=float(outlook.days),
            trip=float(trip),
            counted=float(counted),
            origin=origin,
            crowd=_crowds(whole, self._problem, origin),
            tariffs=pieces.tariffs,
            divides=len(origin) > len(whole.stock),
            any_tote_serves=bool(outlook.lines),
        )
        self._room, words = problem.limits.most_goods * self._wants.crowd.shape[1], self._wants.bits.shape[1]
        self._drafts = [
            Draft(private(4 * self._room, np.int32).reshape(2, -1), private(words, np.uint64), stream(seed, island, 1))
            for island in range(ISLANDS)
        ]
        busy, rare = noise_of(batches, counted)
        self._hot, self._cold = tuning.hot * busy, tuning.cold * rare
        self._unit = counted * batches.sum() / len(whole.stock)

    def anneal(self, where: Ints, today: Today, part: Budget, look: Callable[[Callable[[], Grouped]], None]) -> Grouped:
        """After each round, `look` may ask for the plan so far."""
        started, pieces, origin = today.divided(self._divided_before), self._pieces, self._wants.origin
        totes, limits = started.totes(where), self._problem.limits
        today = replace(self._on_repacks(started, where), home=today.home)
        prices = self._prices(today)
        today = replace(today.divided(pieces.portions), origin=origin if self._wants.divides else None)
        contents = self._contents(where[pieces.start], np.where(today.home == NOWHERE, NEW, today.stands(totes)))
        roomy = max(int(GROUPING.fullest * np.sum(~limits.blocked)), int(np.count_nonzero(contents.held)))
        penalties = PenaltyManager(today, min(roomy, limits.most_totes), prices)
        hot = max(self._hot, GROUPING.priced_hot * prices.repack)
        cold = max(self._cold, GROUPING.priced_cold * prices.repack)
        dealing = _DEALING[0] + _DEALING[1] * len(origin) + pieces.refresh_seconds
        longest = max(GROUPING.round_seconds, ANNEALING.work_per_setup * dealing)
        longest = SPREADING.round_seconds * len(origin) if pieces.refresh_seconds else longest
        while part.left:
            heat = temperature(hot, cold, part.fraction)
            terms = penalties.terms(contents.where, totes, heat, part.fraction >= ANNEALING.cooled)
            seconds = min(max(part.seconds / ANNEALING.legs, dealing), longest)
            self._round(contents, terms, heat, seconds)
            part.charge(seconds + dealing)
            look(lambda: self._grouped(contents))
        return self._grouped(contents)

    def _on_repacks(self, today: Today, where: Ints) -> Today:
        """Totes stay where they are, so each further move is a repack."""
        if today.most_moves is None:
            return today
        share = GROUPING.roaming_move_share if self._problem.scenario.totes_roam else GROUPING.move_share
        spare = today.repacks(where) + int(share * (today.most_moves - today.moves(where)))
        return replace(
            today, most_moves=None, most_repacks=spare if today.most_repacks is None else min(spare, today.most_repacks)
        )

    def _prices(self, today: Today) -> Prices:
        scenario, trip = self._problem.scenario, self._wants.trip
        prices = prices_of(scenario, today, self._unit, trip, self._wants.days)
        return prices._replace(tote=GROUPING.roaming_tote * self._unit) if scenario.totes_roam else prices

    def _grouped(self, contents: Contents) -> Grouped:
        if not (self._pieces.portions and self._wants.divides):
            return Grouped(contents.where.copy())
        portions, where = self._pieces.portions.joined(contents.where)
        return Grouped(where, portions if len(where) > portions.origin[-1] + 1 else None)

    def _round(self, contents: Contents, terms: Terms, heat: float, seconds: float) -> None:
        limits, movers = self._problem.limits, self._by_demand
        self._pieces.refresh(self._wants, contents)
        price_totes(self._wants, contents, self._drafts[0])
        owner, lucky = self._rng.integers(ISLANDS, size=len(limits.spot)), int(self._rng.integers(ISLANDS))
        rounds = [
            Round(
                movers[owner[contents.where[movers]] == i],
                (owner == i) & ~limits.blocked,
                heat,
                int(seconds / _NANO),
                terms.part(ISLANDS, (i - lucky) % ISLANDS),
            )
            for i in range(ISLANDS)
        ]
        self._workers.map(lambda i: exchange(limits, self._wants, contents, self._drafts[i], rounds[i]), range(ISLANDS))

    def _contents(self, where: Ints, home: Ints) -> Contents:
        count = np.bincount(where, minlength=len(self._problem.limits.spot))
        members, by_tote = np.zeros((len(count), self._room), np.int32), np.argsort(where, kind="stable")
        members[where[by_tote], np.arange(len(where)) - offsets(count)[where[by_tote]]] = by_tote
        return Contents(
            where.astype(np.int32), members, count.astype(np.int32), np.zeros(len(count)), home.astype(np.int32)
        )


def _crowds(whole: Problem, divided: Problem, origin: Ints) -> Ints:
    """For 1 and more portions of a holding together, each taken to be as large as its largest."""
    largest = np.maximum.reduceat(divided.stock.fill, np.flatnonzero(np.diff(origin, prepend=-1)))[origin]
    fills = [np.minimum(largest * count, whole.stock.fill[origin]) for count in range(1, np.bincount(origin).max() + 1)]
    return np.stack([crowds(fill, whole.scenario) for fill in fills], axis=1)


def _tote_seconds(batches: Ints, trip: float, power: float, most: int) -> Floats:
    """For 0 to `most` trips. A busy tote will stand near, so each further trip costs a little less than the last.

    At the `batches` of a typical busy holding, it takes `trip`.
    """
    typical = np.sum(batches**2) / batches.sum()
    return np.asarray(trip * typical / power * (np.arange(most + 1) / typical) ** power)
