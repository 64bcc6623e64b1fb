"""Matching the codes of a stock list with those of the orders."""

import re
from collections import defaultdict
from collections.abc import Sequence

from sbsrs.files.formats.sheet import Column
from sbsrs.files.values.codes import Codes, read_codes, without_zeros
from sbsrs.model.goods import code_key
from sbsrs.model.orders import Orders

_WITH_NAME = re.compile(r"\[([^\]]+)\](\s.*)?", re.DOTALL)


class KnownCodes:
    """The goods that the orders and their goods sheet name."""

    def __init__(self, orders: Orders | None) -> None:
        self._spellings = {good.key: good.sku for good in (orders.goods + orders.beyond_scope if orders else ())}
        self._by_number, self.as_listed = defaultdict(list), dict[str, str]()
        for key in filter(str.isdecimal, self._spellings):
            self._by_number[without_zeros(key)].append(key)

    def __contains__(self, code: str) -> bool:
        return code_key(code) in self._spellings

    def note(self, codes: Codes) -> list[str]:
        """As `spelled`, and `as_listed` keeps the list's own spelling. A number cell has none: it drops any zeros."""
        spelled = self.spelled(codes.texts)
        for sku, own in zip(spelled, self._without_names(codes.texts), strict=True):
            if own != sku and own not in codes.from_numbers:
                self.as_listed.setdefault(self._spellings.get(code_key(sku), sku), own)
        return spelled

    def _without_names(self, texts: Sequence[str]) -> list[str]:
        return [
            named[1].strip() if (named := _WITH_NAME.fullmatch(text)) and text not in self else text for text in texts
        ]

    def spelled(self, texts: Sequence[str]) -> list[str]:
        """Each code as the orders write it: without the name of "[code] name", and with their leading zeros."""
        codes = self._without_names(texts)
        given = set(map(code_key, codes))
        return [self._spellings.get(code_key(code)) or self._other_zeros(code, given) for code in codes]

    def shared(self, column: Column) -> int:
        """How many of the goods a column names."""
        return sum(code in self for code in self.spelled(read_codes([column]).texts)) if self._spellings else 0

    def _other_zeros(self, code: str, given: set[str]) -> str:
        """One side must have no zeros at all, and the list must not have the other spelling as a good of its own."""
        short = without_zeros(code)
        alike = [key for key in self._by_number.get(short, ()) if key not in given and short in (code, key)]
        return alike[0] if len(alike) == 1 else code
