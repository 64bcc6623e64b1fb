"""The order in which every aisle fetches its totes in every batch, and what that takes."""

import functools
from dataclasses import dataclass

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.model.batches import Batches
from sbsrs.model.scenario import Scenario
from sbsrs.timing.aisle import log_shape, time_aisles
from sbsrs.timing.machines import machines_of, new_state, spots_of, station_seconds


def bottleneck_of(lift_load: float, shuttle_load: float, station_share: float) -> str:
    """The stations if they set the pace for most of the time, or else the busier kind of machine."""
    return "stations" if station_share > 0.5 else "lift" if lift_load >= shuttle_load else "shuttles"


@dataclass(frozen=True, eq=False)
class Schedule:
    """Aisle `a` of batch `b` fetches `trips[first[i]:first[i + 1]]`, where `i = b * aisles + a`.

    A trip is a numbered location. Every figure here is the exact timing of these trips.
    """

    scenario: Scenario
    batches: Batches
    first: Ints
    trips: Ints

    @functools.cached_property
    def _seconds(self) -> Floats:
        site = self.scenario.site
        machines = machines_of(site, self.scenario.timing)
        seconds = np.zeros((len(self.first) - 1, 3))
        log = np.zeros(log_shape(int(np.diff(self.first).max())))
        time_aisles(machines, new_state(machines), spots_of(site, self.trips), self.first, log, seconds)
        return seconds.reshape(len(self.batches), site.aisles, 3)

    @property
    def aisle_seconds(self) -> Floats:
        return self._seconds[:, :, 0]

    @functools.cached_property
    def station_seconds(self) -> Floats:
        """What the pick stations take for each batch, or zeros without any."""
        site = self.scenario.site
        trips = np.diff(self.first[:: site.aisles])
        return station_seconds(machines_of(site, self.scenario.timing), trips, self.batches.lines)

    @functools.cached_property
    def batch_seconds(self) -> Floats:
        """Equation (9): a batch takes as long as its slowest aisle, or as the stations if they are slower."""
        return np.maximum(self.aisle_seconds.max(axis=1), self.station_seconds)

    @functools.cached_property
    def total_seconds(self) -> float:
        """Equation (10)."""
        return float(self.batch_seconds.sum())

    @property
    def lift_load(self) -> float:
        return min(1.0, float(self._seconds[:, :, 1].sum() / self.aisle_seconds.sum() / self.scenario.site.lifts))

    @property
    def shuttle_load(self) -> float:
        return min(1.0, float(self._seconds[:, :, 2].sum() / self.aisle_seconds.sum() / self.scenario.site.shuttles))

    @property
    def station_share(self) -> float:
        """The share of the total that lies in batches which wait for the stations, not for the rack."""
        return float(self.batch_seconds[self.station_seconds >= self.batch_seconds].sum() / self.total_seconds)

    @property
    def bottleneck(self) -> str:
        return bottleneck_of(self.lift_load, self.shuttle_load, self.station_share)

    @property
    def overruns(self) -> int:
        """How many batches take longer than their window lasts, or without windows, than until the next is released."""
        start, end = (times.astype(np.int64) for times in (self.batches.start, self.batches.end))
        allowed = end - start if self.scenario.batch_by == "window" else np.diff(end, append=np.inf)
        return int(np.sum(self.batch_seconds > allowed))

    @property
    def of_trip(self) -> Ints:
        """The index into `first` of each trip."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    def sequence(self, batch: int, aisle: int) -> Ints:
        """The trips of one batch in one aisle, both counted from 0."""
        i = batch * self.scenario.site.aisles + aisle
        return self.trips[self.first[i] : self.first[i + 1]]
