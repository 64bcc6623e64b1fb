"""From one table to its order lines, with a reason for every row that is not one."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints
from sbsrs.errors import listing
from sbsrs.files.columns.choices import Choices
from sbsrs.files.columns.mapping import Mapped
from sbsrs.files.columns.names import match, says_total
from sbsrs.files.formats.sheet import Column, text_of
from sbsrs.files.orders.movements import kept_rows, mixed_kinds, receipts
from sbsrs.files.tables.ragged import ragged_rows
from sbsrs.files.values.clocks import read_clocks
from sbsrs.files.values.codes import Codes, codes_and_names, read_codes
from sbsrs.files.values.numbers import read_numbers
from sbsrs.files.values.times import DAY, UNREADABLE, Moments, is_date, moment_of, six_digit_dates

FILTERED = "left out by the filter"
# A row's reason is its index here. The first that applies counts.
REASONS = (
    "",
    "repeated header",
    "total row",
    "title or note",
    "row is cut off",
    "more cells than the header",
    FILTERED,
    "no timestamp",
    "unreadable timestamp",
    "no good code",
    "no quantity",
    "unreadable quantity",
    "negative quantity (return)",
    "positive quantity (receipt)",
    "zero quantity",
    "outside the chosen dates",
    "code left out",
    "not among the busiest goods",
)
_NEARLY_ALL = 0.9  # of the rows without an order number must go on from the row above, for that to be the table's style
_SUBTOTALS = {"subtotal", "grand total", "order total", "zwischensumme", "sous-total", "小计", "合计"}
_PLACEHOLDERS = {"NULL", "None", "nan", "N/A", "n/a", "-"}


@dataclass(eq=False)
class Lines:
    """One entry for each row of the table. `reason` is 0 where the row is a usable line."""

    mapped: Mapped
    seconds: Ints
    sku: Codes
    order: Codes
    name: Codes
    quantity: Floats
    reason: Ints
    notices: list[str]
    wave: Codes


def _dated(column: Column, name: str) -> float:
    cells = column.values[:200]
    if six_digit_dates(cells) and match(name, "timestamp") and not match(name, "time"):
        return 1
    return sum(is_date(moment_of(cell)) for cell in cells) / max(len(cells), 1)


class LineReader:
    """Reads a table in two steps, as the order of day and month may have to come from its sister sheets."""

    def __init__(self, mapped: Mapped) -> None:
        self.mapped = mapped
        table, mapping = mapped
        self._columns = {role: [table.column(name) for name in names] for role, names in mapping.items()}
        self._reason = np.zeros(len(table.rows), np.int8)
        self._notices: list[str] = []
        self._mark_layout()
        self._fill_down()
        self._fill_orders_down()
        stamps, names = self._columns["timestamp"], mapping["timestamp"]
        if len(stamps) == 2 and _dated(stamps[1], names[1]) > _dated(stamps[0], names[0]):
            stamps.reverse()  # the time was named first
            names = names[::-1]
        self.moments = Moments(stamps[0], table.sheet.from_1904, of_days=not match(names[0], "time"))

    def what(self, role: str) -> str:
        return f"the column {self.mapped.mapping[role][0]} of {self.mapped.table.label}"

    def read(self, date_order: str, choices: Choices) -> Lines:
        columns, rows = self._columns, len(self._reason)
        stamps = columns["timestamp"]
        seconds = self.moments.seconds(date_order, self._clocks(*stamps[1:]) if len(stamps) > 1 else None)
        nothing = Codes(np.zeros(rows, np.int32), [""])
        sku, order, name = (read_codes(columns[r]) if columns[r] else nothing for r in ("sku", "order_id", "name"))
        sku, named = codes_and_names(sku)
        name = named if any(named.texts) or not columns["name"] else name
        table, mapping = self.mapped
        self._mark_totals(seconds == UNREADABLE, sku, order)
        for reason, ragged in zip(
            ("row is cut off", "more cells than the header"), ragged_rows(self.mapped), strict=True
        ):
            self._skip(reason, ragged)
        self._skip(FILTERED, ~kept_rows(table, choices.where, order, self._notices))
        self._skip("no timestamp", ~np.all([column.filled() for column in stamps], axis=0))
        self._skip("unreadable timestamp", seconds == UNREADABLE)
        self._skip("no good code", sku.blank())
        quantity = np.ones(rows)
        if columns["quantity"]:
            self._skip("positive quantity (receipt)", receipts(table, mapping["quantity"][0]))
            usable = self._reason == 0
            self._skip("no quantity", ~columns["quantity"][0].filled())
            quantity[usable] = read_numbers(columns["quantity"][0].rows(usable), self.what("quantity"), choices.decimal)
            self._skip("unreadable quantity", np.isnan(quantity))
            if choices.negative_picks:
                self._skip("positive quantity (receipt)", quantity > 0)
                quantity = -quantity
            elif np.sum(quantity[usable] < 0) > np.sum(quantity[usable] > 0):
                self._notices.append(
                    f"{self.mapped.table.label}: most quantities are negative, and were skipped as returns. If this "
                    "is a list of stock movements, say under Scope that picks are negative (--negative-picks)."
                )
            self._skip("negative quantity (return)", quantity < 0)
            self._skip("zero quantity", quantity == 0)
        self._notices += mixed_kinds(table, mapping, choices.where, order, self._reason == 0)
        self._note(sku, date_order)
        return Lines(
            self.mapped, seconds, sku, order, name, quantity, self._reason, self._notices, self._waves(seconds)
        )

    def _waves(self, seconds: Ints) -> Codes:
        """Beside another column, that of the time stands for its day. A line that lacks any part has no wave."""
        mapping, columns = self.mapped.mapping, self._columns["wave"]
        if not columns:
            return Codes(np.zeros(len(seconds), np.int32), [""])
        own = [c for name, c in zip(mapping["wave"], columns, strict=True) if name not in mapping["timestamp"]]
        codes = read_codes(own or columns)
        days = seconds // DAY if 0 < len(own) < len(columns) else np.zeros(len(seconds), np.int64)
        given = np.all([column.filled() for column in own or columns], axis=0) & ~codes.blank() & (self._reason == 0)
        pairs, number = np.unique(days[given] * len(codes.texts) + codes.of_row[given], return_inverse=True)
        of_row = np.zeros(len(seconds), np.int32)
        of_row[given] = number + 1
        parts = (divmod(pair, len(codes.texts)) for pair in pairs.tolist())
        return Codes(of_row, ["", *(f"{day} / {codes.texts[code]}" for day, code in parts)])

    def _clocks(self, *columns: Column) -> Ints:
        seconds, doubt = read_clocks(*columns)
        if doubt:
            self._notices.append(
                f"{self.mapped.table.label}: the times of day were read as {doubt}. If that is wrong, export them "
                "with a colon."
            )
        return seconds

    def _skip(self, reason: str, rows: Bools) -> None:
        self._reason[rows & (self._reason == 0)] = REASONS.index(reason)

    def _mark_layout(self) -> None:
        names = self.mapped.mapping

        def repeats(role: str) -> Bools:
            name = names[role][0].casefold()
            return self._columns[role][0].each(lambda cell: isinstance(cell, str) and text_of(cell).casefold() == name)

        if (header := repeats("sku")).any():
            self._skip("repeated header", header & repeats("timestamp"))

    def _any_cell(self, rows: Bools, test: Callable[[str], object]) -> Ints:
        """How many cells pass `test`, in each of `rows`."""
        table, counts = self.mapped.table, np.zeros(len(rows), np.int64)
        for column in table.sheet.columns if rows.any() else ():
            counts[rows] += column.rows(table.rows[rows]).each(lambda cell: bool(test(text_of(cell))))
        return counts

    def _mark_totals(self, undated: Bools, sku: Codes, order: Codes) -> None:
        no_order = order.blank() & bool(self._columns["order_id"])
        worded = np.array([says_total(text) for text in sku.texts], np.bool_)[sku.of_row] & no_order
        worded |= np.array([text.casefold() in _SUBTOTALS for text in sku.texts], np.bool_)[sku.of_row]
        self._skip("total row", worded | (self._any_cell(undated | sku.blank(), says_total) > 0))
        lone = undated & (sku.blank() | ~self._columns["timestamp"][0].filled())
        words = self._any_cell(lone, lambda text: re.search(r"[^\W_]", text))
        self._skip("title or note", lone & (words <= (len(self.mapped.table.names) > 2)))

    def _fill_down(self) -> None:
        """Reports often give the time, and maybe the order, only on the order's first line."""
        if not self._columns["order_id"]:
            return
        order, rows = self._columns["order_id"][0], np.arange(len(self._reason))
        dated, numbered = np.any([column.filled() for column in self._columns["timestamp"]], axis=0), order.filled()
        if dated.all():
            return
        above = np.maximum.accumulate(np.where(dated & (self._reason == 0), rows, 0))
        follows = ~dated & dated[above] & (~numbered | (order.codes == order.codes[above]))
        line = self._columns["sku"][0].each(lambda cell: bool(text_of(cell)) and not says_total(text_of(cell)))
        follows &= line
        heads = order.codes[dated & numbered & line]
        habit = follows.sum() > 2 * np.sum(heads[1:] == heads[:-1]) and follows.sum() >= min(5, len(rows) / 10)
        if not habit:
            return
        source = np.where(follows, above, rows)
        for role in ("order_id", "timestamp"):
            self._columns[role] = [Column(column.codes[source], column.values) for column in self._columns[role]]
        self._columns["wave"] = [
            Column(np.where(column.filled(), column.codes, column.codes[source]), column.values)
            for column in self._columns["wave"]
        ]
        self._notices.append(
            f"{self.mapped.table.label}: {follows.sum():,} rows have no time of their own, and took order and time "
            "from the row above."
        )

    def _fill_orders_down(self) -> None:
        """Others give the time on every line, and only the order's number once."""
        if not self._columns["order_id"] or (numbered := (order := self._columns["order_id"][0]).filled()).all():
            return
        rows, stamps = np.arange(len(numbered)), self._columns["timestamp"]
        above = np.maximum.accumulate(np.where(numbered & (self._reason == 0), rows, 0))
        line = self._columns["sku"][0].filled() & stamps[0].filled()
        blank = ~numbered & line
        follows = blank & numbered[above]
        heads = order.codes[numbered & line]
        if follows.sum() <= 2 * np.sum(heads[1:] == heads[:-1]) or follows.sum() < min(5, len(rows) / 10):
            return
        at_once = follows & np.all([column.codes == column.codes[above] for column in stamps], axis=0)
        if at_once.sum() >= _NEARLY_ALL * blank.sum():
            follows = at_once
        else:  # each line has the time of its own pick
            day = stamps[0].each(lambda cell: moment_of(cell).day or cell, object)
            if np.sum(follows & (day == day[above])) < max(_NEARLY_ALL * blank.sum(), len(heads) / 2):
                return
        source = np.where(follows, above, rows)
        self._columns["order_id"] = [Column(own.codes[source], own.values) for own in self._columns["order_id"]]
        self._notices.append(
            f"{self.mapped.table.label}: {follows.sum():,} rows have no order number of their own, and took that of "
            "the row above."
        )

    def _note(self, sku: Codes, date_order: str) -> None:
        label, zones = self.mapped.table.label, self.moments.zones - {""}
        if zones:
            self._notices.append(
                f"{label}: times are taken as written. Their time zone ({listing(sorted(map(str.upper, zones)))}) "
                "does not shift them."
            )
        if self.moments.half_converted(date_order):
            self._notices.append(
                f"{label}: Excel had turned the dates up to the 12th of each month into date cells with day and "
                "month exchanged. They were exchanged back. Check the first and last day."
            )
        if mangled := sku.mangled():
            self._notices.append(
                f"{label}: a spreadsheet seems to have rounded long codes ({listing(mangled, 3)}), so different "
                "goods may now share one. Export the codes as text."
            )
        if placeholders := sorted(_PLACEHOLDERS.intersection(sku.texts)):
            self._notices.append(
                f"{label}: {listing(placeholders)} counts as the code of a good. If it means that there is none, "
                "leave it out under Scope (--exclude)."
            )
        if any("\ufffd" in text for text in sku.texts):
            self._notices.append(
                f"{label}: some letters of the codes cannot be read. Choose the encoding (--encoding)."
            )
