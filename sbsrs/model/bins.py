"""A site's own names for its locations."""

from dataclasses import dataclass

from sbsrs.errors import InputError
from sbsrs.model.location import Location


@dataclass(frozen=True, kw_only=True)
class BinCodes:
    """Without a pattern or a table, a location's code is its name, like A1-L-T03-C05."""

    def name(self, location: Location) -> str:
        return str(location)

    def find(self, code: str) -> Location | None:
        """None for a bin that is not in this rack."""
        try:
            return Location.parse(code)
        except InputError:
            return None
