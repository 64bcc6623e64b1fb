"""Times of day that stand in a column of their own, as seconds since midnight."""

import re
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.files.formats.sheet import Cell, Column, text_of
from sbsrs.files.values.times import DAY, UNREADABLE, moment_of

_FRACTIONAL = re.compile(r"(\d\d?)[.,](\d+)")
_DOTTED = re.compile(r"(\d\d?)[.,](\d\d?)(?:\.(\d\d))?( ?uhr)?")
_HOUR = 3600


class Clocks(NamedTuple):
    """`doubt` says how the column was read, if a planner might read it otherwise."""

    seconds: Ints
    doubt: str


def read_clocks(column: Column, rest: Column | None = None) -> Clocks:
    """`rest` holds AM and PM, or the minutes.

    The style is decided once for the column. Plain digits are HHMMSS, HHMM or hours, by the longest entry.
    """
    texts = {cell: _as_text(cell) for cell in column.values}
    fractional = {cell: parts for cell, text in texts.items() if (parts := _FRACTIONAL.fullmatch(text))}
    unit, doubt = _unit_of(fractional) if fractional else (None, "")
    width = -(-max((len(text) for text in texts.values() if text.isdecimal() and len(text) <= 8), default=0) // 2) * 2

    def read(cell: Cell) -> int:
        text = texts[cell]
        if cell in fractional and unit:
            second = round(float(text.replace(",", ".")) * unit)
            return second if second <= DAY else UNREADABLE
        if text.isdecimal() and len(text) <= 8:
            text = text.zfill(width).ljust(6, "0")
            cell = f"{text[:2]}:{text[2:4]}:{text[4:6]}"
        elif dotted := _DOTTED.fullmatch(text):
            cell = f"{dotted[1]}:{dotted[2]:0<2}:{dotted[3] or 0}"
        return UNREADABLE if (found := moment_of(cell).second) is None else found

    clocks = column.each(read, np.int64)
    return Clocks(clocks if rest is None else _completed(clocks, rest), doubt)


def _as_text(cell: Cell) -> str:
    text = f"{cell:.9f}".rstrip("0").removesuffix(".") if isinstance(cell, float) else str(cell).strip().lower()
    return text.removesuffix(".0")


def _unit_of(cells: dict[Cell, re.Match[str]]) -> tuple[int | None, str]:
    """The seconds in 1.0: a day or an hour. None where 8.25 is 08:25."""
    hours = [parts for parts in cells.values() if int(parts[1])]
    if 2 * len(hours) < len(cells) and not all(isinstance(c, str) and len(p[2]) == 2 for c, p in cells.items()):
        return DAY, ""
    minutes = np.array([float(f"0.{parts[2]}") * 100 for parts in cells.values()]).round(6)
    if not hours and minutes.max() >= 60:
        return DAY, ""
    example = (hours or list(cells.values()))[0]
    no_minutes = (minutes >= 60) | (minutes % 1 > 0)
    if no_minutes.mean() > 0.1 or set(minutes) - {0} in ({50}, {25, 50}):
        second = round(float(f"{example[1]}.{example[2]}") * _HOUR)
        return _HOUR, f"decimal hours, so {example[0]} is {second // _HOUR:02}:{second // 60 % 60:02}"
    if len(set(minutes)) > 12:  # so many decimals would not all stay below .60
        return None, ""
    return None, f"hours and minutes, so {example[0]} is {int(example[1]):02}:{example[2]:0<2}"


def _completed(clocks: Ints, rest: Column) -> Ints:
    half = rest.each(lambda cell: {"AM": 0, "PM": 1}.get(text_of(cell).upper(), -1), np.int64)
    minutes = rest.each(lambda cell: int(text) if re.fullmatch(r"[0-5]?\d", text := text_of(cell)) else -1, np.int64)
    whole = np.where(half >= 0, clocks % (DAY // 2) + half * (DAY // 2), clocks + 60 * minutes)
    return np.where((clocks < 0) | (np.maximum(half, minutes) < 0), UNREADABLE, whole)
