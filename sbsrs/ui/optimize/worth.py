"""Whether a plan is worth its work, and where its saving comes from."""

import streamlit as st

from sbsrs.studies.report import verdict, words
from sbsrs.studies.run.result import Result
from sbsrs.ui.optimize import actions
from sbsrs.ui.optimize.ladder import ladder
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets import buttons
from sbsrs.ui.widgets.text import message

_FEWER_TRIPS = "Goods that are ordered together share a tote, so fewer totes are fetched."
_BETTER_PLACES = {
    "fixed": "Busy totes stand where the machines reach them sooner, and share out the work.",
    "nearest": "The aisles share out the work more evenly.",
    "zones": "The aisles share out the work more evenly, and the busiest totes go back next to the lift.",
}
_SEQUENCING = "What our order of trips takes off the plan's time in arrival order."
_COUNTS = {
    "Tote trips": "How often a tote is fetched and put back.",
    "Refill trips": "How often a shared tote is fetched to refill a good that ran out. Machine time leaves them out.",
    "Refills by hand": "How often a holding runs empty, in a shared tote or not. A person refills each.",
}


def causes(result: Result) -> None:
    _rule_and_plan(result)
    _sources(result)
    _trips_and_refills(result)


def _rule_and_plan(result: Result) -> None:
    if not (needs := verdict.picking_sentence(result)):
        return
    if (parts := result.rule_and_plan) and result.outcome.baseline:
        shares = (
            ("The rule alone saves", parts.rule, f"With {result.outcome.baseline.name}, and no work"),
            ("The plan adds", parts.plan, "Of the rest, net of refill trips"),
            ("Together", parts.together, "Against picking oldest first"),
        )
        for slot, (label, share, note) in zip(st.columns(len(shares), border=True), shares, strict=True):
            slot.metric(label, f"{share:z.1%}", help=verdict.rule_basis(result))
            slot.caption(note)
    st.markdown(needs)


def _trips_and_refills(result: Result) -> None:
    if not ((counts := words.before_and_after(result)) and result.outcome.baseline):
        return
    for slot, (label, (before, after)) in zip(st.columns(len(counts), border=True), counts.items(), strict=True):
        change = f"{after / before - 1:+.1%}" if before and before != after else None
        slot.metric(label, f"{after:,}", change, "inverse", help=_COUNTS[label])
        slot.caption(f"{before:,} with {result.outcome.baseline.name}")
    taken = f"Refill trips take {words.duration(result.outcome.refills.seconds)}."
    net = f"The payback is net of {verdict.NET_OF}." if result.payback else ""
    st.caption(" ".join(filter(None, ["On the given days.", verdict.refill_work_sentence(result), taken, net])))


def payback(space: Workspace, result: Result) -> None:
    if not (work := result.payback):
        return
    if not (work.work_seconds or work.repacks):
        st.markdown(verdict.payback_sentence(result))
        _recommendation(space, result)
        return
    daily = (
        f"{words.duration(work.daily_seconds)} saved a day on {verdict.judged_days(result)}, net of {verdict.NET_OF}"
    )
    figures = (
        ("This plan pays back in", words.payback_time(work), daily),
        ("Tote moves", f"{work.tote_moves:,}", f"{words.duration(work.move_seconds)} of machine time"),
        ("Repacks", f"{work.repacks:,}", verdict.repack_time(result, work)),
    )
    for slot, (label, value, note) in zip(st.columns([3, 2, 2], border=True), figures, strict=True):
        slot.metric(label, value)
        slot.caption(note)
    if classes := verdict.classes_sentence(result):
        st.markdown(classes)
    _recommendation(space, result)


def _recommendation(space: Workspace, result: Result) -> None:
    if advice := verdict.repack_sentence(result):
        st.markdown(f"**Recommended:** {message(advice)}")
    if len(result.ladder) < 2:
        return

    def plan_again(repacks: int | None) -> None:
        space.settings["max_repacks"] = repacks
        buttons.press("run")

    ladder(result)
    own = result.advised if result.request.recommend else result.ladder[-1]
    others: dict[str, int | None] = {
        words.counted(rung.repacks, "repack"): rung.repacks for rung in result.ladder if rung != own
    }
    if not result.request.recommend:
        others["As many as pay"] = None
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown("Plan again with", help=verdict.repack_rule(result.request.scenario), width="content")
        for label, repacks in others.items():
            st.button(label, on_click=plan_again, args=(repacks,), disabled=actions.is_out_of_date(space, result))


def _sources(result: Result) -> None:
    if not ((parts := result.sources) and any(parts[:2])):
        return
    places = _BETTER_PLACES[result.request.scenario.put_away]
    shares = [
        ("Fewer trips", _FEWER_TRIPS, parts.fewer_trips),
        (verdict.places_phrase(result).capitalize(), places, parts.better_places),
    ]
    if parts.sequencing:
        shares.append(("Sequencing, on top", _SEQUENCING, parts.sequencing.gain))
    for slot, (label, meaning, share) in zip(st.columns(len(shares)), shares, strict=True):
        slot.metric(label, f"{share:z.1%}", help=meaning, border=True)
    st.caption(f"On {verdict.judged_days(result)}. {verdict.controller_sentence(result)}")
