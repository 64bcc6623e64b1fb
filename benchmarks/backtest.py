"""The saving on unseen days, over several cut dates and kinds of trade: python -m benchmarks.backtest"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from benchmarks.common import real, table
from benchmarks.histories import synthetic
from benchmarks.racks import full_rack
from sbsrs import read_orders
from sbsrs.arrays import Ints
from sbsrs.model.options import Options
from sbsrs.model.orders import Orders
from sbsrs.model.stock import stock_of
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Watch
from sbsrs.search.runtime.warmup import warm_up
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.scheduler import Scheduler
from sbsrs.search.solve import find_plan
from sbsrs.studies.run.request import Request

_CUTS = (("2011-02-01", "2011-04-30"), ("2011-05-01", "2011-07-31"), ("2011-09-01", "2011-11-30"))
_REPACK_SHARES = (0.0, 0.1, 0.25, 0.5)
_MOVES_A_TOTE = 200  # the same for every plan, and enough to compare them


def _histories() -> Iterator[tuple[str, Orders, float]]:
    """Each with the share of its days to hold out. The sparse one needs more to show anything."""
    if path := real("retail_year.csv.gz"):
        for first, last in _CUTS:
            yield f"{first} to {last}", read_orders(path, first_day=first, last_day=last), 0.2
    yield "synthetic, one order a batch", synthetic(1000, 6000, 1, 2.6, seed=11), 0.6
    yield "synthetic, seasons", synthetic(1200, 2200, 4, 3, seed=12, seasons=1.5), 0.2
    yield "synthetic, new goods", synthetic(1200, 2200, 4, 3, seed=13, launched=0.4), 0.2


def _row(name: str, history: Orders, holdout: float) -> list[str]:
    orders, scenario, current = full_rack(history)
    request, stock = Request(orders, scenario, current=current, holdout=holdout), stock_of(orders, scenario, current)
    seen, unseen = (Problem(lines, scenario, stock) for lines in (request.seen, request.unseen))
    today = Today.of(stock, scenario.site)

    def seconds(where: Ints) -> float:
        scheduler = Scheduler(unseen, where)
        with Workers() as workers:
            scheduler.refine(workers, _MOVES_A_TOTE)
        return scheduler.total_seconds

    def tried(budget: int | None = None, **search: Any) -> tuple[float, int]:
        where = find_plan(seen, Options(effort="quick", **search), Watch(), replace(today, most_repacks=budget)).where
        return 1 - seconds(where) / before, today.repacks(where)

    before = seconds(today.home)
    saved, repacks = tried(robust=True)
    others = [tried(method="seed"), tried(method="paper", time_limit=2), tried()]
    parts = (tried(round(share * repacks), robust=True)[0] / saved for share in _REPACK_SHARES)
    return [
        name,
        *(f"{share:.1%}" for share, _ in others),
        f"{saved:.1%}",
        f"{repacks:,}",
        *map("{:.0%}".format, parts),
    ]


def main() -> None:
    warm_up()
    header = ["History", "`seed`", "`paper`", "`hybrid`", "`--robust`", "Its repacks"]
    table([*header, *(f"With {share:.0%}" for share in _REPACK_SHARES)], (_row(*case) for case in _histories()))


if __name__ == "__main__":
    main()
