"""The command inspect."""

from typing import Any

import pandas as pd

from sbsrs.cli import listings
from sbsrs.cli.inputs import Flags, columns_taken, reading_of, scenario_of, stock_of
from sbsrs.cli.outputs import check_target, write_output
from sbsrs.cli.terminal import notify, print_json, print_lines
from sbsrs.errors import InputError
from sbsrs.files.stock.plans import StockReading
from sbsrs.files.tables.account import Account
from sbsrs.model.orders import Orders
from sbsrs.model.stock import in_rack
from sbsrs.studies.report.notices import date_notices

_STOCK_LABELS = {
    "rows": "Stock rows read",
    "rows_used": "Stock rows used",
    "holdings": "Holdings",
    "goods": "Goods in the rack",
    "goods_elsewhere": "Goods only outside it",
    "totes_used": "Totes",
}


def inspect(flags: Flags) -> None:
    _check_output(flags)
    scenario, reading = scenario_of(flags), reading_of(flags)
    stock = stock_of(flags["current"], reading.orders, scenario, flags) if flags["current"] else None
    orders = in_rack(reading.orders, stock.plan, flags["missing"] or "place") if stock else reading.orders
    rules = scenario.rules_for(orders)
    left_out = {reason: count for reason, count in orders.skipped.items() if reason not in reading.orders.skipped}
    notify(f"Skipped {count:,} for the reason '{reason}'." for reason, count in left_out.items())
    notify(date_notices(orders))
    notify([] if stock else orders.assumptions())
    accounts: list[Account] = [reading, stock] if stock else [reading]
    if any(flags[name] for name in ("lines", "list_goods", "list_stock", "as_json")):  # else the summary has them
        notify(line for account in accounts for line in columns_taken(account))
    if flags["skipped"]:
        _write_skipped(flags["skipped"], accounts)
    if flags["lines"]:
        listings.print_order_lines(orders)
    elif flags["list_goods"]:
        listings.print_goods(orders, rules)
    elif stock and flags["list_stock"]:
        listings.print_stock(stock.plan, scenario.bins)
    elif flags["as_json"]:
        of_stock = {"stock": _stock_facts(stock, scenario.bin_count)} if stock else {}
        print_json(_facts(orders) | {"skipped": dict(orders.skipped), "rows": reading.rows} | of_stock)
    else:
        words: dict[str, Any] = {"Rows read": reading.rows, "Rows skipped": reading.rows - len(orders)}
        words |= {name.capitalize(): value or "no order numbers" for name, value in _facts(orders).items()}
        words |= _stock_words(_stock_facts(stock, scenario.bin_count), scenario.bin_count) if stock else {}
        columns = {f"Columns of {table.label}": own for account in accounts for table, own in account.columns()}
        print_lines({name: f"{n:,}" if isinstance(n, int) else n for name, n in words.items()} | columns)


def _check_output(flags: Flags) -> None:
    check_target(flags["skipped"], flags)
    if flags["list_stock"] and not flags["current"]:
        raise InputError("--list-stock prints today's rack. Name its stock list with --current.")
    if flags["list_goods"] + flags["list_stock"] + (flags["lines"] or flags["as_json"]) > 1:
        raise InputError("Only one of --lines, --list-goods, --list-stock and --json can be printed. Choose one.")


def _write_skipped(path: str, accounts: list[Account]) -> None:
    from sbsrs.files.export.others import table_workbook

    rows = pd.concat([account.skipped_rows() for account in accounts], ignore_index=True).fillna("")
    write_output(path, table_workbook("Skipped rows", rows))


def _facts(orders: Orders) -> dict[str, Any]:
    first, last = (str(orders.time[i]).replace("T", " ") for i in (0, -1))
    return {
        "lines": len(orders),
        "orders": orders.order_count,
        "goods": len(orders.goods),
        "first": first,
        "last": last,
    }


def _stock_facts(stock: StockReading, bins: int) -> dict[str, Any]:
    plan = stock.plan
    totes = len({location for _, location in plan.rows})
    return {
        "rows": stock.rows,
        "rows_used": stock.rows - sum(plan.skipped.values()),
        "skipped": dict(plan.skipped),
        "holdings": len(plan.holdings),
        "goods": len(plan.of_good),
        "goods_elsewhere": len(plan.elsewhere),
        "totes_used": totes,
        "rack_fill": totes / bins,
    }


def _stock_words(facts: dict[str, Any], bins: int) -> dict[str, Any]:
    words = {label: facts[name] for name, label in _STOCK_LABELS.items()}
    return words | {"Rack fill": f"{facts['rack_fill']:.1%} of {bins:,} locations"}
