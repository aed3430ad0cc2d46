"""A continuous distribution of expected degrees, for the Chung–Lu model and Eq. (23)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

import numpy as np
import sympy
from sympy import Expr, S

from analytic.core import exact
from analytic.core.aliases import NumberLike
from analytic.core.arrays import Real
from analytic.core.lock import PRECISION_LOCK
from analytic.degrees.distribution import Distribution
from analytic.degrees.open_forms import OpenIntegral
from analytic.degrees.peaks import peaks
from analytic.errors import InvalidInput, shown

#: The variable of every stored density, whatever the user called it.
k = sympy.Symbol("k", positive=True)

#: The table of floats is even in t = log(k - a), or log((k - a)/(b - k)) on a bounded piece. It
#: covers |t| up to the reach, or 43 decades each way, in steps of 2e-4.
TABLE_REACH, TABLE_POINTS = 100, 1_000_001
#: A density's sign is sampled at the ends of this many equal parts of a piece. An unbounded piece
#: is mapped to a bounded one, with half of the samples within the scale of its start.
SIGN_PARTS, SIGN_SCALE = 64, 8
#: A sample below this, near the least normal float, is taken for a 0 that rounding has left over.
NEGLIGIBLE = 1e-300

_NOT_SMOOTH = (sympy.Abs, sympy.Heaviside, sympy.Max, sympy.Min, sympy.sign)
_UNSUPPORTED = (*_NOT_SMOOTH, sympy.floor, sympy.ceiling, sympy.Mod, sympy.DiracDelta, sympy.frac)


@dataclass(frozen=True)
class Continuous(Distribution):
    """A density up to a constant factor, as ascending (formula, start, stop), each one smooth."""

    pieces: tuple[tuple[Expr, Expr, Expr], ...]
    discrete, variable, remedy = False, k, "a dict of degrees"

    @classmethod
    def checked(cls, pdf: NumberLike, interval: object) -> "Continuous":
        """Split a density at its kinks, and refuse one that is not a density with a mean."""
        if not (
            isinstance(interval, (tuple, list, sympy.Tuple))
            and len(interval) == 3
            and isinstance(interval[0], sympy.Symbol)
        ):
            raise InvalidInput(f"the range is {shown(interval)}", "give (k, a, b), with k a Symbol")
        variable, start, stop = interval
        start = exact.expression(start, "the lower limit")
        stop = S.Infinity if stop == S.Infinity else exact.expression(stop, "the upper limit")
        if start.is_negative or (stop - start).is_extended_positive is False:
            raise InvalidInput(f"the range is {shown(interval)}", "give limits with 0 <= a < b")
        formula = exact.expression(pdf, "the density")
        if k in sympy.Tuple(formula, start, stop).free_symbols - {variable}:
            raise InvalidInput(
                "the name 'k' is taken by the degree", "pick another for the parameter"
            )
        formula = formula.xreplace({variable: k})
        law = cls(tuple(_smooth_pieces(formula, start, stop)))
        for piece in law.pieces:
            _require_nonnegative(*piece)
        total, first = _integral(law, 0), _integral(law, 1)
        if total == 0 or diverges(total):
            raise InvalidInput(
                f"the density integrates to {shown(total)}", "give a normalisable one"
            )
        if diverges(first):
            raise InvalidInput(
                f"the density {shown(pdf)} has no finite mean", "end its range sooner"
            )
        return law

    @property
    def parameters(self) -> tuple[Expr, ...]:
        """The symbols in the formulas and limits."""
        return tuple(sympy.Tuple(*self.pieces).free_symbols - {k})

    @property
    def bottom(self) -> Expr:
        return self.pieces[0][1]

    @property
    def top(self) -> Expr:
        """The largest expected degree, which may be infinite."""
        return self.pieces[-1][2]

    def ranges(self) -> list[tuple[Expr, Expr]]:
        return [(start, stop) for _, start, stop in self.pieces]

    def sections(self) -> list[tuple[Expr, Expr, Expr]]:
        """The pieces, cut at each narrow peak. A quadrature crowds its nodes towards the cuts."""
        return [
            (f, *ends) for f, a, b in self.pieces for ends in pairwise((a, *peaks(f, k, a, b), b))
        ]

    def total(self) -> Expr:
        """The integral of the formulas."""
        return _integral(self, 0)

    def moment(self, order: int) -> Expr:
        """The mean of k**order, as an `Integral` if SymPy finds no formula."""
        return _integral(self, order) / self.total()

    def formula(self) -> Expr:
        """The density as the user would write it, without its range or its normalisation."""
        if len(self.pieces) == 1:
            return self.pieces[0][0]
        return sympy.Piecewise(*((f, (k >= a) & (k <= b)) for f, a, b in self.pieces), (0, True))

    def pdf(self) -> Expr:
        """The normalised density in `k`."""
        cases = [(f / self.total(), (k >= a) & (k <= b)) for f, a, b in self.pieces]
        return sympy.Piecewise(*cases, (0, True))

    def formula_at(self, degree: Expr) -> Expr:
        return self.formula().xreplace({k: degree}) / self.total()

    def pmf(self, degree: Expr) -> Expr:
        return self.pdf().subs(k, degree)

    def mean_of(self, term: Expr) -> Expr:
        """An unevaluated integral. For the term 1/(1 - k h) it is the second one of Eq. (23)."""
        scale, factor = (term / self.total()).as_independent(k, as_Add=False)
        return sympy.Add(*(OpenIntegral(factor * f, (k, a, b)) for f, a, b in self.pieces)) * scale

    def float_table(self, stop: int) -> tuple[Real, Real]:
        """A fine grid that crowds towards the ends of each piece."""
        rise, parts = np.exp(np.linspace(-TABLE_REACH, TABLE_REACH, TABLE_POINTS)), []
        for formula, start, end in self.sections():
            a, b = float(start), float(end)
            offset = (b - a) * rise / (1 + rise) if end.is_finite else rise
            jacobian = offset / (1 + rise) if end.is_finite else rise
            with np.errstate(all="ignore"):
                weights = sympy.lambdify(k, formula, "scipy")(a + offset) * jacobian
            parts.append((a + offset, np.where(np.isfinite(weights), weights, 0)))
        degrees, weights = np.concatenate(parts, axis=1)
        return degrees, weights

    def truncated(self, kmax: Expr) -> "Continuous":
        return Continuous.checked(self.formula(), (k, self.bottom, sympy.Min(kmax, self.top)))

    def substituted(self, rule: Mapping[Expr, Expr]) -> "Continuous":
        ends = sympy.Tuple(k, self.bottom, self.top).xreplace(rule)
        return Continuous.checked(self.formula().xreplace(rule), ends)

    def spelled(self) -> str:
        return f"density {shown(self.formula())} on [{self.bottom}, {self.top}]"

    def source(self, text: Callable[[Expr], str]) -> str:
        ends = ", ".join(map(text, (k, self.bottom, self.top)))
        return f"Degrees.continuous({text(self.formula())}, ({ends}))"

    def latex(self) -> str:
        formula, bottom, top = map(sympy.latex, (self.formula(), self.bottom, self.top))
        return rf"p(k) \propto {formula}, \quad {bottom} \le k \le {top}"


def diverges(value: Expr) -> bool:
    """Whether a moment is infinite. An unevaluated integral's infinite limit does not count."""
    closed = value.xreplace({part: sympy.Dummy() for part in value.atoms(sympy.Integral)})
    return bool(closed.has(S.Infinity, S.NegativeInfinity, S.NaN, S.ComplexInfinity))


def _is_elementary(formula: Expr) -> bool:
    """Powers and plain exponentials, which SymPy integrates at once. The rest can take minutes."""
    functions = (part for part in formula.atoms(sympy.Function) if part.has(k))
    return all(
        isinstance(f, sympy.exp) and not f.exp.diff(k).has(k) for f in functions
    ) and not any(
        power.exp.is_negative and power.base.has(sympy.exp) for power in formula.atoms(sympy.Pow)
    )


@lru_cache(maxsize=256)
def _integral(law: Continuous, order: int) -> Expr:
    with PRECISION_LOCK:
        return sympy.Add(*(_piece_integral(k**order * f, a, b) for f, a, b in law.pieces))


def _piece_integral(formula: Expr, start: Expr, stop: Expr) -> Expr:
    # An integrand of size 1/k or more at 0 or infinity diverges, whatever a table may say.
    for end in {start, stop} & {S.Zero, S.Infinity}:
        try:
            if sympy.limit(k * formula, k, end).is_extended_positive:
                return S.Infinity
        except (NotImplementedError, sympy.PoleError):
            continue
    if not _is_elementary(formula):
        return OpenIntegral(formula, (k, start, stop))
    value = sympy.integrate(formula, (k, start, stop), heurisch=False)
    if value.has(sympy.I, sympy.exp_polar, sympy.Integral, sympy.meijerg, S.NaN):
        return OpenIntegral(formula, (k, start, stop))
    return value


def _smooth_pieces(formula: Expr, start: Expr, stop: Expr) -> list[tuple[Expr, Expr, Expr]]:
    formula = sympy.piecewise_fold(formula.rewrite(_NOT_SMOOTH, sympy.Piecewise))
    if formula.has(*_UNSUPPORTED):
        raise InvalidInput(f"the density {shown(formula)} is not smooth", "write it as a Piecewise")
    if not formula.has(sympy.Piecewise):
        return [(formula, start, stop)]
    cuts = {start, stop}
    for relation in formula.atoms(sympy.Rel):
        found = sympy.solveset(relation.lhs - relation.rhs, k, sympy.Interval(start, stop))
        if not (found.is_empty or isinstance(found, sympy.FiniteSet)) or found.free_symbols:
            raise InvalidInput(
                f"cannot locate the break {shown(relation)}", "give it as k < number"
            )
        cuts |= set(found)
    pieces = []
    for a, b in pairwise(sorted(cuts)):
        inside = a + 1 if b is S.Infinity else (a + b) / 2
        piece = formula.xreplace({r: r.subs(k, inside) for r in formula.atoms(sympy.Rel)})
        if piece not in (S.Zero, S.NaN):
            pieces.append((piece, a, b))
    return pieces


def _require_nonnegative(formula: Expr, start: Expr, stop: Expr) -> None:
    """A first look. The numeric backend looks again at every quadrature node."""
    if sympy.Tuple(formula, start, stop).free_symbols - {k}:
        return
    for step in range(1, SIGN_PARTS):
        share = sympy.Rational(step, SIGN_PARTS)
        point = start + share * (SIGN_SCALE / (1 - share) if stop is S.Infinity else stop - start)
        with PRECISION_LOCK:
            value = formula.subs(k, point).evalf(chop=NEGLIGIBLE)
        if not value.is_extended_nonnegative:
            raise InvalidInput(
                f"the density is {shown(value)} at k = {point}", "give one that is never negative"
            )
