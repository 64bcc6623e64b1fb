"""The totes' classes in a plan or a stock list. A column of that name may as well hold hazard classes."""

from collections.abc import Sequence

from sbsrs.errors import listing
from sbsrs.files.columns.mapping import Mapped
from sbsrs.files.columns.names import plain
from sbsrs.files.formats.sheet import text_of
from sbsrs.files.stock.rows import StockRow
from sbsrs.model.zones import CLASSES

_NAMES = ("tote_class", "class")  # the surer one first


def read_classes(tables: Sequence[Mapped], rows: Sequence[Sequence[StockRow]]) -> list[str]:
    """Give the rows of stock of each table their classes. Give a notice for a column that holds anything else."""
    notices = []
    for name in _NAMES:
        cells = [
            (row, text.strip(), column)
            for (table, _), own in zip(tables, rows, strict=True)
            for column in [column for column in table.names if plain(column) == plain(name)][:1]
            for row, text in zip(own, table.column(column).each(text_of, object), strict=True)
            if text.strip() and not row.reason
        ]
        if others := [(row, text, column) for row, text, column in cells if text.upper() not in CLASSES]:
            found = listing((f"{text} (row {row.number})" for row, text, _ in others), 3)
            notices.append(
                f"{tables[0].table.label}: the column {others[0][2]} was not used for the totes' classes, as it holds "
                f"more than A, B and C: {found}."
            )
        elif cells:
            for row, text, _ in cells:
                row.tote_class = text.upper()
            break
    return notices
