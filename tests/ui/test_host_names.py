"""The names that the app answers to, on loopback, and the app without Streamlit's internals."""

import http.client
import sys
import tomllib
from urllib.parse import urlsplit

import pytest

from sbsrs.cli.serving import host_names
from sbsrs.errors import InputError
from sbsrs.ui.session import offline, tabs
from tests.browser.driver import serving
from tests.support import ROOT

OWN = ["localhost", "127.0.0.1", "::1"]


def opens_a_session(address, name):
    connection = http.client.HTTPConnection("127.0.0.1", urlsplit(address).port, timeout=30)
    host = f"{name}:{connection.port}"
    headers = {"Host": host, "Origin": f"http://{host}", "Upgrade": "websocket", "Connection": "Upgrade"}
    headers |= {"Sec-WebSocket-Key": "A" * 22 + "==", "Sec-WebSocket-Version": "13"}
    connection.request("GET", "/_stcore/stream", headers=headers)
    try:
        return connection.getresponse().status == http.client.SWITCHING_PROTOCOLS
    finally:
        connection.close()


def test_only_its_own_names_and_a_proxys_open_a_session(tmp_path, monkeypatch):
    monkeypatch.setenv("SBSRS_ALLOWED_HOSTS", "https://Proxy.invalid:8443/sbsrs")
    with serving(tmp_path) as address:
        names = ("localhost", "127.0.0.1", "proxy.invalid", "rebound.invalid", "localhost.rebound.invalid")
        assert [opens_a_session(address, name) for name in names] == [True, True, True, False, False]
    assert "localhost, 127.0.0.1, ::1, proxy.invalid" in (tmp_path / "log").read_text()


def test_plain_streamlit_run_has_the_same_names():
    assert tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text())["server"]["allowedHosts"] == OWN


@pytest.mark.parametrize(
    ("host", "allowed", "names"),
    [
        ("127.0.0.2", [], [*OWN, "127.0.0.2"]),
        ("::1", ["a.invalid, *.b.invalid"], [*OWN, "a.invalid", "*.b.invalid"]),
        ("0.0.0.0", [], ["*"]),
        ("0.0.0.0", ["a.invalid"], [*OWN, "a.invalid"]),
        ("127.0.0.1", ["*"], ["*"]),
    ],
)
def test_the_names_for_an_address(host, allowed, names):
    assert host_names(host, allowed) == names


def test_what_is_no_name_is_refused():
    with pytest.raises(InputError, match="is no host name"):
        host_names("127.0.0.1", ["http://"])


def test_without_streamlits_internals_a_tab_keeps_its_name_and_nothing_fails(monkeypatch):
    for name in ("streamlit.runtime", "streamlit.runtime.scriptrunner", "streamlit.net_util"):
        monkeypatch.setitem(sys.modules, name, None)
    monkeypatch.setattr(tabs.st, "session_state", {})
    tabs.forget_upload("id")
    offline.stay_offline()
    assert tabs.this_tab() == tabs.this_tab() != "" and not tabs.stays_open(tabs.this_tab())
