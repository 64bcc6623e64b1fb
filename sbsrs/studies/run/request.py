"""Everything that decides a run."""

import functools
import hashlib
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from sbsrs.arrays import Bools, Times
from sbsrs.errors import InputError
from sbsrs.model.batches import refuse_unbatchable
from sbsrs.model.growth import grown
from sbsrs.model.options import Options
from sbsrs.model.orders import Orders
from sbsrs.model.plan import Plan
from sbsrs.model.ranges import check_choice, check_number
from sbsrs.model.scenario import PRICE_RANGES, Scenario
from sbsrs.model.stock import MISSING, Stock, in_rack
from sbsrs.remember import shared
from sbsrs.search.placing.today import Today
from sbsrs.studies.run.saving import FEWEST_DAYS

BUDGETS = ("max_moves", "max_repacks")
PROOF_SHARE = 0.2
PROOF_DAYS = round(FEWEST_DAYS / PROOF_SHARE)  # from this many working days on, a proof has a useful range


@dataclass(frozen=True, eq=False)
class Request:
    """`current` is today's rack, and `holdout` the share of the days, the latest, that the search does not see.

    `given` is a plan that is only to be timed. `missing` says what becomes of the goods that either lacks.
    With `prove`, the method is first tried as under a hold-out check, and the plan is then made from all days.
    With `recommend`, work is done only as far as it pays back, which may be not at all.
    """

    orders: Orders
    scenario: Scenario = field(default_factory=Scenario)
    options: Options = field(default_factory=Options)
    current: Plan | None = None
    max_moves: int | None = None
    holdout: float | None = None
    max_repacks: int | None = None
    missing: str = "place"
    given: Plan | None = None
    prove: bool = False
    recommend: bool = False

    def __post_init__(self) -> None:
        for name, what in zip(BUDGETS, ("move", "repack"), strict=True):
            if getattr(self, name) is not None:
                check_number(self, name, 0, 1_000_000, whole=True)
                if self.current is None:
                    raise InputError(
                        f"A {what} budget needs today's rack to count {what}s from. Give it too (--current)."
                    )
        if self.holdout is not None:
            check_number(self, "holdout", 0.01, 0.9)
        check_choice(self, "missing", MISSING)
        if self.prove and self.holdout:
            raise InputError("--prove sets days aside by itself, and then plans from all of them. Leave --holdout out.")
        if self.recommend and self.current is None:
            raise InputError(
                "--recommend weighs the work from today's rack against its saving. Give that too (--current)."
            )
        if self.recommend and not self.options.searches:
            raise InputError(
                f"The method {self.options.method} takes no account of work, so it cannot recommend. Use hybrid, or "
                "--prove in place of --recommend."
            )
        refuse_unbatchable(self.orders, self.scenario)
        self._refuse_unread()
        self.orders.rules_in(self.scenario.bins, but=self.scenario.rules)

    def _refuse_unread(self) -> None:
        """A column of the goods sheet that has a fault is no loss if the tote has no such limit."""
        site = self.scenario.site
        limits = {"unit_weight": site.tote_weight, "unit_volume": site.tote_volume, "unit_length": site.tote_size}
        for role, fault in self.orders.unread:
            if limits.get(role, True):
                raise InputError(
                    f"{fault} A plan made without that column might not be workable. To make one anyway, choose no "
                    f"column for {role} on the Orders page (--map {role}=)."
                )

    @functools.cached_property
    def key(self) -> str:
        """A hash of the data's content and of every setting."""
        options = replace(self.options, effort="standard") if self.options.time_limit else self.options
        current = (self.current.digest, self.missing) if self.current else None
        parts = (self.orders.digest, self.scenario, options, current, self.max_moves, self.max_repacks, self.holdout)
        prices = [getattr(self.scenario, name) for name in PRICE_RANGES] if self.recommend else None
        return hashlib.sha256(repr((parts, self.prove, prices)).encode()).hexdigest()

    @property
    def listed(self) -> Plan | None:
        """The list that the holdings come from."""
        return self.given or self.current

    def good(self, sku: str) -> int:
        """Which of the `stocked` goods has this code, as the orders or the list write it."""
        spellings = self.listed.spellings if self.listed else {}
        return self.stocked.index(next((ours for ours, theirs in spellings.items() if theirs == sku), sku))

    @functools.cached_property
    def stocked(self) -> Orders:
        """The lines that this rack serves, with every good that needs a place in it."""
        return in_rack(self.orders, self.listed, self.missing) if self.listed else self.orders

    @functools.cached_property
    def seen(self) -> Orders:
        """The lines that the search may use."""
        return self._lines("seen", lambda: self.stocked.keep_lines(~self._held_out) if self.holdout else self.stocked)

    @functools.cached_property
    def unseen(self) -> Orders:
        return self._lines("unseen", lambda: self.stocked.keep_lines(self._held_out))

    def _lines(self, what: str, some: Callable[[], Orders]) -> Orders:
        key = self.holdout, self.scenario.growth, self.scenario.site.day_start
        return shared(self.stocked, what, key, lambda: grown(some(), self.scenario))

    @functools.cached_property
    def days(self) -> Times:
        """The working days: those with orders."""
        return np.unique(self.scenario.site.day_of(self.stocked.time))

    @functools.cached_property
    def trial(self) -> "Request":
        """The hold-out check that a proof begins with."""
        return replace(self, prove=False, holdout=PROOF_SHARE)

    def recommending(self) -> "Request":
        """What --recommend asks for: a search on the forecast, with its proof."""
        if self.holdout:
            raise InputError(
                "--recommend sets days aside by itself, and then plans from all of them. Leave --holdout out."
            )
        return replace(self, options=replace(self.options, robust=True), prove=True, recommend=True)

    def today(self, stock: Stock) -> Today | None:
        if not self.current:
            return None
        return replace(Today.of(stock, self.scenario.site, self.max_moves, self.max_repacks), priced=self.recommend)

    @functools.cached_property
    def _held_out(self) -> Bools:
        day, days = self.scenario.site.day_of(self.stocked.time), self.days
        if len(days) < 2:
            raise InputError(
                "A check on unseen days needs orders on at least two days. Load more days, or switch it off."
            )
        held = int(np.clip(np.floor(len(days) * (self.holdout or 0) + 0.5), 1, len(days) - 1))
        return np.asarray(day >= days[-held])
