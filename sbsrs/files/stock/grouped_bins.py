"""Stock lists that write a bin only on the first of its rows."""

import itertools
from collections.abc import Sequence


def bins_of_groups(skus: Sequence[str], bins: Sequence[str], bin_first: bool) -> list[str] | None:
    """Each row's bin, or None if an empty cell means that the good has no place. A heading has no code.

    Such a list starts with a bin, and never names one again for the next good. Goods without a place are told from
    it by standing at the end, or in a list by good. `bin_first` says that the bins stand left of the codes.
    """
    rows = list(zip(skus, bins, strict=True))
    if all(bins) or not bins[0]:
        return None
    headed = not any(sku and code for sku, code in rows)
    written = [code for code in bins if code]
    followed = sum(bool(code) and not following for code, following in itertools.pairwise(bins))
    at_the_end = followed == 1 and not bins[-1] and len(written) > 1
    by_bin = bin_first or (followed > 1 and list(skus) != sorted(skus))
    if not headed and (len(set(written)) < len(written) or at_the_end or not by_bin):
        return None
    return list(itertools.accumulate(bins, _own_or_above))


def _own_or_above(above: str, own: str) -> str:
    return own or above
