"""What one aisle manages for random locations, to hold against the vendor's rated figure."""

from typing import NamedTuple

import numpy as np

from sbsrs.errors import InputError
from sbsrs.model.scenario import CONTROLLER_RANGES, Scenario
from sbsrs.model.site import EQUIPMENT_RANGES, Site
from sbsrs.timing.lone_aisle import lone_aisle
from sbsrs.timing.machines import spots_of

TOTES = 5000  # enough to bring chance down to about 1%
_HANDLES = ("lift_handle", "shuttle_handle")
_NO_LOOP = {"loop_seconds": 0, "in_flight": CONTROLLER_RANGES["in_flight"][1]}
_HALVINGS = 18  # from the longest handling time down to under a hundredth of a second


class Throughput(NamedTuple):
    """Each tote goes out and comes back. `busiest` is "lift" or "shuttles"."""

    totes_an_hour: float
    busiest: str


def random_trips(site: Site) -> np.ndarray:
    """Numbered locations of the first aisle, the same on every call."""
    return np.random.default_rng(0).integers(site.locations // site.aisles, size=TOTES)


def throughput(scenario: Scenario) -> Throughput:
    """The totes are wanted in the order drawn, and go back to their bins. No station holds them up."""
    site = scenario.site
    spots, first = spots_of(site, random_trips(site)), np.array([0, TOTES], np.int64)
    total, lifts, shuttles = lone_aisle(scenario, first, spots)[0].tolist()
    return Throughput(3600 * TOTES / total, "lift" if lifts / site.lifts >= shuttles / site.shuttles else "shuttles")


def matching_handles(scenario: Scenario, rated: float) -> dict[str, float]:
    """The handling times that give `rated` totes an hour. They keep their ratio, which one figure cannot tell."""
    site = scenario.site
    like = site if site.lift_handle or site.shuttle_handle else Site()
    longest = max(getattr(like, name) for name in _HANDLES)

    def handles(seconds: float) -> dict[str, float]:
        return {name: round(seconds * getattr(like, name) / longest, 2) for name in _HANDLES}

    def at(seconds: float) -> Throughput:
        return throughput(scenario.changed(handles(seconds)))

    low, high = EQUIPMENT_RANGES["shuttle_handle"]
    if rated > (best := at(low)).totes_an_hour:
        cure = "the lifts per aisle, their" if best.busiest == "lift" else "the shuttles per aisle, their"
        rear = " The extra time at rear locations counts too." * (site.depth > 1)
        if scenario.dispatched and rated <= throughput(scenario.changed(handles(low) | _NO_LOOP)).totes_an_hour:
            raise InputError(
                f"No handling time reaches {rated:,g} totes an hour while only {scenario.in_flight} totes of an aisle "
                f"may be out, for {scenario.loop_seconds:g} s each at the pick loop. Check those two settings."
            )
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
