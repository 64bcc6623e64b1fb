"""Dealing a rack out to the threads that anneal one plan together.

Two threads that can both shift load between the same machines both mend the same imbalance, and so reverse it. Each
therefore gets whole aisles. Where that would keep totes from ever changing aisle, some rounds deal smaller parts.
"""

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.search.problem import Problem


def owners(problem: Problem, threads: int, rng: np.random.Generator) -> Ints:
    """For each location, the thread that may change it in the next round."""
    limits, site = problem.limits, problem.scenario.site
    if site.aisles > threads or (site.aisles == threads and rng.random() < 0.5):
        part = limits.aisle
    elif site.shuttles > 1 and rng.random() < 0.75:
        part = limits.aisle * site.shuttles + problem.machines.shuttle_of[limits.tier]
    else:
        part = np.arange(site.locations)
    return ((rng.permutation(part.max() + 1) + rng.integers(threads)) % threads)[part]
