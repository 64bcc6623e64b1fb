"""Whether the moves are worth their work, and how many repacks are."""

from collections.abc import Sequence
from typing import NamedTuple

from sbsrs.studies.run.outcome import Rung

# About half a year. Demand drifts, so work that has not paid by then may never do.
HORIZON_DAYS = 120


class Payback(NamedTuple):
    """The work of a move list, and what the plan saves in a working day, net of refill trips.

    An hour of the machines and an hour of a person count alike.
    """

    repacks: int
    tote_moves: int
    move_seconds: float
    repack_seconds: float
    daily_seconds: float

    @classmethod
    def of(cls, rung: Rung, days: int, repack_minutes: float) -> "Payback":
        """`days` are the working days over which the rung's saving was measured."""
        return cls(*rung[:3], rung.repacks * repack_minutes * 60, rung.saved_seconds / days)

    @property
    def work_seconds(self) -> float:
        return self.move_seconds + self.repack_seconds

    @property
    def days(self) -> float | None:
        """The working days until the saving equals the work. None if it never does."""
        return self.work_seconds / self.daily_seconds if self.daily_seconds > 0 else None

    @property
    def gain_seconds(self) -> float:
        """What is left at the horizon, once the work is paid for."""
        return self.daily_seconds * HORIZON_DAYS - self.work_seconds


def recommended(choices: Sequence[Payback]) -> Payback | None:
    """The one that gains most by the horizon, or None if none pays by then."""
    return max((each for each in choices if each.gain_seconds > 0), key=lambda each: each.gain_seconds, default=None)
