"""The scenarios of a sweep."""

import functools
import itertools
import math
import operator
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from sbsrs.errors import InputError
from sbsrs.model.bins import BinCodes
from sbsrs.model.ranges import check_number
from sbsrs.model.scenario import TIMINGS, Scenario
from sbsrs.model.site import MACHINERY_RANGES, RACK_RANGES
from sbsrs.studies.run.request import BUDGETS, Request

MOST_RUNS = 10_000
SEARCH = ("method", "effort", "time_limit", "seed")
_OF_REQUEST = (*BUDGETS, "missing")
_LOOSENING = ("ngmax", *BUDGETS, "max_fill")  # a higher value allows every plan that a lower one does
_LENIENT = {"shuttles": 1, "tiers": RACK_RANGES["tiers"][1]}  # each goes with any value of the other
_LENIENT_CONTROLS = {"timing": "dispatch", "put_away": "fixed", "picking": "fewest", "portions": 1}  # and so do these

Settings = dict[str, Any]


def parse_values(text: str) -> list[Any]:
    """Such as 1..8, 15,30,60, 15..60..15 or overlap,cycle. The numbers of one value are joined like 0.2/0.5."""
    values: list[Any] = []
    for part in filter(None, map(str.strip, text.split(","))):
        if span := re.fullmatch(r"(\d{1,9}) *\.\. *(\d{1,9})(?: *\.\. *([1-9]\d{0,8}))?", part):
            steps = range(int(span[1]), int(span[2]) + 1, int(span[3] or 1))
            if not 0 < len(steps) <= MOST_RUNS:
                raise InputError(f"The range {part} has {len(steps):,} values. Write it from low to high, like 1..8.")
            values += steps
        else:
            values.append(tuple(_value(each.strip()) for each in part.split("/")) if "/" in part else _value(part))
    return values


def _value(text: str) -> int | float | str:
    return int(text) if text.isdecimal() else float(text) if re.fullmatch(r"-?\d*\.?\d+", text) else text


def stand_ins(varied: Collection[str]) -> Settings:
    """Settings that keep a sweep's base valid, in place of a value that every row replaces."""
    size = {"batch_orders": 1} if "batch_orders" in varied else {}
    controls = {name: value for name, value in _LENIENT_CONTROLS.items() if name in varied}
    return size | controls | next(({name: value} for name, value in _LENIENT.items() if name in varied), {})


def _to_build(base: Request, scenario: Scenario) -> Scenario:
    """What a row adds to the rack has no bin codes yet. It is then searched in plain names, with the same sides."""
    before, site = base.scenario, scenario.site
    added_side = site.sides > before.site.sides
    if scenario.has_bin.all() or not (added_side or any(map(operator.gt, site.shape, before.site.shape))):
        return scenario
    sides = site.sides if added_side or "R" in before.used_sides else 1
    return replace(scenario, bins=BinCodes(), rules=before.rules_for(base.orders)).changed({"sides": sides})


def changed(base: Request, settings: Mapping[str, Any]) -> Request:
    """A row that picks oldest first divides nothing, unless it asks for portions itself."""
    if settings.get("picking") == "oldest":
        settings = {"portions": 1, **settings}
    search = {name: value for name, value in settings.items() if name in SEARCH}
    site = {name: value for name, value in settings.items() if name not in (*SEARCH, *_OF_REQUEST)}
    own = {name: value for name, value in settings.items() if name in _OF_REQUEST}
    return replace(
        base, scenario=_to_build(base, base.scenario.changed(site)), options=replace(base.options, **search), **own
    )


@dataclass(frozen=True, eq=False)
class Grid:
    """Every combination of the values in `vary`, each run `repeats` times with rising seeds.

    `standing` is the site as it is today, if that is known. `base` may have stand-ins for the varied settings.
    """

    base: Request
    vary: Mapping[str, Sequence[Any]]
    repeats: int = 1
    standing: Scenario | None = None

    def __post_init__(self) -> None:
        vary = {
            name.replace("-", "_"): list(dict.fromkeys(tuple(v) if isinstance(v, list) else v for v in values))
            for name, values in self.vary.items()
        }
        object.__setattr__(self, "vary", vary)
        check_number(self, "repeats", 1, 1000, whole=True)
        if not vary or not all(vary.values()):
            raise InputError("A sweep needs a setting with values to try, like ngmax=1..8 or window=15,30,60.")
        if (runs := self.repeats * math.prod(map(len, vary.values()))) > MOST_RUNS:
            raise InputError(
                f"This sweep has {runs:,} runs, and the limit is {MOST_RUNS:,}. Try fewer values or repeats."
            )
        if not all(isinstance(shares, tuple) for shares in vary.get("zone_shares", ())):
            raise InputError("Each value of zone_shares is two shares. Write them like zone-shares=0.1/0.4,0.2/0.5.")
        self._refuse_other_timings()
        lenient = stand_ins(vary.keys() & {"batch_orders", *_LENIENT_CONTROLS})
        for name, values in vary.items():  # a value that fails only beside another becomes a row that says so
            paired = name in ("shuttles", "tiers") and "tiers" in vary
            for value in values:
                changed(self.base, (_LENIENT if paired else {}) | lenient | {name: value})

    def _refuse_other_timings(self) -> None:
        scenario = self.base.scenario
        others = [timing for timing in self.vary.get("timing", ()) if timing in TIMINGS and timing != "dispatch"]
        if others and scenario.totes_roam and "put_away" not in self.vary:
            raise InputError(
                f"This sweep tries the timing {others[0]}, under which every tote goes back to its own bin, but the "
                f"put-away rule is {scenario.put_away}. Set that to fixed (--put-away fixed), or vary it too."
            )

    @functools.cached_property
    def scenarios(self) -> list[Settings]:
        return [dict(zip(self.vary, values, strict=True)) for values in itertools.product(*self.vary.values())]

    @property
    def present(self) -> Settings:
        """Today's value of each varied setting of the site."""
        settings = self.standing.settings() if self.standing else {}
        return {name: settings[name] for name in self.vary if name in settings}

    @functools.cached_property
    def upgrades(self) -> Settings:
        """A sweep of growth alone also tries one more of each machine that the site can take, one at a time."""
        scenario, site = self.base.scenario, self.base.scenario.site
        possible = {
            "shuttles": site.shuttles < site.tiers,
            "lifts": site.lifts == 1 and scenario.timing != "cycle",
            "stations": 0 < site.stations < MACHINERY_RANGES["stations"][1],
        }
        return {name: getattr(site, name) + 1 for name in possible if possible[name] and list(self.vary) == ["growth"]}

    @functools.cached_property
    def searched(self) -> list[Settings]:
        """Each scenario, followed by its upgrades."""
        changes = [{}, *({name: value} for name, value in self.upgrades.items())]
        return [settings | change for settings in self.scenarios for change in changes]

    def request(self, scenario: int, repeat: int) -> Request:
        """`scenario` is a place in `searched`, here and in `chains`."""
        settings = self.searched[scenario]
        return changed(self.base, settings | {"seed": (settings.get("seed", self.base.options.seed) + repeat) % 2**32})

    def chains(self) -> list[list[int]]:
        """The scenarios in runs along which each plan, and its schedule, also suits the next scenario."""
        along = next((name for name in _LOOSENING if name in self.vary), None)
        chains: dict[object, list[int]] = {}
        for i, settings in sorted(enumerate(self.searched), key=lambda item: item[1].get(along or "", 0)):
            chains.setdefault(tuple(item for item in settings.items() if item[0] != along), []).append(i)
        return list(chains.values())


def work_budgets(holdings: int, most: int = 7) -> list[int]:
    """Budgets for the curve of hours saved against moves or repacks: close together at first, where it is steep."""
    steps = [step for power in range(6) for step in (10**power, 2 * 10**power, 5 * 10**power) if step < holdings]
    return [0, *steps[1 - most :], holdings]
