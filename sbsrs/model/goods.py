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
    """A good with its figures. None is a figure that is not known. `unit_size` is length, width and height.

    `share`, `volume` and `weight` are for a good whose units are not counted, as in saved runs of format 1: the part
    of a tote that its whole stock fills (23), and that stock's volume (21) and weight (22).
    """

    sku: str
    name: str = ""
    share: float | None = None
    volume: float = 0.0
    weight: float = 0.0
    stock_quantity: float | None = None
    max_quantity: float | None = None
    unit_volume: float | None = None
    unit_weight: float | None = None
    unit_size: tuple[float, float, float] | None = None

    def __post_init__(self) -> None:
        counted = (self.stock_quantity, self.max_quantity, self.unit_volume, self.unit_weight, *(self.unit_size or ()))
        for figure in (self.share, self.volume, self.weight, *counted):
            if figure is not None and not 0 <= figure < math.inf:
                raise InputError(f"The good {self.sku} has the figure {figure}. Give it a number of 0 or more.")

    @property
    def key(self) -> str:
        return code_key(self.sku)

    @property
    def label(self) -> str:
        return f"{self.sku} {self.name}".strip()
