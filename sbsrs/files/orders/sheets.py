"""Which tables hold orders, which hold goods, and which are left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from sbsrs.errors import InputError, listing
from sbsrs.files.columns.choices import Choices
from sbsrs.files.columns.mapping import FIGURE_ROLES, RULE_ROLES, SIZE_ROLES, Mapped
from sbsrs.files.columns.names import plain
from sbsrs.files.goods.columns import goods_columns
from sbsrs.files.orders.columns import LineColumns, WhichColumn, empty_code_column
from sbsrs.files.tables.table import Table

_ORDER_SHEETS = {"orders", "orderlines", "auftrage", "pedidos", "commandes", "订单"}
_GOODS_SHEETS = {"goods", "items", "products", "articles", "artikel", "articulos", "produits", "produtos", "商品"}
_NOT_ORDERS = re.compile("return|retour|devol|receipt|inbound|wareneingang|cancel|storn|退货|入库")
_NEEDED = {"timestamp": "the time of each line (timestamp)", "sku": "the code of the good (sku)"}


@dataclass
class Sorted:
    """`unclear` tables should hold orders or goods, but a column that they need was not found."""

    orders: list[Mapped] = field(default_factory=list)
    goods: list[Mapped] = field(default_factory=list)
    unclear: list[Mapped] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    questions: list[WhichColumn] = field(default_factory=list)


def sort_tables(files: Sequence[Sequence[Table]], goods_files: Sequence[Sequence[Table]], choices: Choices) -> Sorted:
    found = Sorted()
    for tables in files:
        _sort_file(tables, choices, found)
    own = []
    for tables in goods_files:
        mapped = [_as_goods(table, choices) for table in tables]
        usable = [each for each in mapped if _lists_goods(each, choices)] or [m for m in mapped[:1] if m.mapping["sku"]]
        own += usable
        found.unclear += [] if usable else mapped[:1]
    if own and found.goods:
        found.notices.append(f"The goods file replaces {listing(each.table.label for each in found.goods)}.")
    found.goods = own or found.goods
    return found


def _as_orders(table: Table, choices: Choices) -> Mapped:
    return Mapped(table, LineColumns(table, choices.chosen_for(table.signature)).mapping)


def _as_goods(table: Table, choices: Choices) -> Mapped:
    return Mapped(table, goods_columns(table, choices.chosen_for(table.signature)))


def _lists_goods(goods: Mapped, choices: Choices) -> bool:
    table, mapping = goods
    lines = _as_orders(table, choices).mapping
    if not mapping["sku"] or (lines["timestamp"] and lines["order_id"]) or plain(table.sheet.name) in _ORDER_SHEETS:
        return False
    if plain(table.sheet.name) in _GOODS_SHEETS or (
        mapping["stock_quantity"] and mapping["max_quantity"] and not lines["quantity"]
    ):
        return True
    describes = any(mapping[role] for role in FIGURE_ROLES + RULE_ROLES) or all(mapping[role] for role in SIZE_ROLES)
    return not lines["timestamp"] and not lines["order_id"] and describes


def _sort_file(tables: Sequence[Table], choices: Choices, found: Sorted) -> None:
    goods = [mapped for table in tables if _lists_goods(mapped := _as_goods(table, choices), choices)]
    found.goods += goods
    rest = [_as_orders(table, choices) for table in tables if all(table is not mapped.table for mapped in goods)]
    wanted = {name.casefold() for name in choices.sheets}
    picked = [mapped for mapped in rest if mapped.table.sheet.name.casefold() in wanted]
    whole = [mapped for mapped in picked or rest if all(mapped.mapping[role] for role in _NEEDED)]
    if not whole:
        found.unclear += sorted(picked or rest, key=lambda mapped: -len(mapped.table.rows))[:1]
        return
    main = max(whole, key=_likelihood)
    used = whole if picked else [m for m in whole if m is main or (_alike(m, main) and _likelihood(m)[0])]
    found.orders += used
    found.unclear += [mapped for mapped in picked if mapped not in whole]
    if len({mapped.table.sheet for mapped in used}) > 1:
        names = listing((mapped.table.sheet.name or mapped.table.label for mapped in used), 24)
        found.notices.append(
            f"{main.table.sheet.file}: the sheets {names} all hold orders, and were read as one history."
        )
    unused = [
        m.table.sheet.name or m.table.label for m in rest if m not in used and (m in whole or len(m.table.rows) > 10)
    ]
    if unused and not picked:
        found.notices.append(
            f"{main.table.sheet.file}: these sheets are hidden or seem to hold something else, and were not read: "
            f"{listing(unused)}. To read them, choose the sheets yourself (--sheet)."
        )
    for table in {mapped.table.signature: mapped.table for mapped in [*used, main]}.values():
        columns = LineColumns(table, choices.chosen_for(table.signature))
        found.notices += columns.doubts()
        found.questions += columns.questions()


def _likelihood(mapped: Mapped) -> tuple[bool, bool, int, int]:
    """Of holding the orders. The first part says whether the sheet is read unasked at all."""
    table, name = mapped.table, plain(mapped.table.sheet.name)
    roles = sum(bool(mapped.mapping[role]) for role in ("order_id", "quantity"))
    return not table.sheet.hidden and not _NOT_ORDERS.search(name), name in _ORDER_SHEETS, roles, len(table.rows)


def _alike(one: Mapped, other: Mapped) -> bool:
    return all([*map(plain, one.mapping[role])] == [*map(plain, other.mapping[role])] for role in _NEEDED)


def refuse_unclear(found: Sorted, tables: Sequence[Table], choices: Choices) -> None:
    """Name the column or sheet that is missing, and how to point to it."""
    columns = listing(dict.fromkeys(name for table in tables for name in table.names), 30)
    for role, names in choices.columns.items():
        for name in names:
            if not any(table.find(name) for table in tables):
                raise InputError(f"There is no column '{name}' to use as {role}. The columns are: {columns}.")
    sheets = {table.sheet.name.casefold(): table.sheet.name for table in tables if table.sheet.name}
    if missing := [name for name in choices.sheets if name.casefold() not in sheets]:
        raise InputError(f"There is no sheet '{missing[0]}'. The sheets are: {listing(sheets.values(), 30) or 'none'}.")
    for table, mapping in found.unclear:
        if len(table.names) < 2 and not mapping["sku"] and not mapping.get("timestamp"):
            raise InputError(
                f"{table.label} is not a table: no columns were found in it. Export it as an Excel workbook or as "
                f"CSV, with a column for {' and one for '.join(role for role in _NEEDED if role in mapping)}."
            )
        if not mapping["sku"] and (empty := empty_code_column(table)):
            raise InputError(
                f"{table.label}: the column {empty}, which should hold {_NEEDED['sku']}, is empty. Export the file "
                "again with the codes, or choose another column on the Orders page, or with --sku-column."
            )
        roles = [role for role in _NEEDED if mapping.get(role) == ()]
        raise InputError(
            f"{table.label} has no column that was recognised as {' or as '.join(_NEEDED[role] for role in roles)}. "
            f"Its columns are: {listing(table.names, 30)}. Choose the right one on the Orders page, or with "
            f"{' and '.join(f'--{role}-column' for role in roles)}."
        )
    if not found.orders:
        raise InputError(
            "No order lines were found: the input lists only goods, or has no timestamp column. Add a file or "
            "sheet with the columns timestamp and sku."
        )
    if found.questions:
        raise found.questions[0]
