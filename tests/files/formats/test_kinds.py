"""Quotation marks, number formats and old containers. All files are synthetic, and built here."""

import csv
import datetime as dt
import io
import quopri
import struct

import pytest

from sbsrs.errors import InputError
from sbsrs.files.formats.binary import _xlsb_marks
from sbsrs.files.formats.code_formats import as_shown, is_code_format
from sbsrs.files.formats.detect import open_file
from sbsrs.files.formats.sheet import text_of
from sbsrs.files.tables.table import tables_of
from tests.support import need


def rows_of(data):
    (sheet,) = open_file(data.encode() if isinstance(data, str) else data, "file")
    return [[text_of(cell) for cell in sheet.row(row)] for row in range(len(sheet))]


@pytest.mark.parametrize("separator", ",;\t|")
@pytest.mark.parametrize("others", ['"{}"', "{}"])
@pytest.mark.parametrize("name", ['Straw 12"', 'Tray 8" x 12"', '"Best" pipe 2"', 'Pipe 1/2" steel'])
@pytest.mark.parametrize("place", [0, 1, 3])
def test_an_inch_mark_that_is_not_doubled_shifts_nothing(separator, others, name, place):
    rows = [["sku", "qty", "price"], ["A", "2", "3"], ["B", "4", ""], ["C", "6", "7"]]
    names, lines = ["name", "Spoon", name, "Lid"], []
    for row, own in zip(rows, names, strict=True):
        cells = [others.format(cell) for cell in row]
        cells.insert(place, f'"{own}"')
        row.insert(place, own)
        lines.append(separator.join(cells))
    assert rows_of("\n".join(lines)) == rows


def test_a_properly_doubled_mark_before_a_separator_stays_in_its_cell():
    assert rows_of('a,b,c\n"12"", long",2,3\n"x\ny",5,6\n')[1:] == [['12", long', "2", "3"], ["x\ny", "5", "6"]]


@pytest.mark.parametrize(("separator", "sign"), [(",", "|"), (",", ";"), (",", "\t"), (";", "|"), (";", ",")])
@pytest.mark.parametrize("times", [1, 5])
def test_a_sign_within_quotation_marks_is_no_separator(separator, sign, times):
    rows = [["sku", "name", "qty"], *([f"S{i}", f"Spoon{f'{sign} white' * times}", "2"] for i in range(40))]
    text = "\n".join(separator.join(f'"{cell}"' if sign in cell else cell for cell in row) for row in rows)
    assert rows_of(text) == rows


@pytest.mark.parametrize(
    "code",
    [
        "000000_ ",
        "#000000",
        "[$-409]000000",
        "[Blue]000000_);(000000)",
        "* 000000",
        "##000000",
        "?000000",
        "00000#",
        "[$]000000",
        "[>0]000000;General",
    ],
)
def test_formats_that_only_pad(code):
    assert is_code_format(code) and as_shown(4711.0, code) == "004711"


@pytest.mark.parametrize(
    "code", ["#0", "0_ ", "#,##0", "[$€-407]00", "[h]00", "00.00_ ", '00" kg"', "[<100]00", "###-####", "# ##0"]
)
def test_formats_that_make_no_code(code):
    assert not is_code_format(code)


def test_excels_xml_has_padded_codes_and_true_row_numbers():
    def cell(number, more=""):
        return f'<Cell {more}><Data ss:Type="Number">{number}</Data></Cell>'

    space = "urn:schemas-microsoft-com:office:spreadsheet"
    text = f"""<?xml version="1.0"?><Workbook xmlns="{space}" xmlns:ss="{space}"><Styles>
        <Style ss:ID="code"><NumberFormat ss:Format="000000"/></Style><Style ss:ID="bold" ss:Parent="code"/>
        <Style ss:ID="plain"/></Styles><Worksheet ss:Name="S"><Table><Column ss:Index="3" ss:StyleID="code"/>
        <Row ss:Index="2">{cell(1, 'ss:StyleID="bold"')}{cell(2)}{cell(3)}</Row><Row ss:Span="1"/>
        <Row>{cell(4, 'ss:Index="3" ss:StyleID="plain"')}</Row><Row ss:Index="7">{cell(5)}</Row>
        </Table></Worksheet></Workbook>"""
    filled = {number: row for number, row in enumerate(rows_of(text), 1) if any(row)}
    assert filled == {2: ["000001", "2", "000003"], 5: ["", "", "4"], 7: ["5", "", ""]}


def test_short_cells_of_an_xlsb_follow_the_cell_before():
    def record(kind, body):
        return bytes([kind, len(body)]) + body

    padded, plain = struct.pack("<I", 7), bytes(4)
    data = record(0, struct.pack("<I", 4) + bytes(13)) + record(13, padded + bytes(4))
    data += record(7, struct.pack("<I", 2) + plain + bytes(4)) + record(18, plain + bytes(4))
    marks = _xlsb_marks(data + record(16, padded + bytes(8)) + record(14, plain + b"\x2a"), {7: "000000"})
    assert (marks.padded, marks.shown) == ({(4, 0): "000000", (4, 4): "000000"}, {(4, 5): "#N/A"})


def biff(version, *records):
    begin = (0x0009, b"\2\0\x10\0") if version == 2 else (0x0809, struct.pack("<8H", 0x600, 5, 0, 1997, 0, 0, 0, 0))
    return b"".join(struct.pack("<HH", kind, len(body)) + body for kind, body in (begin, *records, (0x0A, b"")))


def test_a_bare_file_of_excel_2():
    texts = [(4, struct.pack("<HH3xB", row, 0, len(text)) + text) for row, text in enumerate((b"sku", b"CAF\xc9"))]
    assert rows_of(biff(2, *texts, (3, struct.pack("<HH3xd", 1, 1, 12)))) == [["sku", ""], ["CAFÉ", "12"]]


def test_an_xls_with_a_password_says_so():
    xlwt, stream = need("xlwt.CompoundDoc"), io.BytesIO()
    xlwt.XlsDoc().save(stream, biff(8, (0x2F, struct.pack("<3H", 1, 1, 1) + bytes(48))))
    with pytest.raises(InputError, match="protected by a password"):
        open_file(stream.getvalue(), "file.xls")


def test_a_single_file_web_page():
    page = '<html><meta charset="windows-1252"><table><tr><td>sku<td>when<tr><td>CAFÉ<td>%s</table></html>'
    frames = "<html><frameset><frame src=sheet001.htm></frameset></html>"
    parts = {"book.htm": frames, "sheet001.htm": page % dt.date(2026, 3, 9), "tabstrip.htm": "<table><td>S</table>"}
    data = b'MIME-Version: 1.0\r\nContent-Type: multipart/related; boundary="part"\r\n\r\nThis is a web archive.'
    for name, text in parts.items():
        data += (
            f"\r\n--part\r\nContent-Location: file:///C:/{name}\r\nContent-Transfer-Encoding: quoted-printable".encode()
        )
        data += b'\r\nContent-Type: text/html; charset="us-ascii"\r\n\r\n' + quopri.encodestring(text.encode("cp1252"))
    assert rows_of(data + b"\r\n--part--\r\n") == [["sku", "when"], ["CAFÉ", "2026-03-09"]]


@pytest.mark.parametrize("padding", [1, 12])
def test_nul_after_a_code_is_no_part_of_it(padding):
    assert rows_of("sku,qty\n" + f"AB-12{chr(0) * padding},2\n" * 30)[1:] == [["AB-12", "2"]] * 30


@pytest.mark.parametrize("data", [b"", b"\r\n\r\n", b",,\n,,\n"])
def test_an_empty_file_is_not_taken_for_orders(data):
    with pytest.raises(InputError, match=r"stock.csv is empty. Export it again"):
        tables_of(open_file(data, "stock.csv"))


@pytest.mark.parametrize("name", ['Pipe 2", steel', 'Pipe 2", steel 3"'])
@pytest.mark.parametrize("others", [0, 9])
def test_an_inch_mark_before_a_comma_stays_in_its_cell(name, others):
    rows = [["sku", "name", "qty"], *[["A", name, "2"]] * 3, *[["B", "Lid", "4"]] * others]
    assert rows_of("\n".join(",".join(f'"{cell}"' for cell in row) for row in rows)) == rows


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("name", ["a | b | c | d | e", "a;b;c;d;e", "a|b\nc|d\ne|f", "a;b,\nc;d\ne;f\ng;h"])
def test_signs_in_every_name_do_not_outvote_the_header(separator, name):
    rows, text = [["sku", "name", "qty"], *([f"S{i}", name, "2"] for i in range(60))], io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    assert rows_of(text.getvalue()) == rows


def test_nul_among_spaces_after_numbers_and_in_empty_cells():
    (sheet,) = open_file(b"sku,qty,note\n" + b"AB-12 \0\0 \0,2\0,\0\0\0\0\n" * 30, "file")
    assert (text_of(sheet.row(1)[0]), *sheet.row(1)[1:]) == ("AB-12", "2", "")


@pytest.mark.parametrize(
    ("kind", "body"), [("text/csv", "sku,qty\nA,2\n"), ("text/html; charset=x-odd", "<table><td>A<td>2</table>")]
)
def test_mail_headers_above_a_table(kind, body):
    assert rows_of(f"MIME-Version: 1.0\nContent-Type: {kind}\n\n{body}")[-1] == ["A", "2"]


def test_a_bare_sheet_of_excel_5():
    records = (0x809, struct.pack("<4H", 0x500, 0x10, 0, 0)), (0x203, struct.pack("<3Hd", 0, 0, 0, 12)), (10, b"")
    assert rows_of(b"".join(struct.pack("<HH", kind, len(body)) + body for kind, body in records)) == [["12"]]
