"""Today's rack and the last plan under the settings as they are now, beside the figures from before."""

from collections.abc import Callable

import streamlit as st

from sbsrs.errors import InputError
from sbsrs.search.runtime.warmup import needs_compiling, warm_up_for
from sbsrs.studies.report.at_a_glance import roughly
from sbsrs.studies.report.words import order_of_trips, setting_phrase
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.what_if import LAST_PLAN, RackTiming, Timing, as_replayed, timing_of
from sbsrs.timing.waits import WAIT_SHARE
from sbsrs.ui.optimize import actions
from sbsrs.ui.optimize.peak_load import peak_load
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.widgets.text import literal

_KEPT, _MOST_NAMED = 4, 3
_FIGURES: dict[str, tuple[str, Callable[[float], str], str]] = {
    "weekly_seconds": ("Machine time a week", roughly, "On the given days, with refill trips."),
    "wait": (f"{WAIT_SHARE:.0%} of lines within", roughly, "From a line's time in the export until its batch is done."),
    "overruns": ("Late batches", "{:,}".format, "Those that are not done when the next is due."),
}


def timings(space: Workspace) -> tuple[Timing, Timing | None] | None:
    """Now, and before: under the result's settings, or else under the ones last tried. None if it cannot be timed."""
    try:
        request, last = actions.request_of(space), space.result
        if needs_compiling(request.scenario):
            return None
        last = last if last and last.request.orders.digest == request.orders.digest else None
        now = _timing(space, request, last)
        if last:
            before = _timing(space, last.request, last)
            return now, None if before is now else before
    except InputError:  # the page says why, and else Run will
        return None
    data = _data_of(request)
    return now, next(
        (each for key, each in reversed(space.timings.items()) if each is not now and key[0] == data), None
    )


def _data_of(request: Request) -> str:
    return request.orders.digest + (request.current.digest if request.current else "")


def _timing(space: Workspace, request: Request, last: Result | None) -> Timing:
    request = as_replayed(request, last)
    key, kept = (_data_of(request), request.key, last.outcome if last else None), dict(space.timings)
    if key not in kept:
        with st.spinner("Timing"):
            warm_up_for(request.scenario)
            kept[key] = timing_of(request, last)
    timing = kept.pop(key)
    space.timings = dict([*kept.items(), (key, timing)][-_KEPT:])
    return timing


def figures(now: Timing, before: Timing | None) -> None:
    if before:
        st.markdown(f"**What if:** {literal(_changes(now, before))}")
    for name, rack in now.racks.items():
        with st.container(border=True, gap="xxsmall"):
            st.markdown(f"**{name}**")
            _row(rack, before and before.racks.get(name))
    if before and LAST_PLAN in before.racks and LAST_PLAN not in now.racks:
        st.caption("The last plan does not fit these settings.")
    if not now.scenario.dispatched:
        st.caption("These are quick estimates. Run works out a better order of trips, and so gives shorter times.")


def _row(now: RackTiming, before: RackTiming | None) -> None:
    for slot, (field, (label, shown, meaning)) in zip(st.columns(len(_FIGURES)), _FIGURES.items(), strict=True):
        value = getattr(now, field)
        if before is None:
            slot.metric(label, shown(value), help=meaning)
            continue
        old = getattr(before, field)
        same, better = shown(value) == shown(old), value < old
        slot.metric(
            label,
            shown(value),
            "as before" if same else f"from {shown(old)}",
            "off" if same else "green" if better else "red",
            delta_arrow="off" if same else "down" if better else "up",
            help=meaning,
        )


def _changes(now: Timing, before: Timing) -> str:
    scenario, old = now.scenario, before.scenario.settings()
    changed = [
        setting_phrase(name, value)
        for name, value in scenario.settings().items()
        if value != old[name] and value is not None and name not in ("ngmax", "portions", "timing", "sequencing")
    ]
    if (scenario.timing, scenario.sequencing) != (old["timing"], old["sequencing"]):
        changed.insert(0, "the paper's equations" if scenario.timing == "cycle" else order_of_trips(scenario).lower())
    return ", ".join(changed[:_MOST_NAMED]) + (", and more" if len(changed) > _MOST_NAMED else "") or "other settings"


def chart(now: Timing) -> None:
    peak_load(now.scenario, now.batches, {name: rack.batch_seconds for name, rack in now.racks.items()}, 250)


def beside_the_site(space: Workspace) -> None:
    if found := timings(space):
        figures(*found)
