"""The cheapest scenario that meets the service goal."""

from sbsrs.studies.report.words import counted, duration
from sbsrs.studies.sweep.aims import Advice, Aims
from sbsrs.studies.sweep.changes import contenders
from sbsrs.studies.sweep.compare import (
    ASSUMPTIONS,
    EQUIPMENT,
    alike_in,
    assumed,
    chosen,
    equipment,
    fleet,
    named,
    noise,
    phrase,
    to_choose,
    undominated,
)
from sbsrs.studies.sweep.curve import Curve
from sbsrs.studies.sweep.rows import Row

_MOST_NAMED = 6  # in remarks; the table has them all


def cheapest(rows: list[Row]) -> Row:
    """Of the rows within the noise of the lowest time, work included, the one with least waiting."""
    lowest = min(rows, key=lambda row: row.with_work)
    close = (row for row in rows if row.with_work - lowest.with_work <= noise(lowest, row))
    return min(close, key=lambda row: row.wait(0.95))


def machine_time(row: Row) -> str:
    if row.is_held_out:
        return f"{duration(row.compared)} of machine time on {counted(round(row.mean('compared_days')), 'unseen day')}"
    return f"{duration(row.total)} of machine time"


def service(row: Row, aims: Aims) -> str:
    return f"{machine_time(row)}, and {aims.goal_percent:g}% of lines done within {duration(aims.wait(row))}"


def missed(rows: list[Row], aims: Aims) -> str:
    nearest = min(rows, key=aims.wait)
    return f"No scenario tried meets the goal of {aims}. The nearest is {named(nearest)}: {service(nearest, aims)}."


def batch_advice(rows: list[Row], aims: Aims) -> Advice:
    """For windows, orders a batch and ways of batching."""
    kinds = "windows" if list(rows[0].settings) == ["window"] else "batches"
    rule = f"Rule: the fewest machine hours among the {kinds} that meet the goal of {aims}."
    if not any(map(aims.met_by, rows)):
        return Advice(missed(rows, aims), rule)
    best = cheapest(contenders(rows, aims))
    return Advice(f"{to_choose(best)}: {service(best, aims)}.", rule, best)


def goal_advice(rows: list[Row], aims: Aims) -> Advice:
    """For any mix of settings. Where assumptions are varied too, a choice has to hold under each of them."""
    last = "faster machines, and a controller for job scheduling"
    if all(row.scenario.dispatched for row in rows):
        last = "and faster machines"
    rule = (
        f"Rule: the least equipment that meets the goal of {aims}, then the fewest machine hours. Aisles count first, "
        f"then lifts, shuttles, stations, the rack's size, {last}."
    )
    cases = alike_in(rows, ASSUMPTIONS)
    if len(cases) == 1:
        return _among(rows, aims, rule)
    rule += " The goal must be met under every assumption tried, since those cannot be chosen."
    remarks = tuple(_for_case(case, aims) for case in cases[:_MOST_NAMED])
    choices = [choice for choice in alike_in(rows, chosen(rows[0])) if len(choice) == len(cases)]
    if not (holding := [row for choice in choices if all(map(aims.met_by, choice)) for row in choice]):
        return Advice(f"No choice tried meets the goal of {aims} in every case.", rule, None, remarks)
    hardest = max(alike_in(holding, ASSUMPTIONS), key=lambda case: sum(map(aims.wait, case)))
    best, _ = _least(hardest, aims)
    sentence = (
        f"{to_choose(best)}, which meets the goal in every case. With {phrase(assumed(best))}: {service(best, aims)}."
    )
    return Advice(sentence, rule, best, remarks)


def _for_case(case: list[Row], aims: Aims) -> str:
    meeting = [row for row in case if aims.met_by(row)]
    answer = f"{phrase(chosen(_least(meeting, aims)[0]))} will do" if meeting else "nothing tried meets the goal"
    return f"With {phrase(assumed(case[0]))}, {answer}."


def _among(rows: list[Row], aims: Aims, rule: str) -> Advice:
    if not (meeting := [row for row in rows if aims.met_by(row)]):
        return Advice(missed(rows, aims), rule)
    best, rivals = _least(meeting, aims)
    shuttles = f"{counted(fleet(best), 'shuttle')} in all, " * bool(best.settings.keys() & {"shuttles", "aisles"})
    others = "; ".join(map(named, rivals[:_MOST_NAMED]))
    remarks = [f"Other equipment meets the goal too, so compare prices: {others}."] if rivals else []
    for name in (name for name in best.settings if name in EQUIPMENT):
        line = next(line for line in alike_in(rows, best.settings.keys() - {name}) if best in line)
        if (curve := Curve(line, name, aims)).knee(curve.rows[curve.rows.index(best) :]) is not best:
            remarks.append(curve.where_more_stops_paying(best))
    return Advice(f"{to_choose(best)}: {shuttles}{service(best, aims)}.", rule, best, tuple(remarks))


def _least(meeting: list[Row], aims: Aims) -> tuple[Row, list[Row]]:
    """The row to choose, and those that need less of one thing and more of another."""
    needs = {row: equipment(row) for row in contenders(meeting, aims)}
    kinds = sorted({needs[row] for row in undominated(needs)})
    best, *rivals = (cheapest([row for row in needs if needs[row] == kind]) for kind in kinds)
    return best, rivals
