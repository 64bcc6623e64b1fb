"""The rows of a sweep as one table, for the page, the terminal and the workbook."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd

from sbsrs.model.scenario import PRICE_RANGES
from sbsrs.studies.report.at_a_glance import roughly
from sbsrs.studies.report.words import LABELS, duration
from sbsrs.studies.run.request import BUDGETS
from sbsrs.studies.run.saving import days_a_week
from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.compare import gain, scheduling_pairs, unbeaten
from sbsrs.studies.sweep.rows import Row

_UPGRADED = {"shuttles": "95% wait, +1 shuttle", "lifts": "95% wait, +1 lift", "stations": "95% wait, +1 station"}
_ON_SEEN_DAYS = {"Machine time": "On seen days", "Time saved": "Saved on seen days"}  # beside those of unseen days
_SHORT_LABELS = {"ngmax": "Goods", "shuttles": "Shuttles", "window": "Minutes", "batch_orders": "Orders"}

# The columns that hold seconds, and those that hold shares.
TIMES = (
    "Starting plan",
    "Machine time",
    "Best repeat",
    "Spread",
    "Time saved",
    "Refill time",
    "Search time",
    "Mean wait",
    "95% wait",
    "95% wait today",
    *_UPGRADED.values(),
    "Longest backlog",
    "With refill trips",
    "On unseen days",
    "Saved on unseen days",
    "Work",
    "Left at the horizon",
    "With refills and work",
    *_ON_SEEN_DAYS.values(),
)
SHARES = ("Gain", "Gain from scheduling", "Lift load", "Shuttle load", "Station share")

_TIME = ("Machine time", "With refill trips", "On unseen days")
_BATCHES = (*_TIME, "Gain", "Mean wait", "95% wait", "Longest backlog", "Batches", "Overruns")
_SAVING = ("Time saved", "Saved on unseen days", "Work", "Payback (working days)", "Refill time", "Machine time")
_PRICED = (
    "Repacks",
    "Tote moves",
    "Time saved",
    "Saved on unseen days",
    "Work",
    "Payback (working days)",
    "Left at the horizon",
)
_REFILLS = ("Refills", "Refills on unseen days")
_TRADE = (*_TIME, "Gain", *_REFILLS, "Goods divided", "Repacks", "With refills and work", "95% wait")
_LIMIT = ("Lift load", "Shuttle load", "Station share", "Bottleneck")
_COLUMNS = {
    "ngmax": ("Starting plan", *_TIME, "Gain", "95% wait", "Repacks", "Search time", "Totes used", "Goods a tote"),
    "shuttles": (*_TIME, "Gain", "95% wait", "Longest backlog", *_LIMIT),
    "window": _BATCHES,
    "batch_orders": _BATCHES,
    "batch_by": _BATCHES,
    "max_moves": ("Holdings moved", *_SAVING),
    "max_repacks": ("Repacks", "Tote moves", *_SAVING),
    "growth": ("Machine time", "95% wait today", "95% wait", *_UPGRADED.values(), "Longest backlog", "Bottleneck"),
}


def sweep_table(rows: Sequence[Row], every_column: bool = False) -> pd.DataFrame:
    """Gain is over the row before that differs only in the last varied setting. It and savings count refill trips."""
    names = list(rows[0].settings)
    front, scheduling = unbeaten(rows), {twin: gain(plain, twin) for plain, twin in scheduling_pairs(rows)}
    records, before = [], dict[str, Row]()
    any_tote = any(row.scenario.any_tote_serves for row in rows if not row.error)
    for row in rows:
        record: dict[str, Any] = {LABELS[name]: value for name, value in row.settings.items()}
        if not row.error:
            line = repr(list(row.settings.values())[:-1])
            comparable = line in before and names[-1] not in ("growth", "missing")  # those time other orders
            record |= _figures(row, gain(before[line], row) if comparable else None)
            record |= {"Gain from scheduling": scheduling.get(row), "Unbeaten": "yes" if row in front else ""}
            before[line] = row
        record |= {"Note": row.error} | ({} if row.error else _further_figures(row))
        records.append(record | (_refill_figures(row) if any_tote and not row.error else {}))
    table = pd.DataFrame(records).dropna(axis=1, how="all")
    if every_column:
        return table
    scheduled = (*_TIME, "Gain from scheduling", "95% wait")
    usual = (*scheduled, "Longest backlog", *_LIMIT, "Unbeaten")
    wanted = (
        _COLUMNS.get(names[0], usual) if len(names) == 1 else scheduled if scheduling and "ngmax" in names else usual
    )
    if set(names) <= {"picking", "portions", "ngmax"} and _REFILLS[0] in table:
        wanted = _TRADE
    elif _REFILLS[0] in table:
        wanted = (*wanted, *_REFILLS)
    if "Work" in table and not PRICE_RANGES.keys().isdisjoint(names):
        wanted = _PRICED if set(names) <= {*PRICE_RANGES, *BUDGETS} else (*wanted, "Work", "Left at the horizon")
    shown = (*(LABELS[name] for name in names), *wanted, "Holdings", "Spread", "Best repeat", "Note")
    if "Holdings" in table and table["Holdings"].nunique() == 1:
        table = table.drop(columns="Holdings")
    held_out = "On unseen days" in table
    if held_out or ("Refill time" in table and not table["Refill time"].any()):
        table = table.drop(columns="With refill trips")
    if held_out:
        table = table.drop(columns=_REFILLS[0], errors="ignore")
    return table[[column for column in shown if column in table]].rename(columns=_ON_SEEN_DAYS if held_out else {})


def _figures(row: Row, gained: float | None) -> dict[str, Any]:
    figures = row.figures()
    return {
        "Starting plan": figures["start_seconds"],
        "Machine time": row.total,
        "Spread": row.spread,
        "Best repeat": row.best_total if row.repeats > 1 else None,
        "Gain": gained,
        "Holdings moved": figures.get("moves"),
        "Repacks": figures.get("repacks"),
        "Tote moves": figures.get("tote_moves"),
        "Refill time": figures["refill_seconds"],
        "Time saved": _saved_on_given_days(row) if row.has_today else None,
        "Search time": figures["search_seconds"],
        "Tote trips": figures["tote_trips"],
        "Totes used": figures["totes_used"],
        "Goods a tote": round(figures["goods_per_tote"], 2),
        "Lift load": figures["lift_load"],
        "Shuttle load": figures["shuttle_load"],
        "Bottleneck": row.bottleneck,
        "Mean wait": figures["mean_wait_seconds"],
        "95% wait": row.wait(0.95),
        "Batches": figures["batches"],
        "Overruns": figures["overruns"],
    }


def _saved_on_given_days(row: Row) -> float:
    return row.mean("current_seconds") + row.mean("baseline_refill_seconds") - row.total - row.mean("refill_seconds")


def _further_figures(row: Row) -> dict[str, Any]:
    refills = row.mean("refill_seconds")
    figures = {
        "With refill trips": row.total + refills,
        "On unseen days": row.compared if row.is_held_out else None,
        "Longest backlog": row.mean("longest_backlog_seconds"),
        "Station share": row.mean("station_share") if row.scenario.site.stations else None,
        "Holdings": row.mean("holdings"),
    }
    if row.has_today:
        payback = row.payback
        figures |= {
            "95% wait today": row.wait(0.95, today=True),
            "Saved on unseen days": row.saved if row.is_held_out else None,
            "Work": row.work_seconds,
            "Payback (working days)": None if payback.days is None else max(1, round(payback.days)),
            "Left at the horizon": payback.gain_seconds,
        }
    return figures | {_UPGRADED[name]: more.wait(0.95) for name, more in row.upgrades.items() if not more.error}


def _refill_figures(row: Row) -> dict[str, Any]:
    return {
        "Refills": row.mean("refills"),
        "Refills on unseen days": row.refills if row.is_held_out else None,
        "Goods divided": row.mean("divided_goods") if row.scenario.portions > 1 else 0,
        "With refills and work": row.with_work,
    }


def is_today(row: Row) -> bool:
    """Whether the site has all of the row's settings at present."""
    return row.settings == row.present


def a_week(row: Row) -> float:
    """The compared machine time, in seconds a week."""
    return float(row.compared / row.mean("compared_days") * days_a_week(row.best.request.days))


def short_note(row: Row) -> str:
    """Why a row has no figures. Empty if it has them."""
    if not row.error:
        return ""
    return "Does not fit the rack" if "not fit" in row.error else "Cannot be run"


def compact_table(rows: Sequence[Row], aims: Aims) -> pd.DataFrame:
    """A sweep of one setting in four columns of text: the value, its hours, its wait, and what lies behind them."""
    (name,) = rows[0].settings
    records = []
    for row in rows:
        record = {_SHORT_LABELS[name]: f"{row.settings[name]:,}" + (" (today)" if is_today(row) else "")}
        if row.error:
            records.append(record | {"Machine time a week": short_note(row)})
            continue
        wait = f"{math.ceil(aims.wait(row) / 60):,} min {'✓' if aims.met_by(row) else '✗'}"  # up, to show a near miss
        figures = {"Machine time a week": roughly(a_week(row)), f"{aims.goal_percent:g}% of lines within": wait}
        records.append(record | figures | _behind(row, name))
    return pd.DataFrame(records).fillna("")


def _behind(row: Row, name: str) -> dict[str, str]:
    if name == "shuttles":
        return {"Bottleneck": row.bottleneck}
    if name != "ngmax":
        return {"Batches overrun": f"{row.mean('overruns') / row.mean('batches'):.0%}"}
    label, figure = ("Repacks", "repacks") if row.has_today else ("Totes used", "totes_used")
    return {label: f"{row.mean(figure):,.0f}"}


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as text, with times in hours and minutes."""

    def word(column: str, value: Any) -> str:
        if pd.isna(value):
            return ""
        if column in TIMES:
            return duration(value)
        if column in SHARES:
            return f"{value:.1%}"
        if column in _REFILLS:
            return f"{value:,.0f}"
        return f"{value:,.6g}" if isinstance(value, float) else str(value)

    return pd.DataFrame({column: [word(column, value) for value in table[column]] for column in table.columns})
