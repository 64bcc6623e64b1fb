"""How a move's time and the memory grow with the data: python -m benchmarks.scaling (Linux)"""

import json
import sys
import time

import numpy as np

from benchmarks.common import real, table
from benchmarks.histories import repeated, synthetic
from benchmarks.speed import python
from sbsrs import Scenario, Site, read_orders
from sbsrs.model.options import Options
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.island import Cooling
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.starting_plans import starting_plan
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Control, Watch
from sbsrs.search.runtime.warmup import warm_up
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.solve import sequence, solve

_SECONDS = 20


def _measure(times: int) -> None:
    """`times` copies of retail700, or for 0 a very large synthetic history."""
    warm_up()
    if times and (path := real("retail700.xlsx")):
        problem = Problem(repeated(read_orders(path), times), Scenario())
    else:
        problem = Problem(synthetic(50_000, 100_000, 2, 4), Scenario(Site(aisles=8, tiers=12, columns=100)))
    start = starting_plan(problem)
    with Workers() as workers:
        today, control = (
            Today(np.full(len(start), NOWHERE, np.int32), problem.scenario.site.locations),
            Control(Watch(), _SECONDS, timed=True),
        )
        annealer, started = Annealer(problem, problem.demand, today, start, 0, control, workers), time.perf_counter()
        annealer.apart([start, start], [[(Cooling(annealer.hot, annealer.cold), 3)]] * 2)
        nanoseconds = (time.perf_counter() - started) / annealer.islands[0].judged * 1e9
        del annealer
    best = solve(problem, Options(time_limit=_SECONDS), Watch()).schedule.total_seconds
    gain = 1 - best / sequence(problem, start, Watch()).schedule.total_seconds
    sizes = (len(problem.orders), len(start), len(problem.batches))
    print(json.dumps([*(f"{size:,}" for size in sizes), f"{nanoseconds:,.0f} ns", f"{gain:.1%}"]))


def main() -> None:
    cases = {"retail700": 1, "retail700 ten times": 10} if real("retail700.xlsx") else {}
    runs = ((name, python("-m", "benchmarks.scaling", times)) for name, times in (cases | {"synthetic": 0}).items())
    header = ["Data", "Lines", "Goods", "Batches", "A move", f"Gain on `seed` in {_SECONDS} s", "Peak memory"]
    table(header, ([name, *done.out, f"{done.megabytes:,.0f} MB"] for name, done in runs))


if __name__ == "__main__":
    if len(sys.argv) > 1:
        _measure(int(sys.argv[1]))
    else:
        main()
