"""The plan checker. It shares no code with the search, and runs before every export."""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterator

from sbsrs.errors import InputError, listing
from sbsrs.model.goods import TOLERANCE, Good, code_key
from sbsrs.model.location import Location
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.rules import Rules
from sbsrs.model.scenario import Scenario


def faults(plan: Plan, orders: Orders, scenario: Scenario) -> list[str]:
    """Every way in which `plan` breaks constraints (15) to (23) or a site rule, a sentence each."""
    found = []
    places = defaultdict(set)
    for sku, location in plan.rows:
        places[code_key(sku)].add(location)
    if missing := [good.sku for good in orders.goods if good.key not in places]:
        found.append(f"These goods have no location: {listing(missing)}.")
    totes = defaultdict(list)
    for good in orders.goods:
        if len(places[good.key]) > 1:
            found.append(f"{good.sku} is in more than one location: {listing(sorted(places[good.key]))}.")
        for location in places[good.key]:
            totes[location].append(good)
    rules = scenario.rules_for(orders)
    blocked = set(rules.blocked)
    for location, goods in sorted(totes.items()):
        found += _place_faults(location, goods, scenario, rules, location in blocked)
        found += (f"{location} {fault}" for fault in tote_faults(goods, scenario, rules))
    return found


def refuse_faults(found: list[str], opening: str, cure: str) -> None:
    if found:
        more = f" There are {len(found) - 6:,} more faults." if len(found) > 6 else ""
        raise InputError(f"{opening} {' '.join(found[:6])}{more} {cure}")


def _place_faults(
    location: Location, goods: list[Good], scenario: Scenario, rules: Rules, blocked: bool
) -> Iterator[str]:
    site, names = scenario.site, listing(good.sku for good in goods)
    if not site.holds(location):
        yield (
            f"{location} ({names}) is outside this rack of {site.aisles} aisles, {site.tiers} tiers "
            f"and {site.columns} columns."
        )
    if blocked:
        yield f"{location} is blocked, but holds {names}."
    for good in goods:
        rule = rules.of(good.sku)
        if rule.pin and rule.pin != location:
            yield f"{good.sku} is pinned to {rule.pin}, but is in {location}."
        if rule.max_tier and location.tier > rule.max_tier:
            yield f"{good.sku} may go no higher than tier {rule.max_tier}, but is in {location}."


def tote_faults(goods: list[Good], scenario: Scenario, rules: Rules) -> Iterator[str]:
    """What is wrong with these goods sharing a tote, as sentences that lack their subject."""
    site, names = scenario.site, listing(good.sku for good in goods)
    if len(goods) > scenario.ngmax:
        yield f"holds {len(goods)} goods ({names}), and goods per tote (N^GMax) allows {scenario.ngmax}."
    fill = math.fsum(good.fill for good in goods)
    if fill > 1 + TOLERANCE and len(goods) > 1:
        yield f"is overfull: the fill shares of {names} add up to {fill:.1%}."
    for measure, limit in (("volume", site.tote_volume), ("weight", site.tote_weight)):
        total = math.fsum(getattr(good, measure) for good in goods)
        if limit and total > limit * (1 + TOLERANCE):
            yield f"holds a {measure} of {total:g} ({names}), and the tote {measure} limit is {limit:g}."
    own = [rules.of(good.sku) for good in goods]
    if len(goods) > 1 and (alone := [rule.sku for rule in own if rule.alone]):
        yield f"holds {names}, but {listing(alone)} must stay alone."
    groups = defaultdict(list)
    for rule in own:
        groups[rule.group_key].append(rule)
    for members in itertools.combinations([rule for group in groups.values() for rule in group[:2]], 2):
        if rules.clash(members[0].group_key, members[1].group_key):
            yield f"holds {members[0]} with {members[1]}, whose groups must not share a tote."
            break
