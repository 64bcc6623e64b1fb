from collections import Counter

import numpy as np
import pytest

from sbsrs import Scenario, Site, optimize
from sbsrs.studies.report import views
from sbsrs.studies.report.heat import HEAT, count_steps
from sbsrs.ui.plan.overview import side_view
from tests.support import full_site, random_orders


@pytest.fixture(scope="module", params=["fixed", "zones"])
def result(request):
    orders, scenario, today = full_site(2)
    scenario = scenario.changed({"timing": "dispatch", "put_away": request.param})
    return optimize(orders, scenario, current=today, time_limit=0.05)


def test_one_hot_tote_does_not_turn_the_rest_pale():
    trips = [*range(1, 100), 100_000]
    steps = count_steps(trips)
    assert steps.labels == ["1–25", "26–50", "51–70", "71–85", "86–95", "96–100,000"]
    assert np.bincount(steps.of(trips)).tolist() == [25, 25, 20, 15, 10, 5] and tuple(steps.colours) == HEAT


@pytest.mark.parametrize("seed", range(20))
def test_every_count_lies_in_the_span_that_its_step_names(seed):
    rng = np.random.default_rng(seed)
    counts = rng.lognormal(rng.uniform(-2, 7), rng.uniform(0, 3), rng.integers(1, 80)).astype(int)
    steps = count_steps(counts)
    assert len(set(steps.colours)) == len(steps.labels) == len(set(steps.of(counts)))
    for count, step in zip(counts, steps.of(counts), strict=True):
        ends = steps.labels[step].replace(",", "").split("–")
        assert int(ends[0]) <= count <= int(ends[-1])


def test_the_overview_adds_up_the_trips_of_all_aisles(result):
    cells = side_view(result).query("trips > 0")
    for rack, totes in (("Before", views.todays_totes(result)), ("After", views.standing_totes(result))):
        wanted = Counter()
        for tote in totes.itertuples():
            wanted[tote.tier, tote.column] += tote.trips
        assert cells[cells["rack"] == rack].set_index(["tier", "column"])["trips"].to_dict() == +wanted


def test_the_overview_of_a_tall_rack_joins_tiers_and_loses_no_trip():
    result = optimize(random_orders(3), Scenario(Site(aisles=1, tiers=40, columns=2), ngmax=1), method="coi")
    after = side_view(result).query("rack == 'After'")
    assert after["tier"].nunique() == 14 and after["trips"].sum() == result.figures()["tote_trips"]
