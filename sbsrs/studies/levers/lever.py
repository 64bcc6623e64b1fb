"""A lever, and how levers are measured and ranked."""

from collections.abc import Iterable
from typing import NamedTuple

from sbsrs.studies.report.at_a_glance import roughly
from sbsrs.studies.run.recommending import LEAST_SAVING
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.saving import days_a_week

NAMES = {
    "put_away": "ABC zones",
    "picking": "Any-tote picking",
    "plan": "The re-slotting plan",
    "portions": "Portions",
    "shuttles": "One more shuttle",
    "lifts": "A second lift",
    "window": "A longer window",
    "batch_orders": "Larger batches",
}


class Lever(NamedTuple):
    """`saved` is seconds of machine time a week, net of refill trips, and `share` is that of today's time.

    Both are None until the lever has been measured. `key` is one of NAMES.
    """

    key: str
    takes: str
    saved: float | None = None
    share: float | None = None

    @property
    def name(self) -> str:
        return NAMES[self.key]


def judged(request: Request) -> Request:
    """The request whose days a run's saving is measured on: the unseen ones, if it has a `holdout`."""
    return request.trial if request.prove else request


def measured(key: str, takes: str, request: Request, days: int, before: float, after: float) -> Lever:
    """From the seconds that so many working `days` take today, and with the lever."""
    return Lever(key, takes, (before - after) / days * days_a_week(request.days), 1 - after / before)


def ranked(levers: Iterable[Lever]) -> list[Lever]:
    """The largest saving first, and those not yet known last."""
    return sorted(levers, key=lambda lever: (lever.saved is None, -(lever.saved or 0)))


def best_in_words(levers: Iterable[Lever]) -> str:
    """Empty until one has been measured."""
    order = ranked(levers)
    if not order or (best := order[0]).saved is None or best.share is None:
        return ""
    so_far = " so far" if order[-1].saved is None else ""
    if best.share < LEAST_SAVING:
        return f"No lever{so_far} saves as much as {LEAST_SAVING:.0%} of the machine time."
    return f"{best.name} would help most{so_far}: {roughly(best.saved)} less machine time a week."
