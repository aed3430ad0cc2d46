"""The work of `analytic density`: a density as lines of CSV."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import mpmath

from analytic.cli.options import Method
from analytic.cli.sources import Grid
from analytic.core import arguments, exact, matrices
from analytic.errors import InvalidInput, warn
from analytic.typesetting.printing import decimal

_BLOCK = 2**16


@dataclass(frozen=True)
class Request:
    """A method with its options. Ones that do not go together are refused before a file is read."""

    method: Method
    eps: str | None = None
    digits: int | None = None
    errors: bool = False
    tolerance: str | None = None
    vectors: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        if self.digits is not None:
            exact.digit_count(self.digits)
            if self.method not in (Method.DEGREE, Method.MESSAGES, Method.ENSEMBLE):
                raise InvalidInput(
                    f"--method {self.method} works in floats only; leave out --digits"
                )
        for name, given, methods in (
            ("errors", self.errors or None, (Method.POPULATION, Method.CHEBYSHEV)),
            ("tolerance", self.tolerance, (Method.ENSEMBLE, Method.MESSAGES)),
            ("vectors", self.vectors, (Method.CHEBYSHEV,)),
        ):
            if given is not None and self.method not in methods:
                raise InvalidInput(
                    f"only --method {' or '.join(methods)} takes --{name}; leave it out"
                )
        self.broadening()

    def broadening(self) -> Any:
        """eps, or the usual one of the method."""
        usual = "0" if self.method == Method.DEGREE else "0.01"
        positive = self.method not in (Method.DEGREE, Method.ENSEMBLE)
        return arguments.broadening(usual if self.eps is None else self.eps, positive)

    def floats(self, solver: Any, x: Any) -> list[Any]:
        """The density, and its standard error if that was asked for."""
        eps = self.broadening()
        if self.method == Method.DENSE:
            return [solver.dense_density(x, eps)]
        if self.method in (Method.CHEBYSHEV, Method.POPULATION):
            random = (self.vectors, self.seed) if self.method == Method.CHEBYSHEV else ()
            return list(solver.estimate(x, eps, *random))[: 1 + self.errors]
        accuracy = {} if self.tolerance is None else {"tolerance": self.tolerance}
        return [solver.density(x, eps, **accuracy)]


def _warn_of_atoms(model: Any) -> None:
    if model.matrix == matrices.LAPLACIAN and not model.degrees.is_finite:
        warn("the approximation may have an atom for each rare degree; give --eps to include them")
    elif atoms := model.atoms():
        warn(
            f"atoms hold {sum(mass for _, mass in atoms):.3g} of the approximation's spectrum and "
            "are not in this density; see analytic derive, or give --eps"
        )


def _short(text: str) -> str:
    """A grid point without its trailing zeros."""
    number, e, exponent = text.partition("e")
    return (number.rstrip("0").removesuffix(".") if "." in number else number) + e + exponent


def csv(solver: Any, request: Request, grid: Grid) -> Iterator[str]:
    """Blocks of text. Every value is known before the first is given."""
    eps, digits = request.broadening(), request.digits
    if digits is not None:
        points = grid.exact()
        values = solver.density(points, eps, digits)
    else:
        columns = [grid.floats(), *request.floats(solver, grid.floats())]
    if eps == 0 and request.method == Method.DEGREE:
        _warn_of_atoms(solver)
    yield "x,density" + ",standard_error" * request.errors + "\n"
    if digits is not None:
        places = max(digits + 5, 20, (grid.start.q * grid.stop.q * grid.count).bit_length() // 2)
        for point, value in zip(points, values, strict=True):
            text = mpmath.nstr(value, digits, strip_zeros=False).removeprefix("+") if value else "0"
            yield f"{_short(decimal(point, places))},{text}\n"
        return
    for start in range(0, grid.count, _BLOCK):
        rows = zip(*(column[start : start + _BLOCK].tolist() for column in columns), strict=True)
        yield "".join(",".join(map(repr, row)) + "\n" for row in rows)
