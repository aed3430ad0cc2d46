"""A density |F| sqrt(D)/pi as a paper prints it, for a rational F and a polynomial D in x.

Square factors leave the root, and what D shares with the denominator cancels. If D is quadratic in
a polynomial y(x), the square is completed, to A - y**2. The bands are then where |y| < sqrt(A), so
a factor that is linear in y or in y**2 shows at their ends whether it keeps its sign.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from math import prod

import sympy
from sympy import Expr, Poly, S, Symbol, sqrt
from sympy.logic.boolalg import Boolean

from analytic.core.real_variable import Abs
from analytic.symbolic.closed_forms.real_formulas import horner
from analytic.symbolic.polynomials.stable import Polynomial, written
from analytic.symbolic.polynomials.univariate import ascending, completed_square, in_flint

#: 1 or -1 if a formula in the parameters is proved never to have the other sign, and else 0.
Sign = Callable[[Expr], int]


def _factors(value: Expr) -> dict[Expr, int]:
    """The irreducible factors of a rational function with their powers, its number among them."""
    parts = (part.as_base_exp() for part in sympy.Mul.make_args(sympy.factor(value)))
    return {(b if n.is_Integer else b**n): int(n) if n.is_Integer else 1 for b, n in parts}


def _term(coefficient: Expr, power: Expr) -> Expr:
    """With its coefficient factored, and any minus sign in front."""
    sign = -1 if coefficient.could_extract_minus_sign() else 1
    return sympy.Mul(sign, sympy.factor(sign * coefficient), power)


def _shortest(*forms: Expr) -> Expr:
    return min(forms, key=sympy.count_ops)


class SquareRoot:
    """For one radicand with no square factor in x. Polynomials may be written about the centre.

    guard: whether a long polynomial in x alone is kept whole, so that floats lose no digits in it.
    """

    def __init__(
        self, radicand: Expr, x: Symbol, centre: Expr, sign: Sign, guard: bool = False
    ) -> None:
        self.x, self.centre, self.sign, self.guard = x, centre, sign, guard
        self.whole = Poly(sympy.together(radicand), x)
        self.rational = all(c.is_Rational for c in self.whole.coeffs())
        completed = completed_square(self.whole)
        self.y: Poly | None = completed[0] if completed else None
        self.bound = completed[1] if completed else S.NaN

    def _spelled(self, polynomial: Expr) -> Expr:
        """In powers of x, or of its distance from the centre, whichever is shorter."""
        x, forms = self.x, []
        if self.guard and Poly(polynomial, x).domain in (sympy.ZZ, sympy.QQ):
            long = written(in_flint(polynomial, x), x)
            if isinstance(long, Polynomial):
                return long
        for origin in dict.fromkeys((S.Zero, self.centre)):
            terms = Poly(polynomial.xreplace({x: x + origin}), x).terms()
            forms.append(sympy.Add(*(c * (x - origin) ** n for (n,), c in terms)))
            forms.append(sympy.Add(*(_term(c, (x - origin) ** n) for (n,), c in terms)))
        return _shortest(*forms)

    def radicand(self) -> Expr:
        """A multiple of it without fractions, which is positive in the bands and nowhere else."""
        if self.y is None:
            numer, denom = sympy.fraction(sympy.together(self.whole.as_expr()))
            numer *= self.sign(denom) or denom
            return self._spelled(sympy.expand(numer).primitive()[1])
        y, scale = sympy.together(self.y.as_expr()).as_numer_denom()
        top, bottom = sympy.fraction(sympy.factor(self.bound * scale**2))
        if self.sign(bottom) != 1:
            top, bottom = top * bottom, bottom**2
        completed = top - bottom * self._spelled(y) ** 2
        if self.y.degree() == 1 and sqrt(top / bottom).is_Rational:  # as in x (4 - x)
            factors = [f * self._sign_in_bands(f) for f in _factors(completed) if f.has(self.x)]
            if all(factors):
                return _shortest(completed, sympy.Mul(*factors))
        return completed

    def _sign_in_bands(self, factor: Expr) -> int:
        """1 or -1 if a polynomial is proved to keep that sign in the bands, and else 0."""
        x = self.x
        if not factor.has(x):
            return self.sign(factor)
        if self.rational and Poly(factor, x).domain in (sympy.ZZ, sympy.QQ):
            own, whole = in_flint(factor, x), in_flint(self.whole, x)
            signs = {own(point) > 0 for point in ascending(own, whole)[1] if whole(point) > 0}
            return (1 if signs.pop() else -1) if len(signs) == 1 else 0
        if self.y is None:
            return 0
        for power in (1, 2):
            slope, constant = (part.as_expr() for part in Poly(factor, x).div(self.y**power))
            if slope.has(x) or constant.has(x):
                continue
            if power == 1:  # This is the product of its values at the two ends of a band.
                ends = constant**2 - slope**2 * self.bound
                return self.sign(constant) if self.sign(ends) == 1 else 0
            found = self.sign(constant)
            return found if self.sign(constant + slope * self.bound) == found else 0
        return 0

    def _mirrored(self, factor: Expr) -> Expr:
        """Its image under the reflection that leaves y**2 as it is."""
        if self.y is None or not factor.has(self.x):
            return factor
        twice = -2 * self.y.nth(self.y.degree() - 1) / self.y.degree()
        return sympy.cancel(factor.xreplace({self.x: twice - self.x}))

    def _groups(self, factors: dict[Expr, int]) -> Iterator[tuple[list[Expr], int]]:
        """Each factor and its power; together with its mirror image, if that has the same power."""
        left = dict(factors)
        while left:
            factor, n = left.popitem()
            image = self._mirrored(factor)
            twins = [
                f
                for f, m in left.items()
                if m == n and f.has(self.x) and sympy.cancel(f / image).is_number
            ]
            for twin in twins:
                del left[twin]
            yield [factor, *twins], n

    def _oriented(self, group: list[Expr]) -> tuple[list[Expr], int]:
        """Short factors of plus or minus the product, and that sign: 0 unless they are positive."""
        signs, whole = list(map(self._sign_in_bands, group)), sympy.expand(prod(group))
        sign = prod(signs) or (self._sign_in_bands(whole) if len(group) > 1 else 0)
        turns = signs if all(signs) else [sign or 1, *[1] * (len(group) - 1)]
        apart = [self._spelled(turn * f) for turn, f in zip(turns, group, strict=True)]
        joined = self._spelled((sign or 1) * whole)
        two_terms = len(sympy.Add.make_args(joined)) == 2 and self.x not in group
        return [joined] if two_terms else apart, sign  # c**2 - x**2, but (2 t - x) (t + x)

    def _size(self, value: Expr, positive: bool) -> Expr:
        """|value| in the bands. One that is known to be `positive` there needs no bars."""
        parts, undecided, turned = [], defaultdict[int, list[Expr]](list), 1
        for group, n in self._groups(_factors(value)):
            found, sign = self._oriented(group)
            if sign or positive or n % 2 == 0:
                parts += [factor**n for factor in found]
                turned *= (sign or 1) ** abs(n)
            else:
                undecided[n] += found
        parts += [Abs(sympy.Mul(*factors)) ** n for n, factors in undecided.items()]
        return sympy.Mul(turned if positive else 1, *parts)

    def _condition(self, radicand: Expr) -> Boolean:
        """For a band. In numbers it shares no high power with the root, since `cse` would take
        that out of the code that keeps integers from overflow."""
        if not self.rational or self.whole.degree() <= 2 or isinstance(radicand, Polynomial):
            return radicand > 0
        if self.y is None:
            return horner(radicand, self.x) > 0
        y, scale = sympy.together(self.y.as_expr()).as_numer_denom()
        return Abs(self._spelled(y)) < scale * sqrt(self.bound)

    def density(self, factor: Expr, positive: Expr = S.One) -> tuple[Expr, Boolean]:
        """|factor| positive sqrt(D)/pi, and where it holds. `positive` is so in the bands."""
        x, radicand = self.x, self.radicand()
        plain = radicand.doit()
        powers = _factors(self.whole.LC() / Poly(plain, x).LC())
        number, root = sqrt(sympy.Mul(*(f for f, n in powers.items() if n % 2))).as_coeff_Mul()
        factor *= number * sympy.Mul(*(f ** (n // 2) for f, n in powers.items()))
        shared = _factors(factor).keys() & _factors(positive).keys()
        if cancels := sympy.rem(sympy.denom(sympy.cancel(factor * positive)), plain, x) == 0:
            factor *= plain
        if cancels or any(f.has(x) for f in shared):
            factor, positive = factor * positive, S.One
        root *= 1 / sqrt(radicand) if cancels else sqrt(radicand)
        sizes = self._size(factor, positive=False), self._size(positive, positive=True)
        return sympy.Mul(*sizes, root, 1 / sympy.pi), self._condition(radicand)
