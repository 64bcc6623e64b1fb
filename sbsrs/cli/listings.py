"""What inspect prints as CSV. It is for programs, so codes stand exactly as they were read."""

import csv
import sys
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sbsrs.files.columns.mapping import FIGURE_ROLES, PLACE_ROLES, RULE_ROLES, SIZE_ROLES
from sbsrs.files.formats.sheet import Cell, text_of
from sbsrs.model.bins import BinCodes
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.rules import Rules


def print_order_lines(orders: Orders) -> None:
    _print_csv(["order_id", "timestamp", "sku", "quantity"], _order_lines(orders))


def print_goods(orders: Orders, rules: Rules) -> None:
    rows = (
        (
            good.sku,
            good.name,
            *(getattr(good, role) for role in FIGURE_ROLES),
            *(good.unit_size or [None] * len(SIZE_ROLES)),
            *(getattr(rules.of(good.sku), role) for role in RULE_ROLES),
            lines,
        )
        for good, lines in zip(orders.goods, orders.lines_per_good.tolist(), strict=True)
    )
    _print_csv(["sku", "name", *FIGURE_ROLES, *SIZE_ROLES, *RULE_ROLES, "lines"], map(_as_text, rows))


def print_stock(plan: Plan, bins: BinCodes) -> None:
    rows = (
        (sku, turn, quantity, *place[:4], place.depth, str(place), bins.name(place), tote, tote_class)
        for _, own in sorted(plan.of_good.items())
        for sku, place, turn, quantity, tote, _, tote_class in own
    )
    header = ["sku", "turn", "quantity", *PLACE_ROLES, "depth", "location", "bin", "tote", "class"]
    _print_csv(header, map(_as_text, rows))


def _as_text(row: Sequence[Cell | None]) -> list[str]:
    return ["" if cell is None else text_of(cell) for cell in row]


def _order_lines(orders: Orders) -> Iterator[Sequence[str]]:
    order_ids, skus = np.array([*orders.order_ids, ""], object), np.array([good.sku for good in orders.goods], object)
    for start in range(0, len(orders), 100_000):
        part = slice(start, start + 100_000)
        times = (time.replace("T", " ") for time in orders.time[part].astype(str).tolist())
        quantities = map(text_of, orders.quantity[part].tolist())
        yield from zip(order_ids[orders.order[part]], times, skus[orders.good[part]], quantities, strict=True)


def _print_csv(header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(newline="", write_through=False)
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(rows)
    sys.stdout.flush()
