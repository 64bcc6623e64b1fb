"""What the app keeps for its visitors, without a browser."""

import gc
import weakref

import pandas as pd
import pytest

from sbsrs import InputError
from sbsrs.model.rules import GoodRule
from sbsrs.ui import actions, jobs, uploads, workspace
from sbsrs.ui.parts.rules import edited_rules
from sbsrs.ui.parts.upload import choose
from tests.support import EXPORTS, random_orders


def test_only_the_latest_abandoned_workspaces_are_kept(monkeypatch):
    held, refs = workspace.workspace_for(""), []
    for _ in range(50):
        space = workspace.workspace_for("unknown")
        space.orders = random_orders(0)
        workspace.keep(space)
        refs.append(weakref.ref(space.orders))
    token = space.token
    del space
    gc.collect()
    assert sum(ref() is not None for ref in refs) == workspace.KEPT_AFTER_LEAVING
    assert workspace.workspace_for(token).orders and workspace.workspace_for(held.token) is held
    monkeypatch.setattr(workspace, "KEPT_SECONDS", -1)
    workspace.release_old()
    assert not any(ref() for ref in refs)


def test_a_run_that_nobody_asks_about_stops(monkeypatch):
    monkeypatch.setattr(jobs, "ABANDONED_SECONDS", -1)
    space = workspace.Workspace(orders=random_orders(0))
    space.settings["time_limit"] = 3600
    actions.start_run(space, actions.request_of(space))
    assert not space.job.running(wait=60) and space.job.stop.is_set() and not space.job.error


def test_a_change_of_choices_reads_no_file_and_a_bad_one_loses_nothing(monkeypatch):
    space = workspace.Workspace()
    actions.load(space, uploads.Upload([uploads.file_of("a.xlsx", (EXPORTS / "clean.xlsx").read_bytes())]))
    monkeypatch.delattr(uploads, "open_file")
    choose(space, space.upload, top=3)
    choose(space, space.upload, first_day="2030-01-01")
    assert len(space.orders.goods) == 3 and "no usable lines" in space.draft.problem


def test_the_rules_editor():
    table = pd.DataFrame([("007", None, "nuts", False, 2.0), (None, None, None, False, None)])
    rules = edited_rules(table, "a1-l-t1-c1,\nA1-R-T01-C01", "nuts; baby food\n")
    assert rules.goods == (GoodRule("007", group="nuts", max_tier=2),)
    assert (len(rules.blocked), rules.keep_apart) == (2, (("nuts", "baby food"),))
    with pytest.raises(InputError, match="two rows"):
        edited_rules(pd.concat([table, table]), "", "")
