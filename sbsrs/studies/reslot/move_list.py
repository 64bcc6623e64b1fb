"""The move list as the floor reads it: in bin codes and tote numbers, with the places to stop."""

import functools
import heapq
import itertools
import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.remember import remembered
from sbsrs.search.placing.today import Today
from sbsrs.studies.reslot.chains import worked
from sbsrs.studies.reslot.floor import OUTSIDE, STAGED, Floor, Step
from sbsrs.studies.reslot.order import ranked
from sbsrs.studies.reslot.stops import chosen_stops, savings
from sbsrs.studies.reslot.stretches import stretches_of
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.tote_names import todays_names

TOTE_MOVE, REPACK, NEW = "Tote move", "Repack", "New good"
PARK, SET_ASIDE, PUT_IN, TAKE_OUT = "Park tote", "Set aside", "Put in tote", "Take out tote"
COLUMNS = [
    "step",
    "sku",
    "name",
    "from",
    "to",
    "whole_tote",
    "kind",
    "quantity",
    "from_tote",
    "to_tote",
    "turn",
    "note",
    "stop",
]
_SAVED = ["hours_saved", "saving", "of_full_saving", "refill_hours_added"]


class MoveList(NamedTuple):
    """`moves` has a row for each holding of each step, and one for each empty tote that enters or leaves.

    `stops` are the steps that end a row of the table of stops. `racks` has every holding's location after some of them.
    """

    moves: pd.DataFrame
    stops: list[int]
    racks: dict[int, Ints]


@remembered
def move_list(result: Result) -> MoveList:
    """No step makes a tote break a limit or a rule, and a tote goes only to an empty location."""
    if not (today := result.today):
        return MoveList(pd.DataFrame(columns=COLUMNS), [], {})
    floor = worked(result.problem, today, result.outcome.where)
    stretches, sound_after = ranked(floor, result.problem, stretches_of(floor))
    stops, clerk = chosen_stops(floor, result.problem, stretches, sound_after), _Clerk(result, today, floor)
    listed, racks = [], {}
    for count, stretch in enumerate(stretches, 1):
        for step in stretch.steps:
            clerk.record(step)
        if count in stops.marked:
            clerk.mark_stop()
        if count in stops.listed:
            listed.append(len(floor.steps))
        if count in stops.timed:
            racks[len(floor.steps)] = floor.where()
    return MoveList(pd.DataFrame(clerk.rows, columns=COLUMNS).astype({"turn": "Int64"}), listed, racks)


@remembered
def stops_table(result: Result) -> pd.DataFrame:
    """Some places to stop, the end too, with the work and saving so far. Those that were not timed have no saving."""
    (moves, stops, racks), baseline = move_list(result), result.outcome.baseline
    if not (baseline and stops):
        return pd.DataFrame(columns=["after_step", "tote_moves", "repacks", *_SAVED])
    kinds, table = moves.drop_duplicates("step").set_index("step")["kind"], pd.DataFrame(index=stops)
    table["tote_moves"], table["repacks"] = ((kinds == kind).cumsum() for kind in (TOTE_MOVE, REPACK))
    saved = savings(result, baseline, list(racks.values()))
    full = saved[-1][0] if saved[-1][0] > 0 else math.nan
    rows = [(gain / 3600, gain / baseline.total_seconds, gain / full, refills / 3600) for gain, refills in saved]
    return table.join(pd.DataFrame(rows, [*racks, stops[-1]], _SAVED)).reset_index(names="after_step")


class _Clerk:
    """Takes each step, and writes it down."""

    def __init__(self, result: Result, today: Today, floor: Floor) -> None:
        self._floor, self._stock, scenario = floor, result.stock, result.request.scenario
        self.rows: list[list[Any]] = []
        self._planned, self._spelled = result.plan.holdings, result.spelled
        self._totes = dict(zip(floor.goal, (held.tote for held in self._planned), strict=False))
        self._totes |= zip(floor.at, todays_names(result.stock, scenario), strict=False)
        taken = set(self._totes.values())
        self._temporary_names = (name for number in itertools.count(1) if (name := f"TEMP-{number}") not in taken)
        listed = {home: row.location for home, row in zip(today.home.tolist(), result.stock.listed, strict=True) if row}
        locations = dict(enumerate(scenario.site.located(np.arange(scenario.site.locations)))) | listed
        self._bin = functools.cache(lambda at: scenario.bins.name(locations[at]))
        self._staging: dict[int, int] = {}
        self._free_staging: list[int] = []

    def record(self, step: Step) -> None:
        floor, (load, source, target) = self._floor, step
        origin = self._place(load)
        floor.take(step)
        if source == STAGED:
            heapq.heappush(self._free_staging, self._staging.pop(load))
        if target == STAGED:
            self._staging[load] = heapq.heappop(self._free_staging) if self._free_staging else len(self._staging) + 1
        if load >= floor.temporary and source == OUTSIDE:
            self._totes[load] = next(self._temporary_names)
        whole, kind = floor.is_tote(load), self._kind(step)
        ends = (OUTSIDE if kind == PUT_IN else load, load) if whole else (source, target)
        totes = [self._totes[tote] if tote >= 0 else "" for tote in ends]
        for sku, name, quantity, turn in self._goods(floor.contents[load] if whole else {load}):
            route = [origin, self._place(load), "yes" if whole else "no", kind]
            self.rows.append([len(floor.steps), sku, name, *route, quantity, *totes, turn, self._note(step), ""])

    def mark_stop(self) -> None:
        """After the last step, on each of its rows."""
        number = len(self._floor.steps)
        for row in itertools.takewhile(lambda row: row[0] == number, reversed(self.rows)):
            row[-1] = "yes"

    def _kind(self, step: Step) -> str:
        arrives = step.target == self._floor.goal[step.load]
        if not self._floor.is_tote(step.load):
            return NEW if step.source == OUTSIDE else REPACK if arrives else SET_ASIDE
        if OUTSIDE in (step.source, step.target):
            return PUT_IN if step.source == OUTSIDE else TAKE_OUT
        return TOTE_MOVE if arrives else PARK

    def _note(self, step: Step) -> str:
        if step.load >= self._floor.temporary and step.source == OUTSIDE:
            return "For stock that waits for a later step."
        if not self._floor.is_tote(step.load) and self._planned[step.load].quantity == 0:
            return "Sold out: book it, and keep room for its next delivery."
        return ""

    def _goods(self, holdings: set[int]) -> list[tuple[str, str, float | None, int | None]]:
        """Code, name, quantity and turn, or blanks for an empty tote. Portions that lie together are one holding."""
        goods: list[tuple[str, str, float | None, int | None]] = []
        for good, portions in itertools.groupby(sorted(holdings), self._stock.good.__getitem__):
            first, *others = (self._planned[holding] for holding in portions)
            quantity = None if first.quantity is None else first.quantity + sum(held.quantity or 0 for held in others)
            goods.append((self._spelled(first.sku), self._stock.goods[good].name, quantity, first.turn))
        return goods or [("", "", None, None)]

    def _place(self, load: int) -> str:
        at, is_tote = self._floor.at[load], self._floor.is_tote(load)
        if at == OUTSIDE:
            return "" if is_tote else NEW
        if at == STAGED:
            return f"Staging {self._staging[load]}"
        return self._bin(at) if is_tote else self._place(at)
