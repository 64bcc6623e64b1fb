"""From rows of stock to holdings: lots are added up, and each good's totes get their turns."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

from sbsrs.files.stock.rows import NO_STOCK, StockRow, refuse_rows
from sbsrs.model.goods import code_key
from sbsrs.model.location import Location
from sbsrs.model.plan import Holding
from sbsrs.model.site import Site

Lots = list[StockRow]  # the rows of one good in one place


def refuse_beyond(rows: Sequence[StockRow], site: Site, label: str) -> None:
    """Only for the site's own codes. A plan in plain names may come from a larger rack."""
    beyond = [(row, row.location) for row in rows if row.own_code and row.location and not site.holds(row.location)]
    parts = ("aisle", "tier", "column", "depth")
    refuse_rows(
        label,
        "has bins that count from 0",
        ((row, row.bin) for row, place in beyond if not all(getattr(place, part) for part in parts)),
        'Locations count from 1. Name the aisles or tiers in order, like tier_names = ["0", "1"], or give a bin table.',
    )
    has = dict(zip(parts, (site.aisles, site.tiers, site.columns, site.depth), strict=True))
    needs = {part: max((getattr(place, part) for _, place in beyond), default=0) for part in parts}
    size = [f"a depth of {n}" if part == "depth" else f"{n} {part}s" for part, n in needs.items() if n > has[part]]
    refuse_rows(
        label,
        f"has bins beyond this rack of {site.aisles} aisles, {site.tiers} tiers and {site.columns} columns",
        ((row, row.bin) for row, _ in beyond),
        f"A rack with {' and '.join(size)} would hold them. Set that size, or correct the bins or the bin code.",
    )


def holdings_of(rows: Sequence[StockRow], label: str, room_as_today: bool) -> list[Holding]:
    """In file order. Rows of a bin that has run empty get their reason."""
    places: dict[tuple[str, Location], Lots] = defaultdict(list)
    for row in rows:
        if row.location:
            places[code_key(row.sku), row.location].append(row)
    goods: dict[str, dict[Location, Lots]] = defaultdict(dict)
    for (key, location), lots in places.items():
        goods[key][location] = lots
    turns = {(key, place): turn for key, own in goods.items() for turn, place in enumerate(_in_turn(own), 1)}
    totes = _tote_numbers([row for row in rows if not row.reason], label)
    sharing = Counter(location for _, location in turns)
    return [
        Holding(
            lots[0].sku,
            location,
            turns[key, location],
            _sum(lot.quantity for lot in lots),
            totes.get(location, ""),
            1 / sharing[location] if room_as_today else _sum(lot.room for lot in lots),
            min((lot.tote_class for lot in lots if lot.tote_class), default=""),
        )
        for (key, location), lots in places.items()
        if (key, location) in turns
    ]


def _sum(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return math.fsum(known) if known else None


def _least(values: Iterable[float | None]) -> float:
    return min((value for value in values if value is not None), default=math.inf)


def _in_turn(own: dict[Location, Lots]) -> list[Location]:
    """One good's places, in the order in which they are picked from."""
    if len(own) == 1:
        return list(own)
    turns = {place: _least(lot.turn for lot in lots) for place, lots in own.items()}
    if min(turns.values()) < math.inf:
        return sorted(own, key=turns.__getitem__)
    quantities = {place: _least([_sum(lot.quantity for lot in lots)]) for place, lots in own.items()}
    kept = [place for place in own if quantities[place]] or list(own)[:1]
    for place in own.keys() - kept:
        for lot in own[place]:
            lot.reason = NO_STOCK
    dates = {place: _least(lot.received for lot in own[place] if lot.quantity != 0) for place in kept}
    return sorted(kept, key=(dates if min(dates.values()) < math.inf else quantities).__getitem__)


def _tote_numbers(rows: Sequence[StockRow], label: str) -> dict[Location, str]:
    in_place: dict[Location, StockRow] = {}
    of_tote: dict[str, StockRow] = {}
    crowded, torn = [], []
    for row in rows:
        if row.tote and row.location:
            first = in_place.setdefault(row.location, row)
            if code_key(first.tote) != code_key(row.tote):
                crowded.append((row, f"{row.tote} in {_where(row)}, where row {first.number} has {first.tote}"))
            first = of_tote.setdefault(code_key(row.tote), row)
            if first.location != row.location:
                torn.append((row, f"{row.tote} in {_where(row)}, which row {first.number} has in {_where(first)}"))
    cure = "Correct these rows, or read the list without its tote numbers (--map tote=)."
    refuse_rows(label, "has two tote numbers in one bin", crowded, f"A bin holds one tote. {cure}")
    refuse_rows(label, "has one tote in two bins", torn, cure)
    return {location: row.tote for location, row in in_place.items()}


def _where(row: StockRow) -> str:
    return row.bin or str(row.location)
