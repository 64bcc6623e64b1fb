"""The parts of a zipped workbook, and a copy of it in the one layout that the reader knows."""

import io
import posixpath
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import Any
from urllib.parse import unquote

from lxml import etree

from sbsrs.files import size_limits

_CHUNK = 1 << 20


class Package:
    """`book` is the main part of an Excel workbook, and empty for any other archive."""

    def __init__(self, archive: zipfile.ZipFile, file: str) -> None:
        self.archive, self.file = archive, file
        self._names = {name.replace("\\", "/").lstrip("/").lower(): name for name in archive.namelist()}
        usual = [name for name in ("xl/workbook.xml", "xl/workbook.bin") if name in self._names]
        main = (path for _, kind, path in self.links("") if kind == "officeDocument")
        books = (path for path in main if any(kind == "worksheet" for _, kind, _ in self.links(path)))
        self.book = usual[0] if usual else next(books, "")

    def read(self, path: str) -> bytes:
        return b"".join(self.chunks(path))

    def parse(self, path: str) -> Any:
        return etree.fromstring(self.read(path) or b"<none/>", etree.XMLParser(resolve_entities=False, no_network=True))

    def chunks(self, path: str) -> Iterator[bytes]:
        if name := self._names.get(path.lower()) or self._names.get(unquote(path).lower()):
            with self.archive.open(name) as part:
                while data := part.read(_CHUNK):
                    yield data

    def links(self, path: str) -> list[tuple[str, str, str]]:
        """The id, kind and path of each part that a part refers to."""
        folder = posixpath.dirname(path)
        return [
            (
                link.get("Id", ""),
                posixpath.basename(link.get("Type", "")),
                posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))).lstrip("/"),
            )
            for link in self.parse(_links_of(path)).iterfind("{*}Relationship")
        ]

    def _usual_path(self, kind: str, path: str, number: int) -> str:
        ending = ".bin" if self.book.endswith(".bin") else ".xml"
        if kind in ("styles", "sharedStrings"):
            return f"xl/{kind}{ending}"
        return f"xl/{kind}s/sheet{number}{ending}" if kind in ("worksheet", "chartsheet", "dialogsheet") else path

    def is_usual(self) -> bool:
        return self.book in ("xl/workbook.xml", "xl/workbook.bin") and all(
            path.startswith("xl/worksheets/") if kind == "worksheet" else path == self._usual_path(kind, path, 0)
            for _, kind, path in self.links(self.book)
            if kind in ("worksheet", "styles", "sharedStrings")
        )

    def repacked(self, mend_sheet: Callable[[Iterator[bytes]], Iterator[bytes]] = iter) -> bytes:
        """A new archive, with a workbook's parts in their usual places."""
        if not self.book:
            return self._zipped({name: self.chunks(key) for key, name in self._names.items()})
        book = "xl/workbook.bin" if self.book.endswith(".bin") else "xl/workbook.xml"
        links, root = self.parse(_links_of(self.book)), self.parse(_links_of(""))
        parts: dict[str, Iterable[bytes]] = {book: self.chunks(self.book)}
        found = zip(links.iterfind("{*}Relationship"), self.links(self.book), strict=True)
        for number, (link, (_, kind, path)) in enumerate(found):
            usual = self._usual_path(kind, "", number)
            if usual and (path.lower() in self._names or unquote(path).lower() in self._names):
                link.set("Target", usual.removeprefix("xl/"))
                parts[usual] = mend_sheet(self.chunks(path)) if kind == "worksheet" else self.chunks(path)
        for link in root.iterfind("{*}Relationship"):
            if link.get("Type", "").endswith("/officeDocument"):
                link.set("Target", book)
        parts[_links_of(book)] = [etree.tostring(links)]
        return self._zipped(parts | ({_links_of(""): [etree.tostring(root)]} if len(root) else {}))

    def _zipped(self, parts: dict[str, Iterable[bytes]]) -> bytes:
        out, size = io.BytesIO(), 0
        with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, chunks in parts.items():
                with archive.open(name, "w") as part:
                    for chunk in chunks:
                        size += part.write(chunk)
                        size_limits.refuse_over(
                            size, size_limits.UNPACKED_BYTES, f"{self.file} unpacks to more than {{}}"
                        )
        return out.getvalue()


def _links_of(path: str) -> str:
    folder, name = posixpath.split(path)
    return posixpath.join(folder, "_rels", name + ".rels")
