"""One line of progress on standard error, for long work in a terminal only.

It names the call that the user made. If a step of that call counts its work, the line has that
step's bar, and otherwise one that pulses.
"""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from functools import wraps
from typing import TYPE_CHECKING, ParamSpec, TypeVar

if TYPE_CHECKING:
    from rich.table import Table

#: Seconds before the line appears.
DELAY = 2.0

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


@dataclass(eq=False)
class _Step:
    label: str
    total: int | None
    start: float = field(default_factory=time.monotonic)
    done: float = 0.0

    def advance(self, done: float) -> None:
        self.done += done


#: What is under way, from the outermost call inwards, and the right to draw it.
_steps, _screen = list[_Step](), threading.Lock()


def _is_terminal(stream: object) -> bool:
    """A program may have put None, or any object that can write, in place of a stream."""
    return bool(getattr(stream, "isatty", lambda: False)())


def _line(call: _Step) -> "Table":
    from rich.progress_bar import ProgressBar
    from rich.table import Table

    step = next((step for step in _steps[:] if step.total), call)
    label = call.label if step is call else f"{call.label}: {step.label}"
    line, seconds = Table.grid(padding=(0, 1)), time.monotonic() - call.start
    line.add_row(label, ProgressBar(step.total, step.done, width=30), f"{seconds:.0f} s")
    return line


def _draw(call: _Step, finished: threading.Event) -> None:
    if not finished.wait(DELAY):
        from rich.console import Console
        from rich.live import Live

        console = Console(stderr=True)
        with Live(
            console=console,
            transient=True,
            redirect_stdout=_is_terminal(sys.stdout),
            get_renderable=lambda: _line(call),
        ):
            finished.wait()


@contextmanager
def progress(label: str, total: int | None = None) -> Iterator[Callable[[float], None]]:
    """Yield a function that any thread may call with the number of items that it has finished."""
    step = _Step(label, total)
    with ExitStack() as afterwards:
        _steps.append(step)
        afterwards.callback(_steps.remove, step)
        if _is_terminal(sys.stderr) and _screen.acquire(blocking=False):
            afterwards.callback(_screen.release)
            finished = threading.Event()
            drawing = threading.Thread(target=_draw, args=(step, finished), daemon=True)
            drawing.start()
            afterwards.callback(drawing.join)
            afterwards.callback(finished.set)
        yield step.advance


def with_progress(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """For a call that users make, and that may take long."""

    @wraps(function)
    def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        with progress(function.__name__):
            return function(*arguments, **keywords)

    return call
