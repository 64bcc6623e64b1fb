"""A place in the rack, and its name."""

import re
from typing import NamedTuple, Self

from sbsrs.errors import InputError

SIDES = ("L", "R")
_NAME = re.compile(r"A(\d{1,6})-([LR])-T(\d{1,6})-C(\d{1,6})(?:-D([1-9]))?")


class Location(NamedTuple):
    """Aisle, tier, column and depth count from 1."""

    aisle: int
    side: str
    tier: int
    column: int

    @property
    def depth(self) -> int:
        return 1

    def __str__(self) -> str:
        behind = f"-D{self.depth}" if self.depth > 1 else ""
        return f"A{self.aisle}-{self.side}-T{self.tier:02d}-C{self.column:02d}{behind}"

    @staticmethod
    def at(aisle: int, side: str, tier: int, column: int, depth: int = 1) -> "Location":
        return Location(aisle, side, tier, column) if depth == 1 else _Behind(aisle, side, tier, column, depth)

    @classmethod
    def parse(cls, name: str) -> "Location":
        match = _NAME.fullmatch(name.strip().upper())
        if not match:
            raise InputError(f"'{name}' is not a location. Write it like A1-L-T03-C05 (aisle, side, tier, column).")
        return cls.at(int(match[1]), match[2], int(match[3]), int(match[4]), int(match[5] or 1))


class _Behind(Location):
    """Only a location behind another has a fifth part, since programs unpack the others into four."""

    __slots__ = ()

    def __new__(cls, *parts: int | str) -> Self:
        return tuple.__new__(cls, parts)

    @property
    def depth(self) -> int:
        return int(self[-1])

    def __repr__(self) -> str:
        return f"Location.at{tuple(self)}"
