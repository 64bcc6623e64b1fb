"""The saving on unseen days, over several cut dates and kinds of trade: python -m benchmarks.backtest"""

from collections.abc import Iterator
from typing import Any

from benchmarks.common import real, table
from benchmarks.histories import synthetic
from benchmarks.racks import full_rack
from sbsrs import optimize, read_orders
from sbsrs.model.orders import Orders

_CUTS = (("2011-02-01", "2011-04-30"), ("2011-05-01", "2011-07-31"), ("2011-09-01", "2011-11-30"))
_REPACK_SHARES = (0.0, 0.1, 0.25, 0.5)


def _histories() -> Iterator[tuple[str, Orders, float]]:
    """Each with the share of its days to hold out. The sparse one needs more to show anything."""
    if path := real("retail_year.csv.gz"):
        for first, last in _CUTS:
            yield f"{first} to {last}", read_orders(path, first_day=first, last_day=last), 0.2
    yield "synthetic, one order a batch", synthetic(1000, 6000, 1, 2.6, seed=11), 0.6
    yield "synthetic, seasons", synthetic(1200, 2200, 4, 3, seed=12, seasons=1.5), 0.2
    yield "synthetic, new goods", synthetic(1200, 2200, 4, 3, seed=13, launched=0.4), 0.2


def _row(name: str, history: Orders, holdout: float) -> list[str]:
    orders, scenario, today = full_rack(history)

    def tried(**search: Any) -> tuple[float, int]:
        result = optimize(orders, scenario, current=today, holdout=holdout, effort="quick", cache=False, **search)
        return result.expected.share if result.expected else 0.0, result.figures()["repacks"]

    saved, repacks = tried(robust=True)
    others = [tried(method="seed"), tried(method="paper", time_limit=3), tried()]
    parts = (tried(robust=True, max_repacks=round(share * repacks))[0] / saved for share in _REPACK_SHARES)
    return [
        name,
        *(f"{share:.1%}" for share, _ in others),
        f"{saved:.1%}",
        f"{repacks:,}",
        *map("{:.0%}".format, parts),
    ]


def main() -> None:
    header = ["History", "`seed`", "`paper`", "`hybrid`", "`--robust`", "Its repacks"]
    table([*header, *(f"With {share:.0%}" for share in _REPACK_SHARES)], (_row(*case) for case in _histories()))


if __name__ == "__main__":
    main()
