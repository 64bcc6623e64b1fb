"""What a run found that cannot be worked out from its request. This is what is cached and saved."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.model.portions import Portions
from sbsrs.model.scenario import Scenario
from sbsrs.search.runtime.curve import Point
from sbsrs.search.sequencing.refills import NO_REFILLS, Refills
from sbsrs.studies.reslot.payback import Payback
from sbsrs.studies.reslot.work import Work

BASELINES = {"current": "today's rack", "coi": "one good a tote", "seed": "the paper's starting plan"}


class Replay(NamedTuple):
    """One rack over some days. Saved runs of format 1 lack the last two.

    `arrival_seconds` is its total under a controller that fetches totes as their lines arrive. Under `dispatch`,
    the order is the controller's in any case, and there is none.
    """

    day_seconds: Floats
    tote_trips: int
    refills: Refills = NO_REFILLS
    arrival_seconds: float | None = None
    batch_seconds: Floats | None = None

    @property
    def total_seconds(self) -> float:
        return float(np.sum(self.day_seconds if self.batch_seconds is None else self.batch_seconds))

    @property
    def with_refills(self) -> float:
        return self.total_seconds + self.refills.seconds

    def net_saving(self, baseline: "Replay") -> float:
        """The share of the baseline's time that this rack saves, net of refill trips."""
        return 1 - self.with_refills / baseline.with_refills


class Baseline(NamedTuple):
    """What the saving is measured against. `kind` is a key of BASELINES. Saved runs before format 3 have no classes.

    Where today's rack breaks a limit or a rule, this is that rack mended, and it takes `unmended_seconds` as it stands.
    """

    kind: str
    where: Ints
    replay: Replay
    classes: Ints | None = None
    unmended_seconds: float | None = None

    @property
    def total_seconds(self) -> float:
        return self.replay.total_seconds

    @property
    def name(self) -> str:
        return BASELINES[self.kind] if self.unmended_seconds is None else "today's rack once it is mended"


class Rung(NamedTuple):
    """A plan under one repack budget: its work, and what it saves on the unseen days, net of refill trips."""

    work: Work
    saved_seconds: float
    more_refills: int = 0

    @classmethod
    def of(cls, work: Work, plan: Replay, baseline: Replay) -> "Rung":
        return cls(work, baseline.with_refills - plan.with_refills, plan.refills.times - baseline.refills.times)

    def payback(self, days: int, scenario: Scenario, needed: Work) -> Payback:
        return Payback.of(self.work, self.saved_seconds, days, scenario, needed, self.more_refills)


class Unseen(NamedTuple):
    """The days that a search did not see. `ladder` has plans from the fewest repacks upwards."""

    plan: Replay
    baseline: Replay
    ladder: tuple[Rung, ...] = ()


@dataclass(frozen=True, eq=False)
class Outcome:
    """`where` is by holding, and those were made with at most `most_totes` a good. `first` and `trips` are a schedule.
    If the plan divides holdings, its own are the `portions`, while the baseline's are whole. `rule_saving` is what
    `fewest` saves the baseline against `oldest`, as a share, on the unseen days if there are any.

    In a proved run, `unseen` is of the proof's own plan, unless the run's plan is shown to save less on those days.
    """

    where: Ints
    first: Ints
    trips: Ints
    curve: tuple[Point, ...] = ()
    search_seconds: float | None = None
    lower_bound_seconds: float | None = None
    start_seconds: float | None = None
    stopped: bool = False
    baseline: Baseline | None = None
    unseen: Unseen | None = None
    notices: tuple[str, ...] = ()
    most_totes: int | None = None
    refills: Refills = NO_REFILLS
    classes: Ints | None = None
    portions: Portions | None = None
    rule_saving: float | None = None
