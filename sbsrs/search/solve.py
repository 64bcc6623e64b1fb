"""One search, from a problem to a plan with its schedule."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.errors import DoesNotFit, InputError
from sbsrs.model.options import Options
from sbsrs.search.by_trips.regroup import Grouped
from sbsrs.search.classes import Slotting, classes_by_room, classes_by_trips
from sbsrs.search.hybrid.annealer import Annealer
from sbsrs.search.hybrid.evolve import Evolution
from sbsrs.search.hybrid.stages import StagedSearch
from sbsrs.search.outlook import Outlook, history_of, likely_orders
from sbsrs.search.paper.outer import PaperSearch
from sbsrs.search.params import DISPATCH_EFFORT, EFFORT
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.placing.mending import mended, near_today
from sbsrs.search.placing.settling import settled
from sbsrs.search.placing.starting_plans import idle_goods_near, starting_plan
from sbsrs.search.placing.today import Today
from sbsrs.search.problem import Problem
from sbsrs.search.runtime.control import Control, Watch
from sbsrs.search.runtime.curve import Point, ending_at
from sbsrs.search.runtime.workers import Workers
from sbsrs.search.sequencing.finish import finish, full_seconds
from sbsrs.search.sequencing.scheduler import Scheduler, draft_seconds
from sbsrs.timing.schedule import Schedule

_BRIEF_MOVES, _BRIEF_MOVES_A_TOTE = 300_000, 300


@dataclass(frozen=True, eq=False)
class Solution:
    slotting: Slotting
    schedule: Schedule
    curve: tuple[Point, ...] = ()
    seconds: float = 0.0
    stopped: bool = False

    @property
    def where(self) -> Ints:
        return self.slotting.where


def effort_seconds(problem: Problem, effort: str) -> float:
    """About how long an effort takes on two cores: in step with small data, and slower with large."""
    size = len(problem.batches.holdings) / EFFORT.usual_entries
    efforts = DISPATCH_EFFORT if problem.scenario.dispatched and not problem.scenario.any_tote_serves else EFFORT
    usual = float(getattr(efforts, effort) * max(min(size, size**efforts.growth), efforts.least_share))
    replays = efforts.replays * draft_seconds(problem, problem.demand) if problem.scenario.dispatched else 0.0
    return max(usual, replays + usual / 2)


def solve(
    problem: Problem,
    options: Options,
    watch: Watch,
    today: Today | None = None,
    also_from: Sequence[Slotting] = (),
    share: float = 1.0,
) -> Solution:
    """`also_from` holds valid plans, from which the search starts besides its own, with a `share` of the effort."""
    control = _control(problem, options, watch, share)
    with Workers(watch.threads) as workers:
        found = _search(problem, options, today, also_from, control, workers, final=True)
        rack = _tidied(problem, options, today, found)
        if (
            isinstance(found, Scheduler)
            and not problem.scenario.dispatched
            and np.all((rack.where == found.where) | problem.idle)
        ):
            scheduler = found
        else:
            scheduler = Scheduler(rack.of(problem), rack.where, classes=rack.classes, workers=workers)
        finish(scheduler, workers, control)
    curve = _closed(control, scheduler)
    return Solution(rack, scheduler.schedule(), curve, control.budget.clock, control.stopped)


def _closed(control: Control, final: Scheduler) -> tuple[Point, ...]:
    """Until here, the curve was of first drafts of the sequences."""
    total, curve = final.total_seconds, control.curve
    if not curve:
        return (Point(0, control.budget.clock, total),)
    factor = 1.0 if final.by_arrival else total / curve[-1].total_seconds
    return ending_at([point.times(factor) for point in curve], total)


def find_plan(
    problem: Problem,
    options: Options,
    watch: Watch,
    today: Today | None,
    also_from: Sequence[Slotting] = (),
    share: float = 1.0,
) -> Slotting:
    """The plan of `solve` without its schedule, for this share of the effort."""
    with Workers(watch.threads) as workers:
        found = _search(
            problem, options, today, also_from, _control(problem, options, watch, share), workers, final=share == 1
        )
    return _tidied(problem, options, today, found)


def _control(problem: Problem, options: Options, watch: Watch, share: float = 1.0) -> Control:
    seconds = options.time_limit or effort_seconds(problem, options.effort)
    return Control(watch, share * seconds, options.time_limit is not None)


def _outlook(problem: Problem, options: Options) -> Outlook:
    return likely_orders(problem) if options.robust and options.searches else history_of(problem)


def _tidied(problem: Problem, options: Options, today: Today | None, found: Scheduler | Grouped) -> Slotting:
    """The plan with its classes, and without work that gains nothing."""
    where, portions = (found.where, None) if isinstance(found, Scheduler) else found
    problem, today = problem.divided(portions), today and today.divided(portions)
    if options.method == "hybrid":
        where = idle_goods_near(problem, where, today.home == NOWHERE if today else where != NOWHERE)
    if today and options.method != "coi":
        where = near_today(problem, today, where)
    problem = problem.on(where)
    demand = _outlook(problem, options).demand
    zoned = options.method == "hybrid" and problem.scenario.put_away == "zones"
    classes = (classes_by_room if zoned else classes_by_trips)(problem, where, demand)
    if problem.scenario.totes_roam and (today or options.method == "hybrid"):
        where = settled(problem, today, where, classes)
    return Slotting(where, classes, portions)


def brief_seconds(problem: Problem, rack: Slotting, threads: int | None = None) -> float:
    return briefly(problem, rack, threads).total_seconds


def briefly(problem: Problem, rack: Slotting, threads: int | None = None) -> Scheduler:
    """A plan after a short sequencing. Over many trips its errors even out, so such totals compare."""
    with Workers(threads) as workers:
        scheduler = Scheduler(rack.of(problem), rack.where, classes=rack.classes, workers=workers)
        if moves := min(_BRIEF_MOVES // len(scheduler.spots), _BRIEF_MOVES_A_TOTE):
            scheduler.refine(workers, moves)
    return scheduler


def sequence(problem: Problem, rack: Slotting, watch: Watch) -> Solution:
    """Sequence a given plan, with the effort of a search's last step."""
    with Workers(watch.threads) as workers:
        scheduler = Scheduler(rack.of(problem), rack.where, classes=rack.classes, workers=workers)
        control = Control(watch, full_seconds(scheduler), timed=False)
        finish(scheduler, workers, control)
    return Solution(rack, scheduler.schedule(), (), control.budget.clock, control.stopped)


def one_good_a_tote(problem: Problem) -> Ints:
    return starting_plan(Problem(problem.orders, replace(problem.scenario, ngmax=1), problem.stock))


def _search(
    problem: Problem,
    options: Options,
    today: Today | None,
    also_from: Sequence[Slotting],
    control: Control,
    workers: Workers,
    final: bool,
) -> Scheduler | Grouped:
    """A `final` search leaves part of its budget for the full sequencing. Some have begun it."""
    budgeted = today is not None and today.budgeted
    if not options.searches:
        if budgeted:
            raise InputError(
                f"The method {options.method} cannot keep to a budget of moves or repacks. Use hybrid or paper."
            )
        scheduler = Scheduler(problem, starting_plan(problem) if options.method == "seed" else one_good_a_tote(problem))
        control.budget.seconds = options.time_limit or full_seconds(scheduler)
        return scheduler
    starts = _starts(problem, options, today, [rack.where for rack in also_from if not rack.portions])
    today = today or Today(np.full(len(starts[0]), NOWHERE, np.int32), problem.scenario.site.locations)
    scenario, outlook_of, reserve = problem.scenario, functools.partial(_outlook, options=options), 0.0
    if final and not problem.by_arrival:
        sequencing = full_seconds(Scheduler(problem, starts[0]), balanced=True)
        reserve = min(sequencing, EFFORT.sequencing_share * control.budget.seconds)
    staged = scenario.totes_roam or scenario.any_tote_serves or (options.robust and today.most_moves is None)
    if staged and options.method == "hybrid":
        plans = [*map(Grouped, starts), *(Grouped(rack.where, rack.portions) for rack in also_from if rack.portions)]
        return StagedSearch(problem, outlook_of, today, options.seed, control, workers).run(plans, reserve)
    control.record(min(Scheduler(problem, start, workers=workers).total_seconds for start in starts))
    demand = outlook_of(problem).demand
    if options.method == "paper":
        return PaperSearch(problem, demand, today, options, control, workers).run(starts, reserve)
    annealer = Annealer(problem, demand, today, starts[0], options.seed, control, workers)
    return Evolution(annealer, demand, starts, reserve).run()


def _starts(problem: Problem, options: Options, today: Today | None, also_from: Sequence[Ints]) -> list[Ints]:
    if today is None:
        known = list(also_from)
    else:
        known = [mended(problem, today), *also_from]
        if (
            today.budgeted
            or today.priced
            or (options.method == "hybrid" and today.in_rack.sum() > EFFORT.most_restarted)
        ):
            return known
    try:
        return [starting_plan(problem), *known]
    except DoesNotFit:  # in a very full rack, the heuristic may miss a packing that is already known
        if known:
            return known
        raise
