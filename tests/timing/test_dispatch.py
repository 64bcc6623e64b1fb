"""Timing `dispatch` in one aisle: against worked cases, a plain second implementation, and its own event log."""

import itertools
import json
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import InputError, Scenario, Site
from sbsrs.model.location import Location
from sbsrs.model.scenario import PUT_AWAYS
from sbsrs.model.zones import ranked_classes, zones_of
from sbsrs.search.bound import aisle_bounds
from sbsrs.studies.throughput import matching_handles, throughput
from sbsrs.timing.dispatcher import Dispatcher, Start
from sbsrs.timing.machines import locations_of, spots_of
from sbsrs.timing.put_away import STAYS
from tests.references.event_log import MOMENT, check_log
from tests.references.plain_dispatch import Aisle, ranked, zone_of
from tests.support import ROOT

CASES = json.loads((ROOT / "tests" / "cases" / "controller_cases.json").read_text())
SHARES = [(0.2, 0.5), (0, 0), (0, 1), (1, 1), (0.3, 0.3), (0.1, 0.9), (0.35, 0.7), (0.29, 0.58)]


def dispatching(**settings):
    return Scenario().changed({"timing": "dispatch", "aisles": 1} | settings)


def numbered(site, places):
    return np.array(
        [site.index(Location.at(1, side, tier, column, depth)) for tier, column, side, depth in places], int
    )


class Kernel:
    """The product's replay of one aisle, from what `Aisle` takes."""

    def __init__(self, scenario, places, classes=None, keepers=(), blocked=()):
        self.site, self.places = scenario.site, places
        kinds = ["ABC".index(classes[tote]) if scenario.put_away == "zones" else 0 for tote in places]
        kinds = np.where([tote in keepers for tote in places], STAYS, kinds)
        self.totes, closed = numbered(self.site, places.values()), np.zeros(self.site.locations, bool)
        closed[numbered(self.site, blocked)] = True
        self.restart = lambda: Dispatcher(scenario, Start(self.totes, kinds, closed) if scenario.totes_roam else None)

    def replay(self, batches):
        self.first = np.cumsum([0, *map(len, batches)])
        self.wanted = spots_of(self.site, numbered(self.site, [self.places[tote] for own in batches for tote in own]))
        dispatcher = self.restart()
        trips = dispatcher.replay(self.first, self.wanted)
        self.fetched = locations_of(self.site, np.zeros(len(trips.fetched), int), trips.fetched)
        self.standing = dispatcher.rack.standing()[self.totes]
        return trips.seconds[:, 0]

    def log(self, batch):
        return self.restart().log(self.first, self.wanted, batch, 0)


@pytest.mark.parametrize("case", CASES)
def test_worked_cases(case):
    scenario, places = dispatching(**case["site"]), {tote: tuple(at) for tote, at in case["places"].items()}
    after = {tote: tuple(case["places_after"][tote]) for tote in places}
    plain, kernel = Aisle(scenario, places, case.get("classes")), Kernel(scenario, places, case.get("classes"))
    assert [plain.batch(batch) for batch in case["batches"]] == pytest.approx(case["seconds"], abs=1e-5)
    assert plain.places == after
    assert kernel.replay(case["batches"])[:, 0] == pytest.approx(case["seconds"], abs=1e-5)
    assert kernel.standing.tolist() == numbered(scenario.site, after.values()).tolist()


def random_scenario(rng, tiers, columns):
    def one_of(*values):
        return values[rng.integers(len(values))]

    times = {name: one_of(0, 0.5, 3, 12) for name in ("lift_handle", "shuttle_handle", "lift_align", "shuttle_align")}
    lengths = {name: one_of(0.05, 0.8, 9) for name in ("tier_height", "column_length")}
    return dispatching(
        put_away=one_of(*PUT_AWAYS),
        tiers=tiers,
        columns=columns,
        shuttles=one_of(1, tiers, int(rng.integers(1, tiers + 1))),
        lifts=one_of(1, 2),
        depth=one_of(1, 1, 2),
        deep_seconds=one_of(0, 1, 12),
        in_flight=one_of(1, 2, 4, 12, 1000),
        loop_seconds=one_of(0, 3, 20, 200),
        zone_shares=one_of(*SHARES),
        **one_of({}, times | lengths, dict.fromkeys(times, 0)),
    )


def random_aisle(seed):
    """A scenario, a rack with totes that keep their bins and totes on blocked bins, and batches."""
    rng = np.random.default_rng(seed)
    scenario = random_scenario(rng, int(rng.integers(1, 7)), int(rng.choice([1, 2, 3, 5, 7, 70])))
    site = scenario.site
    every = [(at.tier, at.column, at.side, at.depth) for at in site.located(rng.permutation(site.locations))]
    places = dict(enumerate(every[: max(1, int(len(every) * rng.choice([0.3, 0.9, 1])))]))
    classes = {tote: "ABC"[rng.integers(3)] for tote in places}
    keepers = set(np.flatnonzero(rng.random(len(places)) < rng.choice([0, 0.3])).tolist())
    blocked = list(itertools.compress(every, rng.random(len(every)) < rng.choice([0, 0.1, 0.5])))
    busy = min(len(places), 30)
    batches = [rng.permutation(busy)[: rng.integers(busy + 1)].tolist() for _ in range(3)] + [list(range(busy))]
    return scenario, (places, classes, keepers, blocked), batches


def check_aisle(seed):
    scenario, (places, classes, keepers, blocked), batches = random_aisle(seed)
    site, kernel = scenario.site, Kernel(scenario, places, classes, keepers, blocked)
    seconds, plain, fetched = kernel.replay(batches), Aisle(scenario, places, classes, keepers, blocked), []
    standing = set(spots_of(site, kernel.totes).tolist())
    for number, batch in enumerate(batches):
        assert seconds[number].tolist() == pytest.approx([plain.batch(batch), plain.lift_busy, plain.shuttle_busy])
        standing = check_log(kernel.log(number), scenario, seconds[number, 0], standing)
        fetched += plain.fetched
    assert kernel.fetched.tolist() == numbered(site, fetched).tolist()
    assert kernel.standing.tolist() == numbered(site, plain.places.values()).tolist()
    assert standing == set(spots_of(site, kernel.standing).tolist())
    assert np.all(aisle_bounds(scenario, 30)[np.diff(kernel.first)] <= seconds[:, 0] + MOMENT)


@pytest.mark.parametrize("seeds", np.arange(120).reshape(6, -1).tolist())
def test_random_aisles_agree_with_a_plain_second_implementation_and_their_logs(seeds):
    for seed in seeds:
        check_aisle(seed)


@pytest.mark.parametrize(
    "seed", [1062, 689, 2096], ids=["work of no length", "stored by another shuttle", "three tier changes a tote"]
)
def test_rare_aisles(seed):
    check_aisle(seed)


@pytest.mark.parametrize(("others", "leaves"), [(1, True), (2, False)])
def test_totes_leave_blocked_bins_only_if_the_aisle_has_room_for_them_all(others, leaves):
    every = list(itertools.product([1], [1, 2, 3], "LR", [1]))
    places, blocked = dict(enumerate(every[: 2 + others])), [*every[:2], every[-1]]
    kernel = Kernel(dispatching(put_away="nearest", tiers=1, columns=3, shuttles=1), places, blocked=blocked)
    kernel.replay([[0], list(places), [1, 0]])
    assert np.isin(kernel.standing, numbered(kernel.site, blocked)).tolist() == [not leaves] * 2 + [False] * others


def check_bound(seed):
    """Every choice of up to four totes in every order, each from a rack that has only them or is full."""
    rng = np.random.default_rng(seed)
    scenario = random_scenario(rng, *[(1, 2), (2, 1), (3, 1)][seed % 3])
    if seed % 3 == 2:
        scenario = scenario.changed({"depth": 1})
    site, bounds = scenario.site, aisle_bounds(scenario, 4)
    every = [(at.tier, at.column, at.side, at.depth) for at in site.located(np.arange(site.locations))]
    for count in range(1, 5 if len(every) < 6 else 3):
        for chosen in itertools.permutations(every, count):
            for totes in (chosen, every):
                rack = Aisle(scenario, dict(zip(totes, totes, strict=True)), dict.fromkeys(totes, "ABC"[seed % 3]))
                assert bounds[count] <= rack.batch(chosen) + MOMENT


@pytest.mark.parametrize("seed", range(18))
def test_no_batch_beats_the_bound_of_its_aisle(seed):
    check_bound(seed)


@pytest.mark.parametrize("shares", SHARES)
def test_zones_round_half_up_and_classes_down(shares):
    for count in (1, 2, 5, 10, 25, 45, 50, 100):
        columns, trips = np.arange(1, count + 1), np.random.default_rng(count).integers(4, size=count)
        zones = zones_of(dispatching(columns=count, zone_shares=shares), columns)
        assert zones.tolist() == [zone_of(column, count, shares) for column in columns]
        assert dict(enumerate("ABC"[i] for i in ranked_classes(trips, shares))) == ranked(range(count), trips, shares)


def test_the_rated_figure_follows_the_site_s_own_timing():
    scenario = Scenario(Site(shuttles=8, lifts=2), timing="dispatch", loop_seconds=0)
    assert throughput(scenario) == (pytest.approx(515, rel=0.02), "lift")
    assert throughput(replace(scenario, timing="overlap")).totes_an_hour == pytest.approx(320, rel=0.02)
    matched = scenario.changed(matching_handles(scenario, 450))
    assert throughput(matched).totes_an_hour == pytest.approx(450, rel=0.01)
    assert matched.site.lift_handle > scenario.site.lift_handle


def test_a_rated_figure_that_the_loop_rules_out_names_the_loop():
    with pytest.raises(InputError, match="only 2 totes of an aisle may be out, for 60 s"):
        matching_handles(dispatching(in_flight=2, loop_seconds=60), 200)
