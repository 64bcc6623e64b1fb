"""The terms on which an annealing may make work for the floor."""

from typing import NamedTuple

UNLIMITED = 1 << 40


class Terms(NamedTuple):
    """The seconds that a move, a repack and a tote cost, and how many more of each there may be.

    Where moves are few, they are best spent on busy goods, and those are drawn `busiest_first`.
    """

    move_price: float = 0.0
    repack_price: float = 0.0
    tote_price: float = 0.0
    spare_moves: int = UNLIMITED
    spare_repacks: int = UNLIMITED
    spare_totes: int = UNLIMITED
    whole_percent: int = 10
    busiest_first: bool = False

    def part(self, parts: int, rank: int) -> "Terms":
        """The terms for one of several threads that work on one plan. Low ranks get what is left over."""
        moves, repacks, totes = ((spare + parts - 1 - rank) // parts for spare in self[3:6])
        return self._replace(spare_moves=moves, spare_repacks=repacks, spare_totes=totes)
