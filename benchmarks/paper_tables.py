"""The paper's Tables 3 to 5 beside ours on the samples: python -m benchmarks.paper_tables"""

import itertools
from collections.abc import Sequence

from benchmarks.common import table
from sbsrs import Scenario, read_orders, read_site, sweep
from sbsrs.app_files import FULL_RACK_ORDERS, FULL_RACK_SITE, FULL_RACK_STOCK, SAMPLE
from sbsrs.studies.sweep.rows import Row

# As printed in Lei, Hu, Jiang and Mu (2020), in seconds and percent.
START = [625770, 540618, 481098, 442852, 435614, 431027, 429945, 429122]
BEST = [539178, 441508, 408474, 387220, 375621, 371258, 369144, 368827]
BY_SHUTTLES = [1151743, 698714, 472597, 386952, 328175, 289289, 258173, 235426]
LIFT_LOAD = [25.08, 46.07, 61.83, 79.2, 87.34, 92.9, 96.41, 98.32]
SHUTTLE_LOAD = [100, 87.89, 81.56, 69.83, 49.93, 40.67, 41.26, 33.5]
UNSCHEDULED = [586324, 471522, 430190, 403877, 388251, 381769, 377218, 375916]
STEPS = range(1, 9)
TIMINGS = ("overlap", "cycle")  # those that follow an order of trips, as the paper's machines do


def _seconds(totals: Sequence[float]) -> list[str]:
    return [f"{total:,.0f}" for total in totals]


def _gains(totals: Sequence[float]) -> list[str]:
    return ["", *(f"{1 - after / before:.1%}" for before, after in itertools.pairwise(totals))]


def _loads(lift: Sequence[float], shuttle: Sequence[float]) -> list[str]:
    return [f"{one:.0f} / {other:.0f}" for one, other in zip(lift, shuttle, strict=True)]


def _column(rows: list[Row], name: str = "total_seconds", factor: int = 1) -> list[float]:
    return [row.mean(name) * factor for row in rows]


def _show(first: str, titles: list[str], sources: list[list[list[str]]]) -> None:
    header = [
        f"{source}: {titles[0]}" if i == 0 else title
        for source in ("Paper", *TIMINGS)
        for i, title in enumerate(titles)
    ]
    table([first, *header], zip(STEPS, *itertools.chain(*sources), strict=True))


def main() -> None:
    orders = read_orders(SAMPLE)

    def study(sequencing: str) -> list[list[Row]]:
        scenarios = (Scenario(timing=timing, sequencing=sequencing) for timing in TIMINGS)
        return [sweep(orders, {"ngmax": STEPS}, scenario, repeats=2, effort="quick") for scenario in scenarios]

    by_ngmax = study("optimized")
    three: list[tuple[Sequence[float], Sequence[float]]] = [(START, BEST)]
    three += [(_column(rows, "start_seconds"), _column(rows)) for rows in by_ngmax]
    _show(
        "N^GMax", ["start", "best", "gain"], [[_seconds(start), _seconds(best), _gains(best)] for start, best in three]
    )

    four = [[_seconds(BY_SHUTTLES), _gains(BY_SHUTTLES), _loads(LIFT_LOAD, SHUTTLE_LOAD)]]
    for timing in TIMINGS:
        full_rack = read_site(FULL_RACK_SITE).changed({"timing": timing})
        rows = sweep(
            read_orders(FULL_RACK_ORDERS), {"shuttles": STEPS}, full_rack, current=FULL_RACK_STOCK, effort="quick"
        )
        loads = _loads(_column(rows, "lift_load", 100), _column(rows, "shuttle_load", 100))
        four.append([_seconds(_column(rows)), _gains(_column(rows)), loads])
    _show("Shuttles", ["total", "gain", "lift / shuttle load %"], four)

    plains: list[Sequence[float]] = [UNSCHEDULED, *map(_column, study("arrival"))]
    five = zip(plains, (best for _, best in three), strict=True)
    columns = [
        [_seconds(plain), [f"{1 - b / a:.1%}" for a, b in zip(plain, best, strict=True)]] for plain, best in five
    ]
    _show("N^GMax", ["without", "gain"], columns)


if __name__ == "__main__":
    main()
