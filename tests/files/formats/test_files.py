"""Formats, encodings, and the files that must be refused."""

import csv
import datetime as dt
import gzip
import io
import struct
import subprocess
import sys
import zipfile

import openpyxl
import pandas as pd
import pytest

from sbsrs import InputError, read_orders
from sbsrs.files import size_limits
from tests.support import EXPORTS, ROOT, lines_of, need, workbook

HEADER, *ROWS = csv.reader((EXPORTS / "clean.csv").read_text("utf-8").splitlines())
CLEAN = sorted((order, time, sku, float(quantity)) for order, time, sku, quantity in ROWS)
SPECIAL = {"README.md", "ambiguous_dates.csv", "dates_only.csv", "goods_in_two_columns.csv", "chinese.csv"}


def text(separator=",", end="\n", **more):
    out = io.StringIO()
    csv.writer(out, delimiter=separator, lineterminator=end, **more).writerows([HEADER, *ROWS])
    return out.getvalue()


def read(tmp_path, data, **choices):
    (tmp_path / "export.dat").write_bytes(data)
    return read_orders(tmp_path / "export.dat", **choices)


def zipped(**files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


@pytest.mark.parametrize("name", sorted({path.name for path in EXPORTS.iterdir()} - SPECIAL))
def test_each_messy_export_gives_the_clean_lines(name):
    orders = read_orders(EXPORTS / name)
    assert lines_of(orders) == CLEAN
    assert (orders.order_count, len(orders.goods)) == (10, 8)


def test_the_exports_with_a_result_of_their_own():
    assert [(o, t, sku.upper(), q) for o, t, sku, q in lines_of(read_orders(EXPORTS / "chinese.csv"))] == CLEAN
    assert "Mar, Apr" in read_orders(EXPORTS / "sheet_per_month.xlsx").notices[0]
    assert "each day is then one batch" in read_orders(EXPORTS / "dates_only.csv").notices[0]
    with pytest.raises(InputError, match="--date-order"):
        read_orders(EXPORTS / "ambiguous_dates.csv")
    assert str(read_orders(EXPORTS / "ambiguous_dates.csv", date_order="mdy").time[-1]).startswith("2026-04-0")
    two = EXPORTS / "goods_in_two_columns.csv"
    assert len(read_orders(two).goods) == 2
    assert len(read_orders(two, columns={"sku": ["reference", "Size"]}).goods) == 4


@pytest.mark.parametrize(
    "data",
    [
        *(
            text().encode(name)
            for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman", "cp850")
        ),
        *(text(separator).encode() for separator in ";\t|"),
        text(end="\r").encode(),
        text(quoting=csv.QUOTE_ALL).replace(",", ", ").encode(),
        ("sep=^\n" + text("^")).encode(),
        text("\t").replace("\t", "    ").encode(),
        text().replace("004711", '"=""004711"""').encode(),
        gzip.compress(text().encode()),
        gzip.compress((EXPORTS / "clean.xlsx").read_bytes()),
        zipped(**{"orders.csv": text()}),
    ],
    ids=lambda data: str(len(data)),
)
def test_separators_encodings_and_packing(tmp_path, data):
    assert lines_of(read(tmp_path, data)) == CLEAN


def test_a_stray_quotation_mark_swallows_no_rows(tmp_path):
    rows = [
        "timestamp,name,sku",
        '2026-03-09 07:05,"12 inch,A',
        '2026-03-09 07:06,"nuts, salted",B',
        '2026-03-09 07:07,6",C',
    ]
    assert [good.sku for good in read(tmp_path, "\n".join(rows).encode()).goods] == ["A", "B", "C"]


def test_a_line_break_inside_quotes_is_one_row(tmp_path):
    orders = read(tmp_path, b'timestamp,name,sku\n2026-03-09 07:05,"two\nlines",A\n')
    assert (orders.goods[0].name, orders.skipped) == ("two\nlines", {})


def typed_rows():
    return [(order, dt.datetime.fromisoformat(time), sku, int(quantity)) for order, time, sku, quantity in ROWS]


def test_old_excel_with_a_padded_number_format(tmp_path):
    xlwt = need("xlwt")
    book = xlwt.Workbook()
    sheet, date, padded = book.add_sheet("A"), *(xlwt.easyxf(num_format_str=f) for f in ("yyyy-mm-dd hh:mm", "000000"))
    for i, row in enumerate([HEADER, *typed_rows()]):
        for j, cell in enumerate(row):
            sheet.write(i, j, *((4711, padded) if cell == "004711" else (cell, date) if j == 1 else (cell,)))
    book.save(tmp_path / "old.xls")
    assert lines_of(read_orders(tmp_path / "old.xls")) == CLEAN


def test_opendocument(tmp_path):
    need("odf")
    pd.DataFrame(typed_rows(), columns=HEADER).to_excel(tmp_path / "orders.ods", index=False)
    assert lines_of(read_orders(tmp_path / "orders.ods")) == CLEAN


def record(kind, body=b""):
    return (bytes([kind]) if kind < 128 else bytes([kind & 127 | 128, kind >> 7])) + bytes([len(body)]) + body


def wide(text):
    return struct.pack("<I", len(text)) + text.encode("utf-16-le")


def xlsb(last_row, last_column):
    cells = b"".join(
        record(0, struct.pack("<I", i) + bytes(13))
        + b"".join(record(6, struct.pack("<II", j, 0) + wide(c)) for j, c in enumerate(row))
        for i, row in enumerate([HEADER, *ROWS])
    )
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/worksheet"
    link = f'Target="worksheets/sheet1.bin" Type="{kind}"'
    size = record(148, struct.pack("<4I", 0, last_row, 0, last_column))
    return zipped(
        **{
            "xl/workbook.bin": record(131)
            + record(156, struct.pack("<II", 0, 1) + wide("rId1") + wide("A"))
            + record(144)
            + record(132),
            "xl/_rels/workbook.bin.rels": f'<Relationships><Relationship Id="rId1" {link}/></Relationships>',
            "xl/worksheets/sheet1.bin": record(129) + size + record(145) + cells + record(146) + record(130),
        }
    )


def test_binary_excel(tmp_path):
    assert lines_of(read(tmp_path, xlsb(30, 3))) == CLEAN
    with pytest.raises(InputError, match="reaches to row 1,000,001"):
        read(tmp_path, xlsb(1_000_000, 900))


def test_excel_xml_and_html_with_spanning_cells(tmp_path):
    cell = '<Cell{}><Data ss:Type="{}">{}</Data></Cell>'.format
    rows = [
        cell("", "String", "timestamp") + cell("", "String", "sku"),
        cell(' ss:MergeDown="1"', "DateTime", "2026-03-09T07:05:00.000") + cell("", "String", "007"),
        cell(' ss:Index="2"', "Number", 8),
    ]
    space = "urn:schemas-microsoft-com:office:spreadsheet"
    table = f'<Worksheet ss:Name="A"><Table><Row>{"</Row><Row>".join(rows)}</Row></Table></Worksheet>'
    xml = f'<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}">{table}</Workbook>'
    html = "<table><tr><th>timestamp<th>sku<tr><td rowspan=2>2026-03-09 07:05<td>&nbsp;007<tr><td><b>8</b></table>"
    for data in (xml, html):
        assert lines_of(read(tmp_path, data.encode())) == [("", "2026-03-09 07:05:00", sku, 1) for sku in ("007", "8")]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"\n \n", "is empty"),
        (b"timestamp,sku\n", "no usable lines"),
        (b"timestamp,sku,qty\n2026-03-09 07:05,A,-1\n", "no usable lines: 1 with the reason 'negative quantity"),
        (b"timestamp,price\n2026-03-09 07:05,3\n", r"code of the good \(sku\).*timestamp, price.*--sku-column"),
        (b"sku,qty,note\nA,3,x\n", r"\(timestamp\)"),
        ((EXPORTS / "clean.xlsx").read_bytes()[:3000], "cut off"),
        (gzip.compress(text().encode())[:-30], "cut off"),
        ((EXPORTS / "web_report.xls").read_bytes()[:900], "cut off"),
        (b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"%PDF-1.7 and so on", "a PDF, not a table"),
        (bytes(range(256)) * 9, "not a table"),
        (b'[{"sku": "A"}]', "JSON, not a table"),
        (b"Dear all\nplease find\nthe orders attached\n", "not a table"),
        (zipped(**{"word/document.xml": "<a/>", "[Content_Types].xml": "<a/>"}), "no table in it"),
    ],
    ids=lambda value: value[:25] if isinstance(value, str) else "",
)
def test_what_cannot_be_read_says_why(tmp_path, data, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, data)


@pytest.mark.parametrize(
    ("limit", "words"), [("LINES", "more than 5 rows"), ("GOODS", "more than 5 goods"), ("FILE_BYTES", "larger than")]
)
def test_limits_are_named(monkeypatch, limit, words):
    monkeypatch.setattr(size_limits, limit, 5)
    with pytest.raises(InputError, match=words):
        read_orders(EXPORTS / "clean.csv")


@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap is Linux's")
@pytest.mark.parametrize("kind", ["far cell", "gzip", "rows", "columns"])
def test_huge_files_are_refused_under_a_memory_cap(tmp_path, kind):
    path = tmp_path / "huge.xlsx"
    if kind == "far cell":
        book = openpyxl.load_workbook(workbook(path, A=[HEADER]))
        book["A"]["XFD1048576"] = 1
        book.save(path)
    else:
        chunks = {"gzip": (bytes(2**24), 70), "rows": (b"1,2\n" * 10**6, 6), "columns": (b"a," * 10**5, 1)}
        path.write_bytes(gzip.compress(chunks[kind][0]) * chunks[kind][1])
    capped = "import resource as r; r.setrlimit(r.RLIMIT_DATA, (2**30, 2**30)); from sbsrs.cli.main import main; main()"
    done = subprocess.run(
        [sys.executable, "-c", capped, "inspect", path],
        capture_output=True,
        text=True,
        cwd=ROOT,
        env={"OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.returncode == 2 and "which is the limit" in done.stderr


def test_the_real_year(real_data):
    orders = read_orders(real_data("retail_year.csv.gz"))
    assert (len(orders), orders.order_count, len(orders.goods), sum(orders.skipped.values())) == (
        531_285,
        20_728,
        3829,
        10_624,
    )
