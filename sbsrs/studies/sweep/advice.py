"""From the rows of a sweep to a recommendation, with the rule behind it."""

from collections.abc import Iterator, Sequence

from sbsrs.model.scenario import PRICE_RANGES
from sbsrs.studies.report.words import duration
from sbsrs.studies.run.request import BUDGETS
from sbsrs.studies.sweep.aims import Advice, Aims
from sbsrs.studies.sweep.budgets import budget_advice, leave_the_rack
from sbsrs.studies.sweep.cautions import basis, cautions, without_effect
from sbsrs.studies.sweep.changes import contenders, meets_by_chance, passed_over, pays_over, untried
from sbsrs.studies.sweep.compare import (
    ASSUMPTIONS,
    EQUIPMENT,
    alike_in,
    beats,
    fully_stocked,
    gain,
    named,
    phrase,
    scheduling_pairs,
    to_choose,
    trades_refills,
)
from sbsrs.studies.sweep.curve import Curve
from sbsrs.studies.sweep.goal import batch_advice, cheapest, goal_advice, machine_time, missed, service
from sbsrs.studies.sweep.grid import SEARCH
from sbsrs.studies.sweep.headroom import growth_advice
from sbsrs.studies.sweep.portions import picking_advice, portion_advice, rule_worth
from sbsrs.studies.sweep.prices import at_each_price, price_advice, work_rule
from sbsrs.studies.sweep.rows import Row


def recommend(rows: Sequence[Row], aims: Aims) -> Advice:
    """Advise, and mark the advised row as the recommended one."""
    advice = advise(rows, aims)
    for row in rows:
        row.recommended = row is advice.row
    return advice


def advise(rows: Sequence[Row], aims: Aims) -> Advice:
    fitting = [row for row in rows if not row.error]
    if not fitting:
        return Advice("None of these scenarios can be run: each row says why.", "")
    idle = without_effect(fitting)
    if len(idle) == len(fitting[0].settings):
        return Advice(
            " ".join(dict.fromkeys(idle.values())), "Rule: a setting that changes no batch gets no recommendation."
        )
    case, names = alike_in(fitting, idle)[0], fitting[0].settings.keys() - idle
    if names <= PRICE_RANGES.keys():
        advice = price_advice(case)
    else:
        advice = at_each_price(case, lambda rows: _for_the_site(rows, names - PRICE_RANGES.keys(), aims))
    remarks = (*advice.remarks, *dict.fromkeys(idle.values()), *cautions(fitting, advice.row))
    return advice._replace(rule=f"{advice.rule} {basis(fitting)}", remarks=remarks)


def _for_the_site(rows: list[Row], names: set[str], aims: Aims) -> Advice:
    """The advice, held against the site's present settings and rack."""
    if {"picking", "portions"} <= names and len(cases := alike_in(rows, ["picking"])) > 1:
        oldest, fewest = sorted(cases, key=lambda case: case[0].scenario.any_tote_serves)
        return _if_any_tote_serves(oldest, _for_the_site(fewest, names - {"picking"}, aims))
    lucky, choices = [row for row in rows if meets_by_chance(row, rows, aims)], names - {*ASSUMPTIONS, *BUDGETS}
    advice = _by_kind([row for row in rows if row not in lucky], names, aims)
    if lucky:
        remark = f"With {named(lucky[0])}, the goal is met only within the noise, which does not count."
        advice = advice._replace(remarks=(*advice.remarks, remark))
    if not (choices and (best := advice.row)):
        return advice
    change = "Any other change" if choices & {*EQUIPMENT, "sequencing"} else "A change"
    rule = f"{advice.rule} {change} from today's setting must gain beyond the noise"
    rule += f", and pay for its further work. {work_rule(best.scenario)}" if best.has_today else "."
    lacking = untried(rows, choices)
    if lacking and all(row.forces_work for row in rows):
        sentence = f"Keep {lacking}: every value tried forces work on today's rack. Add yours to see if a change pays."
        return Advice(sentence, rule)
    if best.is_budgeted and best.payback.gain_seconds < 0 and aims.met_by(best, today=True):
        settings = phrase({name: value for name, value in best.settings.items() if name in choices})
        return Advice(f"{leave_the_rack(best)} With {settings}, it meets the goal.", rule)
    remarks = [*advice.remarks, *passed_over(next(c for c in alike_in(rows, ASSUMPTIONS) if best in c), best)]
    if lacking:
        remarks.append(f"Today's setting was not tried: {lacking}. Add it to see if a change pays.")
    return advice._replace(rule=rule, remarks=tuple(remarks))


def _if_any_tote_serves(oldest: list[Row], advice: Advice) -> Advice:
    """Only that rule has portions to choose. The advised row is held against its twin that picks oldest first."""
    own = advice.row.settings | {"picking": "oldest", "portions": 1} if advice.row else None
    worth = [rule_worth(twin, advice.row) for twin in oldest if advice.row and twin.settings == own]
    return advice._replace(sentence=f"With any tote serving: {advice.sentence}", remarks=(*worth, *advice.remarks))


def _by_kind(rows: list[Row], names: set[str], aims: Aims) -> Advice:
    """`names` are the varied settings that have an effect."""
    if names <= {"portions", "ngmax"} and trades_refills(rows):
        return portion_advice(rows, aims)
    if names == {"picking"}:
        return picking_advice(rows)
    if names in ({"ngmax"}, {"in_flight"}):
        return _steps(rows, min(names), aims)
    if len(names) == 1 and names <= set(EQUIPMENT):
        return _equipment(rows, min(names), aims)
    if names == {"put_away"}:
        return _put_away(rows, aims)
    if len(names) == 1 and names <= set(BUDGETS):
        return budget_advice(rows, min(names).removeprefix("max_"))
    if names == {"growth"}:
        return growth_advice(rows, aims)
    if names <= {"window", "batch_orders", "batch_by"}:
        return batch_advice(rows, aims)
    if "sequencing" in names and names <= {"sequencing", "ngmax"}:
        return _sequencing(rows, aims)
    if names <= set(SEARCH) - {"seed"}:
        best = cheapest(fully_stocked(rows))
        rule = "Rule: the fewest machine hours" + (
            f", work included. {work_rule(best.scenario)}" if best.has_today else "."
        )
        return Advice(f"The best plan comes with {named(best)}: {service(best, aims)}.", rule, best)
    return goal_advice(rows, aims) if names - set(ASSUMPTIONS) else _sensitivity(rows, aims)


def _knee_rule(aims: Aims) -> str:
    return f"no higher value gains {aims.threshold:g}% for each step on the way"


def _steps(rows: list[Row], name: str, aims: Aims) -> Advice:
    rule = f"Rule: the lowest value from which {_knee_rule(aims)}, among those that meet the goal of {aims}, if any do."
    curve = Curve(rows, name, aims)
    best = curve.knee(contenders(rows, aims))
    sentence = f"{to_choose(best)}: {machine_time(best)}"
    others = [row for row in curve.rows if row.settings[name] == row.present.get(name)] or fully_stocked(curve.rows)
    if best is not (other := others[0]):
        change = gain(other, best)
        sentence += f", {abs(change):.1%} {'less' if change >= 0 else 'more'} than with {other.settings[name]}"
        if not best.is_held_out and best.compared != best.total:
            sentence += " counting refill trips"
    by_gain = curve.knee(fully_stocked(rows))
    if aims.met_by(best) and not aims.met_by(by_gain):
        sentence += f". The goal decides, as {by_gain.settings[name]} would miss it."
    else:
        sentence += f". {curve.beyond(best)}"
    on_goal = missed(rows, aims)
    if aims.met_by(best):
        on_goal = f"It meets the goal: {aims.goal_percent:g}% of lines are done within {duration(aims.wait(best))}."
    return Advice(sentence, rule, best, (*_limit(curve.rows, name, best), on_goal))


def _equipment(rows: list[Row], name: str, aims: Aims) -> Advice:
    rule = f"Rule: the least equipment that meets the goal of {aims}. More stops paying where {_knee_rule(aims)}."
    curve, possible = Curve(rows, name, aims), contenders(rows, aims)
    if not aims.met_by(possible[0]):
        best = curve.knee(possible)
        sentence = f"{to_choose(best)}, going by machine time alone: nothing tried meets the goal. {curve.beyond(best)}"
        return Advice(sentence, rule, best, (*_limit(curve.rows, name, best), missed(rows, aims)))
    best = min(possible, key=curve.rows.index)
    is_least = not any(map(aims.met_by, curve.rows[: curve.rows.index(best)]))
    sentence = f"{to_choose(best)}, {'the least that' if is_least else 'which'} meets the goal: {service(best, aims)}."
    remarks = [curve.where_more_stops_paying(best), *_limit(curve.rows, name, best)]
    today = [row for row in rows if row.settings[name] == row.present.get(name) and row is not best]
    remarks += [f"Today the site has {phrase({name: row.settings[name]})}: {service(row, aims)}." for row in today]
    return Advice(sentence, rule, best, tuple(remarks))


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
    best = _of_sequenced([twin if twin in worth else plain for plain, twin in pairs], aims)
    if len(pairs) > 1:
        remarks.insert(0, f"{to_choose(best)}: {service(best, aims)}.")
    if not worth:
        return Advice(f"Fetching by arrival will do: job scheduling gains only {span}.", rule, best, tuple(remarks))
    where = (
        ""
        if len(worth) == len(pairs)
        else f" at {', '.join(str(row.settings['ngmax']) for row in worth)} goods per tote"
    )
    return Advice(f"Use job scheduling{where}: it gains {span} over fetching by arrival.", rule, best, tuple(remarks))


def _of_sequenced(rows: list[Row], aims: Aims) -> Row:
    """Each has another N^GMax, with the sequencing that is advised for it."""
    rows = fully_stocked([row for row in rows if aims.met_by(row)] or rows)
    if today := [row for row in rows if row.settings.get("ngmax") == row.present.get("ngmax")]:
        return cheapest([row for row in rows if pays_over(row, today[0])] or today)
    return cheapest([row for row in rows if not row.forces_work] or rows)


def _put_away(rows: list[Row], aims: Aims) -> Advice:
    rule = f"Rule: the fewest machine hours among the put-away rules that meet the goal of {aims}, or else among all."
    best = cheapest(contenders(rows, aims))
    remarks = [
        f"With {named(row)}, the machines take {abs(gain(best, row)):.1%} {'less' if gain(best, row) > 0 else 'more'} "
        f"time{'' if beats(best, row) or beats(row, best) else ', which is within the noise'}."
        for row in rows
        if row is not best
    ]
    remarks.append("Each rule has a plan of its own. Ask your vendor which rules your controller has.")
    if not aims.met_by(best):
        remarks.append(missed(rows, aims))
    return Advice(f"{to_choose(best)}: {service(best, aims)}.", rule, best, tuple(remarks))


def _sensitivity(rows: list[Row], aims: Aims) -> Advice:
    kindest, hardest = min(rows, key=aims.wait), max(rows, key=aims.wait)
    return Advice(
        f"These scenarios differ only in what is assumed, so there is nothing to choose. The goal of {aims} is met in "
        f"{sum(map(aims.met_by, rows))} of {len(rows)}.",
        "Rule: plan for the hardest case that you think likely.",
        None,
        tuple(f"With {named(row)}: {service(row, aims)}." for row in dict.fromkeys((kindest, hardest))),
    )
