"""What planning for future orders gains on days that the search has not seen: python -m benchmarks.unseen"""

import numpy as np

from benchmarks.common import real, table
from benchmarks.histories import synthetic
from sbsrs import optimize, read_orders
from sbsrs.model.orders import Orders


def _row(name: str, orders: Orders, holdout: float, seconds: float) -> list[str]:
    cells = [name]
    for search in ({"method": "seed"}, {"robust": False}, {"robust": True}):
        seeds = range(1 if "method" in search else 3)
        runs = [
            optimize(orders, holdout=holdout, time_limit=seconds, seed=seed, cache=False, **search) for seed in seeds
        ]
        seen, unseen = np.mean([[saving.share for saving in run.holdout or ()] for run in runs], axis=0)
        cells.append(f"{seen:.1%} / {unseen:.1%}")
    return cells


def main() -> None:
    cases = [("retail700", read_orders(path), 0.2, 8)] if (path := real("retail700.xlsx")) else []
    cases += [
        ("synthetic, 1 order a batch", synthetic(300, 6000, 1, 2.6, seed=11), 0.8, 2),
        ("synthetic, 3 orders a batch", synthetic(600, 4000, 3, 3, seed=12), 0.8, 3),
    ]
    table(["Saving on seen / unseen days", "`seed`", "`hybrid`", "`hybrid --robust`"], (_row(*case) for case in cases))


if __name__ == "__main__":
    main()
