"""Where each good is."""

import functools
import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.goods import Good, code_key
from sbsrs.model.location import Location
from sbsrs.model.site import Site


@dataclass(frozen=True)
class Plan:
    """One row a good: its code and its location."""

    rows: tuple[tuple[str, Location], ...]

    @classmethod
    def of(cls, goods: Sequence[Good], where: Ints, site: Site) -> "Plan":
        return cls(tuple(zip((good.sku for good in goods), site.located(where), strict=True)))

    @functools.cached_property
    def by_key(self) -> dict[str, Location]:
        return {code_key(sku): location for sku, location in self.rows}

    @functools.cached_property
    def digest(self) -> str:
        return hashlib.sha256(repr(sorted(self.rows)).encode()).hexdigest()

    def where(self, goods: Sequence[Good], site: Site) -> Ints:
        """The numbered location of each good, or -1 where it has none in this rack."""
        places = (self.by_key.get(good.key) for good in goods)
        return np.array([site.index(place) if place and site.holds(place) else -1 for place in places], np.int32)
