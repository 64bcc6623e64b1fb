"""Whether a plan is worth its work, and which one of a proof's plans to make again from all days."""

from dataclasses import replace

from sbsrs.search.classes import Slotting
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.studies.reslot.work import Work, work_of_plan
from sbsrs.studies.run.outcome import Replay, Rung, Unseen
from sbsrs.studies.run.proof import Proof
from sbsrs.studies.run.saving import saving_of

# Of the machine time. Racks that are all but alike differ by half of this, as one tote that comes a moment later
# changes every trip after it. No work is advised for less.
# To be preferred to a plan that pays, another needs twice this.
LEAST_SAVING = 0.01


class Scales:
    """Weighs work from today's rack against savings on some days, which the `baseline` rack takes `before` for."""

    def __init__(self, problem: Problem, today: Today, baseline: Slotting, before: Replay) -> None:
        self._problem, self._today, self._before = problem, today, before
        self._needed = work_of_plan(problem, today, baseline)

    def work(self, plan: Slotting) -> Work:
        return work_of_plan(self._problem, self._today, plan)

    def gain(self, rung: Rung) -> float:
        """The seconds left at the horizon, or 0 for a saving that may be noise."""
        payback = rung.payback(len(self._before.day_seconds), self._problem.scenario, self._needed)
        return payback.gain_seconds if rung.saved_seconds >= LEAST_SAVING * self._before.with_refills else 0.0

    def pays(self, work: Work, replay: Replay) -> bool:
        shown = saving_of(replay.day_seconds, self._before.day_seconds).low > 0
        return shown and self.gain(Rung.of(work, replay, self._before)) > 0

    @property
    def margin(self) -> float:
        days = len(self._before.day_seconds)
        return LEAST_SAVING * self._before.with_refills * self._problem.scenario.horizon_days / days


def best_of_proof(proof: Proof, unseen: Unseen, today: Today, scales: Scales) -> tuple[Slotting, Today]:
    """A plan of the proof, and the terms that make the like of it: no more repacks, and the same prices.

    The priced search's own plan is kept unless another is clearly better, so that noise does not choose.
    """
    repacks = proof.plan.repacks(today)
    gains = {rung.work.repacks: scales.gain(rung) for rung in unseen.ladder}
    best = max(gains, key=gains.__getitem__, default=repacks)
    if gains and gains[best] > (gains[repacks] + 2 * scales.margin if gains[repacks] > 0 else scales.margin):
        return proof.plans[best], replace(today, most_repacks=best, priced=False)
    return proof.plan, replace(today, most_repacks=repacks)


def with_rung(unseen: Unseen, replaced: int, work: Work) -> Unseen:
    """The ladder with this work and the plan's saving in place of the rung that has `replaced` repacks."""
    others = [rung for rung in unseen.ladder if rung.work.repacks not in (replaced, work.repacks)]
    own = Rung.of(work, unseen.plan, unseen.baseline)
    return unseen._replace(ladder=tuple(sorted([*others, own])) if unseen.ladder else ())
