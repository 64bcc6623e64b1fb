"""Streamlit asks the internet for this machine's address, at start and when a page of another origin connects."""

import contextlib
import importlib
import socket


def stay_offline() -> None:
    """No setting switches that off. The machine's name serves for the address that is shown to colleagues."""
    with contextlib.suppress(ImportError):
        net_util = importlib.import_module("streamlit.net_util")
        vars(net_util).update(get_external_ip=lambda: None, get_internal_ip=socket.gethostname)
