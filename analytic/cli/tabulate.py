"""The work of `analytic density`: a density as lines of CSV."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import mpmath
from sympy import Expr

from analytic.cli.options import Method
from analytic.cli.sources import PointRange, class_of
from analytic.core import arguments, exact
from analytic.core.arrays import Real
from analytic.core.spectrum import FINE_EPS, Spectrum
from analytic.errors import InvalidInput, warn
from analytic.models import Model
from analytic.typesetting.printing import decimal

_BLOCK = 2**16


@dataclass(frozen=True)
class Request:
    """A method with its options. Ones that do not go together are refused before a file is read."""

    method: Method | None
    eps: str | None = None
    digits: int | None = None
    errors: bool = False
    tolerance: str | None = None

    def __post_init__(self) -> None:
        if self.digits is not None:
            exact.digit_count(self.digits)
            if self.errors or self.tolerance is not None:
                other = "--errors" if self.errors else "--tolerance"
                raise InvalidInput(f"{other} works in floats only", "leave it out, or --digits")
        if self.eps is not None:
            arguments.broadening(self.eps, class_of(self.method).needs_eps)

    def broadening(self, spectrum: Spectrum) -> Expr:
        """eps, or the usual one of the method."""
        usual = 0 if self.method == Method.DEGREE else FINE_EPS
        return arguments.broadening(spectrum.chosen_eps(self.eps, usual))

    def floats(self, spectrum: Spectrum, x: Real) -> list[Real]:
        """The density, and its error if that was asked for."""
        eps = self.broadening(spectrum)
        accuracy = {} if self.tolerance is None else {"tolerance": self.tolerance}
        if self.errors:
            return list(spectrum.estimate(x, eps, **accuracy))  # type: ignore[attr-defined]
        return [spectrum.density(x, eps, **accuracy)]


def _warn_of_atoms(model: Model) -> None:
    if not (model.operator.even or model.degrees.is_finite):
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


def csv(spectrum: Spectrum, request: Request, grid: PointRange) -> Iterator[str]:
    """Blocks of text. Every value is known before the first is given."""
    eps, digits = request.broadening(spectrum), request.digits
    if digits is not None:
        points = grid.exact()
        values = spectrum.density(points, eps, digits)
    else:
        columns = [grid.floats(), *request.floats(spectrum, grid.floats())]
    if eps == 0 and spectrum.sharp:
        _warn_of_atoms(cast(Model, spectrum))
    elif eps == 0 and request.eps is None:
        warn("this density leaves out any atoms; give --eps to include them")
    column = ",standard_error" if spectrum.accuracy is None else ",error"
    yield "x,density" + column * request.errors + "\n"
    if digits is not None:
        places = max(digits + 5, 20, (grid.start.q * grid.stop.q * grid.count).bit_length() // 2)
        for point, value in zip(points, values, strict=True):
            text = mpmath.nstr(value, digits, strip_zeros=False).removeprefix("+") if value else "0"
            yield f"{_short(decimal(point, places))},{text}\n"
        return
    for start in range(0, grid.count, _BLOCK):
        rows = zip(*(column[start : start + _BLOCK].tolist() for column in columns), strict=True)
        yield "".join(",".join(map(repr, row)) + "\n" for row in rows)
