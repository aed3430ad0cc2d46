"""How the readers word what is wrong with a file, and how sure they are of its format."""

from collections.abc import Iterator
from contextlib import contextmanager
from enum import IntEnum

from analytic import limits
from analytic.errors import InvalidInput, shown

#: The note of a reader that stopped at a second network.
FIRST_ONLY = "read only the first of several networks"
#: The remedy for a file that no option makes readable.
LOAD_IT = "load it in Python and pass the graph to Network"


class Fit(IntEnum):
    """How well a table without a signature fits a format. Only a sure fit is read unasked."""

    NO = 0
    MAYBE = 1
    SURE = 2


def at_line(number: int, problem: str) -> InvalidInput:
    """The error for a fault in one line, or in no particular one if the number is 0."""
    return InvalidInput(f"line {number}: {problem}" if number else problem)


def damaged(number: int, problem: str) -> InvalidInput:
    """The error for a file that breaks the rules of its own format."""
    return at_line(number, f"{problem}; the file seems damaged, so fetch or export it again")


@contextmanager
def as_damage(problem: str, *errors: type[Exception]) -> Iterator[None]:
    """Report the `errors` of another library's parser as a damaged file."""
    try:
        yield
    except InvalidInput:
        raise
    except errors as error:
        raise damaged(0, f"{problem} ({shown(error, 60)})") from None


def require_members(count: int) -> None:
    """Refuse a container of too many things."""
    if count > limits.ARCHIVE_MEMBERS:
        raise InvalidInput(
            f"the file has more parts than the limit of {limits.ARCHIVE_MEMBERS:,}; "
            "give the network by itself"
        )


def require_depth(number: int, depth: int) -> None:
    """Refuse lists or elements that are nested past the limit."""
    if depth > limits.NESTING:
        raise at_line(
            number, f"the data is nested deeper than the limit of {limits.NESTING}; {LOAD_IT}"
        )


def require_bytes(size: int) -> None:
    """Refuse a file that is past the limit, before it is kept."""
    if size > limits.FILE_BYTES:
        raise InvalidInput(
            f"the file unpacks to more than the limit of {limits.FILE_BYTES:,} bytes; "
            "pass its edges to Network as an array"
        )
