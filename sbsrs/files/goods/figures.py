"""The figures of a goods sheet. Those that name their unit are brought to kg, litres and mm."""

import re

import numpy as np

from sbsrs.arrays import Floats
from sbsrs.errors import InputError, listing
from sbsrs.files.columns.mapping import FIGURE_ROLES, SIZE_ROLES, Mapped
from sbsrs.files.formats.sheet import Cell, Column, text_of
from sbsrs.files.goods.columns import unit_column, unread_measures
from sbsrs.files.goods.units import MEASURES, header_unit, size_of
from sbsrs.files.values.numbers import read_numbers

_MAY_BE_ZERO = ("stock_quantity", "unit_volume", "unit_weight")
_WITH_UNIT = re.compile(r"""([\d.,' ]*\d)\s*((?![eE][-+]?\d)[^\W\d_].{0,19}|")""")
_DECIMALS = 12  # 0.07 m is 70 mm, without the noise of binary fractions


class Figures:
    """`values` has each role's figure by row, NaN where it is missing or unusable.

    `converted` names the site's settings whose unit is now fixed, since figures were converted to it.
    """

    def __init__(self, mapped: Mapped, decimal: str | None) -> None:
        self._table, self._mapping = table, mapping = mapped
        self.notices: list[str] = []
        self.converted: set[str] = set()
        sizes = SIZE_ROLES if all(mapping[role] for role in SIZE_ROLES) else ()
        self.values = {role: self._read(role, decimal) for role in (*FIGURE_ROLES, *sizes) if mapping[role]}
        if sizes:
            partial = np.any([np.isnan(self.values[role]) for role in sizes], axis=0)
            for role in sizes:
                self.values[role][partial] = np.nan
        if unread := unread_measures(table, mapping):
            self.notices.append(
                f"{table.label}: these columns were not read: {listing(unread)}. If one holds the weight, volume or "
                "size of a single unit, choose it (--map unit_weight=NAME, and so on)."
            )

    def _read(self, role: str, decimal: str | None) -> Floats:
        name = self._mapping[role][0]
        column, what = self._table.column(name), f"the column {name} of {self._table.label}"
        if role in MEASURES:
            parts = [_number_and_unit(cell) for cell in column.values]
            values = read_numbers(Column(column.codes, [number for number, _ in parts]), what, decimal)
            values = self._in_standard(role, values, np.array([unit for _, unit in parts], object)[column.codes])
        else:
            values = read_numbers(column, what, decimal)
        return np.where(values >= 0 if role in _MAY_BE_ZERO else values > 0, values, np.nan)

    def _header_unit(self, role: str) -> str:
        """A length without a unit has that of the other two."""
        table, measure = self._table, MEASURES[role]
        roles = SIZE_ROLES if role in SIZE_ROLES else (role,)
        units = {own: header_unit(self._mapping[own][0], measure, table.label) for own in roles}
        if units[role] or unit_column(table, self._mapping, role):
            return units[role]
        if len({measure.sizes[unit] for unit in units.values() if unit}) > 1:
            raise InputError(
                f"{table.label}: which unit is the column {self._mapping[role][0]} in? The other two lengths differ in "
                "theirs. Add it to the header, like (mm)."
            )
        return max(units.values())

    def _in_standard(self, role: str, values: Floats, units: np.ndarray) -> Floats:
        """A cell's own unit wins over the header's, and that over a column's."""
        table, measure, name = self._table, MEASURES[role], self._mapping[role][0]
        stated, column = self._header_unit(role), unit_column(table, self._mapping, role)
        others = table.column(column).each(text_of, object) if column and not stated else stated
        units, counts = np.where(units == "", others, units), values > 0
        sizes = {unit: size_of(unit, measure) for unit in dict.fromkeys(units[counts].tolist())}
        if not any(sizes):
            return values
        for unit in (unit for unit, size in sizes.items() if size is None):
            fault = f"'{unit}' is not a known unit of {measure.name}" if unit else "Other rows name theirs"
            raise InputError(
                f"{table.label}, row {table.rows[counts & (units == unit)][0] + 1}: which unit is the figure under "
                f"{name} in? {fault}. Give it a unit like {measure.standard}."
            )
        if any(size != 1 for size in sizes.values()):
            self.converted.add(measure.setting)
            done = f"{name} was converted from {listing(sizes)} to {measure.standard}"
        else:
            done = f"{name} is in {measure.standard}"
        self.notices.append(f"{table.label}: {done}. Give {measure.setting} in {measure.standard} too.")
        values[counts] *= np.array([sizes[unit] for unit in units[counts].tolist()], float)
        return np.round(values, _DECIMALS)


def _number_and_unit(cell: Cell) -> tuple[Cell, str]:
    found = isinstance(cell, str) and _WITH_UNIT.fullmatch(cell.strip())
    return (found[1], found[2]) if found else (cell, "")
