"""How the readers word what is wrong with a file, or what it leaves open."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from analytic import limits
from analytic.errors import InvalidInput, shown

#: The note of a reader that stopped at a second network.
FIRST_ONLY = "read only the first of several networks"
#: The remedy for a file that no option makes readable.
LOAD_IT = "load it in Python and pass the graph to Network"


class Ambiguous(InvalidInput):
    """The file has several readings, and the message gives the call for each."""


class Row(NamedTuple):
    """The cells of a row, and the number of the line at which it begins."""

    line: int
    cells: list[str]

    @property
    def shown(self) -> str:
        """The row as a message quotes it."""
        return shown(" ".join(self.cells), 60)


def call(reader: str = "read_network", **option: object) -> str:
    """A call with one option, and its flag.

    >>> call(columns=(2, 3)), call("read_degrees", header=False)
    ('read_network(path, columns=(2, 3)) (--columns 2,3)',
     'read_degrees(path, header=False) (--no-header)')
    """
    ((name, value),) = option.items()
    flag = "input-format" if name == "format" else name
    if isinstance(value, bool):
        flag = flag if value else f"no-{flag}"
    else:
        flag += " " + ",".join(map(str, value if isinstance(value, tuple) else [value]))
    return f"{reader}(path, {name}={value!r}) (--{flag})"


def ambiguous(row: Row, doubt: str, *calls: str) -> Ambiguous:
    """The error that shows a row, and the calls that settle the doubt."""
    return Ambiguous(f"line {row.line} is {row.shown}, and {doubt}", f"choose {' or '.join(calls)}")


def header_or_not(row: Row, reader: str = "read_network") -> Ambiguous:
    """The error for a first row that may be no data."""
    calls = (call(reader, header=value) for value in (True, False))
    return ambiguous(row, "may be a header or data", *calls)


def at_line(number: int, problem: str, remedy: str = "") -> InvalidInput:
    """The error for a fault in one line, or in no particular one if the number is 0."""
    return InvalidInput(f"line {number}: {problem}" if number else problem, remedy)


def damaged(number: int, problem: str) -> InvalidInput:
    """The error for a file that breaks the rules of its own format."""
    return at_line(number, problem, "the file seems damaged, so fetch or export it again")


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
            f"the file has more parts than the limit of {limits.ARCHIVE_MEMBERS:,}",
            "give the network by itself",
        )


def require_depth(number: int, depth: int) -> None:
    """Refuse lists or elements that are nested past the limit."""
    if depth > limits.NESTING:
        raise at_line(
            number, f"the data is nested deeper than the limit of {limits.NESTING}", LOAD_IT
        )


def require_bytes(size: int) -> None:
    """Refuse a file that is past the limit, before it is kept."""
    if size > limits.FILE_BYTES:
        raise InvalidInput(
            f"the file unpacks to more than the limit of {limits.FILE_BYTES:,} bytes",
            "pass its edges to Network as an array",
        )
