"""An order history, with the account of how it was read."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.files.reading.lines import REASONS
from sbsrs.files.reading.sorting import Sorted
from sbsrs.files.reading.table import Table
from sbsrs.model.orders import Orders


@dataclass(frozen=True, eq=False)
class Reading:
    """`reasons` gives, for each table, the reason of each row: an index into REASONS, 0 for a line that is used."""

    orders: Orders
    reasons: list[tuple[Table, Ints]]
    tables: Sorted

    def columns(self) -> list[tuple[Table, str]]:
        """Each table that was read, with its columns in words."""
        return [
            (table, ", ".join(_in_words(role, names) for role, names in mapping.items() if names))
            for table, mapping in self.tables.orders + self.tables.goods
        ]

    def skipped_rows(self, most: int | None = None) -> pd.DataFrame:
        """Each skipped row as it stands in its file, with its reason and row number."""
        frames = []
        for table, reason in self.reasons:
            skipped = np.flatnonzero(reason)[:most]
            front = {
                "Source": table.label,
                "Row": table.rows[skipped] + 1,
                "Reason": np.array(REASONS)[reason[skipped]],
            }
            cells = table.frame(table.rows[skipped]).reset_index(drop=True)
            cells.columns = pd.Index([name + "_" * (name in front) for name in cells.columns])
            frames.append(pd.concat([pd.DataFrame(front), cells], axis=1))
        return pd.concat(frames, ignore_index=True).fillna("")

    def row_numbers(self, reason: str) -> list[str]:
        """The first few rows skipped for a reason."""
        several = len(self.reasons) > 1
        return [
            f"{row + 1} of {table.label}" if several else str(row + 1)
            for table, reasons in self.reasons
            for row in table.rows[reasons == REASONS.index(reason)][:5]
        ][:5]


def _in_words(role: str, names: tuple[str, ...]) -> str:
    return role if names == (role,) else f"{' + '.join(names)} as {role}"
