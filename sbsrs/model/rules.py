"""A site's own rules on what may stand where, and with what."""

import functools
from collections.abc import Callable
from dataclasses import dataclass, fields, replace

from sbsrs.errors import InputError
from sbsrs.model.goods import code_key
from sbsrs.model.location import Location

MOST_GROUPS = 2000


@dataclass(frozen=True)
class GoodRule:
    """What holds for one good. None leaves a rule unset."""

    sku: str
    pin: Location | None = None
    group: str | None = None
    alone: bool | None = None
    max_tier: int | None = None
    oldest_first: bool | None = None

    def __post_init__(self) -> None:
        tier = self.max_tier
        if tier is not None and (isinstance(tier, bool) or not isinstance(tier, int) or tier < 1):
            raise InputError(f"The good {self.sku} has the max_tier {tier!r}. Give it a whole number of 1 or more.")

    @property
    def group_key(self) -> str:
        return code_key(self.group or "")

    def given(self) -> dict[str, object]:
        """The rules that are set, by name."""
        values = {part.name: getattr(self, part.name) for part in fields(self)[1:]}
        return {name: value for name, value in values.items() if value is not None}

    def __str__(self) -> str:
        words = [
            f"pinned to {self.pin}" if self.pin else "",
            f"group {self.group}" if self.group else "",
            "must stay alone" if self.alone else "",
            f"highest tier {self.max_tier}" if self.max_tier else "",
            "oldest first" if self.oldest_first else "",
        ]
        return f"{self.sku} ({', '.join(filter(None, words))})" if any(words) else self.sku


@dataclass(frozen=True)
class Rules:
    """Without `keep_apart`, a good shares a tote only within its group, and goods without one form a group.

    With it, only the pairs of groups that it lists never share.
    """

    goods: tuple[GoodRule, ...] = ()
    blocked: tuple[Location, ...] = ()
    keep_apart: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        if len({rule.group_key for rule in self.goods}) > MOST_GROUPS:
            raise InputError(f"The rules name more than {MOST_GROUPS:,} groups. Use groups for kinds of good.")

    def __bool__(self) -> bool:
        return bool(self.goods or self.blocked or self.keep_apart)

    @functools.cached_property
    def _by_key(self) -> dict[str, GoodRule]:
        return {code_key(rule.sku): rule for rule in self.goods}

    @functools.cached_property
    def _pairs(self) -> set[frozenset[str]]:
        return {frozenset(map(code_key, pair)) for pair in self.keep_apart}

    def of(self, sku: str) -> GoodRule:
        return self._by_key.get(code_key(sku)) or GoodRule(sku)

    def clash(self, one: str, other: str) -> bool:
        """Whether goods of these two groups, given by their keys, must not share a tote."""
        return frozenset((one, other)) in self._pairs if self.keep_apart else one != other

    def only(self, keep: Callable[[str, str, object], bool]) -> "Rules":
        """Without the goods' rules that `keep` turns down. It is given a code, a rule's name and its value."""
        goods = (
            replace(rule, **{name: None for name, value in rule.given().items() if not keep(rule.sku, name, value)})  # type: ignore[arg-type]
            for rule in self.goods
        )
        return replace(self, goods=tuple(rule for rule in goods if rule.given()))

    def overlaid(self, winner: "Rules") -> "Rules":
        """Both sets of rules. Where both set the same rule for a good, `winner` decides."""
        goods = dict(self._by_key)
        for rule in winner.goods:
            goods[code_key(rule.sku)] = replace(self.of(rule.sku), **rule.given())  # type: ignore[arg-type]
        return Rules(
            tuple(goods.values()),
            tuple(dict.fromkeys(self.blocked + winner.blocked)),
            tuple(dict.fromkeys(self.keep_apart + winner.keep_apart)),
        )
