"""Testing a plan, and the number of its repacks, on days that its search did not see."""

from collections.abc import Iterator
from dataclasses import replace

from sbsrs.arrays import Ints
from sbsrs.errors import InputError
from sbsrs.model.options import Options
from sbsrs.search.classes import Slotting
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Watch
from sbsrs.search.sequencing.refills import refills_of
from sbsrs.search.solve import brief_seconds, find_plan
from sbsrs.studies.reslot.work import work_for
from sbsrs.studies.run.baseline import baseline_plan
from sbsrs.studies.run.outcome import Rung, Unseen
from sbsrs.studies.run.replay import replayed
from sbsrs.studies.run.request import Request

_RUNGS = (0.0, 0.1, 0.25, 0.5)  # of the plan's repacks. They are closer where the saving rises fastest
_RUNG_EFFORT = 0.08  # of the search's own. Each rung starts from the one below, so little is enough


def unseen_of(request: Request, seen: Problem, plan: Slotting, baseline: Slotting, watch: Watch) -> Unseen:
    problem = seen.then(request.unseen)
    ours, _ = replayed(problem, plan, watch.part(0.0, 0.5), "Timing the unseen days")
    theirs, _ = replayed(problem, baseline, watch.part(0.5, 1.0), "Timing the unseen days")
    return Unseen(ours, theirs)


def prove(trial: Request, seen: Problem, watch: Watch) -> tuple[Unseen | None, Ints]:
    """Search as the hold-out check `trial` does, and judge that plan. After Stop, there is only the plan."""
    today = trial.today(seen.stock)
    plan = find_plan(seen, trial.options, watch.part(0.0, 0.65, "Trying the method on the earlier days"), today)
    if watch.stop.is_set():
        return None, plan.where
    unseen = unseen_of(trial, seen, plan, baseline_plan(trial, seen)[1], watch.part(0.65, 0.75))
    if today and trial.options.method == "hybrid":
        plans = [*_with_fewer_repacks(seen, trial.options, today, plan.where, watch.part(0.75, 1.0)), plan]
        ladder = _ladder(seen.then(trial.unseen), today, plans, unseen, watch)
        unseen = unseen._replace(ladder=() if watch.stop.is_set() else ladder)
    return unseen, plan.where


def _with_fewer_repacks(seen: Problem, options: Options, today: Today, where: Ints, watch: Watch) -> Iterator[Slotting]:
    repacks, below = today.repacks(where), list[Ints]()
    budgets = sorted({int(float(f"{share * repacks:.2g}")) for share in _RUNGS} - {repacks})
    for i, budget in enumerate(budgets):
        part = watch.part(i / len(budgets), (i + 1) / len(budgets), "Trying fewer repacks")
        try:
            plan = find_plan(seen, options, part, replace(today, most_repacks=budget), below, _RUNG_EFFORT)
        except InputError:  # mending today's rack takes more
            continue
        below = [plan.where]
        yield plan


def _ladder(problem: Problem, today: Today, plans: list[Slotting], unseen: Unseen, watch: Watch) -> tuple[Rung, ...]:
    """The plans are sequenced briefly, and scaled by what full sequencing gains on the last."""
    brief = [brief_seconds(problem, plan, watch.threads) for plan in plans]
    rungs = {}
    for plan, seconds in zip(plans, brief, strict=True):
        where, seconds = plan.where, seconds * unseen.plan.total_seconds / brief[-1]
        saved = unseen.baseline.with_refills - seconds - refills_of(problem, plan, watch.threads).seconds
        rung = Rung(work_for(problem, today, where), saved)
        rungs[rung.work.repacks] = rung
    return tuple(sorted(rungs.values()))
