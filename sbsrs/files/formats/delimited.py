"""CSV and other text tables."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

from sbsrs.errors import InputError
from sbsrs.files import size_limits
from sbsrs.files.columns.names import is_known
from sbsrs.files.formats.framed import frame_of, with_bars_quoted
from sbsrs.files.formats.sheet import Cell, Column, Sheet, columns_of, text_of

_SEPARATORS = "\t;|,"
_ALIGNED = "  "
_SAMPLE_LINES = 300
_QUOTED = re.compile(  # a cell, whose signs and line breaks part nothing. It may hold an inch mark before a comma.
    rf'(?<![^{_SEPARATORS}\r\n]) *"(?:[^"]|""|"(?=, [^ ",\n][^",\n]*"))*+"(?= *(?:[{_SEPARATORS}\r\n]|$))'
)


def read_delimited(data: bytes, file: str, encoding: str) -> Sheet:
    def lines() -> Iterator[str]:
        text = io.TextIOWrapper(io.BytesIO(data), encoding, "replace", newline="")
        bare = (line.replace("\0", "") for line in text) if "\0" in head else text
        return with_bars_quoted(bare, frame) if frame else bare

    size_limits.refuse_over(data.count(b"\n"), size_limits.LINES + 1000, f"{file} has more than {{}} rows")
    head = data[: 1 << 20].decode(encoding, "replace")
    sample = list(itertools.islice(io.StringIO(head, newline=""), _SAMPLE_LINES))
    separator, width = _separator(sample, file)
    frame = frame_of(sample) if separator == "|" else []
    try:
        columns, widths = columns_of(_rows(lines(), separator), file)
        short, long = widths < width, widths > width
        sound = not any(
            _swallows_rows(column, separator, len(columns))
            or _swallows_cells(column.rows(short), separator)
            or (width and f'"{separator} ' in head and _ends_in_a_mark(column.rows(long).values))
            for column in columns
        )
    except csv.Error:
        sound = False
    if not sound:
        columns, widths = columns_of((_lone_row(line, separator, width) for line in lines()), file)
    if len(columns) == 1 and any(each in text_of(columns[0][0]) for each in _SEPARATORS) and head.startswith('"'):
        inner = "\n".join(str(columns[0].values[code]) for code in columns[0].codes)  # each row was quoted as a whole
        columns, widths = columns_of(
            _rows(io.StringIO(inner), _separator(inner.splitlines()[:_SAMPLE_LINES], file)[0], strict=False), file
        )
    ends = data.rstrip(b"\0").endswith((b"\n", b"\r"))
    return Sheet(file, "", columns, widths=widths, cut_off=not ends)


def _rows(lines: Iterable[str], separator: str, strict: bool = True) -> Iterable[list[str]]:
    if separator == _ALIGNED:
        return (re.split(" {2,}", line.strip()) for line in lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _lone_row(line: str, separator: str, width: int = 0) -> list[str]:
    """For files with stray quotation marks: no cell reaches beyond its line. Rows should have `width` cells."""
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True), [])
        cut_in_two = len(cells) > width and f'"{separator} ' in line and _ends_in_a_mark(cells)
        if not cut_in_two and (len(cells) >= width or '""' not in line):
            return cells
    except csv.Error:
        cells = line.rstrip("\r\n").split(separator)
        if line.count('"') % 2 == 0 or re.search(f'" *{re.escape(separator)} *"', line):
            cells = next(csv.reader([line[:100_000]], delimiter=separator, skipinitialspace=True), [])
    loose = _undoubled(line[:100_000], separator)
    return loose if len(loose) == width or not width else cells


def _undoubled(line: str, separator: str) -> list[str]:
    """For a writer that does not double the marks in a cell, as in "Straw 12"": only one before a separator ends it."""
    sign = re.escape(separator)
    prose = f'(?!{sign} [^ "])' if f'{separator}"' in line else ""  # as in "Pipe 2", steel"
    cells = re.findall(f' *(?:"(.{{0,2000}}?)"{prose} *|([^{sign}]*)){sign}', line.rstrip("\r\n") + separator)
    return [quoted.replace('""', '"') or bare for quoted, bare in cells]


def _ends_in_a_mark(cells: Iterable[Cell]) -> bool:
    """As the rest of a cell does, if an inch mark before a comma was taken for its end."""
    return any(isinstance(cell, str) and cell.endswith('"') for cell in cells)


def _swallows_cells(column: Column, separator: str) -> bool:
    """Whether an inch mark and the closing mark after it were taken for a doubled one."""
    return any(isinstance(cell, str) and f'"{separator}' in cell for cell in column.values)


def _swallows_rows(column: Column, separator: str, width: int) -> bool:
    """Whether an opening quotation mark was closed only by a stray one on a later row."""
    cells = (cell for cell in column.values if isinstance(cell, str) and "\n" in cell)
    return any(cell.count(separator) >= max(2, width - 1) and re.search(r"\d[:/.-]\d", cell) for cell in cells)


def _separator(lines: list[str], file: str) -> tuple[str, int]:
    """The separator that splits most lines into the same number of cells, and that number."""
    declared = re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE) if lines else None
    text = _QUOTED.sub(lambda cell: re.sub(r"\W", "", cell[0]) or '""', "".join(line[:100_000] for line in lines))
    lines = [line for line in io.StringIO(text, newline="") if line.strip()]
    if not lines:
        raise InputError(f"{file} is empty. Export it again.")

    def score(separator: str) -> tuple[float, bool, bool, int]:
        """A comma may also be a decimal mark, so it wins only where nothing else splits the rows and their header."""
        rows = list(
            _rows(lines, separator) if separator == _ALIGNED else (_lone_row(line, separator) for line in lines)
        )
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width, count = widths.most_common(1)[0] if widths else (0, 0)
        first = next((row for row in rows if len(row) == width), [])
        return (
            round((count + widths.total()) / 2 / len(lines), 1),
            sum(map(is_known, first)) > 1,
            separator != ",",
            width,
        )

    if declared:
        return declared[1], score(declared[1])[-1]
    for choices, least in ((_SEPARATORS, 0.3), ([_ALIGNED], 0.5), ([" "], 0.9)):
        scores = {separator: score(separator) for separator in choices}
        best = max(scores, key=scores.__getitem__)
        if scores[best][0] >= least:
            return best, scores[best][-1]
    return ",", 0
