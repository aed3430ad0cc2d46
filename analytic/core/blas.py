"""Hold BLAS at one thread while the solvers run, since they already use every core.

Their matrix products are small and many, and BLAS's own threads made them several times slower.
A child that is forked while those threads start can also hang at its first product.
"""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING

from analytic.core.lock import in_forked_child

if TYPE_CHECKING:
    from threadpoolctl import ThreadpoolController


_lock, _restore, _users = threading.Lock(), ExitStack(), list[None]()


def _after_fork() -> None:
    """No solver runs on in a forked child."""
    global _lock
    _lock = threading.Lock()
    _users.clear()
    _restore.close()


in_forked_child(_after_fork)


@cache
def _controller() -> "ThreadpoolController":
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """The first thread to enter sets the limit, and the last to leave puts back what was there."""
    with _lock:
        if not _users:
            _restore.enter_context(_controller().limit(limits=1, user_api="blas"))
        _users.append(None)
    try:
        yield
    finally:
        with _lock:
            _users.pop()
            if not _users:
                _restore.close()
