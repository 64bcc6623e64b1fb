"""Narrowing a history to some days and goods."""

import fnmatch

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.files.reading.choices import Choices
from sbsrs.files.reading.lines import REASONS
from sbsrs.files.values.times import DAY
from sbsrs.model.goods import code_key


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
    for code in choices.exclude:
        key = code_key(code)
        matches = [key] if key in number else fnmatch.filter(keys, key.replace("[", "[[]").replace("?", "[?]"))
        wanted[[number[match] for match in matches]] = False
        notices += [] if matches else [f"The code {code} was to be left out, but no good has it."]
    skip("code left out", ~wanted[good])
    if choices.top:
        lines = np.bincount(good[reason == 0], minlength=len(keys))
        wanted[np.argsort(-lines, kind="stable")[choices.top :]] = False
        wanted &= lines > 0
        skip("not among the busiest goods", ~wanted[good])
    return wanted
