"""From stock, site and rules to the limits that kernels check."""

import numpy as np

from sbsrs.arrays import Bools, Floats, Ints
from sbsrs.model.goods import TOLERANCE
from sbsrs.model.rules import GoodRule, Rules
from sbsrs.model.scenario import Scenario
from sbsrs.model.stock import Stock
from sbsrs.search.placing.layout import NOWHERE, Limits
from sbsrs.timing.machines import spots_of


def limits_of(stock: Stock, scenario: Scenario, rules: Rules) -> Limits:
    site = scenario.site
    own = [rules.of(good.sku) for good in stock.goods]
    everywhere = np.arange(site.locations)
    aisle, _, tier, _ = site.coordinates(everywhere)
    size = np.stack([stock.fill, stock.volume, stock.weight], axis=1)
    size /= (1, site.tote_volume or np.inf, site.tote_weight or np.inf)
    blocked = ~scenario.has_bin
    blocked[[site.index(location) for location in rules.blocked if site.holds(location)]] = True
    group, clash = _groups(own, rules)
    top = np.array([min(rule.max_tier or site.tiers, site.tiers) - 1 for rule in own], np.int32)
    pin = np.array([site.index(r.pin) if r.pin and site.holds(r.pin) else NOWHERE for r in own], np.int32)
    pin = np.where(stock.turn == 1, pin[stock.good], NOWHERE).astype(np.int32)
    return Limits(
        most_goods=scenario.ngmax,
        most_totes=min(scenario.most_totes, int(np.sum(~blocked))),
        only_fill=not (rules.goods or site.compartments or size[:, 1:].any() or size.max() > 1 + TOLERANCE),
        size=np.minimum(size, 1),
        sku=stock.good,
        crowd=crowds(stock.fill, scenario),
        group=np.where(size.max(axis=1) > 1 + TOLERANCE, 0, group[stock.good]).astype(np.int32),
        clash=clash,
        top=top[stock.good],
        pin=pin,
        bound_to_place=(pin != NOWHERE) | np.array([rule.max_tier is not None for rule in own])[stock.good],
        oldest_first=np.array([bool(rule.oldest_first) for rule in own])[stock.good],
        blocked=blocked,
        tier=(tier - 1).astype(np.int32),
        aisle=(aisle - 1).astype(np.int32),
        spot=spots_of(site, everywhere),
    )


def crowds(fill: Floats, scenario: Scenario) -> Ints:
    """The most holdings in a tote with each: N^GMax, or the most compartments of which it fits one, if any."""
    if not scenario.site.compartments:
        return np.full(len(fill), scenario.ngmax, np.int32)
    parts = np.array(scenario.site.compartments)
    fits = np.minimum(fill, 1)[:, None] <= 1 / parts + TOLERANCE
    return np.asarray(np.minimum((fits * parts).max(axis=1), scenario.ngmax), np.int32)


def _groups(own: list[GoodRule], rules: Rules) -> tuple[Ints, Bools]:
    """Group 0 holds what stays alone, and clashes with every group."""
    names = sorted({rule.group_key for rule in own})
    number = {name: i + 1 for i, name in enumerate(names)}
    clash = np.ones((len(names) + 1,) * 2, np.bool_)
    clash[1:, 1:] = [[rules.clash(one, other) for other in names] for one in names]
    return np.array([0 if rule.alone else number[rule.group_key] for rule in own], np.int32), clash
