"""Whole commands on the clock, with their peak memory: python -m benchmarks.speed (Linux)"""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.common import real, run_parts, table
from sbsrs.app_files import SAMPLE

WARM = "from sbsrs.search.runtime.warmup import warm_up; warm_up()"
_FIRST_RUN = "from sbsrs.search.runtime.warmup import warm_up_for; warm_up_for()"
_READ = "import sys, time, sbsrs; read = sbsrs.read_orders; t = time.time(); read(sys.argv[1]); print(time.time() - t)"


class Done(NamedTuple):
    out: Any
    seconds: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.megabytes:,.0f} MB"


def python(*arguments: object, **env: str) -> Done:
    if sys.platform == "win32":
        sys.exit("This benchmark reads peak memory by os.wait4, which Windows lacks.")
    started, command = time.perf_counter(), [sys.executable, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, env=os.environ | env) as child:
        out = child.stdout.read() if child.stdout else b""
        _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    return Done(json.loads(out or "null"), time.perf_counter() - started, usage.ru_maxrss / 1024)


def _sbsrs(command: str, path: Path, flags: str) -> Done:
    return python("-m", "sbsrs", command, path, *flags.split(), "--json", *["--no-cache"] * (command != "evaluate"))


def _optimize(path: Path, flags: str) -> list[str]:
    done = _sbsrs("optimize", path, flags)
    shown = " ".join(Path(flag).name for flag in flags.split())
    total, search = done.out["total_seconds"], done.out["search_seconds"]
    saving = f"{1 - total / done.out['baseline_seconds']:.1%} on {done.out['baseline']}"
    return [
        f"{path.name} `{shown}`".replace(SAMPLE.name, "sample"),
        f"{total:,.0f} s",
        saving,
        f"{search:.1f} s",
        str(done),
    ]


def _searches(folder: Path) -> Iterator[list[str]]:
    yield from (_optimize(SAMPLE, flags) for flags in ("--effort quick", "--method paper"))
    if path := real("retail80.xlsx"):
        yield from (_optimize(path, f"--time-limit {seconds}") for seconds in (1, 10))
    if path := real("retail700.xlsx"):
        yield _optimize(path, "--time-limit 10")
    if path := real("retail_year.csv.gz"):
        yield _optimize(path, f"--time-limit 30 --out {folder}/plan.xlsx")


def _reads(folder: Path) -> Iterator[list[str]]:
    paths = [path for name in ("retail700.xlsx", "retail_year.csv.gz") if (path := real(name))]
    if paths and paths[-1].suffix == ".gz":
        header, _, rows = gzip.decompress(paths[-1].read_bytes()).partition(b"\n")
        paths.append(folder / "the year nine times.csv.gz")
        with gzip.open(paths[-1], "wb", 1) as file:
            file.write(header + b"\n")
            for copy in range(9):
                file.write(
                    rows.replace(b",2010-", b",%d-" % (2010 + 2 * copy)).replace(b",2011-", b",%d-" % (2011 + 2 * copy))
                )
    for path in paths:
        done = python("-c", _READ, path)
        yield [path.name, f"{done.out:.1f} s", f"{done.megabytes:,.0f} MB"]


def main() -> None:
    python("-c", WARM)
    with tempfile.TemporaryDirectory() as folder:
        steps = {"First compile": _FIRST_RUN, "The rest, in the background": WARM, "Later start": _FIRST_RUN}
        starts = ([name, python("-c", code, NUMBA_CACHE_DIR=folder)] for name, code in steps.items())
        parts = {
            "search": lambda: table(["Run", "Total", "Saving", "Search", "Whole command"], _searches(Path(folder))),
            "read": lambda: table(["File", "Reading", "Peak memory"], _reads(Path(folder))),
            "start": lambda: table(["Kernels", "Until ready"], starts),
        }
        run_parts(parts, __doc__)


if __name__ == "__main__":
    main()
