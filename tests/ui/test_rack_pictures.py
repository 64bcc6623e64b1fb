from collections import Counter

import numpy as np
import pandas as pd
import pytest

from sbsrs import Scenario, Site, optimize
from sbsrs.studies.report import views
from sbsrs.studies.report.heat import HEAT, count_steps
from sbsrs.ui.plan.colouring import change_steps
from sbsrs.ui.plan.heatmap import aisles_at_once
from sbsrs.ui.plan.overview import side_view
from sbsrs.ui.plan.rack import racks_of
from sbsrs.ui.widgets.fitted_table import fit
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


def test_a_good_is_marked_in_each_tote_that_holds_it_before_and_after(result):
    for number, good in enumerate(result.request.stocked.goods[:10]):
        for rack in racks_of(result, number):
            holding = rack.totes[[good.sku in codes.split(", ") for codes in rack.totes["codes"]]]
            assert set(map(str, rack.marked)) == set(holding["location"])


def test_without_a_stock_list_before_is_the_baseline():
    result = optimize(random_orders(3), time_limit=0.05)
    before, after = racks_of(result, None)
    assert before.title == f"Before: one good a tote, {result.figures()['baseline_tote_trips']:,} trips"
    assert set(before.totes["goods"]) == {1} and after.totes["trips"].sum() == result.figures()["tote_trips"]


def test_a_fall_and_a_rise_of_one_size_lie_as_far_from_no_change():
    changes = [-90, -3, -1, 0, 1, 3, 90]
    steps = change_steps("trips", pd.DataFrame({"trips": changes}))
    assert [steps.labels[step] for step in steps.of(changes)] == [
        *("below −3", "to −3", "to −3", "same"),
        *("to +3", "to +3", "over +3"),
    ]


def test_the_default_rack_is_whole_on_one_screen_and_larger_ones_are_paged():
    assert aisles_at_once(Site()) >= Site().aisles
    assert [aisles_at_once(site) for site in (Site(tiers=16), Site(depth=2), Site(tiers=40))] == [2, 2, 1]


def test_only_the_widest_columns_of_a_table_give_way_and_then_wrap():
    table = pd.DataFrame({"step": [1, 2], "name": ["n" * 90, None], "fill": [1 / 3, np.nan], "note": ["x" * 300, ""]})
    titles = {name: name for name in table}
    (roomy, wraps_there), (tight, wraps) = fit(table, titles, 5000), fit(table, titles, 900)
    assert wraps and not wraps_there and 898 <= sum(tight.values()) <= 900
    assert (tight["step"], tight["fill"], tight["name"]) == (roomy["step"], roomy["fill"], tight["note"])
    assert not fit(table[:0], titles, 900)[1]
