"""The holdings that a plan has to place, from the goods' figures or from a stock list."""

import functools
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from sbsrs.arrays import Floats, Ints, offsets
from sbsrs.errors import InputError
from sbsrs.model.capacity import units_a_tote, units_by_room
from sbsrs.model.goods import TOLERANCE, Good, code_key
from sbsrs.model.location import Location
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Holding, Plan
from sbsrs.model.scenario import Scenario
from sbsrs.model.site import Site
from sbsrs.remember import shared

MISSING = ("place", "skip")
OUTSIDE_THE_RACK, NOT_LISTED = "good stands only outside this rack", "good is not on the stock list"

_Figures = tuple[float, float, float, float]  # quantity, share, volume and weight


@dataclass(frozen=True, eq=False)
class Stock:
    """One entry a holding, by good and then by turn. `good` indexes `goods`. NaN is a figure that is not known.

    `share` is the part of a tote that a holding fills. One that is sold out has the share, volume and weight of its
    next delivery. `listed` is its row in the stock list or plan that it came from, or None if it came from its good's
    figures. Those were cut off at `most_totes` a good. `row` says where in the list it stands, with the others last.
    """

    goods: tuple[Good, ...]
    good: Ints
    quantity: Floats
    share: Floats
    volume: Floats
    weight: Floats
    listed: tuple[Holding | None, ...]
    most_totes: int
    row: Ints

    def __len__(self) -> int:
        return len(self.good)

    @functools.cached_property
    def first(self) -> Ints:
        """Good `g` has the holdings from `first[g]` up to `first[g + 1]`."""
        return offsets(np.bincount(self.good, minlength=len(self.goods)))

    @functools.cached_property
    def turn(self) -> Ints:
        return np.arange(len(self)) - self.first[self.good] + 1

    @functools.cached_property
    def fill(self) -> Floats:
        """The share, with 0 where it is not known."""
        return np.nan_to_num(self.share)

    def skus(self, holdings: Ints) -> list[str]:
        """The codes of these holdings' goods, each once."""
        return [self.goods[good].sku for good in dict.fromkeys(self.good[holdings].tolist())]

    def plan(self, where: Ints, site: Site, totes: Sequence[str] = (), classes: Sequence[str] = ()) -> Plan:
        """The holdings at these numbered locations, in the totes with these numbers and classes."""
        quantities, shares = (
            [None if math.isnan(x) else x for x in part.tolist()] for part in (self.quantity, self.share)
        )
        skus = (self.goods[good].sku for good in self.good.tolist())
        places, blank = site.located(where), [""] * len(self)
        return Plan.listing(
            map(Holding, skus, places, self.turn.tolist(), quantities, totes or blank, shares, classes or blank)
        )

    def where(self, site: Site) -> Ints:
        """The numbered location that the list gives each holding, or -1 where it has none in this rack."""
        places = (site.index(held.location) if held and site.holds(held.location) else -1 for held in self.listed)
        rack = site.aisles, site.tiers, site.columns, site.depth
        return shared(self, "where", rack, lambda: np.fromiter(places, np.int32)).copy()


def stock_of(orders: Orders, scenario: Scenario, listed: Plan | None = None, most_totes: int | None = None) -> Stock:
    """A list wins over a good's `stock_quantity`. `most_totes` lowers the scenario's cap on the totes of a good."""
    site = scenario.site
    cap = min(most_totes or site.locations, scenario.max_totes or site.locations)
    key = orders.goods, cap, site.tote_volume, site.tote_weight, site.tote_size, site.compartments
    return shared(listed or orders, "stock", key, lambda: _stock_of(orders, site, listed, cap))


def _stock_of(orders: Orders, site: Site, listed: Plan | None, cap: int) -> Stock:
    of_good = listed.of_good if listed else {}
    figures: list[_Figures] = []
    rows: list[Holding | None] = []
    counts = []
    for good in orders.goods:
        own = of_good.get(good.key, [])
        figures += _as_listed(good, own, site) if own else _from_figures(good, site, cap)
        counts.append(len(figures) - len(rows))
        rows += own or [None] * counts[-1]
    good_of = np.repeat(np.arange(len(counts), dtype=np.int32), counts)
    table = np.array(figures)
    _keep_todays_room(table, [orders.goods[good] for good in good_of.tolist()], rows, site)
    quantity, share, volume, weight = table.T.copy()
    number = {id(held): i for i, held in enumerate(listed.holdings if listed else ())}
    row = np.array([number.get(id(held), len(number)) for held in rows])
    return Stock(orders.goods, good_of, quantity, share, volume, weight, tuple(rows), cap, row)


def totes_wanted(good: Good, site: Site) -> float:
    """How many totes the good's whole stock takes."""
    return max(1.0, float(np.ceil((good.stock_quantity or 0) / units_a_tote(good, site) - TOLERANCE)))


def _from_figures(good: Good, site: Site, cap: int) -> list[_Figures]:
    """The remainder first, then the full totes. What is beyond the cap is in reserve elsewhere."""
    totes, full = totes_wanted(good, site), units_a_tote(good, site)
    if good.stock_quantity is None or totes == 1:
        return [_sized(good, good.stock_quantity, site)]
    if totes > cap:
        return [_sized(good, full, site)] * cap
    remainder = round(good.stock_quantity - (totes - 1) * full, 9)
    return [_sized(good, remainder, site), *[_sized(good, full, site)] * int(totes - 1)]


def _as_listed(good: Good, rows: list[Holding], site: Site) -> Iterator[_Figures]:
    """Rows without a quantity share evenly what the others leave of the good's stock. Else sold-out rows expect it.

    A sold-out row whose delivery cannot be sized has no share yet.
    """
    uncounted, sold_out = (sum(row.quantity == units for row in rows) for units in (None, 0))
    left = None if good.stock_quantity is None else good.stock_quantity - sum(row.quantity or 0 for row in rows)
    even = None if left is None or left < 0 or not uncounted else left / uncounted
    delivery = min(left / sold_out, units_a_tote(good, site)) if left and left > 0 and sold_out and not uncounted else 0
    for row in rows:
        units = even if row.quantity is None else row.quantity
        quantity, share, volume, weight = _sized(good, delivery if units == 0 else units, site, len(rows))
        if units == 0:
            yield 0.0, share if delivery else math.nan, volume, weight
        elif math.isnan(share) and row.room is not None and not (volume and site.tote_volume):
            yield quantity, row.room, volume, weight
        else:
            yield quantity, share, volume, weight


def _keep_todays_room(figures: Floats, goods: Sequence[Good], rows: Sequence[Holding | None], site: Site) -> None:
    """Size the sold-out rows that are not sized yet: an even part of their tote, as far as their mates leave it.

    An exported plan has that part on record.
    """
    unsized = (figures[:, 0] == 0) & np.isnan(figures[:, 1]) & ~((figures[:, 2] > 0) & bool(site.tote_volume))
    if not unsized.any():
        return
    totes: defaultdict[Location, list[tuple[int, float | None]]] = defaultdict(list)
    for i, row in enumerate(rows):
        if row:
            totes[row.location].append((i, row.room))
    limits = np.array([1, site.tote_volume or np.inf, site.tote_weight or np.inf])
    for tote in totes.values():
        if not (empty := {i: room for i, room in tote if unsized[i]}):
            continue
        compartment = 1 / min((n for n in site.compartments or () if n >= len(tote)), default=1)
        for i, room in empty.items():
            part, full = min(1 / len(tote) if room is None else room, compartment), units_a_tote(goods[i], site)
            figures[i, 1:] = part, *_sized(goods[i], part * full if full < math.inf else 0.0, site)[2:]
        sizes = np.nan_to_num(figures[[i for i, _ in tote], 1:]) / limits
        wanted = (figures[list(empty), 1:] / limits).sum(axis=0)
        left = np.maximum(1 - (sizes.sum(axis=0) - wanted), 0)
        short = wanted > left + TOLERANCE
        figures[list(empty), 1:] *= np.min(left[short] / wanted[short], initial=1)


def _sized(good: Good, quantity: float | None, site: Site, parts: int = 1) -> _Figures:
    """A good whose units are not counted has its figures spread over its `parts` holdings."""
    if quantity is None:
        return (
            math.nan,
            math.nan if good.share is None else good.share / parts,
            good.volume / parts,
            good.weight / parts,
        )
    room = units_by_room(good, site)
    if room is None:
        share = math.nan if good.share is None else good.share / parts
    else:
        share = quantity / room if room else max(quantity, 1)  # a unit that fits no tote takes a whole one
    volume = quantity * good.unit_volume if good.unit_volume else good.volume / parts
    return quantity, share, volume, quantity * good.unit_weight if good.unit_weight else good.weight / parts


def in_rack(orders: Orders, plan: Plan, missing: str = "place") -> Orders:
    """The orders as they concern a rack with this stock.

    Goods that only the list has still take up room, and those that were not among the busiest get their lines back.
    Goods that stand only outside the rack leave with their lines, and so do all that the list lacks if `missing` is
    "skip".
    """
    key = plan.digest, missing
    return shared(orders, "in_rack", key, lambda: _in_rack(orders, plan, missing))


def _in_rack(orders: Orders, plan: Plan, missing: str) -> Orders:
    known = {good.key: good for good in orders.beyond_scope}
    orders = orders.with_goods({code_key(sku): known.get(code_key(sku)) or Good(sku) for sku, _ in plan.rows}.values())
    orders = orders.with_less_busy()
    elsewhere = set(map(code_key, plan.elsewhere))
    absent = np.array([good.key not in plan.of_good for good in orders.goods])
    outside = absent & np.array([good.key in elsewhere for good in orders.goods])
    reasons = {OUTSIDE_THE_RACK: outside, NOT_LISTED: absent & ~outside & (missing == "skip")}
    kept = ~(reasons[OUTSIDE_THE_RACK] | reasons[NOT_LISTED])
    if kept.all():
        return orders
    if not kept[orders.good].any():
        raise InputError("None of the ordered goods stands in this rack. Check the stock list and its bin codes.")
    counts = {reason: int(goods[orders.good].sum()) for reason, goods in reasons.items()}
    skipped = {**orders.skipped, **{reason: count for reason, count in counts.items() if count}}
    return replace(orders.of_goods(kept), skipped=skipped)
