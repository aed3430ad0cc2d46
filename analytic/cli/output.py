"""Write results so that a failed command leaves an existing file whole."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any

from analytic.errors import InvalidInput, shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PICTURES = ("png", "pdf", "svg", "eps", "jpg", "jpeg")


def _refuse(path: str, cause: object) -> InvalidInput:
    return InvalidInput(f"cannot write {shown(path, 200)} ({cause})", "choose another file")


@contextmanager
def destination(
    path: str | None, inputs: Iterable[str] = (), binary: bool = False
) -> Iterator[IO[Any]]:
    """Standard output, or a new file that takes the place of `path` once all has gone well.

    It is opened first, so that a bad path is found before the work is done.
    """
    if path in (None, "-"):
        yield sys.stdout.buffer if binary else sys.stdout
        return
    assert path is not None
    if not binary and Path(path).suffix.lower().removeprefix(".") in PICTURES:
        raise _refuse(path, "this command writes text, such as .txt, .tex or .csv")
    options: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": "\n"}
    try:
        exists = Path(path).exists()
        if exists and any(
            os.path.exists(given) and os.path.samefile(given, path) for given in inputs
        ):
            raise _refuse(path, "it is the input")
        if not path or path.endswith(("/", os.sep)) or (exists and not os.access(path, os.W_OK)):
            raise _refuse(path, "it is read-only" if exists else "it is not the name of a file")
        # A device or a pipe cannot be replaced, and a link must stay one.
        direct = exists and (not Path(path).is_file() or path.startswith(("/dev/std", "/dev/fd/")))
        target = Path(path if direct else os.path.realpath(path))
        draft = target if direct else target.with_name(f".analytic-{secrets.token_hex(6)}.tmp")
        stream = open(draft, ("a" if direct else "x") + "b" * binary, **options)  # noqa: SIM115
    except InvalidInput:
        raise
    except (OSError, ValueError) as error:
        raise _refuse(path, getattr(error, "strerror", None) or error) from None
    try:
        with stream:
            yield stream
        if not direct:
            if exists:
                shutil.copymode(target, draft)
            os.replace(draft, target)
    finally:
        if not direct:
            with suppress(FileNotFoundError):
                draft.unlink()


def picture_format(path: str) -> str:
    """The format that the end of a file's name asks for."""
    if (kind := Path(path).suffix.lower().removeprefix(".")) not in PICTURES:
        raise InvalidInput(f"{shown(path, 200)} names no kind of picture", "end it in .png or .pdf")
    return kind


@contextmanager
def picture(path: str, inputs: Iterable[str]) -> Iterator["Axes"]:
    """Axes to draw on, which are then saved to a `destination`."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    from analytic.plotting.style import FOR_PRINT

    with destination(path, inputs, binary=True) as stream:
        figure = Figure(layout="constrained")
        yield figure.subplots()
        with rc_context(FOR_PRINT):
            figure.savefig(stream, format=picture_format(path), dpi=150)
