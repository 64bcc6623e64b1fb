"""Printed lists with bars between their columns, as SAP writes them. A bar within a text is told by its place."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence

_DIGIT = re.compile(r"\d")


def _bars(line: str) -> list[int]:
    return [at for at, sign in enumerate(line) if sign == "|"]


def frame_of(sample: Sequence[str]) -> list[int]:
    """Where the header has its bars, if most lines have one in each of these places."""
    lines = [line for line in sample if line.count("|") > 1]
    places = [set(_bars(line)) for line in lines]
    padded = [(bool(_DIGIT.search(line)), _bars(line)) for line in lines if " |" in line or line.startswith("|")]
    for _, bars in sorted(padded, key=lambda each: (each[0], -len(each[1]))):
        if sum(own.issuperset(bars) for own in places) > len(lines) / 2:
            return bars
    return []


def _cuts(line: str, frame: list[int]) -> list[int]:
    """The bars that are in the frame's places, counted in letters, or with Chinese and Japanese ones twice as wide."""
    bars = _bars(line)
    if set(frame) <= set(bars):
        return frame
    return [at for at in bars if at + sum(unicodedata.east_asian_width(s) in "WF" for s in line[:at]) in frame]


def with_bars_quoted(lines: Iterable[str], frame: list[int]) -> Iterator[str]:
    """The lines, with quotation marks around cells that hold a bar."""
    for line in lines:
        if line.count("|") <= len(frame):
            yield line
            continue
        text = line.rstrip()
        cuts = _cuts(text, frame)
        if len(cuts) == len(frame) and not (text.endswith("|") and cuts[-1] < len(text) - 1):
            cells = (text[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(text)], strict=True))
            yield "|".join('"' + cell.strip().replace('"', '""') + '"' for cell in cells) + "\n"
        elif not _DIGIT.search(text):  # the header of a wider list
            frame = _bars(text)
            yield line
        else:  # a filled last cell lets the row be seen as too long
            yield text + '"|"' * text.endswith("|") + "\n"
