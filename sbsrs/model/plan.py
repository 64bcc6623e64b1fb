"""Where each holding is: a plan, or today's rack."""

import functools
import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sbsrs.model.goods import code_key
from sbsrs.model.location import Location


class Holding(NamedTuple):
    """A quantity of one good in one tote. A good's holdings are picked from by `turn`, from 1.

    `tote` is the tote's number, if it has one. `room` is the part of a tote that the holding is taken to need if its
    good has no capacity figures. `tote_class` is A, B or C, if the tote has a class.
    """

    sku: str
    location: Location
    turn: int = 1
    quantity: float | None = None
    tote: str = ""
    room: float | None = None
    tote_class: str = ""


@dataclass(frozen=True)
class Plan:
    """One row a holding: its good's code and its location. `details` has the rest of each row, if that is known.

    `elsewhere` names the goods that stand only outside this rack. `source`, `skipped` (rows by reason) and `notices`
    say how a file was read. Codes are spelled as in the orders, and `spellings` has the file's own where that differs.
    """

    rows: tuple[tuple[str, Location], ...]
    details: tuple[tuple[Any, ...], ...] = ()
    elsewhere: tuple[str, ...] = ()
    source: str = field(default="", compare=False)
    skipped: Mapping[str, int] = field(default_factory=dict, compare=False)
    notices: tuple[str, ...] = field(default=(), compare=False)
    spellings: Mapping[str, str] = field(default_factory=dict, compare=False)

    @classmethod
    def listing(cls, holdings: Iterable[Holding], **about: Any) -> "Plan":
        holdings = list(holdings)
        return cls(tuple(held[:2] for held in holdings), tuple(held[2:] for held in holdings), **about)

    @functools.cached_property
    def holdings(self) -> tuple[Holding, ...]:
        if self.details:
            return tuple(Holding(*row, *rest) for row, rest in zip(self.rows, self.details, strict=True))
        turns, holdings = Counter[str](), []
        for sku, location in dict.fromkeys(self.rows):
            turns[code_key(sku)] += 1
            holdings.append(Holding(sku, location, turns[code_key(sku)]))
        return tuple(holdings)

    @functools.cached_property
    def of_good(self) -> dict[str, list[Holding]]:
        """Each good's holdings in the order of their turns, by the good's key."""
        goods = defaultdict(list)
        for held in self.holdings:
            goods[code_key(held.sku)].append(held)
        return {key: sorted(own, key=lambda held: held.turn) for key, own in goods.items()}

    @functools.cached_property
    def by_key(self) -> dict[str, Location]:
        """Where each good's first holding is."""
        return {key: own[0].location for key, own in self.of_good.items()}

    @functools.cached_property
    def digest(self) -> str:
        """The order of the rows counts, as it settles ties between classes."""
        return hashlib.sha256(repr((self.holdings, sorted(self.elsewhere))).encode()).hexdigest()
