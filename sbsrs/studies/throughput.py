"""What one aisle manages for random locations, to hold against the vendor's rated figure."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sbsrs.errors import InputError
from sbsrs.model.site import EQUIPMENT_RANGES, Site
from sbsrs.timing.aisle import log_shape, time_aisles
from sbsrs.timing.machines import machines_of, new_state, spots_of

TOTES = 5000  # enough to bring chance down to about 1%
_HANDLES = ("lift_handle", "shuttle_handle")
_HALVINGS = 18  # from the longest handling time down to under a hundredth of a second


class Throughput(NamedTuple):
    """Each tote goes out and comes back. `busiest` is "lift" or "shuttles"."""

    totes_an_hour: float
    busiest: str


def random_trips(site: Site) -> np.ndarray:
    """Numbered locations of the first aisle, the same on every call."""
    return np.random.default_rng(0).integers(site.locations // site.aisles, size=TOTES)


def throughput(site: Site, timing: str) -> Throughput:
    """The totes are fetched in the order drawn, and no station holds them up."""
    machines, seconds = machines_of(site, timing), np.zeros((1, 3))
    spots, first = spots_of(site, random_trips(site)), np.array([0, TOTES], np.int64)
    time_aisles(machines, new_state(machines), spots, first, np.zeros(log_shape(TOTES)), seconds)
    total, lifts, shuttles = seconds[0].tolist()
    return Throughput(3600 * TOTES / total, "lift" if lifts / site.lifts >= shuttles / site.shuttles else "shuttles")


def matching_handles(site: Site, timing: str, rated: float) -> dict[str, float]:
    """The handling times that give `rated` totes an hour. They keep their ratio, which one figure cannot tell."""
    like = site if site.lift_handle or site.shuttle_handle else Site()
    longest = max(getattr(like, name) for name in _HANDLES)

    def handles(seconds: float) -> dict[str, float]:
        return {name: round(seconds * getattr(like, name) / longest, 2) for name in _HANDLES}

    def at(seconds: float) -> Throughput:
        return throughput(replace(site, **handles(seconds)), timing)  # type: ignore[arg-type]

    low, high = EQUIPMENT_RANGES["shuttle_handle"]
    if rated > (best := at(low)).totes_an_hour:
        cure = "the lifts per aisle, their" if best.busiest == "lift" else "the shuttles per aisle, their"
        rear = " The extra time at rear locations counts too." * (site.depth > 1)
        raise InputError(
            f"No handling time reaches {rated:,g} totes an hour. With none at all, an aisle manages "
            f"{best.totes_an_hour:,.0f}, limited by the travel of the {best.busiest}. Check {cure} speed and "
            f"acceleration, and the rack's size.{rear} If the vendor counts out and back as two moves, halve the "
            "figure."
        )
    if rated < at(high).totes_an_hour:
        raise InputError(
            f"No handling time up to {high:g} s is as slow as {rated:,g} totes an hour. Check that the figure is for "
            "an hour."
        )
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        low, high = (middle, high) if at(middle).totes_an_hour > rated else (low, middle)
    return handles(low)
