"""The lock on the process-wide precision of mpmath, which SymPy uses, and of FLINT."""

import os
import threading
import time
from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar

import flint
import gmpy2
import mpmath

#: Seconds for a waiting thread to wake. Python's locks are not fair, and would go straight back.
HANDOVER = 0.001

_Arguments = ParamSpec("_Arguments")
_Result = TypeVar("_Result")


class PrecisionLock:
    """A reentrant lock that a long calculation can lend out, and that a forked child can take."""

    def __init__(self) -> None:
        self._lock, self._depth = threading.RLock(), 0
        self._waiting: list[None] = []
        self._outside = mpmath.mp.prec, flint.ctx.prec  # as they were before the lock was taken

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        """As for `threading.RLock`."""
        self._waiting.append(None)
        try:
            taken = self._lock.acquire(blocking, timeout)
        finally:
            self._waiting.pop()
        if taken and not self._depth:
            self._outside = mpmath.mp.prec, flint.ctx.prec
        self._depth += taken
        return taken

    def release(self, *exception: object) -> None:
        """As for `threading.RLock`."""
        self._depth -= 1
        self._lock.release()

    __enter__, __exit__ = acquire, release

    def lend(self) -> None:
        """Let any waiting thread take a turn. The holder calls this where it can be interrupted."""
        if self._waiting and self._depth == 1:
            inside = mpmath.mp.prec, flint.ctx.prec
            mpmath.mp.prec, flint.ctx.prec = self._outside
            self.release()
            try:
                time.sleep(HANDOVER)
            finally:
                self.acquire()
                mpmath.mp.prec, flint.ctx.prec = inside

    def after_fork(self) -> None:
        """Only the forking thread lives on in the child, so undo what any other holder began."""
        self._waiting.clear()
        if self._lock.acquire(blocking=False):
            self._lock.release()
            return
        if self._depth:
            mpmath.mp.prec, flint.ctx.prec = self._outside
        self._lock, self._depth = threading.RLock(), 0


def in_forked_child(reset: Callable[[], None]) -> None:
    """Have a function run in each forked child, on the systems that fork."""
    if hasattr(os, "register_at_fork"):
        os.register_at_fork(after_in_child=reset)


#: Held wherever SymPy, mpmath or FLINT borrows its process-wide precision.
PRECISION_LOCK = PrecisionLock()
in_forked_child(PRECISION_LOCK.after_fork)


def guarded(function: Callable[_Arguments, _Result]) -> Callable[_Arguments, _Result]:
    """For calls into SymPy, which borrows mpmath's global precision at many unmarked places.

    It may hand that back rounded to whole digits, or mixed up with another thread's. The function
    must not wait for other threads, since they could be waiting for the lock.
    """

    @wraps(function)
    def call(*arguments: _Arguments.args, **keywords: _Arguments.kwargs) -> _Result:
        with PRECISION_LOCK, gmpy2.context():
            bits = mpmath.mp.prec
            try:
                return function(*arguments, **keywords)
            finally:
                if mpmath.mp.prec != bits:
                    mpmath.mp.prec = bits

    return call
