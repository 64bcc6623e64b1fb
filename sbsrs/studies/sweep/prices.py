"""Sweeps of what work is worth. A price is assumed, not chosen, and changes no row's plan."""

from collections.abc import Callable

from sbsrs.model.scenario import PRICE_RANGES, Scenario
from sbsrs.studies.report.verdict import pays, site_hour_sentence
from sbsrs.studies.report.words import counted, duration
from sbsrs.studies.sweep.aims import Advice
from sbsrs.studies.sweep.compare import alike_in, compared_on, phrase
from sbsrs.studies.sweep.grid import Settings
from sbsrs.studies.sweep.rows import Row

_MOST_NAMED = 6  # in remarks; the table has them all


def work_rule(scenario: Scenario) -> str:
    return f"Work has {counted(scenario.horizon_days, 'working day')} to pay back in. {site_hour_sentence(scenario)}"


def price_advice(rows: list[Row]) -> Advice:
    """Where nothing else is varied."""
    paying = sum(row.payback.gain_seconds > 0 for row in rows)
    return Advice(
        f"These scenarios differ only in the price of work, so there is nothing to choose. On {compared_on(rows[0])}, "
        f"the plan pays in time in {paying} of {len(rows)}.",
        "Rule: a plan pays if it saves more than its work by the horizon.",
        None,
        tuple(
            f"With {phrase(_prices(row))}, the work counts as {duration(row.payback.work_seconds)} of machine time, "
            f"and {pays(row.payback)}."
            for row in rows[:_MOST_NAMED]
        ),
    )


def at_each_price(rows: list[Row], advise: Callable[[list[Row]], Advice]) -> Advice:
    """The advice at the site's own prices leads, or else that where work is dearest."""
    cases = alike_in(rows, PRICE_RANGES)
    if len(cases) == 1:
        return advise(rows)
    own = [case for case in cases if _prices(case[0]).items() <= case[0].present.items()]
    leading = own[0] if own else max(cases, key=lambda case: max(row.with_work - row.compared for row in case))
    advice, others = advise(leading), [case for case in cases if case is not leading][:_MOST_NAMED]

    def at(case: list[Row], sentence: str) -> str:
        return f"With {phrase(_prices(case[0]))}: {sentence}"

    remarks = (*(at(case, advise(case).sentence) for case in others), *advice.remarks)
    return advice._replace(sentence=at(leading, advice.sentence), remarks=remarks)


def _prices(row: Row) -> Settings:
    return {name: value for name, value in row.settings.items() if name in PRICE_RANGES}
