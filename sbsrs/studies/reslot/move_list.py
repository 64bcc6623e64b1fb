"""The move list as the floor reads it: in bin codes and tote numbers, with the places to stop."""

import functools
import heapq
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sbsrs.arrays import Ints
from sbsrs.remember import remembered
from sbsrs.search.placing.today import Today
from sbsrs.studies.reslot.floor import OUTSIDE, STAGED, Floor, Step
from sbsrs.studies.reslot.order import work_through
from sbsrs.studies.reslot.stops import chosen_stops, savings
from sbsrs.studies.run.result import Result
from sbsrs.studies.run.tote_names import todays_names

TOTE_MOVE, REPACK, NEW = "Tote move", "Repack", "New good"
PARK, SET_ASIDE, PLACE_NEW_TOTE = "Park tote", "Set aside", "Place new tote"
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
]
_STOP_COLUMNS = ["after_step", "tote_moves", "repacks", "hours_saved", "saving", "of_full_saving", "refill_hours_added"]


class MoveList(NamedTuple):
    """`moves` has a row for each holding of each step. `racks` has every holding's location after some of the steps."""

    moves: pd.DataFrame
    racks: dict[int, Ints]


@remembered
def move_list(result: Result) -> MoveList:
    """No step makes a tote break a limit or a rule, and a tote goes only to an empty location."""
    if not (today := result.today):
        return MoveList(pd.DataFrame(columns=COLUMNS), {})
    floor = Floor(result.problem, today, result.outcome.where)
    stops = chosen_stops(floor, work_through(floor, result.problem))
    steps, racks = floor.steps.copy(), {}
    floor.take_back(0)
    clerk = _Clerk(result, today, floor)
    for count, step in enumerate(steps, 1):
        clerk.record(step)
        if count in stops:
            racks[clerk.number] = floor.where()
    return MoveList(pd.DataFrame(clerk.rows, columns=COLUMNS), racks)


@remembered
def stops_table(result: Result) -> pd.DataFrame:
    """A few steps after which nothing is parked or in staging, the last one too, with the work and saving so far."""
    (moves, racks), baseline, rows = move_list(result), result.outcome.baseline, []
    if baseline and len(moves):
        steps, saved = moves.drop_duplicates("step"), savings(result, baseline, list(racks.values()))
        for step, (seconds, refills) in zip([*racks, len(steps)], saved, strict=True):
            work = (int((steps["kind"].head(step) == kind).sum()) for kind in (TOTE_MOVE, REPACK))
            of_all = seconds / saved[-1][0] if saved[-1][0] > 0 else None
            rows.append((step, *work, seconds / 3600, seconds / baseline.total_seconds, of_all, refills / 3600))
    return pd.DataFrame(rows, columns=_STOP_COLUMNS)


class _Clerk:
    """Writes down each step as it is taken. An empty tote that enters or leaves is a note on a repack."""

    def __init__(self, result: Result, today: Today, floor: Floor) -> None:
        self._floor, self._stock, scenario = floor, result.stock, result.request.scenario
        self.rows: list[list[Any]] = []
        self.number, self._note = 0, ""
        self._planned = result.plan.holdings
        self._totes = dict(zip(floor.goal, (held.tote for held in self._planned), strict=False))
        self._totes |= zip(floor.at, todays_names(result.stock, scenario), strict=False)
        self._new_totes = {tote for tote in floor.contents if floor.at[tote] == OUTSIDE}
        listed = {home: row.location for home, row in zip(today.home.tolist(), result.stock.listed, strict=True) if row}
        self._bin = functools.cache(
            lambda at: scenario.bins.name(listed.get(at) or scenario.site.located(np.array([at]))[0])
        )
        self._staging: dict[int, int] = {}
        self._free_staging: list[int] = []

    def record(self, step: Step) -> None:
        floor, (load, source, target) = self._floor, step
        origin = self._place(load)
        floor.put(load, target)
        if source == STAGED:
            heapq.heappush(self._free_staging, self._staging.pop(load))
        if target == STAGED:
            self._staging[load] = heapq.heappop(self._free_staging) if self._free_staging else len(self._staging) + 1
        if not floor.is_tote(load):
            kind = SET_ASIDE if target == STAGED else NEW if source == OUTSIDE else REPACK
            self._write([load], origin, self._place(load), kind, source, target)
        elif source == OUTSIDE:
            self._note = f"First put an empty tote, {self._totes[load]}, in {self._place(load)}."
        elif target == OUTSIDE:
            self.rows[-1][-1] = (
                f"{self.rows[-1][-1]} Then take the empty tote {self._totes[load]} out of {origin}.".strip()
            )
        else:
            kind = PARK if target != floor.goal[load] else PLACE_NEW_TOTE if load in self._new_totes else TOTE_MOVE
            self._write(sorted(floor.contents[load]), origin, self._place(load), kind, load, load)

    def _place(self, load: int) -> str:
        at = self._floor.at[load]
        if at < 0:
            return NEW if at == OUTSIDE else f"Staging {self._staging[load]}"
        return self._bin(at) if self._floor.is_tote(load) else self._place(at)

    def _write(self, holdings: Sequence[int], origin: str, end: str, kind: str, source: int, target: int) -> None:
        self.number += 1
        totes = [self._totes[tote] if tote >= 0 else "" for tote in (source, target)]
        for holding in holdings:
            held, name = self._planned[holding], self._stock.goods[self._stock.good[holding]].name
            whole = "yes" if source == target else "no"
            self.rows.append(
                [self.number, held.sku, name, origin, end, whole, kind, held.quantity, *totes, held.turn, self._note]
            )
        self._note = ""
