"""The message and the density in radicals, for up to three distinct excess degrees above 0.

The algebra is done in u = 1/h, where the polynomial is monic. Inside a band it has one complex
pair of roots, u = alpha +- i beta |x|, and the density is

    rho(x) = (beta/pi) sum of k p_k/((alpha - k)**2 + beta**2 x**2).

beta is taken from the discriminant and never from a difference of radicals, so it keeps its digits
in floating point near an edge and near x = 0.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import sympy
from sympy import Expr, Poly, S, sqrt

from analytic.core.named import Named, Names
from analytic.degrees import Degrees
from analytic.errors import NoClosedForm
from analytic.symbolic import radicals
from analytic.symbolic.bounds import last_pole_edges
from analytic.symbolic.equation import excess, monic_coefficients, poles
from analytic.symbolic.physical_root import PhysicalRoot
from analytic.symbols import u, x, z

MOST_POLES = 3


@dataclass(frozen=True)
class _Reduced:
    """A cubic or quartic brought down to the cubic t**3 + p t + q, with delta = 4p**3 + 27q**2."""

    shift: Expr
    quartic: list[Expr]  # the shifted quartic's last three coefficients, if there is one
    resolvent_shift: Expr
    p: Expr
    q: Expr
    delta: Expr


def _by_powers(value: Expr, variable: sympy.Symbol) -> Expr:
    """A polynomial with its common factor in front and its terms collected by power."""
    content, primitive = sympy.expand(value).as_content_primitive()
    if (lead := Poly(primitive, variable).LC()).is_Number and lead < 0:
        content, primitive = -content, -primitive
    return sympy.Mul(
        content, Poly(primitive, variable).as_expr().collect(variable), evaluate=content == 1
    )


def _nested(value: Expr, primes: Iterator[int]) -> Expr:
    """Put the polynomials in x**2 into Horner's form, with a fraction both innermost and outermost.

    Under `lambdify`, these turn an integer x into a float before any product can overflow
    NumPy's 64 bits. Each outer fraction has a prime of its own, so that no two cancel. A plain
    a - x**2 is safe, and keeps its textbook shape.
    """

    def horner(total: Expr) -> Expr:
        first, *rest = Poly(total, x).all_coeffs()[::2]
        if len(rest) == 1 and first in (1, -1):
            return total
        scale = 2 * first.as_content_primitive()[0]
        scale /= next(prime for prime in primes if scale.p % prime)
        result = first / scale
        for coefficient in rest:
            result = result * x**2 + coefficient / scale
        return sympy.Mul(scale, result, evaluate=False)

    sums = (part for part in value.atoms(sympy.Add) if part.has(x) and part.is_polynomial(x))
    return value.xreplace({total: horner(total) for total in sympy.ordered(sums)})


@dataclass(frozen=True)
class ClosedForm:
    """`roots`, `h` and `density` of a model, each worked out when it is first asked for.

    Symbolic weights are taken to be probabilities, and symbolic degrees to be valid ones.
    """

    degrees: Degrees
    shift: int

    def __post_init__(self) -> None:
        remedy = "use density(x, digits=N), bands(), band_edge() and edge_bounds(), which all work"
        if not self.degrees.is_finite:
            raise NoClosedForm(
                f"{self.degrees} has infinite support, so its equation is no polynomial; use "
                "equation() and density(x, digits=N), or cut it down with degrees.truncate(kmax)"
            )
        if self.m > MOST_POLES:
            raise NoClosedForm(
                f"the polynomial has degree {self.m + 1}, and radicals solve only degrees up to "
                f"{MOST_POLES + 1} in general; {remedy}"
            )

    @cached_property
    def _q(self) -> dict[Expr, Expr]:
        return excess(self.degrees, self.shift)

    @property
    def m(self) -> int:
        """The number of distinct excess degrees above 0."""
        return len(poles(self._q))

    def _polynomial(self, variable: sympy.Symbol, names: Names | None = None) -> Poly:
        """The monic polynomial in u. With `names`, long coefficients become A_1, A_2, ..."""

        def short(value: Expr) -> Expr:
            if names is None or value.is_Rational or value.is_Symbol:
                return value
            sign = -1 if value.could_extract_minus_sign() else 1
            return sign * names(f"A_{len(names.definitions) + 1}", sign * value)

        return Poly([short(a) + short(b) * variable**2 for a, b in monic_coefficients(self._q)], u)

    def _origin_factor(self, variable: sympy.Symbol) -> Expr:
        """Without leaves, u = 0 is a double root at z = 0, and z**2 divides the discriminant."""
        return S.One if 0 in self._q else variable**2

    def _reduce(self, variable: sympy.Symbol, names: Names) -> _Reduced:
        shift, values = radicals.depress(self._polynomial(variable, names))
        named = [names(n, _by_powers(v, variable)) for n, v in zip("PQS", values, strict=False)]
        quartic, resolvent_shift, cubic = [], S.Zero, named
        if self.m == 3:
            quartic = named
            resolvent_shift, general = radicals.depress(radicals.resolvent(*named))
            values = [v.xreplace(dict(zip(named, values, strict=True))) for v in general]
            cubic = [names(n, _by_powers(v, variable)) for n, v in zip("UV", values, strict=True)]
        t, factor = radicals.t, self._origin_factor(variable)
        delta = -sympy.discriminant(t**3 + cubic[0] * t + cubic[1], t)
        delta = sympy.expand(delta.xreplace(dict(zip(cubic, values, strict=True))) / factor)
        named_delta = names("Delta", _by_powers(delta, variable))
        return _Reduced(shift, quartic, resolvent_shift, cubic[0], cubic[1], named_delta)

    def _roots_in_u(self, everywhere: bool) -> Named:
        names = Names(self.degrees.free_symbols)
        if self.m < 2:
            return names.close(sympy.Tuple(*self._quadratic_roots()))
        form = self._reduce(z, names)
        delta = self._origin_factor(z) * form.delta
        roots = radicals.cubic_roots(form.p, form.q, delta, names, everywhere)
        if form.quartic:
            y = names("Y", roots[0] + form.resolvent_shift)
            p, q, r = form.quartic
            roots = radicals.quartic_roots(p, q, r, y, names, everywhere)
        return names.close(sympy.Tuple(*(form.shift + root for root in roots)))

    def _quadratic_roots(self) -> list[Expr]:
        """The physical root first. A square root for each edge puts the cuts on the bands alone."""
        middle = -self._polynomial(z).all_coeffs()[1]
        if not self.m:
            return [middle]
        edges = [edge for edge, _ in last_pole_edges(*poles(self._q).popitem())]
        radical = sympy.Mul(*(sqrt(z - edge) * sqrt(z + edge) for edge in edges))
        return [(middle + radical) / 2, (middle - radical) / 2]

    @cached_property
    def named_roots(self) -> Named:
        """The roots in u = 1/h, through named quantities."""
        return self._roots_in_u(everywhere=False)

    @cached_property
    def roots(self) -> list[Expr]:
        """All m + 1 roots h(z). As in any textbook formula, a few isolated z give 0/0."""
        return [1 / root for root in self.named_roots.expanded()]

    @cached_property
    def h(self) -> Expr:
        """The physical root, for every z with Im z > 0."""
        if self.m < 2:
            return sympy.together(self.roots[0])
        return 1 / PhysicalRoot(z, *self._roots_in_u(everywhere=True).expanded())

    def _quadratic_density(self, names: Names) -> tuple[Expr, Expr]:
        """The density and the quantity that is positive in a band. |u - k|**2 is P(k) here."""
        leaves, factor = 0 in self._q, self._origin_factor(x)
        polynomial = self._polynomial(x, names if leaves else None)
        content, delta = sympy.cancel(-polynomial.discriminant() / factor).as_content_primitive()
        weights = self.degrees.weights().items()
        terms = [k * p / sympy.expand(polynomial.eval(k)) for k, p in weights if k != 0]
        beta = sqrt(content * factor / x**2) * sqrt(delta) / 2
        if leaves:
            return beta * sympy.Add(*map(sympy.together, terms)) / sympy.pi, delta
        return beta * terms[0] / sympy.pi, delta

    def _complex_pair(self, names: Names, for_floats: bool) -> tuple[Expr, Expr, Expr]:
        """alpha, beta, and the quantity that is positive in a band."""
        form, factor = self._reduce(x, names), self._origin_factor(x)
        root = names("t", radicals.real_cubic_root(form.p, form.q, factor * form.delta, names))
        # The discriminant is the product of squared differences of roots, one of them 2 Im u.
        beta = sqrt(abs(form.delta) * factor / x**2) / (2 * (3 * root**2 + form.p))
        if not form.quartic:
            return form.shift - root / 2, beta, form.delta
        p, q, r = form.quartic
        y = names("y", root + form.resolvent_shift)
        square = (y + p) ** 2 - 4 * r  # q**2/y, with no 0/0 where both vanish
        # That difference cancels where y is large, as it is for large adjacent degrees.
        steady = sympy.Piecewise((abs(q) / sqrt(abs(y)), y**2 > square), (sqrt(abs(square)), True))
        ratio = names("T", steady if for_floats else sqrt(square))
        return form.shift + q / (2 * ratio), beta / sqrt(2 * ratio - y - 2 * p), form.delta

    @cached_property
    def named_density(self) -> Named:
        """`density` through named quantities, as one would print it."""
        return self._density(for_floats=False)

    def _density(self, for_floats: bool) -> Named:
        names = Names(self.degrees.free_symbols)
        if not self.m:
            return names.close(S.Zero)
        if self.m == 1:
            value, delta = self._quadratic_density(names)
        else:
            real, imaginary, delta = self._complex_pair(names, for_floats)
            alpha, beta = names("alpha", real), names("beta", imaginary)
            weights = self.degrees.weights().items()
            terms = (k * p / ((alpha - k) ** 2 + beta**2 * x**2) for k, p in weights)
            value = beta / sympy.pi * sympy.Add(*terms)
        return names.close(sympy.Piecewise((value, delta > 0), (0, True)))

    @cached_property
    def density(self) -> Expr:
        """The continuous part of the spectrum at real x, in real radicals; 0 off the bands."""
        named = self._density(for_floats=True)
        primes = filter(sympy.isprime, range(10**6, 10**7))
        if self.m == 1 and all(
            max(abs(n.p), n.q) < 10**4 for n in named.expanded().atoms(sympy.Rational)
        ):
            # These numbers cannot overflow inside the band, so the formula stays as one writes it.
            inside, outside = named.expanded().args
            return sympy.Piecewise((inside.expr, _nested(inside.cond, primes)), outside)
        definitions = tuple((name, _nested(value, primes)) for name, value in named.definitions)
        return Named(definitions, _nested(named.expression, primes)).expanded()

    def __repr__(self) -> str:
        kind = ("linear", "quadratic", "cubic", "quartic")[self.m]
        return f"<ClosedForm of a {kind} for degrees {self.degrees}: .roots, .h, .density>"

    def _repr_latex_(self) -> str:
        if self.m < 2:
            return rf"$\rho(x) = {sympy.latex(self.density)}$"
        return (
            r"$\displaystyle \rho(x) = \frac{\beta}{\pi} \sum_k \frac{k p_k}{(\alpha - k)^2 + "
            r"\beta^2 x^2}, \quad u = \alpha + i \beta |x| \text{ solves } "
            rf"{sympy.latex(self._polynomial(x).as_expr())} = 0$"
        )
