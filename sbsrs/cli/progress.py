"""A progress bar on the terminal, and Ctrl+C as the Stop button."""

import contextlib
import signal
import threading
import time
from collections.abc import Iterator

from tqdm import tqdm

from sbsrs.cli.terminal import notify
from sbsrs.search.runtime.control import Progress, Watch
from sbsrs.search.runtime.warmup import needs_compiling
from sbsrs.studies.report.words import duration


@contextlib.contextmanager
def watching() -> Iterator[Watch]:
    """The first Ctrl+C keeps the best so far, and a second one gives up."""
    stop, said, started = threading.Event(), set[str](), time.monotonic()

    def report(progress: Progress) -> None:
        # Without a terminal, each stage of a long run gets a line.
        if bar.disable and progress.stage not in said and (time.monotonic() > started + 2 or needs_compiling()):
            said.add(progress.stage)
            notify([progress.stage])
        elif not bar.disable:
            left = "" if progress.seconds_left is None else f", about {duration(progress.seconds_left)} left"
            bar.set_description_str(progress.stage + left, refresh=False)
            bar.update(progress.fraction - bar.n)

    def interrupt(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    in_main = threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, interrupt) if in_main else None
    try:
        with tqdm(
            total=1.0, disable=None, leave=False, miniters=0, bar_format="{percentage:3.0f}% |{bar:25}| {desc}"
        ) as bar:
            yield Watch(report, stop)
    finally:
        if in_main:
            signal.signal(signal.SIGINT, before)
