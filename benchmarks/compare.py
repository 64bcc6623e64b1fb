"""All methods side by side, at equal time limits: python -m benchmarks.compare"""

from collections.abc import Iterator
from typing import Any

from benchmarks.common import real, run_parts, table
from benchmarks.histories import synthetic
from benchmarks.peers import by_cp_sat, partitioned
from sbsrs import Scenario, read_orders
from sbsrs.app_files import SAMPLE
from sbsrs.errors import DoesNotFit
from sbsrs.model.options import Options
from sbsrs.model.orders import Orders
from sbsrs.search.bound import lower_bound
from sbsrs.search.classes import ranked
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Watch
from sbsrs.search.runtime.warmup import warm_up
from sbsrs.search.solve import Solution, sequence, solve

Case = tuple[str, Orders, dict[str, Any], float]
_HEADER = [
    "Data",
    "Limit",
    "`hybrid`",
    "`paper`",
    "`seed`",
    "`coi`",
    "Mt-KaHyPar",
    "Bound",
    "Passes `paper` at",
    "One core",
]


def _solved(problem: Problem, method: str, seconds: float, threads: int | None = None) -> Solution:
    return solve(problem, Options(method=method, time_limit=seconds), Watch(threads=threads))


def _row(name: str, orders: Orders, settings: dict[str, Any], seconds: float) -> list[str]:
    problem = Problem(orders, Scenario().changed(settings))
    hybrid, paper = (_solved(problem, method, seconds) for method in ("hybrid", "paper"))
    total = hybrid.schedule.total_seconds

    def ratio(solution: Solution) -> str:
        return f"{solution.schedule.total_seconds / total:.3f}"

    try:
        coi = ratio(_solved(problem, "coi", seconds))
    except DoesNotFit:
        coi = "no fit"
    passed = next((p.seconds for p in hybrid.curve if p.total_seconds < paper.schedule.total_seconds), None)
    return [
        name,
        f"{seconds:g} s",
        f"{total:,.0f} s",
        ratio(paper),
        ratio(_solved(problem, "seed", seconds)),
        coi,
        ratio(sequence(problem, ranked(problem, partitioned(problem)), Watch())),
        f"{lower_bound(problem) / total:.2f}",
        "never" if passed is None else f"{passed:.2f} s",
        ratio(_solved(problem, "hybrid", seconds, threads=1)),
    ]


def _given() -> Iterator[Case]:
    yield "sample", read_orders(SAMPLE), {}, 2
    for name, seconds in (("retail80.xlsx", 10), ("retail700.xlsx", 30), ("retail_year.csv.gz", 30)):
        if path := real(name):
            yield name, read_orders(path), {}, seconds


def _kinds() -> Iterator[Case]:
    middling = synthetic(200, 700, 6, 4)
    yield "2 to 3 lines a batch", synthetic(200, 5000, 1, 2.5), {}, 3
    yield "300 lines a batch", synthetic(600, 150, 50, 6), {}, 3
    yield "24 lines a batch", middling, {}, 3
    yield "the same, `cycle`", middling, {"timing": "cycle"}, 3
    yield "the same, `arrival`", middling, {"sequencing": "arrival"}, 3
    yield "the same, 1 shuttle", middling, {"shuttles": 1}, 3
    yield "the same, 8 shuttles", middling, {"shuttles": 8}, 3
    yield "the same, 50 of 54 locations needed", middling, {"tiers": 3, "columns": 3, "shuttles": 3}, 3


def _small_row(goods: int, timing: str) -> list[str]:
    settings = {"aisles": 2, "tiers": 2, "columns": 2, "shuttles": 2, "ngmax": 2, "timing": timing}
    problem = Problem(synthetic(goods, 10, 1, 2.5, seed=goods), Scenario().changed(settings))
    total = _solved(problem, "hybrid", 0.2).schedule.total_seconds
    where, proven = by_cp_sat(problem, 20)
    exact = sequence(problem, ranked(problem, where), Watch()).schedule.total_seconds
    return [f"{goods} goods, `{timing}`", f"{total:.1f} s", f"{exact / total:.3f}", "yes" if proven else "no"]


def main() -> None:
    warm_up()
    small = ((5, "overlap"), (6, "cycle"), (12, "overlap"))
    parts = {
        "given": lambda: table(_HEADER, (_row(*case) for case in _given())),
        "kinds": lambda: table(_HEADER, (_row(*case) for case in _kinds())),
        "small": lambda: table(
            ["Case", "`hybrid`, 0.2 s", "CP-SAT, 20 s", "Proven best"], (_small_row(*c) for c in small)
        ),
    }
    run_parts(parts, __doc__)


if __name__ == "__main__":
    main()
