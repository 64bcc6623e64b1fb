"""The picking rule `fewest`, against worked cases and a plain second implementation."""

import json
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np
import pytest

from sbsrs import Scenario, Site, evaluate, optimize, read_orders, read_site
from sbsrs.files.formats.detect import open_path
from sbsrs.files.stock.plans import read_plan
from sbsrs.model.goods import Good
from sbsrs.model.location import Location
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.model.scenario import PUT_AWAYS
from sbsrs.search.bound import lower_bound
from tests.references import plain
from tests.references.plain_dispatch import ranked
from tests.references.plain_picking import Held, served
from tests.studies.test_dispatch_runs import ByHand
from tests.support import ROOT, SMALL_GA, full_site, orders_of

CONTROLLERS = [
    {"timing": "overlap"},
    {"timing": "cycle"},
    *({"timing": "dispatch", "put_away": rule} for rule in PUT_AWAYS),
]


def wanted(result):
    """Each batch's locations, in the order in which they are wanted."""
    batches, site = result.schedule.batches, result.request.scenario.site
    places = site.located(result.outcome.where[batches.holdings])
    return [list(dict.fromkeys(places[low:high])) for low, high in zip(batches.first, batches.first[1:], strict=False)]


def picked(holdings, batches, oldest_first=()):
    """Each batch's totes and the (sku, tote) that it runs empty, and all refills. Both implementations must agree."""
    skus, totes = (list(dict.fromkeys(getattr(held, name) for held in holdings)) for name in ("sku", "tote"))
    lines = [line for batch in batches for line in batch.items()]
    orders = orders_of([list(map(skus.index, batch)) for batch in batches], list(map(Good, skus)))
    orders = replace(orders, quantity=np.array([quantity for _, quantity in lines], float))
    places = {held.tote: Location(held.aisle, "L", 1, 1 + totes.index(held.tote)) for held in holdings}
    plan = Plan.listing(Holding(held.sku, places[held.tote], held.turn, held.quantity, room=0.1) for held in holdings)
    rules = Rules(tuple(GoodRule(sku, oldest_first=True) for sku in oldest_first))
    result = evaluate(orders, plan, Scenario(Site(), 8, timing="dispatch", picking="fewest", rules=rules))
    fetched = [[totes[place.column - 1] for place in batch] for batch in wanted(result)]
    emptied = [set() for _ in batches]
    for line, holding in zip(*result.problem.picks.emptied, strict=True):
        held = result.plan.holdings[holding]
        emptied[orders.order[line]].add((held.sku, totes[held.location.column - 1]))
    by_hand = served(holdings, lines, [np.flatnonzero(orders.order == i) for i in range(len(batches))], oldest_first)
    assert fetched == [batch.totes for batch in by_hand]
    assert emptied == [{(held.sku, held.tote) for _, held, _ in batch.emptied} for batch in by_hand]
    assert result.figures()["refills"] == sum(times for batch in by_hand for *_, times in batch.emptied)
    return fetched, emptied, result.figures()["refills"]


@pytest.mark.parametrize("case", json.loads((ROOT / "tests" / "cases" / "picking_cases.json").read_text()))
def test_the_given_cases(case):
    fetched, emptied, _ = picked([Held(**held) for held in case["holdings"]], case["batches"])
    assert fetched == case["totes"] and emptied == [set(map(tuple, batch)) for batch in case["emptied"]]


def rack(**totes):
    """Turns go by the order given. Totes with a name in capitals stand in aisle 2."""
    turns, holdings = Counter(), []
    for tote, goods in totes.items():
        turns.update(list(goods))
        holdings += [Held(sku, turns[sku], units, tote, 1 + tote.isupper()) for sku, units in goods.items()]
    return holdings


WORKED = {
    "the good with fewest holdings chooses first": (
        rack(a={"A": 9}, b={"A": 1, "B": 9}), [{"A": 2, "B": 1}], ["ba"], 1,
    ),
    "a mate that is needed raises the score": (
        rack(a={"A": 5}, b={"B": 5}, c={"A": 5, "B": 5}), [{"A": 1, "B": 1}], ["c"], 0,
    ),
    "a tie goes to the aisle with fewest trips": (
        rack(a={"A": 5}, b={"B": 2}, C={"B": 9}), [{"A": 1, "B": 1}, {"B": 1}], ["aC", "b"], 0,
    ),
    "then to the least left, then to the lowest turn": (
        rack(a={"A": 9}, b={"A": 3}, c={"A": 3}), [{"A": 2}, {"A": 2}, {"A": 2}, {"A": 1}], ["b", "c", "a", "b"], 1,
    ),
    "decimal quantities tie as they do on paper": (
        rack(a={"A": 0.2}, b={"A": 0.3}), [{"A": 0.25}, {"A": 0.15}, {"A": 0.05}], ["b", "a", "a"], 1,
    ),
    "totes are wanted by their first line": (
        rack(a={"A": 5}, b={"A": 5}, c={"B": 5}), [{"A": 1, "B": 1}], ["ac"], 0,
    ),
    "an unknown quantity never runs empty": (
        rack(a={"A": 5}, b={"A": None}), [{"A": 4}, {"A": 1e9}, {"A": 1}], ["a", "b", "a"], 1,
    ),
    "a sold-out holding is passed over, unless its good has no other": (
        rack(a={"A": 0, "B": 0}, b={"A": 2}), [{"A": 5, "B": 5}], ["ba"], 1,
    ),
    "a holding that is passed over does not count": (
        rack(a={"A": 5}, b={"A": 5}, c={"B": 0}, d={"B": 0}, e={"B": 5, "A": 1}, f={"B": 5}),
        [{"A": 5, "B": 1}], ["ea"], 1,
    ),
    "a billion units fetch each tote once": (
        rack(a={"A": 4}, b={"A": 10}), [{"A": 1e9}, {"A": 4}], ["ba", "a"], 3,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", WORKED)
def test_worked_cases(name):
    holdings, batches, totes, refills = WORKED[name]
    fetched, _, counted = picked(holdings, batches)
    assert (list(map("".join, fetched)), counted) == (totes, refills)


def test_other_goods_draw_on_the_totes_of_those_that_go_oldest_first():
    holdings = rack(a={"A": 4, "B": 9}, b={"A": 10}, c={"B": 1})
    batches = [{"B": 1, "A": 3}, {"B": 1, "A": 2}, {"B": 1, "A": 1}, {"A": 14e8}]
    assert picked(holdings, batches, "A")[::2] == ([["a"], ["a", "b"], ["c", "b"], ["a", "b"]], 2 + 2e8)


class ByRule(ByHand):
    """A plan's replay on all `orders`. Without classes in it, totes are ranked on the lines before `unseen`."""

    def __init__(self, orders, scenario, plan, unseen=None):
        self.scenario, self.plan, times = scenario, plan, orders.time.tolist()
        holdings = [
            Held(*held[:1], held.turn, held.quantity, held.location, held.location.aisle) for held in plan.holdings
        ]
        lines = [
            (orders.goods[good].sku, units) for good, units in zip(orders.good, orders.quantity.tolist(), strict=True)
        ]
        batches = batches_of(orders, scenario)
        oldest = [rule.sku for rule in scenario.rules.goods if rule.oldest_first]
        picks = served(holdings, lines, batches, oldest)
        self.wanted, self.days = [batch.totes for batch in picks], [times[batch[0]].date() for batch in batches]
        emptied = sorted((each for batch in picks for each in batch.emptied), key=lambda each: each[0])
        crowd, refills = Counter(held.tote for held in holdings), defaultdict(dict)
        for line, held, _ in emptied:
            if crowd[held.tote] > 1:
                refills[times[line].date()][held.tote] = None
        seen = Counter(
            tote
            for day, totes in zip(self.days, self.wanted, strict=True)
            if not unseen or day < unseen
            for tote in totes
        )
        self.classes = ranked(list(crowd), seen, scenario.zone_shares)
        self.classes |= {held.location: held.tote_class for held in plan.holdings if held.tote_class}
        self.refills, self.refill_trips = sum(each[2] for each in emptied), sum(map(len, refills.values()))
        self.refill_days = refills

    def seconds_from(self, day):
        """Of picks and of refill trips, where the order of trips is that of their arrival or the controller's."""
        picks, refills = self.replay(dict(enumerate(self.wanted))), self.replay(self.refill_days)
        return sum(picks[i] for i in picks if self.days[i] >= day), sum(refills[on] for on in refills if on >= day)


def batches_of(orders, scenario):
    """The numbers of each batch's lines, in the order of release."""
    times, batches, numbers = orders.time.tolist(), defaultdict(list), {}
    for line, time in enumerate(times):
        key = plain.window_start(time, scenario.window)
        if scenario.batch_by == "orders":
            key = numbers.setdefault(orders.order[line], len(numbers)) // scenario.batch_orders
        elif scenario.batch_by == "wave" and orders.wave[line] >= 0:
            key = int(orders.wave[line])
        batches[key].append(line)
    return sorted(batches.values(), key=lambda lines: times[lines[-1]])


def check_picks(result, plan=None):
    """The result's trips and refills are those of the rule, on its own plan."""
    orders, scenario, figures = result.request.seen, result.request.scenario, result.figures()
    by_hand, schedule = ByRule(orders, scenario, plan or result.plan), result.schedule
    assert wanted(result) == by_hand.wanted
    assert (figures["refills"], figures["refill_trips"]) == (by_hand.refills, by_hand.refill_trips)
    assert figures["tote_trips"] == sum(map(len, by_hand.wanted))
    for batch, totes in enumerate(by_hand.wanted) if not scenario.totes_roam else ():
        trips = [schedule.sequence(batch, aisle) for aisle in range(scenario.site.aisles)]
        assert sorted(scenario.site.located(np.concatenate(trips))) == sorted(totes)
    assert figures.get("lower_bound_seconds", 0) <= figures["total_seconds"]
    return by_hand


def awkward_site(seed):
    """With whole, decimal, zero and unknown quantities, goods that go oldest first, and any way of batching."""
    orders, scenario, today = full_site(seed, [0.8, 1.0][seed % 2], figures=False)
    rng = np.random.default_rng([seed, 1])
    unit, kinds = rng.choice([1, 0.1]), rng.choice(3, len(today.holdings), p=[0.8, 0.1, 0.1])
    today = Plan.listing(
        held._replace(quantity=[round(float(held.quantity * unit), 6), 0.0, None][kind])
        for held, kind in zip(today.holdings, kinds, strict=True)
    )
    quantity = np.where(rng.random(len(orders)) < 0.005, 1e9, (orders.quantity * unit).round(6))
    wave = np.where(rng.random(len(orders)) < 0.1, -1, orders.order // 3 + rng.integers(3, size=len(orders)))
    oldest = [good.sku for good in orders.goods if rng.random() < [0, 0.3][seed // 2 % 2]]
    rules = Rules(tuple(GoodRule(sku, oldest_first=True) for sku in oldest))
    batching = {"batch_by": ["window", "wave", "orders"][seed % 3], "batch_orders": int(rng.integers(1, 9))}
    scenario = replace(scenario, rules=rules, picking="fewest", sequencing="arrival", **batching)
    return replace(orders, quantity=quantity, wave=wave), scenario.changed(CONTROLLERS[seed % 5]), today


def check_replay(seed):
    orders, scenario, today = awkward_site(seed)
    result = evaluate(orders, today, scenario)
    by_hand, figures = check_picks(result, today), result.figures()
    assert (figures["total_seconds"], figures["refill_seconds"]) == pytest.approx(
        by_hand.seconds_from(by_hand.days[0].min)
    )
    assert lower_bound(result.whole) <= result.total_seconds


@pytest.mark.parametrize("seed", range(30))
def test_a_replay_is_that_of_the_plain_rule(seed):
    check_replay(seed)


def check_unseen_days(seed):
    orders, scenario, today = awkward_site(seed)
    scenario = replace(scenario, batch_by="window")
    search = [{"time_limit": 0.05}, {"method": "paper", **SMALL_GA}, {"method": "seed"}][seed % 3]
    result = optimize(orders, scenario, current=today, holdout=0.4, robust=seed % 4 == 0, **search)
    figures, first = result.figures(), result.request.unseen.time[0].item().date()
    check_picks(result)
    for name, plan in (("holdout", result.plan), ("holdout_baseline", today)):
        expected = ByRule(orders, scenario, plan, first).seconds_from(first)
        assert (figures[f"{name}_seconds"], figures[f"{name}_refill_seconds"]) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(10))
def test_unseen_days_follow_with_no_reset(seed):
    check_unseen_days(seed)


@pytest.mark.parametrize("seed", range(3))
def test_nothing_changes_if_every_good_goes_oldest_first(seed):
    orders, scenario, today = awkward_site(seed)
    rules = Rules(tuple(GoodRule(good.sku, oldest_first=True) for good in orders.goods))
    by_rule = evaluate(orders, today, replace(scenario, rules=rules))
    assert by_rule.figures().items() >= evaluate(orders, today, replace(scenario, picking="oldest")).figures().items()


def test_the_rule_s_own_saving_is_of_today_s_rack_on_the_unseen_days():
    orders, scenario, today = full_site(3)
    runs = (
        optimize(orders, replace(scenario, timing="dispatch", picking=rule), current=today, holdout=0.4, method="seed")
        for rule in ("oldest", "fewest")
    )
    oldest, fewest = (run.figures() for run in runs)
    before, after = (
        each["holdout_baseline_seconds"] + each["holdout_baseline_refill_seconds"] for each in (oldest, fewest)
    )
    assert fewest["rule_saving"] == pytest.approx(1 - after / before) and "rule_saving" not in oldest


@pytest.mark.parametrize(
    ("put_away", "seconds", "unseen", "refill_seconds"),
    [("fixed", 543_457, 131_037, 10_744), ("nearest", 529_396, 127_686, 10_386), ("zones", 521_421, 126_099, 10_388)],
)
def test_the_real_site(real_data, put_away, seconds, unseen, refill_seconds):
    orders = read_orders(real_data("retail_site.xlsx"))
    settings = {"timing": "dispatch", "put_away": put_away, "picking": "fewest"}
    scenario = read_site(real_data("retail_site.toml")).changed(settings)
    today = read_plan(open_path(real_data("retail_site_stock.csv")), orders, scenario)
    result = optimize(orders, scenario, current=today, max_moves=0, holdout=0.2, time_limit=0.05)
    figures, seen, later = result.figures(), result.outcome.baseline.replay, result.outcome.unseen.baseline
    assert (later.tote_trips, later.refills.times) == (28_754, 2_694)
    assert (seen.tote_trips + later.tote_trips, seen.refills.times + later.refills.times) == (116_485, 9_606)
    assert figures["current_seconds"] + figures["holdout_baseline_seconds"] == pytest.approx(seconds, rel=0.005)
    assert figures["holdout_baseline_seconds"] == pytest.approx(unseen, rel=0.005)
    assert figures["holdout_baseline_refill_seconds"] == pytest.approx(refill_seconds, rel=0.03)
