"""The server's own duties: tabs, sleep, memory, errors, and silence towards the outside."""

import gc
import runpy
import socket
import sys
import threading
import time
import weakref
from types import SimpleNamespace

import pytest
import requests
from streamlit import config, net_util
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.uploaded_file_manager import UploadedFileRec
from streamlit.web import bootstrap
from streamlit.web.server.server_util import is_url_from_allowed_origins

from sbsrs.cli import serving
from sbsrs.search.runtime.control import Progress
from sbsrs.ui.session import awake, background, jobs, tabs, workspace
from sbsrs.ui.tradeoffs import actions as study_actions
from sbsrs.ui.widgets import inputs
from tests.support import random_orders


@pytest.fixture
def open_tabs(monkeypatch):
    found = {"first"}
    monkeypatch.setattr(tabs, "is_open", found.__contains__)
    monkeypatch.setattr(tabs, "_CLOSES_WITHIN", 0)
    monkeypatch.setattr(workspace, "_latest", {})
    return found


def test_a_second_tab_gets_a_copy_and_a_reload_the_workspace_itself(open_tabs):
    first = workspace.claim(workspace.workspace_for(""), "first")
    first.orders, first.job = random_orders(0), jobs.Job(lambda watch: watch.stop.wait())
    second = workspace.claim(workspace.workspace_for(first.token), "second")
    second.settings["window"] += 1
    assert second.orders is first.orders and second.settings["window"] == first.settings["window"] + 1
    assert first.running and not second.job and workspace.workspace_for(second.token) is second
    open_tabs.clear()
    assert workspace.claim(workspace.workspace_for(first.token), "reloaded") is first
    first.job.stop.set()


def test_a_night_asleep_counts_as_minutes(monkeypatch):
    monkeypatch.setattr(awake, "time", SimpleNamespace(monotonic=iter([0, 60, 50_000, 50_060]).__next__))
    clock = awake.AwakeClock()
    assert [clock(), clock(), clock()] == [60, 180, 240]


def test_an_open_tab_with_stopped_timers_keeps_its_search(open_tabs, monkeypatch):
    space = workspace.claim(workspace.workspace_for(""), "first")
    space.job = jobs.Job(lambda watch: watch.stop.wait())
    for hour, stopped in ((1, False), (2, True)):
        monkeypatch.setattr(jobs, "awake_seconds", lambda hour=hour: 1e6 + 3600 * hour)
        workspace.keep_open_tabs()
        space.job._report(Progress("Searching", 0.5))
        assert space.job.stop.is_set() == stopped
        open_tabs.clear()


def test_a_study_goes_on_without_its_tab_until_its_workspace_is_released(open_tabs, monkeypatch):
    reported = threading.Event()

    def sweep(grid, watch, cache, show):
        show(["row"])
        watch.report(Progress("Searching", 0.5))
        reported.set()
        return SimpleNamespace(run=lambda scheduler: watch.stop.wait())

    monkeypatch.setattr(study_actions, "Sweep", sweep)
    monkeypatch.setattr(jobs, "ABANDONED_SECONDS", -1)
    monkeypatch.setattr(workspace, "KEPT_SECONDS", -1)
    space = workspace.workspace_for("")
    space.orders = random_orders(0)
    study_actions.start_study(space, "window", None)
    workspace.keep(space)
    token, job = space.token, space.studies["window"].job
    del space
    assert reported.wait(60) and not job.stop.is_set()
    assert workspace.workspace_for(token).studies["window"].rows == ["row"]
    monkeypatch.setattr(workspace, "STUDY_KEPT_SECONDS", -1)
    workspace.release_old()
    assert job.stop.is_set()


def test_frozen_data_is_let_go():
    space = workspace.Workspace()
    space.settings["cycle"], ref = space, weakref.ref(space)
    gc.freeze()
    del space
    background.refreeze()
    gc.unfreeze()
    assert ref() is None


def test_a_taken_upload_leaves_streamlits_store(monkeypatch):
    store = MemoryUploadedFileManager("/upload")
    store.add_file("tab", UploadedFileRec("id", "a.csv", "text/csv", b"data"))
    file = SimpleNamespace(file_id="id", name="a.csv", getvalue=lambda: b"data")
    monkeypatch.setattr(tabs, "_context", lambda: SimpleNamespace(session_id="tab", uploaded_file_mgr=store))
    monkeypatch.setattr(inputs, "st", SimpleNamespace(session_state={}, file_uploader=lambda *_, **__: file))
    assert inputs._taken_files("Orders", "orders") == [("a.csv", b"data")]
    assert not store.get_files("tab", ["id"])


def test_an_unexpected_error_names_its_cause():
    job = jobs.Job(lambda watch: time.sleep(-1))
    assert not job.running(wait=60) and job.error.endswith("ValueError: sleep length must be non-negative")


def test_serving_on_all_addresses_asks_nobody_outside(monkeypatch, capsys):
    calls = []

    def blocked(*arguments, **_):
        calls.append(arguments)
        raise OSError("blocked")

    def streamlit(*_, **__):
        bootstrap._print_url(False)
        assert not is_url_from_allowed_origins("http://elsewhere.invalid")

    for owner, name in ((requests, "get"), (socket.socket, "connect"), (socket, "getaddrinfo")):
        monkeypatch.setattr(owner, name, blocked)
    for name in ("get_external_ip", "get_internal_ip", "_internal_ip"):  # put back afterwards
        monkeypatch.setattr(net_util, name, getattr(net_util, name))
    settings = {"server.address": "0.0.0.0", "server.headless": True, "logger.hideWelcomeMessage": False}
    option = config.get_option
    monkeypatch.setattr(config, "get_option", lambda name: settings[name] if name in settings else option(name))
    monkeypatch.setattr(serving, "_is_free", lambda host, port: True)
    monkeypatch.setattr(runpy, "run_module", streamlit)
    monkeypatch.setattr(sys, "argv", [])
    serving.serve(8501, "0.0.0.0", False, None)
    assert not calls and f"http://{socket.gethostname()}:" in capsys.readouterr().out
