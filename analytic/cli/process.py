"""Run a command line as a process: its warnings, its errors and its exit status."""

import gc
import os
import sys
import warnings
from collections.abc import Sequence
from itertools import pairwise

from analytic.errors import AnalyticError, AnalyticWarning, InvalidInput

BAD_INPUT, FAILED, INTERRUPTED, CLOSED_PIPE = 2, 1, 130, 141


def _say(kind: str, message: object) -> None:
    line = "".join(c if c.isprintable() else " " for c in str(message))
    print(f"{kind}: {' '.join(line.split())}", file=sys.stderr)


def _show_warning(message: Warning | str, *details: object, **more: object) -> None:
    _say("warning", message)


def _execute(arguments: Sequence[str]) -> int:
    import typer

    from analytic.cli.commands import app
    from analytic.cli.options import ANY_WEIGHT

    command, words = typer.main.get_command(app), []
    for word, after in pairwise([*arguments, "--"]):  # Typer has no option with an optional value.
        bare = word == "--weight" and after.startswith("-") and not after[1:].isdigit()
        words.append(f"{word}={ANY_WEIGHT}" if bare else word)
    try:
        with command.make_context("analytic", words or ["--help"]) as context:
            command.invoke(context)
    except typer.Exit as stop:
        return int(stop.exit_code)
    except Exception as error:
        if not hasattr(error, "format_message"):  # Typer does not export its usage errors.
            raise
        raise InvalidInput(error.format_message().rstrip("."), "see analytic --help") from None
    return 0


def run(arguments: Sequence[str]) -> int:
    """Run one command line, and return its exit status. Nothing ends in a traceback."""
    try:
        with warnings.catch_warnings():
            warnings.showwarning = _show_warning
            warnings.simplefilter("default", AnalyticWarning)
            warnings.simplefilter("ignore", DeprecationWarning)  # between other libraries
            status = _execute(arguments)
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        # Python flushes once more on the way out, and must find somewhere to write.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return CLOSED_PIPE
    except KeyboardInterrupt:
        return INTERRUPTED
    except (AnalyticError, OSError) as error:
        _say("error", error)
        return BAD_INPUT if isinstance(error, InvalidInput) else FAILED
    except MemoryError:
        _say("error", "the machine ran out of memory; ask for fewer points, digits or nodes")
    except Exception as error:
        _say(
            "error",
            f"a fault in analytic itself ({type(error).__name__}: {error}); please report it",
        )
    return FAILED


def main() -> None:
    """The entry point of the `analytic` script."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    # SymPy makes many objects that stay. Walking through them again and again, and once more on
    # the way out, would take a fifth of a short run.
    gc.set_threshold(200_000, 20, 20)
    os.environ.setdefault("SYMPY_CACHE_SIZE", "50000")  # A derivation overflows the usual 1,000.
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)
