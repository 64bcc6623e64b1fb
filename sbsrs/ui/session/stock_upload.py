"""A stock list as it was uploaded. It is read anew whenever the orders, the bin codes or the rack change."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from sbsrs.errors import InputError, Undecided
from sbsrs.files.columns.mapping import Mapping
from sbsrs.files.formats.detect import open_file
from sbsrs.files.formats.sheet import Sheet
from sbsrs.files.stock.bin_proposal import Proposal, propose
from sbsrs.files.stock.lists import StockList, find_stock
from sbsrs.files.stock.places import has_parts, location_from, parts_of
from sbsrs.files.stock.plans import StockReading, read_stock
from sbsrs.files.store.columns import recall_columns, remember_columns
from sbsrs.model.plan import Plan
from sbsrs.model.site import RACK_RANGES

if TYPE_CHECKING:
    from sbsrs.ui.session.workspace import Workspace

Value = TypeVar("Value")
_REMEMBERED_AS = "stock-{}"  # the same table may have other roles as a goods sheet


class StockRead(NamedTuple):
    """It has either a `reading` or a `problem`. `question` names the choice, of `answers`, that settles it."""

    reading: StockReading | None = None
    problem: str = ""
    question: str = ""
    answers: tuple[str, ...] = ()

    @property
    def plan(self) -> Plan | None:
        return self.reading.plan if self.reading else None


@dataclass(frozen=True, eq=False)
class StockUpload:
    """`data` is kept only where the encoding was a guess, and may have to be chosen."""

    name: str
    sheets: Sequence[Sheet]
    chosen: Mapping
    data: bytes | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    serial: int = field(default_factory=itertools.count().__next__, init=False)  # gives its forms fresh widgets
    _latest: dict[str, tuple[Hashable, Any]] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, name: str, data: bytes, encoding: str | None = None) -> StockUpload:
        sheets = open_file(data, name, encoding)
        chosen = recall_columns(_REMEMBERED_AS.format(find_stock(sheets).table.signature))
        return cls(name, sheets, chosen, data if encoding or any(s.notices for s in sheets) else None, encoding)

    def with_columns(self, signature: str, chosen: Mapping) -> StockUpload:
        remember_columns(_REMEMBERED_AS.format(signature), chosen)
        return replace(self, chosen=chosen)

    def _once(self, what: str, inputs: Hashable, work: Callable[[], Value]) -> Value:
        latest = self._latest.get(what)
        if latest is None or latest[0] != inputs:
            latest = self._latest[what] = inputs, work()
        return latest[1]

    def found(self, space: Workspace) -> StockList:
        """A good's code that spans several columns in the orders does so here too."""
        sku = space.upload.sorted().orders[0].mapping["sku"] if space.upload else ()
        chosen = ({"sku": sku} if len(sku) > 1 else {}) | self.chosen
        inputs = space.orders, space.bins
        return self._once("found", inputs, lambda: find_stock(self.sheets, chosen, *inputs))

    def codes(self, space: Workspace) -> list[str]:
        found = self.found(space)
        return self._once("codes", found.mapping["bin"], found.bins)

    def plain_names(self, space: Workspace) -> list[str]:
        """The locations of a list that gives their parts in columns."""
        found = self.found(space)

        def work() -> list[str]:
            names = []
            for parts in set(parts_of(found.table, found.mapping)) if has_parts(found.mapping) else ():
                with contextlib.suppress(InputError):
                    names.append(str(location_from(parts)))
            return names

        return self._once("plain", found, work)

    def proposals(self, space: Workspace) -> list[Proposal]:
        return self._once("proposals", self.found(space).mapping["bin"], lambda: propose(self.codes(space)))

    def read(self, space: Workspace) -> StockRead:
        def work() -> StockRead:
            try:
                return StockRead(read_stock(found, space.orders, scenario, self.decimal, self.date_order))
            except Undecided as error:
                return StockRead(None, str(error), error.option, error.answers)
            except InputError as error:
                return StockRead(None, str(error))

        try:
            found, scenario = self.found(space), space.scenario()
            found.refuse_unclear()
            if space.cut:
                space.cut.bins()
        except InputError as error:
            return StockRead(None, str(error))
        return self._once("read", (found, *(getattr(scenario.site, name) for name in (*RACK_RANGES, "depth"))), work)
