"""What the planner asks about: a site, and how it is run."""

import difflib
import functools
from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from sbsrs.arrays import Bools
from sbsrs.errors import InputError
from sbsrs.model.bins import BinCodes
from sbsrs.model.location import SIDES, Location
from sbsrs.model.orders import Orders
from sbsrs.model.ranges import check_choice, check_number, check_numbers
from sbsrs.model.rules import Rules
from sbsrs.model.site import MOST_GOODS_A_TOTE, MOST_LOCATIONS, Site
from sbsrs.remember import shared

TIMINGS = ("overlap", "cycle", "dispatch")
PUT_AWAYS = ("fixed", "nearest", "zones")
SEQUENCINGS = ("optimized", "arrival")
PICKINGS = ("oldest", "fewest")
MOST_PORTIONS = 16
BATCHINGS = ("window", "wave", "orders")
LONGEST_WINDOW = 1440
CONTROLLER_RANGES: dict[str, tuple[float, float]] = {"in_flight": (1, 1000), "loop_seconds": (0, 3600)}
# Only a recommended plan depends on these. They are left out of a scenario's repr, and so of other results' cache keys.
PRICE_RANGES: dict[str, tuple[float, float]] = {
    "repack_minutes": (0, 600),
    "seconds_a_refill": (0, 3600),
    "site_hour": (0.01, 1000),
    "horizon_days": (1, 10_000),
}
_WHOLE = ("in_flight", "horizon_days")
_NO_SETTINGS = ("site", "rules", "bins")


@dataclass(frozen=True)
class Scenario:
    """`ngmax` is the most goods in a tote (17), and `window` the batch window in minutes.

    `max_totes` caps the totes of one good, and `max_fill` the share of the locations that a plan may use. `growth` is
    the factor on each day's orders.

    `picking` says which of a good's totes serves. Under `fewest`, a plan may divide stock into `portions` of a tote.

    A refill takes a person `seconds_a_refill`.
    A repack takes a person `repack_minutes`, an hour of machine time is worth `site_hour` hours of one person, and work
    has `horizon_days` working days to pay back in.

    Under the timing `dispatch`, `put_away` says where a tote goes back to, `in_flight` how many totes of an aisle may
    be out at once, and `loop_seconds` how long one stays on tier 1. The classes and zones A and B end at `zone_shares`.
    """

    site: Site = field(default_factory=Site)
    ngmax: int = 4
    window: int = 60
    timing: str = "overlap"
    sequencing: str = "optimized"
    rules: Rules = field(default_factory=Rules)
    max_totes: int | None = None
    max_fill: float = 1.0
    bins: BinCodes = field(default_factory=BinCodes)
    batch_by: str = "window"
    batch_orders: int | None = None
    growth: float = 1.0
    repack_minutes: float = field(default=2.0, repr=False)
    put_away: str = "fixed"
    in_flight: int = 12
    loop_seconds: float = 20.0
    zone_shares: tuple[float, ...] = (0.2, 0.5)
    site_hour: float = field(default=1.0, repr=False)
    horizon_days: int = field(
        default=120, repr=False
    )  # about half a year. Demand drifts, so later gains may never come
    picking: str = "oldest"
    portions: int = 1
    seconds_a_refill: float = field(default=20.0, repr=False)

    def __post_init__(self) -> None:
        check_number(self, "ngmax", 1, MOST_GOODS_A_TOTE, whole=True)
        check_number(self, "window", 1, LONGEST_WINDOW, whole=True)
        check_choice(self, "timing", TIMINGS)
        check_choice(self, "sequencing", SEQUENCINGS)
        check_number(self, "max_fill", 0.01, 1)
        if self.max_totes is not None:
            check_number(self, "max_totes", 1, MOST_LOCATIONS, whole=True)
        check_choice(self, "batch_by", BATCHINGS)
        check_number(self, "growth", 0.05, 10)
        for name, (low, high) in PRICE_RANGES.items():
            check_number(self, name, low, high, whole=name in _WHOLE)
        if self.batch_orders is not None:
            check_number(self, "batch_orders", 1, 1_000_000, whole=True)
        elif self.batch_by == "orders":
            raise InputError("Batches by orders need their size. Set the orders a batch (--batch-orders).")
        if self.timing == "cycle" and (self.site.lifts > 1 or self.site.depth > 1):
            raise InputError(
                "The timing cycle is the paper's, which knows neither two lifts nor a double-deep rack. Use the "
                "timing dispatch or overlap, or set lifts and depth to 1."
            )
        self._check_controller()
        self._check_picking()

    def _check_picking(self) -> None:
        check_choice(self, "picking", PICKINGS)
        check_number(self, "portions", 1, MOST_PORTIONS, whole=True)
        if self.portions > 1 and not self.any_tote_serves:
            raise InputError(
                "Portions gain only if any tote of a good may serve, and here the oldest stock goes first. Set picking "
                "to fewest (--picking fewest), or portions to 1."
            )

    def _check_controller(self) -> None:
        check_choice(self, "put_away", PUT_AWAYS)
        for name, (low, high) in CONTROLLER_RANGES.items():
            check_number(self, name, low, high, whole=name in _WHOLE)
        check_numbers(self, "zone_shares", 0, 1, "[0.2, 0.5]", count=2)
        if self.zone_shares is None or self.zone_shares[0] > self.zone_shares[1]:
            raise InputError(
                "The setting zone_shares says where zone A ends, and then where zone B ends, both counted from the "
                "lift. Give two shares, the smaller first, like [0.2, 0.5]."
            )
        if self.totes_roam and not self.dispatched:
            raise InputError(
                f"The put-away rule {self.put_away} needs the timing dispatch: under {self.timing}, every tote goes "
                "back to its own bin. Set timing to dispatch (--timing dispatch), or put_away to fixed."
            )

    @property
    def dispatched(self) -> bool:
        """Whether the controller decides the order of trips, so that there is nothing to sequence."""
        return self.timing == "dispatch"

    @property
    def totes_roam(self) -> bool:
        """Whether a returning tote gets a new bin, so that only its aisle and class last."""
        return self.put_away != "fixed"

    @property
    def any_tote_serves(self) -> bool:
        """Whether the totes that a batch needs depend on the plan."""
        return self.picking == "fewest"

    @functools.cached_property
    def has_bin(self) -> Bools:
        """For each numbered location, whether it exists: on a side that has a rack, and with a code of the site's."""
        site = self.site
        coded = shared(self.bins, "coded", site.shape, lambda: self.bins.coded(site))
        return np.asarray(coded & (np.arange(site.locations) % 2 < site.sides))

    @functools.cached_property
    def used_sides(self) -> tuple[str, ...]:
        return tuple(side for i, side in enumerate(SIDES) if self.has_bin[i::2].any()) or SIDES

    @property
    def bin_count(self) -> int:
        return int(np.count_nonzero(self.has_bin))

    @property
    def most_totes(self) -> int:
        """How many locations a plan may use."""
        return int(self.max_fill * self.bin_count + 1e-9)

    def settings(self) -> dict[str, Any]:
        """Every setting by name, the site's too."""
        own = {part.name: getattr(self, part.name) for part in fields(self) if part.name not in _NO_SETTINGS}
        return own | {part.name: getattr(self.site, part.name) for part in fields(self.site)}

    def changed(self, settings: Mapping[str, Any]) -> "Scenario":
        """A copy with some settings changed, the site's too."""
        known = self.settings()
        for name in settings:
            if name not in known:
                close = difflib.get_close_matches(name, known, 1)
                cure = f"Did you mean {close[0]}?" if close else f"The settings are: {', '.join(known)}."
                raise InputError(f"There is no setting '{name}'. {cure}")
        site = {name: value for name, value in settings.items() if name in Site.__dataclass_fields__}
        own = {name: value for name, value in settings.items() if name not in site}
        return replace(self, site=replace(self.site, **site), **own)

    def closed(self, rules: Rules) -> list[Location]:
        """What a picture of the used sides shows as blocked: those locations, and any without a bin."""
        lacking = self.site.located(np.flatnonzero(~self.has_bin))
        return [place for place in (*rules.blocked, *lacking) if place.side in self.used_sides]

    def rules_for(self, orders: Orders) -> Rules:
        """The rules of the goods sheet, overlaid with the site's."""
        return orders.rules_in(self.bins, but=self.rules).overlaid(self.rules)
