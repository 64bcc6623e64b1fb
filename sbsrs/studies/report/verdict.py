"""What a result says to a manager: the saving to expect, its price, its causes, and the site's limit."""

from sbsrs.studies.report.words import counted, duration
from sbsrs.studies.reslot.payback import HORIZON_DAYS, Payback
from sbsrs.studies.run.outcome import BASELINES, Replay
from sbsrs.studies.run.request import PROOF_DAYS
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.saving import days_a_week

_NOTHING = 0.0005  # a share that rounds to 0.0%
REPACK_RULE = (
    f"Rule: of the repack budgets tried on unseen days, the one that leaves most time after {HORIZON_DAYS} working "
    "days, once its tote moves and repacks are paid for. An hour of a person counts like an hour of the machines."
)


def headline(result: Result) -> str:
    return " ".join(filter(None, (expected_sentence(result), given_sentence(result))))


def weekly_seconds(result: Result, daily_seconds: float) -> float:
    return daily_seconds * days_a_week(result.request.days)


def expected_sentence(result: Result) -> str:
    """The saving on unseen days. Empty if the plan was not tested on any."""
    saving, unseen, baseline = result.expected, result.outcome.unseen, result.outcome.baseline
    if not (saving and unseen and baseline):
        return ""
    week = weekly_seconds(result, saving.baseline_seconds / saving.days)
    low, high = (f"{share * week / 3600:,.1f}" for share in (saving.low, saving.high))
    span = (
        f"range {low} to {high} h, {saving.low:.1%} to {saving.high:.1%}"
        if saving.days > 1
        else "one day gives no range"
    )
    refills = _refills(unseen.plan, unseen.baseline, weekly_seconds(result, 1 / saving.days), " a week")
    sentence = (
        f"On unseen days, expect this plan to {'save' if saving.share >= 0 else 'cost'} "
        f"{duration(abs(saving.share) * week)} of machine time a week ({abs(saving.share):.1%}) against "
        f"{BASELINES[baseline.kind]} ({span}).{refills}"
    )
    if saving.low > 0:
        return sentence
    cause = "The range includes zero" if saving.high >= 0 else "That is no saving"
    return f"{sentence} {cause}, so the moves are not worth making."


def given_sentence(result: Result) -> str:
    """The saving on the days that the plan was made from."""
    baseline, saved, total = result.outcome.baseline, result.saved_seconds, duration(result.total_seconds)
    if baseline is None or saved is None:
        return f"This plan takes {total} of machine time."
    against, share = BASELINES[baseline.kind], abs(saved) / baseline.total_seconds
    plan = "On the days that it was made from, it" if result.expected else "This plan"
    if share < _NOTHING:
        return f"{plan} takes {total} of machine time, the same as {against}."
    refills = _refills(result.replay, baseline.replay)
    return (
        f"{plan} {'saves' if saved > 0 else 'costs'} {duration(abs(saved))} ({share:.1%}) against {against}: "
        f"{total} of machine time instead of {duration(baseline.total_seconds)}.{refills}"
    )


def _refills(plan: Replay, baseline: Replay, factor: float = 1.0, period: str = "") -> str:
    more = (plan.refills.seconds - baseline.refills.seconds) * factor
    if abs(more) < 1:
        return ""
    return f" Refill trips take {duration(abs(more))}{period} {'more' if more > 0 else 'less'}."


def proof_sentence(result: Result) -> str:
    """How the saving was tested, or why it was not."""
    request, days = result.request, len(result.request.days)
    if result.expected:
        then = " The plan itself was then made from all days." * request.prove
        few = f" That is few: a firm range needs {PROOF_DAYS} working days in all." * (days < PROOF_DAYS)
        tested = f"The latest {result.expected.days:,} of {days:,} working days were hidden from a search"
        return f"{tested}, and its plan was timed on them.{few}{then}"
    if not result.outcome.baseline:
        return ""
    caution = "Expect less on future orders: this saving is on the very days that the plan was fitted to."
    if days < PROOF_DAYS:
        return (
            f"{caution} With {counted(days, 'working day')}, the history is too short to test: it takes {PROOF_DAYS}."
        )
    return f"{caution} Prove it on unseen days to see how much (--prove)."


def payback_sentence(result: Result) -> str:
    if not (payback := result.payback):
        return ""
    if not payback.work_seconds and not payback.repacks:
        return "Nothing has to move."
    minutes = result.request.scenario.repack_minutes
    work = (
        f"It takes {counted(payback.tote_moves, 'tote move')} ({duration(payback.move_seconds)} of machine time) and "
        f"{counted(payback.repacks, 'repack')} ({duration(payback.repack_seconds)} at {minutes:g} min each)."
    )
    basis = "the expected saving" if result.expected else "the saving on the given days"
    return f"{work} By {basis}, net of refill trips, that work {pays(payback)}."


def pays(payback: Payback) -> str:
    days = payback.days
    return "never pays back" if days is None else f"pays back in {counted(max(1, round(days)), 'working day')}"


def repack_sentence(result: Result) -> str:
    """The recommended number of repacks. Empty without a proof from today's rack."""
    ladder, advised = result.ladder, result.advised
    if not ladder:
        return ""
    if advised is None:
        return f"Leave the rack as it is: no plan tried is shown to pay within {HORIZON_DAYS} working days."
    week = duration(weekly_seconds(result, advised.daily_seconds))
    if advised == ladder[-1]:
        return (
            f"Keep to this plan: no plan with fewer repacks does better. Net of refill trips, it saves {week} a week."
        )
    choice = (
        f"Allow {counted(advised.repacks, 'repack')}" if advised.repacks else "Move whole totes only, with no repacks"
    )
    return (
        f"{choice} (--max-repacks {advised.repacks}). Net of refill trips, that should save {week} a week, and it "
        f"{pays(advised)}. Further repacks take longer than they save within {HORIZON_DAYS} working days."
    )


def sources_sentence(result: Result) -> str:
    if not (parts := result.sources):
        return ""
    split = f"fewer trips give {parts.fewer_trips:.1%}, better places {parts.better_places:.1%}"
    opening = f"Of the saving on {'unseen' if result.expected else 'the given'} days, {split}"
    if result.request.scenario.sequencing == "arrival":
        return f"{opening}, and sequencing nothing: totes are fetched as their lines arrive."
    return (
        f"{opening}, and sequencing {parts.sequencing:.1%}. Sequencing needs a controller that follows our order of "
        f"trips, and both racks are timed with one. With one that works in arrival order, the plan saves "
        f"{parts.by_arrival:.1%}. Changing from that to our order as well would save {parts.with_new_controller:.1%}."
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


def sentences(result: Result) -> dict[str, str]:
    """Everything after the headline, by its label, in the order in which it is read."""
    advice = repack_sentence(result)
    found = {
        "How it was tested": proof_sentence(result),
        "Payback": payback_sentence(result),
        "Recommendation": advice and f"{advice} {REPACK_RULE}",
        "Where it comes from": sources_sentence(result),
        "Bottleneck": bottleneck_sentence(result),
    }
    return {label: text for label, text in found.items() if text}
