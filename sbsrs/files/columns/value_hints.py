"""What the values of a table's columns tell of their roles. All of it works on samples and on numbered values."""

import re

import numpy as np

from sbsrs.arrays import Bools, Ints
from sbsrs.files.columns.name_hints import goes_beyond, names_a_number
from sbsrs.files.formats.sheet import Cell, text_of
from sbsrs.files.tables.table import Table, mostly
from sbsrs.files.values.numbers import is_number
from sbsrs.files.values.times import moment_of

_PROBES = 120  # rows looked at, spread over the table
_TOP = 2000  # rows looked at where neighbours matter
_FEWEST_PAIRS = 3  # fewer repeats of a value may be chance
_NEARLY_ALL = 0.8  # leaves room for orders that are picked over midnight
_CURRENCY = "[A-Z]{0,2}[$]|[€£¥￥₽₹₩₺円元]|EUR|USD|GBP|CHF|[SND][EOK]K|PLN|CZK|HUF|[CA][AU]D|JPY|CNY|zł|Kč|kr|руб"
_AMOUNT = re.compile(
    rf"-?(?P<before>{_CURRENCY})?\s?(?P<whole>\d{{1,3}}(?:[.,'\s]\d{{3}})+|\d{{1,6}})(?:[.,](?P<cents>\d+))?"
    rf"\s?(?P<after>{_CURRENCY})?"
)
_COUNT = re.compile(r"-?\d{1,4}([.,]0+)?-?")


class Evidence:
    """`stamps` are the columns of the time."""

    def __init__(self, table: Table, stamps: tuple[str, ...]) -> None:
        self._table, self._stamps = table, stamps
        self._probes = np.arange(0, len(table.rows), len(table.rows) // _PROBES + 1)

    def _codes(self, name: str, rows: Ints | slice = slice(None)) -> Ints:
        return self._table.sheet.columns[self._table.names[name]].codes[self._table.rows[rows]]

    def _cells(self, name: str, rows: Ints | slice) -> list[Cell]:
        values = self._table.sheet.columns[self._table.names[name]].values
        return [values[code] for code in self._codes(name, rows).tolist()]

    def _filled(self, name: str, rows: Ints | slice) -> Bools:
        return np.array([bool(text_of(cell)) for cell in self._cells(name, rows)], np.bool_)

    def _days(self, rows: Ints) -> list[object]:
        return [moment_of(cell).day or cell for cell in self._cells(self._stamps[0], rows)]

    def _times(self, rows: Ints) -> list[object]:
        return list(zip(*(self._cells(name, rows) for name in self._stamps), strict=True))

    def of_an_order(self, name: str) -> bool | None:
        """Whether rows with one value are of one day, as an order's are and a good's are not. None if nothing tells."""
        if not self._stamps or not len(self._probes):
            return None
        if self.on_first_lines(name):
            return True
        codes = self._codes(name)
        last = np.zeros(codes.max() + 1, np.int64)
        last[codes] = np.arange(len(codes))
        dated = self._probes[self._filled(self._stamps[0], self._probes)]
        rows = dated[self._filled(name, dated) & (last[codes[dated]] != dated)]
        one_day = len(set(self._days(dated))) < 2
        when = self._times if one_day else self._days
        if len(rows) < _FEWEST_PAIRS or len(set(when(dated))) < 2:
            return None
        together = np.mean([a == b for a, b in zip(when(rows), when(last[codes[rows]]), strict=True)])
        return True if together >= _NEARLY_ALL else None if one_day or together >= 0.5 else False

    def on_first_lines(self, name: str) -> bool:
        """Whether a column is left empty just where a row goes on with the time of the row above."""
        given = self._filled(name, slice(_TOP))
        if not self._stamps or given.all() or not given[0]:
            return False
        blank = np.flatnonzero(~given)
        same = [a == b for a, b in zip(self._times(blank), self._times(blank - 1), strict=True)]
        heads = self._codes(name, slice(_TOP))[given]
        goes_on = np.array(same) | ~self._filled(self._stamps[0], blank)
        return bool(goes_on.mean() >= _NEARLY_ALL and len(blank) > max(1, 2 * np.sum(heads[1:] == heads[:-1])))

    def sparse(self, name: str) -> bool:
        return 2 * self._filled(name, self._probes).sum() < len(self._probes) and not self.on_first_lines(name)

    def distinct(self, name: str) -> int:
        return int(np.count_nonzero(np.bincount(self._codes(name))))

    def same_values(self, one: str, other: str) -> bool:
        cells = zip(self._cells(one, self._probes), self._cells(other, self._probes), strict=True)
        return all(text_of(a) == text_of(b) for a, b in cells)

    def same_groups(self, one: str, other: str) -> bool:
        """Whether each value of one column goes with one value of the other, as a code does with its barcode."""
        a, b = (self._codes(name, slice(_TOP)).tolist() for name in (one, other))
        return len(set(a)) == len(set(b)) == len(set(zip(a, b, strict=True)))

    def numeric(self, name: str) -> bool:
        """A column of picks beside one of receipts may be too empty for a sample to meet any."""
        cells = self._table.sample(name) or [c for c in self._table.column(name).values[:_PROBES] if text_of(c)]
        return mostly([cell for cell in cells if text_of(cell) != "-"], is_number)

    def all_zero(self, name: str) -> bool:
        return not any(re.search("[1-9]", text_of(cell)) for cell in self._table.sample(name))

    def like_amounts(self, name: str) -> bool:
        """Money, such as an order's postage: short numbers with cents, a currency or zeros, or the same few.

        Under a name like Order Shipping, which goes on to something else, so is any short number of uneven length.
        """
        cells = self._table.sample(name)
        amounts = [found for cell in cells if (found := _AMOUNT.fullmatch(text_of(cell)))]
        if not amounts or len(amounts) < _NEARLY_ALL * len(cells) or names_a_number(name) or self._counts_on(name):
            return False
        told = sum(bool(found["cents"] or found["before"] or found["after"]) or found[0] == "0" for found in amounts)
        if told > (1 - _NEARLY_ALL) * len(amounts) or any(int(found["cents"] or 0) for found in amounts):
            return any(found["cents"] != "0" for found in amounts)  # 5001.0 went through a column of floats
        if goes_beyond(name, "order_id") and len({len(found[0]) for found in amounts}) > 1:
            return True
        return self.of_an_order(name) is False and 4 * self.distinct(name) < len(self._table.rows)

    def _counts_on(self, name: str) -> bool:
        """Whether most numbers follow on the one before, as 5001.00 or the part deliveries 5001.1 and 5002.1 do."""
        found = (re.fullmatch(r"\d+|(\d{3,})\.\d+", text_of(cell)) for cell in self._cells(name, slice(_PROBES)))
        steps = np.diff([float(number[1] or number[0]) for number in found if number])
        return bool(np.sum(abs(steps) == 1) >= max(_FEWEST_PAIRS, np.count_nonzero(steps) / 2))

    def like_quantities(self, name: str) -> bool:
        """Small whole numbers that vary within an order, and do not count rows or an order's lines."""
        if not mostly(self._table.sample(name), lambda cell: _COUNT.fullmatch(text_of(cell)), _NEARLY_ALL):
            return False
        numbers = np.array([int(t) for cell in self._cells(name, slice(_PROBES)) if (t := text_of(cell)).isdecimal()])
        counts = len(numbers) > 2 and np.all(np.isin(np.diff(numbers), (1, numbers[0])) | (numbers[1:] == numbers[0]))
        return self.distinct(name) > 1 and not counts and not self.of_an_order(name)
