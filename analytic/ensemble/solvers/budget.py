"""A limit on the work of the solver. It counts steps and never reads the clock, so that a result
is the same on any machine."""

import math
import threading

from analytic.errors import NotConverged


class OverBudget(NotConverged):
    """The work that was allowed has been done."""


class Budget:
    """For about so many seconds of one core, shared among threads."""

    def __init__(self, seconds: float) -> None:
        self.nanoseconds, self.lock = round(1e9 * seconds), threading.Lock()

    def limit(self, seconds: float) -> None:
        """Leave no more than this."""
        self.nanoseconds = min(self.nanoseconds, round(1e9 * seconds))

    def spend(self, seconds: float) -> None:
        """Whole numbers add up alike in any order."""
        with self.lock:
            self.nanoseconds -= math.ceil(1e9 * seconds)
            if self.nanoseconds < 0:
                raise OverBudget("the true spectrum takes more work than was allowed", "raise eps")
