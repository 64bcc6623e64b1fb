"""What the planner should know about a request: gaps in today's rack, and rules that apply to nothing."""

from sbsrs.errors import listing
from sbsrs.model.check import faults
from sbsrs.model.goods import code_key
from sbsrs.studies.request import Request


def today_notices(request: Request) -> list[str]:
    """What today's rack lacks or breaks."""
    current, goods, notices = request.current, request.stocked.goods, []
    if current is None:
        return []
    new = [good for good in goods if good.key not in current.by_key]
    if new:
        notices.append(
            f"Today's rack has no place for {len(new):,} of the goods ({listing(good.sku for good in new)}). They are "
            "placed as new goods, outside the move budget. In the timing of today's rack they stand in the fullest "
            "totes that have room."
        )
    if extra := goods[len(request.orders.goods) :]:
        notices.append(
            "Today's rack also holds goods that are not ordered, or are outside the scope: "
            f"{listing(good.sku for good in extra)}. They keep a place, but it may be a slow one, which the saving "
            "does not count. If they do have orders, widen the scope before you move stock."
        )
    broken = faults(current, request.stocked, request.scenario)[bool(new) :]
    if broken:
        more = f" There are {len(broken) - 10:,} more faults." if len(broken) > 10 else ""
        notices.append(f"Today's rack breaks limits or rules, which the new plan mends. {' '.join(broken[:10])}{more}")
    return notices


def notices_of(request: Request) -> list[str]:
    scenario, goods, notices = request.scenario, request.stocked.goods, today_notices(request)
    rules, known = scenario.rules_for(request.orders), {good.key for good in goods + request.orders.beyond_scope}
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
    if outside := [location for location in rules.blocked if not scenario.site.holds(location)]:
        notices.append(f"These blocked locations are not in this rack: {listing(outside)}.")
    for measure, limit in (("volume", scenario.site.tote_volume), ("weight", scenario.site.tote_weight)):
        if limit and (unknown := [good.sku for good in goods if not getattr(good, measure)]):
            notices.append(
                f"{len(unknown):,} goods lack unit_{measure} or stock_quantity, and count as 0 towards the tote "
                f"{measure} limit: {listing(unknown)}."
            )
    return notices
