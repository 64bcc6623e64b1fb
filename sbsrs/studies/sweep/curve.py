"""Where more of one setting stops paying."""

from collections.abc import Sequence

from sbsrs.studies.sweep.aims import Aims
from sbsrs.studies.sweep.compare import EQUIPMENT, beats, equipment, gain, phrase
from sbsrs.studies.sweep.rows import Row

_COUNTED = ("ngmax", "shuttles", "lifts", "aisles", "stations")  # a step is one more. For others, the next value tried


class Curve:
    """Rows that differ in one setting, from the least of it to the most."""

    def __init__(self, rows: Sequence[Row], name: str, aims: Aims) -> None:
        self.rows = sorted(rows, key=equipment if name in EQUIPMENT else lambda row: row.settings[name])
        self._name, self._least_gain = name, aims.threshold / 100

    def knee(self, among: Sequence[Row]) -> Row:
        """The first from which no later one gains the threshold for each step on the way. So no one blip decides."""
        rows = [row for row in self.rows if row in among]
        return next(row for row in rows if not any(self._pays(row, more) for more in self._after(row) if more in rows))

    def _after(self, row: Row) -> list[Row]:
        """With 0 stations, picking is left out. That comes last, but is no step that could be taken."""
        later = self.rows[self.rows.index(row) + 1 :]
        return [more for more in later if self._name != "stations" or more.settings["stations"]]

    def _pays(self, row: Row, more: Row) -> bool:
        return beats(more, row) and self._gain_a_step(row, more) >= self._least_gain

    def _gain_a_step(self, row: Row, more: Row) -> float:
        steps = more.settings[self._name] - row.settings[self._name]
        if self._name not in _COUNTED:
            steps = self.rows.index(more) - self.rows.index(row)
        return float(1 - (more.compared / row.compared) ** (1 / steps))

    def beyond(self, row: Row) -> str:
        """What the values after this row's gain."""
        if not (later := self._after(row)):
            return "Nothing beyond that was tried."
        if not (faster := [more for more in later if beats(more, row)]):
            return "Going further gains nothing beyond the noise."
        best = max(faster, key=lambda more: self._gain_a_step(row, more))
        return f"Going further gains at most {self._gain_a_step(row, best):.1%} a step."

    def where_more_stops_paying(self, start: Row) -> str:
        knee = self.knee(self.rows[self.rows.index(start) :])
        value = phrase({self._name: knee.settings[self._name]})
        if knee is start:
            return f"More does not pay. {self.beyond(knee)}" if self._after(knee) else self.beyond(knee)
        lead = "More stops paying at" if self._after(knee) else "More still pays at"
        less = f"{gain(start, knee):.1%} less machine time than with {start.settings[self._name]}"
        return f"{lead} {value}: {less}. {self.beyond(knee)}"
