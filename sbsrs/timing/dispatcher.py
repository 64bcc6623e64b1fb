"""Replaying batches under the timing `dispatch`, in all aisles, with a memory of where the totes stand."""

import functools
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints
from sbsrs.model.scenario import Scenario
from sbsrs.timing.dispatch import LOG_COLUMNS, LOG_ROWS_A_TOTE, Controller, Trips, new_aisle, run_aisle
from sbsrs.timing.machines import machines_of
from sbsrs.timing.put_away import Rack, slots_of
from sbsrs.timing.schedule import Schedule

Map = Callable[[Callable[[int], Any], Iterable[int]], Iterable[Any]]


class Start(NamedTuple):
    """The locations of the `totes`, each with its class, or with STAYS if it keeps its location."""

    totes: Ints
    kinds: Ints
    blocked: Bools


class Dispatcher:
    """Without a `start`, every tote goes back to its own location."""

    def __init__(self, scenario: Scenario, start: Start | None = None) -> None:
        self._aisles, self._machines = scenario.site.aisles, machines_of(scenario.site, scenario.timing)
        slots = slots_of(scenario, self._machines)
        self._controller = Controller(scenario.in_flight, scenario.loop_seconds, slots)
        nothing = np.zeros(0, np.int64)
        self.rack = Rack(scenario, slots, *(start or (nothing, nothing, np.ones(scenario.site.locations, np.bool_))))

    def replay(self, first: Ints, wanted: Ints, each: Map = map) -> Trips:
        """`each` may run the aisles side by side."""
        trips = self._trips(first, wanted)
        batches, no_log = np.arange(len(trips.seconds)), np.zeros((0, LOG_COLUMNS))
        list(each(lambda aisle: self._run(trips, aisle, batches, no_log), range(self._aisles)))
        return trips

    def log(self, first: Ints, wanted: Ints, batch: int, aisle: int) -> Floats:
        """Replay one aisle up to this batch, and give the stretches of work in it."""
        trips, i = self._trips(first, wanted), batch * self._aisles + aisle
        log = np.zeros((LOG_ROWS_A_TOTE * (first[i + 1] - first[i]) + 1, LOG_COLUMNS))
        self._run(trips, aisle, np.arange(batch), log[:0])
        self._run(trips, aisle, np.array([batch]), log)
        return log[1 : int(log[0, 0]) + 1]

    def _trips(self, first: Ints, wanted: Ints) -> Trips:
        return Trips(first, wanted, np.empty_like(wanted), np.zeros((len(first) - 1, 3)).reshape(-1, self._aisles, 3))

    def _run(self, trips: Trips, aisle: int, batches: Ints, log: Floats) -> None:
        longest = int(np.max(trips.first[aisle + 1 :: self._aisles] - trips.first[aisle : -1 : self._aisles]))
        scratch = new_aisle(self._machines, longest)
        run_aisle(self._machines, self._controller, self.rack.aisle(aisle), scratch, trips, aisle, batches, log)


@dataclass(frozen=True, eq=False)
class Dispatched(Schedule):
    """Its `trips` are in the order of their fetches, from where the totes then stood.

    `standing[location]` is where the tote that the plan has there stands in the end. `restart` gives a dispatcher as
    it was before the first batch.
    """

    replayed: Trips
    standing: Ints
    restart: Callable[[], Dispatcher]

    @functools.cached_property
    def _seconds(self) -> Floats:
        return self.replayed.seconds

    def log(self, batch: int, aisle: int) -> Floats:
        return self.restart().log(self.first, self.replayed.wanted, batch, aisle)
