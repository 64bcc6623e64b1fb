"""A total that no plan can beat. `docs/model.md` gives the argument."""

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets, spans
from sbsrs.compiled import kernel
from sbsrs.model.batches import each_once
from sbsrs.model.scenario import Scenario
from sbsrs.search.placing.layout import FULL
from sbsrs.search.problem import Demand, Problem, demand_of
from sbsrs.timing.machines import Machines, machines_of, station_seconds

_MOST_PAIRS = 250_000_000
_ROUNDS = 4  # under dispatch there is one, as the others would take as long as a quick search


def lower_bound(problem: Problem) -> float:
    limits, aisles = problem.limits, problem.scenario.site.aisles
    demand, size, has_one_tote = _least_demand(problem)
    goods = np.diff(demand.batch_first)
    by_aisle = aisle_bounds(problem.scenario, -(-int(goods.max()) // aisles) + 1)
    by_aisle[1:] = np.maximum(by_aisle[1:], problem.alone_seconds.min())
    by_totes = by_aisle[-(-np.arange(goods.max() + aisles + 1) // aisles)]
    sizes = np.add.reduceat(size[demand.batch_goods], demand.batch_first[:-1]).max(axis=1)
    fewest = np.maximum(-(-goods // limits.most_goods), np.ceil(sizes / FULL - 1e-9).astype(np.int64))
    machines, trips = problem.machines, np.arange(len(by_totes))
    best = float(np.maximum(by_totes[fewest], station_seconds(machines, fewest, demand.batch_lines)).sum())
    if limits.most_goods > 1 and has_one_tote:
        rounds = min(1 if problem.scenario.dispatched else _ROUNDS, _MOST_PAIRS // int(np.sum(goods**2)))
        best = max([best, *_with_pairs(demand, limits.most_goods, by_totes, fewest, aisles, rounds)])
        if machines.station_trip:
            at_stations = _with_pairs(demand, limits.most_goods, trips * machines.station_trip, fewest, aisles, rounds)
            best = max([best, *(bound + machines.station_line * demand.batch_lines.sum() for bound in at_stations)])
    return float(best * (1 - 1e-9))


def _least_demand(problem: Problem) -> tuple[Demand, Floats, bool]:
    """What every plan has to fetch, the least size of each, and whether each has just one tote.

    Where any tote may serve, that is some holding of each good of a batch, and a portion may be very small.
    """
    stock, size, scenario = problem.stock, problem.limits.size, problem.scenario
    if not scenario.any_tote_serves or (len(stock) == len(stock.goods) and scenario.portions == 1):
        return problem.demand, size, True
    demand = demand_of(
        *each_once(problem.cut.of_line, problem.orders.good), len(stock.goods), np.bincount(problem.cut.of_line)
    )
    smallest = np.minimum.reduceat(size, stock.first[:-1])
    return demand, smallest if scenario.portions == 1 else np.zeros_like(smallest), False


def aisle_bounds(scenario: Scenario, most: int) -> Floats:
    """For 0 to `most` totes at different locations of one aisle, a time that no sequence beats."""
    machines = machines_of(scenario.site, scenario.timing)
    bounds = _dispatch_bounds(scenario, machines, most) if scenario.dispatched else np.zeros(most)
    if not scenario.totes_roam:
        bounds = np.maximum(bounds, (_cycle_bounds if machines.cycle else _overlap_bounds)(machines, most))
    return np.maximum.accumulate(np.concatenate(([0.0], bounds)))


def _cheapest(costs: Floats, copies: int, most: int) -> Floats:
    """The sums of the 1 to `most` lowest costs. The dearest stands in for locations that do not exist."""
    costs = np.sort(costs, axis=None)
    return np.cumsum(costs[np.minimum(np.arange(most) // copies, len(costs) - 1)])


def _cycle_bounds(machines: Machines, most: int) -> Floats:
    """Each tote has a step that sends it out, and the last two have one that only takes them back."""
    job, load = 2 * (machines.shuttle_align + machines.shuttle_handle), machines.lift_handle
    out = job + machines.shuttle_travel[None, 1:] + machines.lift_travel[:, None] + machines.lift_align + load
    back = machines.shuttle_travel[1] + max(job, job / 2 + 2 * (machines.lift_align + load))
    totes = np.arange(1, most + 1)
    return np.asarray(_cheapest(out, 2, most) + np.maximum(totes - 2, 0) * load + np.minimum(totes, 2) * back)


def _dispatch_bounds(scenario: Scenario, machines: Machines, most: int) -> Floats:
    """For any put-away rule: as if every tote stood next to the lift on tier 1."""
    totes, step, load = np.arange(1, most + 1), machines.shuttle_move[1], machines.lift_handle
    leg = 2 * machines.shuttle_handle + step  # the least for a fetch, and for a store
    lifted = 4 * load + scenario.loop_seconds
    by_lift = 2 * leg + np.maximum(totes * 4 * load / machines.lifts, lifted + (totes - 1) * 2 * load)
    by_shuttles = -(-2 * totes // len(machines.home)) * leg  # one may fetch a tote, and another store it
    return np.asarray(np.max([by_lift, by_shuttles, -(-totes // scenario.in_flight) * (2 * leg + lifted)], axis=0))


def _overlap_bounds(machines: Machines, most: int) -> Floats:
    """Low tiers spare the lift but load their shuttles. Bisect for the time within which both could manage.

    It counts only work that any order of jobs needs, so it holds under `dispatch` too while totes keep their bins.
    """
    grab, step, totes = machines.shuttle_handle, machines.shuttle_move[1], np.arange(1, most + 1)
    ride = 2 * machines.lift_handle + machines.lift_move[min(1, len(machines.lift_move) - 1)]
    approach = min(step, ride) if len(machines.home) < len(machines.shuttle_of) else step
    behind, places = np.arange(machines.depth) * machines.deep_seconds, -(-totes // (2 * machines.depth))
    work = np.full(most, np.inf)  # of one shuttle, for 1 to `most` totes
    for tiers in range(1, np.bincount(machines.shuttle_of).max() + 1):
        trips = _cheapest(4 * grab + 2 * (machines.shuttle_move[1:, None] + behind), 2 * tiers, most)
        work = np.minimum(work, trips + (tiers - 1) * ride + np.maximum(places - tiers + 1, 0) * approach)
    lift = 4 * machines.lift_handle / machines.lifts + 2 * machines.lift_move[machines.home]
    idle = 4 * grab + 2 * step + approach  # of the lift, before the first tote and after the last
    if machines.lifts == 2:  # the one that goes down: its first climb may be made ahead, and the other lift comes last
        idle += 2 * machines.lift_handle - machines.lift_move[machines.home].max()
    low, high = np.zeros(most), work + abs(idle) + totes * lift.max()
    for _ in range(40):
        middle = (low + high) / 2
        each = np.searchsorted(work, middle, side="right")
        shares = np.clip(totes[:, None] - each[:, None] * np.arange(len(lift)), 0, each[:, None])
        manages = (shares.sum(axis=1) == totes) & (idle + (shares * lift).sum(axis=1) <= middle)
        low, high = np.where(manages, low, middle), np.where(manages, middle, high)
    return low


def _with_pairs(demand: Demand, ngmax: int, by_totes: Floats, fewest: Ints, aisles: int, rounds: int) -> list[float]:
    """Bounds that know that a good has the same few tote-mates in every batch.

    A tote of which a batch needs x goods is one trip, and for every whole r >= 1 that is at least
    2x/(r+1) - x(x-1)/(r(r+1)) (Dawson and Sankoff). Each batch's time is put above a line in its trips.
    """
    goods, good_count = np.diff(demand.batch_first), len(demand.good_first) - 1
    lengths = goods - fewest + 1
    possible, batch = spans(fewest, lengths), np.repeat(np.arange(len(goods)), lengths)
    crowding, bounds = (ngmax - 1) * np.minimum(1.5 * goods / good_count, 1), []
    for done in range(rounds):
        order = np.minimum(1 + crowding.astype(np.int64), ngmax)
        trips = np.clip(goods * (2 * order - crowding) / (order * (order + 1)), fewest, goods).astype(np.int64)
        slope = (by_totes[trips + aisles] - by_totes[trips]) / aisles * (trips > fewest)
        base = np.minimum.reduceat(by_totes[possible] - slope[batch] * possible, offsets(lengths)[:-1])
        pairs = np.zeros(len(goods))
        scratch = np.zeros(good_count), np.zeros(good_count, np.int32), np.zeros(ngmax - 1, np.int32)
        _best_mates(demand, slope / (order * (order + 1)) + 1e-12, pairs, *scratch)
        bounds.append(float(np.sum(base + slope * (2 * goods * order - pairs) / (order * (order + 1)))))
        crowding += (pairs / goods - crowding) / (done + 1)
    return [bound - 1e-12 * ngmax * goods.sum() for bound in bounds]


@kernel
def _best_mates(demand: Demand, weight: Floats, pairs: Floats, shared: Floats, seen: Ints, mates: Ints) -> None:
    """Give each good the mates with which it shares most weight, and count in `pairs` how often they meet."""
    for good in range(len(shared)):
        batches = demand.good_batches[demand.good_first[good] : demand.good_first[good + 1]]
        count = found = 0
        for batch in batches:
            for other in demand.batch_goods[demand.batch_first[batch] : demand.batch_first[batch + 1]]:
                if shared[np.uint32(other)] == 0:
                    seen[count] = other
                    count += 1
                shared[np.uint32(other)] += weight[batch]
        for other in seen[:count]:
            if other != good and (found < len(mates) or shared[other] > shared[mates[found - 1]]):
                found = min(found + 1, len(mates))
                i = found - 1
                while i and shared[mates[i - 1]] < shared[other]:
                    mates[i] = mates[i - 1]
                    i -= 1
                mates[i] = other
        for other in seen[:count]:
            shared[other] = 0
        for mate in mates[:found]:
            i, theirs = 0, demand.good_batches[demand.good_first[mate] : demand.good_first[mate + 1]]
            for batch in batches:
                while i < len(theirs) - 1 and theirs[i] < batch:
                    i += 1
                pairs[batch] += theirs[i] == batch
