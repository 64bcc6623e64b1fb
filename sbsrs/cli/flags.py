"""The groups of flags that several commands share. A flag left out is None, so that the site file can speak."""

from collections.abc import Callable
from typing import Any

import click

from sbsrs.files.values.days import DATE_ORDERS
from sbsrs.model.options import EFFORTS, GA_RANGES, METHODS, GaSettings
from sbsrs.model.scenario import BATCHINGS, PICKINGS, PRICE_RANGES, PUT_AWAYS, SEQUENCINGS, TIMINGS
from sbsrs.model.stock import MISSING

Decorator = Callable[[Any], Any]

SETTING_NAMES = (
    "ngmax",
    "shuttles",
    "window",
    "aisles",
    "tiers",
    "columns",
    "timing",
    "sequencing",
    "max_totes",
    "max_fill",
    "lifts",
    "depth",
    "sides",
    "stations",
    "batch_by",
    "batch_orders",
    "growth",
    *PRICE_RANGES,
    "put_away",
    "in_flight",
    "loop_seconds",
    "picking",
    "portions",
)
SEARCH_NAMES = ("method", "effort", "time_limit", "seed", "robust", *GA_RANGES)
COLUMN_FLAGS = {
    "order_column": "order_id",
    "timestamp_column": "timestamp",
    "sku_column": "sku",
    "quantity_column": "quantity",
}


def _group(*flags: Decorator) -> Decorator:
    def add(command: Any) -> Any:
        for flag in reversed(flags):
            command = flag(command)
        return command

    return add


reading = _group(
    click.argument("orders", nargs=-1, required=True),
    click.option("--goods", metavar="FILE", help="Goods figures and rules in a file of their own."),
    click.option("--sheet", "sheets", multiple=True, metavar="NAME", help="A sheet to read orders from. Repeatable."),
    click.option("--order-column", multiple=True, metavar="NAME", help="The column of order numbers."),
    click.option("--timestamp-column", multiple=True, metavar="NAME", help="Give it twice for date and time apart."),
    click.option("--sku-column", multiple=True, metavar="NAME", help="Give it twice for a code in two columns."),
    click.option("--quantity-column", multiple=True, metavar="NAME", help="The column of quantities."),
    click.option(
        "--map", "roles", multiple=True, metavar="ROLE=NAME", help="The column of any role; none if NAME is empty."
    ),
    click.option("--date-order", type=click.Choice(list(DATE_ORDERS)), help="Where the dates leave it open."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="Where the numbers leave it open."),
    click.option("--encoding", metavar="NAME", help="Of a text file, such as cp1252."),
    click.option("--negative-picks", is_flag=True, help="For stock movements, in which picks are negative."),
    click.option(
        "--where", multiple=True, metavar="COLUMN=A,B", help="Keep only the rows with one of these values. Repeatable."
    ),
    click.option("--from", "first_day", metavar="YYYY-MM-DD", help="The first day to use."),
    click.option("--to", "last_day", metavar="YYYY-MM-DD", help="The last day to use."),
    click.option("--top", type=int, metavar="N", help="Keep only the N goods with most lines."),
    click.option("--exclude", multiple=True, metavar="CODES", help="Codes to leave out, with commas; * is a wildcard."),
    click.option(
        "--missing",
        type=click.Choice(MISSING),
        default="place",
        help="Ordered goods that the stock list lacks: give them a place, or skip their lines.  [default: place]",
    ),
)
settings = _group(
    click.option("--ngmax", type=int, help="Goods per tote, N^GMax.  [default: 4]"),
    click.option("--shuttles", type=int, help="Shuttles per aisle.  [default: 4]"),
    click.option("--window", type=int, help="Batch window in minutes.  [default: 60]"),
    click.option("--aisles", type=int, help="[default: 3]"),
    click.option("--tiers", type=int, help="[default: 8]"),
    click.option("--columns", type=int, help="[default: 45]"),
    click.option(
        "--timing", type=click.Choice(TIMINGS), help="Under dispatch, machines take what is ready.  [default: overlap]"
    ),
    click.option("--sequencing", type=click.Choice(SEQUENCINGS), help="Not under dispatch.  [default: optimized]"),
    click.option("--put-away", type=click.Choice(PUT_AWAYS), help="Where a tote goes back to.  [default: fixed]"),
    click.option("--in-flight", type=int, metavar="N", help="The most totes of an aisle out at once.  [default: 12]"),
    click.option("--loop-seconds", type=float, help="From a tote's delivery until it may go back.  [default: 20]"),
    click.option(
        "--picking", type=click.Choice(PICKINGS), help="Under fewest, any tote of a good may serve.  [default: oldest]"
    ),
    click.option("--portions", type=int, metavar="N", help="A plan may divide stock into 1/N of a tote.  [default: 1]"),
    click.option(
        "--seconds-a-refill", type=float, help="What a refill takes a person, for the payback.  [default: 20]"
    ),
    click.option("--max-totes", type=int, metavar="N", help="The most totes of one good. The rest is in reserve."),
    click.option(
        "--max-fill", type=float, metavar="SHARE", help="Use at most this share of the locations.  [default: 1]"
    ),
    click.option("--lifts", type=int, help="Lifts per aisle, 1 or 2.  [default: 1]"),
    click.option("--depth", type=int, help="2 for a double-deep rack.  [default: 1]"),
    click.option("--sides", type=int, help="1 for a rack on the left of each aisle only.  [default: 2]"),
    click.option("--stations", type=int, help="Pick stations for all aisles. 0 leaves picking out.  [default: 0]"),
    click.option("--batch-by", type=click.Choice(BATCHINGS), help="[default: window]"),
    click.option("--batch-orders", type=int, metavar="N", help="The orders in a batch, with --batch-by orders."),
    click.option("--growth", type=float, help="The factor on each day's orders.  [default: 1]"),
    click.option("--repack-minutes", type=float, help="What a repack takes a person, for the payback.  [default: 2]"),
    click.option(
        "--site-hour", type=float, help="Hours of one person that an hour of machine time is worth.  [default: 1]"
    ),
    click.option("--horizon-days", type=int, metavar="N", help="Working days for work to pay back in.  [default: 120]"),
    click.option("--site", metavar="FILE.toml", help="Everything else of the site, and its rules. Flags win over it."),
)
search = _group(
    click.option("--method", type=click.Choice(METHODS), help="[default: hybrid]"),
    click.option("--effort", type=click.Choice(EFFORTS), help="[default: standard]"),
    click.option("--time-limit", type=float, metavar="SECONDS", help="Replaces the effort."),
    click.option("--seed", type=int, help="[default: 0]"),
    click.option("--robust", is_flag=True, help="Plan for future orders, at some cost on the given ones."),
    *(
        click.option(
            f"--{name.replace('_', '-')}", type=type(default), help=f"Of the method paper.  [default: {default}]"
        )
        for name, default in vars(GaSettings()).items()
    ),
    click.option("--current", metavar="PLAN", help="Today's rack, as a list of stock by bin or an earlier export."),
    click.option("--max-moves", type=int, metavar="N", help="Move at most N holdings from today's place."),
    click.option("--max-repacks", type=int, metavar="N", help="Repack at most N holdings. 0 moves whole totes only."),
    click.option(
        "--holdout", type=float, metavar="SHARE", help="Keep this share of the days, the latest, for a check."
    ),
    click.option("--no-cache", is_flag=True, help="Neither use nor store cached results."),
)
for_wms = _group(
    click.option(
        "--classes", metavar="FILE.csv", help="With --put-away nearest or zones: write classes, aisles and tote-mates."
    ),
    click.option("--zones", metavar="FILE.csv", help="With --put-away zones: write each bin's zone."),
    click.option("--exact-codes", is_flag=True, help="In CSV files, put no apostrophe before a code like -RET-5."),
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON value.")
output = _group(click.option("--out", metavar="FILE.xlsx", help="Write a workbook."), as_json)
