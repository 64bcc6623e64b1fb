"""The columns of a table of order lines, by their names and their values, and the questions that stay open."""

import re
from collections.abc import Callable, Iterator, Sequence

from sbsrs.errors import Undecided, listing
from sbsrs.files.columns import name_hints
from sbsrs.files.columns.mapping import ORDER_ROLES, Mapping, candidates, guess, unlike_a_code
from sbsrs.files.columns.names import SURE_NAME, WHOLE_NAME, is_known, match, plain
from sbsrs.files.columns.value_hints import Evidence
from sbsrs.files.formats.sheet import text_of
from sbsrs.files.orders.time_columns import date_columns, is_time_of, rival_dates, timestamp_columns, written_date
from sbsrs.files.tables.table import Table, mostly
from sbsrs.files.values.codes import WITH_NAME

FLAGS = {"timestamp": "timestamp", "sku": "sku", "order_id": "order", "quantity": "quantity"}
_WHAT = {"timestamp": "time of a line", "sku": "code of the good", "order_id": "order number", "quantity": "quantity"}
_ENOUGH_ROWS = 20  # from here on, a column of goods has several values, and repeats some
_ORDER_NUMBER = re.compile(r"#\d+|\w+/(OUT|PICK)/\d+|SO?-?\d{3,}")
_NUMBERED = re.compile(r"[^\s:.,]*\d{3}[^\s:.,]*")
_COPY = re.compile(r" \[[A-Z]+\]$")  # what a table adds to the second column of one name


class WhichColumn(Undecided):
    """`columns` gives the columns that each of the answers stands for, in the tables with this `signature`."""

    def __init__(self, table: Table, role: str, cause: str, options: Sequence[tuple[str, ...]]) -> None:
        self.signature = table.signature
        self.columns = {" + ".join(names) or "None of them": names for names in options}
        flags = (" ".join(f'--{FLAGS[role]}-column "{n}"' for n in names) or f"--map {role}=" for names in options)
        none = " for none" * (not options[-1])
        super().__init__(f"{table.label}: {cause} Say which holds it: {' or '.join(flags)}{none}.", role, self.columns)


class LineColumns:
    """`chosen` holds the planner's own choices, which are never questioned."""

    def __init__(self, table: Table, chosen: Mapping) -> None:
        self._table = table
        self._chosen = [role for role in ORDER_ROLES if role in chosen and all(map(table.find, chosen[role]))]
        self._found = guess(table, ["timestamp", *self._chosen], chosen)
        self._values = Evidence(table, self._found["timestamp"])
        self._ranked: dict[str, list[str]] = {}
        rankings: dict[str, Callable[[], list[str]]] = {
            "sku": self._codes,
            "order_id": self._order_numbers,
            "quantity": self._quantities,
            "name": self._names,
        }
        for role, ranking in rankings.items():
            if role not in self._found:
                self._ranked[role] = ranking()
                self._found[role] = tuple(self._ranked[role][:1])
        self.mapping = guess(table, ORDER_ROLES, self._found)

    def _taken(self) -> set[str]:
        return {name for role, names in self._found.items() if role != "wave" for name in names}

    def _free(self) -> list[str]:
        taken = self._taken()
        return [name for name in self._table.names if name not in taken]

    def _named(self, role: str) -> list[str]:
        return [name for name in candidates(self._table, role, self._taken()) if not name_hints.is_foreign(name, role)]

    def _code_standing(self, name: str) -> tuple[bool, int, int]:
        """The lower, the likelier: whether it is no code, how much its values speak against it, and its name."""
        table, values, firmness = self._table, self._values, name_hints.firmness(name)
        if mostly(table.sample(name), lambda cell: WITH_NAME.fullmatch(text_of(cell))):
            return False, 0, -max(firmness, name_hints.GENERAL)
        odd = len(table.rows) >= _ENOUGH_ROWS and values.distinct(name) in (1, len(table.rows))
        against = values.sparse(name) + (firmness < name_hints.SPECIFIC and odd)
        return unlike_a_code(table, name), against, -firmness

    def _codes(self) -> list[str]:
        names = self._named("sku")
        if not names and all(is_known(n) or not name_hints.tells_nothing(n) for n in self._free()):
            names = candidates(self._table, "sku", self._taken())  # with nothing beside it, Client SKU is the code
        if not any(match(name, "order_id") > WHOLE_NAME and self._table.sample(name) for name in self._free()):
            orders = name_hints.maybe_named(names, "order_id")
            names = [name for name in names if name not in orders or not self._numbers_orders(name)]
        if len(names) > 1:
            names.sort(key=self._code_standing)
        if names and empty_code_column(self._table):  # a column of names or classes does not stand in for it
            return [n for n in names if name_hints.firmness(n) > name_hints.BY_A_WORD and not self._code_standing(n)[0]]
        return names

    def _numbers_orders(self, name: str) -> bool:
        together, cells = self._values.of_an_order(name), self._table.sample(name)
        if together is None:
            return mostly(cells, lambda cell: _ORDER_NUMBER.fullmatch(text_of(cell)))
        digits = mostly(cells, lambda cell: re.search(r"\d", text_of(cell)))
        return together and digits and not self._values.like_amounts(name)

    def _order_numbers(self) -> list[str]:
        table, values = self._table, self._values
        names = [n for n in self._named("order_id") if match(n, "order_id") > WHOLE_NAME or self._may_number(n)]
        names = [name for name in names if match(name, "order_id") > SURE_NAME or not values.like_amounts(name)]
        if not any(match(name, "order_id") > WHOLE_NAME and not values.sparse(name) for name in names):
            names += [name for name in name_hints.maybe_named(self._free(), "order_id") if self._numbers_orders(name)]
        if not names:  # such as Client Order Ref
            named = candidates(table, "order_id", self._taken())
            return [name for name in named if not name_hints.is_purchase(name) and self._numbers_orders(name)]
        if len(names) > 1:
            many = len(table.rows) >= _ENOUGH_ROWS
            names.sort(key=lambda name: (values.sparse(name), many and values.distinct(name) == 1))
        return names

    def _may_number(self, name: str) -> bool:
        """Order Source is named like an order, but its few values come again every day."""
        digits = mostly(self._table.sample(name), lambda cell: re.search(r"\d", text_of(cell)))
        return (digits and name_hints.tells_nothing(name)) or self._values.of_an_order(name) is not False

    def _quantities(self) -> list[str]:
        values, free = self._values, self._free()
        ways = {name: way for name in free if (way := name_hints.direction(name))}
        out = [name for name, way in ways.items() if way == "out" and values.numeric(name)]
        names = [name for name in self._named("quantity") if ways.get(name) != "in"]
        names = out + names if "in" in ways.values() else names
        names = names or [name for name in name_hints.maybe_named(free, "quantity") + out if self._may_count(name)]
        return sorted(dict.fromkeys(names), key=lambda name: name not in out and values.all_zero(name))

    def _may_count(self, name: str) -> bool:
        """Shipped may as well hold a day, such as 20260314."""
        cells = self._table.sample(name)
        return self._values.numeric(name) and not mostly(cells, lambda cell: re.match(r"\d{5}", text_of(cell)))

    def _names(self) -> list[str]:
        names = self._named("name")
        return sorted(names, key=lambda name: bool(self._values.of_an_order(name))) if len(names) > 1 else names

    def questions(self) -> Iterator[WhichColumn]:
        table = self._table
        if "timestamp" not in self._chosen and len(dates := rival_dates(table)) > 1:
            yield self._either("timestamp", [timestamp_columns(table, date) for date in dates])
        for role in ("sku", "order_id", "quantity"):
            if role in self._chosen:
                continue
            if ranked := self._ranked[role]:
                if rivals := [name for name in ranked[1:] if self._as_likely(role, ranked[0], name)]:
                    yield self._either(role, [(name,) for name in (ranked[0], *rivals)])
            elif unnamed := self._unnamed(role):
                cause = f"no column is named as the {_WHAT[role]}, but {' or '.join(unnamed)} may be it."
                yield WhichColumn(table, role, cause, [*((name,) for name in unnamed), ()])

    def _either(self, role: str, options: list[tuple[str, ...]]) -> WhichColumn:
        cause = f"the {_WHAT[role]} may be in the column {' or in '.join(names[0] for names in options)}."
        return WhichColumn(self._table, role, cause, options)

    def _as_likely(self, role: str, best: str, other: str) -> bool:
        values = self._values
        if other not in self._free() or values.same_values(best, other) or values.sparse(other) > values.sparse(best):
            return False
        twins = _COPY.sub("", other) == _COPY.sub("", best)
        loose = twins or max(match(best, role), match(other, role)) < WHOLE_NAME
        if role == "quantity":
            alike = twins or (match(other, role) > WHOLE_NAME if name_hints.direction(best) else loose)
            return alike and not values.all_zero(other)
        if role == "order_id":
            belied = values.of_an_order(best) is False and bool(values.of_an_order(other))
            return belied or (loose and not values.same_groups(best, other) and bool(match(best, role)))
        standing, others = self._code_standing(best), self._code_standing(other)
        if standing[:2] != others[:2] or standing[0]:
            return False
        if standing[2] != others[2]:  # a bare Reference or Code may be of anything
            return standing[2] == -name_hints.VAGUE and not values.same_groups(best, other)
        return loose or (plain(best) != "sku" and not values.same_groups(best, other))

    def _unnamed(self, role: str) -> list[str]:
        """The columns that only their values suggest for a role."""
        table, values = self._table, self._values
        names = [name for name in self._free() if name not in self.mapping["wave"] and not is_known(name)]
        if role == "quantity":
            names = [name for name in names if name_hints.tells_nothing(name) and not name_hints.direction(name)]
            return [name for name in names if not name_hints.names_a_kind(name) and values.like_quantities(name)]
        return [
            name
            for name in names
            if (name_hints.tells_nothing(name) or name_hints.is_purchase(name))
            and mostly(table.sample(name), lambda cell: _NUMBERED.fullmatch(text_of(cell)) and not written_date(cell))
            and not (match(name, "timestamp") or match(name, "time") or values.sparse(name))
            and values.of_an_order(name)
        ]

    def doubts(self) -> Iterator[str]:
        """Choices that are likely enough to go on with, but that the planner should know of."""
        table, stamp, free = self._table, self.mapping["timestamp"], self._free()
        if "timestamp" not in self._chosen:
            if others := [name for name in date_columns(table) if name not in stamp]:
                yield (
                    f"{table.label}: the time of a line was taken from {' and '.join(stamp)}. "
                    f"{listing(others)} also holds dates, and can be chosen instead (--timestamp-column)."
                )
            elif len(stamp) > 1 and not is_time_of(*stamp[:2]):
                yield f"{table.label}: the time of day was taken from {stamp[1]}. Check that it belongs to {stamp[0]}."
        for role in ("sku", "order_id", "quantity"):
            best, *rivals = self._ranked.get(role) or [role]
            rivals = [name for name in rivals if name in free and self._differs(role, best, name)]
            if rivals and plain(best) != plain(role):
                yield (
                    f"{table.label}: the {_WHAT[role]} was taken from {best}. {listing(rivals)} can be chosen "
                    f"instead (--{FLAGS[role]}-column)."
                )
        if not self.mapping["quantity"] and "quantity" not in self._chosen:
            for name in table.named("quantity"):
                if table.sample(name):
                    why = "seems not to count picked units" if self._values.numeric(name) else "holds no numbers"
                    yield f"{table.label}: the column {name} {why}, so every line counts as a quantity of 1."

    def _differs(self, role: str, best: str, other: str) -> bool:
        if role == "order_id":
            return not self._values.sparse(other) and not self._values.same_groups(best, other)
        return role != "sku" or not unlike_a_code(self._table, other)


def empty_code_column(table: Table) -> str | None:
    """The column that is best named for the code of the good, if no row has anything in it."""
    for name in table.named("sku")[:1]:
        if len(table.rows) and not table.sample(name) and name_hints.firmness(name) > name_hints.VAGUE:
            return name
    return None
