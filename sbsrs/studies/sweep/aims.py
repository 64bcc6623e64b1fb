"""What a planner asks of a sweep, and the form of the answer."""

from dataclasses import dataclass
from typing import NamedTuple

from sbsrs.model.ranges import check_number
from sbsrs.studies.sweep.rows import Row


@dataclass(frozen=True)
class Aims:
    """A step up must gain `threshold` percent. The goal is `goal_percent` of the lines done within `goal_minutes`."""

    threshold: float = 2.0
    goal_percent: float = 95.0
    goal_minutes: float = 90.0

    def __post_init__(self) -> None:
        check_number(self, "threshold", 0, 100)
        check_number(self, "goal_percent", 1, 100)
        check_number(self, "goal_minutes", 0.1, 100_000)

    def __str__(self) -> str:
        return f"{self.goal_percent:g}% of lines within {self.goal_minutes:g} minutes"

    def wait(self, row: Row, today: bool = False) -> float:
        return row.wait(self.goal_percent / 100, today)

    def met_by(self, row: Row, today: bool = False) -> bool:
        """A short history can end before a growing backlog shows in the waits."""
        return self.wait(row, today) <= self.goal_minutes * 60 and row.keeps_up(today)


class Advice(NamedTuple):
    sentence: str
    rule: str
    row: Row | None = None
    remarks: tuple[str, ...] = ()
