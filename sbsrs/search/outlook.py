"""The orders that a search plans for: the history, or a forecast made from it."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.problem import Demand, Problem


class Outlook(NamedTuple):
    """The batches of so many working `days`, and how often each holding runs empty in them."""

    demand: Demand
    emptyings: Ints
    days: float


def history_of(problem: Problem) -> Outlook:
    emptyings = np.bincount(problem.picks.emptied.holding, minlength=len(problem.stock))
    return Outlook(problem.demand, emptyings, problem.days)
