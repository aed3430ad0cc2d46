"""Edges, atoms and the density where G solves a linear or quadratic equation with parameters.

Then G = U + V R, with U and V rational in z and R**2 a polynomial. Where R**2 = T**2 - d for a
monic T and a constant d, the physical branch is R = T sqrt(1 - d/T**2). The bands
are where T**2 < d, and outside them R has the sign of T. The moments give the sign of V.

Valid values are counts of 1 or more, shares above 0 and weights other than 0. A formula is refused
unless its denominators are proved not to vanish for any of them.
"""

from collections.abc import Iterator

import sympy
from sympy import Expr, Poly, S, Symbol, sqrt
from sympy.logic.boolalg import Boolean

from analytic.core.caching import cached_property
from analytic.core.cancellation import revealed
from analytic.core.matrices import Matrix
from analytic.core.real_variable import Abs
from analytic.errors import NoClosedForm, shown
from analytic.structure.structure import Structure
from analytic.symbolic.closed_forms.square_root import SquareRoot
from analytic.symbolic.polynomials.univariate import completed_square
from analytic.symbolic.systems.arithmetic import coefficients
from analytic.symbolic.systems.equations import Centred
from analytic.symbolic.systems.polynomial import Curve
from analytic.symbolic.systems.series import moment
from analytic.symbols import z

#: SymPy factors the coefficients many times over, which takes seconds beyond this many terms.
MOST_TERMS = 500
REMEDY = "put in fractions with subs, or use the numeric methods bands, atoms and density"


class Signs:
    """What is known of the sign of a formula, for all valid values of the parameters."""

    def __init__(self, structure: Structure, matrix: Matrix) -> None:
        counts = [count.weights() for group in structure.nodes for _, count in group.stubs]
        weights = {w for link in structure.links for row in link.weight for w in row}
        shares = [group.share for group in structure.nodes] + [k.share for k in structure.links]
        shares += [share for table in counts for share in table.values()]
        size = {"positive": True} if matrix.normalised else {"real": True, "zero": False}
        rule = {s: sympy.Dummy(real=True) for s in structure.free_symbols if not s.is_real}
        rule[z] = sympy.Dummy(real=True)
        rule |= {w: sympy.Dummy(**size) for w in weights if not w.is_positive}
        rule |= {share: sympy.Dummy(positive=True) for share in shares}
        rule |= {k: 1 + sympy.Dummy(nonnegative=True) for table in counts for k in table}
        self.rule = {symbol: value for symbol, value in rule.items() if symbol.is_Symbol}
        self.symbols = structure.free_symbols
        #: Inside the valid range no weight is 0, and these are above 0.
        self.weights, self.positives = weights, shares + [k - 1 for table in counts for k in table]
        self.positives += weights if matrix.normalised else []
        self.given = {factor for share in shares for factor in _factors(share)}

    def valid(self, value: Expr) -> Expr:
        """The value in symbols whose assumptions say what is valid, factor by factor."""
        powers = (part.as_base_exp() for part in sympy.Mul.make_args(sympy.factor(value)))
        return sympy.Mul(*(base.xreplace(self.rule).expand() ** n for base, n in powers))

    def sign(self, value: Expr) -> int:
        """1 or -1 if it is proved never to have the other sign, and else 0."""
        known = self.valid(value)
        return 1 if known.is_nonnegative else -1 if known.is_nonpositive else 0

    def nonzero(self, value: Expr) -> bool:
        """Whether it is proved never to vanish. No factor of a share does, above or below."""
        return all(f in self.given or self.valid(f).is_zero is False for f in _factors(value))

    def positive(self, value: Expr) -> Boolean:
        """The condition that it is above 0, without the factors of a known sign."""
        if self.valid(value).is_nonpositive:
            return S.false
        kept = S.One
        for part in sympy.Mul.make_args(sympy.factor(value)):
            known, (base, n) = self.valid(part), part.as_base_exp()
            known = S.One if n.is_even and base in self.given else known
            kept *= 1 if known.is_positive else -1 if known.is_negative else part
        return kept > 0

    def size(self, value: Expr) -> Expr:
        """The absolute value, without bars if the sign is known."""
        known = self.valid(value)
        return value if known.is_nonnegative else -value if known.is_negative else Abs(value)

    def root(self, square: Expr) -> Expr:
        """The square root of a quantity that is not negative, with its square factors in front."""
        outside, inside = S.One, S.One
        for part in sympy.Mul.make_args(sympy.factor(square)):
            base, n = part.as_base_exp()
            if n.is_even and not base.is_number:
                outside *= self.size(base) ** (n // 2)
            else:
                inside *= part
        return outside * sqrt(inside)


def _factors(value: Expr) -> list[Expr]:
    return [part.as_base_exp()[0] for part in sympy.Mul.make_args(sympy.factor(value))]


def _has_roots(value: Expr) -> bool:
    return not all(power.exp.is_Integer for power in value.atoms(sympy.Pow))


class Quadratic:
    """A curve of degree 1 or 2 in G, whose coefficients hold symbols or irrational numbers."""

    def __init__(self, curve: Curve, system: Centred[Expr], centre: int, signs: Signs) -> None:
        rows = coefficients(curve.element, 0)
        if len(rows) > 3 or len(curve.element) > MOST_TERMS:
            raise NoClosedForm(
                f"the polynomial has degree {len(rows) - 1} in G and {len(curve.element)} terms, "
                f"but with symbols or irrational numbers the most are 2 and {MOST_TERMS}",
                REMEDY,
            )
        self.system, self.centre, self.signs = system, centre, signs
        self.a, self.b = (Poly(curve.ring.expression(row), z) for row in rows[:2])
        self.linear = len(rows) == 2
        #: The discriminant is scale (square)**2 radicand, with the last two monic in z.
        self.scale, self.square, self.radicand = S.Zero, S.One, S.One
        if not self.linear:
            content, factors = (rows[1] ** 2 - 4 * rows[0] * rows[2]).factor()
            self.scale = sympy.Rational(int(content.p), int(content.q))
            for element, n in factors:
                factor = Poly(curve.ring.expression(element), z)
                self.scale *= factor.LC() ** n
                monic = factor.as_expr() / factor.LC()
                self.square *= monic ** (n // 2)
                self.radicand *= monic ** (n % 2)
        for value in (self.b.as_expr() / self.a.LC(), self.square, self.radicand):
            self._finite(value)
        self._finite(self.a.as_expr() / self.a.LC())
        self._finite(self.scale / self.a.LC() ** 2)

    def _finite(self, value: Expr) -> Expr:
        """The value in its lowest terms, if its denominator never vanishes."""
        value = sympy.factor(value)
        if not self.signs.nonzero(denominator := sympy.denom(value)):
            raise NoClosedForm(f"the formula would fail where {shown(denominator)} is 0", REMEDY)
        return value

    @cached_property
    def _completed(self) -> tuple[Expr, Expr | None, Expr]:
        """(middle, offset, d), where T is z - middle, or the square of that less the offset."""
        n = (radicand := Poly(self.radicand, z)).degree()
        if n in (2, 4):
            middle = sympy.factor(-radicand.nth(n - 1) / n)
            moved = Poly(self.radicand.xreplace({z: z + middle}), z)
            about = [sympy.factor(c) for c in moved.all_coeffs()]
            if n == 2:
                return middle, None, -about[2]
            if about[3] == 0:
                return middle, -about[2] / 2, sympy.factor(about[2] ** 2 / 4 - about[4])
        raise NoClosedForm(
            f"the edges solve {shown(self.radicand)} = 0, which is not a quadratic in z or in a "
            "square",
            REMEDY,
        )

    def _root(self, square: Expr) -> Expr:
        """A square root with its content and its square factors in front, if it holds no other."""
        squares = (p for p in square.atoms(sympy.Pow) if isinstance(p.base, Abs) and p.exp.is_even)
        square = square.xreplace({power: power.base.args[0] ** power.exp for power in squares})
        if _has_roots(square) or square.has(Abs):
            return sqrt(square)
        content, rest = sympy.factor(square).as_content_primitive()
        return sqrt(content) * self.signs.root(rest)

    def _reaches(self, offset: Expr | None, d: Expr) -> list[Expr]:
        """The distances from the middle to the edges above it, for T of degree 1 or 2."""
        root = self._root
        if offset is None:
            return [root(d)]
        inner = root(offset**2 - d)
        if _has_roots(inner):
            return [root(offset - root(d)), root(offset + root(d))]
        inner = inner.replace(Abs, lambda value: value)  # The nested roots come apart.
        first, second = root((offset + inner) / 2), root((offset - inner) / 2)
        return [self.signs.size(first - second), first + second]

    def _solutions(self, t: Poly, value: Expr) -> list[Expr]:
        """Those of T = value, ascending, for a monic T of which all are real."""
        n = t.degree()
        middle = sympy.factor(-t.nth(n - 1) / n)
        about = [sympy.factor(c) for c in Poly(t.as_expr().subs(z, z + middle), z).all_coeffs()]
        if n == 1:
            return [middle + value]
        if n == 3:  # Viete's cosines.
            radius = self._root(-4 / self._finite(3 / about[2]))
            cosine = sympy.factor_terms(4 * (value - about[3]) / radius**3)
            angles = ((sympy.acos(cosine) + 2 * sympy.pi * j) / 3 for j in (1, -1, 0))
            return [middle + radius * sympy.cos(angle) for angle in angles]
        if n % 2 or any(about[1::2]):
            raise NoClosedForm(f"the edges solve an equation of degree {n} in z", REMEDY)
        reaches = [self._root(s) for s in self._solutions(Poly(about[::2], z), value)]
        return [middle - r for r in reaches[::-1]] + [middle + r for r in reaches]

    @cached_property
    def _ends(self) -> tuple[list[Expr], Expr]:
        """The zeros of T**2 - d, ascending, and d. From band to band, T rises and falls in turn."""
        if (n := int(sympy.degree(self.radicand, z)) // 2) <= 2:
            middle, offset, d = self._completed
            reaches = self._reaches(offset, d)
            return [middle - r for r in reaches[::-1]] + [middle + r for r in reaches], d
        if not (found := completed_square(Poly(self.radicand, z))):
            raise NoClosedForm(f"the edges solve an equation of degree {2 * n} in z", REMEDY)
        t, d = found
        pairs = zip(*(self._solutions(t, side * self._root(d)) for side in (-1, 1)), strict=True)
        return [end for j, pair in enumerate(pairs) for end in pair[:: 1 if (n - j) % 2 else -1]], d

    def edge(self, side: int) -> Expr:
        """The top edge for the side 1 and the bottom one for -1; 0 if there is no band."""
        if self.linear:
            return S.Zero
        found, d = self._ends
        exists = self.signs.positive(d * self.scale / self.a.LC() ** 2)
        return sympy.Piecewise((found[-(side > 0)], exists), (0, True))

    def edges(self) -> list[Expr]:
        """Both ends of each band, ascending. A band is a point where d or V vanishes."""
        if self.linear:
            return []
        found, d = self._ends
        others = set(_factors(self.scale / self.a.LC() ** 2)) - set(_factors(d))
        exists = sympy.And(*(sympy.Ne(f, 0) for f in others if not self.signs.nonzero(f)))
        kept: list[Expr] = []
        for end in (sympy.Piecewise((end, exists), (0, True)) for end in found):
            # Irrational numbers were taken as symbols, so a band or a gap may have no width.
            if kept and not self.signs.symbols and revealed(end - kept[-1], "a width") == 0:
                kept.pop()
            else:
                kept.append(end)
        return kept

    def _poles(self, function: Expr) -> dict[Expr, Expr]:
        """{position: residue} of a rational function of z, whose poles must be simple and real."""
        numer, denom = sympy.fraction(sympy.factor(function))
        found = {}
        for part in sympy.Mul.make_args(denom):
            if not part.has(z):
                continue
            factor = Poly(part, z)
            middle = self._finite(-factor.nth(factor.degree() - 1) / factor.degree() / factor.LC())
            square = -self._at(part / factor.LC(), middle)
            if part.is_Pow or factor.degree() > 2 or not self.signs.valid(square).is_nonnegative:
                raise NoClosedForm(f"the poles at {shown(part)} = 0 have no sure formula", REMEDY)
            for place in (middle - self.signs.root(square), middle + self.signs.root(square)):
                found[place] = self._finite(self._at(numer / denom.diff(z), place))
        return found

    @staticmethod
    def _at(function: Expr, place: Expr) -> Expr:
        numer, denom = sympy.fraction(sympy.together(function))
        return sympy.factor(numer.subs(z, place).expand() / denom.subs(z, place).expand())

    def _atoms(self) -> Iterator[tuple[Expr, Expr]]:
        if self.linear:
            yield from self._poles(-self.b.as_expr() / self.a.as_expr()).items()
            return
        middle, offset, _ = self._completed
        t = z - middle if offset is None else (z - middle) ** 2 - offset
        n = Poly(self.square * t, z).degree()  # 2 a G + b is `lead` z**n at infinity.
        orders = range(self.a.degree() - n)
        terms = (2 * self.a.nth(n + 1 + r) * moment(self.system, self.centre, r) for r in orders)
        lead = self.b.nth(n) + sympy.Add(*terms)
        of_u = self._poles(-self.b.as_expr() / (2 * self.a.as_expr()))
        of_v = self._poles(lead * self.square / (2 * self.a.as_expr()))
        for place in of_u | of_v:
            u, v = of_u.get(place, S.Zero), of_v.get(place, S.Zero)
            side, square = v * self._at(t, place), v**2 * self._at(self.radicand, place)
            if sympy.factor(square - u**2) != 0:  # Both branches have a pole.
                size = self.signs.root(square)
                above = self.signs.valid(side).is_nonnegative or self.signs.positive(side)
                yield (
                    place,
                    sympy.Piecewise((u + size, above), (u - size, True)),
                )
            elif self.signs.valid(side).is_nonnegative:
                yield place, sympy.Piecewise((2 * u, self.signs.positive(u)), (0, True))
            else:
                exists = self.signs.positive(u) & self.signs.positive(side)
                yield place, sympy.Piecewise((2 * u, exists), (0, True))

    def atoms(self) -> list[tuple[Expr, Expr]]:
        """Each (position, mass). The mass is 0 for values at which there is no atom."""
        found = [(place, mass) for place, mass in self._atoms() if mass != 0]
        return sorted(found) if all(place.is_number for place, _ in found) else found

    def density(self, x: Symbol) -> tuple[Expr, Boolean]:
        """|V| sqrt(-R**2)/pi at z = x, and the condition under which it holds."""
        radicand = (-self.radicand * self.scale / self.a.LC() ** 2).xreplace({z: x})
        factor = (self.square * self.a.LC() / (2 * self.a.as_expr())).xreplace({z: x})
        return SquareRoot(radicand, x, S(self.centre), self.signs.sign).density(factor)
