"""Whole runs under the timing `dispatch`, and unseen days under every timing, against plain second implementations."""

import itertools
import math
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import Scenario, Site, evaluate, optimize, read_orders, read_site
from sbsrs.files.formats.detect import open_path
from sbsrs.files.stock.plans import read_plan
from sbsrs.files.store.runs import SavedRuns
from sbsrs.model.check import faults
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.model.scenario import PUT_AWAYS
from sbsrs.search.bound import lower_bound
from sbsrs.search.problem import Problem
from sbsrs.timing.machines import spots_of
from sbsrs.timing.timeline import WAITING, timeline
from tests.references import plain
from tests.references.event_log import check_log
from tests.references.plain_dispatch import Aisle, ranked
from tests.support import SMALL_GA, full_site, need, one_aisle, orders_of, random_orders, random_site

HYBRID, PAPER = {"time_limit": 0.05}, {"method": "paper", **SMALL_GA}


def dispatched(scenario, put_away, **more):
    return scenario.changed({"timing": "dispatch", "put_away": put_away} | more)


def place_of(location):
    return location.tier, location.column, location.side, location.depth


class ByHand:
    """A plan's replay on all `orders`. Without classes in it, totes are ranked on the lines before `unseen`."""

    def __init__(self, orders, scenario, plan, unseen=None):
        self.scenario, self.plan, times = scenario, plan, orders.time.tolist()
        self.batch = [plain.window_start(time, scenario.window) for time in times]
        wanted, refills = plain.trips(orders, [held._asdict() for held in plan.holdings], self.batch.__getitem__)
        seen = Counter(tote for start in wanted if not unseen or start.date() < unseen for tote in wanted[start])
        self.classes = ranked(list(dict.fromkeys(place for _, place in plan.rows)), seen, scenario.zone_shares)
        self.classes |= {held.location: held.tote_class for held in plan.holdings if held.tote_class}
        days, site = defaultdict(list), scenario.site
        for day, tote in refills:
            days[day].append(tote)
        self.refill_seconds, self.refill_trips = self.replay(days), len(refills)
        self.seconds, self.trips = self.replay(wanted), sum(map(len, wanted.values()))
        for start, totes in wanted.items() if site.stations else ():
            picking = len(totes) * site.tote_seconds + self.batch.count(start) * site.line_seconds
            self.seconds[start] = max(self.seconds[start], picking / site.stations)

    def replay(self, batches):
        """The seconds of each batch, from the plan's places. `work` sums the aisles' time, a lift's and a shuttle's."""
        seconds, self.fetched, self.work = defaultdict(float), {}, np.zeros(3)
        for number in range(1, self.scenario.site.aisles + 1):
            aisle = self.aisle(number)
            for name, totes in batches.items():
                seconds[name] = max(seconds[name], self.time(aisle, [tote for tote in totes if tote.aisle == number]))
                self.fetched[name, number] = aisle.fetched if self.scenario.dispatched else None
        return seconds

    def aisle(self, number):
        rules = self.scenario.rules
        keepers = [
            held.location
            for held in self.plan.holdings
            if rules.of(held.sku).max_tier or (rules.of(held.sku).pin and held.turn == 1)
        ]
        places = {tote: place_of(tote) for tote in self.classes if tote.aisle == number}
        blocked = [place_of(location) for location in rules.blocked if location.aisle == number]
        return Aisle(self.scenario, places, self.classes, keepers, blocked)

    def time(self, aisle, totes):
        """The other timings fetch in the order of arrival."""
        site, places = self.scenario.site, [tote[2:] for tote in totes]
        if self.scenario.dispatched or not totes:
            seconds = aisle.batch(totes)
            self.work += seconds, aisle.lift_busy / site.lifts, aisle.shuttle_busy / site.shuttles
            return seconds
        if self.scenario.timing == "cycle":
            return one_aisle(site, places, "cycle").total_seconds
        need("simpy")
        from tests.references.simulation import simulate

        return simulate(site, places)


def check_run(result):
    """Every figure of a run on all days, and its schedule."""
    orders, scenario, figures = result.request.orders, result.request.scenario, result.figures()
    by_hand, clock, done = ByHand(orders, scenario, result.plan), -math.inf, {}
    for start, seconds in by_hand.seconds.items():
        released = (start - orders.time[0].item()).total_seconds() + 60 * scenario.window
        done[start] = clock = max(clock, released) + seconds
    waits = np.sort([done[start] for start in by_hand.batch] - (orders.time - orders.time[0]).astype(float))
    expected = {
        "total_seconds": sum(by_hand.seconds.values()),
        "tote_trips": by_hand.trips,
        "refill_trips": by_hand.refill_trips,
        "lift_load": by_hand.work[1] / by_hand.work[0],
        "shuttle_load": by_hand.work[2] / by_hand.work[0],
        "mean_wait_seconds": waits.mean(),
        "p95_wait_seconds": waits[math.ceil(0.95 * len(waits)) - 1],
    }
    if not scenario.site.stations:
        expected["refill_seconds"] = sum(by_hand.refill_seconds.values())
        expected["bottleneck"] = "lift" if by_hand.work[1] >= by_hand.work[2] else "shuttles"
    assert {name: figures[name] for name in expected} == pytest.approx(expected)
    fetched = [place for key in sorted(by_hand.fetched) for place in by_hand.fetched[key]]
    assert list(map(place_of, scenario.site.located(result.schedule.trips))) == fetched
    assert figures.get("lower_bound_seconds", 0) <= figures["total_seconds"]
    assert not faults(result.plan, orders, scenario)


def check_moves(result, today):
    """No tote moves within its aisle, unless its bin breaks a rule or a rule gives its bin to another tote."""
    rules, was = (
        result.request.scenario.rules,
        {held.tote or str(held.location): held.location for held in today.holdings},
    )
    pins = {rule.pin for rule in rules.goods}
    ruled = {held.tote for held in result.plan.holdings if rules.of(held.sku).pin or rules.of(held.sku).max_tier}
    taken = {held.location for held in result.plan.holdings if held.tote in ruled}
    assert was.keys() & {held.tote for held in result.plan.holdings}
    for held in result.plan.holdings:
        before = was.get(held.tote, held.location)
        if before != held.location and before.aisle == held.location.aisle:
            rule_kept = all(
                rule.pin in (None, before) and before.tier <= (rule.max_tier or before.tier)
                for rule in (rules.of(mate.sku) for mate in result.plan.holdings if mate.tote == held.tote)
            )
            assert not rule_kept or before in pins | taken | set(rules.blocked)


def check_rules(seed):
    orders, scenario, today = random_site(seed)
    scenario = dispatched(scenario, PUT_AWAYS[seed % 3], in_flight=[12, 1, 3][seed // 3 % 3], lifts=1 + seed % 2)
    for search in (HYBRID, PAPER, {"method": "seed"}):
        check_run(optimize(orders, scenario, **search))
    result = optimize(orders, scenario, current=today, max_moves=[None, 4][seed % 2], **HYBRID)
    check_run(result)
    assert result.figures()["moves"] <= [math.inf, 4][seed % 2]
    if scenario.totes_roam:
        check_moves(result, today)


@pytest.mark.parametrize("seed", range(9))
def test_every_method_obeys_every_rule(seed):
    check_rules(seed)


def check_full_rack(seed):
    orders, scenario, today = full_site(seed, [0.8, 1.0][seed % 2])
    machinery = {"depth": 1 + (seed % 4 == 2), "stations": seed % 5 // 3, "line_seconds": 25 * (1 + seed % 2 * 99)}
    scenario = dispatched(scenario, PUT_AWAYS[seed % 3], **machinery)
    before = sum(ByHand(orders, scenario, today).seconds.values())
    for search, budget in ((HYBRID, 0), (HYBRID | {"robust": True}, None), (PAPER, 3)):
        result = optimize(orders, scenario, current=today, max_repacks=budget, **search)
        figures = result.figures()
        check_run(result)
        assert figures["repacks"] <= (math.inf if budget is None else budget)
        assert figures["total_seconds"] - 1e-6 <= figures["current_seconds"] == pytest.approx(before)
        if scenario.totes_roam:
            check_moves(result, today)


@pytest.mark.parametrize("seed", range(6))
def test_every_search_keeps_its_budget_on_a_full_rack(seed):
    check_full_rack(seed)


@pytest.mark.parametrize("put_away", PUT_AWAYS)
def test_one_good_a_tote(put_away):
    check_run(optimize(random_orders(0, 12, 10), dispatched(Scenario(Site(columns=5)), put_away), method="coi"))


def check_mending(seed):
    orders, scenario, today = full_site(seed, 0.6)
    high, low = max(today.holdings, key=lambda held: held.location.tier), today.holdings[0]
    rules = Rules((GoodRule(high.sku, max_tier=high.location.tier - 1),), (low.location,))
    scenario = dispatched(replace(scenario, rules=rules), PUT_AWAYS[1 + seed % 2])
    result = optimize(orders, scenario, current=today, max_repacks=[0, None][seed // 2 % 2], **HYBRID)
    check_run(result)
    check_moves(result, today)
    assert result.figures()["moves"] > 0
    assert result.figures()["current_seconds"] == pytest.approx(sum(ByHand(orders, scenario, today).seconds.values()))


@pytest.mark.parametrize("seed", range(4))
def test_a_rack_that_breaks_rules_is_timed_as_it_stands_and_mended(seed):
    check_mending(seed)


@pytest.mark.parametrize(
    "settings",
    [{"timing": "overlap"}, {"timing": "cycle"}, *({"timing": "dispatch", "put_away": rule} for rule in PUT_AWAYS)],
)
def test_unseen_days_follow_with_no_reset_of_stock_or_places(settings):
    orders, scenario, today = full_site(5)
    scenario = scenario.changed(settings | {"sequencing": "arrival"})
    result = optimize(orders, scenario, current=today, holdout=0.4, **HYBRID)
    figures, first = result.figures(), result.request.unseen.time[0].item().date()
    for name, plan in (("holdout", result.plan), ("holdout_baseline", today)):
        by_hand = ByHand(orders, scenario, plan, first)
        picks = sum(seconds for start, seconds in by_hand.seconds.items() if start.date() >= first)
        refills = sum(seconds for day, seconds in by_hand.refill_seconds.items() if day >= first)
        assert (figures[f"{name}_seconds"], figures[f"{name}_refill_seconds"]) == pytest.approx((picks, refills))
        assert refills > 0


@pytest.mark.parametrize("put_away", PUT_AWAYS)
def test_a_proof_is_its_hold_out_check_and_is_saved_whole(put_away):
    orders, scenario, today = full_site(7, 0.4)
    scenario, search = dispatched(scenario, put_away), {"current": today, "effort": "quick", "robust": True}
    proved, checked = (
        optimize(orders, scenario, prove=True, **search),
        optimize(orders, scenario, holdout=0.2, **search),
    )
    check = checked.figures()
    saving = 1 - check["holdout_seconds"] / check["holdout_baseline_seconds"]
    assert proved.figures()["expected_saving"] == pytest.approx(saving)
    plan, baseline = proved.judged
    assert proved.ladder[-1].daily_seconds * len(plan.day_seconds) == pytest.approx(
        baseline.with_refills - plan.with_refills
    )
    opened = SavedRuns().open(SavedRuns().save("proved", proved))
    assert (opened.figures(), opened.plan, opened.request.key) == (proved.figures(), proved.plan, proved.request.key)


@pytest.mark.parametrize("put_away", PUT_AWAYS)
def test_evaluate_gives_the_figures_of_the_search(put_away):
    orders, scenario, today = full_site(2)
    scenario = dispatched(scenario, put_away)
    result = optimize(orders, scenario, current=today, robust=True, **HYBRID)
    figures = evaluate(orders, result.plan, scenario).figures()
    assert figures == {name: result.figures()[name] for name in figures}


def test_a_plan_s_own_classes_count_and_are_saved():
    orders, scenario, today = full_site(2)
    scenario = dispatched(scenario, "zones")
    plan = Plan.listing(held._replace(tote_class="ABC"[int(held.tote[1:]) % 3]) for held in today.holdings)
    result = evaluate(orders, plan, scenario)
    opened = SavedRuns().open(SavedRuns().save("classed", result))
    assert set(opened.plan.holdings) == set(result.plan.holdings) and opened.figures() == result.figures()
    assert result.total_seconds == pytest.approx(sum(ByHand(orders, scenario, plan).seconds.values()))
    assert result.total_seconds != pytest.approx(evaluate(orders, today, scenario).total_seconds)


@pytest.mark.parametrize("put_away", PUT_AWAYS)
def test_logs_and_timelines_go_on_from_batch_to_batch(put_away):
    orders, scenario, today = full_site(2)
    scenario = dispatched(scenario, put_away, lifts=2, in_flight=3)
    result, site = evaluate(orders, today, scenario), scenario.site
    schedule, totes, busy = result.schedule, np.unique(result.outcome.where), Counter()
    for aisle in range(site.aisles):
        own = totes[site.coordinates(totes)[0] == aisle + 1]
        standing = set(spots_of(site, own).tolist())
        for batch, seconds in enumerate(schedule.aisle_seconds[:, aisle]):
            standing = check_log(schedule.log(batch, aisle), scenario, seconds, standing)
        assert standing == set(spots_of(site, schedule.standing[own]).tolist())
    for batch, seconds in enumerate(schedule.batch_seconds):
        rows = timeline(schedule, batch)
        for row in rows[rows.activity != WAITING].itertuples():
            busy[row.machine.split()[0]] += (row.end - row.start) / schedule.aisle_seconds.sum()
        fetched = np.concatenate([schedule.sequence(batch, aisle) for aisle in range(site.aisles)])
        assert set(rows.place[rows.activity == "Tote out"]) == set(map(str, site.located(fetched)))
        assert rows.end.max() == pytest.approx(seconds)
    assert (busy["Lift"] / 2, busy["Shuttle"] / site.shuttles) == pytest.approx(
        (schedule.lift_load, schedule.shuttle_load)
    )


def check_bound(seed):
    """Every plan of three goods on four bins, under `zones` with every choice of classes."""
    rng = np.random.default_rng(seed)
    aisles, tiers, columns = [(1, 1, 2), (1, 2, 1), (2, 1, 1)][seed // 3 % 3]
    times = dict(
        zip(("lift_handle", "shuttle_handle", "loop_seconds"), rng.choice([0, 2, 20], 3).tolist(), strict=True)
    )
    counts = dict(zip(("lifts", "in_flight", "ngmax"), rng.integers(1, 3, 3).tolist(), strict=True))
    site = Site(aisles=aisles, tiers=tiers, columns=columns, shuttles=int(rng.integers(1, tiers + 1)))
    scenario = dispatched(Scenario(site), PUT_AWAYS[seed % 3], stations=int(seed % 4 == 3), **times, **counts)
    orders, totals = orders_of([rng.permutation(3)[: rng.integers(1, 4)] for _ in range(4)], [0.3] * 3), []
    for places in itertools.product(site.located(np.arange(4)), repeat=3):
        if max(Counter(places).values()) <= scenario.ngmax:
            for classes in itertools.product("AC" if scenario.put_away == "zones" else "A", repeat=3):
                plan = Plan.listing(Holding(f"G{i}", places[i], tote_class=classes[i]) for i in range(3))
                totals.append(sum(ByHand(orders, scenario, plan).seconds.values()))
    assert 0.4 * min(totals) < lower_bound(Problem(orders, scenario)) <= min(totals)


@pytest.mark.parametrize("seed", range(9))
def test_no_plan_beats_the_lower_bound(seed):
    check_bound(seed)


@pytest.mark.parametrize(
    ("put_away", "seconds", "unseen", "refill_seconds"),
    [("fixed", 601_211, 147_120, 10_195), ("nearest", 584_903, 142_401, 10_143), ("zones", 577_746, 140_374, 10_214)],
)
def test_the_real_site(real_data, put_away, seconds, unseen, refill_seconds):
    orders = read_orders(real_data("retail_site.xlsx"))
    scenario = dispatched(read_site(real_data("retail_site.toml")), put_away)
    today = read_plan(open_path(real_data("retail_site_stock.csv")), orders, scenario)
    whole = evaluate(orders, today, scenario).figures()
    assert (whole["tote_trips"], whole["refills"]) == (121_889, 9_175)
    result = optimize(orders, scenario, current=today, max_moves=0, holdout=0.2, time_limit=0.05)
    figures = result.figures()
    assert len(result.outcome.unseen.baseline.day_seconds) == 16
    assert figures["current_seconds"] + figures["holdout_baseline_seconds"] == pytest.approx(seconds, rel=0.005)
    assert figures["holdout_baseline_seconds"] == pytest.approx(unseen, rel=0.005)
    assert figures["holdout_baseline_refill_seconds"] == pytest.approx(refill_seconds, rel=0.03)
