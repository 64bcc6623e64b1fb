"""Which holdings may be in one tote, and where it may stand: the search's limits, as lists that Python reads fast."""

from collections import defaultdict
from collections.abc import Collection

import numpy as np

from sbsrs.arrays import Ints
from sbsrs.model.check import compartments_for
from sbsrs.model.goods import TOLERANCE
from sbsrs.search.placing.layout import NOWHERE
from sbsrs.search.problem import Problem

FULL = 1 + TOLERANCE


class Sharing:
    """`home` is each holding's tote of today. Holdings with one good and one home are portions of a listed holding."""

    def __init__(self, problem: Problem, home: Ints) -> None:
        limits, self._site, self._home = problem.limits, problem.scenario.site, home.tolist()
        self.most_goods, self._only_fill = limits.most_goods, limits.only_fill
        self.share, self._volume, self._weight = limits.size.T.tolist()
        self.good, self._group, self._clash = limits.sku.tolist(), limits.group.tolist(), limits.clash
        self._top, self._pin, self._tier = limits.top.tolist(), limits.pin.tolist(), limits.tier.tolist()
        self.bound_to_place = set(np.flatnonzero(limits.bound_to_place).tolist())
        self.usable = set(problem.nearest.tolist())

    def may_share(self, holdings: Collection[int], tote: int) -> bool:
        """Portions that are at home in this tote count as one holding."""
        goods = len(set(map(self.good.__getitem__, holdings)))
        if goods < len(holdings):
            kept_apart = {(self.good[each], -1 if self._home[each] == tote else each) for each in holdings}
            if goods < len(kept_apart):
                return False
        if goods < 2:
            return True
        if goods > self.most_goods or sum(map(self.share.__getitem__, holdings)) > FULL:
            return False
        return self._only_fill or self._keeps_the_rules(holdings)

    def _keeps_the_rules(self, holdings: Collection[int]) -> bool:
        if any(sum(map(measure.__getitem__, holdings)) > FULL for measure in (self._volume, self._weight)):
            return False
        groups = list({self.good[each]: self._group[each] for each in holdings}.values())
        if any(self._clash[one, other] for i, one in enumerate(groups) for other in groups[:i]):
            return False
        if not self._site.compartments:
            return True
        shares = defaultdict[int, float](float)
        for each in holdings:
            shares[self.good[each]] += self.share[each]
        return compartments_for(list(shares.values()), self._site) is not None

    def may_stand(self, holding: int, location: int) -> bool:
        return (
            location in self.usable
            and self._tier[location] <= self._top[holding]
            and self._pin[holding] in (NOWHERE, location)
        )
