"""Figures and settings in the planner's words."""

from typing import Any

from sbsrs.errors import listing
from sbsrs.model.orders import Orders
from sbsrs.model.scenario import PRICE_RANGES, Scenario
from sbsrs.studies.reslot.payback import Payback
from sbsrs.studies.run.request import BUDGETS
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.saving import FEWEST_DAYS, Saving

LABELS = {
    "ngmax": "Goods per tote (N^GMax)",
    "shuttles": "Shuttles per aisle",
    "window": "Batch window (min)",
    "aisles": "Aisles",
    "tiers": "Tiers",
    "columns": "Columns",
    "timing": "Timing model",
    "sequencing": "Sequencing",
    "tier_height": "Tier height (m)",
    "column_length": "Column length (m)",
    "lift_speed": "Lift top speed (m/s)",
    "lift_accel": "Lift acceleration (m/s²)",
    "lift_align": "Lift align time (s)",
    "lift_handle": "Lift pick-up or drop (s)",
    "shuttle_speed": "Shuttle top speed (m/s)",
    "shuttle_accel": "Shuttle acceleration (m/s²)",
    "shuttle_align": "Shuttle align time (s)",
    "shuttle_handle": "Shuttle pick-up or drop (s)",
    "day_start": "Day starts at",
    "tote_volume": "Tote volume limit",
    "tote_weight": "Tote weight limit",
    "tote_size": "Tote's inner length, width and height",
    "compartments": "Compartments that a tote can have",
    "max_totes": "Most totes of one good",
    "max_fill": "Most of the rack to fill (share)",
    "lifts": "Lifts per aisle",
    "depth": "Rack depth (totes)",
    "sides": "Sides of an aisle",
    "deep_seconds": "Extra time at a rear location (s)",
    "stations": "Pick stations",
    "tote_seconds": "Station time a tote (s)",
    "line_seconds": "Station time a line (s)",
    "batch_by": "Batches by",
    "batch_orders": "Orders a batch",
    "growth": "Order growth (factor)",
    "repack_minutes": "Minutes a repack",
    "site_hour": "Person-hours an hour of machine time",
    "horizon_days": "Working days to pay back in",
    "picking": "Picking rule",
    "portions": "Portions a tote",
    "seconds_a_refill": "Seconds a refill",
    "put_away": "Put-away rule",
    "in_flight": "Most totes out of an aisle",
    "loop_seconds": "Time at the pick loop (s)",
    "zone_shares": "Zones A and B end at (shares)",
    "method": "Method",
    "effort": "Effort",
    "time_limit": "Time limit (s)",
    "seed": "Seed",
    "robust": "Plan for the coming weeks",
    "max_moves": "Move budget (holdings)",
    "max_repacks": "Repack budget",
    "missing": "Goods not on the stock list",
    "prove": "Proved on unseen days",
    "recommend": "Only work that pays",
    "holdout": "Share of days held out",
    "population": "Population",
    "generations": "Generations",
    "crossover": "Crossover rate",
    "mutation": "Mutation rate",
    "inner_population": "Inner population",
    "inner_generations": "Inner generations",
    "inner_crossover": "Inner crossover rate",
    "inner_mutation": "Inner mutation rate",
}
FEWEST_NEEDS = "The oldest stock no longer goes first, and your WMS must be able to choose among a good's totes."
_PORTION_NAMES = {2: "halves", 3: "thirds", 4: "quarters"}
_GOES_BACK_TO = {"fixed": "its own bin", "nearest": "the nearest free bin", "zones": "a free bin in its ABC zone"}


def duration(seconds: float) -> str:
    """Such as 11 h 36 min, 4 min 05 s or 32 s."""
    sign, whole = "-" if seconds <= -0.5 else "", round(abs(seconds))
    if whole >= 3600:
        hours, minutes = divmod(round(whole / 60), 60)
        return f"{sign}{hours:,} h {minutes:02d} min"
    return f"{sign}{whole // 60} min {whole % 60:02d} s" if whole >= 60 else f"{sign}{whole} s"


def counted(number: int, one: str, many: str = "") -> str:
    return f"{number:,} {one if number == 1 else many or one + 's'}"


def portion_size(portions: int) -> str:
    """Such as "thirds of a tote"."""
    return f"{_PORTION_NAMES.get(portions, f'portions of 1/{portions}')} of a tote"


def setting_phrase(name: str, value: Any) -> str:
    """Such as "4 goods per tote"."""
    if name in ("aisles", "tiers", "columns"):
        return counted(value, name[:-1])
    if name in ("lifts", "stations"):
        return f"{counted(value, 'lift')} per aisle" if name == "lifts" else counted(value, "pick station")
    if name in ("growth", "batch_orders"):
        return f"{value:g} times today's orders" if name == "growth" else f"{counted(value, 'order')} a batch"
    if name in ("ngmax", "shuttles"):
        return f"{counted(value, 'good')} per tote" if name == "ngmax" else f"{counted(value, 'shuttle')} per aisle"
    if name == "put_away":
        return f"each tote going back to {_GOES_BACK_TO[value]}"
    if name == "picking":
        return "any tote serving" if value == "fewest" else "the oldest stock first"
    if name == "portions":
        return "undivided stock" if value == 1 else f"stock in {portion_size(value)}"
    if name == "seconds_a_refill":
        return f"{value:g} s a refill"
    if name == "in_flight":
        return f"at most {counted(value, 'tote')} out of an aisle"
    if name == "loop_seconds":
        return f"{value:g} s at the pick loop"
    if name == "zone_shares":
        return f"zones A and B ending at {value[0]:.0%} and {value[1]:.0%}"
    if name == "site_hour":
        return f"an hour of machine time worth {value:g} person-hour{'' if value == 1 else 's'}"
    if name == "horizon_days":
        return f"{counted(value, 'working day')} to pay back in"
    if name == "repack_minutes":
        return f"{value:g} min a repack"
    if name in BUDGETS:
        return f"at most {counted(value, name[4:-1])}"
    return f"a window of {counted(value, 'minute')}" if name == "window" else f"{LABELS[name].lower()} {value}"


def idle_controls(scenario: Scenario) -> dict[str, str]:
    """The controller's settings that have no say in this scenario, each with the reason and the cure."""
    if scenario.dispatched:
        idle = {
            "sequencing": "Sequencing has no effect under the timing dispatch, where the controller decides the order "
            "of trips. To compare orders of trips, use the timing overlap (--timing overlap)."
        }
    else:
        subjects = {
            "put_away": "The put-away rule has",
            "in_flight": "The most totes out of an aisle have",
            "loop_seconds": "The time at the pick loop has",
        }
        cure = "no effect unless the controller decides the order of trips (--timing dispatch)."
        idle = {name: f"{subject} {cure}" for name, subject in subjects.items()}
    if scenario.put_away != "zones":
        idle["zone_shares"] = "The zones have no effect unless totes are put away by zone (--put-away zones)."
    return idle


def order_of_trips(scenario: Scenario) -> str:
    if scenario.dispatched:
        return "The controller decides the order of trips"
    if scenario.sequencing == "optimized":
        return "The controller follows our order of trips"
    return "Totes are fetched strictly as their lines arrive"


def controller_in_words(scenario: Scenario) -> str:
    return f"{order_of_trips(scenario)}, and each tote goes back to {_GOES_BACK_TO[scenario.put_away]}."


def picking_in_words(scenario: Scenario) -> str:
    if not scenario.any_tote_serves:
        return "The oldest stock goes first."
    divided = f", and stock may be divided into {portion_size(scenario.portions)}" if scenario.portions > 1 else ""
    return f"Any tote of a good may serve{divided}."


def operation_in_words(scenario: Scenario) -> str:
    """The controller, and the picking rule unless it is the usual one."""
    controller = controller_in_words(scenario)
    return f"{controller} {picking_in_words(scenario)}" if scenario.any_tote_serves else controller


def days_covered(orders: Orders) -> str:
    first, last = (orders.time[i].item() for i in (0, -1))
    return f"from {first.day} {first:%b %Y} to {last.day} {last:%b %Y}"


def period(result: Result) -> str:
    orders, batches = result.request.seen, counted(len(result.schedule.batches), "batch", "batches")
    return f"Machine time is summed over {batches} ({counted(len(orders), 'order line')}) {days_covered(orders)}."


def bound_sentence(result: Result) -> str:
    bound = result.outcome.lower_bound_seconds
    if bound is None:
        return ""
    gap = 1 - bound / result.total_seconds
    if gap < 1e-6:
        return "No plan can be faster than this one."
    if gap < 0.05:
        return f"No plan can be more than {max(gap, 0.001):.1%} faster than this one."
    return (
        f"No plan can take less than {duration(bound)}. That floor leaves out waiting and much of the travel, so the "
        "distance to it is no measure of what a longer search could save."
    )


def why_sentence(why: dict[str, Any], scenario: Scenario) -> str:
    """For one holding."""
    place = f"{'starts' if scenario.totes_roam else 'stands'} in {why['bin']}"
    batches = counted(why["batches"], "batch", "batches")
    use = f"that tote serves it in {batches}" if scenario.any_tote_serves else f"is needed in {batches}"
    opening = f"{why['sku']} {place}, and {use}."
    if not why["mates"]:
        return f"{opening} It has the tote to itself."
    saved = why["trips_saved"]
    if scenario.any_tote_serves:
        return f"{opening} In {saved:,} of them, the same trip serves a tote-mate too."
    return f"{opening} {saved:,} of them need a tote-mate too, so sharing saves {counted(saved, 'trip')}."


def saving_sentence(saving: Saving) -> str:
    span = (
        f"95% interval {saving.low:.1%} to {saving.high:.1%}"
        if saving.days >= FEWEST_DAYS
        else "too few days for an interval"
    )
    return f"{saving.share:.1%} over {counted(saving.days, 'day')} ({span})"


def payback_time(payback: Payback) -> str:
    return "never" if payback.days is None else counted(max(1, round(payback.days)), "working day")


def before_and_after(result: Result) -> dict[str, tuple[int, int]]:
    """Trips and refills of the baseline and of the plan, on the given days. Empty without a baseline."""
    if not result.outcome.baseline:
        return {}
    before, after = result.outcome.baseline.replay, result.outcome
    return {
        "Tote trips": (before.tote_trips, len(after.trips)),
        "Refill trips": (before.refills.trips, after.refills.trips),
        "Refills by hand": (result.baseline_refills or 0, result.problem.picks.refills),
    }


def figure_lines(result: Result) -> dict[str, str]:
    figures = result.figures()
    lines = {
        "Machine time": duration(result.total_seconds),
        "Tote trips": f"{figures['tote_trips']:,}",
        "Totes used": f"{figures['totes_used']:,}",
        "Holdings": f"{figures['holdings']:,}",
        "Rack in use": f"{figures['rack_fill']:.0%}",
        "Refill trips": f"{figures['refill_trips']:,}, which take another {duration(figures['refill_seconds'])}",
        "Refills by hand": f"{figures['refills']:,}",
        "Lift load": f"{figures['lift_load']:.0%}",
        "Shuttle load": f"{figures['shuttle_load']:.0%}",
        "Bottleneck": figures["bottleneck"],
        "Mean wait": duration(figures["mean_wait_seconds"]),
        "95% of lines wait at most": duration(figures["p95_wait_seconds"]),
        "Batches": f"{figures['batches']:,}",
        "Batches that overrun": f"{figures['overruns']:,}",
    }
    if result.outcome.baseline and result.saved_seconds is not None:
        lines["Time saved"] = f"{duration(result.saved_seconds)} against {result.outcome.baseline.name}"
        lines |= {f"{label} before": f"{before:,}" for label, (before, _) in before_and_after(result).items()}
    if parts := result.rule_and_plan:
        lines |= {"Saved by the picking rule": f"{parts.rule:z.1%}", "Saved by the plan, on top": f"{parts.plan:z.1%}"}
    if result.outcome.portions:
        lines["Goods divided"] = f"{figures['divided_goods']:,}"
    if "moves" in figures:
        labels = {
            "tote_moves": "Tote moves",
            "repacks": "Repacks",
            "moves": "Holdings moved",
            "new_goods": "New goods placed",
            "class_changes": "Totes with a new class",
        }
        lines |= {label: f"{figures[name]:,}" for name, label in labels.items() if name in figures}
    if result.payback and result.payback.work_seconds:
        lines["Pays back in"] = payback_time(result.payback)
    if result.expected and not result.holdout:
        lines["Saving on unseen days"] = saving_sentence(result.expected)
    if result.holdout:
        lines |= dict(
            zip(("Saving on seen days", "Saving on unseen days"), map(saving_sentence, result.holdout), strict=True)
        )
    return lines


def assumption_lines(result: Result) -> dict[str, str]:
    """What a reader must know to trust the figures."""
    request, scenario = result.request, result.request.scenario
    site, times = scenario.site, "the paper's equations" if scenario.timing == "cycle" else "machines work in parallel"
    rack = [setting_phrase(name, getattr(site, name)) for name in ("aisles", "tiers", "columns", "lifts", "shuttles")]
    if len(scenario.used_sides) == 1:
        rack.append("one side")
    rack += ["double-deep"] * (site.depth > 1) + [f"at most {setting_phrase('ngmax', scenario.ngmax)}"]
    batches = {
        "window": f"{setting_phrase('window', scenario.window)} a batch",
        "wave": "the export's waves as batches",
        "orders": f"{scenario.batch_orders} orders a batch",
    }[scenario.batch_by]
    growth = f" They are scaled to {setting_phrase('growth', scenario.growth)}." * (scenario.growth != 1)
    picking = f"Picking is at {setting_phrase('stations', site.stations)}" if site.stations else "Picking is left out"
    return {
        "Orders": f"{request.orders.source}, with {batches}.{growth} Future orders are taken to be like these.",
        "Period": period(result),
        "Site": f"{', '.join(rack)}.",
        "Controller": f"{_controller_assumed(result)} {picking_in_words(scenario)}",
        "Model": f"Times are computed from the site's speeds and handling times ({times}), not measured. {picking}. "
        "Refill trips are counted apart from machine time.",
    }


def _controller_assumed(result: Result) -> str:
    scenario, current = result.request.scenario, result.request.current
    sentences = [controller_in_words(scenario)]
    if scenario.dispatched:
        limits = (setting_phrase(name, getattr(scenario, name)) for name in ("in_flight", "loop_seconds"))
        sentences.append(f"It works with {' and '.join(limits)}.")
    if scenario.put_away == "zones" and current:
        listed = any(held.tote_class for held in current.holdings)
        source = "those of the stock list, or else " if listed else ""
        sentences.append(f"Today's classes are taken to be {source}ranked by trips.")
    return " ".join(sentences)


def setting_lines(result: Result) -> dict[str, Any]:
    """The data, and every setting that had a say."""
    request = result.request
    scenario = request.scenario
    unused = {
        "deep_seconds": scenario.site.depth == 1,
        "tote_seconds": not scenario.site.stations,
        "line_seconds": not scenario.site.stations,
        "window": scenario.batch_by == "orders",
        "batch_orders": scenario.batch_by != "orders",
        "portions": not scenario.any_tote_serves,
        **dict.fromkeys(PRICE_RANGES, not request.current),
    } | dict.fromkeys(idle_controls(scenario), True)
    settings = {name: value for name, value in scenario.settings().items() if not unused.get(name)}
    if result.outcome.search_seconds is not None:
        options = vars(request.options) | (vars(request.options.ga) if request.options.method == "paper" else {})
        options |= {name: getattr(request, name) for name in (*BUDGETS, "holdout")}
        options |= {name: "yes" if getattr(request, name) else None for name in ("prove", "recommend")}
        options |= {"missing": request.missing} if request.current else {}
        settings |= options | {"ga": None, "robust": "yes" if options["robust"] else "no"}
        settings |= {"effort": None} if request.options.time_limit else {}
    rules = request.scenario.rules_for(request.orders)
    lines: dict[str, Any] = {
        "Data source": request.orders.source,
        "Data fingerprint": request.orders.digest[:12],
        "Order lines": len(request.stocked),
        "Goods": len(request.stocked.goods),
    }
    lines |= {
        LABELS[name]: listing(value) if isinstance(value, tuple) else value
        for name, value in settings.items()
        if value is not None
    }
    if rules:
        lines["Site rules"] = (
            f"{counted(len(rules.goods), 'good')} with rules, {counted(len(rules.blocked), 'blocked location')}, "
            f"{counted(len(rules.keep_apart), 'pair')} of groups kept apart"
        )
    if request.current:
        lines["Today's rack"] = (
            f"{counted(len(request.current.rows), 'holding')}, fingerprint {request.current.digest[:12]}"
        )
    return lines
