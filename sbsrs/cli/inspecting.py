"""The command inspect."""

import csv
import sys

import numpy as np

from sbsrs.cli.inputs import Flags, check_target, reading_of
from sbsrs.cli.terminal import notify, print_json, print_lines
from sbsrs.files.formats.sheet import text_of
from sbsrs.model.orders import Orders


def inspect(flags: Flags) -> None:
    check_target(flags["skipped"], flags)
    reading = reading_of(flags)
    orders = reading.orders
    notify(orders.assumptions())
    if flags["skipped"]:
        from sbsrs.api import write_file
        from sbsrs.files.export.others import table_workbook

        write_file(flags["skipped"], table_workbook("Skipped rows", reading.skipped_rows()))
    first, last = (str(orders.time[i]).replace("T", " ") for i in (0, -1))
    facts = {
        "lines": len(orders),
        "orders": orders.order_count,
        "goods": len(orders.goods),
        "first": first,
        "last": last,
    }
    rows = len(orders) + sum(orders.skipped.values())
    if flags["lines"]:
        _print_order_lines(orders)
    elif flags["as_json"]:
        print_json(facts | {"skipped": dict(orders.skipped), "rows": rows})
    else:
        words = {
            name.capitalize(): f"{value:,}" if isinstance(value, int) else value or "no order numbers"
            for name, value in facts.items()
        }
        columns = {f"Columns of {table.label}": mapping for table, mapping in reading.columns()}
        print_lines({"Rows read": f"{rows:,}", "Rows skipped": f"{rows - len(orders):,}"} | words | columns)


def _print_order_lines(orders: Orders) -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(newline="", write_through=False)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(["order_id", "timestamp", "sku", "quantity"])
    order_ids, skus = np.array([*orders.order_ids, ""], object), np.array([good.sku for good in orders.goods], object)
    for start in range(0, len(orders), 100_000):
        part = slice(start, start + 100_000)
        times = (time.replace("T", " ") for time in orders.time[part].astype(str).tolist())
        quantities = map(text_of, orders.quantity[part].tolist())
        writer.writerows(zip(order_ids[orders.order[part]], times, skus[orders.good[part]], quantities, strict=True))
    sys.stdout.flush()
