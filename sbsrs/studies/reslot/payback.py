"""Whether the moves are worth their work. Every payback is put together here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sbsrs.model.scenario import Scenario
from sbsrs.studies.reslot.work import Work


class Payback(NamedTuple):
    """The work of a move list, and the machine time that the plan saves in a working day, net of refill trips.

    `repack_seconds` are a person's. They count as `site_hour` times fewer seconds of the machines.
    """

    repacks: int
    tote_moves: int
    move_seconds: float
    repack_seconds: float
    daily_seconds: float
    site_hour: float
    horizon_days: int

    @classmethod
    def of(cls, work: Work, saved_seconds: float, days: int, scenario: Scenario) -> "Payback":
        """`days` are the working days over which so many seconds were saved."""
        by_hand, prices = work.handlings * scenario.repack_minutes * 60, (scenario.site_hour, scenario.horizon_days)
        return cls(work.repacks, work.tote_moves, work.move_seconds, by_hand, saved_seconds / days, *prices)

    @classmethod
    def mean(cls, runs: Sequence["Payback"]) -> "Payback":
        repacks, tote_moves, *seconds = np.mean([run[:5] for run in runs], axis=0).tolist()
        return cls._make([round(repacks), round(tote_moves), *seconds, *runs[0][5:]])

    @property
    def work_seconds(self) -> float:
        """As machine time."""
        return self.move_seconds + self.repack_seconds / self.site_hour

    @property
    def days(self) -> float | None:
        """The working days until the saving equals the work. None if it never does."""
        return self.work_seconds / self.daily_seconds if self.daily_seconds > 0 else None

    @property
    def gain_seconds(self) -> float:
        """The machine time that is left at the horizon, once the work is paid for."""
        return self.daily_seconds * self.horizon_days - self.work_seconds


def recommended(choices: Sequence[Payback]) -> Payback | None:
    """The one that gains most by the horizon, or None if none pays by then."""
    return max((each for each in choices if each.gain_seconds > 0), key=lambda each: each.gain_seconds, default=None)
