"""What the planner can say about how files are read, and which lines count."""

import datetime as dt
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from sbsrs.errors import InputError
from sbsrs.files.columns.mapping import GOODS_ROLES, ORDER_ROLES, STOCK_ROLES
from sbsrs.files.formats.sheet import text_of
from sbsrs.files.values.days import DATE_ORDERS
from sbsrs.files.values.numbers import DECIMALS
from sbsrs.model.ranges import check_choice, check_number


def _several(value: str | Sequence[str]) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else tuple(value)


def _filter(where: object) -> dict[str, tuple[str, ...]]:
    if where is None:
        return {}
    if isinstance(where, Mapping):
        listed = {
            str(name): values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
            for name, values in where.items()
        }
        if all((texts := {name: tuple(map(text_of, values)) for name, values in listed.items()}).values()):
            return texts
    raise InputError("where must give columns, each with the values to keep, like {'Movement Type': ['601', '602']}.")


@dataclass(frozen=True, kw_only=True)
class Choices:
    """`columns` names the columns of a role in every table; `by_header` in the tables with one signature."""

    columns: Mapping[str, Sequence[str]] = field(default_factory=dict)
    by_header: Mapping[str, Mapping[str, Sequence[str]]] = field(default_factory=dict)
    sheets: Sequence[str] = ()
    date_order: str | None = None
    decimal: str | None = None
    negative_picks: bool = False
    where: Mapping[str, Sequence[str]] = field(default_factory=dict)
    first_day: dt.date | None = None
    last_day: dt.date | None = None
    top: int | None = None
    exclude: Sequence[str] = ()

    def __post_init__(self) -> None:
        roles = dict.fromkeys(ORDER_ROLES + GOODS_ROLES)
        for role, names in self.columns.items():
            if role not in roles:
                raise InputError(
                    f"No column can have the role '{role}'. The roles are: {', '.join(roles)}. "
                    f"Those of a stock list are: {', '.join(f'stock.{own}' for own in STOCK_ROLES)}."
                )
            if len(_several(names)) > (3 if role == "timestamp" else 4 if role in ("sku", "order_id", "wave") else 1):
                raise InputError(f"Too many columns are named for {role}: {', '.join(names)}. Name fewer.")
        object.__setattr__(self, "columns", {role: _several(names) for role, names in self.columns.items()})
        object.__setattr__(self, "negative_picks", bool(self.negative_picks))
        object.__setattr__(self, "where", _filter(self.where))
        for name in ("sheets", "exclude"):
            object.__setattr__(self, name, _several(getattr(self, name)))
        for name in ("first_day", "last_day"):
            if (day := getattr(self, name)) is not None:
                try:
                    object.__setattr__(self, name, dt.date.fromisoformat(str(day)[:10]))
                except ValueError:
                    raise InputError(f"The date '{day}' cannot be read. Write it like 2026-03-14.") from None
        if self.date_order is not None:
            check_choice(self, "date_order", list(DATE_ORDERS))
        if self.decimal is not None:
            check_choice(self, "decimal", DECIMALS)
        if self.top is not None:
            check_number(self, "top", 1, 1_000_000, whole=True)
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise InputError(f"The first day, {self.first_day}, is after the last, {self.last_day}. Exchange them.")

    def chosen_for(self, signature: str) -> dict[str, tuple[str, ...]]:
        return {role: tuple(names) for role, names in {**self.columns, **self.by_header.get(signature, {})}.items()}
