"""The tables of an HTML report.

Only the tags of tables are followed. A parser that builds a tree stops at some depth, which a report soon reaches if it
never closes its other tags.
"""

import html
import re
from dataclasses import dataclass, field

from sbsrs.files.formats.sheet import Cell

Placed = tuple[int | None, Cell, int, int]  # column if stated, value, columns spanned, rows spanned

_ATTRIBUTES = r"""(?:[^<>=]++|=\s*"[^"<]*+"|=\s*'[^'<]*+'|=)*+"""
_UNSEEN = re.compile(r"<!--.*?(?:-->|\Z)|<(script|style)\b[^<>]*(?<!/)>.*?(?:</\1\s*>|\Z)", re.DOTALL | re.IGNORECASE)
_TABLE_TAG = re.compile(rf"<(/?(?:t[dhr]|table))(?=[\s/>])({_ATTRIBUTES})>([^<]*+)", re.IGNORECASE)
_BREAK = re.compile(rf"(?<!-)</?(?:br|p|div|li)\b{_ATTRIBUTES}>", re.IGNORECASE)  # after a hyphen, a code goes on
_OTHER_TAG = re.compile(rf"<[/!?]?[A-Za-z\[]{_ATTRIBUTES}>")
_SPAN = re.compile(r"""\b(col|row)span\s*=\s*["']?(\d{1,9})""", re.IGNORECASE)


@dataclass(eq=False)
class HtmlTable:
    rows: list[list[Placed]] = field(default_factory=list)
    holds_tables: bool = False
    ended: bool = False
    _text: str | None = None  # of the open cell
    _attributes: str = ""
    _in_row: bool = False

    def add_text(self, text: str) -> None:
        if self._text is not None:
            self._text += text

    def end_cell(self) -> None:
        text, across, down = self._text, 1, 1
        if text is None:
            return
        if "<" in text:
            text = _OTHER_TAG.sub("", _BREAK.sub(" ", text))
        if self._attributes:
            spans = {name.lower(): int(count) for name, count in _SPAN.findall(self._attributes)}
            across, down = spans.get("col", 1), spans.get("row", 1)
        self.rows[-1].append((None, " ".join(html.unescape(text).split()), across, down))
        self._text = None

    def follow(self, tag: str, attributes: str, text: str) -> None:
        """Any tag of a row or a cell ends the cell before it."""
        self.end_cell()
        opens_cell = tag in ("td", "th")
        if tag == "tr" or (opens_cell and not self._in_row):
            self.rows.append([])
        if opens_cell:
            self._text, self._attributes = text, attributes
        self._in_row = opens_cell or tag == "tr" or (self._in_row and tag != "/tr")

    def is_layout(self) -> bool:
        """Whether it only arranges other tables on the page."""
        return self.holds_tables and sum(sum(bool(cell[1]) for cell in row) > 1 for row in self.rows) < 2


def html_tables(page: str) -> list[HtmlTable]:
    page = _UNSEEN.sub("", page)
    tables: list[HtmlTable] = []
    nest: list[HtmlTable] = []
    end = 0
    for found in _TABLE_TAG.finditer(page):
        tag, attributes, text = found.groups()
        if nest and found.start() > end:
            nest[-1].add_text(page[end : found.start()])
        tag, end = tag.lower(), found.end()
        if tag == "table":
            if nest:
                nest[-1].holds_tables = True
            nest.append(HtmlTable())
            tables.append(nest[-1])
        elif tag == "/table" and nest:
            inner = nest.pop()
            inner.end_cell()
            inner.ended = True
            if nest:  # a table of one row only lays out the text of the cell around it
                own = [str(cell[1]) for cell in inner.rows[0]] if len(inner.rows) == 1 else []
                nest[-1].add_text(html.escape(" ".join(own)) + text)
        elif nest:
            nest[-1].follow(tag, attributes, text)
    for table in nest:
        table.add_text(page[end:] if table is nest[-1] else "")
        table.end_cell()
    return [table for table in tables if not table.is_layout()]
