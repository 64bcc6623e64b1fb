"""Calendar days in text, and the order of day, month and year."""

import datetime as dt
import re
import unicodedata
from collections.abc import Collection

from sbsrs.errors import Undecided

DATE_ORDERS = {"dmy": "the day", "mdy": "the month", "ymd": "the year"}  # what comes first
YEARS = range(1971, 2200)  # exports write 1900, 1970 or 9999 where they mean no date

_MONTHS = [
    "jan ene gen sty oca", "feb fev lut sub", "mar maer mrz maar mrt", "apr abr avr kwi nis", "may mai mag mei maj",
    "jun juin giu cze haz", "jul juil lug lip tem", "aug ago aou sie agu", "sep set wrz eyl",
    "oct okt out ott paz eki", "nov lis kas", "dec dez dic gru ara",
]  # fmt: skip
_MONTH_OF = {start: number + 1 for number, starts in enumerate(_MONTHS) for start in starts.split()}
_SHAPE = re.compile(r"\D{0,24}\d{1,4}\D{1,24}\d{1,4}(\D{1,12}\d{1,4})?\D{0,12}")
_BESIDE_A_DAY = re.compile(  # weekdays, short or in full by their ending, and words of two letters
    r"\w\w?|mon|tues?|wed|thu(rs?)?|fri|sat|sun|lun|mar|mer|mi[eé]|jeu|jue|gio|ven|vie|s[aá][bm]|dim|dom"
    r"|\w+(day|tag|woch|dag|di|dì)|(lu|vier)nes|martes|mi[eé]rcoles|jueves|s[aá]ba[dt]o|domingo|domenica|dimanche"
    r"|星期.|.曜日|.요일"
)
_MONTH_FIRST = re.compile(r"([a-z]{3,4}\.?|\w+(uary|ber)|march|april|august) ?\d\d?,? '?\d\d")
_SIZE = re.compile(r"\d[\W_]*[a-z\u0445\u00d7*]+[\W_]*\d|\d ?[cm]m$")  # with a Cyrillic x, and the sign for times
_EPOCH = dt.date(1970, 1, 1).toordinal()


def day_number(year: int, month: int, day: int) -> int | None:
    """Days since 1970, or None for a date that does not exist."""
    try:
        return dt.date(year, month, day).toordinal() - _EPOCH if year in YEARS else None
    except ValueError:
        return None


def readings(text: str) -> dict[str, int | None]:
    """The day that `text` names under each order."""
    text = text.strip()
    if re.fullmatch(r"\d{8}", text):
        if (day := day_number(int(text[:4]), int(text[4:6]), int(text[6:]))) is not None:
            return dict.fromkeys(DATE_ORDERS, day)
        text = f"{text[:2]}.{text[2:4]}.{text[4:]}"
    elif re.fullmatch(r"\d{6}", text):
        text = f"{text[:2]}-{text[2:4]}-{text[4:]}"
    if not _SHAPE.fullmatch(text):
        return dict.fromkeys(DATE_ORDERS)
    parts = re.findall(r"\d+", text)
    if len(parts) == 2:
        words = re.findall("[a-z]{3,}", unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower())
        words.sort(key=lambda word: not word.startswith("paz"))  # October in Polish, but a weekday in Turkish
        months = [month for word in words if (month := _MONTH_OF.get(word[:4]) or _MONTH_OF.get(word[:3]))]
        day_part, year = parts[::-1] if len(parts[0]) == 4 else parts
        days: dict[str, int | None]
        days = dict.fromkeys(DATE_ORDERS, _day(year, str(months[-1]), day_part) if months else None)
        if months and re.fullmatch(r"\d\d\W?[^\W\d]+\W?\d\d", text):  # 26-Mar-14
            days["ymd"] = _day(day_part, str(months[-1]), year)
        return days
    if re.match(r"[A-Za-z]{1,8}[-_/]?\d", text):  # a code such as SO-2026-03-01
        return dict.fromkeys(DATE_ORDERS)
    a, b, c = parts
    if len(a) == 4 or "年" in text:
        return dict.fromkeys(DATE_ORDERS, _day(a, b, c))
    return {"dmy": _day(c, b, a), "mdy": _day(c, a, b), "ymd": _day(a, b, c) if len(c) <= 2 else None}


def like_a_name(text: str) -> bool:
    """Whether text that reads as a day has letters where dates have none: between its numbers, or as its subject."""
    numbers = re.findall(r"\d+", text)
    if len(numbers) == 3 and _SIZE.search(text):
        return True
    if any(len(number) == 4 for number in numbers) or _MONTH_FIRST.fullmatch(text):
        return False
    words = re.findall(r"^[^\W\d]+|[^\W\d]+$" if len(numbers) == 3 else r"^[^\W\d]+", text)
    return not all(map(_BESIDE_A_DAY.fullmatch, words))


def _day(year: str, month: str, day: str) -> int | None:
    if len(year) not in (2, 4):
        return None
    return day_number(int(year) + (0 if len(year) == 4 else 2000 if int(year) < 71 else 1900), int(month), int(day))


def decide_order(texts: Collection[str], what: str, chosen: str | None) -> str:
    """The one order under which all dates exist. `chosen` settles only what they leave open."""
    found = {text: days for text in texts if len(set((days := readings(text)).values())) > 1}
    fitting = [order for order in DATE_ORDERS if all(days[order] is not None for days in found.values())]
    if chosen in fitting or (chosen and not fitting):
        return str(chosen)
    if "ymd" in fitting and len(fitting) > 1:
        fitting = _with_two_digit_years(found, fitting)
    if not fitting:  # a date that exists only as year first is more likely a slip than the file's style
        found = {text: days for text, days in found.items() if days["dmy"] or days["mdy"]}
        fitting = [order for order in ("dmy", "mdy") if all(days[order] is not None for days in found.values())]
    open_dates = [text for text, days in found.items() if len({days[order] for order in fitting}) > 1]
    if fitting and not open_dates:
        return fitting[0]
    if fitting:
        dates = dict.fromkeys(_date(found[open_dates[0]][order]) for order in fitting)
        ways = " or ".join(f"{date.day} {date:%B %Y}" for date in dates)
        cause = f"can be read in {'two' if len(dates) == 2 else 'three'} ways: {open_dates[0]} may be {ways}"
    else:
        day_first, month_first = (
            next(t for t, days in found.items() if days[order] is None) for order in ("mdy", "dmy")
        )
        cause = f"mix two styles: {day_first} has the day first, and {month_first} the month"
    answers = fitting or ["dmy", "mdy"]
    flags = " or ".join(f"--date-order {order} ({DATE_ORDERS[order]})" for order in answers)
    raise Undecided(f"The dates in {what} {cause}. Say which comes first: {flags}.", "date_order", answers)


def _with_two_digit_years(found: dict[str, dict[str, int | None]], fitting: list[str]) -> list[str]:
    """The year is the part that varies least. On a tie, it may still come first in dates written like 26-03-14."""
    years = {order: {_date(days[order]).year for days in found.values()} for order in fitting}
    others = [order for order in fitting if order != "ymd"]
    fewest = min(len(years[order]) for order in others)
    if len(years["ymd"]) < fewest:
        return ["ymd"]
    dashed = all(re.fullmatch(r"\d\d-\d\d-\d\d|\d{6}", text.strip()) for text in found)
    return fitting if dashed and len(years["ymd"]) == fewest else others


def _date(day: int | None) -> dt.date:
    return dt.date.fromordinal((day or 0) + _EPOCH)
