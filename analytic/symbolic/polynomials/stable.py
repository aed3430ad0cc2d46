"""A polynomial inside a formula, whose code under `lambdify` does not cancel."""

import sympy
from flint import fmpq_poly
from sympy import Basic, Expr, Rational, Symbol
from sympy.printing.printer import Printer

from analytic.core import balls
from analytic.core.precision import DOUBLE_BITS, STEP_BITS
from analytic.core.sympy_private import imported

#: Up to this degree and these bits in a coefficient, a polynomial is left as one writes it.
PLAIN_DEGREE, PLAIN_BITS = 4, 10


def written(polynomial: fmpq_poly, x: Symbol) -> Expr:
    """Plain SymPy if it is short, and otherwise a `Polynomial`."""
    found = Polynomial(x, *map(balls.rational, polynomial.coeffs()))
    short = polynomial.degree() <= PLAIN_DEGREE and polynomial.numer().height_bits() <= PLAIN_BITS
    return found.doit() if short or polynomial.degree() < 1 else found


class Polynomial(sympy.Function):
    """Polynomial(x, c0, c1, ...) is c0 + c1 x + ..., and prints so. `doit` writes it out.

    In a narrow band its terms may cancel to more digits than a float has. So its code for floats
    is the product over its roots, and that for mpmath has guard bits.
    """

    @classmethod
    def eval(cls, x: Expr, *terms: Rational) -> Expr | None:
        at = Rational(x) if x.is_Float else x
        return sympy.Add(*(c * at**n for n, c in enumerate(terms))) if x.is_number else None

    @property
    def _flint(self) -> fmpq_poly:
        return fmpq_poly([balls.fraction(c) for c in self.args[1:]])

    def doit(self, **hints: object) -> Expr:
        """As a product of its irreducible factors."""
        x, (content, factors) = self.args[0], self._flint.factor()
        sums = (
            sympy.Add(*(balls.rational(c) * x**j for j, c in enumerate(factor.coeffs()))) ** n
            for factor, n in factors
        )
        return sympy.Mul(balls.rational(content), *sums)

    def _eval_derivative(self, symbol: Symbol) -> Expr:
        return written(self._flint.derivative(), self.args[0]) * self.args[0].diff(symbol)

    def _latex_rows_(self) -> list[Basic]:
        return [sympy.factor(self.doit())]

    def _sympystr(self, printer: Printer) -> str:
        return f"({printer.doprint(self.doit())})"

    def _latex(self, printer: Printer, exp: str | None = None) -> str:
        return rf"\left({printer.doprint(self.doit())}\right)" + (f"^{{{exp}}}" if exp else "")

    def _pythoncode(self, printer: Printer) -> str:
        x, parts = f"({printer._print(self.args[0])})", [repr(float(self.args[-1]))]
        with balls.working(DOUBLE_BITS + STEP_BITS):
            for root, n in self._flint.complex_roots():
                gap, height = f"({x} - {float(root.real)!r})", float(root.imag)
                if root.imag.is_zero():
                    parts += [gap] * n
                elif height > 0:
                    parts += [f"({gap}**2 + {height**2!r})"] * n
        return f"({'*'.join(parts)})"

    _numpycode = _pythoncode

    def _mpmathcode(self, printer: Printer) -> str:
        numer, x = self._flint.numer(), printer._print(self.args[0])
        guard = 2 * numer.height_bits() + STEP_BITS
        extra, value = (imported(printer, f"mpmath.{n}") for n in ("extraprec", "polyval"))
        return f"({extra}({guard})({value})({numer.coeffs()[::-1]}, {x})/{self._flint.denom()})"
