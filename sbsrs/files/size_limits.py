"""The sizes beyond which a file is refused before it can exhaust the machine."""

from sbsrs.errors import InputError

FILE_BYTES = 200 * 2**20
UNPACKED_BYTES = 1024 * 2**20
LINES = 5_000_000
GOODS = 100_000
COLUMNS = 1000
SHEET_CELLS = 30_000_000
TEXT_CELLS = 150_000_000

SMALLER = "Export a shorter period or fewer columns."


def refuse_over(amount: int, limit: int, what: str, cure: str = SMALLER) -> None:
    """`what` is a sentence without its end, such as "orders.csv has more than {} rows"."""
    if amount > limit:
        before, _, after = what.rpartition("{}")
        shown = f"{limit >> 20:,} MB" if limit in (FILE_BYTES, UNPACKED_BYTES) else f"{limit:,}"
        raise InputError(f"{before}{shown}{after}, which is the limit. {cure}")
