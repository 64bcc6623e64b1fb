"""Lists of stock movements, in which receipts, scrap and transfers stand among the picks."""

import csv
import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from sbsrs.arrays import Bools
from sbsrs.errors import InputError, listing
from sbsrs.files.columns.name_hints import direction, names_a_kind
from sbsrs.files.formats.sheet import Column, text_of
from sbsrs.files.tables.table import Table
from sbsrs.files.values.codes import Codes, without_zeros

Where = Mapping[str, Sequence[str]]

_MOST_KINDS = 40  # a column with more values is no list of movement types
_NO_PICK = re.compile(
    r"(?:.*/)?((goods )?receipts?|received?|inbound|put-?away|purchase|vendors|scrap(ped)?|transfer|returns?|returned"
    r"|.*adjustment|cancell?ed|refunded|voided|draft|wareneingang|zugang|umlagerung|storn(o|iert)|retoure?|entrada"
    r"|entrée|réception|carico|ontvangst|przyjęcie|giriş|入库|退货)",
    re.IGNORECASE,
)
_OPERATION = re.compile(r"\w+/[A-Z]+/(?=\d)")  # as in WH/OUT/00012


def value_counts(column: Column) -> dict[str, int]:
    """The commonest first."""
    counts: dict[str, int] = {}
    for cell, count in zip(column.values, np.bincount(column.codes).tolist(), strict=True):
        counts[text_of(cell)] = counts.get(text_of(cell), 0) + count
    return dict(sorted(counts.items(), key=lambda item: -item[1]))


def _key(text: str) -> str:
    return without_zeros(text.strip()) or text.strip().casefold()


def _matches(keys: list[str], value: str) -> Bools:
    key = _key(value)
    if key in keys or "*" not in key:
        return np.array([own == key for own in keys], np.bool_)
    pattern = re.compile(".*".join(map(re.escape, re.split(r"\*+", key))), re.DOTALL)
    return np.array([bool(pattern.fullmatch(own)) for own in keys], np.bool_)


def _of_whole_orders(column: Column, order: Codes) -> Column:
    """A status that stands only on the first line of each order holds for its other lines."""
    filled, rows = column.filled(), np.arange(len(column.codes))
    starts = np.append(True, order.of_row[1:] != order.of_row[:-1]) | order.blank()
    if (filled & ~starts).any():
        return column
    return Column(column.codes[np.maximum.accumulate(np.where(starts, rows, 0))], column.values)


def kept_rows(table: Table, where: Where, order: Codes, notices: list[str]) -> Bools:
    """The rows that have, in each column of `where`, one of its values. A value that no row has may list several."""
    kept = np.ones(len(table.rows), np.bool_)
    for wanted, values in where.items() if len(table.rows) else ():
        if not (name := table.find(wanted)):
            notices.append(f"{table.label} has no column {wanted} to filter by, so none of its rows were left out.")
            continue
        column = _of_whole_orders(table.column(name), order)
        keys = [_key(text_of(cell)) for cell in column.values]
        parts = [part for value in values for part in ([value] if _key(value) in keys else _listed(value))]
        found = {part: _matches(keys, part) for part in parts}
        if missing := [f"'{part}'" for part, hits in found.items() if not hits.any()]:
            notices.append(
                f"{table.label}: no row has {listing(missing)} under {name}. "
                f"Its values are: {_in_words(value_counts(table.column(name)))}."
            )
        kept &= np.any(list(found.values()), axis=0)[column.codes]
    return kept


def _listed(value: str) -> list[str]:
    return next(csv.reader([" ".join(value.splitlines())], skipinitialspace=True), None) or [""]


def refuse_unknown_columns(tables: Sequence[Table], where: Where) -> None:
    for name in where:
        if not any(table.find(name) for table in tables):
            columns = listing(dict.fromkeys(own for table in tables for own in table.names), 30)
            raise InputError(f"There is no column '{name}' to filter by (--where). The columns are: {columns}.")


def receipts(table: Table, quantity: str) -> Bools:
    """Where receipts have a column of their own beside the picks: the rows that have one, and no pick."""

    def moved(name: str) -> Bools:
        return table.column(name).each(lambda cell: bool(re.search("[1-9]", text_of(cell))))

    inward = [moved(name) for name in table.names if direction(name) == "in" and direction(quantity) == "out"]
    return np.any(inward, axis=0) & ~moved(quantity) if inward else np.zeros(len(table.rows), np.bool_)


def kind_columns(table: Table, taken: Sequence[str]) -> list[str]:
    """The columns that may tell picks from other movements, by their name or by a value such as Receipt."""
    few = (
        (name, values)
        for name, index in table.names.items()
        if name not in taken and (len(values := table.sheet.columns[index].values) <= _MOST_KINDS or names_a_kind(name))
    )
    return [name for name, values in few if names_a_kind(name) or any(_NO_PICK.fullmatch(text_of(v)) for v in values)]


def mixed_kinds(
    table: Table, mapping: Mapping[str, Sequence[str]], where: Where, order: Codes, used: Bools
) -> Iterator[str]:
    """Notices for the columns that show several kinds of movement among the `used` rows."""
    taken = [name for names in mapping.values() for name in names]
    kinds = {name: value_counts(table.column(name).rows(used)) for name in kind_columns(table, taken)}
    if any(map(_OPERATION.match, order.texts[:_MOST_KINDS])):
        starts = [f"{start[0]}*" if (start := _OPERATION.match(text)) else "" for text in order.texts]
        kinds[mapping["order_id"][0]] = value_counts(Column(order.of_row, list(starts)).rows(used))
    for name, counts in kinds.items():
        if 1 < len(named := [value for value in counts if value]) <= _MOST_KINDS and name not in map(table.find, where):
            example = next((value for value in named if not _NO_PICK.fullmatch(value)), named[0])
            yield (
                f"{table.label}: the column {name} has several values, and all were counted as picks: "
                f"{_in_words(counts)}. If some are receipts, scrap, transfers or cancelled, keep only the picks with "
                f'the filter under Scope, or like this: --where "{name}={example}".'
            )


def _in_words(counts: Mapping[str, int]) -> str:
    return listing(f"{value or '(empty)'} ({count:,})" for value, count in counts.items())
