"""Share independent points among threads, or among the workers of an executor."""

import ctypes
import math
import os
import sys
import threading
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from typing import Any, Generic, TypeAlias, TypeVar

from analytic.core.progress import progress
from analytic.errors import InvalidInput, shown

#: Threads are held back until their working arrays fit in this many bytes.
MEMORY = 2 * 2**30
#: Freed memory goes back to the system before threads start that each take more than this.
LARGE = 2**28
#: Each task of an executor carries the whole problem, so there are no more than this.
TASKS = 64
#: Seconds between looks at a running task, and so the longest that Ctrl-C goes unnoticed.
POLL_INTERVAL = 0.1

_Point = TypeVar("_Point")
_Result = TypeVar("_Result")
#: None, an `Executor` or a Dask `Client`, before it is `checked`.
ExecutorLike: TypeAlias = Any


class Stopped(Exception):
    """Another thread failed, or the user pressed Ctrl-C."""


class Job(Generic[_Point]):
    """Numbered points that several threads take from, and the flag that stops them all."""

    def __init__(
        self, points: Iterable[_Point], tick: Callable[[float], None] | None = None
    ) -> None:
        self._points, self._lock, self._tick = enumerate(points), threading.Lock(), tick
        self._shown: dict[int, float] = {}
        self.stopped = False

    def take(self) -> tuple[int, _Point] | None:
        """The next point with its number, or None at the end."""
        with self._lock:
            return next(self._points, None)

    def check(self, done: float = 0.0) -> None:
        """Workers call this several times a second, with the share of a long point that is done."""
        if self.stopped:
            raise Stopped
        self._show(done)

    def finish(self) -> None:
        """Count this thread's point as done."""
        self._show(1.0)
        self._shown.pop(threading.get_ident())

    def _show(self, done: float) -> None:
        thread = threading.get_ident()
        if self._tick:
            self._tick(done - self._shown.get(thread, 0.0))
        self._shown[thread] = done


#: Takes points from a job until none is left, and yields (number, result).
Worker = Callable[[Job[_Point]], Iterable[tuple[int, _Result]]]


def cores() -> int:
    """How many cores this process may use."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def count(batches: int, memory: int, most: int | None = None) -> int:
    """How many threads share some batches, if each thread takes `memory` bytes."""
    return max(1, min(most or cores(), batches, MEMORY // max(1, memory)))


def checked(executor: ExecutorLike) -> ExecutorLike:
    """None, or an executor whose futures are the standard ones. A Dask `Client` supplies one."""
    if isinstance(executor, type) or not (executor is None or hasattr(executor, "submit")):
        raise InvalidInput(
            f"executor is {shown(executor)}", "give a concurrent.futures.Executor or a Dask Client"
        )
    return executor.get_executor(pure=False) if hasattr(executor, "get_executor") else executor


def _release_freed_memory() -> None:
    """glibc keeps what one thread has freed, and the other threads cannot use it."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))


def _result(future: Future[_Result]) -> _Result:
    """Wait by polling: Ctrl-C may reach any thread, and then does not wake the main one."""
    while not future.done():
        wait([future], timeout=POLL_INTERVAL)
    return future.result()


def _over_threads(
    worker: Worker[_Point, _Result], points: Sequence[_Point], label: str, threads: int
) -> list[_Result]:
    results: list[Any] = [None] * len(points)
    with progress(label, len(points)) as tick, ThreadPoolExecutor(threads) as pool:
        job = Job(points, tick)

        def run() -> None:
            try:
                for number, result in worker(job):
                    results[number] = result
                    job.finish()
            except Stopped:
                pass
            except BaseException:
                job.stopped = True
                raise

        try:
            for future in [pool.submit(run) for _ in range(threads)]:
                _result(future)
        finally:
            job.stopped = True
    return results


def _task(worker: Worker[_Point, _Result], points: Sequence[_Point]) -> list[_Result]:
    found = dict(worker(Job(points)))
    return [found[number] for number in range(len(points))]


def _over_executor(
    worker: Worker[_Point, _Result],
    points: Sequence[_Point],
    label: str,
    executor: Executor,
    tasks: int,
) -> list[_Result]:
    results: list[Any] = [None] * len(points)
    futures = [executor.submit(_task, worker, points[first::tasks]) for first in range(tasks)]
    try:
        with progress(label, len(points)) as tick:
            for first, future in enumerate(futures):
                results[first::tasks] = part = _result(future)
                tick(len(part))
    except BaseException:
        for future in futures:
            future.cancel()
        raise
    return results


def share(
    worker: Worker[_Point, _Result],
    points: Sequence[_Point],
    label: str,
    executor: ExecutorLike = None,
    batch: int = 1,
    memory: int = 1,
    threads: int | None = None,
) -> list[_Result]:
    """The results in order, from the executor if there is one, and otherwise from threads.

    A worker handles `batch` points at a time in `memory` bytes. One that holds the GIL should ask
    for a single thread.
    """
    batches = math.ceil(len(points) / batch)
    if executor is not None:
        return _over_executor(worker, points, label, checked(executor), min(TASKS, batches))
    if memory > LARGE:
        _release_freed_memory()
    return _over_threads(worker, points, label, count(batches, memory, threads))
