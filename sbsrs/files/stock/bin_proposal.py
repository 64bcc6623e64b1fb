"""Proposing which part of a site's bin codes is what, from the values that its stock list has in each.

Every way to cut the codes and to give out the roles is scored. A reading is likely if the codes fill its rack well,
and if that rack and the order of its parts are usual ones. Scores are natural logarithms of a likelihood.
"""

import itertools
import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from sbsrs.errors import listing
from sbsrs.files.stock.bin_parts import FIXED, NAMED, RUN, Cut, Part, Values, padded_width, without_strays

# The usual count of each, and its spread as a logarithm.
_USUAL = {"aisle": (3, 0.9), "rack": (6, 0.9), "tier": (10, 0.6), "column": (45, 0.8), "bay": (90, 0.8)}
# The roles that a code may have, and how much less usual each set is.
_ROLE_SETS = {
    ("aisle", "side", "tier", "column"): 0.0,
    ("rack", "tier", "column"): 0.0,
    ("aisle", "bay", "tier"): 0.3,
    ("side", "tier", "column"): 1.0,
    ("bay", "tier"): 3.0,
    ("aisle", "side", "tier", "column", "depth"): 2.0,
    ("rack", "tier", "column", "depth"): 4.0,
    ("aisle", "bay", "tier", "depth"): 4.0,
}
# How much less usual each of these is.
_AISLE_NOT_FIRST, _TIER_BEFORE_COLUMN, _ODD_NAMES, _ODD_SIDES, _ONE_MORE_CUT, _SIDE_WITHOUT_PAIR = (
    3,
    0.7,
    2,
    1.5,
    1,
    1.5,
)
_AGAINST_ITS_LABEL, _ZONE, _FROM_ZERO = 1.5, 8, 25
_LABELS = {"A": ("aisle",), "T": ("tier",), "C": ("column",)}  # as in A1-L-T03-C05
_CODES_WEIGHED = 25  # codes are not drawn independently, so further ones prove no more
_CLEAR_LEAD = 2.0  # a reading that leads by less is a guess
_LONGEST_RUN, _WIDEST_PART, _MOST_SHAPES, _MOST_CUTS, _MOST_VARYING, _LONGEST_CODE = 10, 4, 6, 2000, 5, 60
_SMALL_SHAPE = 0.2  # of the commonest shape's codes: below that, a shape is not taken for the rack's


class Proposal(NamedTuple):
    """`doubts` say where it is only a guess. `sound` is false if no reading gives a rack."""

    cut: Cut
    codes: list[str]
    doubts: tuple[str, ...]
    sound: bool


class _Piece(NamedTuple):
    """A part, with the score and the names that each role would give it."""

    part: Part
    values: Values
    roles: dict[str, tuple[float, Part]]


def propose(codes: Iterable[str]) -> list[Proposal]:
    """One proposal for each of the commonest shapes of code. The likeliest to be the rack's comes first."""
    shapes = _shapes(codes)[:_MOST_SHAPES]

    def rank(proposal: Proposal) -> tuple[bool, int, int]:
        large = len(proposal.codes) >= _SMALL_SHAPE * len(shapes[0])
        roles = sum(part.role != FIXED for part in proposal.cut.parts)
        return proposal.sound and (large or roles >= 3), min(roles, 3), len(proposal.codes)

    return sorted(map(_proposal, shapes), key=rank, reverse=True)


def _shapes(codes: Iterable[str]) -> list[list[str]]:
    """Codes of one shape have the same separators and words, and long numbers of the same length."""
    shapes: dict[str, list[str]] = defaultdict(list)
    for code in sorted({code.strip() for code in codes if len(code) <= _LONGEST_CODE and RUN.search(code)}):
        shape = re.sub(r"\d+", lambda run: "0" * (len(run[0]) if len(run[0]) > _WIDEST_PART else 1), code)
        shapes[re.sub(r"[^\W\d_]", "a", shape)].append(code)
    for shape in sorted(shapes, key=len):
        if {*shape} == {"0"} and shape + "0" in shapes and len(shape) > 1:  # a spreadsheet took the leading zero
            shapes[shape + "0"] += shapes.pop(shape)
    return sorted((zone for own in shapes.values() for zone in _zones(own)), key=len, reverse=True)


def _zones(codes: list[str]) -> Iterable[list[str]]:
    """Words like SHU and PAL tell zones apart, while the letters of AL, AR, BL and BR are parts of their own."""
    rows = [[run.upper() for _, run in RUN.findall(code)] for code in codes]
    words = []
    for i, runs in enumerate(map(set, zip(*rows, strict=True))):
        if all(map(str.isalpha, runs)):
            signs = [len(set(column)) for column in zip(*runs, strict=False)]
            varying = [count for count in signs if count > 1]
            if len(varying) > 2 or (len(varying) == 2 and len(runs) == max(varying) == min(varying)):
                words.append(i)
    zones = defaultdict(list)
    for code, row in zip(codes, rows, strict=True):
        zones[tuple(row[i] for i in words)].append(code)
    return zones.values()


def _proposal(codes: list[str]) -> Proposal:
    runs = zip(*(RUN.findall(code) for code in codes), strict=True)
    ways = [_ways_to_cut(own[0][0], Values(run for _, run in own)) for own in runs]
    end = RUN.sub("", codes[0])
    cuts = (list(itertools.chain(*way)) for way in itertools.islice(itertools.product(*ways), _MOST_CUTS))
    readings = sorted((reading for pieces in cuts for reading in _readings(pieces)), reverse=True)
    if not readings or _like_serial_numbers(readings[0][1], codes):
        whole = Cut(tuple(way[0][0].part.untold(way[0][0].values) for way in ways), end)
        return Proposal(whole, codes, (), sound=False)
    score, parts = readings[0]
    rivals = [other for rival_score, other in readings[1:] if rival_score > score - _CLEAR_LEAD]
    cut = Cut(parts, end)
    return Proposal(cut, codes, tuple(_doubts(cut, rivals, codes)), sound=True)


def _like_serial_numbers(parts: tuple[Part, ...], codes: list[str]) -> bool:
    """Any number can be cut into parts. It takes enough codes, and no column 0, to show that this means something."""
    if not any(part.digits and part.touches(earlier) for earlier, part in itertools.pairwise(parts)):
        return False
    counted = [(part, values) for part, values in zip(parts, Cut(parts).values(codes), strict=True) if not part.names]
    return len(codes) < _CODES_WEIGHED or any(not int(value) for _, values in counted for value in values)


def _ways_to_cut(before: str, values: Values) -> list[list[_Piece]]:
    """The run in one piece comes first."""
    digits, length = next(iter(values)).isdecimal(), max(map(len, values))
    ways = [[_piece(Part(before, digits, padded_width(values)), values)]]
    if len(values) == 1 or length > _LONGEST_RUN or min(map(len, values)) < length - (length > _WIDEST_PART):
        return ways
    pieces = {}
    for start, end in itertools.combinations(range(length + 1), 2):
        own = Values()
        for value, count in values.items():
            own[value.zfill(length)[start:end]] += count
        only_padding = not any(value.strip("0") for value in own)
        if (end - start <= _WIDEST_PART or len(own) == 1) and not only_padding:
            pieces[start, end] = _piece(Part("" if start else before, digits, end - start), own)
    for count in range(1, min(length, _MOST_VARYING + 1)):
        for places in itertools.combinations(range(1, length), count):
            spans = list(itertools.pairwise((0, *places, length)))
            if all(span in pieces and pieces[span].roles for span in spans):
                ways.append([pieces[span] for span in spans])
    return ways


def _piece(part: Part, values: Values) -> _Piece:
    roles = {}
    for role in (FIXED, *_USUAL, "side", "depth"):
        if part.digits and role != FIXED and max(map(len, values)) > _WIDEST_PART:
            continue
        playing = part.playing(role, values)
        if (score := _score(playing, values)) is not None:
            roles[role] = score, playing
    return _Piece(part, values, roles)


def _score(part: Part, values: Values) -> float | None:
    """None if the part cannot have its role."""
    weighed, distinct = min(values.total(), _CODES_WEIGHED), len({value.upper().lstrip("0") for value in values})
    if part.role == FIXED:
        return 0 if distinct == 1 else -_ZONE - weighed * math.log(distinct + 1) if distinct <= _MOST_SHAPES else None
    if not part.digits and (part.role not in NAMED or (distinct == 1 and part.width > 1)):
        return None
    numbers = without_strays(values) if part.digits else [1]
    count = len(part.names) or numbers[-1] + (numbers[0] == 0)
    if part.names and part.digits and int(part.names[-1]) < numbers[-1]:
        return None
    score = -weighed * math.log(count) - _FROM_ZERO * (numbers[0] == 0 and not part.names)
    if part.role == "side":
        usual = "".join(part.names).upper() in ("LR", "12")
        return score - _ODD_SIDES * (not usual) + (part.names == ("L", "R")) if count == 2 else None
    if part.role == "depth":
        return score if count == 2 else None
    if part.role in ("rack", "bay") and count % 2 and values.total() > 4 * count:
        score -= _SIDE_WITHOUT_PAIR
    usual_count, spread = _USUAL[part.role]
    odd = part.names and (int(part.names[0]) != 1 if part.digits else "".join(part.names).upper() == "LR")
    return score - (math.log(count / usual_count) / spread) ** 2 / 2 - _ODD_NAMES * bool(odd)


def _readings(pieces: list[_Piece]) -> Iterator[tuple[float, tuple[Part, ...]]]:
    """A part that never varies is fixed, unless it is the number of the only aisle or the letter of a side."""
    free = [
        i
        for i, piece in enumerate(pieces)
        if len(piece.values) > 1 or piece.part.digits or {*piece.values} <= {"L", "R"}
    ]
    if len(free) > _MOST_VARYING + 1:
        free = [i for i in free if len(pieces[i].values) > 1]
    if len(free) > _MOST_VARYING + 1:
        return
    cuts = sum(b.part.touches(a.part) for a, b in itertools.pairwise(pieces))
    for role_set, unusual in _ROLE_SETS.items():
        for places in itertools.product(*([i for i in free if role in pieces[i].roles] for role in role_set)):
            roles = dict(zip(places, role_set, strict=True))
            chosen = [piece.roles.get(roles.get(i, FIXED)) for i, piece in enumerate(pieces)]
            if len(roles) == len(role_set) and None not in chosen:
                scores, parts = zip(*filter(None, chosen), strict=True)
                yield sum(scores) - unusual - _ONE_MORE_CUT * cuts - _unusual_order(parts), parts


def _unusual_order(parts: Sequence[Part]) -> float:
    roles = [part.role.replace("rack", "aisle").replace("bay", "column") for part in parts if part.role != FIXED]
    mislabelled = sum(
        label.role == FIXED and not part.before and part.role not in _LABELS.get(label.names[0], (part.role,))
        for label, part in itertools.pairwise(parts)
    )
    return (
        _AISLE_NOT_FIRST * ("aisle" in roles[1:])
        + _AISLE_NOT_FIRST * ("depth" in roles[:-1])
        + _TIER_BEFORE_COLUMN * (roles.index("tier") < roles.index("column"))
        + _AGAINST_ITS_LABEL * mislabelled
    )


def _doubts(cut: Cut, rivals: list[tuple[Part, ...]], codes: list[str]) -> Iterator[str]:
    roles = [part.role for part in cut.parts]
    if "rack" in roles or "bay" in roles:
        both = "rack" if "rack" in roles else "bay"
        yield (
            f"No part names the side. Part {roles.index(both) + 1} is taken to count {both}s: odd on the left, and "
            "even on the right."
        )
    if any([part.width for part in rival] != [part.width for part in cut.parts] for rival in rivals):
        yield "The codes could be cut in other places too."
    alike = {"rack": "aisle", "bay": "column"}
    unsure = {
        number
        for rival in rivals
        if len(rival) == len(roles)
        for number, (role, other) in enumerate(zip(roles, rival, strict=True), 1)
        if alike.get(role, role) != alike.get(other.role, other.role)
    }
    if unsure:
        yield f"The values leave the meaning open, for part{'s' * (len(unsure) > 1)} {listing(sorted(unsure))}."
    for number, (part, values) in enumerate(zip(cut.parts, cut.values(codes), strict=True), 1):
        counted = values and part.digits and part.role != FIXED
        if part.role == FIXED and not all(map(part.admits, values)):
            yield f"Only bins with {part.names[0]} in part {number} are taken to be in this rack."
        elif counted and not part.names and min(map(int, values)) == 0:
            yield f"Part {number} counts from 0, and a {part.role} must count from 1. Such a site needs a bin table."
        elif counted and without_strays(values)[-1] < (top := max(map(int, values))):
            yield f"A few bins have {top} in part {number}, far above the rest. They may not be in this rack."
    if len(codes) < _CODES_WEIGHED * 4:
        yield f"The list has only {len(codes)} bins of this shape, so the rack may be larger than they show."
