"""From one table of a stock list to its rows of stock, with a reason for every row that is not one."""

import contextlib
import datetime as dt
import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from sbsrs.arrays import Floats
from sbsrs.errors import InputError, listing
from sbsrs.files.columns.mapping import Mapped
from sbsrs.files.columns.names import says_total
from sbsrs.files.formats.sheet import text_of
from sbsrs.files.stock.grouped_bins import bins_of_groups
from sbsrs.files.stock.known_codes import KnownCodes
from sbsrs.files.stock.places import has_parts, location_from, numbered, parts_of
from sbsrs.files.tables.ragged import ragged_rows
from sbsrs.files.values.codes import read_codes
from sbsrs.files.values.days import decide_order
from sbsrs.files.values.numbers import read_numbers
from sbsrs.files.values.times import UNREADABLE, Moments
from sbsrs.model.bins import BinCodes
from sbsrs.model.goods import code_key
from sbsrs.model.location import Location

OUTSIDE, NO_STOCK, _NEGATIVE = "outside this rack", "no stock in this bin", "negative stock"
_LAYOUT = ("repeated header", "total row", "title or note", "row is cut off")
STOCK_REASONS = ("", *_LAYOUT, "empty bin", "no good code", "no bin", OUTSIDE, NO_STOCK, _NEGATIVE)
_PLAIN = BinCodes()
_MOST_UNITS = 1e18  # far beyond any stock, and no sum of such rows overflows
_SAYS_EMPTY = re.compile(r"[\W_]*|\W*(empty|leer|vac[ií][oa]|vide|vazi[oa]|空)\W*", re.IGNORECASE)
_NO_TOTE = re.compile(r"[\W0]*|null|none|nan|n/a", re.IGNORECASE)
_DATE = re.compile(r"(19|20)\d\d-\d\d-\d\d( 00:00:00)?|\d\d?([./-])\d\d?\3(19|20)\d\d")


@dataclass(slots=True)
class StockRow:
    """`number` is the row as a message names it. `own_code` says that its place came from a code of the site's."""

    number: str
    sku: str
    bin: str
    reason: str = ""
    location: Location | None = None
    own_code: bool = False
    tote: str = ""
    quantity: float | None = None
    turn: float | None = None
    received: float | None = None
    room: float | None = None
    tote_class: str = ""


def refuse_rows(label: str, fault: str, rows: Iterable[tuple[StockRow, str]], cure: str) -> None:
    """Each row comes with what to show of it."""
    if named := [f"row {row.number} ({shown})" for row, shown in rows]:
        raise InputError(f"{label} {fault}: {listing(named, 5)}. {cure}")


class RowReader:
    """`in_parts` says that the list has several tables, so that a row's number alone is not enough."""

    def __init__(self, mapped: Mapped, known: KnownCodes, bins: BinCodes, in_parts: bool) -> None:
        self._mapped, self._known, self._bins = mapped, known, bins
        self._table, self._mapping = table, mapping = mapped
        codes = read_codes([table.column(name) for name in mapping["sku"]])
        skus, sheet = known.note(codes), f" of {table.sheet.name}" if in_parts and table.sheet.name else ""
        self.rows = [
            StockRow(f"{row + 1}{sheet}", skus[index], code)
            for row, index, code in zip(table.rows.tolist(), codes.of_row.tolist(), self._texts("bin"), strict=True)
        ]
        self.notices: list[str] = []
        if mangled := codes.mangled():
            self.notices.append(
                f"{table.label}: a spreadsheet seems to have rounded long codes ({listing(mangled, 3)}), so different "
                "goods may now share one. Export the codes as text."
            )

    def read(self, decimal: str | None, date_order: str | None) -> list[StockRow]:
        self._find_bins()
        self._mark_layout()
        self._fill_bins()
        self._read_places()
        self._read_quantities(decimal)
        self._read_turns(date_order)
        for row, tote in zip(self.rows, self._texts("tote"), strict=True):
            row.tote = "" if _NO_TOTE.fullmatch(tote) else tote
        if "fill_share" in self._table.names and self._mapping["turn"]:
            for row, share in zip(self.rows, self._numbers("fill_share", decimal).tolist(), strict=True):
                row.room = share if share >= 0 else None
        return self.rows

    def _texts(self, role: str) -> list[str]:
        if not self._mapping[role]:
            return [""] * len(self._table.rows)
        codes = read_codes([self._table.column(self._mapping[role][0])])
        return [codes.texts[index] for index in codes.of_row.tolist()]

    def _numbers(self, name: str, decimal: str | None) -> Floats:
        """Empty bins and those outside the rack help to tell the decimal mark."""
        values, rows = np.full(len(self.rows), np.nan), np.array([r.reason not in _LAYOUT for r in self.rows], np.bool_)
        values[rows] = read_numbers(
            self._table.column(name).rows(rows), f"the column {name} of {self._table.label}", decimal
        )
        return values

    def _find_bins(self) -> None:
        places = {code: self._bins.find(code) for code in {row.bin for row in self.rows}}
        own = {code for code, place in places.items() if place and self._bins and not _PLAIN.find(code)}
        for row in self.rows:
            row.location, row.own_code = places[row.bin], row.bin in own

    def _mark_layout(self) -> None:
        header, cut_off = code_key(self._mapping["sku"][0]), ragged_rows(self._mapped)[0]
        for i, row in enumerate(self.rows):
            if not row.location or row.sku not in self._known:
                row.reason = "repeated header" if code_key(row.sku) == header else self._no_stock_row(i, row)
            if cut_off[i] and not row.reason and self._mapping["quantity"]:
                row.reason = "row is cut off"

    def _fill_bins(self) -> None:
        table, mapping = self._mapped
        if not mapping["bin"] or mapping["turn"] or has_parts(mapping):
            return
        rows = [row for row in self.rows if row.reason in ("", "empty bin")]
        if not (mapping["quantity"] or any(row.own_code for row in rows)):  # a plain plan
            return
        bin_first = table.names[mapping["bin"][0]] < table.names[mapping["sku"][0]]
        if codes := bins_of_groups([row.sku for row in rows], [row.bin for row in rows], bin_first):
            filled = listing((row.number for row in rows if not row.bin), 5)
            self.notices.append(f"{table.label}: these rows have no bin, and count for the bin above them: {filled}.")
            for row, code in zip(rows, codes, strict=True):
                row.bin = code
            self._find_bins()

    def _no_stock_row(self, i: int, row: StockRow) -> str:
        """Why a row names no good in a bin, if it does not."""
        placed = row.location or has_parts(self._mapping)
        if row.sku not in self._known and says_total(row.sku) and not (placed and re.search(r"\d", row.sku)):
            return "total row"
        named = row.sku in self._known or not _SAYS_EMPTY.fullmatch(row.sku)
        if named and row.bin:
            return "total row" if not placed and says_total(row.bin) else ""
        cells = [text for cell in self._table.sheet.row(self._table.rows[i]) if (text := text_of(cell))]
        if not (named and placed) and any(says_total(text) for text in cells if text not in self._known):
            return "total row"
        if not row.location and len(cells) == 1 and " " in cells[0] and row.sku not in self._known:
            return "title or note"
        return "" if named else "empty bin" if row.bin or placed else "no good code"

    def _read_places(self) -> None:
        table, mapping = self._mapped
        parts: Sequence[Sequence[str]] = parts_of(table, mapping) if has_parts(mapping) else [()] * len(self.rows)
        plain = table.find("location")
        names = table.column(plain).each(text_of, object) if plain and (plain,) != mapping["bin"] else None
        is_list = mapping["quantity"] or any(row.own_code for row in self.rows)
        for i, row in enumerate(self.rows):
            try:
                if not row.reason:
                    self._place(row, parts[i], "" if names is None else names[i])
                if row.reason == OUTSIDE and not is_list and any(other.location for other in self.rows):
                    Location.parse(row.bin)  # in a plain plan it is a slip, and this says so
            except InputError as error:
                raise InputError(f"{table.label}, row {row.number}, the good {row.sku}: {error}") from None
        cells = table.column(mapping["bin"][0]) if mapping["bin"] else None
        dated = (
            (row, row.bin)
            for i, row in enumerate(self.rows)
            if cells and row.reason == OUTSIDE and (isinstance(cells[i], dt.date) or _DATE.fullmatch(row.bin))
        )
        refuse_rows(table.label, "has bins that a spreadsheet has turned into dates", dated, "Export the bins as text.")

    def _place(self, row: StockRow, parts: Sequence[str], name: str) -> None:
        """All that a row says of its place must agree."""
        said = {self._mapping["bin"][0]: row.location} if row.location else {}
        if name and (named := _PLAIN.find(name)):
            said["location"] = named
        if any(parts):  # a system's own columns may count in another way than its bin code does
            with contextlib.suppress(*[InputError] if self._bins and row.bin and not name else []):
                said["aisle, side, tier and column"] = location_from(numbered(parts, self._bins))
                row.own_code = False
        if len(set(said.values())) > 1:
            raise InputError(
                f"{', but '.join(f'{what} gives {place}' for what, place in said.items())}. Make them agree."
            )
        row.location = next(iter(said.values()), None)
        row.reason = "" if said else OUTSIDE if row.bin else "no bin"

    def _read_quantities(self, decimal: str | None) -> None:
        if not self._mapping["quantity"]:
            return
        label, name = self._table.label, self._mapping["quantity"][0]
        split = ((self.rows[i], self.rows[i].sku) for i in np.flatnonzero(ragged_rows(self._mapped)[1]))
        refuse_rows(
            label,
            "has more cells than its header",
            ((row, sku) for row, sku in split if not row.reason),
            "Take the stray separator out, or put the cell in quotation marks.",
        )
        given = []
        texts = self._table.column(name).each(text_of, object)
        for row, text, value in zip(self.rows, texts, self._numbers(name, decimal).tolist(), strict=True):
            if row.reason == "empty bin" and value > 0:
                row.reason = "no good code"
            elif text and not row.reason:
                row.quantity = value
                given.append((row, f"{row.sku}: {text}", value))
        refuse_rows(
            label,
            f"has quantities under {name} that cannot be read",
            ((row, shown) for row, shown, value in given if not abs(value) <= _MOST_UNITS),
            "Write each as a number, or choose another column (--map stock.quantity=NAME).",
        )
        uncounted = [row.number for row in self.rows if not row.reason and row.quantity is None]
        if uncounted and given and not self._mapping["turn"]:  # an exported plan leaves unknown ones empty
            self.notices.append(f"{label}: these rows have no quantity, and count as unknown: {listing(uncounted, 5)}.")
        negative = [(row, shown) for row, shown, value in given if value < 0]
        if 2 * len(negative) > len(given):
            cure = "Export the stock on hand, or choose another column (--map stock.quantity=NAME)."
            refuse_rows(label, f"has mostly negative numbers under {name}", negative, cure)
        for row, _ in negative:
            row.reason, row.location = _NEGATIVE, None
        if negative:
            rows = listing((f"row {row.number} ({shown})" for row, shown in negative), 5)
            self.notices.append(
                f"{label}: rows with negative stock were skipped: {rows}. The plan may fill their bins with other "
                "goods, so count these before you move stock."
            )

    def _read_turns(self, date_order: str | None) -> None:
        table, mapping = self._mapped
        if mapping["turn"]:
            turns = zip(
                self.rows, self._texts("turn"), self._numbers(mapping["turn"][0], "point").tolist(), strict=True
            )
            given = [(row, text, turn) for row, text, turn in turns if text and not row.reason]
            unreadable = ((row, f"{row.sku}: {text}") for row, text, turn in given if math.isnan(turn))
            refuse_rows(table.label, "has turns that cannot be read", unreadable, "Number each good's totes from 1.")
            for row, _, turn in given:
                row.turn = turn
        elif mapping["received"]:
            name, rows = mapping["received"][0], [row for row in self.rows if not row.reason]
            column = table.column(name).rows(np.array([not row.reason for row in self.rows], np.bool_))
            if not rows:
                return
            moments = Moments(column, table.sheet.from_1904)
            order = decide_order(moments.texts, f"the column {name} of {table.label}", date_order)
            for row, second in zip(rows, moments.seconds(order).tolist(), strict=True):
                row.received = None if second == UNREADABLE else second
            if undated := [row.number for row in rows if row.received is None]:
                self.notices.append(
                    f"{table.label}: these rows have no readable date under {name}, and count as the newest: "
                    f"{listing(undated, 5)}."
                )
