"""Which column holds what: guessed from the names, and checked against the values."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from sbsrs.files.columns.names import WHOLE_NAME, match, plain
from sbsrs.files.formats.sheet import text_of
from sbsrs.files.orders.time_columns import timestamp_columns, written_date
from sbsrs.files.tables.table import Table, mostly
from sbsrs.files.values.numbers import is_number

Mapping = dict[str, tuple[str, ...]]

ORDER_ROLES = ("timestamp", "sku", "order_id", "quantity", "name", "wave")
FIGURE_ROLES = ("stock_quantity", "max_quantity", "unit_volume", "unit_weight")
SIZE_ROLES = ("unit_length", "unit_width", "unit_height")
RULE_ROLES = ("group", "alone", "max_tier", "pin", "oldest_first")
GOODS_ROLES = ("sku", "name", *FIGURE_ROLES, *SIZE_ROLES, *RULE_ROLES, "lot")
PLACE_ROLES = ("aisle", "side", "tier", "column")
STOCK_ROLES = ("sku", "bin", "quantity", "tote", "turn", "received", *PLACE_ROLES, "depth")

_SAYS_CODE = re.compile("sku|cod|n[or]$|num|id$|编|号")


class Mapped(NamedTuple):
    table: Table
    mapping: Mapping


def free_columns(table: Table, mapping: Mapping) -> list[str]:
    """Those that have no role yet."""
    taken = {name for names in mapping.values() for name in names}
    return [name for name in table.names if name not in taken]


def candidates(table: Table, role: str, taken: Iterable[str] = ()) -> list[str]:
    """The columns that could have a role, best first."""
    names = [name for name in table.named(role) if name not in taken and _fits(table, name, role)]
    return sorted(names, key=lambda name: unlike_a_code(table, name)) if role == "sku" and len(names) > 1 else names


def _fits(table: Table, name: str, role: str) -> bool:
    cells = table.sample(name)
    if role == "quantity":
        return mostly(cells, is_number)
    if role in ("sku", "order_id") and len(table.rows):
        sure = match(name, role) > WHOLE_NAME + 0.02
        return bool(cells) and (sure or not mostly(cells, written_date, 0.9))
    return True


def unlike_a_code(table: Table, name: str) -> bool:
    """Many systems call an order's line an item, and a good's description the product."""
    column = table.sheet.columns[table.names[name]]
    texts = [text for row in table.rows[:300] if (text := text_of(column[row])) and text != name]
    if "item" in plain(name) and texts and all(text.isdecimal() and len(text) < 12 for text in texts):
        numbers = sorted(set(map(int, texts)))
        counts_lines = numbers[0] in (1, 10) and numbers == [numbers[0] * (i + 1) for i in range(len(numbers))]
        return counts_lines or (len(numbers) == len(texts) and numbers[-1] - numbers[0] == len(texts) - 1)
    return not _SAYS_CODE.search(plain(name)) and mostly(
        list(texts), lambda text: re.search(r"[a-z]{3}|\w \w", str(text))
    )


def guess(table: Table, roles: Iterable[str], chosen: Mapping) -> Mapping:
    """`chosen` holds the planner's own choices, of which those count whose columns this table has."""
    mapping: Mapping = {}
    roles = list(roles)
    for role in roles:
        found = [table.find(name) for name in chosen.get(role, ["\0"])]
        if all(found):
            mapping[role] = tuple(map(str, found))
    for role in roles:
        taken = [name for other, names in mapping.items() if other != "wave" for name in names]
        if role not in mapping:
            mapping[role] = (
                timestamp_columns(table) if role == "timestamp" else tuple(candidates(table, role, taken)[:1])
            )
    return {role: mapping[role] for role in roles}
