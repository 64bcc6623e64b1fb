"""The command app."""

import contextlib
import ipaddress
import os
import runpy
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Sequence
from urllib.parse import urlsplit

from sbsrs.app_files import APP_FOLDER
from sbsrs.cli.terminal import notify
from sbsrs.errors import InputError

_USUAL_PORT = 8501
_OWN_NAMES = ("localhost", "127.0.0.1", "::1")


def serve(port: int | None, host: str, browser: bool, scheduler: str | None, allowed: Sequence[str] = ()) -> None:
    """Streamlit finds its settings in the folder .streamlit beside app.py."""
    free = next(
        (each for each in ([port] if port else range(_USUAL_PORT, _USUAL_PORT + 50)) if _is_free(host, each)), None
    )
    if free is None:
        raise InputError(f"Port {port or _USUAL_PORT} on {host} is in use or not allowed. Choose another with --port.")
    names = host_names(host, allowed)
    answers = "any name" if names == ["*"] else f"these names only: {', '.join(names)}"
    notify([f"The app answers to {answers}. Behind a proxy, add its name with --allow-host NAME."])
    if scheduler:
        os.environ["SBSRS_SCHEDULER"] = scheduler
    if browser and (sys.platform != "linux" or os.environ.keys() & {"DISPLAY", "WAYLAND_DISPLAY"}):
        threading.Thread(target=_open_when_up, args=(host, free), daemon=True).start()
    settings = {
        "server.port": free,
        "server.address": host,
        "server.headless": "true",
        "browser.gatherUsageStats": "false",
    }
    flags = [f"--{name}={value}" for name, value in settings.items()]
    flags += [f"--server.allowedHosts={name}" for name in names]
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "app.py"), *flags]
    from sbsrs.ui.session.offline import stay_offline  # only this command loads Streamlit

    stay_offline()
    runpy.run_module("streamlit", run_name="__main__")


def host_names(host: str, allowed: Sequence[str]) -> list[str]:
    """On loopback, a web page could else point its own name at the app, and read what it shows."""
    given = [_host_name(name) for text in allowed for name in text.replace(",", " ").split()]
    if "*" in given or not (given or _is_loopback(host)):
        return ["*"]
    return list(dict.fromkeys([*_OWN_NAMES, *([] if host in ("", "0.0.0.0", "::") else [host]), *given]))


def _host_name(text: str) -> str:
    """Without any scheme, port or path that was pasted with it."""
    with contextlib.suppress(ValueError):
        if name := urlsplit(text if "//" in text else f"//{text}").hostname:
            return name
    raise InputError(f"'{text}' is no host name. Write it like --allow-host sbsrs.example.com.")


def _is_loopback(host: str) -> bool:
    with contextlib.suppress(ValueError):
        return ipaddress.ip_address(host).is_loopback
    try:
        return all(ipaddress.ip_address(found[4][0]).is_loopback for found in socket.getaddrinfo(host, None))
    except (OSError, ValueError):
        return False


def _is_free(host: str, port: int) -> bool:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except OSError:
        return False
    return True


def _open_when_up(host: str, port: int) -> None:
    host = "127.0.0.1" if host == "0.0.0.0" else host
    for _ in range(300):
        try:
            socket.create_connection((host, port), 1).close()
        except OSError:
            time.sleep(0.1)
        else:
            webbrowser.open(f"http://{f'[{host}]' if ':' in host else host}:{port}")
            return
