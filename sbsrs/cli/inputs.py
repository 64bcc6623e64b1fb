"""From flags to orders, a scenario and a plan."""

import glob
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from sbsrs.cli.flags import COLUMN_FLAGS, SETTING_NAMES
from sbsrs.cli.terminal import notify
from sbsrs.errors import InputError, listing
from sbsrs.files.columns.mapping import ORDER_ROLES, STOCK_ROLES
from sbsrs.files.formats.detect import open_path, read_bytes
from sbsrs.files.orders.history import Reading
from sbsrs.files.orders.paths import read_paths
from sbsrs.files.site_file import parse_site
from sbsrs.files.stock.lists import find_stock
from sbsrs.files.stock.plans import StockReading, read_stock
from sbsrs.files.tables.account import Account
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.scenario import Scenario

Flags = dict[str, Any]


def given(flags: Flags, names: tuple[str, ...]) -> Flags:
    return {name: flags[name] for name in names if flags[name] is not None}


def pairs(texts: tuple[str, ...], flag: str, example: str) -> list[tuple[str, str]]:
    for text in texts:
        if "=" not in text:
            raise InputError(f"{flag} {text} has no = in it. Write it like {flag} {example}.")
    return [(text.partition("=")[0].strip(), text.partition("=")[2].strip()) for text in texts]


def _mapped(flags: Flags, of_stock: bool) -> dict[str, list[str]]:
    """What --map says of the orders and goods, or of the stock list."""
    columns: dict[str, list[str]] = {}
    for role, name in pairs(flags["roles"], "--map", "max_quantity=Capacity"):
        own = role.removeprefix("stock.")
        if (own in STOCK_ROLES and (own != role or own not in ORDER_ROLES)) == of_stock:
            columns.setdefault(own if of_stock else role, []).extend([name] if name else [])
    return columns


def _skipped(account: Account, counts: Mapping[str, int], where: str = "") -> list[str]:
    return [
        f"Skipped {count:,}{where} for the reason '{reason}': row "
        f"{', '.join(account.row_numbers(reason))}{', ...' * (count > 5)}"
        for reason, count in counts.items()
    ]


def columns_taken(account: Account) -> list[str]:
    return [f"Columns of {table.label}: {words}" for table, words in account.columns()]


def _where(flags: Flags) -> dict[str, list[str]]:
    where: dict[str, list[str]] = {}
    for name, values in pairs(flags["where"], "--where", '"Movement Type=601,602"'):
        where.setdefault(next((own for own in where if own.casefold() == name.casefold()), name), []).append(values)
    return where


def order_files(flags: Flags) -> list[str]:
    """Windows' shells leave patterns like *.xlsx to the program. Excel's ~$ files mark an open workbook."""
    if sys.platform != "win32":
        return list(flags["orders"])
    files = []
    for name in flags["orders"]:
        found = [] if Path(name).exists() else glob.glob(name, recursive=True)  # noqa: PTH207 (it may be absolute)
        files += sorted(path for path in found if not Path(path).name.startswith("~$")) or [name]
    return files


def orders_of(flags: Flags) -> Orders:
    reading = reading_of(flags)
    notify(columns_taken(reading))
    return reading.orders


def reading_of(flags: Flags) -> Reading:
    columns = {role: list(flags[flag]) for flag, role in COLUMN_FLAGS.items() if flags[flag]}
    for role, names in _mapped(flags, of_stock=False).items():
        columns.setdefault(role, []).extend(names)
    choices = given(flags, ("sheets", "date_order", "decimal", "negative_picks", "first_day", "last_day", "top"))
    reading = read_paths(
        order_files(flags),
        flags["goods"],
        flags["encoding"],
        columns=columns,
        where=_where(flags),
        exclude=flags["exclude"],
        **choices,
    )
    notify([*_skipped(reading, reading.orders.skipped), *reading.orders.notices])
    return reading


def scenario_of(flags: Flags) -> Scenario:
    site = Path(flags["site"] or "")
    settings, rules, bins = parse_site(read_bytes(site) if flags["site"] else b"", site.name, site.parent)
    return Scenario(rules=rules, bins=bins).changed(settings | given(flags, SETTING_NAMES))


def stock_of(path: str, orders: Orders, scenario: Scenario, flags: Flags) -> StockReading:
    """The orders' --sku-column holds here too, if the list has such a column."""
    own = {role: tuple(names) for role, names in _mapped(flags, of_stock=True).items()}
    chosen = ({"sku": flags["sku_column"]} if flags["sku_column"] else {}) | own
    stock = find_stock(open_path(path, flags["encoding"]), chosen, orders, scenario.bins)
    for role, names in own.items():
        if len(names) > 1 and role != "sku":
            raise InputError(f"Too many columns are named for {role}: {', '.join(names)}. Name one.")
        if missing := [name for name in names if not stock.table.find(name)]:
            raise InputError(
                f"{stock.table.label} has no column '{missing[0]}' to use as {role}. "
                f"Its columns are: {listing(stock.table.names, 30)}."
            )
    reading = read_stock(stock, orders, scenario, flags["decimal"], flags["date_order"])
    notify([*_skipped(reading, reading.plan.skipped, f" of {reading.plan.source}"), *reading.plan.notices])
    return reading


def plan_of(path: str, orders: Orders, scenario: Scenario, flags: Flags) -> Plan:
    reading = stock_of(path, orders, scenario, flags)
    notify(columns_taken(reading))
    return reading.plan
