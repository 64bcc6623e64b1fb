"""A site's own names for its locations: a pattern such as SH{aisle:02}-{column:03}-{tier}-{side}, or a table."""

import contextlib
import functools
import itertools
import re
import string
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Bools
from sbsrs.errors import InputError, listing
from sbsrs.model.goods import code_key
from sbsrs.model.location import SIDES, Location
from sbsrs.model.site import Site

# What each part of a pattern says of a location.
PARTS = {
    "aisle": ("aisle",),
    "side": ("side",),
    "tier": ("tier",),
    "column": ("column",),
    "depth": ("depth",),
    "rack": ("aisle", "side"),
    "bay": ("column", "side"),
}
NAME_LISTS = ("aisle_names", "side_names", "tier_names")
_EXAMPLE = 'Write it like: bin_code = "SH{aisle:02}-{column:03}-{tier:02}-{side}"'
_LEADING_ZEROS = re.compile(r"(?<!\d)0+(?=\d)")


class _Part(NamedTuple):
    """`before` is the fixed text in front of it. Without `names`, it is a number of `width` digits, or of any if 0."""

    before: str
    role: str
    width: int
    names: tuple[str, ...]

    @property
    def in_digits(self) -> bool:
        return all(name.isdecimal() for name in self.names)


@dataclass(frozen=True, kw_only=True)
class BinCodes:
    """Without a pattern or a table, a location's code is its name, like A1-L-T03-C05.

    A pattern without an aisle, a side or a depth speaks of the first.
    """

    pattern: str = ""
    aisle_names: tuple[str, ...] = ()
    side_names: tuple[str, ...] = ()
    tier_names: tuple[str, ...] = ()
    table: tuple[tuple[str, Location], ...] = ()

    def __post_init__(self) -> None:
        if not isinstance(self.pattern, str):
            raise InputError(f"The bin code is {self.pattern!r}, which is no text. {_EXAMPLE}")
        object.__setattr__(self, "pattern", self.pattern.strip())
        for key in NAME_LISTS:
            object.__setattr__(self, key, _checked_names(key, getattr(self, key)))
        object.__setattr__(self, "table", _checked_table(self.table))
        if self.pattern and self.table:
            raise InputError("There is both a bin code (bin_code) and a bin table (bin_table). Keep one of them.")
        if self.pattern:
            self._check_parts()

    def __bool__(self) -> bool:
        return bool(self.pattern or self.table)

    def name(self, location: Location) -> str:
        """The location's plain name where the site has no code that would be read back as this location."""
        code = self._written(location) if self.pattern else self._codes.get(location)
        return code if code and self.find(code) == location else str(location)

    def coded(self, site: Site) -> Bools:
        """For each numbered location, whether the site has a code for it. Without a pattern or a table, all have."""
        has = np.full(site.shape, not self.table)
        has.flat[[site.index(location) for _, location in self.table if site.holds(location)]] = True
        for axis in range(len(site.shape) - 1) if self.pattern else ():  # a part's range does not depend on the others'
            line = np.moveaxis(np.arange(site.locations).reshape(site.shape), axis, 0)[:, 0, 0, 0]
            named = [self.find(self._written(place) or "") == place for place in site.located(line.ravel())]
            has &= np.reshape(named, (*[1] * axis, -1, *[1] * (3 - axis), len(SIDES)))
        return has.ravel()

    def aisle_name(self, aisle: int) -> str:
        """As the codes write it, or its number where they have no part for the aisle alone."""
        width = next((part.width for part in self._parts[0] if part.role == "aisle"), 0)
        return self.aisle_names[aisle - 1] if aisle <= len(self.aisle_names) else str(aisle).zfill(width)

    def find(self, code: str) -> Location | None:
        """None for a bin that is not in this rack. A plain name is always understood."""
        key = code_key(code)
        found = self._read(key) if self.pattern else self._places.get(key) or self._places.get(_short(key))
        if found is None:
            with contextlib.suppress(InputError):
                return Location.parse(code)
        return found

    @functools.cached_property
    def _codes(self) -> dict[Location, str]:
        return {location: code for code, location in self.table}

    @functools.cached_property
    def _places(self) -> dict[str, Location]:
        """By key, and also without leading zeros where that still tells the bins apart."""
        exact = {code_key(code): location for code, location in self.table}
        alike = Counter(map(_short, exact))
        return {_short(key): location for key, location in exact.items() if alike[_short(key)] == 1} | exact

    @functools.cached_property
    def _parts(self) -> tuple[list[_Part], str]:
        """The parts in order, and the fixed text after the last."""
        try:
            pieces = list(string.Formatter().parse(self.pattern))
        except ValueError:
            raise InputError(f"The braces of the bin code '{self.pattern}' do not pair up. {_EXAMPLE}") from None
        parts, text = [], ""
        for before, field, form, conversion in pieces:
            text += before
            if field is None:
                continue
            role, width = field.strip().casefold(), re.fullmatch(r"0?([1-6]?)d?", form or "")
            if role not in PARTS or not width or conversion:
                raise InputError(
                    f"The bin code '{self.pattern}' has a part {{{field}}} that cannot be read. The parts are "
                    f"{listing(PARTS)}, each with its number of digits if it has leading zeros. {_EXAMPLE}"
                )
            names = getattr(self, f"{role}_names", ())
            if role == "side" and not names:
                names = tuple(side.zfill(int(width[1])) for side in "12") if width[1] else SIDES
            parts.append(_Part(text, role, int(width[1] or 0), names))
            text = ""
        return parts, text

    def _check_parts(self) -> None:
        told = Counter(what for part in self._parts[0] for what in PARTS[part.role])
        if twice := [what for what, times in told.items() if times > 1]:
            raise InputError(
                f"The bin code '{self.pattern}' gives the {twice[0]} twice. Keep one part for it: {{rack}} stands for "
                "aisle and side, and {bay} for column and side."
            )
        if missing := [what for what in ("tier", "column") if what not in told]:
            raise InputError(
                f"The bin code '{self.pattern}' has no part for the {' or the '.join(missing)}. {_EXAMPLE}"
            )

    @functools.cached_property
    def _expression(self) -> re.Pattern[str]:
        parts, end = self._parts
        runs: list[list[_Part]] = []  # of numbers with nothing between them
        for part in parts:
            if runs and not part.before and part.in_digits and runs[-1][-1].in_digits:
                runs[-1].append(part)
            else:
                runs.append([part])
        pieces = (_literal(run[0].before) + _run_expression(run) for run in runs)
        return re.compile("".join(pieces) + _literal(end))

    @functools.cached_property
    def _numbers(self) -> dict[str, dict[str, int]]:
        """For each part that has names, the number of each."""
        return {
            part.role: {_short(code_key(name)): i for names in _spellings(part) for i, name in enumerate(names, 1)}
            for part in self._parts[0]
            if part.names
        }

    def _read(self, key: str) -> Location | None:
        if not (match := self._expression.fullmatch(key)):
            return None
        at = {
            role: self._numbers[role][_short(text)] if role in self._numbers else int(text)
            for role, text in match.groupdict().items()
        }
        for both in at.keys() & {"rack", "bay"}:
            at[PARTS[both][0]], at["side"] = (at[both] + 1) // 2, 2 - at[both] % 2
        return Location.at(
            at.get("aisle", 1), SIDES[at.get("side", 1) - 1], at["tier"], at["column"], at.get("depth", 1)
        )

    def _written(self, location: Location) -> str | None:
        side = SIDES.index(location.side) + 1
        at = {"side": side, "rack": 2 * location.aisle - 2 + side, "bay": 2 * location.column - 2 + side}
        (parts, end), code = self._parts, ""
        for part in parts:
            number = at[part.role] if part.role in at else getattr(location, part.role)
            if part.names and not 1 <= number <= len(part.names):
                return None
            code += part.before + (part.names[number - 1] if part.names else str(number).zfill(part.width))
        return code + end


def _short(key: str) -> str:
    return _LEADING_ZEROS.sub("", key)


def _literal(text: str) -> str:
    """Matches the text in any case, with or without its leading zeros."""
    return "0*".join(map(re.escape, _LEADING_ZEROS.split(code_key(f"<{text}>")[1:-1])))


def _spellings(part: _Part) -> list[tuple[str, ...]]:
    """Sides that are set apart may be counted from 1 as well."""
    return [part.names, ("1", "2")] if part.names is SIDES and part.before else [part.names]


def _run_expression(run: list[_Part]) -> str:
    """Where numbers touch, only their widths tell them apart, so just one of them may vary in length."""
    loose = next((part for part in run if not part.width and not part.names), run[0])
    pieces = []
    for part in run:
        if part.names:
            names = itertools.chain(*_spellings(part))
            body = "|".join(_literal(name) if part is run[0] else re.escape(name) for name in names)
        elif part is not loose:
            body = rf"\d{{{part.width or 1}}}"
        else:
            body = rf"\d{{1,{part.width if part.width and len(run) > 1 else 6}}}"
        pieces.append(f"(?P<{part.role}>{body})")
    return "".join(pieces)


def _checked_names(key: str, given: object) -> tuple[str, ...]:
    usable = isinstance(given, list | tuple) and all(type(name) in (str, int) for name in given)
    names = tuple(str(name).strip() for name in given) if usable else ("",)  # type: ignore[attr-defined]
    distinct = {_short(code_key(name)) for name in names if name}
    if len(distinct) < len(names) or (key == "side_names" and len(names) not in (0, 2)):
        kind = "two different names, left first" if key == "side_names" else "a list of different names, in order"
        raise InputError(f'The setting {key} is {given!r}. Set it to {kind}, like ["A", "B"].')
    return names


def _checked_table(given: tuple[tuple[str, Location], ...]) -> tuple[tuple[str, Location], ...]:
    rows: dict[str, tuple[str, Location]] = {}
    codes: dict[Location, str] = {}
    for code, location in given:
        if not code.strip():
            raise InputError(f"The bin table has no bin for {location}. Give it one, or take the row out.")
        first, place = rows.setdefault(code_key(code), (code.strip(), location))
        if place != location:
            raise InputError(f"The bin table puts the bin {first} in both {place} and {location}. Keep one row.")
        if codes.setdefault(location, first) != first:
            raise InputError(f"The bin table puts both {codes[location]} and {first} in {location}. Keep one row.")
    return tuple(rows.values())
