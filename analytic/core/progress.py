"""A progress bar on standard error, for long runs on a terminal only."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

#: Seconds before the bar appears.
DELAY = 1.0


@contextmanager
def progress(label: str, total: int) -> Iterator[Callable[[float], None]]:
    """Yield a function that any thread may call with the number of items that it has finished."""
    if not (sys.stderr and sys.stderr.isatty()):
        yield lambda done: None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(
        console=Console(stderr=True), transient=True, redirect_stdout=False, redirect_stderr=False
    )
    task, due, lock = bar.add_task(label, total=total), time.monotonic() + DELAY, threading.Lock()

    def advance(done: float) -> None:
        with lock:
            bar.advance(task, done)
            if time.monotonic() >= due:
                bar.start()

    try:
        yield advance
    finally:
        if bar.live.is_started:
            bar.stop()
