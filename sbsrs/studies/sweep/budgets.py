"""How many repacks or moves to allow."""

from sbsrs.studies.report.verdict import pays, weekly_seconds
from sbsrs.studies.report.words import counted, duration, setting_phrase
from sbsrs.studies.reslot.payback import recommended
from sbsrs.studies.sweep.aims import Advice
from sbsrs.studies.sweep.changes import work_of
from sbsrs.studies.sweep.compare import ASSUMED_NOISE
from sbsrs.studies.sweep.prices import work_rule
from sbsrs.studies.sweep.rows import Row

_ENOUGH = 0.8  # of the largest saving: the work for the rest grows steeply
_USED_UP = 0.9  # of a budget: a search that stays below this had no use for more


def budget_advice(rows: list[Row], work: str) -> Advice:
    """`work` is moves or repacks."""
    rows = sorted(rows, key=lambda row: row.settings[f"max_{work}"])
    return _on_unseen_days(rows, work) if rows[0].is_held_out else _on_fitted_days(rows, work)


def leave_the_rack(row: Row) -> str:
    action = "Only mend today's rack" if row.faults else "Leave the rack as it is"
    return f"{action}: no budget tried is shown to pay within {counted(row.scenario.horizon_days, 'working day')}."


def _none_pays(rows: list[Row], rule: str) -> Advice:
    """A row that takes no work is that advice."""
    return Advice(leave_the_rack(rows[0]), rule, next((row for row in rows if not row.payback.work_seconds), None))


def _on_unseen_days(rows: list[Row], work: str) -> Advice:
    rule = (
        f"Rule: the budget of {work} that leaves most time once its work is paid for. {work_rule(rows[0].scenario)} A "
        "saving whose range includes zero does not count."
    )
    shown = [row for row in rows if row.best.expected and row.best.expected.low > 0]
    if not (payback := recommended([row.payback for row in shown])):
        return _none_pays(rows, rule)
    best = next(row for row in shown if row.payback == payback)
    budget = best.settings[f"max_{work}"]
    choice = (
        "Move whole totes only, with no repacks"
        if (work, budget) == ("repacks", 0)
        else f"Allow {setting_phrase(f'max_{work}', budget)}"
    )
    sentence = (
        f"{choice}. On unseen days and net of refills, that saves "
        f"{duration(weekly_seconds(best.best, payback.daily_seconds))} a week."
    )
    at_limit = best is rows[-1] and best.mean(work) >= _USED_UP * budget
    return Advice(sentence + " That is the highest value tried." * at_limit, rule, best, (_work(best),))


def _on_fitted_days(rows: list[Row], work: str) -> Advice:
    """More work always looks better on these, so the rule stops early."""
    rule = (
        f"Rule: the fewest {work} that bring {_ENOUGH:.0%} of the largest saving found, net of refill trips, among the "
        f"budgets whose work pays. {work_rule(rows[0].scenario)}"
    )
    paying = [row for row in rows if row.payback.gain_seconds > 0 and row.saved > ASSUMED_NOISE * row.compared]
    if not paying:
        return _none_pays(rows, rule)
    most = max(row.saved for row in paying)
    best = min((row for row in paying if row.saved >= _ENOUGH * most), key=lambda row: row.mean(work))
    sentence = (
        f"With {counted(round(best.mean(work)), work[:-1])}, the plan saves {duration(best.saved)}, which is "
        f"{best.saved / most:.0%} of the largest saving that pays ({duration(most)})."
    )
    return Advice(sentence, rule, best, (_work(best),))


def _work(row: Row) -> str:
    beyond = " beyond mending today's rack" if row.faults else ""
    return (
        f"Its {work_of(row)} count as {duration(row.work_seconds)} of machine time, at "
        f"{row.scenario.repack_minutes:g} min a repack. The work{beyond} {pays(row.payback)}."
    )
