"""What the planner should know about a request: gaps in today's rack, and rules that apply to nothing."""

import numpy as np
import pandas as pd

from sbsrs.errors import listing
from sbsrs.model.capacity import units_by_room
from sbsrs.model.check import placed_faults
from sbsrs.model.goods import TOLERANCE, code_key
from sbsrs.model.orders import Orders
from sbsrs.model.scenario import Scenario
from sbsrs.model.stock import NOT_LISTED, OUTSIDE_THE_RACK, Stock, totes_wanted
from sbsrs.studies.run.request import Request
from sbsrs.studies.run.working_days import stray_lines

# The unit of each limit, and a range that takes in all that shuttles carry.
_USUAL_TOTES = {"tote_weight": ("kg", 1, 60), "tote_volume": ("litres", 2, 500), "tote_size": ("mm", 200, 2000)}


def stock_notices(stock: Stock, scenario: Scenario) -> list[str]:
    """What is assumed about holdings whose figures are missing or too large."""
    site, notices = scenario.site, []

    def note(holdings: np.ndarray, text: str) -> None:
        if skus := stock.skus(np.flatnonzero(holdings)):
            some = f"{len(skus):,} of the goods ({listing(skus)})"
            notices.append(text.format(goods="all goods" if len(skus) == len(stock.goods) > 1 else some))

    rooms = [units_by_room(good, site) for good in stock.goods]
    sized = np.array(
        [room is not None or good.share is not None for good, room in zip(stock.goods, rooms, strict=True)]
    )
    unfit = np.array([room == 0 for room in rooms])[stock.good]
    sold_out = (stock.quantity == 0) & np.array([row is not None for row in stock.listed])
    by_volume = (stock.volume > 0) & bool(site.tote_volume)
    note(
        np.isnan(stock.share) & ~by_volume,
        "Without stock_quantity and max_quantity, {goods} are taken to fill no room, so only the number of goods "
        "limits their totes.",
    )
    note(
        ~np.isnan(stock.share) & ~sized[stock.good] & ~sold_out,
        "Without capacity figures, {goods} are taken to need the room that they have today: a half of a tote that two "
        "share, a third of one that three share, and so on.",
    )
    note(
        sold_out,
        "As they are sold out, {goods} keep room for their next delivery: their stock_quantity, or else the room that "
        "they have today. Moving them takes no repack minutes.",
    )
    note(unfit, "By their dimensions, {goods} fit no tote. Each unit gets a tote to itself. Check them and tote_size.")
    largest = np.max(
        [stock.fill, stock.volume / (site.tote_volume or np.inf), stock.weight / (site.tote_weight or np.inf)], 0
    )
    note(
        (largest > 1 + TOLERANCE) & ~unfit,
        "For {goods}, a holding exceeds what one tote takes. It is not split, and gets a tote to itself.",
    )
    wanted = np.array([totes_wanted(good, site) for good in stock.goods])[stock.good]
    cap, fitted = stock.most_totes, stock.most_totes < (scenario.max_totes or np.inf)
    cause = "The whole stock does not fit the rack, so a good gets" if fitted else "By max_totes, a good gets"
    note(
        (wanted > cap) & np.array([row is None for row in stock.listed]),
        f"{cause} at most {cap:,} tote{'s' * (cap > 1)}. For {{goods}}, the rest is taken to be in reserve elsewhere.",
    )
    return notices


def _scope_notices(request: Request) -> list[str]:
    """What becomes of the goods that the rack holds beyond the scope."""
    stocked, known, notices = request.stocked, {good.key for good in request.orders.goods}, []
    rack = "The given plan" if request.given else "Today's rack"
    extra = [
        (good.sku, n) for good, n in zip(stocked.goods, stocked.lines_per_good, strict=True) if good.key not in known
    ]
    if timed := {sku: lines for sku, lines in extra if lines}:
        notices.append(
            f"{rack} also holds goods that are not among the busiest: {listing(timed)}. Their order lines "
            f"({sum(timed.values()):,}) are timed after all and count in every figure, since a plan could otherwise "
            "slow them down unnoticed."
        )
    if request.current and (idle := [sku for sku, lines in extra if not lines]):
        notices.append(
            f"{rack} also holds goods that are not ordered, or are outside the scope: {listing(idle)}. They "
            "keep a place, but it may be a slow one, which the saving does not count. If they do have orders, widen "
            "the scope before you move stock."
        )
    return notices


def _unit_notices(request: Request) -> list[str]:
    """A limit that was written in the goods sheet's own unit no longer fits the converted figures."""
    notices = []
    for name in request.orders.converted:
        (unit, low, high), limit = _USUAL_TOTES[name], getattr(request.scenario.site, name)
        if limit and not low <= (largest := np.max(limit)) <= high:
            notices.append(
                f"The goods' figures were converted to {unit}, so {name} counts as {largest:,g} {unit}, which is "
                f"unusual for a tote. If it is in another unit, give it in {unit}."
            )
    return notices


def today_notices(request: Request) -> list[str]:
    """What today's rack lacks or breaks."""
    current, goods, notices = request.current, request.stocked.goods, _scope_notices(request)
    if current is None:
        return notices
    if new := [good.sku for good in goods if good.key not in current.of_good]:
        notices.append(
            f"Today's rack has no place for {len(new):,} of the goods ({listing(new)}). They are placed as new goods, "
            "outside the budgets. In the timing of today's rack they stand in the fullest totes that have room. If "
            "they are not kept in this rack, leave their lines out (--missing skip)."
        )
    if broken := placed_faults(current, request.stocked, request.scenario):
        more = f" There are {len(broken) - 10:,} more faults." if len(broken) > 10 else ""
        notices.append(f"Today's rack breaks limits or rules, which the new plan mends. {' '.join(broken[:10])}{more}")
    return notices


def batching_notices(orders: Orders, scenario: Scenario) -> list[str]:
    """What to know about the batches before a run."""
    notices = []
    if scenario.batch_orders and scenario.batch_by != "orders":
        notices.append("The orders a batch have no effect unless batches go by orders (--batch-by orders).")
    if scenario.batch_by == "wave" and orders.wave is not None:
        if blank := int(np.sum(orders.wave < 0)):
            notices.append(f"Lines without a wave: {blank:,}. They are batched by the window.")
        times = pd.Series(orders.time[orders.wave >= 0]).groupby(orders.wave[orders.wave >= 0])
        if long := int(np.sum(times.max() - times.min() > np.timedelta64(1, "D"))):
            notices.append(
                f"Waves that span more than a day: {long:,}. Each is one batch. If wave numbers start again every "
                "day, choose the date's column as part of the wave too (--map wave=COLUMN)."
            )
    return notices


def date_notices(orders: Orders) -> list[str]:
    """Lines dated far from all others are most often typing errors, or dates read the wrong way round."""
    stray = stray_lines(orders.time)
    if not stray.any():
        return []
    days = orders.time.astype("datetime64[D]")
    dates, (first, last) = np.unique(days[stray]), days[~stray][[0, -1]]
    ends = [f"a first day of {first} (--from)"] if dates[0] < first else []
    ends += [f"a last day of {last} (--to)"] if dates[-1] > last else []
    cure = f", or narrow the scope with {' and '.join(ends)}" if ends else ""
    return [
        f"Order lines with stray dates, weeks away from all others: {stray.sum():,}, on {listing(map(str, dates))}. "
        f"The rest run from {first} to {last}. Each stray date counts as a working day, which can lower the saving a "
        f"day. Correct the dates in the file{cure}."
    ]


def uncoded_notice(scenario: Scenario) -> str:
    """Empty if every location of the rack has a bin code."""
    site = scenario.site
    lacking = np.flatnonzero(~scenario.has_bin & (np.arange(site.locations) % 2 < site.sides))
    if not len(lacking):
        return ""
    if np.array_equal(lacking, np.arange(1, site.locations, 2)):
        return (
            "The bin codes name no side, so the rack is taken to have one, and only the left is used. If it has two, "
            "give the bin code a part for the side."
        )
    return (
        f"{len(lacking):,} locations have no bin code, and are not used, such as {site.located(lacking[:1])[0]}. If "
        "they exist, add them to the bin codes."
    )


def notices_of(request: Request) -> list[str]:
    scenario, goods, notices = request.scenario, request.stocked.goods, today_notices(request)
    notices += date_notices(request.orders) + batching_notices(request.orders, scenario) + _unit_notices(request)
    for reason in (OUTSIDE_THE_RACK, NOT_LISTED):
        if count := request.stocked.skipped.get(reason):
            notices.append(f"Order lines left out because their {reason}: {count:,}.")
    rules, known = scenario.rules_for(request.orders), {good.key for good in goods + request.stocked.beyond_scope}
    if strangers := [rule.sku for rule in rules.goods if code_key(rule.sku) not in known]:
        notices.append(f"These goods have rules, but are not among the goods: {listing(strangers)}.")
    overruled = request.orders.rules.only(
        lambda sku, name, value: scenario.rules.of(sku).given().get(name, value) != value
    )
    if overruled.goods:
        notices.append(
            f"Your site rules differ from the goods sheet, and win over it, for: {listing(overruled.goods)}. The "
            "brackets show what the sheet says."
        )
    groups = {rules.of(good.sku).group_key for good in goods}
    if unused := [name for pair in rules.keep_apart for name in pair if code_key(name) not in groups]:
        notices.append(f"These groups are to be kept apart, but no good is in them: {listing(dict.fromkeys(unused))}.")
    if uncoded := uncoded_notice(scenario):
        notices.append(uncoded)
    if outside := [location for location in rules.blocked if not scenario.site.holds(location)]:
        notices.append(f"These blocked locations are not in this rack: {listing(map(scenario.bins.name, outside))}.")
    for measure, limit in (("volume", scenario.site.tote_volume), ("weight", scenario.site.tote_weight)):
        if limit and (unknown := [g.sku for g in goods if not (getattr(g, measure) or getattr(g, f"unit_{measure}"))]):
            notices.append(
                f"{len(unknown):,} goods lack unit_{measure}, and count as 0 towards the tote "
                f"{measure} limit: {listing(unknown)}."
            )
    return notices
