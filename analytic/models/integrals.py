"""The method of a model that integrates a function over its spectrum."""

from typing import Any

import gmpy2
import sympy
from sympy import Expr, S

from analytic import limits
from analytic.core import exact
from analytic.core.long_numbers import showing
from analytic.core.precision import bits_for, to_mpfr, to_mpmath, working
from analytic.errors import InvalidInput, shown
from analytic.models.exact_results import ExactResults
from analytic.numeric.means import settle
from analytic.numeric.means.integrand import FloatFunction, Formula, Integrand, LongFunction
from analytic.symbols import x

#: Up to this degree, the mean of a polynomial is taken from the exact moments.
_MOST_MOMENTS = 24


def _formula(f: Any) -> Formula:
    if isinstance(f, sympy.logic.boolalg.Boolean) and not isinstance(f, sympy.Expr):
        f = sympy.Piecewise((1, f), (0, True))
    elif isinstance(f, sympy.Poly):
        f = f.as_expr()
    elif not isinstance(f, sympy.Expr):
        if isinstance(f, str) or not hasattr(f, "__float__"):
            raise InvalidInput(f"f is {shown(f)}; give a SymPy expression in x, or a function")
        f = exact.expression(f, "f")
    if others := sorted(str(symbol) for symbol in f.free_symbols if str(symbol) != x.name):
        raise InvalidInput(
            f"f depends on {', '.join(others)}, but x is the only variable; give values with subs"
        )
    if f.has(sympy.DiracDelta):
        raise InvalidInput("f holds a DiracDelta, which has no values; use density or atoms")
    rule = {part: exact.expression(part, "a number in f") for part in f.atoms(sympy.Float)}
    return Formula(f.xreplace(rule | dict.fromkeys(f.free_symbols, x)))


def _integrand(f: Any, long: bool) -> Integrand:
    if isinstance(f, sympy.FunctionClass | sympy.Lambda):
        if 1 not in f.nargs:
            raise InvalidInput(f"{shown(f)} does not take one argument; give an expression in x")
        return _formula(f(x))
    if f is abs:
        return Formula(abs(x))
    if callable(f) and not isinstance(f, sympy.Basic):
        return LongFunction(f) if long else FloatFunction(f)
    return _formula(f)


class Integrals(ExactResults):
    """Means over the bands and atoms of the approximation."""

    def _by_moments(self, f: Expr | None) -> Any:
        """The mean of a polynomial, or None where the moments do not settle it."""
        if f is None or not f.is_polynomial(x) or not self.degrees.law.discrete:
            return None
        if any(power.exp > _MOST_MOMENTS for power in f.atoms(sympy.Pow) if power.has(x)):
            return None
        terms = sympy.Poly(f, x).terms()
        ((order,), lead) = terms[0]
        if order > _MOST_MOMENTS or not all(c.is_finite for _, c in terms):
            return None
        odd = order % 2 and not self._measures.laplacian
        if self.moment(order + odd) is S.Infinity:
            return None if odd or not lead.is_real else gmpy2.inf(int(sympy.sign(lead)))
        total = sympy.Add(*(c * self.moment(n) for (n,), c in terms))
        return gmpy2.mpc(*map(to_mpfr, total.as_real_imag()))

    @exact.guarded
    def expect(self, f: Any, digits: Any = None) -> Any:
        """The mean of f over the spectrum of the approximation, Eq. (22), with bands and atoms.

        It stands for Tr f(M)/n without the outliers, and is that of large graphs only if they are
        regular. Abs(x) gives the energy per node, exp(x) the Estrada index, and log(Abs(x)) the
        logarithm of the determinant.

        f: an expression or a condition in a Symbol named x, or a function of one number. It may be
            complex. With `digits` a function gets mpmath numbers, and must keep their precision.
        digits: significant digits. Without it the result is a float, right to a relative 1e-12;
            for a function, to 1e-12 of the mean of abs(f).

        Steps, kinks and integrable singularities cost no digits. Prefer an expression: a function
        is known only where it is sampled, and could hide a peak narrower than a thousandth of the
        spectrum. A mean that cancels to 30 digits beyond those asked for is given as 0. Where f is
        infinite at an atom, or a polynomial has an infinite mean, the result is that infinity. Any
        other divergence is an error.

        With unbounded degrees and a tail that falls as a power, f must be an expression that grows
        no faster than a power. Where no accuracy can be had, `NotConverged` names the remedy.

        >>> from analytic import ConfigurationModel
        >>> round(ConfigurationModel(3).expect(abs(x)), 9)
        1.525469292
        >>> ConfigurationModel(3, matrix="laplacian").expect(sympy.log(x), digits=20)
        mpf('0.83698821678583577314')
        """
        spectrum, bits = self._spectrum, settle.FLOAT_RESULT_BITS
        if digits is not None:
            most = (
                limits.DIGITS_EXPECT
                if self.degrees.is_finite
                else limits.DIGITS_EXPECT_INFINITE_SUPPORT
            )
            digits = exact.digit_count(digits)
            limits.require_at_most(digits, most, "digits for expect with these degrees")
            bits = max(bits_for(digits) - 8, bits + 1)
        mean = settle.Mean(
            spectrum,
            _integrand(f, digits is not None),
            self.moment,
            lambda kmax: self._with(self.degrees.truncate(kmax), self.matrix)._spectrum,
        )
        with working(bits + 8):
            if (value := self._by_moments(mean.f.expression)) is None:
                value = mean.to(bits)
            value = value if value.imag else value.real
            if digits is not None:
                return showing(to_mpmath(value, bits + 8), digits)
            result = complex(value) if value.imag else float(value)
            if gmpy2.is_finite(value) and value and not 1e-307 < abs(result) < S.Infinity:
                raise InvalidInput("the mean of f is out of the range of a float; pass digits")
        return result
