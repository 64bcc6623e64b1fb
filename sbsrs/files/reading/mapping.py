"""Which column holds what: guessed from the names, and checked against the values."""

from collections.abc import Callable, Iterable

import numpy as np

from sbsrs.files.formats.sheet import Cell, Column
from sbsrs.files.reading.names import WHOLE_NAME, match
from sbsrs.files.reading.table import Table
from sbsrs.files.values.numbers import is_number
from sbsrs.files.values.times import is_date, moment_of, read_clocks

Mapping = dict[str, tuple[str, ...]]

ORDER_ROLES = ("timestamp", "sku", "order_id", "quantity", "name")
FIGURE_ROLES = ("stock_quantity", "max_quantity", "unit_volume", "unit_weight")
RULE_ROLES = ("group", "alone", "max_tier", "pin")
GOODS_ROLES = ("sku", "name", *FIGURE_ROLES, *RULE_ROLES)


def _mostly(cells: list[Cell], test: Callable[[Cell], object], share: float = 0.5) -> bool:
    return bool(cells) and sum(bool(test(cell)) for cell in cells) >= share * len(cells)


def _written_date(cell: Cell) -> bool:
    """A date that could not be a mere number."""
    return not is_number(cell) and is_date(moment_of(cell))


def by_name(table: Table, role: str, taken: Iterable[str] = ()) -> list[str]:
    """The columns whose names fit a role, best first."""
    scores = {name: match(name, role) for name in table.names if name not in taken}
    return sorted((name for name, score in scores.items() if score), key=lambda name: -scores[name])


def date_columns(table: Table) -> list[str]:
    """The columns that hold dates, the likeliest for the order's time first."""
    named = [n for n in by_name(table, "timestamp") if _mostly(table.sample(n), lambda c: is_date(moment_of(c)), 0.3)]
    return named + [name for name in table.names if name not in named and _mostly(table.sample(name), _written_date)]


def _timestamp(table: Table) -> tuple[str, ...]:
    dates = date_columns(table)
    if not dates:
        return tuple(name for name in by_name(table, "timestamp")[:1] if match(name, "timestamp") > WHOLE_NAME)
    timed = [name for name in dates if any(moment_of(cell).second for cell in table.sample(name))]
    if dates[0] in timed:
        return (dates[0],)
    place = table.names[dates[0]]
    clocks = [name for name in table.names if name not in dates and _holds_clocks(table, name)]
    if clocks:  # the one beside the date, where there are several
        return dates[0], min(clocks, key=lambda name: abs(table.names[name] - place - 0.5))
    return (next((name for name in timed if match(name, "time") > WHOLE_NAME), dates[0]),)


def _holds_clocks(table: Table, name: str) -> bool:
    cells = table.sample(name)
    if match(name, "time") > WHOLE_NAME:
        return bool(cells) and bool(np.mean(read_clocks(Column(np.arange(len(cells)), cells)) >= 0) >= 0.5)
    return _mostly(cells, lambda cell: moment_of(cell).second is not None and not is_number(cell))


def _fits(table: Table, name: str, role: str) -> bool:
    cells = table.sample(name)
    if role == "quantity":
        return _mostly(cells, is_number)
    if role in ("sku", "order_id") and len(table.rows):
        sure = match(name, role) > WHOLE_NAME + 0.02
        return bool(cells) and (sure or not _mostly(cells, _written_date, 0.9))
    return True


def guess(table: Table, roles: Iterable[str], chosen: Mapping) -> Mapping:
    """`chosen` holds the planner's own choices, of which those count whose columns this table has."""
    mapping: Mapping = {}
    roles = list(roles)
    for role in roles:
        found = [table.find(name) for name in chosen.get(role, ["\0"])]
        if all(found):
            mapping[role] = tuple(map(str, found))
    for role in roles:
        if role == "timestamp" and role not in mapping:
            mapping[role] = _timestamp(table)
        elif role not in mapping:
            taken = [name for names in mapping.values() for name in names]
            mapping[role] = tuple(name for name in by_name(table, role, taken) if _fits(table, name, role))[:1]
    return mapping
