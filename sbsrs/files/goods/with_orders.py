"""The goods that go with some orders. A fault in a sheet of the orders' own workbook does not keep those out."""

from sbsrs.errors import InputError, Undecided, listing
from sbsrs.files.columns.choices import Choices
from sbsrs.files.columns.mapping import FIGURE_ROLES, RULE_ROLES, SIZE_ROLES, Mapped
from sbsrs.files.goods.columns import code_column, codes_in, goods_columns, loose_key, refuse_strangers
from sbsrs.files.goods.sheet import Listed, read_tables
from sbsrs.files.orders.sheets import Sorted
from sbsrs.files.tables.formulas import refuse_uncalculated

_PARTS = (*((role,) for role in (*FIGURE_ROLES, *RULE_ROLES)), SIZE_ROLES)


def find_codes(found: Sorted, choices: Choices) -> None:
    """Give each table of goods the column of codes that the orders use. That may clear up an unclear one."""
    unclear = [mapped for mapped in found.unclear if "max_quantity" in mapped.mapping]
    if not (found.goods or unclear) or not (codes := _ordered(found)):
        return
    ordered = set(map(loose_key, codes))

    def settled(mapped: Mapped) -> Mapped:
        table, mapping = mapped
        chosen = choices.chosen_for(table.signature)
        if mapping["sku"] and mapping["sku"] == tuple(map(table.find, chosen.get("sku", ()))):
            return mapped
        sku = code_column(table, mapping, ordered)
        return mapped if sku == mapping["sku"] else Mapped(table, goods_columns(table, chosen | {"sku": sku}))

    if cleared := [mapped for mapped in map(settled, unclear) if mapped.mapping["sku"]]:
        found.notices += [f"The goods file replaces {mapped.table.label}." for mapped in found.goods]
        found.unclear = [mapped for mapped in found.unclear if all(mapped.table is not own.table for own in cleared)]
    found.goods = cleared or [settled(mapped) for mapped in found.goods]


def _ordered(found: Sorted) -> list[str]:
    columns = (codes_in(table, mapping["sku"]) for table, mapping in found.orders)
    return list(dict.fromkeys(code for codes in columns for code in codes.texts if code))


def read_goods(found: Sorted, choices: Choices, forgiving: bool) -> Listed:
    """If it is `forgiving`, columns with a fault are left out, or else the whole sheet, each with a notice."""
    tables = [mapped for mapped in found.goods if len(mapped.table.rows)]
    codes = _ordered(found) if tables else []

    def read(parts: list[tuple[str, ...]]) -> Listed:
        """Without the roles that are in none of the `parts`."""
        dropped = {role: () for part in _PARTS if part not in parts for role in part}
        some = [Mapped(table, mapping | dropped) for table, mapping in tables]
        for mapped in some:
            refuse_uncalculated(mapped, [*choices.chosen_for(mapped.table.signature), *dropped])
        listed = read_tables(some, choices.decimal)
        refuse_strangers(some if codes else [], set(map(loose_key, codes)), codes)
        return listed

    def fault(parts: list[tuple[str, ...]]) -> str:
        try:
            read(parts)
        except Undecided:
            raise
        except InputError as error:
            return str(error)
        return ""

    try:
        return read(list(_PARTS))
    except InputError as error:
        if not forgiving or isinstance(error, Undecided):
            raise
    whole = fault([])
    faults = {part: text for part in _PARTS if (text := whole or fault([part]))}
    listed = Listed() if whole else read([part for part in _PARTS if part not in faults])
    for part, text in faults.items():
        names = listing(dict.fromkeys(name for _, mapping in tables for role in part for name in mapping[role]))
        left_out = "the goods sheet" if whole else names or "that column"
        listed.notices.append(f"{text} The orders were read without {left_out}.")
        if names or not whole:
            listed.unread[part[0]] = text
    return listed
