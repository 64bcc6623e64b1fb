"""What any replay under `dispatch` must keep to, read from its log alone."""

import itertools
from collections import defaultdict

import numpy as np
import pytest

from sbsrs.timing.machines import CHANGE_TIER, FETCH, LIFT_DOWN, LIFT_UP, STORE

MOMENT = 1e-8


def most_at_once(spans):
    edges = [(start + MOMENT, 1) for start, end in spans if end - start > 2 * MOMENT]
    edges += [(end - MOMENT, -1) for start, end in spans if end - start > 2 * MOMENT]
    return max(itertools.accumulate(step for _, step in sorted(edges)), default=0)


def check_log(log, scenario, seconds, standing):
    """`standing` has the spots of all totes before the batch. Give those after it."""
    uses, jobs, out = defaultdict(list), defaultdict(lambda: defaultdict(list)), []
    for tote, machine, job, start, end, spot in log.tolist():
        uses["machine", machine].append((start, end))
        if job != CHANGE_TIER:
            jobs[tote][job].append((start, end, int(spot)))
    left = {own[FETCH][0][2] for own in jobs.values()}
    assert len(left) == len(jobs) and left <= standing
    for spot in standing - left:
        uses["location", spot].append((0, np.inf))
    for own in jobs.values():
        stretches = [*own[FETCH], *own[LIFT_DOWN], *own[LIFT_UP], *own[STORE]]
        pick, _, drop, call, lower, rise, collect, store = stretches
        assert all(one[1] <= then[0] + MOMENT for one, then in itertools.pairwise(stretches))
        assert rise[0] >= lower[1] + scenario.loop_seconds - MOMENT
        uses["location", pick[2]].append((0, pick[1]))
        uses["outbound", pick[2] >> 16].append((drop[0], call[1]))
        uses["inbound", store[2] >> 16].append((rise[0], collect[1]))
        uses["location", store[2]].append((rise[0], np.inf))
        out.append((pick[0], store[1]))
    assert [thing for thing, spans in uses.items() if most_at_once(spans) > 1] == []
    assert most_at_once(out) <= scenario.in_flight
    assert max((end for _, end in out), default=0) == pytest.approx(seconds)
    return standing - left | {own[STORE][1][2] for own in jobs.values()}
