"""Whether the moves are worth their work. Every payback is put together here."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sbsrs.model.scenario import Scenario
from sbsrs.studies.reslot.work import Work

NO_WORK = Work()


class Payback(NamedTuple):
    """The work of a move list, and the machine time that the plan saves in a working day, net of refills.

    `repack_seconds` are a person's. They count as `site_hour` times fewer seconds of the machines. Of all that work,
    `needed_seconds` would be done in any case, to mend today's rack and to place new goods.
    """

    repacks: int
    tote_moves: int
    move_seconds: float
    repack_seconds: float
    daily_seconds: float
    site_hour: float
    horizon_days: int
    needed_seconds: float = 0.0

    @classmethod
    def of(
        cls,
        work: Work,
        saved_seconds: float,
        days: int,
        scenario: Scenario,
        needed: Work = NO_WORK,
        more_refills: int = 0,
    ) -> "Payback":
        """`days` are the working days over which so many seconds were saved, with so many `more_refills` by hand."""
        handling = scenario.repack_minutes * 60
        return cls(
            work.repacks,
            work.tote_moves,
            work.move_seconds,
            work.handlings * handling,
            (saved_seconds - more_refills * scenario.seconds_a_refill / scenario.site_hour) / days,
            scenario.site_hour,
            scenario.horizon_days,
            needed.move_seconds + needed.handlings * handling / scenario.site_hour,
        )

    @classmethod
    def mean(cls, runs: Sequence["Payback"]) -> "Payback":
        means = cls._make(np.mean(runs, axis=0).tolist())
        return means._replace(
            **{name: round(getattr(means, name)) for name in ("repacks", "tote_moves", "horizon_days")}
        )

    @property
    def work_seconds(self) -> float:
        """What is done for the saving's sake, as machine time."""
        return max(self.move_seconds + self.repack_seconds / self.site_hour - self.needed_seconds, 0.0)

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
