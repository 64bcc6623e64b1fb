import json
from dataclasses import replace

import numpy as np
import pytest

from sbsrs.model.site import Site
from sbsrs.timing.timeline import WAITING, timeline
from tests.support import ROOT, need, one_aisle

CASES = [
    (Site(**group["site"]), case)
    for group in json.loads((ROOT / "tests" / "cases" / "model_cases.json").read_text())
    for case in group["cases"]
]


@pytest.mark.parametrize(("site", "case"), CASES)
def test_worked_cases(site, case):
    for timing in ("overlap", "cycle"):
        schedule = one_aisle(site, case["totes_tier_column"], timing)
        seconds = case[f"{timing}_seconds"]
        assert schedule.total_seconds == pytest.approx(seconds, abs=1e-5)
        assert schedule.lift_load == pytest.approx(min(1, case["lift_busy_seconds"] / seconds), abs=1e-6)
        busy = case["shuttle_busy_seconds"] / site.shuttles
        assert schedule.shuttle_load == pytest.approx(min(1, busy / seconds), abs=1e-6)


@pytest.mark.parametrize("group", json.loads((ROOT / "tests" / "cases" / "machine_cases.json").read_text()))
def test_worked_cases_with_two_lifts_and_two_deep(group):
    site = Site(**group["site"])
    for case in group["cases"]:
        schedule, seconds = one_aisle(site, case["totes_tier_column_depth"]), case["overlap_seconds"]
        busy = (schedule.lift_load * site.lifts * seconds, schedule.shuttle_load * site.shuttles * seconds)
        assert (schedule.total_seconds, *busy) == pytest.approx(
            (seconds, case["lift_busy_seconds"], case["shuttle_busy_seconds"]), abs=1e-4
        )


@pytest.mark.parametrize("seed", range(60))
def test_overlap_matches_a_simulation(seed):
    need("simpy")
    from tests.references.simulation import simulate

    rng = np.random.default_rng(seed)
    tiers = int(rng.integers(1, 12))
    figures = {
        f"{machine}_{figure}": rng.uniform(0.2, 5)
        for machine in ("lift", "shuttle")
        for figure in ("speed", "accel", "align", "handle")
    }
    site = Site(tiers=tiers, shuttles=int(rng.integers(1, tiers + 1)), columns=int(rng.integers(1, 50)), **figures)
    site = replace(site, lifts=1 + seed % 2, depth=1 + seed // 2 % 2, deep_seconds=rng.uniform(0, 20))
    totes = rng.integers(1, [tiers + 1, site.columns + 1, site.depth + 1], (rng.integers(1, 30), 3)).tolist()
    assert one_aisle(site, totes).total_seconds == pytest.approx(simulate(site, totes), rel=1e-9)


@pytest.mark.parametrize(("site", "case"), CASES[::5])
def test_timeline_adds_up_to_the_busy_seconds(site, case):
    rows = timeline(one_aisle(site, case["totes_tier_column"]), 0)
    work = rows[rows.activity != WAITING]
    seconds = work.end - work.start
    assert seconds[work.machine == "Lift"].sum() == pytest.approx(case["lift_busy_seconds"])
    assert seconds[work.machine.str.startswith("Shuttle")].sum() == pytest.approx(case["shuttle_busy_seconds"])
    assert rows.end.max() == pytest.approx(case["overlap_seconds"])


def test_cycle_timeline_stays_within_the_batch():
    site, case = CASES[4]
    rows = timeline(one_aisle(site, case["totes_tier_column"], "cycle"), 0)
    assert (rows.end >= rows.start).all()
    assert rows.end.max() <= case["cycle_seconds"] + 1e-5
