"""Two outside methods to compare with. Neither is part of the product."""

import functools
import itertools
import math
from typing import Any

import mtkahypar
import numpy as np
from ortools.sat.python import cp_model

from sbsrs.arrays import Ints, offsets
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.workers import cores
from sbsrs.timing.aisle import log_shape, time_aisles
from sbsrs.timing.machines import new_state

_TICKS = 1000


@functools.cache
def _partitioner() -> Any:
    return mtkahypar.initialize(cores(), False)


def partitioned(problem: Problem) -> Ints:
    """Totes with the fewest trips by Mt-KaHyPar, fill limits ignored, and the busiest nearest."""
    goods, ngmax, batches = len(problem.orders.goods), problem.scenario.ngmax, problem.batches
    totes = math.ceil(goods / ngmax)
    context = _partitioner().context_from_preset(mtkahypar.PresetType.DEFAULT)
    context.set_partitioning_parameters(totes, 0.0, mtkahypar.Objective.KM1)
    context.logging = False
    mtkahypar.set_seed(0)
    edges = [edge.tolist() for edge in np.split(batches.holdings, batches.first[1:-1]) if len(edge) > 1]
    graph = _partitioner().create_hypergraph(context, goods, len(edges), edges)
    tote = np.array(graph.partition(context).get_partition())
    trips = np.bincount(np.unique(batches.of_entry * totes + tote[batches.holdings]) % totes, minlength=totes)
    return problem.nearest[np.argsort(np.argsort(-trips, kind="stable"))][tote]


def _best_times(problem: Problem, size: int, most: int) -> list[int]:
    """For each set of up to `most` of an aisle's locations, as a bit mask, the time of its best sequence."""
    orders = [order for count in range(most + 1) for order in itertools.permutations(range(size), count)]
    spots = problem.limits.spot[list(itertools.chain(*orders))]
    first, seconds = offsets(np.array(list(map(len, orders)))), np.zeros((len(orders), 3))
    time_aisles(problem.machines, new_state(problem.machines), spots, first, np.zeros(log_shape(most)), seconds)
    best = np.full(2**size, 1000.0)
    np.minimum.at(best, [sum(1 << i for i in order) for order in orders], seconds[:, 0])
    return [round(time * _TICKS) for time in best]


def by_cp_sat(problem: Problem, seconds: float) -> tuple[Ints, bool]:
    """The exact model, for racks of a few locations. Gives a plan, and whether it is proven best."""
    site, goods, batches = problem.scenario.site, problem.orders.goods, problem.batches
    size, places = site.locations // site.aisles, range(site.locations)
    times = _best_times(problem, size, int(np.diff(batches.first).max()))
    model = cp_model.CpModel()
    at = [[model.new_bool_var("") for _ in places] for _ in goods]
    for own in at:
        model.add_exactly_one(own)
    for place in places:
        model.add(sum(own[place] for own in at) <= problem.scenario.ngmax)
        model.add(
            sum(round(fill * _TICKS) * own[place] for fill, own in zip(problem.stock.fill, at, strict=True)) <= _TICKS
        )
    slowest = [model.new_int_var(times[1], max(times), "") for _ in range(len(batches))]
    for batch, needed in zip(slowest, np.split(batches.holdings, batches.first[1:-1]), strict=True):
        fetched = [model.new_bool_var("") for _ in places]
        for place in places:
            model.add_max_equality(fetched[place], [at[good][place] for good in needed])
        for start in places[::size]:
            mask, time = model.new_int_var(0, 2**size - 1, ""), model.new_int_var(0, max(times), "")
            model.add(mask == sum(fetched[start + i] * 2**i for i in range(size)))
            model.add_element(mask, times, time)
            model.add(batch >= time)
    model.minimize(sum(slowest))
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = seconds, cores()
    proven = solver.solve(model) == cp_model.OPTIMAL
    return np.array([[solver.value(choice) for choice in own].index(1) for own in at], np.int32), proven
