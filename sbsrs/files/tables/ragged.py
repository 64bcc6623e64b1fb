"""In a text file, a stray separator shifts the cells after it, and a broken download ends in mid-row."""

import numpy as np

from sbsrs.arrays import Bools
from sbsrs.files.columns.mapping import Mapped


def ragged_rows(mapped: Mapped) -> tuple[Bools, Bools]:
    """The rows that are cut off, and those whose cells may have shifted."""
    table, mapping = mapped
    shifted = np.zeros(len(table.rows), np.bool_)
    if table.sheet.widths is None or not len(table.rows):
        return shifted, shifted
    widths = table.sheet.widths[table.rows]
    usual = max(int(np.median(widths)), 0 if table.header_row is None else table.sheet.widths[table.header_row])
    last = np.arange(len(widths)) == len(widths) - 1
    used = sorted(table.names[name] for role, names in mapping.items() if role != "name" for name in names)
    if used != list(range(len(used))) or len(used) == usual:  # else the stray one is in a later column of text
        for column in table.sheet.columns[usual:]:
            shifted |= column.rows(table.rows).filled()
    return last & table.sheet.cut_off & (widths < np.median(widths[-20:])), shifted
