"""Which columns hold the time of a line."""

import re

import numpy as np

from sbsrs.files.formats.sheet import Cell, Column, text_of
from sbsrs.files.reading.names import WHOLE_NAME, match, plain
from sbsrs.files.reading.table import Table, mostly
from sbsrs.files.values.clocks import read_clocks
from sbsrs.files.values.numbers import is_number
from sbsrs.files.values.times import is_date, moment_of

_DATE_OR_TIME = re.compile("uhrzeit|date|datum|fecha|data|time|zeit|hora|heure|hour|日期|时间|時間|^erdat$|^erzet$")
_NO_TIME_OF_DAY = re.compile("durat|dauer|durac|duree|cutoff|lead|elapsed|deadline|时长")
_LATER_EVENT = re.compile("ship|deliv|liefer|livr|entreg|updat|modif|export|print|due|发货|更新")


def written_date(cell: Cell) -> bool:
    """A date that could not be a mere number."""
    return not is_number(cell) and is_date(moment_of(cell))


def date_columns(table: Table) -> list[str]:
    """The columns that hold dates, the likeliest for the order's time first."""
    named = [n for n in table.named("timestamp") if mostly(table.sample(n), lambda c: is_date(moment_of(c)), 0.3)]
    return named + [name for name in table.names if name not in named and mostly(table.sample(name), written_date)]


def _event(name: str) -> str:
    """What a date or time is of: "order" for both Order Date and Order Time."""
    return _DATE_OR_TIME.sub("", plain(name))


def is_time_of(date: str, clock: str) -> bool:
    return _event(clock) in ("", _event(date))


def timestamp_columns(table: Table) -> tuple[str, ...]:
    dates = date_columns(table)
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
    return mostly(cells, lambda cell: moment_of(cell).second is not None and not is_number(cell))


def _completes_clock(table: Table, name: str) -> bool:
    minutes = plain(name) in ("minute", "minutes", "min", "minuto", "分", "分钟")
    return minutes or mostly(table.sample(name), lambda cell: text_of(cell).upper() in ("AM", "PM"))
