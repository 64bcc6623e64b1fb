"""Finding a stock list or a plan in a file, and its columns. That needs neither orders nor bin codes."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from sbsrs.errors import InputError, listing
from sbsrs.files.columns.mapping import PLACE_ROLES, STOCK_ROLES, Mapped, Mapping, candidates, free_columns, guess
from sbsrs.files.columns.name_hints import may_be_held
from sbsrs.files.columns.names import WHOLE_NAME, is_known, match, plain, says_total
from sbsrs.files.columns.value_hints import Evidence
from sbsrs.files.formats.sheet import Cell, Sheet, text_of
from sbsrs.files.stock.known_codes import KnownCodes
from sbsrs.files.stock.places import has_parts
from sbsrs.files.tables.formulas import refuse_uncalculated
from sbsrs.files.tables.table import Table, mostly, tables_of
from sbsrs.files.values.codes import read_codes
from sbsrs.files.values.numbers import is_number
from sbsrs.model.bins import BinCodes
from sbsrs.model.goods import code_key
from sbsrs.model.orders import Orders

PLAN_FORMAT = 3
FORMAT_LABEL = "Format version"
OUTSIDE_SHEET = "Outside the rack"
_NUMBER = re.compile(r"[\W_]*(\d+|\[[A-Z]+\]$|\b[A-H]$)[\W_]*")  # in the name of one of several like columns
_ROWS_COMPARED = 3000  # enough to tell the column of codes, in a tenth of a second


@dataclass(frozen=True, eq=False)
class StockList:
    """Several `tables` are parts of one list. `elsewhere` are the goods that an exported plan has outside the rack."""

    tables: list[Mapped]
    elsewhere: tuple[str, ...] = ()
    notices: tuple[str, ...] = ()
    chosen_roles: tuple[str, ...] = ()
    across: tuple[str, ...] = ()

    @property
    def table(self) -> Table:
        return self.tables[0].table

    @property
    def mapping(self) -> Mapping:
        return self.tables[0].mapping

    def bins(self) -> list[str]:
        """The different bins as the file writes them, in its order, the empty ones too."""
        return list(dict.fromkeys(code for mapped in self.tables for code in _bins_in(mapped)))

    def refuse_unclear(self) -> None:
        for mapped in self.tables:
            refuse_uncalculated(mapped, self.chosen_roles)
        table, mapping = main = self.tables[0]
        columns = f"Its columns are: {listing(table.names, 30)}."
        if "sku" not in self.chosen_roles and self.across:
            raise InputError(
                f"{table.label} seems to list several goods in a row, under "
                f"{listing([*mapping['sku'], *self.across])}. {columns} Export a row for each good in a bin. If only "
                "one of them holds the good's code, choose it (--map stock.sku=NAME)."
            )
        if not mapping["quantity"] and "quantity" not in self.chosen_roles and (counts := _unnamed_counts(*main)):
            raise InputError(
                f"{table.label}: no column is named as the quantity, but {' or '.join(counts)} may be it. Choose it, "
                "or none, on the Site page, or with --map stock.quantity=NAME (and no name for none)."
            )
        if not _is_clear(main):
            raise InputError(
                f"{self.table.label} is not a plan or a stock list. It needs a column for the code of the good (sku), "
                "and either one for its bin or location, or aisle, side, tier and column, with a row for each good "
                f"in a bin. {columns} Choose the right ones on the Site page, or with --map stock.sku=NAME and "
                "--map bin=NAME."
            )


def find_stock(
    sheets: Sequence[Sheet], chosen: Mapping | None = None, orders: Orders | None = None, bins: BinCodes | None = None
) -> StockList:
    """The likeliest table, even if it lacks a column. `orders` and `bins` help to tell the columns by their values."""
    _refuse_newer(sheets)
    tables = tables_of([sheet for sheet in sheets if sheet.name.casefold() == "plan"] or sheets)
    known = KnownCodes(orders)
    found = [Mapped(table, _columns(table, chosen or {}, known, bins or BinCodes())) for table in tables]
    main, *others = sorted(found, key=_unlikelihood)
    parts, seen = [main], set(_bins_in(main))
    notices = [notice for sheet in sheets for notice in sheet.notices] + _doubts(main, chosen or {})
    for other in filter(_is_clear, others):
        own = set(_bins_in(other))
        goes_on = other.table.sheet is main.table.sheet or (own and not own & seen and not other.table.sheet.hidden)
        if other.mapping == main.mapping and goes_on:
            parts.append(other)
            seen |= own
        elif _unlikelihood(other) == _unlikelihood(main):
            notices.append(f"{other.table.label} also seems to list stock, but only {main.table.label} was read.")
    return StockList(parts, _outside(sheets), tuple(notices), tuple(chosen or ()), tuple(_across(main, known)))


def _refuse_newer(sheets: Sequence[Sheet]) -> None:
    for sheet in sheets:
        for row in map(sheet.row, range(len(sheet) if sheet.name == "Summary" and len(sheet.columns) > 1 else 0)):
            if row[0] == FORMAT_LABEL and isinstance(row[1], float | int) and row[1] > PLAN_FORMAT:
                raise InputError(f"{sheet.file} was written by a newer version of sbsrs. Upgrade sbsrs to open it.")


def _outside(sheets: Sequence[Sheet]) -> tuple[str, ...]:
    columns = [column for sheet in sheets if sheet.name == OUTSIDE_SHEET for column in sheet.columns]
    listed = [read_codes([column.rows(slice(1, None))]) for column in columns if text_of(column[0]) == "sku"]
    return tuple(code for codes in listed for code in codes.texts if code)


def _is_clear(mapped: Mapped) -> bool:
    return bool(mapped.mapping["sku"] and (mapped.mapping["bin"] or has_parts(mapped.mapping)))


def _unlikelihood(mapped: Mapped) -> tuple[bool, bool, bool]:
    """Order lines may name the bin that they were picked from."""
    return not _is_clear(mapped), mapped.table.sheet.hidden, bool(candidates(mapped.table, "order_id"))


def _bins_in(mapped: Mapped) -> list[str]:
    table, mapping = mapped
    texts = [text for name in mapping["bin"] for text in read_codes([table.column(name)]).texts if text != name]
    return [text for text in texts if text and not says_total(text)]


def _columns(table: Table, chosen: Mapping, known: KnownCodes, bins: BinCodes) -> Mapping:
    own = {role: names for role, names in chosen.items() if all(map(table.find, names))}
    mapping = guess(table, [role for role in STOCK_ROLES if role in own or role not in ("sku", "bin", "quantity")], own)

    if not has_parts(mapping):
        mapping |= {role: () for role in (*PLACE_ROLES, "depth") if role not in own}
    if "quantity" not in own:
        mapping["quantity"] = tuple(_quantity_columns(table, free_columns(table, mapping))[:1])
    if "bin" not in own:
        free = [name for name in free_columns(table, mapping) if match(name, "bin") or not has_parts(mapping)]
        mapping["bin"] = _bin_column(table, free, bins)
    if "sku" not in own:
        mapping["sku"] = _code_column(table, free_columns(table, mapping), known)
    if "quantity" not in own and not mapping["quantity"] and len(counts := _unnamed_counts(table, mapping)) == 1:
        mapping["quantity"] = tuple(name for name in counts if mostly(table.sample(name), _is_count, 0.9))
    return {role: mapping[role] for role in STOCK_ROLES}


def _quantity_columns(table: Table, free: list[str]) -> list[str]:
    """One with a sure name counts even if it holds no numbers, so that its rows are refused and not misread."""
    named = [name for name in table.named("held") if name in free]
    numeric = [name for name in named if mostly(table.sample(name), is_number)]
    return numeric or [name for name in named if match(name, "held") > WHOLE_NAME and table.sample(name)]


def _spare_numbers(table: Table, mapping: Mapping) -> list[str]:
    """The unused columns of numbers that could be the quantity, for all that their names say."""
    if not _is_clear(Mapped(table, mapping)) or "fill_share" in table.names:  # an exported plan has other numbers
        return []
    free = [name for name in free_columns(table, mapping) if not is_known(name) and not name.isdecimal()]
    return [name for name in free if may_be_held(name) and mostly(table.sample(name), is_number, 0.8)]


def _unnamed_counts(table: Table, mapping: Mapping) -> list[str]:
    """Those of the spare numbers whose values could be quantities too."""
    if not (spare := _spare_numbers(table, mapping)):
        return []

    def column(name: str) -> list[str]:
        return list(table.column(name).rows(slice(_ROWS_COMPARED)).each(text_of, object))

    bin_numbers = [[re.findall(r"[1-9]\d*", code) for code in column(name)] for name in mapping["bin"]]

    def counts(name: str) -> bool:
        cells = column(name)
        texts = [text for text in cells if text and text != name]
        identifies = len(set(map(len, texts))) == 1 and len(texts[0]) > 4 and texts[0].isdecimal()
        numbers_rows = len(texts) > 2 and texts == [str(i + 1) for i in range(len(texts))]
        of_bin = any(
            all(text.lstrip("0") in numbers for text, numbers in zip(cells, rows, strict=True) if text)
            for rows in bin_numbers
        )
        return len(set(texts)) > 1 and not (identifies or numbers_rows or of_bin)

    return list(filter(counts, spare))


def _is_count(cell: Cell) -> bool:
    return bool(re.fullmatch(r"-?\d+([.,]0+)?", text_of(cell)))


def _across(mapped: Mapped, known: KnownCodes) -> list[str]:
    """The further columns of ordered goods, where a row lists a bin's goods side by side.

    They are named alike, as SKU 1 and SKU 2, or hold mostly goods that the first lacks. Short numbers match by chance.
    """
    table, mapping = mapped
    if not mapping["sku"] or table.header_row is None:
        return []
    first = mapping["sku"][0]
    listed = set(map(code_key, known.spelled(read_codes([table.column(first)]).texts)))

    def holds_others(name: str) -> bool:
        codes = known.spelled(list({text_of(cell) for cell in table.sample(name)}))
        others = [code for code in codes if code in known and code_key(code) not in listed]
        return 2 * sum(not re.fullmatch(r"\d{1,3}", code) for code in others) > max(len(codes), 2)

    def is_twin(name: str) -> bool:
        alike = _NUMBER.sub("", name) == _NUMBER.sub("", first)
        return alike and known.shared(table.column(name).rows(slice(_ROWS_COMPARED))) > 0

    names = [name for name in free_columns(table, mapping) if is_twin(name) or holds_others(name)]
    return [name for name in names if not Evidence(table, ()).same_values(first, name)]


def _bin_column(table: Table, free: list[str], bins: BinCodes) -> tuple[str, ...]:
    """Some systems call the whole warehouse a location. Its column then fits no bin code, and hardly varies."""
    texts = {name: [text_of(cell) for cell in table.sample(name)] for name in free}
    named = [name for name in table.named("bin") if name in free]
    fitting = [name for name in named if any(map(bins.find, texts[name]))]
    varying = [name for name in named if len(set(texts[name])) > 1]
    others = [name for name in free if bins and not is_known(name) and not match(name, "sku")]
    unnamed = [name for name in others if mostly(texts[name], lambda text: bins.find(str(text)))]
    return tuple((fitting or unnamed or varying or named)[:1])


def _code_column(table: Table, free: list[str], known: KnownCodes) -> tuple[str, ...]:
    """The one that names most ordered goods. Numbers match by chance, so an unknown name must be far ahead."""
    named = [name for name in candidates(table, "sku") if name in free]
    names = named + [name for name in free if name not in named]
    some = slice(None, None, len(table.rows) // _ROWS_COMPARED + 1)
    shared = {name: known.shared(table.column(name).rows(some)) / (1 if name in named else 2) for name in names}
    best = max(names, key=shared.__getitem__, default="")
    return (best,) if best in named or shared.get(best) else ()


def _doubts(mapped: Mapped, chosen: Mapping) -> list[str]:
    table, mapping = mapped
    taken = "".join(mapping["quantity"])
    if taken and "quantity" not in chosen and not match(taken, "held"):
        return [
            f"{table.label}: no column is named as the quantity, so it was taken from {taken}. Choose another or none "
            "if that is wrong (--map stock.quantity=NAME)."
        ]
    if not taken and "quantity" not in chosen and (spare := _spare_numbers(table, mapping)):
        return [
            f"{table.label}: no column was taken as the quantity. If {' or '.join(spare)} holds it, choose that "
            "(--map stock.quantity=NAME)."
        ]
    rivals = _quantity_columns(table, [name for name in table.names if name != taken])
    if not taken or not rivals or "quantity" in chosen or plain(taken) == "quantity":
        return []
    return [
        f"{table.label}: the quantity was taken from {taken}. {listing(rivals)} can be chosen instead "
        "(--map stock.quantity=NAME)."
    ]
