"""From the rows of a sweep to a recommendation, with the rule behind it."""

import itertools
from collections.abc import Iterator, Sequence

from sbsrs.studies.report.words import duration
from sbsrs.studies.run.request import BUDGETS
from sbsrs.studies.sweep.aims import Advice, Aims
from sbsrs.studies.sweep.budgets import budget_advice
from sbsrs.studies.sweep.cautions import basis, cautions, without_effect
from sbsrs.studies.sweep.compare import ASSUMPTIONS, alike_in, beats, fully_stocked, gain, named, scheduling_pairs
from sbsrs.studies.sweep.goal import batch_advice, cheapest, goal_advice, missed, service
from sbsrs.studies.sweep.grid import SEARCH
from sbsrs.studies.sweep.headroom import growth_advice
from sbsrs.studies.sweep.rows import Row


def advise(rows: Sequence[Row], aims: Aims) -> Advice:
    fitting = [row for row in rows if not row.error]
    if not fitting:
        return Advice("None of these scenarios can be run: each row says why.", "")
    idle = without_effect(fitting)
    if len(idle) == len(fitting[0].settings):
        return Advice(" ".join(idle.values()), "Rule: a setting that changes no batch gets no recommendation.")
    advice = _by_kind(alike_in(fitting, idle)[0], fitting[0].settings.keys() - idle, aims)
    remarks = (*advice.remarks, *idle.values(), *cautions(fitting, advice.row))
    return advice._replace(rule=f"{advice.rule} {basis(fitting)}", remarks=remarks)


def _by_kind(rows: list[Row], names: set[str], aims: Aims) -> Advice:
    """`names` are the varied settings that have an effect."""
    if names in ({"ngmax"}, {"shuttles"}, {"in_flight"}):
        return _steps(rows, names.pop(), aims)
    if names == {"put_away"}:
        return _put_away(rows, aims)
    if len(names) == 1 and names <= set(BUDGETS):
        return budget_advice(rows, names.pop().removeprefix("max_"))
    if names == {"growth"}:
        return growth_advice(rows, aims)
    if names <= {"window", "batch_orders", "batch_by"}:
        return batch_advice(rows, aims)
    if "sequencing" in names and names <= {"sequencing", "ngmax"}:
        return _sequencing(rows, aims)
    if names <= set(SEARCH) - {"seed"}:
        best = cheapest(fully_stocked(rows))
        sentence = f"The fastest plan comes with {named(best)}: {service(best, aims)}."
        return Advice(sentence, "Rule: the fewest machine hours.", best)
    return goal_advice(rows, aims) if names - set(ASSUMPTIONS) else _sensitivity(rows, aims)


def _steps(rows: list[Row], name: str, aims: Aims) -> Advice:
    rule = (
        f"Rule: the last step up that gains at least {aims.threshold:g}% over the row before, or a higher one if the "
        f"goal of {aims} needs it."
    )
    tried = sorted(rows, key=lambda row: row.settings[name])
    rows = fully_stocked(tried)
    worth = [b for a, b in itertools.pairwise(rows) if gain(a, b) * 100 >= aims.threshold and beats(b, a)]
    by_gain, meeting = worth[-1] if worth else rows[0], [row for row in rows if aims.met_by(row)]
    best = next((row for row in rows[rows.index(by_gain) :] if row in meeting), meeting[-1] if meeting else by_gain)
    sentence = f"Choose {named(best)}: {duration(best.total)} of machine time"
    if best is not rows[0]:
        change = gain(rows[0], best)
        sentence += f", {abs(change):.1%} {'less' if change >= 0 else 'more'} than with {rows[0].settings[name]}"
        sentence += " on unseen days" if best.is_held_out else " counting refill trips" * (best.compared != best.total)
    if best is not by_gain:
        sentence += f". The goal decides, as {by_gain.settings[name]} would miss it."
    elif best is rows[-1]:
        sentence += ". That is the highest value tried." if best is tried[-1] else "."
    else:
        after = rows[rows.index(best) + 1]
        more = f"gains only {gain(best, after):.1%}" if beats(after, best) else "gains nothing beyond the noise"
        sentence += f". Going on to {after.settings[name]} {more}."
    on_goal = missed(rows, aims)
    if meeting:
        on_goal = f"It meets the goal: {aims.goal_percent:g}% of lines are done within {duration(aims.wait(best))}."
        if name == "shuttles" and meeting[0] is not best:
            on_goal += f" For the goal alone, {named(meeting[0])} will do ({duration(aims.wait(meeting[0]))})."
    return Advice(sentence, rule, best, (*_limit(tried, name, best), on_goal))


def _limit(rows: list[Row], name: str, best: Row) -> Iterator[str]:
    """What keeps a further step from gaining more."""
    if name == "shuttles":
        yield (
            f"With {best.settings[name]}, the bottleneck is the {best.bottleneck}: lifts are busy "
            f"{best.mean('lift_load'):.0%} of the time, and shuttles {best.mean('shuttle_load'):.0%} on average."
        )
    elif name == "ngmax" and (
        bound := [row for row in rows if row.mean("totes_at_fill_limit") > row.mean("totes_at_ngmax")]
    ):
        yield (
            f"From {bound[0].settings[name]} goods per tote on, fill limits bind, not N^GMax: more totes have no room "
            f"for a typical good ({bound[0].mean('totes_at_fill_limit'):.0f}) than hold N^GMax goods "
            f"({bound[0].mean('totes_at_ngmax'):.0f})."
        )


def _sequencing(rows: list[Row], aims: Aims) -> Advice:
    rule = (
        f"Rule: job scheduling is worth having where it gains at least {aims.threshold:g}% over fetching by arrival, "
        f"or where the goal of {aims} is missed without it."
    )
    if not (pairs := scheduling_pairs(rows)):
        return Advice("No scenario has been run both with and without job scheduling yet.", rule)
    gains = [gain(*pair) for pair in pairs]
    span = " to ".join(dict.fromkeys(f"{value:.1%}" for value in (min(gains), max(gains))))
    needed = [twin for plain, twin in pairs if aims.met_by(twin) and not aims.met_by(plain)]
    worth = [
        twin
        for plain, twin in pairs
        if twin in needed or (gain(plain, twin) * 100 >= aims.threshold and beats(twin, plain))
    ]
    remarks = [f"With {named(twin)}, the goal is met, and by arrival it is not." for twin in needed[:1]]
    remarks += [missed(rows, aims)] * (not any(map(aims.met_by, rows)))
    if not worth:
        return Advice(f"Fetching by arrival will do: job scheduling gains only {span}.", rule, None, tuple(remarks))
    where = (
        ""
        if len(worth) == len(pairs)
        else f" at {', '.join(str(row.settings['ngmax']) for row in worth)} goods per tote"
    )
    best = cheapest(fully_stocked([row for row in worth if aims.met_by(row)] or worth))
    return Advice(f"Use job scheduling{where}: it gains {span} over fetching by arrival.", rule, best, tuple(remarks))


def _put_away(rows: list[Row], aims: Aims) -> Advice:
    rule = f"Rule: the fewest machine hours among the put-away rules that meet the goal of {aims}, or else among all."
    meeting = [row for row in rows if aims.met_by(row)]
    best = cheapest(meeting or rows)
    remarks = [
        f"With {named(row)}, the machines take {abs(gain(best, row)):.1%} {'less' if gain(best, row) > 0 else 'more'} "
        f"time{'' if beats(best, row) or beats(row, best) else ', which is within the noise'}."
        for row in rows
        if row is not best
    ]
    remarks.append("Each rule has a plan of its own. Ask your vendor which rules your controller has.")
    if not meeting:
        remarks.append(missed(rows, aims))
    return Advice(f"Choose {named(best)}: {service(best, aims)}.", rule, best, tuple(remarks))


def _sensitivity(rows: list[Row], aims: Aims) -> Advice:
    kindest, hardest = min(rows, key=aims.wait), max(rows, key=aims.wait)
    return Advice(
        f"These scenarios differ only in what is assumed, so there is nothing to choose. The goal of {aims} is met in "
        f"{sum(map(aims.met_by, rows))} of {len(rows)}.",
        "Rule: plan for the hardest case that you think likely.",
        None,
        tuple(f"With {named(row)}: {service(row, aims)}." for row in dict.fromkeys((kindest, hardest))),
    )
