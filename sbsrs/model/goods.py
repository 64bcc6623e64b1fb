"""The goods that need a place."""

import math
import unicodedata
from dataclasses import dataclass

from sbsrs.errors import InputError

TOLERANCE = 1e-9


def code_key(code: str) -> str:
    """Codes match without regard to letter case or surrounding spaces."""
    return unicodedata.normalize("NFC", code.strip()).casefold()


@dataclass(frozen=True, slots=True)
class Good:
    """`share` is the part of a tote that its stock fills (23), or None without figures.

    `volume` and `weight` are those of its whole stock (21, 22).
    """

    sku: str
    name: str = ""
    share: float | None = None
    volume: float = 0.0
    weight: float = 0.0

    def __post_init__(self) -> None:
        for figure in (self.fill, self.volume, self.weight):
            if not math.isfinite(figure) or figure < 0:
                raise InputError(f"The good {self.sku} has the figure {figure}. Give it a number of 0 or more.")

    @property
    def key(self) -> str:
        return code_key(self.sku)

    @property
    def label(self) -> str:
        return f"{self.sku} {self.name}".strip()

    @property
    def fill(self) -> float:
        return self.share or 0.0

    @property
    def oversize(self) -> bool:
        """Its stock exceeds one tote, so it gets a tote to itself."""
        return self.fill > 1 + TOLERANCE
