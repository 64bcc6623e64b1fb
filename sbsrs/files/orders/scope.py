"""Narrowing a history to some days and goods."""

import fnmatch
import re
from collections.abc import Collection, Iterator

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.files.columns.choices import Choices
from sbsrs.files.orders.lines import REASONS
from sbsrs.files.values.times import DAY
from sbsrs.model.goods import code_key
from sbsrs.model.orders import LESS_BUSY

_PIECE = re.compile(r'\s*"[^"]+"\s*(?=,|$)|[^,]+')


def apply_scope(
    seconds: Ints, good: Ints, keys: list[str], reason: Ints, choices: Choices, notices: list[str]
) -> np.ndarray:
    """Give the rows outside the scope their reason. Say which goods are within it."""

    def skip(why: str, rows: np.ndarray) -> None:
        reason[rows & (reason == 0)] = REASONS.index(why)

    day = (seconds // DAY).astype("datetime64[D]")
    if choices.first_day:
        skip("outside the chosen dates", day < np.datetime64(choices.first_day))
    if choices.last_day:
        skip("outside the chosen dates", day > np.datetime64(choices.last_day))
    wanted, number = np.ones(len(keys), np.bool_), {key: i for i, key in enumerate(keys)}
    with_comma = [key for key in keys if "," in key] if choices.exclude else []
    for code in (code for text in choices.exclude for code in _codes_in(text, number, with_comma, notices)):
        matches = _matches(code, number)
        wanted[[number[match] for match in matches]] = False
        notices += [] if matches else [f"The code {code} was to be left out, but no good has it."]
    skip("code left out", ~wanted[good])
    if choices.top:
        lines = np.bincount(good[reason == 0], minlength=len(keys))
        wanted[np.argsort(-lines, kind="stable")[choices.top :]] = False
        wanted &= lines > 0
        skip(LESS_BUSY, ~wanted[good])
    return wanted


def _matches(code: str, keys: Collection[str]) -> list[str]:
    key = code_key(code)
    if key in keys or "*" not in key:
        return [key] * (key in keys)
    return fnmatch.filter(keys, key.replace("[", "[[]").replace("?", "[?]"))


def _codes_in(text: str, keys: Collection[str], with_comma: list[str], notices: list[str]) -> Iterator[str]:
    """Commas set codes apart, except within quotation marks, or within the code of a good."""
    pieces = _PIECE.findall(text)
    longest = 1 + max((key.count(",") for key in with_comma), default=0)
    while pieces:
        fitting = (n for n in range(min(longest, len(pieces)), 1, -1) if _matches(",".join(pieces[:n]), with_comma))
        count = next(fitting, 1)
        code = ",".join(pieces[:count]).strip()
        if count > 1 and all(code_key(piece) in keys for piece in pieces[:count]):
            notices.append(
                f"{code} was taken for one code, since a good has it. To leave out its parts, put each in double "
                "quotation marks."
            )
        if code:
            yield code[1:-1] if code[0] == code[-1] == '"' and code_key(code) not in keys else code
        del pieces[:count]
