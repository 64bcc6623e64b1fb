"""What the server does on its own: it readies the kernels and the sample, and lets go of abandoned data."""

import functools
import gc
import threading
import time

from sbsrs.app_files import FULL_RACK_ORDERS
from sbsrs.search.runtime.warmup import needs_compiling, warm_up, warm_up_for
from sbsrs.ui.optimize import outcome  # noqa: F401 (in a page's thread, so that no two threads import numba at once)
from sbsrs.ui.orders.actions import sample_file
from sbsrs.ui.session.awake import ROUND_SECONDS
from sbsrs.ui.session.offline import stay_offline
from sbsrs.ui.session.workspace import any_workspace, keep_open_tabs, release_old

__all__ = ["needs_compiling", "start"]


@functools.cache
def start() -> None:
    stay_offline()  # for a server that `streamlit run` started
    threading.Thread(target=_keep_house, name="sbsrs-background", daemon=True).start()


def _keep_house() -> None:
    warm_up_for()
    sample_file(FULL_RACK_ORDERS)
    warm_up()
    refreeze()
    while True:
        time.sleep(ROUND_SECONDS)
        keep_open_tabs()
        release_old()
        if any_workspace():
            refreeze()


def refreeze() -> None:
    """Streamlit collects garbage after every page run, which need not walk through all of numba.

    Visitors' data is frozen along with it, and so it is thawed first, for what has been let go since.
    """
    gc.unfreeze()
    gc.collect()
    gc.freeze()
