"""One aisle on its own, under any timing, with every tote going back to its location."""

from dataclasses import replace

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.model.scenario import Scenario
from sbsrs.timing.aisle import log_shape, time_aisles
from sbsrs.timing.dispatcher import Dispatcher
from sbsrs.timing.machines import machines_of, new_state


def lone_aisle(scenario: Scenario, first: Ints, spots: Ints) -> Floats:
    """The time, lift work and shuttle work of each batch `spots[first[i]:first[i + 1]]`, as its lines arrive."""
    if scenario.dispatched:
        alone = replace(scenario, site=replace(scenario.site, aisles=1))
        return Dispatcher(alone).replay(first, spots).seconds[:, 0]
    machines, seconds = machines_of(scenario.site, scenario.timing), np.zeros((len(first) - 1, 3))
    time_aisles(machines, new_state(machines), spots, first, np.zeros(log_shape(int(np.diff(first).max()))), seconds)
    return seconds
