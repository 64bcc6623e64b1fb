"""The saving on unseen days, over several cut dates and kinds of trade: python -m benchmarks.backtest"""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks.common import real, run_parts, table
from benchmarks.histories import repeated, synthetic
from benchmarks.racks import full_rack
from benchmarks.trials import CONTROLLERS, ORDERS, Rack, Trial, read_rack
from sbsrs import evaluate, optimize, read_orders
from sbsrs.app_files import FULL_RACK_ORDERS, FULL_RACK_SITE, FULL_RACK_STOCK
from sbsrs.model.orders import Orders
from sbsrs.search.runtime.warmup import warm_up

_CUTS = (("2011-02-01", "2011-04-30"), ("2011-05-01", "2011-07-31"), ("2011-09-01", "2011-11-30"))
_REPACK_SHARES = (0.0, 0.1, 0.25, 0.5)
_LASTING_DAYS, _HISTORY_MONTHS = 120, 3


def _histories() -> Iterator[tuple[str, Orders, float]]:
    """Each with the share of its days to hold out. The sparse one needs more to show anything."""
    if path := real("retail_year.csv.gz"):
        for first, last in _CUTS:
            yield f"{first} to {last}", read_orders(path, first_day=first, last_day=last), 0.2
    yield "synthetic, one order a batch", synthetic(1000, 6000, 1, 2.6, seed=11), 0.6
    yield "synthetic, seasons", synthetic(1200, 2200, 4, 3, seed=12, seasons=1.5), 0.2
    yield "synthetic, new goods", synthetic(1200, 2200, 4, 3, seed=13, launched=0.4), 0.2


def _methods() -> Iterator[list[str]]:
    for name, history, holdout in _histories():
        trial = Trial.of(full_rack(history), holdout, timing="dispatch")
        zoned = Trial.of(full_rack(history), holdout, timing="dispatch", put_away="zones")
        others = (trial.plan(method="seed"), trial.plan(method="paper", time_limit=2), trial.plan(effort="quick"))
        ours = trial.plan(effort="quick", robust=True)
        saved, repacks = trial.saved(ours), ours.repacks(trial.today)
        fewer = (trial.plan(round(share * repacks), effort="quick", robust=True) for share in _REPACK_SHARES)
        yield [
            name,
            *(f"{trial.saved(plan):.1%}" for plan in (*others, ours)),
            f"{repacks:,}",
            *(f"{trial.saved(plan) / saved:.0%}" for plan in fewer),
            f"{zoned.saved(zoned.plan(effort='quick', robust=True)):.1%}",
        ]


def _portions() -> Iterator[list[str]]:
    """Against today's rack under the same rule."""
    for name, history, holdout in _histories():
        settings = {"timing": "dispatch", "put_away": "zones", "picking": "fewest"}
        trials = (Trial.of(full_rack(history), holdout, portions=portions, **settings) for portions in (1, 3))
        yield [name, *(f"{trial.saved(trial.plan(effort='quick', robust=True)):.1%}" for trial in trials)]


def _racks() -> Iterator[tuple[str, Rack, float]]:
    yield "the sample", read_rack(FULL_RACK_ORDERS, FULL_RACK_STOCK, FULL_RACK_SITE), 0.2
    if real(ORDERS.name):
        yield "retail_site", read_rack(), 0.2
    yield from ((name, full_rack(history), holdout) for name, history, holdout in _histories())


def _lasting() -> Iterator[list[str]]:
    """The quoted saving, and the saving once the unseen days have come again and again."""
    for name, rack, holdout in _racks():
        row = [name]
        for controller in CONTROLLERS.values():
            trial = Trial.of(rack, holdout, **{"put_away": "fixed", **controller})
            plan = trial.plan(effort="quick", robust=True)
            later = repeated(trial.unseen.orders, math.ceil(_LASTING_DAYS / trial.unseen.days))
            both = (trial, replace(trial, unseen=trial.seen.then(later)))
            shares = np.array([1 - each.replay(plan).total_seconds / each.before.total_seconds for each in both])
            row.append("{:.1%}, {:.1%}".format(*shares))
        yield row


def _months() -> Iterator[list[str]]:
    """Each month's plan is recommended from the three months before, starting from the last one."""
    if not (path := real("retail_year.csv.gz")):
        return
    year, scenario, first = full_rack(read_orders(path))
    scenario, rack = scenario.changed({"timing": "dispatch", "site_hour": 3}), first
    month = year.time.astype("datetime64[M]")
    for now in np.unique(month)[_HISTORY_MONTHS:-1]:
        past, coming = year.keep_lines((month < now) & (month >= now - _HISTORY_MONTHS)), year.keep_lines(month == now)
        result = optimize(past, scenario, current=rack, recommend=True, effort="quick", cache=False)
        never, before, after = (evaluate(coming, plan, scenario).replay for plan in (first, rack, result.plan))
        figures, rack = result.figures(), result.plan
        shares = figures["expected_saving"], after.net_saving(before), after.net_saving(never)
        yield [str(now), f"{figures['repacks']:,}", f"{figures['tote_moves']:,}", *map("{:.1%}".format, shares)]


def _seeds() -> Iterator[list[str]]:
    for name, (orders, scenario, current), _ in itertools.islice(_racks(), 2):
        for put_away in ("fixed", "zones"):
            site = scenario.changed({"timing": "dispatch", "put_away": put_away, "site_hour": 3})
            runs = [
                optimize(
                    orders, site, current=current, recommend=True, effort="quick", seed=seed, cache=False
                ).figures()
                for seed in range(3)
            ]
            yield [
                name,
                f"`{put_away}`",
                *(f"{run['expected_saving']:.1%}, {run['repacks']:,} repacks" for run in runs),
            ]


def main() -> None:
    warm_up()
    methods = ["History", "`seed`", "`paper`", "`hybrid`", "`--robust`", "Its repacks"]
    methods += [*(f"With {share:.0%}" for share in _REPACK_SHARES), "Under `zones`"]
    parts = {
        "methods": lambda: table(methods, _methods()),
        "portions": lambda: table(["History", "`--portions 1`", "`--portions 3`"], _portions()),
        "lasting": lambda: table(["Quoted, and over 120 days", *CONTROLLERS], _lasting()),
        "months": lambda: table(
            ["Month", "Repacks", "Tote moves", "Quoted", "Saved on last month's rack", "On the first rack"], _months()
        ),
        "seeds": lambda: table(["Rack", "Put-away", "Seed 0", "Seed 1", "Seed 2"], _seeds()),
    }
    run_parts(parts, __doc__)


if __name__ == "__main__":
    main()
