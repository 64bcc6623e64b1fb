"""Testing a plan, and other numbers of repacks, on days that its search did not see."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from sbsrs.errors import InputError
from sbsrs.model.options import Options
from sbsrs.search.classes import Slotting
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Watch
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.solve import brief_seconds, effort_seconds, find_plan
from sbsrs.studies.reslot.work import work_of_plan
from sbsrs.studies.run.baseline import baseline_plan
from sbsrs.studies.run.candidates import fastest_first, is_allowed, is_same
from sbsrs.studies.run.outcome import Replay, Rung, Unseen
from sbsrs.studies.run.replay import baseline_replayed, replayed
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.trace import Trace

_RUNGS = (0.0, 0.1, 0.25, 0.5)  # of all repacks that gain anything. They are closer where the saving rises fastest
_RUNGS_BESIDE_PRICED = (0.0, 0.25)  # a recommended plan is a rung itself, and the planner is waiting
_RUNG_EFFORT = 0.1  # of the search's own. Most of the gain comes early
_LEAST_RUNG_EFFORT = 0.25  # of a quick search. Less would be used up by setting out


@dataclass(frozen=True, eq=False)
class Proof:
    """`plans` are those of the ladder by their repacks, `plan` among them. After Stop, nothing has been judged."""

    plan: Slotting
    baseline: Slotting
    unseen: Unseen | None
    plans: dict[int, Slotting]


def unseen_of(problem: Problem, plan: Slotting, baseline: Slotting, watch: Watch) -> Unseen:
    """`problem` has the unseen days."""
    theirs, _ = baseline_replayed(problem, baseline, watch.part(0.0, 0.5), "Timing the unseen days")
    if is_same(problem.scenario, plan, baseline):
        return Unseen(theirs, theirs)
    return Unseen(replayed(problem, plan, watch.part(0.5, 1.0), "Timing the unseen days")[0], theirs)


def prove(trial: Request, seen: Problem, later: Problem, watch: Watch, trace: Trace) -> Proof:
    """Choose a plan as the hold-out check `trial` does, and judge it on the `later` days."""
    today, (_, baseline) = trial.today(seen.stock), baseline_plan(trial, seen)
    searching = trace.following(watch.part(0.0, 0.65, "Trying the method on the earlier days"), seen, baseline)
    plan = find_plan(seen, trial.options, searching, today)
    if watch.stop.is_set():
        return Proof(plan, baseline, None, {})
    if trial.options.searches and not trial.recommend and is_allowed(seen, today, baseline):
        both = [(rack, brief_seconds(seen, rack, watch.threads)) for rack in (baseline, plan)]
        plan = both[fastest_first(seen, both)[0]][0]
    unseen = unseen_of(later, plan, baseline, watch.part(0.65, 0.75))
    if not (today and trial.options.method == "hybrid"):
        return Proof(plan, baseline, unseen, {})
    others = _other_budgets(seen, trial.options, today, plan, watch.part(0.75, 1.0, "Trying other numbers of repacks"))
    plans = {each.repacks(today): each for each in (*others, plan)}
    if watch.stop.is_set():
        return Proof(plan, baseline, unseen, {})
    return Proof(plan, baseline, unseen._replace(ladder=_ladder(later, today, plans, plan, unseen, watch)), plans)


def _other_budgets(seen: Problem, options: Options, today: Today, plan: Slotting, watch: Watch) -> Iterator[Slotting]:
    quick, own = effort_seconds(seen, "quick"), options.time_limit or effort_seconds(seen, options.effort)
    effort = max(_RUNG_EFFORT, _LEAST_RUNG_EFFORT * min(quick / own, 1))
    shares, most = _RUNGS_BESIDE_PRICED if today.priced else _RUNGS, plan.repacks(today)
    if today.priced:
        today = replace(today, priced=False)
        yield (unpriced := find_plan(seen, options, watch.part(0.0, 0.0), today, share=effort))
        most = unpriced.repacks(today)
    budgets = sorted({int(float(f"{share * most:.2g}")) for share in shares} - {most})
    for i, budget in enumerate(budgets):
        part = watch.part(i / len(budgets), (i + 1) / len(budgets))
        try:
            yield find_plan(seen, options, part, replace(today, most_repacks=budget), share=effort)
        except InputError:  # mending today's rack takes more
            continue


def _ladder(
    problem: Problem, today: Today, plans: dict[int, Slotting], own: Slotting, unseen: Unseen, watch: Watch
) -> tuple[Rung, ...]:
    """The other plans are sequenced briefly, and scaled by what full sequencing gains on the proof's `own`."""
    scale = 1.0 if problem.by_arrival else unseen.plan.total_seconds / brief_seconds(problem, own, watch.threads)
    rungs = []
    for _, plan in sorted(plans.items()):
        replay = unseen.plan
        if plan is not own:
            seconds = np.array([scale * brief_seconds(problem, plan, watch.threads)])
            replay = Replay(seconds, 0, refills_of(problem, plan, watch.threads))
        rungs.append(Rung.of(work_of_plan(problem, today, plan), replay, unseen.baseline))
    return tuple(rungs)
