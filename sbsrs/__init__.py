"""Slot a shuttle-based storage system from an order history.

The names listed here are the public API. Everything else may change between releases.
"""

import importlib
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sbsrs.api import evaluate, optimize, read_orders, sweep, write_plan
    from sbsrs.errors import InputError
    from sbsrs.files.site_file import read_site
    from sbsrs.model.scenario import Scenario
    from sbsrs.model.site import Site

__all__ = ["InputError", "Scenario", "Site", "evaluate", "optimize", "read_orders", "read_site", "sweep", "write_plan"]

_MODULES = {"InputError": "errors", "Scenario": "model.scenario", "Site": "model.site", "read_site": "files.site_file"}


def __getattr__(name: str) -> Any:
    """Import on first use, so that the app's first page and `--help` do not wait for numba."""
    if name not in __all__:
        raise AttributeError(f"module 'sbsrs' has no attribute {name!r}")
    return getattr(importlib.import_module(f"sbsrs.{_MODULES.get(name, 'api')}"), name)


def __dir__() -> list[str]:
    return __all__
