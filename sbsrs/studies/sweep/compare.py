"""Which rows of a sweep can be compared, and by what."""

import itertools
import math
from collections.abc import Collection, Iterable, Sequence

from sbsrs.model.scenario import PRICE_RANGES
from sbsrs.studies.report.words import idle_controls, setting_phrase
from sbsrs.studies.run.saving import FEWEST_DAYS, saving_of
from sbsrs.studies.sweep.grid import SEARCH, Settings
from sbsrs.studies.sweep.rows import Row

ASSUMED_NOISE = 0.005  # of the total, where single runs cannot show it
ROAMING_NOISE = 0.01  # where totes get new bins, each total is off by about 0.5% for nearly the same rack
_SAME_STOCK = 0.98  # of the holdings: a cap that trims only the few largest goods changes little

# These say what is taken to be true. A planner cannot choose the kindest of them.
ASSUMPTIONS = (
    *("growth", "timing", "picking", "missing", "day_start", "tote_seconds", "line_seconds", "deep_seconds"),
    *("tier_height", "column_length", "tote_volume", "tote_weight", "tote_size", "compartments", "loop_seconds"),
    *PRICE_RANGES,
    *SEARCH,
)
# More of each has to be bought. For a time, more is a shorter one.
EQUIPMENT = (
    *("aisles", "tiers", "columns", "depth", "sides", "lifts", "shuttles", "stations"),
    *(f"{machine}_{part}" for machine in ("lift", "shuttle") for part in ("speed", "accel", "align", "handle")),
)


def named(row: Row) -> str:
    """Without the controller's settings that have no say in it, unless it has no others."""
    idle = {} if row.error else idle_controls(row.scenario)
    return phrase({name: value for name, value in row.settings.items() if name not in idle} or row.settings)


def to_choose(row: Row) -> str:
    """Such as "Keep 4 goods per tote". What is only assumed is left out."""
    own = chosen(row)
    idle = idle_controls(row.scenario)
    own = {name: value for name, value in own.items() if name not in idle} or own
    kept = all(name in row.present and row.present[name] == value for name, value in own.items())
    return f"{'Keep' if kept else 'Choose'} {phrase(own)}"


def compared_on(row: Row) -> str:
    return "unseen days" if row.is_held_out else "the given days"


def phrase(settings: Settings) -> str:
    return ", ".join(setting_phrase(name, value) for name, value in settings.items())


def assumed(row: Row) -> Settings:
    return {name: value for name, value in row.settings.items() if name in ASSUMPTIONS}


def chosen(row: Row) -> Settings:
    return {name: value for name, value in row.settings.items() if name not in ASSUMPTIONS}


def alike_in(rows: Iterable[Row], names: Collection[str]) -> list[list[Row]]:
    """The rows in groups that agree in these settings."""
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(repr([row.settings.get(name) for name in names]), []).append(row)
    return list(groups.values())


def noise(one: Row, other: Row) -> float:
    """The difference in seconds that chance alone could cause: two standard errors.

    Repeats that find the same rack cannot show the chance in where totes are put away.
    """
    least = ROAMING_NOISE * one.compared if one.scenario.totes_roam or other.scenario.totes_roam else 0.0
    least = max(least, _noise_of_days(one, other))
    spreads = [row.spread_of("compared_seconds") for row in (one, other)]
    if spreads[0] is None or spreads[1] is None:
        return max(least, ASSUMED_NOISE * one.compared)
    return max(least, 2 * math.sqrt(spreads[0] ** 2 / one.repeats + spreads[1] ** 2 / other.repeats))


def _noise_of_days(one: Row, other: Row) -> float:
    """Half the 95% range of the difference, which on other unseen days would have come out otherwise."""
    unseen = [row.best.outcome.unseen for row in (one, other)]
    days = [each.plan.day_seconds for each in unseen if each]
    if len(days) < 2 or not FEWEST_DAYS <= len(days[0]) == len(days[1]):
        return 0.0
    saving = saving_of(*days)
    return (saving.high - saving.low) / 2 * other.compared


def beats(one: Row, other: Row) -> bool:
    return other.compared - one.compared > noise(one, other)


def gain(before: Row, after: Row) -> float:
    return 1 - after.compared / before.compared


def fleet(row: Row) -> int:
    """Shuttles in all aisles."""
    return row.scenario.site.shuttles * row.scenario.site.aisles


def is_scheduled(row: Row) -> bool:
    """Whether it needs a controller that follows our order of trips."""
    return row.scenario.sequencing == "optimized" and not row.scenario.dispatched


def equipment(row: Row) -> tuple[float, ...]:
    """What has to be bought, the dearest first. Less is cheaper in each."""
    site = row.scenario.site
    stations = site.stations or math.inf  # without any, picking is taken never to hold the rack up
    machines = site.aisles, site.lifts * site.aisles, fleet(row), stations
    speeds = site.lift_speed, site.lift_accel, site.shuttle_speed, site.shuttle_accel
    times = site.lift_align, site.lift_handle, site.shuttle_align, site.shuttle_handle
    return (
        *machines,
        site.locations * site.sides,
        site.depth,
        *speeds,
        *(-seconds for seconds in times),
        is_scheduled(row),
    )


def fully_stocked(rows: Sequence[Row]) -> list[Row]:
    """Without those that look cheap by leaving stock out of the rack, unless the cap itself is being studied."""
    most = max(row.stocked for row in rows)
    return [row for row in rows if "max_totes" in row.settings or row.stocked >= _SAME_STOCK * most]


def undominated(costs: dict[Row, tuple[float, ...]]) -> list[Row]:
    """The rows than which no other is as low in every cost, and lower in one."""
    return [
        row
        for row, own in costs.items()
        if not any(other != own and all(a <= b for a, b in zip(other, own, strict=True)) for other in costs.values())
    ]


def unbeaten(rows: Sequence[Row]) -> list[Row]:
    """In hours, waiting, stock held, refills, equipment and budgeted work, among rows under the same assumptions."""

    def costs(row: Row) -> tuple[float, ...]:
        work = row.work_seconds if row.is_budgeted else 0
        return row.compared, row.wait(0.95), -row.stocked, row.refills, work, *equipment(row)

    cases = alike_in((row for row in rows if not row.error), ASSUMPTIONS)
    return [row for case in cases for row in undominated({row: costs(row) for row in case})]


def trades_refills(rows: Sequence[Row]) -> bool:
    """Whether the rows buy fewer trips with more refills: they vary the portions, or the room for them."""
    names = rows[0].settings
    return "portions" in names or ("ngmax" in names and any(row.scenario.portions > 1 for row in rows))


def scheduling_pairs(rows: Sequence[Row]) -> list[tuple[Row, Row]]:
    """Rows by arrival, each with its twin that has job scheduling."""
    fitting = [row for row in rows if not row.error and "sequencing" in row.settings and not row.scenario.dispatched]
    return [
        (plain, twin)
        for plain, twin in itertools.permutations(fitting, 2)
        if plain.settings | {"sequencing": "optimized"} == twin.settings
    ]
