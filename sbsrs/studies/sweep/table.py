"""The rows of a sweep as one table, for the page, the terminal and the workbook."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from sbsrs.studies.report.words import LABELS, duration
from sbsrs.studies.sweep.advice import bottleneck, gain, net_saving, scheduling_pairs, unbeaten
from sbsrs.studies.sweep.rows import Row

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
)
SHARES = ("Gain", "Gain from scheduling", "Lift load", "Shuttle load")

_COLUMNS = {
    "ngmax": ("Starting plan", "Machine time", "Gain", "Search time", "Totes used", "Goods a tote", "Refill time"),
    "shuttles": ("Machine time", "Gain", "Lift load", "Shuttle load", "Bottleneck"),
    "window": ("Machine time", "Gain", "Mean wait", "95% wait", "Batches", "Overruns"),
    "max_moves": ("Holdings moved", "Time saved", "Refill time", "Machine time", "Gain"),
    "max_repacks": ("Repacks", "Tote moves", "Time saved", "Refill time", "Machine time", "Gain"),
}


def sweep_table(rows: Sequence[Row], every_column: bool = False) -> pd.DataFrame:
    """Gain is over the row before that differs only in the last varied setting. Time saved is net of refills."""
    names = list(rows[0].settings)
    front, scheduling = unbeaten(rows), {twin: gain(plain, twin) for plain, twin in scheduling_pairs(rows)}
    records, before = [], dict[str, Row]()
    for row in rows:
        record: dict[str, Any] = {LABELS[name]: value for name, value in row.settings.items()}
        if not row.error:
            line = repr(list(row.settings.values())[:-1])
            record |= _figures(row, gain(before[line], row) if line in before else None)
            record |= {"Gain from scheduling": scheduling.get(row), "Unbeaten": "yes" if row in front else ""}
            before[line] = row
        records.append(record | {"Note": row.error})
    table = pd.DataFrame(records).dropna(axis=1, how="all")
    if every_column:
        return table
    usual = ("Machine time", "Gain from scheduling", "95% wait", "Overruns", "Lift load", "Shuttle load", "Unbeaten")
    wanted = (
        _COLUMNS.get(names[0], usual) if len(names) == 1 else usual[:2] if scheduling and "ngmax" in names else usual
    )
    shown = (*(LABELS[name] for name in names), *wanted, "Spread", "Best repeat", "Note")
    return table[[column for column in shown if column in table]]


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
        "Time saved": net_saving(row) if "current_seconds" in figures else None,
        "Search time": figures["search_seconds"],
        "Tote trips": figures["tote_trips"],
        "Totes used": figures["totes_used"],
        "Goods a tote": round(figures["goods_per_tote"], 2),
        "Lift load": figures["lift_load"],
        "Shuttle load": figures["shuttle_load"],
        "Bottleneck": bottleneck(row),
        "Mean wait": figures["mean_wait_seconds"],
        "95% wait": figures["p95_wait_seconds"],
        "Batches": figures["batches"],
        "Overruns": figures["overruns"],
    }


def in_words(table: pd.DataFrame) -> pd.DataFrame:
    """Every cell as text, with times in hours and minutes."""

    def word(column: str, value: Any) -> str:
        if pd.isna(value):
            return ""
        if column in TIMES:
            return duration(value)
        if column in SHARES:
            return f"{value:.1%}"
        return f"{value:,.6g}" if isinstance(value, float) else str(value)

    return pd.DataFrame({column: [word(column, value) for value in table[column]] for column in table.columns})
