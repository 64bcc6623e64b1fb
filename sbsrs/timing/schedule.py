"""The order in which every aisle fetches its totes in every batch, and what that takes."""

import functools
from dataclasses import dataclass

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.model.batches import Batches
from sbsrs.model.scenario import Scenario
from sbsrs.timing.aisle import log_shape, time_aisles
from sbsrs.timing.machines import machines_of, new_state, spots_of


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

    @property
    def batch_seconds(self) -> Floats:
        """Equation (9): a batch takes as long as its slowest aisle."""
        return np.asarray(self.aisle_seconds.max(axis=1))

    @functools.cached_property
    def total_seconds(self) -> float:
        """Equation (10)."""
        return float(self.batch_seconds.sum())

    @property
    def lift_load(self) -> float:
        return min(1.0, float(self._seconds[:, :, 1].sum() / self.aisle_seconds.sum()))

    @property
    def shuttle_load(self) -> float:
        return min(1.0, float(self._seconds[:, :, 2].sum() / self.aisle_seconds.sum() / self.scenario.site.shuttles))

    @property
    def overruns(self) -> int:
        """How many batches take longer than their window lasts."""
        return int(np.sum(self.batch_seconds > (self.batches.end - self.batches.start).astype(np.int64)))

    @property
    def of_trip(self) -> Ints:
        """The index into `first` of each trip."""
        return np.repeat(np.arange(len(self.first) - 1), np.diff(self.first))

    def sequence(self, batch: int, aisle: int) -> Ints:
        """The trips of one batch in one aisle, both counted from 0."""
        i = batch * self.scenario.site.aisles + aisle
        return self.trips[self.first[i] : self.first[i + 1]]
