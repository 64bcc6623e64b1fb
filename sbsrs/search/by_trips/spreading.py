"""Regrouping where any tote may serve. Stock is cut into portions first, and those that stay together are one again."""

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets, spans
from sbsrs.model.portions import Portions, cut, most_portions
from sbsrs.model.stock import Stock
from sbsrs.search.by_trips.batch_bits import bits_of, sample_of
from sbsrs.search.by_trips.emptying import emptying_of
from sbsrs.search.by_trips.exchange import Contents
from sbsrs.search.by_trips.serving import Bulk, Ledger, Supply, serve
from sbsrs.search.by_trips.tote_cost import Wants, steady_tariffs
from sbsrs.search.neighbours import neighbours_within
from sbsrs.search.outlook import Outlook
from sbsrs.search.params import SPREADING
from sbsrs.search.picking.fewest import Needs
from sbsrs.search.picking.replay import Lines, usable_units
from sbsrs.search.problem import Demand, Problem, demand_of, some_batches
from sbsrs.search.runtime.rng import stream
from sbsrs.search.runtime.workers import Workers

_REJOINING = ((3, 1), (4, -1))  # which neighbours of a portion are the next and the last of its holding
_SERVING = 300e-9, 2e-9  # roughly, the seconds to serve one portion, and more for each word of its bits
_STRETCHES = 4096  # of random bits, to draw from


def coming_share(demand: Demand, where: Ints) -> float:
    """About the share of all totes that come in the batch of a typical line."""
    sizes = np.diff(demand.batch_first)
    return min(float(np.sum(sizes**2) / max(sizes.sum(), 1) / len(np.unique(where))), 1.0)


def finest_portions(problem: Problem, portions: int) -> Portions:
    """Each holding that may be divided, in portions of about 1/`portions` of a tote."""
    limits, stock, scenario = problem.limits, problem.stock, problem.scenario
    counts = np.minimum(np.floor(limits.size.max(axis=1) * portions + SPREADING.rounding), most_portions(stock))
    divisible = ~problem.idle & ~limits.oldest_first & ~limits.clash[limits.group, limits.group] & (scenario.ngmax > 1)
    more = np.where(divisible, np.maximum(counts - 1, 0), 0).astype(np.int64)
    if scenario.max_totes:
        before = offsets(more)[:-1] - offsets(more)[stock.first[stock.good]]
        more = np.clip(scenario.max_totes - np.diff(stock.first)[stock.good] - before, 0, more)
    return cut(stock, 1 + more)


class Spreading:
    """The pieces under `fewest`, whose batches follow the search. The problem's holdings may be portions too."""

    def __init__(
        self, problem: Problem, outlook: Outlook, lines: Lines, divide: bool, by_hand: float, seconds: float, seed: int
    ) -> None:
        finest, before = finest_portions(problem, problem.scenario.portions if divide else 1), problem.portions
        self.start, self._origin = finest.origin, before.origin[finest.origin] if before else finest.origin
        self.portions: Portions | None = Portions(self._origin, finest.quantity)
        self._stock = stock = problem.root.divided(self.portions).stock
        self._rng, portions = np.random.default_rng([seed, 4]), np.bincount(self._origin)

        affordable = SPREADING.needs_a_second * seconds / max(len(lines.needs.good), 1)
        share = max(affordable, SPREADING.fewest_copies * problem.days / outlook.days)
        kept = sample_of(len(outlook.demand.batch_lines), len(stock), share)
        sample = some_batches(outlook.demand, kept)
        first = np.searchsorted(self.start, np.arange(len(problem.stock))).astype(np.int32)
        self.demand = demand_of(sample.batch_first, first[sample.batch_goods], len(stock), sample.batch_lines)
        self.bits = bits_of(self.demand)
        # These stay for goods that go oldest first. `refresh` writes the others'.
        self.tariffs = steady_tariffs(outlook.emptyings[self.start], outlook.days, by_hand, int(portions.max()))
        self.tariffs.own[:] = np.diff(self.demand.good_first)

        self._goods, needed = _needs_in(stock, lines.needs, kept)
        units, words = usable_units(stock), self.bits.shape[1]
        small, needed, bulk = _apart_from_bulk(self._goods, needed, np.bincount(stock.good, units).astype(float))
        serving = np.flatnonzero(units > 0)
        holdings = np.bincount(stock.good[serving], minlength=len(stock.goods))
        self._supply = Supply(
            needs=bits_of(small),
            bulk=bulk,
            first=offsets(holdings),
            serving=serving,
            good=stock.good,
            portions=portions[self._origin],
            emptying=emptying_of(self._origin, stock.good, units, small.good_first, needed),
            trusted=np.packbits(self._rng.random(64 * (words + _STRETCHES)) < SPREADING.trust).view(np.uint64),
            by_hand=by_hand,
            further=SPREADING.further,
        )
        self._ledger = _ledger(stock, int(holdings.max()), words, seed)
        ordered = np.flatnonzero(np.diff(self._goods.good_first))
        self._spread = ordered[holdings[ordered] > 1]
        self._due = np.concatenate([ordered, self._spread])  # `demand` knows no portions, so asks have to settle first
        self.refresh_seconds = float(holdings[self._spread].sum() * (_SERVING[0] + _SERVING[1] * words))

    def neighbours(self, seconds: float, workers: Workers) -> Ints:
        """Some holding of each good that is often needed with the piece's own, and its holding's other portions."""
        stock, origin = self._stock, self._origin
        goods = neighbours_within(self._goods, seconds, workers)[stock.good]
        found = np.asarray(stock.first[goods] + self._rng.integers(np.diff(stock.first)[goods]), np.int32)
        first, count = np.searchsorted(origin, origin), np.bincount(origin)[origin]
        for place, step in _REJOINING:
            found[count > 1, place] = (first + (np.arange(len(origin)) - first + step) % count)[count > 1]
        return found

    def refresh(self, wants: Wants, contents: Contents) -> None:
        serve(self._supply, wants, contents, self._ledger, self._due)
        self._due = self._rng.permutation(self._spread)


def _needs_in(stock: Stock, needs: Needs, batches: Ints) -> tuple[Demand, Floats]:
    """The demand for goods in these batches, and the units of each need, good by good."""
    lengths = np.diff(needs.first)[batches]
    need = spans(needs.first[batches], lengths)
    goods = demand_of(offsets(lengths), needs.good[need], len(stock.goods), lengths)
    return goods, needs.units[need[np.argsort(goods.batch_goods, kind="stable")]]


def _apart_from_bulk(goods: Demand, needed: Floats, stock: Floats) -> tuple[Demand, Floats, Bulk]:
    """The other needs, listed by good alone, with their units. `stock` is each good's."""
    good = np.repeat(np.arange(len(stock)), np.diff(goods.good_first))
    part = np.minimum(needed / stock[good], 1)
    large = part > SPREADING.bulk
    small, bulk = (
        goods._replace(
            good_first=offsets(np.bincount(good[chosen], minlength=len(stock))), good_batches=goods.good_batches[chosen]
        )
        for chosen in (~large, large)
    )
    emptyings = np.bincount(good[large], part[large], len(stock)).astype(float)
    return small, needed[~large], Bulk(bits_of(bulk), np.diff(bulk.good_first), emptyings)


def _ledger(stock: Stock, most_totes: int, words: int, seed: int) -> Ledger:
    return Ledger(
        totes=np.ones(len(stock.goods), np.int32),
        spared=np.ones(len(stock)),
        leader=np.zeros(most_totes, np.int64),
        more=np.zeros(most_totes, np.int64),
        comes=np.zeros((most_totes, words), np.uint64),
        rides=np.zeros(most_totes),
        met=np.zeros((2, words), np.uint64),
        rng=stream(seed, 4),
    )
