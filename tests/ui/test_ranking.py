"""Which levers a workspace shows."""

from dataclasses import replace

from sbsrs.api import run_request
from sbsrs.search.runtime.control import Watch
from sbsrs.studies.levers.plans import plan_lever
from sbsrs.ui.optimize.actions import run_request_of
from sbsrs.ui.session.workspace import Workspace
from sbsrs.ui.tradeoffs.actions import lever_request, ranking_of
from tests.support import random_orders


def levers(space):
    ranking = ranking_of(space, lever_request(space))
    assert not ranking.job.running(60) and not ranking.job.error
    return ranking.levers


def test_the_plan_is_runs_only_while_that_is_up_to_date_and_of_the_same_days():
    space = Workspace(orders=random_orders(9, baskets=30, minutes=1440))
    space.settings |= {"method": "seed", "prove": False}
    space.result = run_request(run_request_of(space), Watch())
    assert levers(space)["plan"].saved is None and levers(space)["lifts"].saved is not None
    space.result = run_request(replace(run_request_of(space), prove=True), Watch())
    assert levers(space)["plan"] == plan_lever(space.result)
    assert levers(space.copy()) == levers(space)
    space.settings["lifts"] = 2
    assert levers(space)["plan"].saved is None and "lifts" not in levers(space)
