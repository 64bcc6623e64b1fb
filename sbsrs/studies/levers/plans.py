"""The levers that need a search, read from the results of their runs."""

from sbsrs.studies.levers.lever import Lever, measured
from sbsrs.studies.report.at_a_glance import weekly_saving
from sbsrs.studies.report.words import counted, payback_time, portion_size
from sbsrs.studies.run.result import Result


def plan_lever(result: Result) -> Lever:
    saving = weekly_saving(result)
    assert saving, "a run has a baseline"
    if result.is_unchanged:
        return Lever("plan", _none_pays(result, "plan"), 0.0, 0.0)
    return Lever("plan", _work(result), *saving)


def portions_lever(result: Result, any_tote_today: bool) -> Lever:
    """The run's baseline lets any tote serve. If the site does not today, that rule's saving is part of the lever."""
    assert result.judged, "a run has a baseline"
    if not result.divided.any():
        return Lever("portions", _none_pays(result, "plan with portions"), 0.0, 0.0)
    plan, baseline = result.judged
    before, size = baseline.with_refills, portion_size(result.request.scenario.portions)
    if not any_tote_today:
        before /= 1 - (result.outcome.rule_saving or 0)
    takes = f"{size.capitalize() if any_tote_today else f'Any-tote picking, {size}'}, {_work(result)}"
    return measured("portions", takes, result.request, len(plan.day_seconds), before, plan.with_refills)


def _none_pays(result: Result, plan: str) -> str:
    if result.request.recommend:
        return f"No {plan} is shown to pay within {counted(result.request.scenario.horizon_days, 'working day')}"
    return f"No better {plan} was found"


def _work(result: Result) -> str:
    if not (payback := result.payback):
        return f"{counted(result.totes_used, 'tote')} to fill"
    if not payback.work_seconds:
        return f"{counted(result.class_changes, 'tote')} in a new class" if result.class_changes else "No further work"
    moves = counted(payback.repacks, "repack") if payback.repacks else counted(payback.tote_moves, "tote move")
    return f"{moves}. " + ("Never pays back" if payback.days is None else f"Pays back in {payback_time(payback)}")
