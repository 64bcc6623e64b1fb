"""Stations, other batches, growth and waits, against plain second implementations."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import InputError, Scenario, Site, evaluate, optimize, sweep, write_plan
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.check import faults
from sbsrs.model.growth import grown
from sbsrs.model.location import Location
from sbsrs.studies.report.verdict import bottleneck_sentence
from tests.references import plain
from tests.support import SMALL_GA, full_site, need, orders_of, random_orders, sheet_rows


def batches_by_hand(orders, scenario):
    """Each line's batch, and each batch's release."""
    times, numbers = orders.time.tolist(), list(dict.fromkeys(orders.order.tolist()))
    if scenario.batch_by == "window":
        batch = [plain.window_start(time, scenario.window) for time in times]
        return batch, {start: start + np.timedelta64(scenario.window, "m").item() for start in batch}
    batch = orders.wave.tolist() if scenario.batch_by == "wave" else [numbers.index(n) // 3 for n in orders.order]
    return batch, dict(zip(batch, times, strict=True))


@pytest.mark.parametrize("seed", range(12))
def test_totals_and_waits_agree_with_a_plain_second_implementation(seed, tmp_path):
    need("simpy")
    from tests.references.simulation import simulate

    (orders, scenario, today), rng = full_site(seed), np.random.default_rng(seed)
    orders = replace(orders, wave=(orders.order // 4 + rng.integers(2, size=len(orders))).astype(np.int32))
    machinery = {"lifts": 1 + seed % 2, "depth": 1 + seed // 2 % 2, "stations": seed % 5 // 2, "line_seconds": 2500}
    batching = {
        "batch_by": ["window", "wave", "orders"][seed % 3],
        "batch_orders": 3,
        "shuttle_handle": 900 // (2 + seed),
    }
    scenario = scenario.changed(machinery | batching)
    search = {"time_limit": 0.05} if seed % 4 else {"method": "paper", **SMALL_GA}
    result, site = optimize(orders, scenario, current=today, **search), scenario.site
    write_plan(result, path := tmp_path / "plan.xlsx")

    batch, release = batches_by_hand(orders, scenario)
    wanted, _ = plain.trips(orders, sheet_rows(path, "Plan"), batch.__getitem__)
    aisles, done, clock, total = defaultdict(lambda: defaultdict(list)), {}, -math.inf, 0.0
    for row in sheet_rows(path, "Schedule"):
        aisles[row["batch"]][row["aisle"]].append(
            Location.at(*(row[n] for n in ("aisle", "side", "tier", "column", "depth")))
        )
    for number, name in enumerate(sorted(release, key=release.get), 1):
        assert sorted(str(place) for own in aisles[number].values() for place in own) == sorted(wanted[name])
        seconds = max(simulate(site, [place[2:] for place in own]) for own in aisles[number].values())
        if site.stations:
            seconds = max(seconds, (len(wanted[name]) * 6 + batch.count(name) * 2500) / site.stations)
        total += seconds
        done[name] = clock = max(clock, (release[name] - orders.time[0].item()).total_seconds()) + seconds
    waits = sorted(
        done[name] - float((time - orders.time[0]).astype(int)) for name, time in zip(batch, orders.time, strict=True)
    )
    figures = result.figures()
    assert [figures[name] for name in ("total_seconds", "mean_wait_seconds", "p95_wait_seconds")] == pytest.approx(
        [total, np.mean(waits), waits[math.ceil(0.95 * len(waits)) - 1]], rel=1e-9
    )
    assert figures["lower_bound_seconds"] <= total <= figures["current_seconds"] + 1e-6
    assert not faults(result.plan, orders, scenario)
    assert SavedRuns().open(SavedRuns().save("kept", result)).figures() == figures


def test_a_late_batch_delays_the_next():
    """Three one-minute windows, each of which takes the station 100 s."""
    scenario = Scenario(Site(stations=1, tote_seconds=40, line_seconds=60), window=1)
    result = optimize(orders_of([[0]] * 3, minutes=1), scenario, method="seed")
    assert [part.tolist() for part in result.waits()] == [[0, 40, 80], [160, 200, 240]]
    assert result.figures()["bottleneck"] == "stations" and "will gain little" in bottleneck_sentence(result)


@pytest.mark.parametrize(
    "settings",
    [
        {"lifts": 2, "shuttles": 8, "tier_height": 3},
        {"depth": 2, "deep_seconds": 0.1},
        {"stations": 1, "tote_seconds": 30},
    ],
)
def test_the_search_optimizes_for_the_machinery(settings):
    orders, plainly = (
        random_orders(3, 60, 80, 30),
        Scenario().changed(settings | {"lifts": 1, "depth": 1, "stations": 0}),
    )
    scenario = Scenario().changed(settings)
    unaware = evaluate(orders, optimize(orders, plainly, effort="quick").plan, scenario)
    assert optimize(orders, scenario, effort="quick").total_seconds < unaware.total_seconds


def baskets_by_day(orders):
    baskets = defaultdict(list)
    for order, time, good in zip(orders.order, orders.time.tolist(), orders.good.tolist(), strict=True):
        baskets[time.date(), order].append((time.time(), good))
    days = defaultdict(Counter)
    for (day, _), lines in baskets.items():
        days[day][tuple(lines)] += 1
    return days


@pytest.mark.parametrize("growth", [0.5, 1.3, 3])
def test_growth_adds_whole_orders_of_the_weeks_around(growth):
    orders = random_orders(0, baskets=900, minutes=100)
    before, after, more = (baskets_by_day(grown(orders, Scenario(growth=g))) for g in (1, growth, max(growth, 1) + 0.5))
    for day, own in after.items():
        assert abs(own.total() - growth * before[day].total()) <= 1 and own <= more[day]
        assert own <= before[day] if growth < 1 else own >= before[day]
        assert set(own) <= {basket for other in before if abs((other - day).days) <= 14 for basket in before[other]}


def test_growth_takes_no_order_across_the_hold_out():
    orders, scenario, today = full_site(1)
    scenario = replace(scenario, sequencing="arrival")
    result = optimize(orders, replace(scenario, growth=2), current=today, holdout=0.3, time_limit=0.05)
    late = orders.time >= result.request.unseen.time[0].astype("datetime64[D]")
    parts = [grown(orders.keep_lines(own), Scenario(growth=2)) for own in (~late, late)]
    columns = {name: np.concatenate([getattr(part, name) for part in parts]) for name in ("time", "good", "quantity")}
    joined = replace(orders, **columns, order=np.zeros(len(columns["time"]), np.int32))
    seen, whole = (evaluate(days, result.plan, scenario).total_seconds for days in (parts[0], joined))
    assert (result.total_seconds, result.figures()["holdout_seconds"]) == pytest.approx((seen, whole - seen))


def test_each_new_setting_can_be_varied():
    rows = sweep(random_orders(1), {"batch-by": ["orders"], "batch-orders": [1, 8], "growth": [1, 2]}, method="seed")
    assert [row.figures()["batches"] for row in rows] == [40, 80, 5, 10]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"timing": "cycle", "lifts": 2}, "Use the timing dispatch or overlap"),
        ({"timing": "cycle", "depth": 2}, "Use the timing dispatch or overlap"),
        ({"batch_by": "wave"}, "--map wave=COLUMN"),
        ({"batch_by": "orders"}, "--batch-orders"),
        ({"lifts": 3}, "from 1 to 2"),
        ({"put_away": "zones"}, "zones needs the timing dispatch: under overlap.*--timing dispatch"),
        ({"put_away": "nearest", "timing": "cycle"}, "nearest needs the timing dispatch: under cycle"),
        ({"put_away": "random"}, "put_away.*fixed.*nearest.*zones"),
        *(({"in_flight": value}, "in_flight.*from 1 to") for value in (0, 2.5, 1001, "many", True, None)),
        *(({"loop_seconds": value}, "loop_seconds.*from 0 to") for value in (-1, math.inf, math.nan, "long", None)),
        *(
            ({"zone_shares": value}, r"zone_shares.*\[0.2, 0.5\]")
            for value in ([0.5, 0.2], [20, 50], [-0.1, 0.5], [0.2], [0.2, 0.3, 0.5], [math.nan, 1], 0.2, "ab", None)
        ),
    ],
)
def test_settings_that_cannot_go_together(settings, words):
    with pytest.raises(InputError, match=words):
        optimize(random_orders(0), Scenario().changed(settings))
