"""Regrouping where any tote may serve. Stock is cut into portions first, and those that stay together are one again."""

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets, spans
from sbsrs.model.portions import Portions, cut, most_portions
from sbsrs.model.stock import Stock
from sbsrs.search.by_trips.batch_bits import bits_of, sample_of
from sbsrs.search.by_trips.exchange import Contents
from sbsrs.search.by_trips.serving import Sites, Supply, serve
from sbsrs.search.neighbours import neighbours_within
from sbsrs.search.outlook import Outlook
from sbsrs.search.params import SPREADING
from sbsrs.search.picking.fewest import Needs
from sbsrs.search.picking.replay import Lines, usable_units
from sbsrs.search.problem import Demand, Problem, demand_of, some_batches
from sbsrs.search.runtime.rng import stream
from sbsrs.search.runtime.workers import Workers

_REJOINING = ((3, 1), (4, -1))  # which neighbours of a portion are the next and the last of its holding
_NEED_SECONDS = 25e-9  # roughly, to serve one need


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
        self, problem: Problem, outlook: Outlook, lines: Lines, divide: bool, seconds: float, seed: int
    ) -> None:
        finest, before = finest_portions(problem, problem.scenario.portions if divide else 1), problem.portions
        self.start, self._origin = finest.origin, before.origin[finest.origin] if before else finest.origin
        self.portions: Portions | None = Portions(self._origin, finest.quantity)
        self._stock = stock = problem.root.divided(self.portions).stock
        # Whichever of a good's holdings serve, each runs empty about once as its stock turns over.
        good = problem.stock.good
        self.emptyings: Floats = (np.bincount(good, outlook.emptyings) / np.bincount(good))[stock.good]

        affordable = SPREADING.needs_a_second * seconds / max(len(lines.needs.good), 1)
        share = max(affordable, SPREADING.fewest_copies * problem.days / outlook.days)
        kept = sample_of(len(outlook.demand.batch_lines), len(stock), share)
        sample = some_batches(outlook.demand, kept)
        first = np.searchsorted(self.start, np.arange(len(problem.stock))).astype(np.int32)
        self.demand = demand_of(sample.batch_first, first[sample.batch_goods], len(stock), sample.batch_lines)
        self.bits = bits_of(self.demand)
        self._goods, self._supply = _supply_of(stock, lines.needs, kept)

        holdings, needs = np.diff(stock.first), np.diff(self._goods.good_first)
        most, self._rng = int(holdings.max()), np.random.default_rng([seed, 4])
        comes = np.zeros((most, self.bits.shape[1]), np.uint64)
        self._sites = Sites(
            np.zeros(most, np.int32), np.zeros(most + 1, np.int32), np.zeros(most), comes, stream(seed, 4)
        )
        self._spread, self._carries = np.flatnonzero((holdings > 1) & (needs > 0)), np.ones(len(stock), np.bool_)
        self._share = 1.0  # of the goods to serve anew: at first all, as `demand` knows no portions
        self.refresh_seconds = _NEED_SECONDS * SPREADING.served * float(needs[self._spread].sum())

    def neighbours(self, seconds: float, workers: Workers) -> Ints:
        """Some holding of each good that is often needed with the piece's own, and its holding's other portions."""
        stock, origin = self._stock, self._origin
        goods = neighbours_within(self._goods, seconds, workers)[stock.good]
        found = np.asarray(stock.first[goods] + self._rng.integers(np.diff(stock.first)[goods]), np.int32)
        first, count = np.searchsorted(origin, origin), np.bincount(origin)[origin]
        for place, step in _REJOINING:
            found[count > 1, place] = (first + (np.arange(len(origin)) - first + step) % count)[count > 1]
        return found

    def worth(self, where: Ints) -> Floats:
        """The stand-in chooses among totes with hindsight. The rule is greedy, and needs more to choose from."""
        each = (np.diff(self._goods.good_first) / np.diff(self._stock.first))[self._stock.good]
        return np.asarray(SPREADING.choice * coming_share(self._goods, where) * each)

    def refresh(self, contents: Contents, movers: Ints) -> Ints:
        goods = self._rng.permutation(self._spread)[: round(self._share * len(self._spread))]
        serve(self._supply, contents, self.bits, self._sites, goods, self._carries)
        self._share = SPREADING.served
        return movers[self._carries[movers] | (self._rng.random(len(movers)) < SPREADING.others)]


def _supply_of(stock: Stock, needs: Needs, batches: Ints) -> tuple[Demand, Supply]:
    """With the demand for goods in these batches."""
    lengths = np.diff(needs.first)[batches]
    need = spans(needs.first[batches], lengths)
    goods = demand_of(offsets(lengths), needs.good[need], len(stock.goods), lengths)
    needed = needs.units[need[np.argsort(goods.batch_goods, kind="stable")]].astype(np.float32)
    units = usable_units(stock) * SPREADING.left
    return goods, Supply(stock.first, units, stock.good, goods.good_first, goods.good_batches, needed)
