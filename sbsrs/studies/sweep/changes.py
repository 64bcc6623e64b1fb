"""Whether a change from the site's present settings is worth making. Today's value wins every tie."""

from collections.abc import Collection, Iterator, Sequence

from sbsrs.studies.report.words import counted, duration
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.compare import assumed, beats, chosen, equipment, fully_stocked, gain, named, phrase
from sbsrs.studies.sweep.rows import Row

_WAIT_NOISE = 0.05  # a wait near the longest hangs on a few batches, so it varies far more than a total


def contenders(rows: Sequence[Row], aims: Aims) -> list[Row]:
    """The rows to choose from: those that meet the goal, or else all, without changes that are not worth making."""
    rows = fully_stocked([row for row in rows if aims.met_by(row)] or rows)
    return [row for row in rows if all(_earns(row, other, aims) for other in _easier(row, rows))] or rows


def pays_over(row: Row, other: Row) -> bool:
    """Whether it gains beyond the noise, and pays for its further work by the horizon."""
    return beats(row, other) and row.with_work < other.with_work


def _earns(row: Row, easier: Row, aims: Aims) -> bool:
    """To meet the goal with less equipment is a gain too, unless today's rack has to make way for that."""
    saves = any(own < other for own, other in zip(equipment(row), equipment(easier), strict=True))
    return pays_over(row, easier) or (saves and aims.met_by(row) and not row.forces_work)


def _easier(row: Row, rows: Sequence[Row]) -> Iterator[Row]:
    """The rows that leave more settings as they are today, and those that spare the rack the work that this forces."""
    own = chosen(row)
    for other in rows:
        reverted = {name: other.settings[name] for name, value in own.items() if other.settings[name] != value}
        if (reverted and reverted.items() <= row.present.items()) or (row.forces_work and not other.forces_work):
            yield other


def meets_by_chance(row: Row, rows: Sequence[Row], aims: Aims) -> bool:
    """Whether it forces work that does not pay, and meets the goal with much the same wait as a row that misses it."""
    if not (row.forces_work and aims.met_by(row)):
        return False
    return any(
        not (other.forces_work or aims.met_by(other) or pays_over(row, other))
        and assumed(other) == assumed(row)
        and other.keeps_up()
        and aims.wait(other) * (1 - _WAIT_NOISE) < aims.wait(row)
        for other in rows
    )


def untried(rows: Sequence[Row], names: Collection[str]) -> str:
    """Those of the site's present values of these settings that no row has. Empty if there are none."""
    present = {name: value for name, value in rows[0].present.items() if name in names and value is not None}
    return phrase({name: value for name, value in present.items() if all(r.settings[name] != value for r in rows)})


def passed_over(rows: Sequence[Row], advised: Row) -> Iterator[str]:
    """Why a row that looks as good, or better, is not advised."""
    if not advised.forces_work and (forcing := [row for row in rows if row.forces_work]):
        row = min(forcing, key=lambda row: row.with_work)
        if not pays_over(row, advised):
            yield f"Today's rack does not suit {named(row)}. That plan takes {work_of(row)}, which do not pay."
    fastest = min(rows, key=lambda row: row.compared)
    if beats(fastest, advised) and not (pays_over(fastest, advised) or fastest.forces_work):
        costs = []
        if (refills := round(fastest.refills - advised.refills)) > 0:
            costs.append(f"its {counted(refills, 'further refill')} by hand")
        if (work := fastest.work_seconds - advised.work_seconds) > 0:
            horizon = counted(advised.scenario.horizon_days, "working day")
            costs.append(f"its further work ({duration(work)} as machine time) within {horizon}")
        yield (
            f"With {named(fastest)}, the machines take {gain(advised, fastest):.1%} less time. That does not pay for "
            f"{' and '.join(costs)}."
        )


def work_of(row: Row) -> str:
    """From the rack as it stands."""
    return f"{counted(round(row.mean('repacks')), 'repack')} and {counted(round(row.mean('tote_moves')), 'tote move')}"
