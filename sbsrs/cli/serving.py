"""The command app."""

import os
import runpy
import socket
import sys
import threading
import time
import webbrowser

from sbsrs.app_files import APP_FOLDER
from sbsrs.errors import InputError

_USUAL_PORT = 8501


def serve(port: int | None, host: str, browser: bool, scheduler: str | None) -> None:
    """Streamlit finds its settings in the folder .streamlit beside app.py."""
    free = next(
        (each for each in ([port] if port else range(_USUAL_PORT, _USUAL_PORT + 50)) if _is_free(host, each)), None
    )
    if free is None:
        raise InputError(f"Port {port or _USUAL_PORT} on {host} is in use or not allowed. Choose another with --port.")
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
    sys.argv = ["streamlit", "run", str(APP_FOLDER / "app.py"), *flags]
    from sbsrs.ui.session.offline import stay_offline  # only this command loads Streamlit

    stay_offline()
    runpy.run_module("streamlit", run_name="__main__")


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
