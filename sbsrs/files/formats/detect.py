"""Opening a file by its content, whatever its name says."""

import gzip
import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import Path

from sbsrs.errors import InputError
from sbsrs.files import size_limits
from sbsrs.files.formats.binary import survey_xls
from sbsrs.files.formats.delimited import read_delimited
from sbsrs.files.formats.encoding import encoding_of
from sbsrs.files.formats.markup import is_web_archive, read_markup, read_web_archive
from sbsrs.files.formats.package import Package
from sbsrs.files.formats.sheet import Sheet
from sbsrs.files.formats.survey import Survey
from sbsrs.files.formats.workbook import read_bare_xls, read_package, read_workbook

FilePath = str | os.PathLike[str]

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_BARE_BIFF = re.compile(rb"\x09[\0\2\4\x08][\4-\x14]\0")  # its first record, without the container of later versions
_NO_TABLES = {b"%PDF": "a PDF", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture", b"{\\rtf": "a text document"}
_AS_TABLE = "Export the table as an Excel workbook or as CSV."


def read_bytes(path: FilePath) -> bytes:
    try:
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            size_limits.refuse_over(size, size_limits.FILE_BYTES, f"{Path(path).name} is larger than {{}}")
            return file.read(size or size_limits.FILE_BYTES + 1)
    except PermissionError as error:
        cure = "If it is open in Excel or another program, close it. Otherwise, check that it is a file you may read."
        raise InputError(f"{os.fspath(path)} cannot be opened: {error.strerror}. {cure}") from None
    except OSError as error:
        raise InputError(f"{os.fspath(path)} cannot be opened: {error.strerror}. Check its name and folder.") from None


def open_path(path: FilePath, encoding: str | None = None) -> list[Sheet]:
    return open_file(read_bytes(path), Path(path).name, encoding)


def open_file(data: bytes, file: str, encoding: str | None = None) -> list[Sheet]:
    size_limits.refuse_over(len(data), size_limits.FILE_BYTES, f"{file} is larger than {{}}")
    return _open(_gunzip(data, file) if data.startswith(b"\x1f\x8b") else data, file, encoding, in_archive=False)


def _open(data: bytes, file: str, encoding: str | None, in_archive: bool) -> list[Sheet]:
    if not data:
        raise InputError(f"{file} is empty. Export it again.")
    if data.startswith(b"PK\x03\x04"):
        return _guarded(lambda: _open_zip(data, file, encoding, in_archive), file)
    if data.startswith(_OLD_OFFICE):
        if "EncryptedPackage".encode("utf-16-le") in data:
            raise _locked(file)
        return _guarded(lambda: read_workbook(data, file, _survey_old(data)), file)
    if _BARE_BIFF.match(data):
        return _guarded(lambda: read_bare_xls(data, file), file)
    if is_web_archive(data):
        return _guarded(lambda: read_web_archive(data, file), file)
    for mark, kind in _NO_TABLES.items():
        if data.startswith(mark):
            raise InputError(f"{file} is {kind}, not a table. {_AS_TABLE}")
    return _open_text(data, file, encoding)


def _guarded(read: Callable[[], list[Sheet]], file: str) -> list[Sheet]:
    """The readers fail on a damaged file in many ways, a Rust panic among them."""
    try:
        return read()
    except (InputError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        if re.search("password|encrypted", str(error), re.IGNORECASE):
            raise _locked(file) from None
        raise InputError(f"{file} is cut off or damaged, and cannot be read. Export or copy it again.") from None


def _locked(file: str) -> InputError:
    return InputError(f"{file} is protected by a password. Open it, save a copy without the password, and use that.")


def _survey_old(data: bytes) -> Survey:
    try:
        return survey_xls(data)
    except Exception as error:  # only the marks are lost, and the reader proper reports real damage
        if "encrypted" in str(error):
            raise
        return Survey()


def _gunzip(data: bytes, file: str) -> bytes:
    """What goes beyond the size that the file states is only counted at first, so a bomb takes little memory."""
    stated = int.from_bytes(data[-4:], "little")
    try:
        with gzip.open(io.BytesIO(data)) as stream:
            start = stream.read(stated if stated <= min(size_limits.UNPACKED_BYTES, 100 * len(data)) else 0)
            size = len(start)
            while chunk := stream.read(1 << 22):
                size += len(chunk)
                size_limits.refuse_over(size, size_limits.UNPACKED_BYTES, f"{file} unpacks to more than {{}}")
            stream.seek(0)
            return start if size == len(start) else stream.read(size)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{file} is cut off or damaged, and cannot be unpacked. Export or copy it again.") from None


def _open_zip(data: bytes, file: str, encoding: str | None, in_archive: bool) -> list[Sheet]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        names = archive.namelist()
        size = sum(member.file_size for member in archive.infolist())
        size_limits.refuse_over(size, size_limits.UNPACKED_BYTES, f"{file} unpacks to more than {{}}")
        if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise _locked(file)
        package = Package(archive, file)
        if package.book or "content.xml" in names:
            return read_package(data, package)
        tables = [name for name in names if re.fullmatch(r"(?!__MACOSX).*\.(csv|tsv|txt|xls.?|ods)", name.lower())]
        if in_archive or not tables or "[Content_Types].xml" in names:
            raise InputError(f"{file} is a document or an archive with no table in it. {_AS_TABLE}")
        return [sheet for name in tables for sheet in _open(archive.read(name), f"{file}/{name}", encoding, True)]


def _open_text(data: bytes, file: str, chosen: str | None) -> list[Sheet]:
    encoding, guessed = encoding_of(data, file, chosen)
    head = data[:4000].decode(encoding, "replace")
    head = re.sub(r"(?<=[^\0])\0[\0 ]*(?=[\t;|,\"\r\n]|$)", "", head)  # a C program's padding
    if len(re.findall("[\0-\x08\x0e-\x19]", head)) > len(head) / 100 + 1:
        raise InputError(f"{file} is not a table: it holds neither text nor a workbook. {_AS_TABLE}")
    if re.match(r'\s*(\[\s*)?\{\s*"', head):
        raise InputError(f"{file} is JSON, not a table. {_AS_TABLE}")
    if re.match(
        r"\s*<(\?xml|!|html|head|body|table|meta|div|style|font|center|span|title|br|b>|h\d|p>|(\w+:)?workbook)",
        head,
        re.IGNORECASE,
    ):
        size_limits.refuse_over(len(data), size_limits.FILE_BYTES, f"{file} unpacks to more than {{}}")
        sheets = read_markup(data.decode(encoding, "replace"), file)
    else:
        sheets = [read_delimited(data, file, encoding)]
    if guessed:
        sheets[0].notices.append(
            f"{file} does not say how its text is encoded, and was read as {encoding}. If letters look wrong, "
            "choose another encoding (--encoding)."
        )
    return sheets
