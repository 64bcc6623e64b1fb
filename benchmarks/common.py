"""What the benchmarks share. Each prints Markdown tables for the docs."""

import argparse
import os
import platform
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from sbsrs.search.runtime.workers import cores

DATA = Path(os.environ.get("SBSRS_DATA", Path(__file__).parents[2] / "shared" / "data"))


def real(name: str) -> Path | None:
    """A real history, which is not part of the project."""
    if (DATA / name).exists():
        return DATA / name
    print(f"Skipped {name}: it is not in {DATA}. Name its folder in SBSRS_DATA.", file=sys.stderr)
    return None


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print(f"| {' | '.join(header)} |\n|{'---|' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
    print()


def run_parts(parts: Mapping[str, Callable[[], None]], about: str | None) -> None:
    parser = argparse.ArgumentParser(description=about)
    parser.add_argument("parts", nargs="*", help=f"any of: {', '.join(parts)} (default: all)")
    chosen = parser.parse_args().parts or list(parts)
    if set(chosen) - set(parts):
        parser.error(f"the parts are: {', '.join(parts)}")
    print(f"{cores()} cores, {platform.machine()}, Python {platform.python_version()}\n")
    for name in chosen:
        parts[name]()
