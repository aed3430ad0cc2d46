"""The mass of the true spectrum at 0, as an exact SymPy number. `kernel_mass` has the formulas."""

from functools import lru_cache

import sympy
from flint import arb, fmpz_poly
from sympy import Expr, S
from sympy.polys.fields import FracElement
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from analytic import limits
from analytic.core import balls, exact, sympy_private
from analytic.degrees import Degrees
from analytic.ensemble.kernel_mass import mass_and_root
from analytic.models import Model

#: The equation for s or u is factored unasked up to this degree, and by `doit` up to the next.
FACTORED, FACTORED_ON_REQUEST = 25, 150
#: The first of those for the Laplacians, and the size of a fraction past which neither is tried.
FACTORED_LAPLACIAN, SHORT_FRACTION = 8, 10**4
#: The precision of the root that tells which factor is the one.
ROOT_BITS = 640

_cached_mass = lru_cache(maxsize=64)(mass_and_root)


class _Question(sympy.Atom):
    """A model, held inside an expression."""

    model: Model
    is_commutative = True

    def __new__(cls, model: Model) -> "_Question":
        self = super().__new__(cls)
        self.model = model
        return self

    def __getnewargs__(self) -> tuple[Model]:
        return (self.model,)

    def _hashable_content(self) -> tuple[str, ...]:
        return type(self.model).__name__, self.model.matrix, repr(self.model.degrees.law)

    def _sympystr(self, printer: Printer) -> str:
        return repr(self.model)

    def parameters(self) -> list[sympy.Symbol]:
        return sorted(self.model.degrees.free_symbols, key=str)


class Nullity(Expr):
    """The exact mass at 0 of one model, where no short formula gives it.

    `evalf` gives its digits, and `subs` takes values for symbolic parameters. For a finite
    configuration model it is algebraic, and `doit()` finds its polynomial if that is within reach.
    """

    is_commutative = is_nonnegative = is_finite = True

    def __new__(cls, question: _Question, *values: Expr) -> Expr:
        if list(values) == question.parameters():
            return Expr.__new__(cls, question, *values)
        return nullity(question.model.subs(dict(zip(question.parameters(), values, strict=True))))

    @property
    def model(self) -> Model:
        """The model, with its matrix."""
        return self.args[0].model

    @property
    def is_number(self) -> bool:
        return len(self.args) == 1

    def _eval_is_positive(self) -> bool | None:
        return True if self.is_number else None

    def _eval_is_algebraic(self) -> bool | None:
        return True if _has_fractions(self.model) else None

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        if not (self.model.degrees.is_finite or _is_poisson(self.model)):
            most = limits.DIGITS_CONTINUOUS if not self.model.degrees.law.discrete else 300
            what = "the number of digits of this nullity"
            limits.require_at_most(int(0.3 * prec) - 10, most, what)
        mass = _cached_mass(self.model, 32 * (prec // 32 + 1), True)[0]
        return sympy_private.from_mpmath(mass, prec)

    @exact.guarded
    def doit(self, **hints: bool) -> Expr:
        """Radicals or a `CRootOf`, if the degrees are finitely many, rational and small."""
        found = _algebraic(self.model, FACTORED_ON_REQUEST) if _has_fractions(self.model) else None
        return self if found is None else found

    def _sympystr(self, printer: Printer) -> str:
        return f"Nullity({self.model!r})"

    def _pretty(self, printer: Printer) -> prettyForm:
        return printer._print(sympy.Function("nullity")(*self.args[1:]))

    def _latex(self, printer: Printer) -> str:
        values = ", ".join(map(printer._print, self.args[1:]))
        return rf"\nu\left({values}\right)" if values else r"\nu"


def _is_poisson(model: Model) -> bool:
    degrees = model.degrees
    if model.poisson_edges:
        return degrees.is_finite and len(degrees.weights()) == 1
    return not degrees.is_finite and degrees == Degrees.poisson(degrees.mean())


def _has_fractions(model: Model) -> bool:
    """Whether G_0 is a rational function with rational coefficients."""
    degrees = model.degrees
    if model.poisson_edges or not all(value.is_Rational for value in degrees.law.parameters):
        return False
    return degrees.is_finite or degrees == Degrees.geometric(degrees.mean())


def _only_root(polynomial: sympy.Poly, near: arb) -> sympy.Poly:
    """The irreducible factor that vanishes at a number known to some hundred bits."""
    whole = fmpz_poly([int(c) for c in polynomial.clear_denoms()[1].all_coeffs()[::-1]])

    def misfit(factor: fmpz_poly) -> arb:
        return (abs(factor(near)) / factor.derivative()(near).abs_upper()).mid()

    with balls.working(800):
        factor = min((factor for factor, _ in whole.factor()[1]), key=misfit)
    return sympy.Poly([int(c) for c in factor.coeffs()[::-1]], polynomial.gen)


def _algebraic(model: Model, most: int) -> Expr | None:
    """Factor the equation for the root, and eliminate that from the mass."""
    degrees, adjacency = model.degrees, not model.operator.semidefinite
    if degrees.is_finite and (degrees.law.top - 1) ** (1 + adjacency) > most:
        return None
    field, s = sympy.field([sympy.Dummy("s")], sympy.QQ)
    c = degrees.mean()

    def nodes(u: FracElement) -> FracElement:
        if not degrees.is_finite:
            return 1 / (1 + c * (1 - u))
        return sum(u ** int(k) * p for k, p in degrees.weights().items())

    def edges(u: FracElement) -> FracElement:
        if not degrees.is_finite:
            return nodes(u) ** 2
        return sum(u ** int(k - 1) * (k * p / c) for k, p in degrees.weights().items() if k)

    if adjacency:
        t = edges(1 - s)
        condition, mass = edges(1 - t) - s, s * t * c + nodes(1 - s) + nodes(1 - t) - 1
    else:
        condition, mass = edges(s) - s, nodes(s) - s**2 * c / 2
    value, root = _cached_mass(model, ROOT_BITS, True)
    x, y = field.symbols[0], sympy.Symbol("x")
    factor = _only_root(sympy.Poly(condition.numer.as_expr(), x), root)
    top, bottom = (sympy.Poly(part.as_expr(), x).rem(factor) for part in (mass.numer, mass.denom))
    eliminated = sympy.resultant(factor.as_expr(), bottom.as_expr() * y - top.as_expr(), x)
    roots = _only_root(sympy.Poly(eliminated, y), value).real_roots()
    near = sympy_private.from_mpmath(value, 200)
    return min(roots, key=lambda candidate: abs(candidate.evalf(30) - near))


def _of_poisson(c: Expr, adjacency: bool, otherwise: Expr) -> Expr:
    """Here u = exp(c (u - 1)), and up to c = e the maximum is at s = exp(-c s)."""
    if adjacency:
        w = sympy.LambertW(c)
        return sympy.Piecewise(((w**2 + 2 * w) / c - 1, c <= sympy.E), (otherwise, True))
    w = sympy.LambertW(-c * sympy.exp(-c))
    return sympy.Piecewise((1 - c / 2, c <= 1), (-(w**2 + 2 * w) / (2 * c), True))


@exact.guarded
def nullity(model: Model) -> Expr:
    """The shortest exact form that is quick to find."""
    degrees, adjacency = model.degrees, not model.operator.semidefinite
    question, law = _Question(model), degrees.law
    general = Nullity(question, *question.parameters())
    if _is_poisson(model):
        return _of_poisson(degrees.mean(), adjacency, general)
    if not model.poisson_edges:
        joined = [k for k in degrees.weights() if k != 0] if degrees.is_finite else [law.bottom]
        no_leaves = all((k - 1).is_positive for k in joined)
        if no_leaves and not adjacency or adjacency and degrees.is_finite and len(joined) == 1:
            return law.isolated()  # There are no finite trees, or there is a perfect matching.
        if not adjacency and (degrees.moment(2) <= 2 * degrees.mean()) is S.true:
            return 1 - degrees.mean() / 2
        if no_leaves and not degrees.free_symbols and _cached_mass(model, 128, False)[1].is_zero():
            return law.isolated()
    elif not adjacency and (degrees.moment(2) <= degrees.mean()) is S.true:
        return 1 - degrees.mean() / 2
    short = _has_fractions(model) and all(max(v.p, v.q) < SHORT_FRACTION for v in law.parameters)
    return (
        _algebraic(model, FACTORED if adjacency else FACTORED_LAPLACIAN) if short else None
    ) or general
