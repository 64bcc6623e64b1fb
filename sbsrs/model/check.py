"""The plan checker. It shares no code with the search, and runs before every export."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from sbsrs.errors import InputError, listing
from sbsrs.model.goods import TOLERANCE
from sbsrs.model.location import Location
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.rules import Rules
from sbsrs.model.scenario import Scenario
from sbsrs.model.site import Site
from sbsrs.model.stock import Stock, stock_of


class Content(NamedTuple):
    """A holding, as its tote's limits see it."""

    sku: str
    turn: int
    share: float
    volume: float
    weight: float


def contents_of(stock: Stock) -> list[Content]:
    skus = (stock.goods[good].sku for good in stock.good.tolist())
    return list(map(Content, skus, *(part.tolist() for part in (stock.turn, stock.fill, stock.volume, stock.weight))))


def faults(plan: Plan, orders: Orders, scenario: Scenario) -> list[str]:
    """Every way in which `plan` breaks constraints (15) to (23) or a site rule, a sentence each."""
    missing = [good.sku for good in orders.goods if good.key not in plan.of_good]
    return [f"These goods have no location: {listing(missing)}."] * bool(missing) + placed_faults(
        plan, orders, scenario
    )


def placed_faults(plan: Plan, orders: Orders, scenario: Scenario) -> list[str]:
    """The faults of the holdings that the plan does place."""
    stock, totes = stock_of(orders, scenario, plan, most_totes=1), defaultdict(list)
    for row, content in zip(stock.listed, contents_of(stock), strict=True):
        if row:
            totes[row.location].append(content)
    found, rules = [], scenario.rules_for(orders)
    if scenario.max_fill < 1 and len(totes) > scenario.most_totes:
        found.append(f"{len(totes):,} locations are in use, and max_fill allows {scenario.most_totes:,}.")
    blocked = set(rules.blocked)
    for location, tote in sorted(totes.items()):
        found += place_faults(location, tote, scenario, rules, location in blocked)
        found += (f"{scenario.bins.name(location)} {fault}" for fault in tote_faults(tote, scenario, rules))
    return found


def refuse_faults(found: list[str], opening: str, cure: str) -> None:
    if found:
        more = f" There are {len(found) - 6:,} more faults." if len(found) > 6 else ""
        raise InputError(f"{opening} {' '.join(found[:6])}{more} {cure}")


def place_faults(
    location: Location, tote: Sequence[Content], scenario: Scenario, rules: Rules, blocked: bool
) -> Iterator[str]:
    """What is wrong with this tote standing here."""
    site, name = scenario.site, scenario.bins.name
    if not site.holds(location):
        yield (
            f"{name(location)} ({_names(tote)}) is outside this rack of {site.aisles} aisles, {site.tiers} tiers "
            f"and {site.columns} columns."
        )
    elif not scenario.has_bin[site.index(location)]:
        yield f"{name(location)} ({_names(tote)}) is no bin of this site: it has no bin code, or no rack on its side."
    if blocked:
        yield f"{name(location)} is blocked, but holds {_names(tote)}."
    for held in tote if rules.goods else ():
        rule = rules.of(held.sku)
        if rule.pin and held.turn == 1 and rule.pin != location:
            yield f"{held.sku} is pinned to {name(rule.pin)}, but is in {name(location)}."
        if rule.max_tier and location.tier > rule.max_tier:
            yield f"{held.sku} may go no higher than tier {rule.max_tier}, but is in {name(location)}."


def tote_faults(tote: Sequence[Content], scenario: Scenario, rules: Rules) -> Iterator[str]:
    """What is wrong with these holdings sharing a tote, as sentences that lack their subject.

    A holding cannot be split, so one that exceeds a limit all alone may still have a tote to itself.
    """
    site, names = scenario.site, ", ".join(held.sku for held in tote)
    if site.compartments and not compartments_for([min(held.share, 1) for held in tote], site):
        shares = listing(f"{held.share:.0%}" for held in tote)
        yield f"holds {names} ({shares} of a tote), which do not fit {listing(site.compartments)} equal compartments."
    if len(tote) < 2:
        return
    if len(tote) > scenario.ngmax:
        yield f"holds {len(tote)} goods ({names}), and goods per tote (N^GMax) allows {scenario.ngmax}."
    if twice := [sku for sku, count in Counter(held.sku for held in tote).items() if count > 1]:
        yield f"has two holdings of {listing(twice)}."
    if (fill := math.fsum(held.share for held in tote)) > 1 + TOLERANCE:
        yield f"is overfull: the fill shares of {names} add up to {fill:.1%}."
    for measure, limit in (("volume", site.tote_volume), ("weight", site.tote_weight)):
        total = math.fsum(getattr(held, measure) for held in tote)
        if limit and total > limit * (1 + TOLERANCE):
            yield f"holds a {measure} of {total:g} ({names}), and the tote {measure} limit is {limit:g}."
    own = [rules.of(held.sku) for held in tote] if rules.goods else []
    if alone := [rule.sku for rule in own if rule.alone]:
        yield f"holds {names}, but {listing(alone)} must stay alone."
    groups = defaultdict(list)
    for rule in own:
        groups[rule.group_key].append(rule)
    for members in itertools.combinations([rule for group in groups.values() for rule in group[:2]], 2):
        if rules.clash(members[0].group_key, members[1].group_key):
            yield f"holds {members[0]} with {members[1]}, whose groups must not share a tote."
            break


def compartments_for(shares: Sequence[float], site: Site) -> int | None:
    """The fewest equal compartments that hold these shares, one each. None if no set of dividers does."""
    fitting = (n for n in site.compartments or () if len(shares) <= n and max(shares, default=0) <= 1 / n + TOLERANCE)
    return min(fitting, default=None)


def _names(tote: Sequence[Content]) -> str:
    return listing(held.sku for held in tote)
