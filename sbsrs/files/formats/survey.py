"""What a look into a workbook finds before it is loaded.

The reader allocates a sheet's whole used range at once. It gives values without their number formats, and an empty
cell for an error and for a formula that was never calculated.
"""

from collections import defaultdict
from dataclasses import dataclass, field

from sbsrs.files import size_limits

Place = tuple[int, int]  # row and column, from 0


@dataclass
class Marks:
    """Of one sheet. `padded` holds code formats such as 000000, and `shown` the text that stands for a cell's value."""

    padded: dict[Place, str] = field(default_factory=dict)
    shown: dict[Place, str] = field(default_factory=dict)
    uncalculated: list[Place] = field(default_factory=list)
    merged: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: list[int] = field(default_factory=list)


@dataclass
class Survey:
    sheets: defaultdict[str, Marks] = field(default_factory=lambda: defaultdict(Marks))
    from_1904: bool = False


def check_range(rows: int, columns: int, file: str) -> None:
    if rows * columns > size_limits.SHEET_CELLS or columns > size_limits.COLUMNS:
        cure = "Delete stray cells far below or beside the table, or save the sheet as CSV."
        reach = f"A sheet of {file} reaches to row {rows:,} and column {columns:,}. That is more than"
        size_limits.refuse_over(rows * columns, size_limits.SHEET_CELLS, reach + " {} cells", cure)
        size_limits.refuse_over(columns, size_limits.COLUMNS, reach + " {} columns", cure)
