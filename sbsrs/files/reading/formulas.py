"""Formulas that were never calculated read as empty cells, so a column that is needed must have none."""

from collections.abc import Collection

from sbsrs.errors import InputError
from sbsrs.files.formats.sheet import CALCULATE
from sbsrs.files.reading.names import match
from sbsrs.files.reading.sorting import Mapped


def refuse_uncalculated(mapped: Mapped, chosen: Collection[str]) -> None:
    """A column is also needed if its name fits a role best, unless the planner has `chosen` that role's column."""
    table, mapping = mapped
    if not table.sheet.uncalculated:
        return
    taken = {name for names in mapping.values() for name in names}
    for role, names in mapping.items():
        if role == "name" or (role == "wave" and role not in chosen):  # the sheet's notice is enough
            continue
        kind = "held" if role == "quantity" and "bin" in mapping else role
        fit = max((match(name, kind) for name in names), default=0)
        passed_over = [name for name in table.named(kind) if match(name, kind) > fit and name not in taken]
        for name in (*names, *(() if role in chosen else passed_over)):
            rows = table.sheet.uncalculated.get(table.names[name], [])
            if rows := [row for row in rows if table.header_row is None or row > table.header_row]:
                raise InputError(
                    f"The column {name} of {table.label} has formulas without a stored result, first in row "
                    f"{min(rows) + 1}. The program that wrote the file did not calculate them. {CALCULATE}"
                )
