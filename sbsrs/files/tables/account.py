"""The account of how files were read: the columns taken, and the reason for each row left out."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.files.columns.mapping import Mapped
from sbsrs.files.tables.table import Table


class Account(ABC):
    """`reasons` gives, for each table, the reason of each row: an index into `reason_names`, 0 for one that is used."""

    reasons: list[tuple[Table, Ints]]
    reason_names: ClassVar[tuple[str, ...]]

    @abstractmethod
    def _mapped(self) -> list[Mapped]: ...

    @property
    def rows(self) -> int:
        """How many rows were read, used or not."""
        return sum(len(reasons) for _, reasons in self.reasons)

    def columns(self) -> list[tuple[Table, str]]:
        """Each table that was read, with its columns in words."""
        return [
            (table, ", ".join(_in_words(role, names) for role, names in mapping.items() if names))
            for table, mapping in self._mapped()
        ]

    def skipped_rows(self, most: int | None = None) -> pd.DataFrame:
        """Each skipped row as it stands in its file, with its reason and row number."""
        frames = []
        for table, reason in self.reasons:
            skipped = np.flatnonzero(reason)[:most]
            front = {
                "Source": table.label,
                "Row": table.rows[skipped] + 1,
                "Reason": np.array(self.reason_names)[reason[skipped]],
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
            for row in table.rows[reasons == self.reason_names.index(reason)][:5]
        ][:5]


def _in_words(role: str, names: tuple[str, ...]) -> str:
    return role if names == (role,) else f"{' + '.join(names)} as {role}"
