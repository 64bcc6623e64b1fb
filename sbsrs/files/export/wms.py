"""Flat CSV files in UTF-8, for a WMS's import: the move list, the classes and the zones."""

import csv
import io
import re

import pandas as pd

from sbsrs.files.export.plan import refuse_faulty
from sbsrs.files.formats.sheet import text_of
from sbsrs.studies.report.wms_tables import class_table, zone_table
from sbsrs.studies.reslot.move_list import NEW, move_list
from sbsrs.studies.run.result import Result

_HEADERS = {"from": "from_bin", "to": "to_bin", "to_tote": "tote"}
_COLUMNS = ["sku", "quantity", "from", "to", "to_tote", "from_tote", "step", "kind", "stop"]
_FORMULA = re.compile(r"\s*[=+@-](?![\d.]*$)")


def moves_csv(result: Result) -> bytes:
    """In working order, and complete in itself. A new good comes from no bin."""
    refuse_faulty(result)
    moves = move_list(result).moves
    moves = moves.assign(**{"from": moves["from"].mask(moves["kind"] == NEW, "")})
    return _csv(moves[_COLUMNS].rename(columns=_HEADERS))


def classes_csv(result: Result) -> bytes:
    refuse_faulty(result)
    return _csv(class_table(result))


def zones_csv(result: Result) -> bytes:
    return _csv(zone_table(result))


def _csv(table: pd.DataFrame) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.columns)
    writer.writerows(map(_field, row) for row in table.itertuples(index=False))
    return text.getvalue().encode()


def _field(value: str | float | None) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe before it."""
    if isinstance(value, str):
        return f"'{value}" if _FORMULA.match(value) else value
    return "" if pd.isna(value) else text_of(value)
