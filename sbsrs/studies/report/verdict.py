"""What a result says to a manager: the saving to expect, its price, its causes, and the site's limit."""

import re

from sbsrs.model.scenario import Scenario
from sbsrs.studies.report.words import FEWEST_NEEDS, before_and_after, counted, duration, payback_time
from sbsrs.studies.reslot.payback import Payback
from sbsrs.studies.run.outcome import Replay
from sbsrs.studies.run.request import PROOF_DAYS
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.saving import days_a_week

NET_OF = "refill trips and refills by hand"
_NOTHING = 0.0005  # a share that rounds to 0.0%
_PLACES = {"fixed": "better places", "nearest": "better aisles", "zones": "better aisles and classes"}
_FLAG = re.compile(r" \(--[^)]*\)")


def repack_rule(scenario: Scenario) -> str:
    return (
        f"Rule: take the number of repacks that leaves most time after {scenario.horizon_days:,} working days, once "
        f"its tote moves and repacks are paid for. {site_hour_sentence(scenario)}"
    )


def site_hour_sentence(scenario: Scenario) -> str:
    hours = "an hour" if scenario.site_hour == 1 else f"{scenario.site_hour:g} hours"
    return f"An hour of machine time counts like {hours} of one person."


def headline(result: Result) -> str:
    return " ".join(lead_and_second(result)).strip()


def lead_and_second(result: Result) -> tuple[str, str]:
    """The saving to expect, and then that on the given days. Without the first, the other leads."""
    if result.request.recommend and result.is_unchanged:
        return leave_sentence(result), given_sentence(result)
    expected, given = expected_sentence(result), given_sentence(result)
    return (expected, given) if expected else (given, "")


def is_a_gain(result: Result) -> bool:
    """Whether the result may be shown as a success."""
    if result.payback and result.expected and result.payback.gain_seconds <= 0:
        return False
    return result.expected.low > 0 if result.expected else (result.saved_seconds or 0) > 0


def judged_days(result: Result) -> str:
    return "unseen days" if result.expected else "the given days"


def weekly_seconds(result: Result, daily_seconds: float) -> float:
    return daily_seconds * days_a_week(result.request.days)


def expected_sentence(result: Result) -> str:
    """The saving on unseen days. Empty if the plan was not tested on any."""
    saving, baseline = result.expected, result.outcome.baseline
    if not (saving and baseline):
        return ""
    if result.is_unchanged:
        return f"The search found nothing better than {baseline.name}, so this plan saves nothing."
    week = weekly_seconds(result, saving.baseline_seconds / saving.days)
    unit, seconds = ("hours", 3600) if abs(saving.share) * week >= 3600 else ("minutes", 60)
    size, low, high = (f"{share * week / seconds:z,.1f}" for share in (abs(saving.share), saving.low, saving.high))
    sentence = (
        f"On unseen days, expect this plan to {'save' if saving.share >= 0 else 'cost'} {size} {unit} of machine time "
        f"a week ({abs(saving.share):.1%}) against {baseline.name}"
    )
    if saving.days == 1:
        return f"{sentence}. One day gives no range and proves nothing, so by this test the moves are not worth making."
    span = f"{low} to {high} {unit} ({saving.low:z.1%} to {saving.high:z.1%})"
    sentence += f", within a range of {span}." if saving.share >= 0 else f", with a saving in the range of {span}."
    sentence += _net_of_refills(result, saving.share)
    if saving.low > 0:
        if (payback := result.payback) and payback.gain_seconds <= 0:
            return f"{sentence} But its work does not pay back within {payback.horizon_days:,} working days."
        return sentence
    cause = "The range includes zero" if saving.high >= 0 else "That is no saving"
    return f"{sentence} {cause}, so the moves are not worth making."


def _net_of_refills(result: Result, in_picking: float) -> str:
    assert result.judged
    plan, baseline = result.judged
    net = f"{plan.net_saving(baseline):z.1%}"
    return "" if net == f"{in_picking:z.1%}" else f" That is in picking. Net of refill trips, the saving is {net}."


def given_sentence(result: Result) -> str:
    """The saving on the days that the plan was made from."""
    baseline, saved, total = result.outcome.baseline, result.saved_seconds, duration(result.total_seconds)
    if baseline is None or saved is None:
        return f"This plan takes {total} of machine time."
    against, share = baseline.name, abs(saved) / baseline.total_seconds
    plan = "On the days that it was made from, it" if result.expected else "This plan"
    if share < _NOTHING:
        return f"{plan} takes {total} of machine time, the same as {against}."
    refills = _refills(result.replay, baseline.replay)
    return (
        f"{plan} {'saves' if saved > 0 else 'costs'} {duration(abs(saved))} ({share:.1%}) against {against}: "
        f"{total} of machine time instead of {duration(baseline.total_seconds)}.{refills}"
    )


def _refills(plan: Replay, baseline: Replay) -> str:
    more = plan.refills.seconds - baseline.refills.seconds
    if abs(more) < 1:
        return ""
    return f" Refill trips take {duration(abs(more))} {'more' if more > 0 else 'less'}."


def proof_sentence(result: Result) -> str:
    """How the saving was tested, or why it was not."""
    request, days = result.request, len(result.request.days)
    if result.expected:
        then = " The plan itself was then made from all days." if request.prove and not result.is_unchanged else ""
        few = f" That is few: a firm range needs {PROOF_DAYS} working days in all." if days < PROOF_DAYS else ""
        tested = f"The latest {result.expected.days:,} of {days:,} working days were hidden from a search"
        return f"{tested}, and its plan was timed on them.{few}{then}"
    if not result.outcome.baseline:
        return ""
    caution = "Expect less on future orders: this saving is on the very days that the plan was fitted to."
    if request.prove:
        return f"{caution} The search was stopped before the proof was done."
    return f"{caution} {too_short_sentence(days) or 'Prove it on unseen days to see how much less (--prove).'}"


def too_short_sentence(days: int) -> str:
    """Empty if so many working days are enough for a proof."""
    if days >= PROOF_DAYS:
        return ""
    has = counted(days, "working day")
    return f"The history is too short for a proof on unseen days: it has {has}, and needs {PROOF_DAYS}."


def payback_sentence(result: Result) -> str:
    if not (payback := result.payback):
        return ""
    classes, new = classes_sentence(result), result.work.new_holdings
    placing = f"New goods take {counted(new, 'step')} by hand, with any plan." if new else ""
    if not (payback.tote_moves or payback.repacks):
        nothing = "Nothing else has to move" if new else "Nothing has to move"
        return " ".join(filter(None, [placing, f"{nothing}{', but classes change' if classes else ''}.", classes]))
    work = (
        f"This plan takes {counted(payback.tote_moves, 'tote move')} ({duration(payback.move_seconds)} of machine "
        f"time) and {counted(payback.repacks, 'repack')} ({repack_time(result, payback)})."
    )
    saving = f"Net of {NET_OF}, it saves {duration(payback.daily_seconds)} a day on {judged_days(result)}"
    only_needed = payback.needed_seconds and not payback.work_seconds
    worth = "That much is needed with any plan." if only_needed else f"{saving}, so it {pays(payback)}."
    return " ".join(filter(None, [work, worth, placing, classes]))


def refills_sentence(result: Result) -> str:
    """Trips and refills before and after, and what a person's refills cost."""
    if not (counts := before_and_after(result)):
        return ""
    trips, refill_trips, by_hand = (_from_to(*pair) for pair in counts.values())
    sentence = f"On the given days, tote trips {trips}, refill trips {refill_trips}, and refills by hand {by_hand}."
    return f"{sentence} {refill_work_sentence(result)}".strip()


def _from_to(before: int, after: int) -> str:
    if before == after:
        return f"stay at {after:,}"
    share = f" ({after / before - 1:+.1%})" if before else ""
    return f"{'rise' if after > before else 'fall'} from {before:,} to {after:,}{share}"


def refill_work_sentence(result: Result) -> str:
    """Empty unless the plan changes the number of refills."""
    before, after = before_and_after(result).get("Refills by hand", (0, 0))
    if before == after:
        return ""
    each, days = result.request.scenario.seconds_a_refill, result.problem.days
    work = f"{duration(abs(after - before) * each / days)} {'more' if after > before else 'less'}"
    return f"At {each:g} s a refill, that is {work} work a day for a person."


def picking_sentence(result: Result) -> str:
    """What the rule `fewest` asks of the site. Empty under `oldest`."""
    request = result.request
    if not request.scenario.any_tote_serves:
        return ""
    rules = request.scenario.rules_for(request.orders)
    kept = sum(bool(rules.of(good.sku).oldest_first) for good in request.stocked.goods)
    sentences = ["Any tote of a good may serve.", FEWEST_NEEDS]
    if kept:
        sentences.append(f"The oldest still goes first for {counted(kept, 'good')} marked so.")
    if divided := int(result.divided.sum()):
        sentences.append(f"The plan divides the stock of {counted(divided, 'good')} into portions.")
    return " ".join(sentences)


def rule_sentence(result: Result) -> str:
    """What the rule `fewest` gains by itself, apart from the plan. Empty under `oldest`."""
    parts, baseline = result.rule_and_plan, result.outcome.baseline
    if not (parts and baseline):
        return ""
    rule = f"{'saves' if parts.rule >= 0 else 'costs'} {abs(parts.rule):.1%}"
    plan = f"The plan takes {parts.plan:z.1%} off the rest, which makes {parts.together:z.1%} together."
    return (
        f"With {baseline.name} and no work at all, the rule alone {rule} against picking oldest first. "
        f"{'The plan adds nothing.' if result.is_unchanged else plan} {rule_basis(result)}"
    )


def rule_basis(result: Result) -> str:
    return (
        f"These shares are of {judged_days(result)}, with refill trips. All other savings are the plan's alone, as "
        "both racks are timed with any tote serving."
    )


def classes_sentence(result: Result) -> str:
    """Empty unless totes get new classes."""
    if not (changes := result.class_changes):
        return ""
    return f"The saving needs a new class in your WMS for {counted(changes, 'tote')}."


def bins_sentence(result: Result) -> str:
    """Empty where totes keep their bins."""
    scenario = result.request.scenario
    if not scenario.totes_roam:
        return ""
    lasting = "goods, its aisle and its class" if scenario.put_away == "zones" else "goods and its aisle"
    return f"The plan's bins are only where totes start. What lasts is a tote's {lasting}."


def stale_bins_sentence(result: Result) -> str:
    """For the move list. Empty without one, and where totes keep their bins."""
    if not (result.request.scenario.totes_roam and result.request.current):
        return ""
    return (
        "For the move list, find a tote by its number or its goods, as it may have left its listed bin. Any free bin "
        "of the right aisle will do for a tote move."
    )


def repack_time(result: Result, payback: Payback) -> str:
    """A holding that is set aside is handled again, and one that is sold out not at all."""
    handlings, minutes = result.work.handlings, result.request.scenario.repack_minutes
    what = "" if handlings == payback.repacks else f" for {counted(handlings, 'handling')}"
    return f"{duration(payback.repack_seconds)}{what} at {minutes:g} min each"


def pays(payback: Payback) -> str:
    return "never pays back" if payback.days is None else f"pays back in {payback_time(payback)}"


def leave_sentence(result: Result) -> str:
    baseline = result.outcome.baseline
    if baseline and baseline.unmended_seconds is not None:
        what = "Only mend what breaks a limit or rule"
    else:
        what = "Place the new goods, and leave the rest" if any(result.needed_work) else "Leave the rack as it is"
    return f"{what}: no plan tried is shown to pay within {result.request.scenario.horizon_days:,} working days."


def repack_sentence(result: Result) -> str:
    """The recommended number of repacks. Empty without a proof from today's rack, and where the headline has it."""
    ladder, advised = result.ladder, result.advised
    if result.request.recommend and advised:
        return (
            f"This is the plan that pays best. After {advised.horizon_days:,} working days it leaves "
            f"{duration(advised.gain_seconds)} of machine time, with its work paid for."
        )
    if result.request.recommend or not ladder:
        return ""
    if advised is None:
        return leave_sentence(result)
    week = duration(weekly_seconds(result, advised.daily_seconds))
    if advised == ladder[-1]:
        limited = "" if result.request.max_repacks is None else " More repacks than its budget were not tried."
        return f"Keep to this plan: fewer repacks do no better. Net of refills, it saves {week} a week.{limited}"
    choice = f"Allow {counted(advised.repacks, 'repack')}" if advised.repacks else "Move whole totes only"
    return (
        f"{choice} (--max-repacks {advised.repacks}). That should save {week} a week net of refills, and it "
        f"{pays(advised)}."
    )


def sources_sentence(result: Result) -> str:
    if not (parts := result.sources):
        return ""
    return (
        f"On {judged_days(result)}, fewer trips save {parts.fewer_trips:z.1%} and {places_phrase(result)} "
        f"{parts.better_places:z.1%}. {controller_sentence(result)}"
    ).strip()


def places_phrase(result: Result) -> str:
    """What the plan decides besides tote-mates."""
    return _PLACES[result.request.scenario.put_away]


def controller_sentence(result: Result) -> str:
    """Empty under `dispatch`, where the order of trips is not ours."""
    scenario = result.request.scenario
    if not (parts := result.sources and result.sources.sequencing):
        return ""
    if scenario.sequencing == "arrival":
        return "Totes are fetched as their lines arrive, so no special controller is needed."
    return (
        f"Sequencing takes another {parts.gain:z.1%} off the plan's time, but needs a controller that follows "
        "our order of trips. Both racks are timed with one, so it is not part of the saving. If yours works in arrival "
        f"order, the plan saves {parts.by_arrival:z.1%}, or {parts.with_new_controller:z.1%} if you also change it to "
        "our order."
    )


def bottleneck_sentence(result: Result) -> str:
    schedule, lifts = result.schedule, result.request.scenario.site.lifts
    loads = (
        f"lifts are busy {schedule.lift_load:.0%} of an aisle's working time, and shuttles {schedule.shuttle_load:.0%}"
    )
    stations = f"{schedule.station_share:.0%} of the time"
    if schedule.bottleneck == "stations":
        return (
            f"The pick stations are the bottleneck: they set the pace for {stations}. Slotting will gain little, "
            "since it can only spare them totes. More or faster stations would gain more."
        )
    machine = (
        "The shuttles are" if schedule.bottleneck == "shuttles" else "The lift is" if lifts == 1 else "The lifts are"
    )
    return f"{machine} the bottleneck: {loads}." + f" The stations set the pace for {stations}." * (
        schedule.station_share > 0
    )


def sentences(result: Result, with_flags: bool = True) -> dict[str, str]:
    """Everything after the headline, by its label, in the order in which it is read."""
    advice = repack_sentence(result)
    found = {
        "How it was tested": proof_sentence(result),
        "Picking": picking_sentence(result),
        "Rule and plan": rule_sentence(result),
        "Trips and refills": refills_sentence(result),
        "Payback": payback_sentence(result),
        "Recommendation": advice and f"{advice} {repack_rule(result.request.scenario)}",
        "What lasts": f"{bins_sentence(result)} {stale_bins_sentence(result)}".strip(),
        "Where it comes from": sources_sentence(result),
        "What limits the site": bottleneck_sentence(result),
    }
    return {label: text if with_flags else _FLAG.sub("", text) for label, text in found.items() if text}
