"""From the rows of a sweep to a recommendation, with the rule behind it."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from sbsrs.model.ranges import check_number
from sbsrs.studies.report.words import counted, duration, setting_phrase
from sbsrs.studies.run.request import BUDGETS
from sbsrs.studies.sweep.rows import Row

_ASSUMED_NOISE = 0.005  # of the total, where single runs cannot show it
_OVERRUNS_ALLOWED = 0.05
_ENOUGH = 0.8  # of the largest saving: the work for the rest grows steeply


@dataclass(frozen=True)
class Aims:
    """A step up must gain `threshold` percent. The goal is `goal_percent` of the lines done within `goal_minutes`."""

    threshold: float = 2.0
    goal_percent: float = 95.0
    goal_minutes: float = 90.0

    def __post_init__(self) -> None:
        check_number(self, "threshold", 0, 100)
        check_number(self, "goal_percent", 1, 100)
        check_number(self, "goal_minutes", 0.1, 100_000)

    def __str__(self) -> str:
        return f"{self.goal_percent:g}% of lines within {self.goal_minutes:g} minutes"

    def met_by(self, row: Row) -> bool:
        return row.wait(self.goal_percent / 100) <= self.goal_minutes * 60


class Advice(NamedTuple):
    sentence: str
    rule: str
    row: Row | None = None
    remarks: tuple[str, ...] = ()


def noise(one: Row, other: Row) -> float:
    """The difference in seconds that the search alone could cause: two standard errors."""
    if one.spread is None or other.spread is None:
        return _ASSUMED_NOISE * one.total
    return 2 * math.sqrt(one.spread**2 / one.repeats + other.spread**2 / other.repeats)


def beats(one: Row, other: Row) -> bool:
    return other.total - one.total > noise(one, other)


def gain(before: Row, after: Row) -> float:
    return 1 - after.total / before.total


def bottleneck(row: Row) -> str:
    return "lift" if row.mean("lift_load") >= row.mean("shuttle_load") else "shuttles"


def fleet(row: Row) -> int:
    """Shuttles in all aisles."""
    site = row.result.request.scenario.site if row.result else None
    return site.shuttles * site.aisles if site else 0


def unbeaten(rows: Sequence[Row]) -> list[Row]:
    """The rows than which no other is as good in hours, shuttles and waiting, and better in one."""
    costs = {row: (row.total, fleet(row), row.wait(0.95)) for row in rows if not row.error}
    return [
        row
        for row, own in costs.items()
        if not any(other != own and all(a <= b for a, b in zip(other, own, strict=True)) for other in costs.values())
    ]


def named(row: Row) -> str:
    return ", ".join(setting_phrase(name, value) for name, value in row.settings.items())


def advise(rows: Sequence[Row], aims: Aims) -> Advice:
    fitting = [row for row in rows if not row.error]
    if not fitting:
        return Advice("None of these scenarios can be run: each row says why.", "")
    names = list(fitting[0].settings)
    if names in (["ngmax"], ["shuttles"]):
        advice = _steps(sorted(fitting, key=lambda row: row.settings[names[0]]), names[0], aims)
    elif len(names) == 1 and names[0] in BUDGETS:
        advice = _budget(fitting, names[0].removeprefix("max_"))
    elif names == ["window"]:
        advice = _window(fitting, aims)
    elif "sequencing" in names and set(names) <= {"sequencing", "ngmax"}:
        advice = _sequencing(fitting, aims)
    else:
        advice = _goal(fitting, aims)
    if fitting[0].spread is None:
        on_noise = (
            f"With one run a scenario, differences under {_ASSUMED_NOISE:.1%} count as noise; repeats measure it."
        )
    else:
        on_noise = "Differences under two standard errors of the repeats count as noise."
    return advice._replace(rule=f"{advice.rule} {on_noise}", remarks=(*advice.remarks, *_reversals(fitting)))


def _steps(rows: list[Row], name: str, aims: Aims) -> Advice:
    worth = [b for a, b in itertools.pairwise(rows) if gain(a, b) * 100 >= aims.threshold and beats(b, a)]
    best = worth[-1] if worth else rows[0]
    sentence = f"Choose {named(best)}: {duration(best.total)} of machine time"
    if best is not rows[0]:
        sentence += f", {gain(rows[0], best):.1%} less than with {rows[0].settings[name]}"
    if best is rows[-1]:
        sentence += ". That is the highest value tried."
    else:
        after = rows[rows.index(best) + 1]
        change = f"gains only {gain(best, after):.1%}" if beats(after, best) else "gains nothing beyond the noise"
        sentence += f". Going on to {after.settings[name]} {change}."
    remarks = []
    if name == "shuttles":
        remarks.append(
            f"With {best.settings[name]}, the bottleneck is the {bottleneck(best)}: lifts are busy "
            f"{best.mean('lift_load'):.0%} of the time, and shuttles {best.mean('shuttle_load'):.0%} on average."
        )
    elif bound := [row for row in rows if row.mean("totes_at_fill_limit") > row.mean("totes_at_ngmax")]:
        remarks.append(
            f"From {bound[0].settings[name]} goods per tote on, fill limits bind, not N^GMax: more totes have no room "
            f"for a typical good ({bound[0].mean('totes_at_fill_limit'):.0f}) than hold N^GMax goods "
            f"({bound[0].mean('totes_at_ngmax'):.0f})."
        )
    rule = f"Rule: the last step up that gains at least {aims.threshold:g}% over the row before."
    return Advice(sentence, rule, best, tuple(remarks))


def net_saving(row: Row) -> float:
    """Against today's rack, with what refill trips add or take."""
    return row.mean("current_seconds") + row.mean("baseline_refill_seconds") - row.total - row.mean("refill_seconds")


def _budget(rows: list[Row], work: str) -> Advice:
    """`work` is moves or repacks."""
    most = max(map(net_saving, rows))
    rule = f"Rule: the fewest {work} that bring {_ENOUGH:.0%} of the largest saving found, net of refill trips."
    if most <= _ASSUMED_NOISE * rows[0].mean("current_seconds"):
        return Advice("Leave the rack as it is: no budget tried saves time beyond the noise.", rule)
    best = min((row for row in rows if net_saving(row) >= _ENOUGH * most), key=lambda row: row.mean(work))
    return Advice(
        f"With {counted(round(best.mean(work)), work[:-1])}, the plan saves {duration(net_saving(best))}, which is "
        f"{net_saving(best) / most:.0%} of the largest saving found ({duration(most)}).",
        rule,
        best,
    )


def _cheapest(rows: list[Row]) -> Row:
    """Of the rows within the noise of the lowest total, the one with least waiting."""
    lowest = min(rows, key=lambda row: row.total)
    return min((row for row in rows if not beats(lowest, row)), key=lambda row: row.wait(0.95))


def _service(row: Row, aims: Aims) -> str:
    wait = duration(row.wait(aims.goal_percent / 100))
    return f"{duration(row.total)} of machine time, and {aims.goal_percent:g}% of lines done within {wait}"


def _missed(rows: list[Row], aims: Aims, rule: str) -> Advice:
    nearest = min(rows, key=lambda row: row.wait(aims.goal_percent / 100))
    return Advice(
        f"No scenario tried meets the goal of {aims}. The nearest is {named(nearest)}: {_service(nearest, aims)}.", rule
    )


def _keeps_up(row: Row) -> bool:
    return row.mean("overruns") <= _OVERRUNS_ALLOWED * row.mean("batches")


def _overruns(row: Row) -> tuple[str, ...]:
    if _keeps_up(row):
        return ()
    share = row.mean("overruns") / row.mean("batches")
    return (
        f"There, {share:.0%} of the batches overrun their window. Real waits will be longer, as they delay the next.",
    )


def _window(rows: list[Row], aims: Aims) -> Advice:
    rule = f"Rule: the fewest machine hours among the windows that meet the goal of {aims}."
    if not (meeting := [row for row in rows if aims.met_by(row)]):
        return _missed(rows, aims, rule)
    best = _cheapest(meeting)
    return Advice(f"Choose {named(best)}: {_service(best, aims)}.", rule, best, _overruns(best))


def _goal(rows: list[Row], aims: Aims) -> Advice:
    rule = f"Rule: the fewest shuttles that meet the goal of {aims}, then the fewest machine hours."
    if not (meeting := [row for row in rows if aims.met_by(row)]):
        return _missed(rows, aims, rule)
    fewest = min(map(fleet, meeting))
    best = _cheapest([row for row in meeting if fleet(row) == fewest])
    sentence = f"Choose {named(best)}: {counted(fewest, 'shuttle')} in all, {_service(best, aims)}."
    return Advice(sentence, rule, best, _overruns(best))


def scheduling_pairs(rows: Sequence[Row]) -> list[tuple[Row, Row]]:
    """Rows by arrival, each with its twin that has job scheduling."""
    fitting = [row for row in rows if not row.error and "sequencing" in row.settings]
    return [
        (plain, twin)
        for plain, twin in itertools.permutations(fitting, 2)
        if plain.settings | {"sequencing": "optimized"} == twin.settings
    ]


def _sequencing(rows: list[Row], aims: Aims) -> Advice:
    rule = f"Rule: job scheduling is worth having where it gains at least {aims.threshold:g}% over fetching by arrival."
    if not (pairs := scheduling_pairs(rows)):
        return Advice("No scenario has been run both with and without job scheduling yet.", rule)
    gains = [gain(*pair) for pair in pairs]
    span = " to ".join(dict.fromkeys(f"{value:.1%}" for value in (min(gains), max(gains))))
    worth = [twin for plain, twin in pairs if gain(plain, twin) * 100 >= aims.threshold and beats(twin, plain)]
    if not worth:
        return Advice(f"Fetching by arrival will do: job scheduling gains only {span}.", rule)
    where = (
        ""
        if len(worth) == len(pairs)
        else f" at {', '.join(str(row.settings['ngmax']) for row in worth)} goods per tote"
    )
    return Advice(f"Use job scheduling{where}: it gains {span} over fetching by arrival.", rule, _cheapest(worth))


def _reversals(rows: list[Row]) -> list[str]:
    """More machines, or more room, that took longer."""
    remarks = []
    for name in rows[0].settings.keys() & {"shuttles", "aisles", "tiers", "columns"}:
        lines: dict[str, list[Row]] = {}
        for row in sorted(rows, key=lambda row: row.settings[name]):
            lines.setdefault(repr(row.settings | {name: 0}), []).append(row)
        for fewer, more in (pair for line in lines.values() for pair in itertools.pairwise(line)):
            if more.total > fewer.total * 1.0005:
                verdict = "beyond" if beats(fewer, more) else "within"
                remarks.append(
                    f"A reversal: {named(more)} takes {-gain(fewer, more):.1%} longer than with "
                    f"{fewer.settings[name]}, which is {verdict} the noise."
                )
    return sorted(remarks)[:6]
