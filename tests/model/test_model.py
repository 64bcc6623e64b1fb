from dataclasses import replace

import numpy as np
import pytest

from sbsrs import InputError, Scenario, Site
from sbsrs.model.check import faults
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.options import GaSettings, Options
from sbsrs.model.plan import Plan
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.search.problem import Problem
from tests.support import orders_of

HERE, THERE = Location(1, "L", 3, 5), Location(2, "R", 1, 1)


def at(*times):
    orders = orders_of([[0]] * len(times))
    return replace(orders, time=np.array([f"2026-03-{time}" for time in times], "datetime64[s]"))


def test_a_window_includes_its_start_and_not_its_end():
    batches = Problem(at("02T08:00:00", "02T08:59:59", "02T09:00:00", "02T14:10:00"), Scenario()).batches
    assert batches.of_line.tolist() == [0, 0, 1, 2]
    assert batches.holdings.tolist() == [0, 0, 0]


def test_the_last_window_of_a_day_is_shorter():
    batches = Problem(at("02T23:50:00", "03T00:10:00"), Scenario(window=100)).batches
    assert [str(time) for time in (*batches.start, batches.end[0])] == [
        "2026-03-02T23:20:00",
        "2026-03-03T00:00:00",
        "2026-03-03T00:00:00",
    ]


def test_windows_count_from_the_start_of_the_day():
    orders = at("02T05:59:00", "02T06:00:00", "03T05:59:00")
    assert Problem(orders, Scenario(Site(day_start="06:00"), window=1440)).batches.of_line.tolist() == [0, 1, 1]


def test_locations_are_numbered_and_named_both_ways():
    site = Site(aisles=2, tiers=3, columns=4, shuttles=1)
    places = site.located(np.arange(site.locations))
    assert [site.index(Location.parse(str(place).lower())) for place in places] == list(range(48))
    assert str(HERE) == "A1-L-T03-C05"


@pytest.mark.parametrize(
    ("build", "words"),
    [
        (lambda: Scenario(ngmax=0), "ngmax is 0. Set it to a whole number from 1"),
        (lambda: Scenario(window=2.5), "window"),
        (lambda: Scenario(timing="fast"), "overlap, cycle"),
        (lambda: Site(shuttles=9), "8 tiers cannot have 9 shuttles"),
        (lambda: Site(lift_speed=float("nan")), "lift_speed"),
        (lambda: Site(aisles=100, tiers=100, columns=100), "limit is 1,000,000"),
        (lambda: Scenario().changed({"colums": 3}), "Did you mean columns"),
        (lambda: Options(time_limit=-1), "time_limit"),
        (lambda: GaSettings(crossover=1.5), "crossover"),
    ],
)
def test_a_setting_out_of_range_is_named(build, words):
    with pytest.raises(InputError, match=words):
        build()


def faults_of(goods, rules=(), places=(HERE, HERE), site=None, **more):
    scenario = Scenario(site or Site(), more.pop("ngmax", 4), rules=Rules(tuple(rules), **more))
    return " ".join(faults(Plan(tuple(zip("AB", places, strict=False))), orders_of([[0, 1]], goods), scenario))


PLAIN = [Good("A"), Good("B")]


@pytest.mark.parametrize(
    ("found", "words"),
    [
        (faults_of(PLAIN, places=[HERE]), "no location: B"),
        (faults_of(PLAIN, ngmax=1), "holds 2 goods (A, B)"),
        (faults_of([Good("A", share=0.6), Good("B", share=0.41)]), "101.0%"),
        (faults_of([Good("A", share=1.5), Good("B")]), "overfull"),
        (faults_of([Good("A", weight=20), Good("B", weight=11)], site=Site(tote_weight=30)), "weight of 31"),
        (faults_of([Good("A", volume=2), Good("B", volume=2)], site=Site(tote_volume=3)), "volume of 4"),
        (faults_of(PLAIN, site=Site(columns=4)), "outside this rack"),
        (faults_of(PLAIN, blocked=(HERE,)), "is blocked"),
        (faults_of(PLAIN, [GoodRule("a", pin=THERE)]), "A is pinned to A2-R-T01-C01"),
        (faults_of(PLAIN, [GoodRule("A", max_tier=2)]), "no higher than tier 2"),
        (faults_of(PLAIN, [GoodRule("A", alone=True)]), "A must stay alone"),
        (faults_of(PLAIN, [GoodRule("A", group="nuts")]), "groups must not share"),
        (faults_of(PLAIN, [GoodRule("A", group="x"), GoodRule("B", group="Y")], keep_apart=(("y", "X"),)), "groups"),
    ],
)
def test_the_checker_finds_each_fault(found, words):
    assert words in found


def test_the_checker_passes_what_is_allowed():
    assert not faults_of([Good("A", share=0.7), Good("B", share=0.3 + 1e-10)])
    assert not faults_of([Good("A", share=1.5), Good("B")], places=(HERE, THERE))
    assert not faults_of(PLAIN, [GoodRule("A", group="x")], keep_apart=(("x", "y"),))
