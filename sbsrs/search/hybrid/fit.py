"""Fitting the estimate's weights to exact timings of this site and these orders."""

from typing import NamedTuple

import numpy as np

from sbsrs.arrays import Floats, Ints
from sbsrs.search.hybrid.estimate import Weights
from sbsrs.timing.machines import Machines

# A tote's weight in each of the three sums is linear in five features. Then come a visit to the
# shuttle's own and to another tier, in `added` and in `shuttle`, and the floor.
_ADDED, _LIFT, _SHUTTLE, _VISIT_ADDED, _VISIT_SHUTTLE, _FLOOR, _OFFSET = (
    slice(0, 5), slice(5, 10), slice(10, 15), slice(15, 17), slice(17, 19), 19, 20,
)  # fmt: skip
_PULL = 0.3  # towards the first guess, which decides what the timings leave open


class Timings(NamedTuple):
    """Timed sequences: `sums[i, shuttle]` holds the summed features of its totes, then its two kinds of visit."""

    sums: Floats
    seconds: Floats


class Fit:
    """The weights that best explain the timings seen so far, recent ones first."""

    def __init__(self, machines: Machines) -> None:
        self._machines = machines
        tiers = np.arange(len(machines.shuttle_of))
        self._away = (machines.home[machines.shuttle_of] != tiers).astype(np.int64)
        drive, behind = np.repeat(machines.shuttle_move, 2), np.tile([0, machines.deep_seconds], machines.columns + 1)
        parts = (1.0, machines.lift_move[:, None], drive, self._away[:, None], behind)
        self._features = np.stack(np.broadcast_arrays(*parts), axis=-1)
        self._guess = self._values = _first_guess(machines)
        grab = machines.shuttle_handle + machines.lift_handle + machines.shuttle_move[1]
        self._scale = np.array([grab, 1, 1, grab, 1] * 3 + [3 * grab] * 6)
        self._seen: list[Timings] = []
        self.error = 0.0

    def weights(self, sharp: bool) -> Weights:
        values = self._values
        tote = np.stack([(self._features * values[part]).sum(axis=-1) for part in (_ADDED, _LIFT, _SHUTTLE)], axis=-1)
        visit = np.stack([values[part][self._away] for part in (_VISIT_ADDED, _VISIT_SHUTTLE)], axis=-1)
        # On a grid of 1/256, sums in 32-bit floats are exact, so the rows do not drift as moves are made.
        tote, visit = ((np.round(part * 256) / 256).astype(np.float32) for part in (tote, visit))
        return Weights(tote, visit, float(values[_FLOOR] ** 4), self._machines.shuttle_of, sharp)

    def learn(self, spots: Ints, first: Ints, seconds: Floats) -> None:
        """Add sequences with their exact seconds, and fit again by damped Gauss-Newton steps."""
        self._seen = [*self._seen[-3:], self._summed(spots.astype(np.int64), first, seconds)]
        sums, seconds = (np.concatenate(parts) for parts in zip(*self._seen, strict=True))
        trust = np.concatenate([np.full(len(s.seconds), 2.0**i / len(s.seconds)) for i, s in enumerate(self._seen)])
        trust = np.sqrt(trust / trust.sum() * 1000 / seconds / self._scale[0])
        pull = _PULL / self._scale

        def misfit(values: Floats) -> tuple[float, Floats, Floats]:
            estimate, slopes = _estimate(values, sums)
            off = (seconds - estimate) * trust
            return float(np.sum(off**2) + np.sum((pull * (values - self._guess)) ** 2)), off, slopes * trust[:, None]

        values, damping = self._values, 1.0
        cost, off, slopes = misfit(values)
        for _ in range(8):
            normal = np.einsum("ij,ik->jk", slopes, slopes) + np.diag(pull**2 * (1 + damping))
            downhill = np.einsum("ij,i->j", slopes, off) - pull**2 * (values - self._guess)
            free = (values > 0) | (downhill > 0) | (np.arange(len(values)) == _OFFSET)
            trial = values.copy()
            trial[free] += np.linalg.solve(normal[np.ix_(free, free)], downhill[free])
            trial[:_OFFSET] = np.maximum(trial[:_OFFSET], 0)
            outcome = misfit(trial)
            if outcome[0] < cost:
                values, damping, (cost, off, slopes) = trial, damping / 4, outcome
            else:
                damping = damping * 8 + 8
        self._values = values
        self.error = float(np.mean(np.abs(off / trust)[-len(self._seen[-1].seconds) :]))

    def _summed(self, spots: Ints, first: Ints, seconds: Floats) -> Timings:
        shuttle_of, tier = self._machines.shuttle_of, spots >> 16
        sequence = np.repeat(np.arange(len(seconds)), np.diff(first))
        sums = np.zeros((len(seconds), len(self._machines.home), 7))
        np.add.at(sums[:, :, :5], (sequence, shuttle_of[tier]), self._features[tier, spots >> 1 & 0x7FFF])
        sequence, tier = np.divmod(np.unique(sequence * len(shuttle_of) + tier), len(shuttle_of))
        np.add.at(sums, (sequence, shuttle_of[tier], 5 + self._away[tier]), 1)
        return Timings(sums[seconds > 0], seconds[seconds > 0])


def _first_guess(machines: Machines) -> Floats:
    """Each machine's own work, with some of it counted as holding up the rest."""
    lift = np.array([4 * machines.lift_handle / machines.lifts, 2.5 if machines.lifts == 1 else 2, 0, 0, 0])
    shuttle = np.array([4 * machines.shuttle_handle, 0, 3.2, 0, 2])
    change = np.array([0, 2 * machines.shuttle_move[-1] + 2 * machines.lift_handle])
    serial = 0.35 if machines.cycle else 0.05
    parts = (serial * (lift + shuttle), (1 - serial) * lift, (1 - serial) * shuttle, serial * change, change)
    return np.concatenate([*parts, [shuttle[0], lift[0]]])


def _estimate(values: Floats, sums: Floats) -> tuple[Floats, Floats]:
    """The estimated seconds of each sequence, and their slopes by each value."""
    whole = sums.sum(axis=1)
    lift = np.einsum("if,f->i", whole[:, :5], values[_LIFT])
    shuttle = np.einsum("isf,f->is", sums, np.concatenate([values[_SHUTTLE], values[_VISIT_SHUTTLE]]))
    cubes = shuttle * shuttle * shuttle
    norm = np.sqrt(np.sqrt(values[_FLOOR] ** 4 + lift**4 + (cubes * shuttle).sum(axis=1) + 1e-12))
    by_shuttle = np.einsum("is,isf->if", cubes, sums) / norm[:, None] ** 3
    slopes = np.empty((len(sums), len(values)))
    slopes[:, _ADDED], slopes[:, _VISIT_ADDED] = whole[:, :5], whole[:, 5:]
    slopes[:, _LIFT] = whole[:, :5] * (lift / norm)[:, None] ** 3
    slopes[:, _SHUTTLE], slopes[:, _VISIT_SHUTTLE] = by_shuttle[:, :5], by_shuttle[:, 5:]
    slopes[:, _FLOOR], slopes[:, _OFFSET] = (values[_FLOOR] / norm) ** 3, 1
    added = np.einsum("if,f->i", whole, np.concatenate([values[_ADDED], values[_VISIT_ADDED]]))
    return added + norm + values[_OFFSET], slopes
