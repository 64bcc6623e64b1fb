"""Whether to divide stock, and what the picking rule is worth. Both trade trips against refills."""

from sbsrs.studies.report.verdict import site_hour_sentence
from sbsrs.studies.report.words import counted, duration
from sbsrs.studies.sweep.aims import Advice, Aims
from sbsrs.studies.sweep.changes import contenders
from sbsrs.studies.sweep.compare import gain, named, noise, to_choose
from sbsrs.studies.sweep.goal import machine_time, missed
from sbsrs.studies.sweep.rows import Row


def portion_advice(rows: list[Row], aims: Aims) -> Advice:
    """For portions, N^GMax, or both. Of rows within the noise, the one with fewest portions and goods a tote wins."""
    scenario, possible = rows[0].scenario, contenders(rows, aims)
    work = " and the work on today's rack" if rows[0].has_today else ""
    rule = (
        f"Rule: the fewest machine hours, with refills by hand at {scenario.seconds_a_refill:g} s each{work} counted "
        f"in, among the scenarios that meet the goal of {aims}, if any do."
    )
    if not rows[0].has_today:  # else the rule for a change from today's setting says it
        rule += f" {site_hour_sentence(scenario)}"
    lowest = min(possible, key=lambda row: row.with_work)
    best = min((row for row in possible if row.with_work - lowest.with_work <= noise(lowest, row)), key=_division)
    plainest = min(rows, key=lambda row: (row.scenario.ngmax != row.present.get("ngmax"), _division(row)))
    sentence = f"{to_choose(best)}: {machine_time(best)}, and {counted(round(best.refills), 'refill')} by hand."
    remarks = [] if best is plainest else [f"Against {named(plainest)}, {_trade(plainest, best)}."]
    if best.has_today and best.scenario.portions < max(row.scenario.portions for row in rows):
        remarks.append(
            "Each plan here divides all that gains, whatever the work. A run with more portions divides only the "
            "goods that pay (--recommend)."
        )
    if not aims.met_by(best):
        remarks.append(missed(rows, aims))
    return Advice(sentence, rule, best, tuple(remarks))


def picking_advice(rows: list[Row]) -> Advice:
    """Where only the rule is varied."""
    rule = "Rule: the picking rule is a fact about your WMS and your goods, so no scenario is recommended."
    if len(rows) == 1:
        return Advice(f"With {named(rows[0])}: {machine_time(rows[0])}. Try both rules to compare them.", rule)
    oldest, fewest = sorted(rows, key=lambda row: row.scenario.any_tote_serves)
    return Advice(rule_worth(oldest, fewest), rule, None, _rule_alone(fewest))


def rule_worth(oldest: Row, fewest: Row) -> str:
    divided = "" if fewest.scenario.portions == 1 else " and stock is divided"
    return f"If any tote may serve{divided}, {_trade(oldest, fewest)}, against the plan for picking oldest first."


def _rule_alone(row: Row) -> tuple[str, ...]:
    if not row.has_today:
        return ()
    return (f"On today's rack, with no work at all, the rule alone saves {row.mean('rule_saving'):z.1%}.",)


def _division(row: Row) -> tuple[int, int]:
    return row.scenario.portions, row.scenario.ngmax


def _trade(before: Row, after: Row) -> str:
    saved, more = gain(before, after), round(after.refills - before.refills)
    refills = "as many refills by hand"
    if more:
        work = duration(abs(more) * after.scenario.seconds_a_refill)
        refills = f"{counted(abs(more), 'more refill' if more > 0 else 'fewer refill')} by hand ({work} of one person)"
    return f"the machines take {abs(saved):.1%} {'less' if saved >= 0 else 'more'} time, with {refills}"
