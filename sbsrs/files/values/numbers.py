"""Numbers, with a decimal point or a decimal comma."""

import math
import re
import unicodedata

import numpy as np

from sbsrs.arrays import Floats
from sbsrs.errors import Undecided
from sbsrs.files.formats.sheet import Cell, Column

DECIMALS = ("point", "comma")
_NUMBER = re.compile(
    r"(?P<sign>[-+(]?) ?(?P<digits>[.,]?\d[\d.,' ]*?)(?P<power>e[-+]?\d+)? ?(?P<end>[-)%]?) ?[^\W\d]{0,8}\.?"
)
_STYLES = {
    "point": re.compile(r"(\d*|[1-9]\d{0,2}([, ']\d{3})+|[1-9]\d?(,\d\d)+,\d{3})(\.\d*)?"),
    "comma": re.compile(r"(\d*|[1-9]\d{0,2}([. ']\d{3})+)(,\d*)?"),
}


def _readings(cell: Cell) -> tuple[float, float]:
    """Its value with a decimal point, and with a decimal comma. NaN where it is no number in that style."""
    if not isinstance(cell, str):
        value = float(cell) if isinstance(cell, float | int) else math.nan
        return value, value
    text = unicodedata.normalize("NFKC", cell).strip(" \t\r\n=\"'").lower().replace("−", "-").replace("’", "'")
    if not (parts := _NUMBER.fullmatch(text)):
        return math.nan, math.nan
    factor = (-1 if parts["sign"] in ("-", "(") or parts["end"] == "-" else 1) * (0.01 if parts["end"] == "%" else 1)
    point, comma = (
        factor * float(re.sub(f"[^\\d{mark}]", "", parts["digits"]).replace(",", ".") + (parts["power"] or ""))
        if style.fullmatch(parts["digits"])
        else math.nan
        for style, mark in zip(_STYLES.values(), ".,", strict=True)
    )
    return point, comma


def is_number(cell: Cell) -> bool:
    return any(map(math.isfinite, _readings(cell)))


def read_numbers(column: Column, what: str, decimal: str | None) -> Floats:
    """NaN where a cell is no number. `decimal` settles only what the values leave open."""
    point, comma = np.array([_readings(cell) for cell in column.values]).reshape(-1, 2).T
    point, comma = (np.where(np.isfinite(values), values, np.nan) for values in (point, comma))
    only = {"point": np.isnan(comma) & ~np.isnan(point), "comma": np.isnan(point) & ~np.isnan(comma)}
    proven = [style for style in DECIMALS if only[style].any()]
    either = np.flatnonzero(np.abs(point - comma) > 0)
    if len(proven) == 1:
        decimal = proven[0]
    elif not len(either):
        return np.where(np.isnan(point), comma, point)[column.codes]
    elif not decimal and (proven or not (decimal := _grouping(column, either, point))):
        example = either[0]
        raise Undecided(
            f"The numbers in {what} can be read in two ways: {str(column.values[example]).strip()} may be "
            f"{point[example]:g} or {comma[example]:g}. Say which mark is the decimal one: "
            "--decimal point or --decimal comma.",
            "decimal",
            DECIMALS,
        )
    return (point if decimal == "point" else comma)[column.codes]


def _grouping(column: Column, either: np.ndarray, point: Floats) -> str | None:
    """No program writes both 2 and 1,500 with a decimal comma: it would write 2,000 or 1,5."""
    texts = [str(column.values[i]).strip() for i in either]
    plain = np.delete(point, either)
    plain = plain[~np.isnan(plain) & (plain != 0)]
    marks = {mark for text in texts for mark in ".," if mark in text}
    if len(marks) == 1 and len(plain) and np.abs(plain).max() < 1000 and any(re.search(r"0\D*$", t) for t in texts):
        return "point" if marks == {","} else "comma"
    return None
