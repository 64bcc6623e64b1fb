"""The colours that tell busy totes from quiet ones, on the pages and in the workbook."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from sbsrs.arrays import Ints

# From quiet to busy. Each is darker than the last, so colour-blind eyes and grey prints keep the order.
HEAT = ("#fff6cf", "#fee08b", "#fdb159", "#f2733a", "#c92f32", "#720b3d")
# Each step takes this share of the counts that are left. The darkest is left with a twentieth, so that they stand out.
_SHARES = (0.25, 0.33, 0.4, 0.5, 0.67)


class Steps(NamedTuple):
    """A colour scale. A step runs up to and including its top."""

    tops: Sequence[float]
    labels: list[str]
    colours: list[str]

    def of(self, values: ArrayLike) -> Ints:
        return np.searchsorted(self.tops[:-1], np.asarray(values)).astype(np.int64)


def count_steps(counts: ArrayLike) -> Steps:
    """By quantile, so that one hot tote does not turn the rest pale."""
    left = np.asarray(counts)
    values = np.unique(left).tolist()
    if len(values) <= len(HEAT):
        return Steps(values, [f"{value:,}" for value in values], _spread(len(values)))
    tops = []
    for share in _SHARES:
        rounded = int(float(f"{np.quantile(left, share, method='lower'):.2g}"))  # reads better in a legend
        top = max(rounded, int(left.min()))
        if top < values[-1]:
            tops.append(top)
            left = left[left > top]
    tops.append(values[-1])
    spans = [(below + 1, top) for below, top in itertools.pairwise([values[0] - 1, *tops])]
    labels = [f"{top:,}" if least == top else f"{least:,}–{top:,}" for least, top in spans]
    return Steps(tops, labels, _spread(len(tops)))


def _spread(count: int) -> list[str]:
    return [HEAT[i] for i in np.linspace(0, len(HEAT) - 1, count).round().astype(int)]
