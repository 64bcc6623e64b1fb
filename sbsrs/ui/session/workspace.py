"""What one browser tab is working on. A token in the page's address leads back to it after a reload."""

from __future__ import annotations

import contextlib
import secrets
import threading
import weakref
from copy import deepcopy
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from sbsrs.errors import InputError
from sbsrs.files.store.site import recall_site
from sbsrs.model.bins import BinCodes
from sbsrs.model.options import Options
from sbsrs.model.rules import Rules
from sbsrs.model.scenario import PRICE_RANGES, Scenario
from sbsrs.model.site import Site
from sbsrs.ui.session import tabs
from sbsrs.ui.session.awake import awake_seconds

if TYPE_CHECKING:
    from sbsrs.files.stock.bin_parts import Cut
    from sbsrs.model.orders import Orders
    from sbsrs.model.plan import Plan
    from sbsrs.search.runtime.curve import Point
    from sbsrs.studies.levers.lever import Lever
    from sbsrs.studies.run.outcome import Outcome
    from sbsrs.studies.run.request import Request
    from sbsrs.studies.run.result import Result
    from sbsrs.studies.run.what_if import Timing
    from sbsrs.studies.sweep.grid import Grid
    from sbsrs.studies.sweep.rows import Row
    from sbsrs.ui.session.jobs import Job
    from sbsrs.ui.session.stock_upload import StockRead, StockUpload
    from sbsrs.ui.session.uploads import Upload

KEPT_AFTER_LEAVING = 8
KEPT_SECONDS = 2 * 3600
STUDY_KEPT_SECONDS = 4 * 24 * 3600  # a study may be left to run over a long weekend
SAMPLE_SITE, OPENED_SITE = "the sample", "the opened run"
# What a run is held to. These belong to one warehouse, and go with its site when another is borrowed.
USUAL_TERMS: dict[str, Any] = {"use_current": True, "max_moves": None, "max_repacks": None, "missing": "place"}
USUAL_TERMS |= {"check": False, "held_percent": 20}
_FIRST_SITE_HOUR = float(Site().aisles)


def settings_of(scenario: Scenario, options: Options) -> dict[str, Any]:
    search = {part.name: getattr(options, part.name) for part in fields(options) if part.name != "ga"}
    return scenario.settings() | search | vars(options.ga)


def _new_token() -> str:
    return secrets.token_urlsafe(12)


def _defaults() -> dict[str, Any]:
    first = Scenario(timing="dispatch", site_hour=_FIRST_SITE_HOUR)
    return settings_of(first, Options(robust=True)) | USUAL_TERMS | {"prove": True}


@dataclass(eq=False)
class Study:
    grid: Grid
    rows: list[Row] = field(default_factory=list)
    job: Job | None = None


class Figure8(NamedTuple):
    """The curves that are finished, by N^GMax. `key` is that of their request."""

    key: str
    curves: dict[str, tuple[Point, ...]]
    job: Job


@dataclass(eq=False)
class Ranking:
    """The levers of one request, which `key` names. `job` replays those that need no search."""

    key: object
    levers: dict[str, Lever] = field(default_factory=dict)
    job: Job | None = None


class Loan(NamedTuple):
    """The site in use is `lender`'s. `own` is the workspace as it was before."""

    lender: str
    scenario: Scenario
    own: Workspace


@dataclass(eq=False)
class Workspace:
    """`draft` is an upload that could not be read yet. It never replaces the data that is loaded.

    `rules` are the planner's own. `sheet_rules` are what is left of the goods sheet's, if the planner deleted some.

    Today's rack is `stock`, a list as it was uploaded, or else `current`, that of an opened run. `cut` is the bin code
    while the planner edits it, and `waiting_site` a site file whose bin table is still to come.

    `followed_hour` is the `site_hour` that a new site last got from its stations or aisles. It is None once the site
    has a value of its own. `timings` are the latest what-ifs, by their data, their request and the plan timed.
    """

    token: str = field(default_factory=_new_token)
    tab: str = ""
    settings: dict[str, Any] = field(default_factory=_defaults)
    upload: Upload | None = None
    draft: Upload | None = None
    orders: Orders | None = None
    rules: Rules = field(default_factory=Rules)
    sheet_rules: Rules | None = None
    bins: BinCodes = field(default_factory=BinCodes)
    cut: Cut | None = None
    doubts: tuple[str, ...] = ()
    waiting_site: tuple[str, bytes] | None = None
    has_own_site: bool = False
    followed_hour: float | None = _FIRST_SITE_HOUR
    site_problem: str = ""
    loan: Loan | None = None
    stock: StockUpload | None = None
    current: Plan | None = None
    job: Job | None = None
    awaited: Request | None = None
    studies: dict[str, Study] = field(default_factory=dict)
    figure_8: Figure8 | None = None
    timings: dict[tuple[str, str, Outcome | None], Timing] = field(default_factory=dict)
    ranking: Ranking | None = None
    _found: Result | None = None
    _priced: Result | None = None

    @property
    def result(self) -> Result | None:
        """The latest result, at the prices of work that are set now. They change its payback, but not its plan.

        A recommended plan depends on them, so it keeps its own, and is then out of date.
        """
        if (found := self._found) is None or found.request.recommend:
            return found
        self.follow_site()
        prices = {name: self.settings[name] for name in PRICE_RANGES}
        for known in (found, self._priced):
            if known and known.outcome is found.outcome and prices.items() <= known.request.scenario.settings().items():
                return known
        with contextlib.suppress(InputError):
            scenario = replace(found.request.scenario, **prices)
            found = self._priced = replace(found, request=replace(found.request, scenario=scenario))
        return found

    @result.setter
    def result(self, result: Result | None) -> None:
        self._found, self._priced = result, None

    def follow_site(self) -> str | None:
        """Bring a new site's `site_hour` up to date. Give the setting that it follows, if it does."""
        if self.loan:
            return None
        if self.settings["site_hour"] != self.followed_hour:  # the planner has typed one
            self.followed_hour = None
        if self.followed_hour is None:
            return None
        name, (low, high) = "stations" if self.settings["stations"] else "aisles", PRICE_RANGES["site_hour"]
        if isinstance(count := self.settings[name], int) and low <= count <= high:
            self.settings["site_hour"] = self.followed_hour = float(count)
        return name

    def scenario(self) -> Scenario:
        self.follow_site()
        settings = {name: self.settings[name] for name in Scenario().settings()}
        return Scenario(rules=self.rules, bins=self.bins).changed(settings)

    def has_orders_of(self, request: Request) -> bool:
        return self.orders is not None and self.orders.digest == request.orders.digest

    def is_complete(self) -> bool:
        """Whether the settings describe a site."""
        try:
            self.scenario()
        except InputError:
            return False
        return True

    def take(self, scenario: Scenario, doubts: tuple[str, ...] = ()) -> None:
        self.settings |= scenario.settings()
        self.rules, self.bins, self.cut, self.doubts = scenario.rules, scenario.bins, None, doubts

    @property
    def on_sample(self) -> bool:
        return bool(self.loan and self.loan.lender == SAMPLE_SITE)

    def read_stock(self) -> StockRead | None:
        return self.stock.read(self) if self.stock else None

    @property
    def rack(self) -> Plan | None:
        """Today's rack, if there is one that can be read."""
        read = self.read_stock()
        return read.plan if read else self.current

    @property
    def today(self) -> Plan | None:
        """The same, unless it is switched off."""
        return self.rack if self.settings["use_current"] else None

    @property
    def running(self) -> bool:
        return bool(self.job and self.job.running())

    def copy(self) -> Workspace:
        """For another tab. It has the results so far, while the jobs stay with this one."""
        studies = {kind: Study(study.grid, list(study.rows)) for kind, study in self.studies.items()}
        settings = deepcopy(self.settings)
        ranking = self.ranking and Ranking(self.ranking.key, dict(self.ranking.levers))
        own = replace(self, token=_new_token(), tab="", settings=settings, job=None, awaited=None)
        return replace(own, studies=studies, ranking=ranking)

    def busy_jobs(self) -> list[Job]:
        return [job for job in (self.job, *(study.job for study in self.studies.values())) if job and job.running()]


# An open browser tab holds its workspace. Beyond that, only the latest few are kept, and not for long.
_alive: weakref.WeakValueDictionary[str, Workspace] = weakref.WeakValueDictionary()
_latest: dict[str, tuple[float, Workspace]] = {}
_lock = threading.Lock()


def workspace_for(token: str) -> Workspace:
    """The workspace with this token, or a new one."""
    with _lock:
        space = _alive.get(token) or _with_kept_site()
        _alive[space.token] = space
        return space


def claim(space: Workspace, tab: str) -> Workspace:
    """The workspace itself after a reload, and a copy if another open tab has it."""
    holder = space.tab
    if holder == tab:
        return space
    taken = tabs.stays_open(holder)
    with _lock:
        if taken or space.tab != holder:
            space = space.copy()
        space.tab, _alive[space.token] = tab, space
        return space


def any_workspace() -> bool:
    return bool(_alive)


def keep_open_tabs() -> None:
    """A browser slows or stops the timers of a tab in the background, so the server asks about its jobs for it."""
    with _lock:
        spaces = list(_alive.values())
    for space in spaces:
        if tabs.is_open(space.tab):
            space.busy_jobs()
            keep(space)


def _with_kept_site() -> Workspace:
    space = Workspace()
    try:
        if kept := recall_site():
            space.take(kept.scenario, kept.doubts)
            space.followed_hour = kept.scenario.site_hour if kept.hour_follows else None
            space.has_own_site = True
    except InputError as error:
        space.site_problem = str(error)
    return space


def keep(space: Workspace) -> None:
    if space.orders or space.draft or space.stock:
        with _lock:
            _latest.pop(space.token, None)
            _latest[space.token] = awake_seconds(), space
    release_old()


def release_old() -> None:
    """Open tabs take none of the places, and workspaces with a study are the last to lose theirs."""
    with _lock:
        left = [(seen, space) for seen, space in reversed(_latest.values()) if not tabs.is_open(space.tab)]
        for place, (seen, space) in enumerate(sorted(left, key=lambda kept: not kept[1].studies)):
            seconds = STUDY_KEPT_SECONDS if space.studies else KEPT_SECONDS
            if place >= KEPT_AFTER_LEAVING or awake_seconds() > seen + seconds:
                del _latest[space.token]
