"""Reading the export's waves."""

import pytest

from sbsrs import read_orders

ROWS = """2026-03-02 08:00,A,7
2026-03-02 09:00,B,7
2026-03-02 10:00,A,
2026-03-02 11:00,A,8
2026-03-03 08:00,B,7
"""


def export(folder, name, rows=ROWS, file="orders.csv"):
    (folder / file).write_text(f"Date,SKU,{name}\n{rows}", encoding="utf-8")
    return folder / file


@pytest.mark.parametrize("name", ["Wave No", "Welle", "Oleada", "N° de vague", "Onda", "波次号"])
def test_waves_are_found_by_name(tmp_path, name):
    assert read_orders(export(tmp_path, name)).wave.tolist() == [0, 0, -1, 1, 0]


def test_waves_numbered_afresh_each_day(tmp_path):
    orders = read_orders(export(tmp_path, "Run"), columns={"wave": ["Date", "Run"]})
    assert orders.wave.tolist() == [0, 0, -1, 1, 2]


def test_a_column_that_serves_as_the_order_stays_the_order(tmp_path):
    orders = read_orders(export(tmp_path, "波次单号"))
    assert (orders.order_count, orders.wave) == (2, None)


def test_waves_of_several_files(tmp_path):
    later = export(tmp_path, "Welle", "2026-03-03 09:00,A,8\n", "later.csv")
    without = export(tmp_path, "Remark", "2026-03-03 10:00,A,8\n", "without.csv")
    assert read_orders(export(tmp_path, "Wave"), later, without).wave.tolist() == [0, 0, -1, 1, 0, 1, -1]
