"""Codes of goods and orders. They stay text."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.files.formats.sheet import Cell, Column, is_error, text_of

JOINER = " / "
WITH_NAME = re.compile(r"\[([^\]]+)\]\s+(\S.*)", re.DOTALL)  # [4711] Bolt
_GUARDED = re.compile(r"""="(.*)"|'(\d+)""")  # the ways in which exports keep Excel from reading a code as a number
_NO_CODE = {"\\N", "(blank)", "(null)", "(leer)"}
_AS_FLOAT = re.compile(r"(0|[1-9]\d*)\.0")
_MANGLED = re.compile(r"\d[.,]\d+E\+\d\d")


class Codes(NamedTuple):
    """Row `i` has the code `texts[of_row[i]]`, which may be empty. `from_numbers` came from number cells."""

    of_row: Ints
    texts: list[str]
    from_numbers: frozenset[str] = frozenset()

    def blank(self) -> np.ndarray:
        return np.array([not text for text in self.texts], np.bool_)[self.of_row]

    def mangled(self) -> list[str]:
        """Long codes that a spreadsheet has already rounded."""
        return [
            text for text in self.texts if _MANGLED.fullmatch(text) or (len(text) > 15 and text in self.from_numbers)
        ]


def _code(cell: Cell) -> str:
    text = text_of(cell)
    if text[:1] in ("=", "'") and (guarded := _GUARDED.fullmatch(text)):
        return (guarded[1] or guarded[2] or "").strip()
    return "" if text in _NO_CODE or is_error(text) else text


def _read_one(column: Column) -> Codes:
    texts = [_code(cell) for cell in column.values]
    numeric = [text for text in texts if text[:1].isdecimal() and text.replace(".", "", 1).isdecimal()]
    if all(map(_AS_FLOAT.fullmatch, numeric)):  # whole numbers that went through a float column
        texts = [text[:-2] if _AS_FLOAT.fullmatch(text) else text for text in texts]
    numbers = frozenset(text for text, cell in zip(texts, column.values, strict=True) if isinstance(cell, float | int))
    return Codes(column.codes, texts, numbers)


def read_codes(columns: Sequence[Column]) -> Codes:
    """Several columns make one code, such as a reference and a size. Without its first part, it is empty."""
    codes = _read_one(columns[0])
    for part in map(_read_one, columns[1:]):
        index, pairs = pd.factorize(codes.of_row.astype(np.int64) * len(part.texts) + part.of_row)
        texts = [(codes.texts[pair // len(part.texts)], part.texts[pair % len(part.texts)]) for pair in pairs.tolist()]
        codes = Codes(index, [first + JOINER + second if first and second else first for first, second in texts])
    return codes


def codes_and_names(codes: Codes) -> tuple[Codes, Codes]:
    """The two parts of each "[code] name". Any other text is a code without a name."""
    found = [WITH_NAME.fullmatch(text) if text[:1] == "[" else None for text in codes.texts]
    texts = [parts[1].strip() if parts else text for parts, text in zip(found, codes.texts, strict=True)]
    return codes._replace(texts=texts), Codes(codes.of_row, [parts[2] if parts else "" for parts in found])


def without_zeros(code: str) -> str | None:
    """What a code of digits becomes in a number cell."""
    return code.lstrip("0") or "0" if code.isdecimal() else None
