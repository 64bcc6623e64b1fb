"""A place in the rack, and its name."""

import re
from typing import NamedTuple

from sbsrs.errors import InputError

SIDES = ("L", "R")
_NAME = re.compile(r"A(\d{1,6})-([LR])-T(\d{1,6})-C(\d{1,6})")


class Location(NamedTuple):
    """Aisle, tier and column count from 1."""

    aisle: int
    side: str
    tier: int
    column: int

    def __str__(self) -> str:
        return f"A{self.aisle}-{self.side}-T{self.tier:02d}-C{self.column:02d}"

    @classmethod
    def parse(cls, name: str) -> "Location":
        match = _NAME.fullmatch(name.strip().upper())
        if not match:
            raise InputError(f"'{name}' is not a location. Write it like A1-L-T03-C05 (aisle, side, tier, column).")
        return cls(int(match[1]), match[2], int(match[3]), int(match[4]))
