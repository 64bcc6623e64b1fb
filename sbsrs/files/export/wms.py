"""Flat CSV files in UTF-8, for a WMS's import: the move list, the classes and the zones."""

import csv
import io
import re

import pandas as pd

from sbsrs.errors import listing
from sbsrs.files.export.plan import refuse_faulty
from sbsrs.files.formats.sheet import text_of
from sbsrs.studies.report.wms_tables import class_table, zone_table
from sbsrs.studies.reslot.move_list import NEW, move_list
from sbsrs.studies.run.result import Result

_HEADERS = {"from": "from_bin", "to": "to_bin", "to_tote": "tote"}
_COLUMNS = ["sku", "quantity", "from", "to", "to_tote", "from_tote", "step", "kind", "stop"]
_FORMULA = re.compile(r"\s*[=+@-](?![\d.]*$)")


def moves_table(result: Result) -> pd.DataFrame:
    """In working order, and complete in itself. A new good comes from no bin."""
    refuse_faulty(result)
    moves = move_list(result).moves
    moves = moves.assign(**{"from": moves["from"].mask(moves["kind"] == NEW, "")})
    return moves[_COLUMNS].rename(columns=_HEADERS)


def classes_table(result: Result) -> pd.DataFrame:
    refuse_faulty(result)
    return class_table(result)


TABLES = {"moves": moves_table, "classes": classes_table, "zones": zone_table}


def as_csv(table: pd.DataFrame, exact: bool = False) -> bytes:
    """Unless it is to be `exact`, text that a spreadsheet would run as a formula gets an apostrophe before it."""

    def field(value: str | float | None) -> str:
        if isinstance(value, str):
            return f"'{value}" if _FORMULA.match(value) and not exact else value
        return "" if pd.isna(value) else text_of(value)

    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(table.columns)
    writer.writerows(map(field, row) for row in table.itertuples(index=False))
    return text.getvalue().encode()


def apostrophe_notice(table: pd.DataFrame) -> str:
    """Empty if the CSV has every text as it is."""
    values = pd.unique(table.select_dtypes(exclude="number").to_numpy().ravel())
    if not (texts := [value for value in values if isinstance(value, str) and _FORMULA.match(value)]):
        return ""
    return (
        f"A spreadsheet would run these as formulas, so the CSV has an apostrophe before them: {listing(texts)}. A "
        "WMS will not know them in that form. For its import, choose exact codes (--exact-codes), and do not open that "
        "file in Excel."
    )
