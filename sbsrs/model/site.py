"""The rack and its machines. The defaults are the paper's case and its Table 1."""

import re
from dataclasses import dataclass

import numpy as np

from sbsrs.arrays import Ints, Times
from sbsrs.errors import InputError
from sbsrs.model.location import SIDES, Location
from sbsrs.model.ranges import check_number, check_numbers

MOST_LOCATIONS = 1_000_000
MOST_GOODS_A_TOTE = 100
RACK_RANGES = {"aisles": (1, 100), "tiers": (1, 100), "columns": (1, 2000)}
EQUIPMENT_RANGES = {
    "tier_height": (0.01, 20.0),
    "column_length": (0.01, 20.0),
    "lift_speed": (0.01, 50.0),
    "lift_accel": (0.01, 50.0),
    "lift_align": (0.0, 600.0),
    "lift_handle": (0.0, 600.0),
    "shuttle_speed": (0.01, 50.0),
    "shuttle_accel": (0.01, 50.0),
    "shuttle_align": (0.0, 600.0),
    "shuttle_handle": (0.0, 600.0),
}
MACHINERY_RANGES: dict[str, tuple[float, float]] = {
    "lifts": (1, 2),
    "depth": (1, 2),
    "sides": (1, 2),
    "deep_seconds": (0.0, 600.0),
    "stations": (0, 1000),
    "tote_seconds": (0.0, 3600.0),
    "line_seconds": (0.0, 3600.0),
}


@dataclass(frozen=True, kw_only=True)
class Site:
    """Lengths are in metres and times in seconds. `shuttles` is per aisle.

    `tote_size` is a tote's inner length, width and height, and `compartments` the numbers of equal parts that its
    dividers can make. `lifts` is per aisle, and `stations` for the whole site, with 0 for none. A handle at a location
    behind another takes `deep_seconds` longer. A station takes `tote_seconds` a tote and `line_seconds` a line.
    With one of its `sides`, an aisle has bins on the left only, though the right is numbered too.
    """

    aisles: int = 3
    tiers: int = 8
    columns: int = 45
    shuttles: int = 4
    tier_height: float = 0.6
    column_length: float = 0.8
    lift_speed: float = 4.0
    lift_accel: float = 3.0
    lift_align: float = 0.5
    lift_handle: float = 1.5
    shuttle_speed: float = 4.0
    shuttle_accel: float = 2.0
    shuttle_align: float = 0.5
    shuttle_handle: float = 3.0
    day_start: str = "00:00"
    tote_volume: float | None = None
    tote_weight: float | None = None
    tote_size: tuple[float, ...] | None = None
    compartments: tuple[int, ...] | None = None
    lifts: int = 1
    depth: int = 1
    deep_seconds: float = 12.0
    stations: int = 0
    tote_seconds: float = 6.0
    line_seconds: float = 6.0
    sides: int = 2

    def __post_init__(self) -> None:
        for name, whole_range in RACK_RANGES.items():
            check_number(self, name, *whole_range, whole=True)
        if isinstance(self.shuttles, int) and self.shuttles > self.tiers:
            raise InputError(
                f"An aisle with {self.tiers} tiers cannot have {self.shuttles} shuttles. "
                f"Set shuttles to a whole number from 1 to {self.tiers}."
            )
        check_number(self, "shuttles", 1, self.tiers, whole=True)
        for name, limits in EQUIPMENT_RANGES.items():
            check_number(self, name, *limits)
        for name, (low, high) in MACHINERY_RANGES.items():
            check_number(self, name, low, high, whole=isinstance(low, int))
        for name in ("tote_volume", "tote_weight"):
            if getattr(self, name) is not None:
                check_number(self, name, 0.000001, 1_000_000_000)
        check_numbers(self, "tote_size", 0.000001, 1_000_000_000, "[600, 400, 300]", count=3)
        check_numbers(self, "compartments", 1, MOST_GOODS_A_TOTE, "[1, 2, 4, 8]", whole=True)
        if not re.fullmatch(r"([01]?\d|2[0-3]):[0-5]\d", str(self.day_start)):
            raise InputError(f"The setting day_start is {self.day_start!r}. Set it to a time of day like 06:00.")
        if self.locations > MOST_LOCATIONS:
            raise InputError(
                f"This rack has {self.locations:,} locations, and the limit is {MOST_LOCATIONS:,}. "
                "Lower aisles, tiers or columns."
            )

    @property
    def locations(self) -> int:
        return self.aisles * self.tiers * self.columns * self.depth * 2

    @property
    def day_start_seconds(self) -> int:
        hours, minutes = self.day_start.split(":")
        return int(hours) * 3600 + int(minutes) * 60

    def day_of(self, times: Times) -> Times:
        """Days run from the day's start, so that no window is cut in two."""
        return (times - np.timedelta64(self.day_start_seconds, "s")).astype("datetime64[D]")

    def holds(self, location: Location) -> bool:
        return (
            1 <= location.aisle <= self.aisles
            and 1 <= location.tier <= self.tiers
            and 1 <= location.column <= self.columns
            and location.depth <= self.depth
        )

    @property
    def shape(self) -> tuple[int, int, int, int, int]:
        """Locations are numbered from 0: by aisle, then tier, column, depth and side."""
        return self.aisles, self.tiers, self.columns, self.depth, len(SIDES)

    def index(self, location: Location) -> int:
        tier = (location.aisle - 1) * self.tiers + location.tier - 1
        place = (tier * self.columns + location.column - 1) * self.depth + location.depth - 1
        return place * 2 + SIDES.index(location.side)

    def coordinates(self, index: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """Aisle, side (0 is left), tier and column of numbered locations."""
        aisle, tier, column, _, side = np.unravel_index(index, self.shape)
        return aisle + 1, side, tier + 1, column + 1

    def depths(self, index: Ints) -> Ints:
        return np.asarray(index // 2 % self.depth + 1)

    def located(self, index: Ints) -> list[Location]:
        parts = (part.tolist() for part in (*self.coordinates(index), self.depths(index)))
        return [Location.at(aisle, SIDES[side], *rest) for aisle, side, *rest in zip(*parts, strict=True)]
