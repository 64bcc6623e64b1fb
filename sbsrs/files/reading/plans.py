"""Reading a plan: an exported workbook, or any table with the columns of its Plan sheet."""

from collections.abc import Sequence

from sbsrs.errors import InputError, listing
from sbsrs.files.formats.sheet import Sheet, text_of
from sbsrs.files.reading.mapping import Mapping, guess
from sbsrs.files.reading.table import Table, tables_of
from sbsrs.files.values.codes import read_codes, without_zeros
from sbsrs.model.location import Location
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan

PLAN_FORMAT = 1
FORMAT_LABEL = "Format version"

_PARTS = ("aisle", "side", "tier", "column")
_SIDES = dict.fromkeys(["l", "left", "links", "izquierda", "gauche", "esquerda", "左"], "L")
_SIDES |= dict.fromkeys(["r", "right", "rechts", "derecha", "droite", "direita", "右"], "R")


def read_plan(sheets: Sequence[Sheet], orders: Orders, chosen: Mapping | None = None) -> Plan:
    """A row without a location is a good that has none. `chosen` names the columns of a code that spans several."""
    _refuse_newer(sheets)
    tables = tables_of([sheet for sheet in sheets if sheet.name.casefold() == "plan"] or sheets)
    for table in tables:
        mapping = guess(table, ("sku", *_PARTS, "location"), chosen or {})
        if mapping["sku"] and (mapping["location"] or all(mapping[part] for part in _PARTS)):
            return _plan_of(table, mapping, orders)
    raise InputError(
        f"{tables[0].label} is not a plan. It needs the column sku, and either location or aisle, side, tier and "
        f"column. Its columns are: {listing(tables[0].names, 30)}."
    )


def _refuse_newer(sheets: Sequence[Sheet]) -> None:
    for sheet in sheets:
        for row in map(sheet.row, range(len(sheet) if sheet.name == "Summary" and len(sheet.columns) > 1 else 0)):
            if row[0] == FORMAT_LABEL and isinstance(row[1], float | int) and row[1] > PLAN_FORMAT:
                raise InputError(f"{sheet.file} was written by a newer version of sbsrs. Upgrade sbsrs to open it.")


def _plan_of(table: Table, mapping: Mapping, orders: Orders) -> Plan:
    codes = read_codes([table.column(name) for name in mapping["sku"]])
    cells = {role: table.column(names[0]).each(text_of, object) for role, names in mapping.items() if names}
    known, given = {good.key for good in orders.goods + orders.beyond_scope}, set(codes.texts)
    padded = [(without_zeros(key), key) for key in known if key.startswith("0") and key not in given]
    full = {short: key for short, key in padded if short not in known}
    rows = []
    for i, sku in enumerate(codes.texts[index] for index in codes.of_row):
        if not sku or sku.casefold() == mapping["sku"][0].casefold():
            continue
        parts = [cells[part][i] for part in _PARTS] if all(part in cells for part in _PARTS) else []
        try:
            location = _location(parts, cells["location"][i] if "location" in cells else "")
        except InputError as error:
            raise InputError(f"{table.label}, row {table.rows[i] + 1}, the good {sku}: {error}") from None
        if location:
            rows.append((full.get(sku, sku), location))
    if not rows:
        raise InputError(f"{table.label} gives no good a location. Add a row for each good.")
    return Plan(tuple(dict.fromkeys(rows)))


def _location(parts: list[str], name: str) -> Location | None:
    if not any(parts):
        return Location.parse(name) if name else None
    aisle, side, tier, column = (
        part.casefold().removesuffix(".0").lstrip(start) for part, start in zip(parts, ("a", "", "t", "c"), strict=True)
    )
    if side not in _SIDES or not all(part.isdecimal() and len(part) < 7 for part in (aisle, tier, column)):
        raise InputError(
            f"'{', '.join(parts)}' is not a location. Give aisle, tier and column as numbers, and the side as L or R."
        )
    location = Location(int(aisle), _SIDES[side], int(tier), int(column))
    try:
        named = Location.parse(name)
    except InputError:  # a site's own name for the place
        return location
    if named != location:
        raise InputError(f"aisle, side, tier and column say {location}, but location says {named}. Make them agree.")
    return location
