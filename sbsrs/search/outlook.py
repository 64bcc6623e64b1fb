"""The orders that a search plans for: the history, or a forecast made from it."""

import itertools
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.batches import batching_of, each_once
from sbsrs.model.picks import Draws, replay_lines
from sbsrs.remember import remembered, shared
from sbsrs.search.forecast import Likely, likely_lines
from sbsrs.search.params import FORECAST
from sbsrs.search.picking.replay import Lines, picks_by_rule
from sbsrs.search.problem import Demand, Problem, demand_of


class Outlook(NamedTuple):
    """The batches of so many working `days`, and how often each holding runs empty in them.

    For the picks of a rack under the rule `fewest`, it has their `lines` too.
    """

    demand: Demand
    emptyings: Ints
    days: float
    lines: Lines | None = None


def history_of(problem: Problem) -> Outlook:
    emptyings = np.bincount(problem.picks.emptied.holding, minlength=len(problem.stock))
    return Outlook(problem.demand, emptyings, problem.days, None if problem.rack is None else problem.root.lines)


@remembered
def likely_orders(problem: Problem) -> Outlook:
    if problem.rack is not None:
        return _likely_orders(problem)
    key = problem.stock, batching_of(problem.scenario)
    return shared(problem.orders, "forecast", key, lambda: _likely_orders(problem), most=1)


def _likely_orders(problem: Problem) -> Outlook:
    likely, stock, lines = likely_lines(problem.root), problem.stock, None
    if problem.rack is None:
        needed, emptied = _oldest_first(problem, likely)
    else:
        lines, gone = _likely_needs(problem.root), likely.phase * np.bincount(stock.good, np.nan_to_num(stock.quantity))
        picks = picks_by_rule(lines, stock, problem.limits, problem.rack, gone, None)
        needed, emptied = picks.needed, picks.emptied.holding
    demand = demand_of(*each_once(likely.batch[needed.line], needed.holding), len(stock), np.bincount(likely.batch))
    days = problem.days * len(likely.good) / len(problem.orders)
    return Outlook(demand, np.bincount(emptied, minlength=len(stock)), days, lines)


@remembered
def _likely_needs(problem: Problem) -> Lines:
    return problem.batched(*likely_lines(problem)[:3])


def _oldest_first(problem: Problem, likely: Likely) -> tuple[Draws, Ints]:
    """Stock turns over, so no turn of a good comes first: each stretch of the lines starts further round."""
    stock, (good, quantity, _, phase) = problem.stock, likely
    units = np.bincount(stock.good, np.nan_to_num(stock.quantity))
    edges = np.linspace(0, len(good), FORECAST.stretches + 1).astype(np.int64)
    lines, holdings, emptied = [], [], []
    for i, (start, end) in enumerate(itertools.pairwise(edges)):
        picks = replay_lines(good[start:end], quantity[start:end], stock, (phase + i / FORECAST.stretches) * units)
        lines.append(start + picks.needed.line)
        holdings.append(picks.needed.holding)
        emptied.append(picks.emptied.holding)
    return Draws(np.concatenate(lines), np.concatenate(holdings)), np.concatenate(emptied)
