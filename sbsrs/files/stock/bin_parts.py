"""Bin codes cut into parts, each with a role. This is how a planner describes a pattern without writing one."""

import functools
import itertools
import math
import re
import string
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from sbsrs.errors import InputError
from sbsrs.model.bins import PARTS, BinCodes
from sbsrs.model.location import SIDES

FIXED, OPEN = "fixed", "open"  # the roles of a part that is the same in all bins, and of one yet to be told
NAMED = ("aisle", "side", "tier")
RUN = re.compile(r"([\W_]*)(\d+|[^\W\d_]+)")  # a separator, and the digits or the letters after it

# Left and right in other languages, where the alphabet may have them the other way round.
_LEFT_FIRST = ("GD", "ID", "ED", "SD", "VH", "左右")
_OFTEN_SKIPPED = "IO"  # they look like digits
_CODES_A_VALUE = 8  # with this many codes for each value, one that never comes up does not exist
_STRAY_GAP, _STRAY_SHARE = 10, 0.02  # a few numbers far above the rest, like aisle 99, are not in the rack
_MOST_NAMES = 100

Values = Counter[str]


class Part(NamedTuple):
    """A run of digits or of letters, after the separator `before`. `width` is its length, or 0 if that varies.

    `names` are its values in the rack's order, unless it counts from 1. A fixed part has one: that of this rack.
    """

    before: str
    digits: bool
    width: int
    role: str = OPEN
    names: tuple[str, ...] = ()

    def touches(self, earlier: "Part") -> bool:
        return not self.before and self.digits == earlier.digits

    def admits(self, value: str) -> bool:
        return self.role != FIXED or not self.names or _plain(value) == _plain(self.names[0])

    def playing(self, role: str, values: Values) -> "Part":
        return self._replace(role=role, names=likely_names(role, values))

    def untold(self, values: Values) -> "Part":
        return self.playing(FIXED if len(values) == 1 else OPEN, values)


@dataclass(frozen=True)
class Cut:
    """`end` is any sign after the last part."""

    parts: tuple[Part, ...]
    end: str = ""

    @classmethod
    def of(cls, bins: BinCodes) -> "Cut | None":
        """None without a pattern, or if the names of a part mix letters and digits."""
        parts: list[Part] = []
        rest = ""
        for text, field, form, _ in string.Formatter().parse(bins.pattern):
            text = rest + text
            parts += [Part(before, run.isdecimal(), len(run), FIXED, (run,)) for before, run in RUN.findall(text)]
            rest = RUN.sub("", text)
            if field:
                role, width = field.strip().casefold(), int((form or "").rstrip("d") or 0)
                names = getattr(bins, f"{role}_names", ()) or (SIDES if role == "side" and not width else ())
                digits = all(map(str.isdecimal, names))
                if not digits and not all(map(str.isalpha, names)):
                    return None
                parts.append(Part(rest, digits, common_width(names) if names else width, role, names))
                rest = ""
        return cls(tuple(parts), rest) if parts else None

    @functools.cached_property
    def _expression(self) -> re.Pattern[str]:
        pieces = []
        for earlier, part in zip((None, *self.parts), self.parts, strict=False):
            length = f"{{{part.width or 1}}}" if earlier and part.touches(earlier) else "{1,40}"
            kind = r"\d" if part.digits else r"[^\W\d_]"
            pieces.append(f"{re.escape(part.before)}({kind}{length})")
        return re.compile("".join(pieces) + re.escape(self.end))

    def split(self, code: str) -> tuple[str, ...] | None:
        match = self._expression.fullmatch(code.strip())
        return match.groups() if match else None

    def rows(self, codes: Iterable[str]) -> list[tuple[str, ...]]:
        """The parts of each code that has this shape and this rack's fixed parts."""
        return [row for row in map(self.split, codes) if row and all(map(Part.admits, self.parts, row))]

    def values(self, codes: Iterable[str]) -> list[Values]:
        """What each part can be, in the codes whose other parts are this rack's."""
        found = [Values() for _ in self.parts]
        for row in filter(None, map(self.split, codes)):
            foreign = [i for i, part in enumerate(self.parts) if not part.admits(row[i])]
            for i in foreign if len(foreign) == 1 else () if foreign else range(len(row)):
                found[i][row[i]] += 1
        return found

    def changed(self, index: int, part: Part) -> "Cut":
        return replace(self, parts=(*self.parts[:index], part, *self.parts[index + 1 :]))

    def with_role(self, index: int, role: str, codes: Sequence[str]) -> "Cut":
        """A part that had this role takes the other's in exchange. The side passes between rack and bay too."""
        values, roles = self.values(codes), [part.role for part in self.parts]
        before = roles[index]
        if role in PARTS and role in roles:
            roles[roles.index(role)] = before if before in PARTS else OPEN
        else:
            partner = {
                ("aisle", "rack"): {"bay": "column"},
                ("rack", "aisle"): {"column": "bay"},
                ("column", "bay"): {"rack": "aisle"},
                ("bay", "column"): {"aisle": "rack"},
            }.get((before, role), {})
            roles = [partner.get(other, other) for other in roles]
        roles[index] = role
        parts = zip(self.parts, roles, values, strict=True)
        return replace(self, parts=tuple(old if old.role == new else old.playing(new, own) for old, new, own in parts))

    def with_one_side(self, one: bool) -> "Cut":
        """For codes in which no part is the side. With two sides, the columns are counted along both."""
        roles = {"rack": "aisle", "bay": "column"} if one else {"column": "bay"}
        return replace(self, parts=tuple(part._replace(role=roles.get(part.role, part.role)) for part in self.parts))

    def recut(self, example: Sequence[str], typed: str, codes: Sequence[str]) -> "Cut":
        """Cut where the planner has put spaces into the example's parts. New parts have no role yet."""
        if "".join(typed.split()) != "".join(example):
            raise InputError(f"Only add or take out spaces. The parts were: {' '.join(example)}")
        spans = list(itertools.pairwise([0, *itertools.accumulate(map(len, example))]))
        old = {start: (end, part) for (start, end), part in zip(spans, self.parts, strict=True)}
        natural = {
            start for (start, _), a, b in zip(spans[1:], self.parts, self.parts[1:], strict=False) if not b.touches(a)
        }
        parts, text = [], "".join(example)
        for start, end in itertools.pairwise(sorted({0, *natural, *itertools.accumulate(map(len, typed.split()))})):
            old_end, part = old.get(start, (0, Part("", False, 0)))
            parts.append(part if end == old_end else Part(part.before, text[start].isdecimal(), end - start))
        cut = replace(self, parts=tuple(parts))
        filled = zip(cut.parts, cut.values(codes), strict=True)
        return replace(cut, parts=tuple(part.untold(own) if part.role == OPEN else part for part, own in filled))

    def bins(self) -> BinCodes:
        self._check_roles()
        pattern, names = "", {}
        for part in self.parts:
            pattern += _escaped(part.before)
            if part.role == FIXED:
                pattern += "".join(part.names[:1])
            elif part.names or (part.role == "side" and part.digits):
                pattern += f"{{{part.role}}}"
                names[f"{part.role}_names"] = () if part.names == SIDES else part.names or ("1", "2")
            else:
                pattern += f"{{{part.role}:0{part.width}}}" if part.width > 1 else f"{{{part.role}}}"
        return BinCodes(pattern=pattern + _escaped(self.end), table=(), **names)

    def _check_roles(self) -> None:
        told = Counter(what for part in self.parts for what in PARTS.get(part.role, ()))
        for number, part in enumerate(self.parts, 1):
            if part.role == OPEN:
                raise InputError(f"Say what part {number} of the bin code is, or upload a bin table.")
            if part.role != FIXED and not part.digits and not part.names:
                cure = "List them in order" if part.role in NAMED else "Give it another role, or upload a bin table"
                raise InputError(f"Part {number} of the bin code has letters, and the {part.role} is a number. {cure}.")
        if twice := [what for what, times in told.items() if times > 1]:
            raise InputError(f"Two parts of the bin code give the {twice[0]}. Give one of them another role.")
        if missing := [what for what in ("tier", "column") if what not in told]:
            raise InputError(f"No part of the bin code is the {' or the '.join(missing)}. Say which one is.")


def _escaped(text: str) -> str:
    return text.replace("{", "{{").replace("}", "}}")


def _plain(value: str) -> str:
    return value.casefold().lstrip("0")


def common_width(values: Iterable[str]) -> int:
    lengths = set(map(len, values))
    return lengths.pop() if len(lengths) == 1 else 0


def padded_width(values: Iterable[str]) -> int:
    """Numbers keep their width even where a spreadsheet has taken the leading zeros of some."""
    values = list(values)
    return max((len(value) for value in values if value[0] == "0" and len(value) > 1), default=common_width(values))


def without_strays(values: Values) -> list[int]:
    """The numbers of a part in rising order, but for a few far above the rest."""
    counts = Counter[int]()
    for value, count in values.items():
        counts[int(value)] += count
    numbers, above = sorted(counts), 0
    for i in range(len(numbers) - 1, 0, -1):
        above += counts[numbers[i]]
        if above > _STRAY_SHARE * counts.total():
            break
        if numbers[i] > max(numbers[i - 1] + _STRAY_GAP, 2 * numbers[i - 1]):
            numbers = numbers[:i]
    return numbers


def likely_names(role: str, values: Values) -> tuple[str, ...]:
    """Nothing for a part that counts from 1, or whose role cannot have names."""
    if not values or role not in (FIXED, *NAMED):
        return ()
    commonest = values.most_common(1)[0][0]
    if role == FIXED:
        return (commonest,)
    if commonest.isdecimal():
        return _number_names(role, values)
    names = _letter_names(role, sorted({value.upper() for value in values}), values.total())
    return tuple(name.lower() if commonest.islower() else name for name in names)


def _number_names(role: str, values: Values) -> tuple[str, ...]:
    numbers = without_strays(values)
    low, high = numbers[0], numbers[-1]
    step = math.gcd(*numbers) if low >= 5 and len(numbers) > 1 else 1  # as in 10, 20, 30
    all_seen = values.total() >= _CODES_A_VALUE * high
    if role == "side":
        order: Sequence[int] = (1, 2) if {*numbers} <= {1, 2} else (0, 1) if high == 0 else numbers
    elif low == 0 or low >= 10 or (role == "aisle" and all_seen and (low > 1 or high < max(map(int, values)))):
        order = range(low, high + 1, step)
    else:
        return ()
    return tuple(str(number).zfill(padded_width(values)) for number in order[:_MOST_NAMES])


def _letter_names(role: str, seen: list[str], codes: int) -> Sequence[str]:
    if role == "side":
        usual = (pair for pair in ("LR", "AB", *_LEFT_FIRST) if {*seen} <= {*pair})
        return next(usual, seen)
    alphabet = string.ascii_uppercase
    if not {*seen} <= {*alphabet} or codes >= _CODES_A_VALUE * len(seen):
        return sorted(seen, key=len)[:_MOST_NAMES]
    first = 0 if role == "tier" or seen[0] <= "C" else alphabet.index(seen[0])
    return [
        sign for sign in alphabet[first : alphabet.index(seen[-1]) + 1] if sign in seen or sign not in _OFTEN_SKIPPED
    ]


def rack_size(bins: BinCodes, codes: Iterable[str]) -> dict[str, int]:
    """The smallest rack that holds the codes and the bin table. Nothing if none of them is a bin.

    It has a depth only if some bin lies behind another.
    """
    places = [*filter(None, map(bins.find, codes)), *(place for _, place in bins.table)]
    size = {f"{name}s": max(getattr(place, name) for place in places) for name in ("aisle", "tier", "column") if places}
    return size | ({"depth": 2} if any(place.depth > 1 for place in places) else {})
