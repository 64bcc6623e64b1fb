"""Number formats that make a code of a number, such as 000000 or 00"-"0000."""

import functools
import re

from sbsrs.files.formats.sheet import Cell

_PIECE = re.compile(r'(0|(?<=0)#)|"([^"]*)"|\\(.)|([- ])|(;.*)|(.)', re.DOTALL)
# Room for a sign, a filling, a language, a colour and [>0] show no text. The first group keeps what is quoted.
_UNSEEN = re.compile(
    r'("[^"]*"|\\.)|[_*].|\[(?:\$(?:-[\w,-]*)?|>=?0)\]|\[(?![hms]+\])[a-z]+ ?\d*\]', re.IGNORECASE | re.DOTALL
)
_DIGITS_BESIDE_TEXT = 4  # with fewer, as in 00" kg", the text is a unit


@functools.lru_cache(maxsize=1000)
def _texts(number_format: str) -> tuple[str, ...]:
    """What stands before, between and after the digits. Nothing, if the format is not that of a code."""
    texts = [""]
    for digit, quoted, escaped, plain, _, other in _PIECE.findall(_UNSEEN.sub(r"\1", number_format).lstrip("#?")):
        if other:
            return ()
        if digit:
            texts.append("")
        texts[-1] += quoted + escaped + plain
    texts[0], texts[-1] = texts[0].lstrip(), texts[-1].rstrip()
    return tuple(texts) if len(texts) - 1 >= (_DIGITS_BESIDE_TEXT if texts[0] or texts[-1] else 2) else ()


def is_code_format(number_format: str) -> bool:
    texts = _texts(number_format)
    return bool(texts) and not texts[-1].startswith(" ")


def as_shown(cell: Cell, number_format: str) -> Cell:
    """A whole number becomes the text that Excel shows."""
    if not isinstance(cell, float | int) or cell < 0 or cell % 1:
        return cell
    before, *after = _texts(number_format)
    digits = str(int(cell)).zfill(len(after))
    extra = len(digits) - len(after)
    return before + digits[:extra] + "".join(map(str.__add__, digits[extra:], after))
