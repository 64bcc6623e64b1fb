"""The cheapest scenario that meets the service goal."""

from sbsrs.studies.report.words import counted, duration
from sbsrs.studies.sweep.aims import Advice, Aims
from sbsrs.studies.sweep.compare import (
    ASSUMPTIONS,
    alike_in,
    assumed,
    chosen,
    equipment,
    fleet,
    fully_stocked,
    named,
    noise,
    phrase,
    undominated,
)
from sbsrs.studies.sweep.rows import Row

_MOST_NAMED = 6  # in remarks; the table has them all


def cheapest(rows: list[Row]) -> Row:
    """Of the rows within the noise of the lowest time, the one with least waiting."""
    lowest = min(rows, key=_with_work)
    close = (row for row in rows if _with_work(row) - _with_work(lowest) <= noise(lowest, row))
    return min(close, key=lambda row: row.wait(0.95))


def _with_work(row: Row) -> float:
    """Where a budget is varied, the days compared bear their share of the move list's work."""
    return row.compared + (
        row.payback.work_seconds * row.mean("compared_days") / row.scenario.horizon_days if row.is_budgeted else 0
    )


def service(row: Row, aims: Aims) -> str:
    wait = duration(aims.wait(row))
    return f"{duration(row.total)} of machine time, and {aims.goal_percent:g}% of lines done within {wait}"


def missed(rows: list[Row], aims: Aims) -> str:
    nearest = min(rows, key=aims.wait)
    return f"No scenario tried meets the goal of {aims}. The nearest is {named(nearest)}: {service(nearest, aims)}."


def batch_advice(rows: list[Row], aims: Aims) -> Advice:
    """For windows, orders a batch and ways of batching."""
    kinds = "windows" if list(rows[0].settings) == ["window"] else "batches"
    rule = f"Rule: the fewest machine hours among the {kinds} that meet the goal of {aims}."
    if not (meeting := [row for row in rows if aims.met_by(row)]):
        return Advice(missed(rows, aims), rule)
    best = cheapest(meeting)
    return Advice(f"Choose {named(best)}: {service(best, aims)}.", rule, best)


def goal_advice(rows: list[Row], aims: Aims) -> Advice:
    """For any mix of settings. Where assumptions are varied too, a choice has to hold under each of them."""
    last = "faster machines, and a controller for job scheduling"
    if all(row.scenario.dispatched for row in rows):
        last = "and faster machines"
    rule = (
        f"Rule: the least equipment that meets the goal of {aims}, then the fewest machine hours. Aisles count first, "
        f"then lifts, shuttles, stations, the rack's size, {last}."
    )
    rule += f" The move list's work is spread over {rows[0].scenario.horizon_days} working days." * rows[0].is_budgeted
    cases = alike_in(rows, ASSUMPTIONS)
    if len(cases) == 1:
        return _among(rows, aims, rule)
    rule += " The goal must be met under every assumption tried, since those cannot be chosen."
    remarks = tuple(_for_case(case, aims) for case in cases[:_MOST_NAMED])
    choices = [choice for choice in alike_in(rows, chosen(rows[0])) if len(choice) == len(cases)]
    if not (holding := [row for choice in choices if all(map(aims.met_by, choice)) for row in choice]):
        return Advice(f"No choice tried meets the goal of {aims} in every case.", rule, None, remarks)
    hardest = max(alike_in(holding, ASSUMPTIONS), key=lambda case: sum(map(aims.wait, case)))
    best, _ = _least(hardest)
    sentence = (
        f"Choose {phrase(chosen(best))}, which meets the goal in every case. With {phrase(assumed(best))}: "
        f"{service(best, aims)}."
    )
    return Advice(sentence, rule, best, remarks)


def _for_case(case: list[Row], aims: Aims) -> str:
    meeting = [row for row in case if aims.met_by(row)]
    answer = f"{phrase(chosen(_least(meeting)[0]))} will do" if meeting else "nothing tried meets the goal"
    return f"With {phrase(assumed(case[0]))}, {answer}."


def _among(rows: list[Row], aims: Aims, rule: str) -> Advice:
    if not (meeting := [row for row in rows if aims.met_by(row)]):
        return Advice(missed(rows, aims), rule)
    best, rivals = _least(meeting)
    shuttles = f"{counted(fleet(best), 'shuttle')} in all, " * bool(best.settings.keys() & {"shuttles", "aisles"})
    others = "; ".join(map(named, rivals[:_MOST_NAMED]))
    remarks = (f"Other equipment meets the goal too, so compare prices: {others}.",) * bool(rivals)
    return Advice(f"Choose {named(best)}: {shuttles}{service(best, aims)}.", rule, best, remarks)


def _least(meeting: list[Row]) -> tuple[Row, list[Row]]:
    """The row to choose, and those that need less of one thing and more of another."""
    needs = {row: equipment(row) for row in fully_stocked(meeting)}
    kinds = sorted({needs[row] for row in undominated(needs)})
    best, *rivals = (cheapest([row for row in needs if needs[row] == kind]) for kind in kinds)
    return best, rivals
