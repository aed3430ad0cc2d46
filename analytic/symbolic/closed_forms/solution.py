"""The message and the density in radicals, for up to three distinct excess degrees above 0.

The algebra is done in u = 1/h, where the polynomial is monic. Inside a band it has one complex
pair of roots, u = alpha +- i beta |x|, and the density of Eq. (22) is

    rho(x) = (beta/pi) sum of k p_k/((alpha - k)**2 + beta**2 x**2).

beta is taken from the discriminant and never from a difference of radicals, so it keeps its digits
in floating point near an edge and near x = 0.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass

import sympy
from sympy import Expr, Poly, S, sqrt
from sympy.logic.boolalg import Boolean

from analytic.core.caching import cached_property
from analytic.core.named import Named, Names
from analytic.core.real_variable import Abs
from analytic.core.substitution import substituted
from analytic.degrees.measure import Measures
from analytic.symbolic.closed_forms import radicals
from analytic.symbolic.closed_forms.real_formulas import floating, nested, written_out
from analytic.symbolic.closed_forms.square_root import SquareRoot
from analytic.symbolic.equation import mass, monic_coefficients, poles, scaled, weights
from analytic.symbolic.physical_root import Coefficients, PhysicalRoot
from analytic.symbolic.support.bounds import last_pole_edges
from analytic.symbols import real_x as x
from analytic.symbols import u, z

#: m poles give a polynomial of degree m + 1, and a general quintic has no solution in radicals.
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


def _by_powers(value: Expr) -> Expr:
    """An expanded polynomial in z, with its common factor in front and its terms collected."""
    content, primitive = value.primitive()
    powers: dict[Expr, list[Expr]] = {}
    for term in sympy.Add.make_args(primitive):
        coefficient, power = term.as_independent(z, as_Add=False)
        powers.setdefault(power, []).append(coefficient)
    lead = sympy.Add(*powers[max(powers, key=lambda power: power.as_coeff_exponent(z)[1])])
    sign = -1 if lead.is_Number and lead < 0 else 1
    total = sympy.Add(*(sign * sympy.Add(*terms) * power for power, terms in powers.items()))
    return sympy.Mul(sign * content, total, evaluate=sign * content == 1 or not total.is_Add)


def _renamed(named: Named, rule: dict[Expr, Expr]) -> Named:
    definitions = tuple((n, substituted(v, rule, factored=True)) for n, v in named.definitions)
    return Named(definitions, expression=substituted(named.expression, rule, factored=True))


def shortened(value: Expr, names: Names) -> Expr:
    """A compound coefficient under the next of the names A_1, A_2, ..."""
    if value.is_Rational or value.is_Symbol:
        return value
    sign = -1 if value.could_extract_minus_sign() else 1
    return sign * names(f"A_{len(names.definitions) + 1}", sign * value)


class Solution(ABC):
    """The roots of a monic polynomial of degree up to 4, and the density from its complex pair."""

    def __init__(
        self, measures: Measures, parameters: Iterable[sympy.Symbol], real: Expr, complex_: Expr
    ) -> None:
        self.measures, self.parameters = measures, frozenset(parameters)
        #: The algebra is done in our own x and z, and the results are given in these.
        self.x, self.z = real, complex_
        self.taken = self.parameters | {real, complex_}
        self.q, self.p = weights(measures.q), weights(measures.p)
        self.m, self.leaves = len(poles(self.q)), 0 in self.q

    @property
    def _expands(self) -> bool:
        """Whether the discriminant is written out in powers of x."""
        return True

    @property
    def _real_roots_meet(self) -> bool:
        """Whether the two real roots of a quartic may meet inside a band."""
        return False

    def _in_band(self, delta: Expr) -> Boolean:
        return delta > 0

    @abstractmethod
    def _polynomial(self, variable: sympy.Symbol, names: Names | None = None) -> Poly:
        """The monic polynomial in u. With `names`, compound coefficients become A_1, A_2, ..."""

    @abstractmethod
    def _square_factor(self, variable: sympy.Symbol) -> Expr:
        """A square that divides the discriminant, but whose zero is no edge."""

    @abstractmethod
    def _imaginary_scale(self, variable: sympy.Symbol) -> Expr:
        """In a band, the imaginary part of u is beta times this."""

    @abstractmethod
    def _terms(self) -> list[tuple[Expr, Expr]]:
        """(weight, place), such that the density is (beta/pi) sum of weight/|u - place|**2."""

    @abstractmethod
    def _quadratic_roots(self) -> list[Expr]:
        """The roots for m <= 1."""

    @abstractmethod
    def message(self, root: Expr) -> Expr:
        """h from one of `named_roots`."""

    @abstractmethod
    def physical(self) -> Expr:
        """The physical h, for every z with Im z > 0."""

    @abstractmethod
    def outline(self) -> str:
        """LaTeX that states the density without solving for it."""

    @cached_property
    def _reduction(self) -> Named:
        """The parts of `_Reduced` in z. The roots and the density both start from them."""
        names = Names(self.taken)
        shift, values = radicals.depress(self._polynomial(z, names))
        named = [names(n, _by_powers(v)) for n, v in zip("PQS", values, strict=False)]
        quartic, resolvent_shift, cubic = [], S.Zero, named
        if self.m == 3:
            quartic = named
            resolvent_shift, general = radicals.depress(radicals.resolvent(*named))
            values = [self._written_out(v, named, values) for v in general]
            cubic = [names(n, _by_powers(v)) for n, v in zip("UV", values, strict=True)]
        t = radicals.t
        general = -sympy.discriminant(t**3 + cubic[0] * t + cubic[1], t)
        delta = self._written_out(general, cubic, values, self._square_factor(z))
        parts = shift, resolvent_shift, *cubic, names("Delta", _by_powers(delta)), *quartic
        return Named(tuple(names.definitions), expression=sympy.Tuple(*parts))

    def _reduce(self, variable: sympy.Symbol, names: Names) -> _Reduced:
        named = _renamed(self._reduction, {z: variable})
        for name, value in named.definitions:
            names(name.name, value)
        shift, resolvent_shift, p, q, delta, *quartic = named.expression
        return _Reduced(shift, quartic, resolvent_shift, p, q, delta)

    def _written_out(
        self, value: Expr, names: list[Expr], values: list[Expr], divisor: Expr = S.One
    ) -> Expr:
        """A polynomial in some names, expanded in what they stand for, over one of its factors."""
        if not self._expands:
            return value
        ring, (factor, *found) = sympy.sring([divisor, *values[: len(names)]], field=True)
        terms = Poly(value, *names).terms()
        products = (ring(c) * sympy.prod(map(pow, found, powers)) for powers, c in terms)
        return sum(products, ring(0)).exquo(factor).as_expr()

    def _roots(self, everywhere: bool) -> Named:
        names = Names(self.taken)
        if self.m < 2:
            return names.close(sympy.Tuple(*self._quadratic_roots()))
        form = self._reduce(z, names)
        delta = self._square_factor(z) * form.delta
        roots = radicals.cubic_roots(form.p, form.q, delta, names, everywhere)
        if form.quartic:
            y = names("Y", roots[0] + form.resolvent_shift)
            p, q, r = form.quartic
            roots = radicals.quartic_roots(p, q, r, y, names, everywhere)
        return names.close(sympy.Tuple(*(form.shift + root for root in roots)))

    def _shifted(self, named: Named, variable: sympy.Symbol) -> Named:
        """The same about the centre of the spectrum, and in the user's symbol."""
        place = (self.x if variable == x else self.z) - self.measures.centre
        rule = {} if place == variable else {variable: place}
        if variable == x:
            rule |= {abs(own): Abs(own.xreplace(rule)) for own in (x, x - 1)}
        return _renamed(named, rule) if rule else named

    def named_roots(self) -> Named:
        """The roots, through named quantities."""
        return self._shifted(self._roots(everywhere=False), z)

    def _sign(self, value: Expr) -> int:
        """1 or -1 if that is its sign for all positive poles and weights, and else 0."""
        rule, places = {}, [k for k in poles(self.q) if len(k.free_symbols) == 1]
        for place in places:
            (symbol,) = place.free_symbols
            if place.diff(symbol).is_number:
                rule[symbol] = (sympy.Dummy(positive=True) - place.subs(symbol, 0)) / place.diff(
                    symbol
                )
        q = self.measures.q
        shares = [*self.p.values(), *q.degrees.weights().values(), q.degrees.mean(), 1 / q.scale]
        found = 1
        for base, n in (f.as_base_exp() for f in sympy.Mul.make_args(sympy.factor(value))):
            known = base.xreplace(rule).expand()
            ratios = (sympy.cancel(base / share) for share in shares if share.free_symbols)
            known = next((ratio for ratio in ratios if ratio.is_number), known)
            if not n.is_even:
                found *= 1 if known.is_nonnegative else -1 if known.is_nonpositive else 0
        return found

    def _quadratic_density(self) -> tuple[Expr, Boolean]:
        """The density and the condition for a band, both in the user's x.

        For the adjacency matrix of a regular graph this is the Kesten–McKay law, Eq. (27).
        """
        polynomial, square = self._polynomial(x), self._square_factor(x)
        # The polynomial at a place is |u - place|**2, for its complex pair.
        terms = (weight / polynomial.as_expr().subs(u, place) for weight, place in self._terms())
        positive = (1 - self.measures.isolated_mass) * sympy.Add(*terms) / 2
        factor = S.One if square == self._imaginary_scale(x) ** 2 else 1 / self._imaginary_scale(x)
        parts = sympy.cancel(-polynomial.discriminant() / square), factor, positive
        radicand, *factors = (p.xreplace({x: self.x - self.measures.centre}) for p in parts)
        return SquareRoot(radicand, self.x, self.measures.centre, self._sign).density(*factors)

    def _complex_pair(self, names: Names, for_floats: bool) -> tuple[Expr, Expr, Expr]:
        """alpha, beta, and the quantity that is positive in a band."""
        form, factor = self._reduce(x, names), self._square_factor(x)
        # Delta is positive in a band. Floats take its size, to get no root of it outside.
        radical = sqrt(Abs(form.delta) if for_floats else form.delta)
        root = names("t", radicals.real_cubic_root(form.p, form.q, sqrt(factor) * radical, names))
        # The discriminant is the product of squared differences of roots, one of them 2 Im u.
        scale = sqrt(factor / self._imaginary_scale(x) ** 2)
        beta = scale * radical / (2 * (3 * root**2 + form.p))
        if not form.quartic:
            return form.shift - root / 2, beta, form.delta
        p, q, r = form.quartic
        y = names("y", root + form.resolvent_shift)
        square = (y + p) ** 2 - 4 * r  # q**2/y, with no 0/0 where both vanish
        # That difference cancels where y is large, as it is for large adjacent degrees.
        stable = sympy.Piecewise((Abs(q) / sqrt(Abs(y)), y**2 > square), (sqrt(Abs(square)), True))
        ratio = names("T", stable if for_floats else sqrt(square))
        beta /= sqrt(2 * ratio - y - 2 * p)  # the distance between the real roots
        if for_floats and self._real_roots_meet:
            direct = sqrt(Abs(2 * ratio + y + 2 * p)) / 2
            beta = sympy.Piecewise((direct, y + 2 * p > 0), (beta, True))
        return form.shift + q / (2 * ratio), beta, form.delta

    def named_density(self) -> Named:
        """`density` through named quantities, as one would print it."""
        if self.m == 1:
            return Named((), expression=self.density())
        named = self._shifted(self._density(for_floats=False), x)
        return Named(named.definitions, expression=floating(named.expression))

    def _density(self, for_floats: bool) -> Named:
        names = Names(self.taken)
        if not self.m:
            return names.close(S.Zero)
        real, imaginary, delta = self._complex_pair(names, for_floats)
        alpha, beta = names("alpha", real), names("beta", imaginary)
        height = beta**2 * self._imaginary_scale(x) ** 2
        terms = (weight / ((alpha - place) ** 2 + height) for weight, place in self._terms())
        value = (1 - self.measures.isolated_mass) * beta / sympy.pi * sympy.Add(*terms)
        return names.close(sympy.Piecewise((value, self._in_band(delta)), (0, True)))

    def density(self) -> Expr:
        """The continuous part of the spectrum at real x, in real radicals; 0 off the bands."""
        if self.m == 1:
            return floating(sympy.Piecewise(self._quadratic_density(), (0, True)))
        return floating(written_out(self._shifted(nested(self._density(for_floats=True), x), x)))

    def _chosen(self, point: Expr, roots: Iterable[Expr], coefficients: Iterable[Expr]) -> Expr:
        """The physical one of these roots, which are in the user's z. The rest is in our own."""
        rule = {z: self.z - self.measures.centre}
        polynomial = Coefficients(*coefficients).xreplace(rule)
        return PhysicalRoot(point.xreplace(rule), *roots, polynomial)


class EvenSolution(Solution):
    """For the paper's Eq. (19), in u = 1/h."""

    @cached_property
    def _coefficients(self) -> list[tuple[Expr, Expr]]:
        return monic_coefficients(self.q)

    def _polynomial(self, variable: sympy.Symbol, names: Names | None = None) -> Poly:
        def short(value: Expr) -> Expr:
            return value if names is None else shortened(value, names)

        return Poly([short(a) + short(b) * variable**2 for a, b in self._coefficients], u)

    def _square_factor(self, variable: sympy.Symbol) -> Expr:
        """Without leaves, u = 0 is a double root at z = 0, and z**2 divides the discriminant."""
        return S.One if self.leaves else variable**2

    def _imaginary_scale(self, variable: sympy.Symbol) -> Expr:
        return variable

    def _terms(self) -> list[tuple[Expr, Expr]]:
        return [(k * p, k) for k, p in self.p.items() if k != 0]

    def _quadratic_roots(self) -> list[Expr]:
        """The physical root first. A square root for each edge puts the cuts on the bands alone.

        For a regular graph these are the reciprocals of the two values of Eq. (25).
        """
        middle, total = -self._polynomial(z).all_coeffs()[1], mass(self.measures.q)
        if not self.m:
            return [middle]
        pole, share = poles(scaled(self.q, total)).popitem()
        edges = [sqrt(total) * edge for edge, _ in last_pole_edges(pole, share)]
        radical = sympy.Mul(*(sqrt(z - edge) * sqrt(z + edge) for edge in edges)) / total
        return [(middle + radical) / 2, (middle - radical) / 2]

    def message(self, root: Expr) -> Expr:
        return 1 / root

    def physical(self) -> Expr:
        if self.m < 2:
            return floating(sympy.together(1 / written_out(self.named_roots())[0]))
        roots = written_out(self._shifted(self._roots(everywhere=True), z))
        return 1 / self._chosen(z, roots, (a + b * z**2 for a, b in self._coefficients))

    def outline(self) -> str:
        y = self.x - self.measures.centre
        terms = (weight / abs(u - place) ** 2 for weight, place in self._terms())
        total = sympy.latex((1 - self.measures.isolated_mass) * sympy.Add(*terms))
        return (
            rf"\rho({sympy.latex(self.x)}) = "
            rf"\frac{{|\operatorname{{Im}} u|}}{{\pi {sympy.latex(Abs(y))}}} "
            rf"\left({total}\right), \quad "
            rf"{sympy.latex(self._polynomial(x).as_expr().xreplace({x: y}))} = 0"
        )
