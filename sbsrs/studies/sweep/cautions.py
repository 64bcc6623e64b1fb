"""What a recommendation rests on, and what could make it wrong."""

import itertools
from collections.abc import Iterator

from sbsrs.model.scenario import PRICE_RANGES
from sbsrs.studies.report.words import FEWEST_NEEDS, controller_in_words, counted, duration, idle_controls
from sbsrs.studies.run.saving import FEWEST_DAYS
from sbsrs.studies.sweep.changes import work_of
from sbsrs.studies.sweep.compare import (
    ASSUMED_NOISE,
    ASSUMPTIONS,
    ROAMING_NOISE,
    alike_in,
    beats,
    fully_stocked,
    gain,
    is_scheduled,
    named,
    trades_refills,
)
from sbsrs.studies.sweep.rows import Row

_LATE_SECONDS = 1800  # a shorter backlog is part of any busy day
_VISIBLE = 0.0005  # a share that does not round to 0.0%
_MOST_REVERSALS = 6


def basis(rows: list[Row]) -> str:
    """What follows the rule."""
    row = rows[0]
    sentences = ["Hours are compared with refill trips included, and waits count the backlog."]
    if row.is_held_out:
        days = counted(round(row.mean("compared_days")), "working day")
        sentences.append(
            f"Hours and gains are compared on the latest {days}, unseen by the search. A wait is the longer of the "
            "seen and the unseen days'. Other figures are of the seen days."
        )
    else:
        sentences.append("Each plan is timed on the days that it was fitted to, so expect less on future orders.")
    if "sequencing" not in row.settings and any(map(is_scheduled, rows)):
        times = "All times" if all(map(is_scheduled, rows)) else "All times but those under dispatch"
        sentences.append(f"{times} need a controller that follows our order of trips.")
    elif len(controllers := {controller_in_words(each.scenario) for each in rows}) == 1:
        sentences += controllers
    if any(each.scenario.totes_roam for each in rows):
        sentences.append(f"Where totes get new bins, differences under {ROAMING_NOISE:.0%} always count as noise.")
    if row.is_held_out and row.mean("compared_days") >= FEWEST_DAYS:
        sentences.append("A difference whose 95% range over the unseen days includes zero counts as noise.")
    if row.spread is not None:
        sentences.append("Differences under two standard errors of the repeats count as noise.")
    elif not all(each.scenario.totes_roam for each in rows):
        sentences.append(
            f"With one run a scenario, differences under {ASSUMED_NOISE:.1%} count as noise; repeats measure it."
        )
    return " ".join(sentences)


def without_effect(rows: list[Row]) -> dict[str, str]:
    """The varied settings that change no batch, each with the reason and the cure."""
    orders, ways = rows[0].best.request.orders, {row.scenario.batch_by for row in rows}
    idle = [idle_controls(row.scenario) for row in rows]
    reasons = {name: reason for name, reason in idle[0].items() if all(name in own for own in idle)}
    if "orders" not in ways:
        reasons["batch_orders"] = "The orders a batch have no effect unless batches go by orders (--batch-by orders)."
    if "window" not in ways and ("wave" not in ways or orders.wave is None or orders.wave.min() >= 0):
        reasons["window"] = "The window has no effect unless batches go by window (--batch-by window)."
    elif orders.dates_only:
        reasons["window"] = (
            "The window has no effect: the orders have dates only, so each day is one batch. Load times of day, or "
            "batch by wave or by orders."
        )
    if not rows[0].has_today:
        prices = PRICE_RANGES.keys() - ({"seconds_a_refill", "site_hour"} if trades_refills(rows) else set())
        reasons |= dict.fromkeys(sorted(prices), "The price of work has no effect without today's rack (--current).")
    return {name: reason for name, reason in reasons.items() if name in rows[0].settings}


def cautions(rows: list[Row], advised: Row | None) -> Iterator[str]:
    row = advised or rows[0]
    if row.best.request.orders.dates_only:
        yield "The orders have dates only. Waits count from midnight, so they say little about the goal."
    if row.bottleneck == "stations":
        yield (
            f"With {named(row)}, the pick stations set the pace for {row.mean('station_share'):.0%} of the time. "
            "Slotting, shuttles and lifts will gain little there. More or faster stations would gain more."
        )
    if any(each.scenario.any_tote_serves for each in rows):
        which = "Where any tote serves" if "picking" in row.settings else "In all these scenarios, any tote may serve"
        yield f"{which}: {FEWEST_NEEDS[0].lower()}{FEWEST_NEEDS[1:]}"
    yield from _backlog(rows, advised)
    yield from _stock(rows)
    if advised or not row.forces_work:
        yield from _forced_work(row)
    if advised and advised.has_today:
        yield from _unpaid_work(advised)
    if advised and "sequencing" in advised.settings and is_scheduled(advised):
        yield "Job scheduling needs a controller that follows our order of trips. Ask your vendor whether yours can."
    yield from itertools.islice(_reversals(rows), _MOST_REVERSALS)


def _backlog(rows: list[Row], advised: Row | None) -> Iterator[str]:
    if swamped := [row for row in rows if not row.keeps_up()]:
        more = f" (and in {counted(len(swamped) - 1, 'more scenario')})" * (len(swamped) > 1)
        yield (
            f"With {named(swamped[0])}{more}, the backlog never clears: the work takes more than 24 hours a day, so "
            "waits grow for as long as orders come."
        )
    if advised and (late := advised.mean("longest_backlog_seconds")) >= _LATE_SECONDS:
        yield f"With {named(advised)}, a batch starts up to {duration(late)} late on the worst day."


def _stock(rows: list[Row]) -> Iterator[str]:
    case = alike_in(rows, ASSUMPTIONS)[0]
    least, most = (pick(case, key=lambda row: row.stocked) for pick in (min, max))
    if least.stocked < most.stocked:
        passed_over = " A scenario with clearly less stock is chosen only if no fuller one will do."
        yield (
            f"The scenarios hold different stock: {least.stocked:,.0f} holdings with {named(least)}, and "
            f"{most.stocked:,.0f} with {named(most)}. The rest is in reserve, and only the rack's part of a "
            f"refill is timed.{passed_over * (least not in fully_stocked(case))}"
        )


def _forced_work(row: Row) -> Iterator[str]:
    if row.faults:
        yield (
            f"With {named(row)}, today's rack breaks limits or rules, so it cannot stay as it is. {row.faults[0]} The "
            f"plan takes {work_of(row)}."
        )


def _unpaid_work(row: Row) -> Iterator[str]:
    """A study searches for the fastest plan of each scenario, whatever its work."""
    if row.payback.gain_seconds < 0 and row.payback.work_seconds:
        yield (
            f"With {named(row)}, the study's plan takes {work_of(row)}, which do not pay within "
            f"{counted(row.scenario.horizon_days, 'working day')}. A run with these settings finds the work that "
            "does (--recommend)."
        )


def _reversals(rows: list[Row]) -> Iterator[str]:
    """More machines, or more room, that took longer."""
    for name in sorted(rows[0].settings.keys() & {"shuttles", "lifts", "aisles", "tiers", "columns"}):
        rising = sorted(rows, key=lambda row: row.settings[name])
        for line in alike_in(rising, rows[0].settings.keys() - {name}):
            for fewer, more in itertools.pairwise(line):
                if -gain(fewer, more) > _VISIBLE and fewer.stocked == more.stocked:
                    yield (
                        f"A reversal: {named(more)} takes {-gain(fewer, more):.1%} longer than with "
                        f"{fewer.settings[name]}, which is {'beyond' if beats(fewer, more) else 'within'} the noise."
                    )
