"""How far orders can grow before the site misses its service goal."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

from sbsrs.studies.report.words import duration
from sbsrs.studies.sweep.aims import Advice, Aims
from sbsrs.studies.sweep.rows import Row

_UPGRADES = {"shuttles": "one more shuttle an aisle", "lifts": "a second lift", "stations": "one more station"}


class Course(NamedTuple):
    """One way to run the site, at rising growth. With `today`, it is the rows' rack of today."""

    name: str
    rows: list[Row]
    today: bool = False

    def reach(self, aims: Aims) -> int:
        """How many of the rows come before the first that misses the goal."""
        return len(list(itertools.takewhile(lambda row: aims.met_by(row, self.today), self.rows)))


def courses(rows: Sequence[Row]) -> list[Course]:
    """Today's rack if there is one, the plan, and the plan with each upgrade."""
    rows = sorted((row for row in rows if not row.error), key=lambda row: row.settings["growth"])
    found = [Course("today's rack", rows, True)] * any(row.has_today for row in rows) + [Course("the plan", rows)]
    for name, words in _UPGRADES.items():
        upgraded = [row.upgrades[name] for row in rows if name in row.upgrades and not row.upgrades[name].error]
        found += [Course(words, upgraded)] * (0 < len(upgraded) == len(rows))
    return found


def growth_advice(rows: list[Row], aims: Aims) -> Advice:
    rule = (
        f"Rule: the highest growth tried before the first that misses the goal of {aims}. Each growth and each added "
        "machine gets a plan of its own. The stock stays as it is."
    )
    others = courses(rows)
    plan = others.pop(rows[0].has_today)
    reach = plan.reach(aims)
    telling = min(reach, len(rows) - 1)  # where the plan first fails, a difference matters
    remarks = [
        f"{_reach(course, aims)} At {_times(plan.rows[telling])}, {aims.goal_percent:g}% of lines are done within "
        f"{duration(aims.wait(course.rows[telling], course.today))}, against {duration(aims.wait(plan.rows[telling]))} "
        f"with the plan{' alone' * (not course.today)}."
        for course in others
    ]
    return Advice(_reach(plan, aims), rule, plan.rows[reach - 1] if reach else None, (*remarks, *_left_out(rows[0])))


def _times(row: Row) -> str:
    growth = row.settings["growth"]
    return "today's orders" if growth == 1 else f"{growth:g} times today's orders"


def _reach(course: Course, aims: Aims) -> str:
    rows, reach = course.rows, course.reach(aims)
    opening = f"With {course.name}, the site"
    if not reach:
        return f"{opening} misses the goal already at {_times(rows[0])}."
    limit = (
        "the highest growth tried"
        if reach == len(rows)
        else f"and misses it at {rows[reach].settings['growth']:g} times"
    )
    return f"{opening} meets the goal up to {_times(rows[reach - 1])}, {limit}."


def _left_out(row: Row) -> list[str]:
    scenario, site = row.scenario, row.scenario.site
    reasons = {
        "Every tier has its own shuttle, so no more can be added.": site.shuttles == site.tiers,
        "Each aisle has two lifts already.": site.lifts == 2,
        "The timing cycle knows no second lift. Use dispatch to see what one buys.": scenario.timing == "cycle",
        "Give today's rack too (--current) to see how far it can grow.": not row.has_today,
    }
    return [reason for reason, holds in reasons.items() if holds]
