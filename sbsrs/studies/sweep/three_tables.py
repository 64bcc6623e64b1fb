"""The tables of goods per tote, shuttles and batch size around a site's present values."""

import copy
import functools
from collections.abc import Callable, Mapping
from dataclasses import replace

from sbsrs.model.scenario import LONGEST_WINDOW
from sbsrs.model.site import MOST_GOODS_A_TOTE
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.levers.offered import LARGER_BATCHES, batch_setting
from sbsrs.studies.report.at_a_glance import roughly
from sbsrs.studies.report.words import LABELS
from sbsrs.studies.run.request import Request
from sbsrs.studies.sweep.aims import Advice, Aims
from sbsrs.studies.sweep.compare import beats, to_choose
from sbsrs.studies.sweep.grid import Grid
from sbsrs.studies.sweep.rows import Row
from sbsrs.studies.sweep.sweep import Memory, Sweep
from sbsrs.studies.sweep.table import a_week, is_today

_STEPS = 2  # to either side of today's value. Each row is a search, and a site seldom goes further at once
_PAPERS_NGMAX = 4  # the table reaches at least this far, where the first steps gain most
_WINDOWS = (15, 30, 60, 120)


def three_grids(base: Request, repeats: int = 1) -> dict[str, Grid]:
    """In the order in which they are filled. There are two where no setting decides the size of batches."""
    scenario = base.scenario
    roomy = min(max(2 * scenario.ngmax, _PAPERS_NGMAX), MOST_GOODS_A_TOTE)
    values = {
        "ngmax": {*_around(scenario.ngmax, MOST_GOODS_A_TOTE), roomy},
        "shuttles": {*_around(scenario.site.shuttles, scenario.site.tiers)},
    }
    if batch_setting(base) == "window":
        values["window"] = {*_WINDOWS, scenario.window, min(LARGER_BATCHES * scenario.window, LONGEST_WINDOW)}
    elif batch_setting(base) and (now := scenario.batch_orders):
        others = (now // LARGER_BATCHES, now * LARGER_BATCHES, now * LARGER_BATCHES**2)
        values["batch_orders"] = {now, *(min(max(size, 1), base.orders.order_count or now) for size in others)}
    return {name: Grid(base, {name: sorted(own)}, repeats, scenario) for name, own in values.items()}


def _around(value: int, most: int) -> range:
    return range(max(1, value - _STEPS), min(most, value + _STEPS) + 1)


def fill(
    grids: Mapping[str, Grid],
    watch: Watch,
    memory: Memory | None,
    on_rows: Callable[[str, list[Row]], None],
    scheduler: str | None = None,
) -> None:
    """`on_rows` is given a table's name and its finished rows whenever there is a new one.

    Today's row of the first table serves the others too. That table is one sweep from its lowest N^GMax up: if today's
    row did not start from the plans below it, a lower value could win with a plan that today's allows as well.
    """
    today: Row | None = None
    done, total = 0, sum(len(grid.scenarios) - 1 for grid in grids.values()) + 1
    for name, grid in grids.items():
        if watch.stop.is_set():
            return
        known = [_as_row_of(today, grid)] if today else []
        show = functools.partial(_show, on_rows, name, known)
        show([])
        if values := [value for value in grid.vary[name] if not known or value != grid.present[name]]:
            own = watch.part(done / total, (done + len(values)) / total, LABELS[name])
            rows = Sweep(replace(grid, vary={name: values}), own, memory, show).run(scheduler)
            today, done = today or next(filter(is_today, rows), None), done + len(values)


def _show(on_rows: Callable[[str, list[Row]], None], name: str, known: list[Row], new: list[Row]) -> None:
    on_rows(name, sorted([*known, *new], key=lambda row: row.settings[name]))


def _as_row_of(today: Row, grid: Grid) -> Row:
    row = copy.copy(today)
    row.settings, row.present = grid.present, grid.present
    return row


def in_one_sentence(rows: list[Row], advice: Advice, aims: Aims) -> str:
    """What to choose, and the one reason that decides."""
    fitting = [row for row in rows if not row.error]
    if not (best := advice.row):
        missed = fitting and not any(map(aims.met_by, fitting))
        return "No value tried meets your goal." if missed else advice.sentence
    today = next(filter(is_today, fitting), None)
    choice, meets = to_choose(best), aims.met_by(best)
    if best is today:
        if not meets:
            return f"{choice}, though no value tried meets your goal."
        if "shuttles" in best.settings and best is next(filter(aims.met_by, fitting)):
            return f"{choice}, the fewest to meet your goal."
        if (faster := [row for row in fitting if beats(row, best)]) and not any(map(aims.met_by, faster)):
            return f"{choice}: the values that save time miss your goal."
        return f"{choice}: no other value gains enough."
    if today is None:
        return f"{choice}."
    if meets and not aims.met_by(today):
        return f"{choice}, to meet your goal."
    saved = a_week(today) - a_week(best)
    if saved <= 0 or not beats(best, today):
        return f"{choice}: that still meets your goal." if meets else f"{choice}, though it misses your goal."
    return f"{choice}, to save {roughly(saved)} a week{'' if meets else ', though no value tried meets your goal'}."
