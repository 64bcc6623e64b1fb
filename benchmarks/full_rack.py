"""Re-slotting a full rack, as whole commands: python -m benchmarks.full_rack (Linux)"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.common import DATA, real, run_parts, table
from benchmarks.speed import WARM, python

_TODAY = ("--current", DATA / "retail_site_stock.csv", "--site", DATA / "retail_site.toml")


def _row(flags: str, from_today: bool = True) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        words = [Path(folder, word) if word.endswith(".xlsx") else word for word in flags.split()]
        command = ["optimize", DATA / "retail_site.xlsx", *_TODAY * from_today, *words, "--json", "--no-cache"]
        done = python("-m", "sbsrs", *command)
    counts = (f"{done.out[name]:,.0f}" if name in done.out else "" for name in ("tote_moves", "repacks", "totes_used"))
    seconds = (f"{done.out[name]:,.0f} s" for name in ("total_seconds", "refill_seconds"))
    return [f"`{flags}`{'' if from_today else ', from an empty rack'}", *seconds, *counts, str(done)]


def _budgets() -> Iterator[list[str]]:
    yield _row("--time-limit 30 --out plan.xlsx")
    yield from (_row(f"--max-repacks {budget} --time-limit 15") for budget in (0, 200))
    yield _row("--time-limit 10", from_today=False)
    yield _row("--max-fill 0.8 --time-limit 10", from_today=False)
    yield _row("--max-fill 0.8 --time-limit 10")


def main() -> None:
    if real("retail_site.xlsx"):
        python("-c", WARM)
        header = ["Run", "Total", "Refills", "Tote moves", "Repacks", "Totes", "Whole command"]
        run_parts({"budgets": lambda: table(header, _budgets())}, __doc__)


if __name__ == "__main__":
    main()
