"""What the server does on its own: it readies the kernels, and lets go of abandoned data."""

import functools
import gc
import threading
import time

from sbsrs.search.runtime.warmup import needs_compiling, warm_up
from sbsrs.ui import actions  # noqa: F401 (loaded in a page's thread, so that no two threads import numba at once)
from sbsrs.ui.workspace import release_old

__all__ = ["needs_compiling", "start"]


@functools.cache
def start() -> None:
    threading.Thread(target=_keep_house, name="sbsrs-background", daemon=True).start()


def _keep_house() -> None:
    warm_up()
    gc.freeze()  # Streamlit collects garbage after every page run, which need not walk through all of numba
    while True:
        time.sleep(60)
        release_old()
