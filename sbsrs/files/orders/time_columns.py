"""Which columns hold the time of a line."""

import functools
import re

import numpy as np

from sbsrs.files.columns.name_hints import is_place, tells_nothing
from sbsrs.files.columns.names import WHOLE_NAME, is_known, match, plain
from sbsrs.files.formats.sheet import Cell, Column, text_of
from sbsrs.files.tables.table import Table, mostly
from sbsrs.files.values.clocks import read_clocks
from sbsrs.files.values.days import DATE_ORDERS, day_number, like_a_name, readings
from sbsrs.files.values.numbers import is_number
from sbsrs.files.values.times import is_date, moment_of, six_digit_dates

_DATE_OR_TIME = re.compile(
    "uhrzeit|date|datum|fecha|data|time|zeit|hora|heure|hour|日期|时间|時間|^erdat$|^erzet$|datu$|^cpudt$|^cputm$"
    "|^ora(rio)?|tijd(stip)?|godzina|czas|tarihi?|saati?"
)
_NO_TIME_OF_DAY = re.compile("durat|dauer|durac|duree|cutoff|lead|elapsed|deadline|时长")
_LATER_EVENT = re.compile(
    "ship|deliv|liefer|livr|entreg|updat|modif|export|print|due|发货|更新|consegn|lever|dostaw|teslim"
)
_NO_EVENT = re.compile("birth|geburt|expir|bestbefore|verfall|^mhd$|caduc|perempt|scaden|waznosc|有效期")
_SHORT_DATE = re.compile(r"\d\d?([-./])\d\d?\1\d\d")
_PACKED_DATE = re.compile(r"20\d{6}(\d{4}(\d\d(\.\d+)?Z?)?)?")
_TO_THE_SECOND = len("20260309070500")
_RECENT = day_number(2010, 1, 1) or 0  # read as dates, the bins 01-14-02 and 03-15-04 lie before it
_LONGEST_HISTORY = 3 * 366  # days; bins read as dates spread further


@functools.lru_cache(maxsize=8192, typed=True)
def written_date(cell: Cell) -> bool:
    """A date that could not be a mere number, nor a code or a name with numbers in it, such as Tray 12x8x25."""
    moment = moment_of(cell)
    if is_number(cell) or not is_date(moment):
        return False
    return moment.second is not None or not (isinstance(moment.day, str) and like_a_name(moment.day))


def date_columns(table: Table) -> list[str]:
    """The columns that hold dates, the likeliest for the order's time first."""
    names = [name for name in table.names if not _NO_EVENT.search(plain(name))]
    named = [name for name in table.named("timestamp") if name in names and _holds_dates(table, name)]
    named = [name for name in named if len(named) == 1 or not _holds_packed_clocks(table, name)]
    unnamed = [name for name in names if name not in named and _shows_dates(table, name)]
    likely = [name for name in named if _is_history(table.sample(name))] + unnamed
    if named:
        return sorted(likely or named, key=_standing)
    digits = {name: len(text_of(table.sample(name)[0])) for name in names if _packs_dates(table, name)}
    packed = [name for name in digits if name not in unnamed and (not unnamed or digits[name] >= _TO_THE_SECOND)]
    return sorted(unnamed + sorted(packed, key=lambda name: -digits[name]), key=_standing)


def _standing(name: str) -> tuple[float, bool]:
    fit = match(name, "timestamp")
    return -fit, fit < WHOLE_NAME and bool(_LATER_EVENT.search(plain(name)))


def _holds_dates(table: Table, name: str) -> bool:
    cells = table.sample(name)
    return mostly(cells, lambda cell: is_date(moment_of(cell)), 0.3) or (
        not match(name, "time") and tells_nothing(name) and six_digit_dates(cells)
    )


def _holds_packed_clocks(table: Table, name: str) -> bool:
    """In a number cell, the time 070500 is also the serial number of a day."""
    return match(name, "time") > WHOLE_NAME and mostly(
        table.sample(name), lambda c: re.fullmatch(r"\d{1,6}", text_of(c))
    )


def _shows_dates(table: Table, name: str) -> bool:
    cells = table.sample(name)
    if _are_short(cells) and (is_place(name) or match(name, "sku")):
        return False
    return mostly(cells, written_date) and _is_history(cells)


def _packs_dates(table: Table, name: str) -> bool:
    """Such as 20260309070500. Order numbers can look the same, so this counts only where no date is named."""
    cells = table.sample(name)
    days = [moment_of(cell).day for cell in cells if _PACKED_DATE.fullmatch(text_of(cell))]
    numbers = [number for day in days if (number := readings(str(day))["ymd"])]
    fits = len(numbers) >= max(0.9 * len(cells), 1) and np.ptp(numbers) <= _LONGEST_HISTORY
    return bool(fits) and not is_known(name) and tells_nothing(name)


def _are_short(cells: list[Cell]) -> bool:
    return mostly(cells, lambda cell: _SHORT_DATE.fullmatch(text_of(cell)))


def _is_history(cells: list[Cell]) -> bool:
    """Short ones such as 01-14-02 must be recent and close together to pass for dates."""
    if not _are_short(cells):
        return True
    read = [readings(text_of(cell)) for cell in cells]
    histories = ([day for days in read if (day := days[order])] for order in DATE_ORDERS)
    return any(
        len(days) >= 0.9 * len(cells) and min(days) >= _RECENT and np.ptp(days) <= _LONGEST_HISTORY
        for days in histories
    )


def rival_dates(table: Table) -> list[str]:
    """The likeliest column of dates, and its rivals that mostly give other days. A Print Date has any for a rival."""
    dates = date_columns(table)
    if len(dates) < 2 or match(dates[0], "timestamp") > WHOLE_NAME:
        return dates[:1]
    rows = table.rows[:: len(table.rows) // 100 + 1]
    days = {name: [moment_of(table.sheet.columns[table.names[name]][row]).day for row in rows] for name in dates}
    return dates[:1] + [
        name
        for name in dates[1:]
        if (_standing(name) == _standing(dates[0]) or _standing(dates[0])[1])
        and 2 * sum(day not in (None, own) for day, own in zip(days[name], days[dates[0]], strict=True)) > len(rows)
    ]


def _event(name: str) -> str:
    """What a date or time is of: "order" for both Order Date and Order Time."""
    return _DATE_OR_TIME.sub("", plain(name))


def is_time_of(date: str, clock: str) -> bool:
    return _event(clock) in ("", _event(date))


def timestamp_columns(table: Table, date: str | None = None) -> tuple[str, ...]:
    """The column of dates, and those of the time of day if that stands apart."""
    dates = [date] if date else date_columns(table)
    if not dates:
        return tuple(name for name in table.named("timestamp")[:1] if match(name, "timestamp") > WHOLE_NAME)
    date, timed = dates[0], [name for name in dates if any(moment_of(cell).second for cell in table.sample(name))]
    if date in timed:
        return (date,)
    clocks = [name for name in table.names if name not in dates and _holds_clocks(table, name)]
    clocks.sort(key=lambda name: (_event(name) != _event(date), abs(table.names[name] - table.names[date] - 0.5)))
    pairs = [(date, clock) for clock in clocks if is_time_of(date, clock)]
    whole = [(name,) for name in timed if match(name, "timestamp") and not _LATER_EVENT.search(plain(name))]
    others = [(next((d for d in dates if _event(d) == _event(clock)), date), clock) for clock in clocks]
    chosen = next(iter(pairs + whole + others), (date,))
    if len(chosen) == 1:
        return chosen
    after = next((name for name, index in table.names.items() if index == table.names[chosen[1]] + 1), None)
    return (*chosen, after) if after and _completes_clock(table, after) else chosen


def _holds_clocks(table: Table, name: str) -> bool:
    """A column named just Time is taken even if it cannot be read: its rows are then skipped, not put at midnight."""
    cells = table.sample(name)
    if not cells or _NO_TIME_OF_DAY.search(plain(name)):
        return False
    if match(name, "time") > WHOLE_NAME:
        column = Column(np.arange(len(cells)), cells)
        return not _event(name) or bool(np.mean(read_clocks(column).seconds >= 0) >= 0.5)
    return mostly(
        cells, lambda cell: moment_of(cell).second is not None and not is_number(cell) and not written_date(cell)
    )


def _completes_clock(table: Table, name: str) -> bool:
    minutes = plain(name) in ("minute", "minutes", "min", "minuto", "分", "分钟")
    return minutes or mostly(table.sample(name), lambda cell: text_of(cell).upper() in ("AM", "PM"))
