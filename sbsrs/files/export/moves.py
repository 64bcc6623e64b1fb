"""The move list as a flat CSV file, for a WMS's import."""

import csv
import io
import re

import pandas as pd

from sbsrs.files.export.plan import refuse_faulty
from sbsrs.files.formats.sheet import text_of
from sbsrs.studies.reslot.move_list import NEW, move_list
from sbsrs.studies.run.result import Result

_HEADERS = {"from": "from_bin", "to": "to_bin", "to_tote": "tote"}
_COLUMNS = ["sku", "quantity", "from", "to", "to_tote", "from_tote", "step", "kind"]
_FORMULA = re.compile(r"\s*[=+@-](?![\d.]*$)")


def moves_csv(result: Result) -> bytes:
    """In working order, as UTF-8. A new good comes from no bin."""
    refuse_faulty(result)
    moves, text = move_list(result).moves, io.StringIO()
    moves = moves.assign(**{"from": moves["from"].mask(moves["kind"] == NEW, "")})
    writer = csv.writer(text)
    writer.writerow(_HEADERS.get(column, column) for column in _COLUMNS)
    writer.writerows(map(_field, row) for row in moves[_COLUMNS].itertuples(index=False))
    return text.getvalue().encode()


def _field(value: str | float | None) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    return "" if pd.isna(value) else text_of(value)
