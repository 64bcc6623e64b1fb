"""Today's rack, and the work that it takes to get from there to a plan."""

from dataclasses import dataclass, replace

import numpy as np

from sbsrs.arrays import Bools, Ints
from sbsrs.model.location import Location
from sbsrs.model.portions import Portions
from sbsrs.model.site import Site
from sbsrs.model.stock import Stock
from sbsrs.search.placing.assignment import best_matching
from sbsrs.search.placing.layout import NOWHERE

NEW_TOTE = -1


@dataclass(frozen=True, eq=False)
class Today:
    """`home[holding]` is its location today, which also names its tote. NOWHERE is for a holding of a new good.

    Homes that are not in this rack are numbered on from `locations`. New goods are placed outside the budgets.
    If the work is `priced`, a search pays for it what it really costs, and so does only what pays back.
    Holdings with the same `origin` count as one while they share a tote.
    """

    home: Ints
    locations: int
    most_moves: int | None = None
    most_repacks: int | None = None
    priced: bool = False
    origin: Ints | None = None

    @classmethod
    def of(cls, stock: Stock, site: Site, most_moves: int | None = None, most_repacks: int | None = None) -> "Today":
        home, outside = stock.where(site), dict[Location, int]()
        for i in np.flatnonzero(home == NOWHERE).tolist():
            if row := stock.listed[i]:
                home[i] = outside.setdefault(row.location, site.locations + len(outside))
        return cls(home, site.locations, most_moves, most_repacks)

    def divided(self, portions: Portions | None) -> "Today":
        """Each portion starts in its holding's tote."""
        return replace(self, home=self.home[portions.origin]) if portions else self

    @property
    def exists(self) -> bool:
        """False for an empty rack."""
        return bool(np.any(self.home != NOWHERE))

    @property
    def budgeted(self) -> bool:
        return self.most_moves is not None or self.most_repacks is not None

    @property
    def in_rack(self) -> Bools:
        return (self.home != NOWHERE) & (self.home < self.locations)

    @property
    def tote_names(self) -> int:
        """Today's totes are numbered below this."""
        return max(int(self.home.max()) + 1, self.locations)

    def totes(self, where: Ints) -> Ints:
        """For each location, which of today's totes the plan has there, or NEW_TOTE.

        They are chosen for the fewest repacks, and then the fewest tote moves. A tote that none of its holdings
        stays in keeps its place.
        """
        totes, old = np.full(self.locations, NEW_TOTE, np.int32), self.home != NOWHERE
        if old.any():
            homes = self.tote_names
            pairs, shared = np.unique(where[old].astype(np.int64) * homes + self.home[old], return_counts=True)
            location, tote = np.divmod(pairs, homes)
            used, row = np.unique(location, return_inverse=True)
            totes[used] = best_matching(row, tote, shared * (len(used) + 1) - (location != tote))
            emptied = np.setdiff1d(self.home[self.in_rack], totes)
            emptied = emptied[totes[emptied] == NEW_TOTE]
            totes[emptied] = emptied
        return totes

    def stands(self, totes: Ints) -> Ints:
        """For each holding, where its tote of today is among these `totes` of a plan, or NOWHERE."""
        places = np.full(self.tote_names + 1, NOWHERE, np.int32)
        places[totes[totes != NEW_TOTE]] = np.flatnonzero(totes != NEW_TOTE)
        return places[self.home]

    def moves(self, where: Ints) -> int:
        return self._count((self.home != NOWHERE) & (self.home != where), where)

    def repacks(self, where: Ints, totes: Ints | None = None) -> int:
        """`totes` are the plan's totes, if they are named already."""
        totes = self.totes(where) if totes is None else totes
        return self._count((self.home != NOWHERE) & (self.home != totes[where]), where)

    def _count(self, chosen: Bools, where: Ints) -> int:
        if self.origin is None:
            return int(chosen.sum())
        return len(np.unique(self.origin[chosen].astype(np.int64) * self.locations + where[chosen]))

    def tote_moves(self, where: Ints) -> int:
        used = np.unique(where)
        totes = self.totes(where)[used]
        return int(np.sum((totes != NEW_TOTE) & (totes != used)))

    def excess(self, where: Ints) -> int:
        """By how many moves and repacks the plan goes over the budgets."""
        moves = 0 if self.most_moves is None else max(0, self.moves(where) - self.most_moves)
        return moves + (0 if self.most_repacks is None else max(0, self.repacks(where) - self.most_repacks))

    def allows(self, where: Ints) -> bool:
        return not self.excess(where)
