"""The `analytic` command. Heavy modules load inside each command, which keeps --help quick."""

from analytic.cli.process import main, run

__all__ = ["main", "run"]
