"""Timestamps, as seconds since 1970 on the wall clock of the file. An offset such as +01:00 is not applied."""

import datetime as dt
import functools
import re
import unicodedata
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.files.formats.sheet import Cell, Column, text_of
from sbsrs.files.values.days import day_number, readings

DAY = 86_400
UNREADABLE = -1
_SERIAL_1970, _SERIAL_1904 = 25_569, 1462

_CLOCK = re.compile(
    r"(?P<before>上午|下午|晚上|凌晨|中午|\b[ap]m)? ?(?<!\d)(?P<hour>\d\d?) ?[:h时時点] ?(?P<minute>\d\d?)分?"
    r"(?:[:m]?(?P<second>\d\d?)(?:[.,:]\d+)?[秒s]?)?(?!\d) ?"
    r"(?P<after>[ap]\.? ?m\b\.?|[ap]\b|上午|下午|d[ae] (?:la )?(?:tarde|noite|noche|manh.|ma.ana)|du (?:soir|matin))?"
    r"(?: ?uhr\b)?(?P<zone> ?(?:z\b|utc|gmt)? ?(?:[-+]\d\d?(?::?\d\d)?(?![\d./-]))?)"
)
_PLAIN = re.compile(r"\d[\d./-]{8}\d[ t]([01]\d|2[0-3]):[0-5]\d(:[0-5]\d)?")
_AFTERNOON = re.compile("^p|下午|晚上|中午|tarde|noite|noche|soir")
_ZONE_NAME = re.compile(r"(?<=[\dm]) ?(\[[^\]]*\]|\([a-z ]*\)|(?<= )[a-z]+/[a-z_/]+)$")
_HOUR_ALONE = re.compile(r"((?:^|[ 日午])\d\d?) ?(?:([ap]m)|h|uhr|[时時点])$")
_DIGITS_AFTER_DATE = re.compile(r"^(\d+[-./]\d+[-./]\d+ +\d\d)(\d\d)(\d\d)?$")
_DOTTED_CLOCK = re.compile(
    r"(\d[ t-]+)(\d\d?)\.(\d\d)(?:\.(\d\d)(?:\.\d+)?)?(?= ?(?:uhr|[ap]m)?(?: ?[-+]\d\d:?\d\d)?$)"
)
_JSON_DATE = re.compile(r"\\?/date\((\d{12,13})(?:[-+]\d{4})?\)\\?/")
_PACKED = re.compile(r"(\d{8})[ t_-]?(\d\d)(\d\d)(\d\d)?(?:\.\d+)?(z|[-+]\d{4})?")


class Moment(NamedTuple):
    """`day` is days since 1970, or text whose order of day and month is still open."""

    day: int | str | None
    second: int | None
    zone: str = ""


_NONE = Moment(None, None)


def moment_of(cell: Cell, from_1904: bool = False) -> Moment:
    if isinstance(cell, str):
        return _from_text(cell, from_1904)
    if isinstance(cell, dt.datetime):
        return Moment(day_number(cell.year, cell.month, cell.day), _second_of(cell.time()))
    if isinstance(cell, dt.date):
        return Moment(day_number(cell.year, cell.month, cell.day), None)
    if isinstance(cell, dt.time):
        return Moment(None, _second_of(cell))
    if isinstance(cell, dt.timedelta):
        return Moment(None, round(cell.total_seconds()))
    return _from_number(float(cell), from_1904)


def _second_of(time: dt.time) -> int:
    """A cell stores a fraction of a day, which may fall just short of the second that was typed."""
    return time.hour * 3600 + time.minute * 60 + time.second + (time.microsecond >= 995_000)


def _from_number(number: float, from_1904: bool) -> Moment:
    if 26_000 < number < 80_000:  # Excel's serial days, from 1971 on
        day, second = divmod(round(number * DAY), DAY)
        return Moment(day - _SERIAL_1970 + _SERIAL_1904 * from_1904, second if number % 1 else None)
    if 1.971e11 < number < 2.2e11 or 1.971e13 < number < 2.2e13 or 1.971e7 < number < 2.2e7:
        return _from_digits(f"{number:.0f}")
    for unit in (1, 1000):
        if 6e8 < number / unit < 4e9:
            return Moment(*divmod(int(number / unit), DAY), "utc")
    return _NONE


def _from_digits(text: str) -> Moment:
    if packed := _PACKED.fullmatch(text):
        return _from_text(f"{packed[1]} {packed[2]}:{packed[3]}:{packed[4] or 0}{packed[5] or ''}", False)
    return Moment(text, None)


def _from_text(text: str, from_1904: bool) -> Moment:
    text = (text if text.isascii() else unicodedata.normalize("NFKC", text)).strip(" \t\r\n=\"'").lower()
    if not text or len(text) > 100:
        return _NONE
    if _PLAIN.fullmatch(text):  # the commonest form, quickly
        text, hour, minute, second = text[:10], int(text[11:13]), int(text[14:16]), int(text[17:] or 0)
        return Moment(text, hour * 3600 + minute * 60 + second)
    if counted := _JSON_DATE.fullmatch(text):
        return _from_number(float(counted[1]), from_1904)
    text = _ZONE_NAME.sub("", text)
    spelled = _with_colons(text)
    clock = _CLOCK.search(spelled)
    if re.fullmatch(r"\d{8}", text) or _PACKED.fullmatch(text):
        return _from_digits(text)
    if re.fullmatch(r"[1-9]\d{4,}([.,]\d+)?", text):
        return _from_number(float(text.replace(",", ".")), from_1904)
    if not clock:
        return Moment(text, None)
    text, half = spelled, clock["before"] or clock["after"]
    hour, minute, second = int(clock["hour"]), int(clock["minute"]), int(clock["second"] or 0)
    if half and hour <= 12 and (half, hour) != ("中午", 11):
        hour = hour % 12 + 12 * bool(_AFTERNOON.search(half))
    if minute > 59 or second > 60 or hour * 3600 + minute * 60 + second > DAY:
        return _NONE
    day = f"{text[: clock.start()].rstrip(' t,_-')} {text[clock.end() :]}".strip()
    return Moment(day or None, hour * 3600 + minute * 60 + second, clock["zone"].strip())


def _with_colons(text: str) -> str:
    """Times such as 19.05, 1905, 7 pm and 19h become 19:05 and the like."""
    text = _HOUR_ALONE.sub(lambda m: f"{m[1]}:00 {m[2] or ''}", text)
    text = _DIGITS_AFTER_DATE.sub(lambda m: f"{m[1]}:{m[2]}:{m[3] or 0}", text)
    return _DOTTED_CLOCK.sub(lambda m: f"{m[1]}{m[2]}:{m[3]}:{m[4] or 0}", text)


def is_date(moment: Moment) -> bool:
    return any(readings(moment.day).values()) if isinstance(moment.day, str) else moment.day is not None


def six_digit_dates(cells: Sequence[Cell]) -> bool:
    """Whether a column is written like 260314. Only a column can tell: one such cell is a mere number."""
    texts = [text for cell in cells[:200] if (text := text_of(cell))]
    return 2 * sum(len(text) == 6 and text.isdecimal() and any(readings(text).values()) for text in texts) > len(texts)


def _six_digit_moment(cell: Cell, from_1904: bool) -> Moment:
    text = text_of(cell)  # a number cell has lost its leading zero
    return Moment(text.zfill(6), None) if len(text) in (5, 6) and text.isdecimal() else moment_of(cell, from_1904)


class Moments:
    """The distinct timestamps of a column, read as far as that can be done without knowing the order of their dates."""

    def __init__(self, column: Column, from_1904: bool, of_days: bool = True) -> None:
        """Without `of_days`, six digits may be a time of day, and are not taken for a date."""
        self._read = _six_digit_moment if of_days and six_digit_dates(column.values) else moment_of
        self._codes = column.codes
        self._days: dict[int | str | None, int] = {}
        self.zones: set[str] = set()
        parts = np.fromiter(self._parts(column.values, from_1904), np.dtype((np.int64, 2)), len(column.values))
        self._day, self._second = parts.T

    def _parts(self, cells: Iterable[Cell], from_1904: bool) -> Iterable[tuple[int, int]]:
        for cell in cells:
            day, second, zone = self._read(cell, from_1904)
            self.zones.add(zone)
            yield self._days.setdefault(day, len(self._days)), second or 0

    @functools.cached_property
    def texts(self) -> list[str]:
        return [day for day in self._days if isinstance(day, str)]

    def half_converted(self, order: str) -> bool:
        """Whether Excel seems to have turned the dates up to the 12th into date cells, with day and month exchanged."""
        cells = [day for day in self._days if isinstance(day, int)]
        texts = [day for text in self.texts if (day := readings(text)[order])]
        if not cells or not texts or max(map(_day_of_month, cells)) > 12 or min(map(_day_of_month, texts)) <= 12:
            return False
        return bool(np.ptp(texts + [_exchanged(day) for day in cells]) < np.ptp(texts + cells))

    def seconds(self, order: str, clocks: Ints | None = None) -> Ints:
        """For each row; UNREADABLE where it has no valid date or time."""
        exchange = self.half_converted(order)
        numbers = (
            readings(day)[order] if isinstance(day, str) else _exchanged(day) if day and exchange else day
            for day in self._days
        )
        day = np.array([number or UNREADABLE for number in numbers], np.int64)[self._day[self._codes]]
        second = self._second[self._codes] if clocks is None else clocks
        return np.where((day < 0) | (second < 0), UNREADABLE, day * DAY + second)


def _day_of_month(day: int) -> int:
    return (dt.date(1970, 1, 1) + dt.timedelta(day)).day


def _exchanged(day: int) -> int:
    date = dt.date(1970, 1, 1) + dt.timedelta(day)
    return day_number(date.year, date.day, date.month) or day
