"""One scenario of a sweep, summed up over its repeats."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from sbsrs.arrays import Floats
from sbsrs.studies.run.result import Result
from sbsrs.studies.sweep.grid import Settings
from sbsrs.timing.schedule import bottleneck_of

_ALWAYS = "total_seconds batches tote_trips totes_used lift_load shuttle_load search_seconds lower_bound_seconds"


@dataclass(eq=False, repr=False)
class Row:
    """Programs can rely on `settings`, `figures()`, `error`, and `result`, which is the best repeat's."""

    settings: Settings
    error: str | None = None
    result: Result | None = None
    _runs: dict[int, dict[str, Any]] = field(default_factory=dict)
    _waits: dict[int, Floats] = field(default_factory=dict)
    _best: tuple[float, int] = (np.inf, 0)

    def __repr__(self) -> str:
        return f"Row({self.settings}, {self.error or f'{self.total:,.0f} s'})"

    def add(self, repeat: int, result: Result) -> None:
        waits, fills, where = result.waits().lines, result.stock.fill, result.outcome.where
        self._waits[repeat] = np.quantile(waits, np.linspace(0, 1, 1001), method="inverted_cdf")
        count, fill = np.bincount(where), np.bincount(where, fills)
        at_limit = count >= result.request.scenario.ngmax
        numbers = {name: value for name, value in result.figures().items() if not isinstance(value, str)}
        self._runs[repeat] = numbers | {
            "start_seconds": result.outcome.start_seconds,
            "goods_per_tote": len(where) / result.totes_used,
            "totes_at_ngmax": int(at_limit.sum()),
            "totes_at_fill_limit": int(np.sum((count > 0) & ~at_limit & (fill + np.median(fills) > 1))),
        }
        if (result.total_seconds, repeat) < self._best:
            self._best = result.total_seconds, repeat
            self.result = Result(result.request, result.outcome)  # without its schedule's tables

    @property
    def repeats(self) -> int:
        return len(self._runs)

    def mean(self, name: str) -> Any:
        """None where a repeat has no such figure."""
        values = [self._runs[repeat][name] for repeat in sorted(self._runs)]
        return (
            values[0]
            if len(set(values)) == 1
            else None
            if None in values
            else float(np.mean(values))
            if values
            else np.nan
        )

    @property
    def total(self) -> float:
        return self.mean("total_seconds")

    @property
    def best_total(self) -> float:
        return self._best[0]

    @property
    def spread(self) -> float | None:
        """The standard deviation of the total."""
        totals = sorted(run["total_seconds"] for run in self._runs.values())
        return float(np.std(totals, ddof=1)) if len(totals) > 1 else None

    def wait(self, share: float) -> float:
        """The seconds within which this share of the lines is done."""
        return float(np.mean([waits[int(np.ceil(share * 1000 - 1e-9))] for waits in self._waits.values()]))

    def figures(self) -> dict[str, Any]:
        """What `--json` prints: the varied settings, and means over the repeats."""
        if self.error:
            return self.settings | dict.fromkeys(_ALWAYS.split()) | {"error": self.error}
        means: dict[str, Any] = {name: self.mean(name) for name in next(iter(self._runs.values()))}
        means["bottleneck"] = bottleneck_of(means["lift_load"], means["shuttle_load"], means["station_share"])
        return self.settings | means | {"repeats": self.repeats, "spread_seconds": self.spread}
