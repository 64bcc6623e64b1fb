"""Formulas that were never calculated read as empty cells, so a column that is needed must have none."""

from collections.abc import Collection

from sbsrs.errors import InputError
from sbsrs.files.columns.mapping import Mapped, free_columns
from sbsrs.files.columns.names import WHOLE_NAME, match, says_total
from sbsrs.files.formats.sheet import CALCULATE, Cell, text_of
from sbsrs.files.tables.table import Table


def refuse_uncalculated(mapped: Mapped, chosen: Collection[str]) -> None:
    """A column is also needed if its name fits a role best, unless the planner has `chosen` that role's column."""
    table, mapping = mapped
    if not table.sheet.uncalculated:
        return
    free = free_columns(table, mapping)
    for role, names in mapping.items():
        if role == "name" or (role == "wave" and role not in chosen):  # the sheet's notice is enough
            continue
        passed_over = [name for name in _better_named(mapped, role) if name in free]
        for name in (*names, *(() if role in chosen else passed_over)):
            if (row := _first_uncalculated(table, name)) is not None:
                raise InputError(
                    f"The column {name} of {table.label} has formulas without a stored result, first in row "
                    f"{row + 1}. The program that wrote the file did not calculate them. {CALCULATE}"
                )


def _better_named(mapped: Mapped, role: str) -> list[str]:
    """The columns that might have been taken for a role, had they held values."""
    table, mapping = mapped
    names, kind = mapping[role], "held" if role == "quantity" and "bin" in mapping else role
    fit = max((match(name, kind) for name in names), default=0)
    better = [name for name in table.named(kind) if match(name, kind) > fit]
    if role == "timestamp" and not names:  # dates are found under any name
        return better + list(table.names)
    if role == "timestamp" and len(names) == 1 and not any(map(_has_clock, table.sample(names[0]))):
        return better + [name for name in table.named("time") if match(name, "time") > WHOLE_NAME]
    return better


def _has_clock(cell: Cell) -> bool:
    return cell % 1 > 0 if isinstance(cell, float) else ":" in text_of(cell)


def _first_uncalculated(table: Table, name: str) -> int | None:
    """A sum in a total row, or alone in the last row, is no loss."""
    sheet, first = table.sheet, 0 if table.header_row is None else table.header_row + 1
    rows = [row for row in sheet.uncalculated.get(table.names[name], ()) if row >= first]
    if len(rows) == 1 and len(table.rows) and rows[0] > table.rows[-1]:
        return None
    lines = (row for row in rows if row >= len(sheet) or not any(says_total(text_of(c)) for c in sheet.row(row)))
    return next(lines, None)
