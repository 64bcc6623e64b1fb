"""Reading a plan: an exported workbook, a table with the columns of its Plan sheet, or a list of stock by bin."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.errors import InputError, listing
from sbsrs.files.columns.mapping import Mapped, Mapping
from sbsrs.files.formats.sheet import Sheet
from sbsrs.files.stock.classes import read_classes
from sbsrs.files.stock.holdings import holdings_of, refuse_beyond
from sbsrs.files.stock.known_codes import KnownCodes
from sbsrs.files.stock.lists import FORMAT_LABEL, OUTSIDE_SHEET, PLAN_FORMAT, StockList, find_stock
from sbsrs.files.stock.rows import OUTSIDE, STOCK_REASONS, RowReader, StockRow
from sbsrs.files.tables.account import Account
from sbsrs.files.tables.table import Table
from sbsrs.files.values.codes import Codes
from sbsrs.model.bins import BinCodes
from sbsrs.model.goods import code_key
from sbsrs.model.location import Location
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.scenario import Scenario

__all__ = ["FORMAT_LABEL", "OUTSIDE_SHEET", "PLAN_FORMAT", "StockReading", "read_plan", "read_stock"]


@dataclass(frozen=True, eq=False)
class StockReading(Account):
    """A plan, with the account of how it was read."""

    plan: Plan
    reasons: list[tuple[Table, Ints]]
    stock: StockList
    reason_names = STOCK_REASONS

    def _mapped(self) -> list[Mapped]:
        return self.stock.tables


def read_plan(
    sheets: Sequence[Sheet],
    orders: Orders,
    scenario: Scenario,
    chosen: Mapping | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> Plan:
    """`chosen` names the columns of some of the STOCK_ROLES."""
    return read_stock(find_stock(sheets, chosen, orders, scenario.bins), orders, scenario, decimal, date_order).plan


def read_stock(
    stock: StockList,
    orders: Orders | None,
    scenario: Scenario,
    decimal: str | None = None,
    date_order: str | None = None,
) -> StockReading:
    """A row without a bin is a good that has no place yet."""
    stock.refuse_unclear()
    known, label, mapping = KnownCodes(orders), stock.table.label, stock.mapping
    readers = [RowReader(mapped, known, scenario.bins, len(stock.tables) > 1) for mapped in stock.tables]
    rows = [row for reader in readers for row in reader.read(decimal, date_order)]
    used, outside = ([row for row in rows if row.reason == reason] for reason in ("", OUTSIDE))
    if not used:
        _refuse_empty(outside, scenario.bins, label)
    refuse_beyond(used, scenario.site, label)
    exported = bool(mapping["turn"]) and "fill_share" in stock.table.names
    is_list = not exported and bool(mapping["quantity"] or any(row.own_code for row in used))
    if orders and is_list:
        _refuse_strangers(used + outside, known, orders, stock)
    of_classes = read_classes(stock.tables, [reader.rows for reader in readers])
    holdings = holdings_of(used, label, room_as_today=is_list)
    here = {code_key(held.sku) for held in holdings}
    away = {
        code_key(sku): sku
        for sku in (*known.note(Codes(np.zeros(0, int), list(stock.elsewhere))), *(row.sku for row in outside))
    }
    notices = [*stock.notices, *(notice for reader in readers for notice in reader.notices), *of_classes]
    if outside:
        bins = listing(dict.fromkeys(row.bin for row in outside), 5)
        notices.append(f"{label}: these bins are taken to be outside this rack: {bins}.")
    about: dict[str, Any] = {
        "elsewhere": tuple(sku for key, sku in away.items() if key not in here),
        "source": stock.table.sheet.file,
        "skipped": dict(Counter(sorted((row.reason for row in rows if row.reason), key=STOCK_REASONS.index))),
        "notices": tuple(dict.fromkeys(notices)),
        "spellings": known.as_listed,
    }
    classed = any(held.tote_class for held in holdings)
    detailed = is_list or classed or any(mapping[role] for role in ("turn", "tote", "received"))
    plan = Plan.listing(holdings, **about) if detailed else Plan(tuple(held[:2] for held in holdings), **about)
    reasons = [np.array([STOCK_REASONS.index(row.reason) for row in reader.rows], np.int32) for reader in readers]
    return StockReading(plan, [(part.table, own) for part, own in zip(stock.tables, reasons, strict=True)], stock)


def _refuse_empty(outside: Sequence[StockRow], bins: BinCodes, label: str) -> None:
    if not outside:
        raise InputError(f"{label} gives no good a location. Add a row for each good.")
    first, example = outside[0], bins.name(bins.table[0][1] if bins.table else Location(1, "L", 3, 5))
    if bins:
        raise InputError(
            f"No bin of {label} fits the site's bin {'table' if bins.table else 'code'}: row {first.number} has "
            f"{first.bin}, and a bin of this rack reads like {example}. Correct it on the Site page or in the site "
            "file, or choose another column (--map bin=NAME)."
        )
    raise InputError(
        f"{label}, row {first.number}: '{first.bin}' is not a location like {example}, and no bin code is set. Say "
        "which part of your code is what on the Site page, or in a site file (--site) with a line like: "
        'bin_code = "{aisle:02}-{column:03}-{tier:02}-{side}"'
    )


def _refuse_strangers(rows: Sequence[StockRow], known: KnownCodes, orders: Orders, stock: StockList) -> None:
    if not any(row.sku in known for row in rows):
        own = listing((f"{row.sku} (row {row.number})" for row in rows[:3]), 3)
        raise InputError(
            f"{stock.table.label} shares no code with the orders. Its column {' + '.join(stock.mapping['sku'])} has "
            f"{own}, and the orders have {listing(good.sku for good in orders.goods[:3])}. Check that both are of "
            "the same site, or choose another column (--map stock.sku=NAME)."
        )
