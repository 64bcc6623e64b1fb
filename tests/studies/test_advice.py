"""The rules of the recommendations, on rows with worked figures."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest

from sbsrs.model.location import Location
from sbsrs.model.plan import Plan
from sbsrs.model.scenario import Scenario
from sbsrs.studies.reslot.payback import Payback
from sbsrs.studies.reslot.work import Work
from sbsrs.studies.run.request import Request
from sbsrs.studies.sweep.advice import advise
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.compare import unbeaten
from sbsrs.studies.sweep.grid import changed
from sbsrs.studies.sweep.rows import Row
from tests.support import orders_of

BASE = Request(orders_of([[0, 1], [1]], minutes=20))
SHARED_TOTE = replace(BASE, current=Plan(tuple((sku, Location(1, "L", 1, 1)) for sku in ("G0", "G1"))))
DISPATCHED = changed(BASE, {"timing": "dispatch"})
USUAL = {
    "shuttle_load": 0.6,
    "station_share": 0,
    "totes_at_fill_limit": 0,
    "totes_at_ngmax": 1,
    "undivided_holdings": 100,
}
USUAL |= {"refill_seconds": 0, "longest_backlog_seconds": 0, "calendar_days": 30, "compared_days": 10}
USUAL |= {"repacks": 0, "tote_moves": 0, "tote_move_seconds": 0, "compared_baseline_seconds": 100_000}
USUAL |= {"compared_refills": 0, "current_seconds": 100_000, "baseline_refill_seconds": 0}


def row(totals, wait=0.0, lift=0.5, figures=None, base=BASE, low=0.01, wait_today=0.0, present=None, **settings):
    """Waits are in minutes, for 95% of the lines."""
    made, figures = Row(settings, present=present or {}), USUAL | {"lift_load": lift} | (figures or {})
    made._runs = {
        i: {"total_seconds": total, "compared_seconds": total + figures["refill_seconds"]} | figures
        for i, total in enumerate(np.atleast_1d(totals).tolist())
    }
    made._waits = {0: [np.linspace(0, minutes * 60 / 0.95, 1001) for minutes in (wait, wait_today)]}
    made.result = SimpleNamespace(request=changed(base, settings), expected=SimpleNamespace(low=low))
    made.result.outcome = SimpleNamespace(unseen=None)
    work = Work(figures["repacks"], figures["tote_moves"], figures["tote_move_seconds"], figures["repacks"])
    made._paybacks = {0: Payback.of(work, made.saved, figures["compared_days"], made.scenario)}
    return made


def said(rows):
    advice = advise(rows, Aims())
    return " ".join([advice.sentence, *advice.remarks, advice.rule])


def choice(*rows):
    best = advise(rows, Aims()).row
    return best and best.settings


@pytest.mark.parametrize(("threshold", "choice"), [(2, 5), (5, 4), (1, 6), (20, 1)])
def test_the_advice_on_the_paper_s_table_3(threshold, choice):
    totals = [539178, 441508, 408474, 387220, 375621, 371258, 369144, 368827]
    rows = [row(total, ngmax=i + 1) for i, total in enumerate(totals)]
    assert advise(rows, Aims(threshold)).row.settings == {"ngmax": choice}


def test_no_advice_rests_on_noise():
    noisy, steady = (
        [row([100 - s, 100 + s], shuttles=1), row([95 - s, 95 + s], lift=0.9, shuttles=2)] for s in (4, 0.1)
    )
    assert "More does not pay. Going further gains nothing beyond the noise" in said(noisy)
    assert "More still pays at 2 shuttles per aisle: 5.0% less" in said(steady)


@pytest.mark.parametrize(("days", "ngmax"), [([97] * 6, 5), ([80, 115, 90, 110, 85, 102], 4)])
def test_a_gain_that_hangs_on_a_few_unseen_days_is_noise(days, ngmax):
    """Either way, 5 goods a tote take 3% less than today's 4."""
    rows = [row(total, present={"ngmax": 4}, ngmax=value) for value, total in ((4, 600), (5, sum(days)))]
    for each, own in zip(rows, ([100] * 6, days), strict=True):
        each.result.outcome.unseen = SimpleNamespace(plan=SimpleNamespace(day_seconds=np.array(own, float)))
    assert choice(*rows) == {"ngmax": ngmax}


def test_the_least_equipment_leads_and_one_blip_does_not_say_where_more_stops_paying():
    """The steps gain 20%, 8%, 3%, 1%, 0.5% and nothing, and then 2.6%."""
    totals = [1000, 800, 736, 714, 707, 703, 703, 685]
    rows = [row(total, 70, present={"shuttles": 4}, shuttles=i + 1) for i, total in enumerate(totals)]
    advice = advise(rows, Aims())
    assert advice.row is rows[0] and advice.sentence.startswith("Choose 1 shuttle per aisle, the least that meets")
    assert advice.remarks[0] == (
        "More stops paying at 4 shuttles per aisle: 28.6% less machine time than with 1. Going further gains at "
        "most 1.0% a step."
    )
    assert choice(*(row(total, ngmax=i + 1) for i, total in enumerate(totals))) == {"ngmax": 4}


def test_a_flat_step_does_not_hide_the_gains_after_it():
    assert choice(*(row(total, ngmax=i + 1) for i, total in enumerate([100, 90, 90, 80, 80]))) == {"ngmax": 4}


def test_where_the_goal_is_out_of_reach_no_machine_is_given_up():
    rows = [row(total, 200, present={"shuttles": 3}, shuttles=i + 1) for i, total in enumerate([200, 100, 99, 98])]
    assert choice(*rows) == {"shuttles": 3} and "nothing tried meets the goal" in said(rows)


def test_leaving_picking_out_is_no_step_up_in_stations():
    rows = [row(total, 70, stations=n) for n, total in ((0, 50), (1, 200), (2, 100), (3, 100))]
    assert choice(*rows) == {"stations": 1} and "More stops paying at 2 pick stations" in said(rows)


def test_a_grid_says_where_more_equipment_stops_paying():
    rows = [row(total, 70, lifts=1, shuttles=i + 1) for i, total in enumerate([200, 100, 99])]
    assert choice(*rows) == {"lifts": 1, "shuttles": 1} and "More stops paying at 2 shuttles" in said(rows)


def test_a_reversal_is_reported():
    assert "takes 3.0% longer than with 4, which is beyond" in said([row(100, shuttles=4), row(103, shuttles=5)])


def test_a_goal_gets_the_fewest_shuttles_that_meet_it():
    cases = [(200, 95, 1, 60), (300, 50, 2, 30), (150, 80, 2, 60), (120, 70, 3, 60), (130, 75, 4, 60)]
    rows = [row(total, wait, shuttles=shuttles, window=window) for total, wait, shuttles, window in cases]
    assert advise(rows, Aims()).row is rows[2] and unbeaten(rows) == rows[:4]
    assert (
        "No scenario tried meets the goal of 95% of lines within 10 minutes"
        in advise(rows, Aims(goal_minutes=10)).sentence
    )


def test_the_advice_on_windows_and_sequencing():
    windows = [row(300, 20, window=15), row(200, 65, window=60), row(100, 125, window=120)]
    assert advise(windows, Aims()).row is windows[1]
    twins = [row(100, ngmax=1, sequencing="arrival"), row(92, ngmax=1, sequencing="optimized")]
    assert advise(twins, Aims()).sentence == "Use job scheduling: it gains 8.0% over fetching by arrival."


@pytest.mark.parametrize(("name", "why"), [("shuttles", "the least that meets"), ("ngmax", "as 2 would miss it")])
def test_a_small_step_is_taken_if_the_goal_needs_it(name, why):
    rows = [row(total, wait, **{name: i + 1}) for i, (total, wait) in enumerate([(200, 300), (100, 95), (99, 85)])]
    assert choice(*rows) == {name: 3} and why in said(rows)
    assert choice(*rows[:2]) == {name: 2} and "No scenario tried meets the goal" in said(rows[:2])


def test_refill_trips_count():
    assert choice(row(100, ngmax=1), row(95, figures={"refill_seconds": 6}, ngmax=2)) == {"ngmax": 1}


@pytest.mark.parametrize(
    ("name", "cheap", "dear"),
    [
        *[(name, 1, 2) for name in ("lifts", "stations", "aisles", "depth", "lift_speed", "shuttle_accel", "columns")],
        ("stations", 3, 0),
        ("lift_handle", 3, 1),
    ],
)
def test_no_equipment_comes_free(name, cheap, dear):
    better = row(50, 40, **{name: dear})
    assert choice(better, row(100, 80, **{name: cheap})) == {name: cheap}
    assert choice(better, row(100, 91, **{name: cheap})) == {name: dear}


def test_other_equipment_that_would_do_is_named():
    rows = [row(100, 80, lifts=1, shuttles=6), row(90, 70, lifts=2, shuttles=3), row(80, 60, lifts=2, shuttles=6)]
    assert choice(*rows) == rows[0].settings and "prices: 2 lifts per aisle, 3 shuttles per aisle." in said(rows)


@pytest.mark.parametrize(
    ("name", "kind", "hard"), [("growth", 1, 2), ("timing", "overlap", "cycle"), ("method", "hybrid", "seed")]
)
def test_an_assumption_is_not_chosen(name, kind, hard):
    cases = [(2, kind, 100, 80), (2, hard, 200, 150), (4, kind, 60, 65), (4, hard, 120, 85)]
    rows = [row(total, wait, shuttles=shuttles, **{name: value}) for shuttles, value, total, wait in cases]
    assert choice(*rows) == {"shuttles": 4, name: hard} and "2 shuttles per aisle will do" in said(rows)
    assert choice(*rows[:3]) is None and len(unbeaten(rows)) == 4


def test_assumptions_alone_leave_nothing_to_choose():
    rows = [row(100, 80, timing="overlap"), row(200, 100, timing="cycle")]
    assert choice(*rows) is None and "is met in 1 of 2" in said(rows)


def test_a_rack_does_not_win_by_holding_less_stock():
    rows = [row(80, 70, figures={"undivided_holdings": 60}, columns=20), row(100, 80, columns=40)]
    assert choice(*rows) == {"columns": 40} and "60 holdings with 20 columns, and 100 with 40" in said(rows)


def test_a_backlog_that_never_clears_misses_any_goal():
    rows = [row(90_000, 10, figures={"calendar_days": 1}, lifts=1), row(80_000, 10, lifts=2)]
    assert choice(*rows) == {"lifts": 2} and "1 lift per aisle, the backlog never clears" in said(rows)


def test_the_stations_are_named_as_the_bottleneck():
    words = said([row(100, figures={"station_share": 0.9}, shuttles=n) for n in (2, 4)])
    assert "bottleneck is the stations" in words and "will gain little" in words


def test_a_setting_without_effect_gets_no_recommendation():
    by_orders = replace(BASE, scenario=Scenario(batch_by="orders", batch_orders=5))
    by_date = Request(replace(BASE.orders, time=BASE.orders.time.astype("datetime64[D]").astype("datetime64[s]")))
    for base, name, words in (
        (by_orders, "window", "unless batches go by window"),
        (by_date, "window", "dates only"),
        (BASE, "batch_orders", "unless batches go by orders"),
    ):
        rows = [row(100, base=base, **{name: value}) for value in (15, 30)]
        assert choice(*rows) is None and words in said(rows)
    sizes = [row(total, wait, base=by_orders, batch_orders=wait) for total, wait in [(300, 20), (200, 65), (100, 125)]]
    assert choice(*sizes) == {"batch_orders": 65}


def test_job_scheduling_is_advised_for_the_goal_and_needs_a_controller():
    words = said([row(100, 95, sequencing="arrival"), row(99, 85, sequencing="optimized")])
    assert words.startswith("Use job scheduling") and "needs a controller" in words


def test_work_that_a_setting_forces_is_named():
    def rows(gain):
        return [row(total, base=SHARED_TOTE, ngmax=i + 1) for i, total in enumerate((100, 100 - gain))]

    assert "cannot stay as it is" in said(rows(0)) and "cannot stay" not in said(rows(10))


def own_and_other(name, own, other, total, repacks, base=SHARED_TOTE, wait=0, **more):
    """Today's value takes 100,000 s in 10 days, and its plan 100 repacks. Each 1% is 12,000 s by the horizon."""
    present = {name: own} | more
    return [
        row(100_000, wait, figures={"repacks": 100}, base=base, present=present, **{name: own}, **more),
        row(total, figures={"repacks": repacks}, base=base, present=present, **{name: other}, **more),
    ]


@pytest.mark.parametrize("more", [{}, {"growth": 1}, {"lifts": 1}], ids=["alone", "assumption", "grid"])
@pytest.mark.parametrize(
    ("name", "own", "other"),
    [
        ("ngmax", 2, 3),
        ("ngmax", 2, 1),
        ("window", 60, 30),
        ("put_away", "nearest", "fixed"),
        ("in_flight", 12, 6),
        ("max_fill", 1, 0.9),
        ("max_totes", 3, 2),
    ],
)
def test_today_s_value_wins_unless_another_gains_and_pays_for_its_further_work(name, own, other, more):
    """3% is 36,000 s by the horizon, which pays for 300 further repacks."""
    base = changed(SHARED_TOTE, {"timing": "dispatch"})

    def advised(total, repacks, base=base, wait=0):
        return choice(*own_and_other(name, own, other, total, repacks, base, wait, **more))[name]

    assert advised(100_400, 1888) == advised(100_000, 100) == advised(99_700, 0) == advised(97_000, 410) == own
    assert advised(97_000, 250) == advised(100_400, 1888, wait=100) == other
    assert advised(97_000, 410, changed(base, {"site_hour": 2})) == other
    assert advised(97_000, 250, changed(base, {"horizon_days": 50})) == own


def test_a_change_that_is_passed_over_gets_its_reason():
    words = said(own_and_other("ngmax", 2, 1, 100_400, 1888))
    assert words.startswith("Keep 2 goods per tote") and "1 good per tote. That plan takes 1,888 repacks" in words
    words = said(own_and_other("ngmax", 2, 3, 97_000, 700))
    assert "3.0% less time. That does not pay for its further work (20 h 00 min" in words


def test_a_wait_that_just_meets_the_goal_is_no_reason_to_force_work():
    rows = [row(100, wait, base=SHARED_TOTE, present={"ngmax": 2}, ngmax=n) for n, wait in ((1, 89.5), (2, 90.5))]
    assert choice(*rows) == {"ngmax": 2} and "met only within the noise" in said(rows)


def test_a_value_that_pays_is_found_behind_a_faster_one_that_does_not():
    rows = own_and_other("ngmax", 2, 3, 95_000, 200) + own_and_other("ngmax", 2, 4, 90_000, 5000)[1:]
    assert choice(*rows) == {"ngmax": 3}


def test_where_totes_roam_a_small_gain_is_chance():
    for rule, window in (("fixed", 30), ("zones", 60), ("nearest", 60)):
        base = changed(SHARED_TOTE, {"timing": "dispatch", "put_away": rule})
        for total in (99_200, [99_200, 99_200]):
            assert choice(*own_and_other("window", 60, 30, total, 100, base)) == {"window": window}


def test_a_smaller_rack_is_no_saving_if_totes_have_to_leave_it():
    far = replace(BASE, current=Plan((("G0", Location(1, "L", 1, 40)), ("G1", Location(1, "L", 1, 1)))))
    assert choice(*own_and_other("columns", 45, 30, 100_000, 100, far)) == {"columns": 45}
    assert choice(*own_and_other("columns", 45, 40, 100_000, 100, far)) == {"columns": 40}


def test_work_is_not_forced_where_today_s_value_was_not_tried():
    one, three = (row(100, base=SHARED_TOTE, present={"ngmax": 4}, ngmax=n) for n in (1, 3))
    assert choice(one, three) == {"ngmax": 3} and "was not tried: 4 goods per tote" in said([one, three])
    assert choice(one) is None and said([one]).startswith("Keep 4 goods per tote")


def test_the_sequencing_study_keeps_today_s_goods_per_tote():
    cases = [(1, "arrival", 100), (1, "optimized", 90), (2, "arrival", 90), (2, "optimized", 90)]
    present = {"ngmax": 2, "sequencing": "arrival"}
    rows = [row(total, base=SHARED_TOTE, present=present, ngmax=n, sequencing=way) for n, way, total in cases]
    assert choice(*rows) == present


def budgets(base, low=0.01, name="max_repacks", **more):
    """Over 120 days, they save 120,000, 180,000 and 240,000 s, for 12,000, 60,000 and 144,000 s of work."""
    cases = [(100, 90_000), (500, 85_000), (1200, 80_000)]
    return [row(total, figures={"repacks": n}, base=base, low=low, **{name: n}, **more) for n, total in cases]


def test_repacks_are_judged_by_their_payback_on_unseen_days():
    held_out = replace(SHARED_TOTE, holdout=0.2)
    assert choice(*budgets(held_out)) == {"max_repacks": 500} and "in 40 working days" in said(budgets(held_out))
    assert said(budgets(held_out, low=-0.01)).startswith("Leave the rack as it is")


def test_without_unseen_days_repacks_must_still_pay_and_the_advice_says_so():
    assert choice(*budgets(SHARED_TOTE)) == {"max_repacks": 1200} and "fitted to" in said(budgets(SHARED_TOTE))
    assert choice(*budgets(replace(SHARED_TOTE, scenario=Scenario(repack_minutes=60)))) is None


def test_a_budget_of_moves_has_its_own_rule():
    rule = advise(budgets(replace(SHARED_TOTE, holdout=0.2), name="max_moves"), Aims()).rule
    assert "budget of moves" in rule and "repack" not in rule


def test_a_budget_that_does_not_pay_is_not_advised_in_a_grid_either():
    rows = budgets(changed(SHARED_TOTE, {"repack_minutes": 60}), shuttles=2)
    assert choice(*rows) is None and said(rows).startswith("Leave the rack as it is")
    assert said(budgets(changed(SHARED_TOTE, {"repack_minutes": 60, "ngmax": 1}))).startswith("Only mend")


def test_the_price_of_work_is_assumed_and_the_site_s_own_leads():
    held_out = replace(SHARED_TOTE, holdout=0.2)
    for own, advised in ((3, (1200, 3)), (1, (500, 1)), (2, (500, 1))):
        rows = [each for hour in (3, 1) for each in budgets(held_out, present={"site_hour": own}, site_hour=hour)]
        assert tuple(choice(*rows).values()) == advised
        assert "worth 3 person-hours: Allow at most 1,200 repacks" in said(rows)
    alone = [row(90_000, figures={"repacks": 1500}, base=held_out, site_hour=hour) for hour in (1, 3)]
    assert choice(*alone) is None and "pays in time in 1 of 2" in said(alone)
    assert "3 person-hours, the work counts as 16 h 40 min of machine time, and pays back in 60 working" in said(alone)
    assert "no effect without today's rack" in said([row(100, site_hour=hour) for hour in (1, 3)])


def test_growth_reaches_only_to_the_first_miss():
    rows = []
    for growth, today, plan, more in [(1, 80, 70, 65), (1.5, 120, 85, 70), (2, 300, 95, 80), (3, 900, 89, 88)]:
        rows.append(row(100, plan, base=SHARED_TOTE, wait_today=today, growth=growth))
        rows[-1].upgrades = {"shuttles": row(90, more, growth=growth, shuttles=5)}
    words = said(rows[::-1])
    assert words.startswith("With the plan, the site meets the goal up to 1.5 times today's orders, and misses it at 2")
    assert "today's rack, the site meets the goal up to today's orders, and misses it at 1.5" in words
    assert "one more shuttle an aisle, the site meets the goal up to 3 times today's orders, the highest" in words


def test_the_fastest_put_away_rule_that_meets_the_goal_is_advised():
    fixed, nearest = (row(total, base=DISPATCHED, put_away=rule) for total, rule in ((1000, "fixed"), (950, "nearest")))
    assert choice(fixed, nearest, row(900, base=DISPATCHED, put_away="zones")) == {"put_away": "zones"}
    assert choice(fixed, nearest, row(900, 200, base=DISPATCHED, put_away="zones")) == {"put_away": "nearest"}
    assert "its own bin, the machines take 5.3% more time" in said([fixed, nearest])


def test_a_study_under_dispatch_names_the_controller_and_no_order_of_ours():
    rows = [row(total, base=DISPATCHED, in_flight=most) for most, total in ((2, 1000), (6, 800), (12, 799))]
    assert choice(*rows) == {"in_flight": 6}
    assert "The controller decides the order of trips" in said(rows) and "our order" not in said(rows)


@pytest.mark.parametrize(
    ("base", "name", "values", "cure"),
    [
        (DISPATCHED, "sequencing", ("arrival", "optimized"), "--timing overlap"),
        (BASE, "loop_seconds", (10, 40), "--timing dispatch"),
    ],
)
def test_a_setting_that_the_controller_ignores_gets_no_advice(base, name, values, cure):
    rows = [row(1000, base=base, **{name: value}) for value in values]
    assert choice(*rows) is None and cure in said(rows)
