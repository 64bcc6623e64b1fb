"""From goods, site and rules to the limits that kernels check."""

import numpy as np

from sbsrs.arrays import Bools, Ints
from sbsrs.errors import DoesNotFit, InputError, listing
from sbsrs.model.check import faults, refuse_faults
from sbsrs.model.goods import TOLERANCE, Good
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.model.scenario import Scenario
from sbsrs.search.layout import NOWHERE, Limits
from sbsrs.timing.machines import spots_of


def limits_of(orders: Orders, scenario: Scenario) -> Limits:
    site, goods, rules = scenario.site, orders.goods, scenario.rules_for(orders)
    own = [rules.of(good.sku) for good in goods]
    everywhere = np.arange(site.locations)
    aisle, _, tier, _ = site.coordinates(everywhere)
    size = np.array([(good.fill, good.volume, good.weight) for good in goods])
    size /= (1, site.tote_volume or np.inf, site.tote_weight or np.inf)
    blocked = np.zeros(site.locations, np.bool_)
    blocked[[site.index(location) for location in rules.blocked if site.holds(location)]] = True
    group, clash = _groups(goods, own, rules)
    return Limits(
        most_goods=scenario.ngmax,
        size=np.minimum(size, 1),
        group=group,
        clash=clash,
        top=np.array([min(rule.max_tier or site.tiers, site.tiers) - 1 for rule in own], np.int32),
        pin=np.array([site.index(r.pin) if r.pin and site.holds(r.pin) else NOWHERE for r in own], np.int32),
        blocked=blocked,
        tier=(tier - 1).astype(np.int32),
        aisle=(aisle - 1).astype(np.int32),
        spot=spots_of(site, everywhere),
    )


def _groups(goods: tuple[Good, ...], own: list[GoodRule], rules: Rules) -> tuple[Ints, Bools]:
    """Group 0 holds the goods that stay alone, and clashes with every group."""
    names = sorted({rule.group_key for rule in own})
    number = {name: i + 1 for i, name in enumerate(names)}
    clash = np.ones((len(names) + 1,) * 2, np.bool_)
    clash[1:, 1:] = [[rules.clash(one, other) for other in names] for one in names]
    group = [
        0 if good.oversize or rule.alone else number[rule.group_key] for good, rule in zip(goods, own, strict=True)
    ]
    return np.array(group, np.int32), clash


def refuse_contradictions(orders: Orders, scenario: Scenario) -> None:
    """Name the goods whose own figures or pins already break a limit."""
    site, rules = scenario.site, scenario.rules_for(orders)
    for measure, limit in (("volume", site.tote_volume), ("weight", site.tote_weight)):
        if limit and (over := [g.sku for g in orders.goods if getattr(g, measure) > limit * (1 + TOLERANCE)]):
            raise DoesNotFit(
                f"The stock of these goods alone exceeds the tote {measure} limit of {limit:g}: {listing(over)}. "
                f"Raise tote_{measure}, lower their stock, or leave them out."
            )
    pins = tuple((good.sku, pin) for good in orders.goods if (pin := rules.of(good.sku).pin))
    if pins:
        found = faults(Plan(pins), orders, scenario)[len(pins) < len(orders.goods) :]  # the rest have no place yet
        try:
            refuse_faults(found, "The pinned goods cannot stay where they are pinned.", "Change the pin or the rule.")
        except InputError as error:
            raise DoesNotFit(str(error)) from None
