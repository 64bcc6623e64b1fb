"""A result in one sentence and four figures, for the first screen and the top of the workbook."""

from typing import NamedTuple

from sbsrs.studies.report import verdict
from sbsrs.studies.report.words import counted, duration, payback_time
from sbsrs.studies.run.result import Result
from sbsrs.timing.waits import WAIT_SHARE


class Figure(NamedTuple):
    """`note` is a few words under the value, and `meaning` what is given on request."""

    label: str
    value: str
    note: str
    meaning: str


def roughly(seconds: float) -> str:
    """Such as 11.6 h, 48 min or 32 s: short enough for large type."""
    if abs(seconds) >= 100 * 60:
        return f"{seconds / 3600:,.{1 if abs(seconds) < 100 * 3600 else 0}f} h"
    return f"{seconds / 60:.0f} min" if abs(seconds) >= 100 else f"{seconds:z.0f} s"


def weekly_saving(result: Result) -> tuple[float, float] | None:
    """In seconds and as a share, net of refill trips: on unseen days, or else on the given ones."""
    if not result.judged:
        return None
    plan, baseline = result.judged
    saved = baseline.with_refills - plan.with_refills
    return verdict.weekly_seconds(result, saved / len(plan.day_seconds)), plan.net_saving(baseline)


def one_sentence(result: Result) -> str:
    """What to do, and what it brings."""
    baseline, saving, payback = result.outcome.baseline, weekly_saving(result), result.payback
    if not (baseline and saving):
        return verdict.given_sentence(result)
    if result.is_unchanged:
        same = f"The search found nothing better than {baseline.name}."
        return verdict.leave_sentence(result) if result.request.recommend else same
    week = f"{roughly(saving[0])} of machine time a week"
    if saving[0] <= 0:
        return f"This plan saves nothing against {baseline.name}, so it is not worth making."
    if result.expected and result.expected.low <= 0:
        return f"This plan is not shown to be worth making: its saving of {week} may be chance."
    if payback and payback.gain_seconds <= 0:
        return f"This plan saves {week}, but does not pay back within {payback.horizon_days:,} working days."
    if not result.expected:
        return f"On the days that it was made from, this plan saves {week} against {baseline.name}."
    if payback:
        return f"Re-slot the rack by this plan, and expect to save {week}."
    return f"Slot the rack by this plan, and expect to save {week} against {baseline.name}."


def four_figures(result: Result) -> list[Figure]:
    if result.payback:
        return [_saved(result), _payback(result), _work(result), _wait(result)]
    return [_saved(result), _trips(result), _totes(result), _wait(result)]


def _saved(result: Result) -> Figure:
    if not (saving := weekly_saving(result)):
        return Figure("Machine time", roughly(result.total_seconds), "on the given days", verdict.headline(result))
    meaning = f"This is net of refill trips. The rest is of picking alone. {verdict.headline(result)}"
    return Figure("Saved a week", roughly(saving[0]), f"{saving[1]:z.1%} on {verdict.judged_days(result)}", meaning)


def _payback(result: Result) -> Figure:
    payback = result.payback
    assert payback
    value = payback_time(payback).replace("working ", "") if payback.work_seconds else "No work"
    meaning = f"{verdict.payback_sentence(result)} {verdict.site_hour_sentence(result.request.scenario)}"
    return Figure("Pays back in", value, "counting working days" if payback.work_seconds else "", meaning)


def _work(result: Result) -> Figure:
    work, changes = result.work, result.class_changes
    classes = f", {counted(changes, 'new class', 'new classes')}" if changes else ""
    meaning = "In a repack, a person puts a good into another tote. The machines do the tote moves."
    return Figure("Repacks", f"{work.repacks:,}", f"and {counted(work.tote_moves, 'tote move')}{classes}", meaning)


def _trips(result: Result) -> Figure:
    baseline = result.outcome.baseline
    before = f"{baseline.replay.tote_trips:,} before" if baseline else ""
    meaning = "How often a tote is fetched and put back, on the given days."
    return Figure("Tote trips", f"{len(result.outcome.trips):,}", before, meaning)


def _totes(result: Result) -> Figure:
    share = result.totes_used / result.request.scenario.bin_count
    return Figure("Totes used", f"{result.totes_used:,}", f"{share:.0%} of the rack", "Totes with at least one good.")


def _wait(result: Result) -> Figure:
    waits, before = result.waits(), result.baseline_waits()
    meaning = (
        f"On the given days, {WAIT_SHARE:.0%} of the order lines are picked within this time. A line waits from its "
        f"time in the export until its batch is done. The mean is {duration(float(waits.lines.mean()))}."
    )
    note = f"{roughly(before.within(WAIT_SHARE))} before" if before else ""
    return Figure(f"{WAIT_SHARE:.0%} of lines within", roughly(waits.within(WAIT_SHARE)), note, meaning)
