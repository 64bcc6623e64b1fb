"""Locations that a table gives part by part, and the bin table that names them."""

from collections.abc import Sequence

from sbsrs.errors import InputError, listing
from sbsrs.files.columns.mapping import PLACE_ROLES, Mapping, guess
from sbsrs.files.formats.sheet import Sheet, text_of
from sbsrs.files.tables.table import Table, tables_of
from sbsrs.files.values.codes import read_codes
from sbsrs.model.bins import BinCodes
from sbsrs.model.location import Location

_SIDES = dict.fromkeys(["l", "1", "left", "links", "izquierda", "gauche", "esquerda", "左"], "L")
_SIDES |= dict.fromkeys(["r", "2", "right", "rechts", "derecha", "droite", "direita", "右"], "R")


def has_parts(mapping: Mapping) -> bool:
    return all(mapping[role] for role in PLACE_ROLES)


def parts_of(table: Table, mapping: Mapping) -> list[tuple[str, ...]]:
    """Each row's aisle, side, tier, column, and depth if the table has one."""
    columns = [table.column(name).each(text_of, object) for role in (*PLACE_ROLES, "depth") for name in mapping[role]]
    return list(zip(*columns, strict=True))


def numbered(parts: Sequence[str], bins: BinCodes) -> list[str]:
    """With numbers for the site's names of an aisle, a side and a tier. Numbers, L and R keep their plain meaning."""
    plain = list(parts)
    for i, names in enumerate((bins.aisle_names, bins.side_names, bins.tier_names)):
        key, keys = parts[i].casefold(), [name.casefold() for name in names]
        if key in keys and not key.isdecimal() and not (names is bins.side_names and key in _SIDES):
            plain[i] = str(keys.index(key) + 1)
    return plain


def location_from(parts: Sequence[str]) -> Location:
    aisle, side, tier, column, depth = (
        part.casefold().removesuffix(".0").removesuffix(",0").lstrip(start)
        for part, start in zip((*parts, ""), ("a", "", "t", "c", "d"), strict=False)
    )
    numbers = (aisle, tier, column, depth or "1")
    if side not in _SIDES or not all(part.isdecimal() and len(part) < 7 for part in numbers):
        raise InputError(
            f"'{', '.join(parts)}' is not a location. Give aisle, tier and column as numbers, and the side as L or R."
        )
    return Location.at(int(aisle), _SIDES[side], int(tier), int(column), int(depth or 1))


def read_bin_table(sheets: Sequence[Sheet]) -> tuple[tuple[str, Location], ...]:
    """Each bin with its location. A bin without one is not in this rack."""
    tables = tables_of(sheets)
    for table in tables:
        mapping = guess(table, (*PLACE_ROLES, "depth", "bin"), {})
        if mapping["bin"] and has_parts(mapping):
            return _bins_in(table, mapping)
    raise InputError(
        f"{tables[0].label} is not a bin table. It needs the columns bin, aisle, side, tier and column. "
        f"Its columns are: {listing(tables[0].names, 30)}."
    )


def _bins_in(table: Table, mapping: Mapping) -> tuple[tuple[str, Location], ...]:
    codes, bins = read_codes([table.column(mapping["bin"][0])]), []
    for row, index, parts in zip(table.rows, codes.of_row, parts_of(table, mapping), strict=True):
        if any(parts) and codes.texts[index] not in ("", mapping["bin"][0]):
            try:
                bins.append((codes.texts[index], location_from(parts)))
            except InputError as error:
                raise InputError(f"{table.label}, row {row + 1}: {error}") from None
    if not bins:
        raise InputError(f"{table.label} gives no bin a location. Add a row for each bin.")
    return tuple(bins)
