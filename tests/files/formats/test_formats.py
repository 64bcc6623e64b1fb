"""Files that Excel opens although they bend their format, and rows that must not be lost without a word."""

import io
import re
import struct
import zipfile

import openpyxl
import pytest

from sbsrs import InputError, read_orders
from sbsrs.files import size_limits
from sbsrs.files.formats.detect import open_file
from sbsrs.files.stock.lists import find_stock
from tests.files.formats.test_files import CLEAN, HEADER, ROWS, read, record, wide, xlsb, zipped
from tests.support import ROOT, lines_of, need

FIELD = ROOT / "tests" / "field"
SHEET = "xl/worksheets/sheet1.xml"
TIME = "2026-03-09 07:05:00"


def xlsx(rows, change=lambda sheet: None):
    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(out)
    return out.getvalue()


def parts_of(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def edited(data, pattern, new):
    parts = parts_of(data)
    parts[SHEET], count = re.subn(pattern, new, parts[SHEET])
    assert count
    return zipped(**parts)


def cells(data):
    sheet = open_file(data, "file")[0]
    return [sheet.row(i) for i in range(len(sheet))]


@pytest.mark.parametrize(
    "name",
    [
        *("rows_numbered_zero.xlsx", "parts_at_the_root.xlsx", "unclosed_tags.xls"),
        *("line_breaks.xls", "sap_list.txt", "polish.csv"),
    ],
)
def test_field_files_give_their_lines(name):
    assert lines_of(read_orders(FIELD / name)) == lines_of(read_orders(FIELD / "orders.csv"))


@pytest.mark.parametrize(
    ("pattern", "new"),
    [
        (rb' r="([A-Z]*)\d+"', rb' r="\g<1>0"'),
        (rb'<row r="\d+"', b'<row r="0"'),
        (rb' r="[A-Z]*\d+"', b""),
        (rb' r="[B-Z]\d+"', b""),
        (rb' r="[A-Z]\d+"|(<row) r="\d+"', lambda found: b'<row r="1"' if found[1] else b""),
    ],
)
def test_rows_and_cells_without_usable_references(tmp_path, pattern, new):
    def pad(sheet):
        for cell in (cell for cell in sheet["C"] if cell.value == "004711"):
            cell.value, cell.number_format = 4711, "000000"

    assert lines_of(read(tmp_path, edited(xlsx([HEADER, *ROWS], pad), pattern, new))) == CLEAN


def test_limits_hold_for_mended_workbooks(monkeypatch):
    bare = edited(xlsx([HEADER, *ROWS]), rb' r="[A-Z]*\d+"', b"")
    with pytest.raises(InputError, match="1,000 columns"):
        cells(edited(bare, b"<row>", b"<row>" + b"<c/>" * 1000))
    monkeypatch.setattr(size_limits, "SHEET_CELLS", 100)
    for data in (bare, (FIELD / "parts_at_the_root.xlsx").read_bytes()):
        with pytest.raises(InputError, match="100 cells"):
            cells(data)


def test_parts_under_any_name(tmp_path):
    def moved(text):
        return text.replace("xl/", "book/").replace("workbook.xml", "main.xml").replace("worksheets/", "")

    parts = parts_of(xlsx([HEADER, *ROWS]))
    data = zipped(**{moved(name): moved(part.decode()) for name, part in parts.items()})
    assert lines_of(read(tmp_path, data)) == CLEAN


@pytest.mark.parametrize("stamp", [b"", b"UT\x05\0\x07abcd", b"UT\x09\0\x01abcdefgh"])
def test_time_stamps_of_the_zip_that_disagree(tmp_path, stamp):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, part in parts_of(xlsx([HEADER, *ROWS])).items():
            member = zipfile.ZipInfo(name)
            member.extra = stamp
            archive.writestr(member, part)
            member.date_time, member.extra = (2026, 3, 9, 7, 5, 0), stamp.replace(b"abcd", b"dcba")
    assert lines_of(read(tmp_path, out.getvalue())) == CLEAN


@pytest.mark.parametrize(
    ("number_format", "shown"),
    [
        ('00"-"0000', "00-4711"),
        (r"00\-0000", "00-4711"),
        ('"A0-"00000', "A0-04711"),
        ('000"."00"/"0;@', "004.71/1"),
        ('00" kg"', 4711),
        ('0000" kg"', 4711),
        ("0.00", 4711),
        ("#,##0", 4711),
    ],
)
def test_code_formats(number_format, shown):
    assert cells(xlsx([[4711]], lambda sheet: setattr(sheet["A1"], "number_format", number_format))) == [[shown]]


def test_an_error_is_its_text_but_no_code(tmp_path):
    rows = [["timestamp", "sku", "qty"], [TIME, "#N/A", 1], [TIME, "A", "#REF!"], [TIME, "B", "#NUM!"], [TIME, "C", 2]]
    assert cells(xlsx(rows)) == rows
    orders = read(tmp_path, xlsx(rows))
    assert (lines_of(orders), orders.skipped) == ([("", TIME, "C", 2)], {"no good code": 1, "unreadable quantity": 2})


@pytest.mark.parametrize("stored", [b"<v></v>", b"", b"<v>0</v>"])
@pytest.mark.parametrize("column", range(4))
def test_uncalculated_formulas_in_a_needed_column(tmp_path, column, stored):
    rows = [[*row[:column], "=1+1", *row[column + 1 :]] for row in ROWS]
    with pytest.raises(InputError, match=f"column {HEADER[column]} .* formulas .* row 2.*save it"):
        read(tmp_path, edited(xlsx([HEADER, *rows]), rb"<v ?/>|<v></v>", stored))


def test_formulas_that_do_no_harm(tmp_path):
    orders = read(tmp_path, xlsx([[*HEADER, "Value"], *([*row, "=1+1"] for row in ROWS)]))
    assert lines_of(orders) == CLEAN and "column E" in orders.notices[0]
    assert len(read_orders(FIELD / "formulas_never_calculated.xlsx", columns={"quantity": []})) == 30
    total = ["Total", None, None, "=SUM(D2:D31)"]
    assert lines_of(read(tmp_path, xlsx([HEADER, *ROWS, total]))) == CLEAN
    assert lines_of(read(tmp_path, xlsx([HEADER, *ROWS, [None, None, None, total[3]]]))) == CLEAN
    calculated = edited(xlsx([HEADER, [1, TIME, "A", "=1+1"]]), rb"<v ?/>|<v></v>", b"<v>2</v>")
    assert lines_of(read(tmp_path, calculated)) == [("1", TIME, "A", 2)]


def test_an_uncalculated_time_of_day_matters_only_beside_a_bare_date(tmp_path):
    assert len(read(tmp_path, xlsx([["Date", "Time", "sku"], [TIME, "=1/2", "A"]]))) == 1
    with pytest.raises(InputError, match=r"column Time .* formulas"):
        read(tmp_path, xlsx([["Date", "Time", "sku"], [TIME[:10], "=1/2", "A"]]))


def test_uncalculated_stock():
    stock = find_stock(open_file(xlsx([["sku", "bin", "On Hand"], ["A", "A1-L-T01-C01", "=1+1"]]), "stock"))
    with pytest.raises(InputError, match=r"On Hand .* formulas"):
        stock.refuse_unclear()


def test_hidden_rows_are_read_with_a_notice(tmp_path):
    orders = read(tmp_path, xlsx([HEADER, *ROWS], lambda sheet: sheet.row_dimensions.group(5, 7, hidden=True)))
    assert lines_of(orders) == CLEAN and "3 in all, from row 5" in orders.notices[0]


def assert_marked(data):
    """A merged cell, a formatted code, an error and a hidden row."""
    assert cells(data) == [["x", "12-0034"], ["x", "#N/A"]]
    assert "1 in all, from row 2" in open_file(data, "file")[0].notices[-1]


def test_marks_in_ods():
    spaces = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    cell = '<table:table-cell office:value-type="{}" {}><text:p>{}</text:p></table:table-cell>'.format
    first = cell("string", 'table:number-rows-spanned="2"', "x") + cell("float", 'office:value="120034"', "12-0034")
    second = "<table:covered-table-cell/>" + cell("string", 'office:string-value=""', "#N/A")
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="A">'
        f'<table:table-row>{first}</table:table-row><table:table-row table:visibility="filter">{second}'
        "</table:table-row></table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    assert_marked(zipped(**{"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content}))


def test_marks_in_xls():
    xlwt, out = need("xlwt"), io.BytesIO()
    book = xlwt.Workbook()
    sheet = book.add_sheet("A")
    sheet.write_merge(0, 1, 0, 0, "x")
    sheet.write(0, 1, 120034, xlwt.easyxf(num_format_str='00"-"0000'))
    sheet.row(1).set_cell_error(1, 0x2A)
    sheet.row(1).hidden = True
    book.save(out)
    assert_marked(out.getvalue())


def test_marks_in_xlsb():
    parts = parts_of(xlsb(1, 1))
    parts["xl/styles.bin"] = b"".join(
        [
            record(615, struct.pack("<I", 1)) + record(44, struct.pack("<H", 164) + wide('00"-"0000')),
            record(617, struct.pack("<I", 2)),
            *(record(47, struct.pack("<HH12x", 0, number)) for number in (0, 164)),
        ]
    )
    parts["xl/worksheets/sheet1.bin"] = b"".join(
        [
            record(129) + record(148, struct.pack("<4I", 0, 1, 0, 1)) + record(145),
            record(0, bytes(17)) + record(6, bytes(8) + wide("x")) + record(5, struct.pack("<IId", 1, 1, 120034)),
            record(0, struct.pack("<I7xB5x", 1, 0x10)) + record(3, struct.pack("<IIB", 1, 0, 0x2A)),
            record(146) + record(176, struct.pack("<4I", 0, 1, 0, 0)) + record(130),
        ]
    )
    assert_marked(zipped(**parts))
    del parts["xl/styles.bin"]
    assert cells(zipped(**parts)) == [["x", 120034], ["x", "#N/A"]]


@pytest.mark.parametrize(
    "row",
    [
        "<font><div><tr><td>{}</td><td>A&amp;B</td></tr>",
        "<TR><TD><span title='a>b'>{}<TD><b>A&amp;<i>B<!-- <td>old -->",
        "<tr><td>{}<td><table><tr><td>A&amp;B</table>",
    ],
)
def test_html_with_unclosed_tags_at_any_length(tmp_path, row):
    page = "<table><tr><th>timestamp<th>sku" + row.format(TIME.replace(" ", "<BR/>")) * 1100 + "</table>"
    assert lines_of(read(tmp_path, page.encode())) == [("", TIME, "A&B", 1)] * 1100


def test_html_pages_whose_tables_never_end(tmp_path):
    page = "<html>" + f"<table><tr><td>timestamp<td>sku<tr><td>{TIME}<td>A" * 3 + "</html>"
    assert len(read(tmp_path, page.encode())) == 3


@pytest.mark.parametrize("edge", ["|", ""])
@pytest.mark.parametrize("name", ["a | b", '|6" | x|'])
def test_a_bar_in_every_text_of_a_framed_list(tmp_path, edge, name):
    rows = [("Description", *HEADER), *((name, *row) for row in ROWS)]
    data = "".join(edge + "|".join(cell.ljust(20) for cell in row) + edge + "\n" for row in rows)
    orders = read(tmp_path, data.encode())
    assert lines_of(orders) == CLEAN and orders.goods[0].name == name


def test_a_framed_row_that_cannot_be_split_is_reported(tmp_path):
    rows = ["|timestamp          |name|sku|", *[f"|{TIME}|nut |A  |"] * 3, f"|{TIME}|a|long one|B|"]
    assert read(tmp_path, "\n".join(rows).encode()).skipped == {"more cells than the header": 1}


@pytest.mark.parametrize(
    ("encoding", "text"),
    [
        *(("cp1250", text) for text in ("Ilość", "Łyżka żółta", "ŚRUBA OKRĄGŁA", "Množství;Šroub černý", "Lžíce")),
        *(("cp1250", text) for text in ("Količina;Žlica", "Mennyiség;Fűszer őrölt", "Şurub;Piuliţă")),
        *(("cp1254", text) for text in ("Sipariş", "Çay kaşığı", "ÜRÜN;SİPARİŞ", "Ürün Adı")),
        *(
            ("cp1252", text)
            for text in ("Größe m³", "Crème brûlée;pièce", "Smørrebrød;Rør;Æble", "cœur;pâté;crème", "£5")
        ),
        *(("cp1252", text) for text in ("¿Año?;Nº 5", "Limões;maçã;Pêssego", "Þurrkuð ýsa;Blár", "Quantità;più;così")),
        *(
            ("cp1252", text)
            for text in ("Bêche;pêche", "Hygiène", "£GBP", "CAFÉ-2", "Køer;Trøje", "5 dm³;10 cm³", "AÑO;Nºpedido")
        ),
        *((name, "Stück;Größe;Café") for name in ("mac_roman", "cp850")),
        ("cp1251", "Количество;Ложка столовая;Номер заказа"),
    ],
)
def test_code_pages(encoding, text):
    assert cells(f"a;{text}\n".encode(encoding)) == [["a", *text.split(";")]]
