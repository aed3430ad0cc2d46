"""The work of `analytic density`: a density as lines of CSV."""

from collections.abc import Iterator
from typing import Any

import mpmath

from analytic.cli.options import Method
from analytic.cli.sources import Grid
from analytic.core import arguments, exact
from analytic.errors import InvalidInput, warn
from analytic.typesetting.printing import decimal

_BLOCK = 2**16


def check(method: Method, eps: str | None, digits: int | None, errors: bool) -> Any:
    """Refuse options that do not go together, before any file is read. Return the broadening."""
    if digits is not None:
        exact.digit_count(digits)
        if method not in (Method.DEGREE, Method.MESSAGES):
            raise InvalidInput(f"--method {method} works in floats only; leave out --digits")
    if errors and method != Method.POPULATION:
        raise InvalidInput("only --method population has a standard error; leave out --errors")
    broadened = method != Method.DEGREE
    return arguments.broadening(("0", "0.01")[broadened] if eps is None else eps, broadened)


def _short(text: str) -> str:
    """A grid point without its trailing zeros."""
    number, e, exponent = text.partition("e")
    return (number.rstrip("0").removesuffix(".") if "." in number else number) + e + exponent


def csv(
    solver: Any, method: Method, grid: Grid, eps: Any, digits: int | None, errors: bool
) -> Iterator[str]:
    """Blocks of text. Every value is known before the first is given."""
    if digits is not None:
        points = grid.exact()
        values = solver.density(points, eps, digits)
        columns: list[Any] = []
    elif method == Method.DENSE:
        columns = [grid.floats(), solver.dense_density(grid.floats(), eps)]
    elif errors:
        columns = [grid.floats(), *solver.estimate(grid.floats(), eps)]
    else:
        columns = [grid.floats(), solver.density(grid.floats(), eps)]
    if eps == 0 and (atoms := solver.atoms()):
        warn(
            f"atoms hold {sum(mass for _, mass in atoms):.3g} of the spectrum and are not in this "
            "density; see analytic derive, or give --eps"
        )
    yield "x,density" + ",standard_error" * errors + "\n"
    if digits is not None:
        places = max(digits + 5, 20, (grid.start.q * grid.stop.q * grid.count).bit_length() // 2)
        for point, value in zip(points, values, strict=True):
            text = mpmath.nstr(value, digits, strip_zeros=False).removeprefix("+") if value else "0"
            yield f"{_short(decimal(point, places))},{text}\n"
        return
    for start in range(0, grid.count, _BLOCK):
        rows = zip(*(column[start : start + _BLOCK].tolist() for column in columns), strict=True)
        yield "".join(",".join(map(repr, row)) + "\n" for row in rows)
