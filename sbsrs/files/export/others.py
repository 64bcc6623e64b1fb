"""The smaller workbooks: a single table, and the empty template."""

import pandas as pd

from sbsrs.files.export.book import HEADER, Book, cell


def table_workbook(name: str, table: pd.DataFrame) -> bytes:
    book = Book()
    book.table(name, table)
    return book.to_bytes()


def template_workbook() -> bytes:
    book = Book()
    sheets = {
        "Orders": {"order_id": "@", "timestamp": "yyyy-mm-dd hh:mm", "sku": "@", "quantity": "General"},
        "Goods": {"sku": "@", "name": "@", "stock_quantity": "General", "max_quantity": "General"},
    }
    for name, formats in sheets.items():
        sheet = book.sheet(name, [20] * len(formats))
        for letter, number_format in zip("ABCD", formats.values(), strict=True):
            sheet.column_dimensions[letter].number_format = number_format  # so that a typed 007 stays 007
        sheet.append([cell(sheet, column, **HEADER) for column in formats])
    help_lines = {
        "Orders": "One row for each order line. Only timestamp and sku are required.",
        "timestamp": "When the line came in, like 2026-03-14 08:05.",
        "Goods": "Optional: one row for each good.",
        "stock_quantity": "How many units are kept in the rack.",
        "max_quantity": "How many units would fill a tote on their own.",
        "Site rules": "Goods may also have the columns group, alone, max_tier, pin, oldest_first, unit_weight and "
        "unit_volume.",
    }
    book.lines("Help", [("How to fill this in", None), *help_lines.items()])
    return book.to_bytes()
