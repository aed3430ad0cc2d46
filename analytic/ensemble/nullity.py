"""The mass of the true spectrum at 0, as an exact SymPy number. `kernel_mass` has the formulas."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from math import comb

import sympy
from flint import arb, fmpz_poly
from sympy import Expr, S
from sympy.polys.fields import FracElement
from sympy.printing.pretty.stringpict import prettyForm
from sympy.printing.printer import Printer

from analytic import limits
from analytic.core import balls, exact, sympy_private
from analytic.core.lock import guarded
from analytic.core.precision import GUARD_BITS
from analytic.degrees import Degrees
from analytic.ensemble.kernel_mass import mass_and_root
from analytic.errors import InvalidInput, NotConverged, shown
from analytic.models import Model
from analytic.symbolic.closed_forms.real_formulas import floating
from analytic.symbolic.functions.pole_functions import as_code
from analytic.symbolic.functions.taylor import SINGULAR, Smooth
from analytic.typesetting.definitions import Glossary

#: The equation for s or u is factored unasked up to this degree, and by `doit` up to the next.
FACTORED, FACTORED_ON_REQUEST = 25, 150
#: The first of those for the Laplacians, and the size of a fraction past which neither is tried.
FACTORED_LAPLACIAN, SHORT_FRACTION = 8, 10**4
#: The precision of the root that tells which factor is the one.
ROOT_BITS = 640
#: The step of a difference is 2**-n times the bits that are wanted, for each n here in turn.
STEPS = 1, 2, 4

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

    @property
    def letters(self) -> list[sympy.Symbol]:
        """The symbols that its definition will print."""
        return self.parameters()

    def parameters(self) -> list[sympy.Symbol]:
        return sorted(self.model.degrees.free_symbols, key=str)


class Nullity(Smooth):
    """The exact mass at 0 of one model, where no short formula gives it.

    `evalf` gives its digits, and `subs` takes values for symbolic parameters. For a finite
    configuration model it is algebraic, and `doit()` finds its polynomial if that is within reach.
    """

    is_commutative = is_nonnegative = is_finite = True
    true_of = "the true ensemble"

    def __new__(cls, question: _Question, *values: Expr) -> Expr:
        if list(values) == question.parameters():
            return Expr.__new__(cls, question, *values)
        if any(value.has(sympy.Dummy) for value in values):  # SymPy's may have a reserved name.
            return NullityDerivative(question, *[S.Zero] * len(values), *values)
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
            discrete = self.model.degrees.law.discrete
            most = limits.DIGITS_INFINITE_SUPPORT if discrete else limits.DIGITS_CONTINUOUS
            what = "the number of digits of this nullity"
            limits.require_at_most(int(0.3 * prec) - 10, most, what)
        mass = _cached_mass(self.model, 32 * (prec // 32 + 1), True)[0]
        return sympy_private.from_mpmath(mass, prec)

    @guarded
    def doit(self, **hints: bool) -> Expr:
        """Radicals or a `CRootOf`, if the degrees are finitely many, rational and small."""
        found = _algebraic(self.model, FACTORED_ON_REQUEST) if _has_fractions(self.model) else None
        return self if found is None else found

    def _eval_derivative(self, symbol: Expr) -> Expr:
        orders = (S(int(value == symbol)) for value in self.args[1:])
        return NullityDerivative(self.args[0], *orders, *self.args[1:])

    def _require_smooth(self, variable: Expr) -> None:
        self._require_continuous([value.subs(variable, 0) for value in self.args[1:]])

    def _require_continuous(self, values: Sequence[Expr]) -> None:
        """The mass is continuous in the probabilities, as long as the mean degree is."""
        degrees, rule = self.model.degrees, dict(zip(self.args[1:], values, strict=True))
        if sympy.Tuple(degrees.mean(), *degrees.law.parameters).xreplace(rule).has(*SINGULAR):
            self._refuse("a parameter or the mean degree is not finite there")

    def defined(self, let: Glossary) -> Expr:
        """The formulas of `kernel_mass`."""
        s, c = let.variable("s"), self.model.degrees.mean()
        nodes = let.function("G_{0}", s, _generating(self.model, s, let.variable("k")))
        edges = let.function("G_{1}", s, nodes(s, "'") / c)
        if self.model.operator.semidefinite:
            u = let("u", let.text(r"\min\left\{%s \geq 0 : %s = %s\right\}", s, edges(s), s), self)
            return let(r"\nu", nodes(u) - c * u**2 / 2, self)
        t = edges(1 - s)
        height = let.function("F", s, c * s * t + nodes(1 - s) + nodes(1 - t) - 1)
        return let(r"\nu", let.text(r"\max_{0 \leq %s \leq 1} %s", s, height(s)), self)

    _pythoncode = _numpycode = _mpmathcode = as_code

    def _sympystr(self, printer: Printer) -> str:
        return f"Nullity({self.model!r})"

    def _pretty(self, printer: Printer) -> prettyForm:
        return printer._print(sympy.Function("nullity")(*self.args[1:]))

    def _latex(self, printer: Printer) -> str:
        values = ", ".join(map(printer._print, self.args[1:]))
        return rf"\nu\left({values}\right)" if values else r"\nu"


class NullityDerivative(Smooth):
    """A derivative of a `Nullity`, of some order in each parameter, at some value of each.

    `evalf` takes differences on either side, with a step below the last digit, and requires them to
    agree. So it refuses a kink, which the mass has where another maximum takes over.
    """

    is_commutative = is_real = True
    true_of = Nullity.true_of

    def __new__(cls, question: _Question, *rest: Expr) -> Expr:
        orders, values = rest[: len(rest) // 2], rest[len(rest) // 2 :]
        if any(orders) or any(value.has(sympy.Dummy) for value in values):
            return Expr.__new__(cls, question, *rest)
        return Nullity(question, *values)

    def _parts(self) -> tuple[Nullity, Sequence[Expr], Sequence[Expr]]:
        """The function, the orders and the values."""
        question, *rest = self.args
        half = len(rest) // 2
        return Nullity(question, *question.parameters()), rest[:half], rest[half:]

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_derivative(self, symbol: Expr) -> Expr:
        _, orders, values = self._parts()
        raised = ([n + int(i == j) for j, n in enumerate(orders)] for i in range(len(orders)))
        parts = (self.func(self.args[0], *higher, *values) for higher in raised)
        return sympy.Add(*(part * v.diff(symbol) for part, v in zip(parts, values, strict=True)))

    def _difference(self, step: Expr, digits: int) -> Expr:
        mass, orders, values = self._parts()
        start, total = (
            [v if v.is_Rational else exact.approximate(v, digits) for v in values],
            S.Zero,
        )
        for counts in product(*(range(n + 1) for n in orders)):
            at = (value + j * step for value, j in zip(start, counts, strict=True))
            weight = sympy.prod(map(comb, orders, counts)) * (-1) ** sum(counts)
            total += weight * exact.approximate(Nullity(mass.args[0], *at), digits)
        return total / (-step) ** sum(orders)

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        _, orders, values = self._parts()
        for bits in (n * (prec + GUARD_BITS // 2) for n in STEPS):
            digits = (int(sum(orders)) + 1) * bits * 3 // 10 + 10
            try:
                left, right = (self._difference(S(side) / 2**bits, digits) for side in (-1, 1))
            except InvalidInput as error:
                raise InvalidInput(
                    f"{shown(self)} needs {digits} digits of the mass on each side, "
                    f"but {error.cause}",
                    error.remedy,
                ) from None
            if right and abs(left - right) * 2**prec <= abs(right):
                return sympy.Float((left + right) / 2, precision=prec)
        if left == right and Nullity(self.args[0], *values).is_Rational:  # It is constant here.
            return sympy.Float(0, precision=prec)
        raise NotConverged(
            f"{shown(self)} has no one value on both sides, as at a kink or near a zero",
            "take it at a value nearby",
        )

    def _require_smooth(self, variable: Expr) -> None:
        """The value at a number tests its two sides, and one at a symbol is the generic one."""
        mass, orders, values = self._parts()
        mass._require_continuous([value.subs(variable, 0) for value in values])
        if any(orders):
            self.subs(variable, 0).evalf()

    def _written(self, mass: Expr) -> Expr:
        function, orders, values = self._parts()
        given = list(zip(function.args[1:], orders, values, strict=True))
        taken = [(p, n) for p, n, _ in given if n]
        found = sympy.Derivative(mass, *taken) if taken else mass
        moved = [(p, value) for p, _, value in given if value != p]
        return sympy.Subs(found, *zip(*moved, strict=True)) if moved else found

    def defined(self, let: Glossary) -> Expr:
        return self._written(let.named(self._parts()[0]))

    _pythoncode = _numpycode = _mpmathcode = as_code

    def _sympystr(self, printer: Printer) -> str:
        return str(printer._print(self._written(self._parts()[0])))

    def _pretty(self, printer: Printer) -> prettyForm:
        return printer._print(self._written(self._parts()[0]))

    def _latex(self, printer: Printer) -> str:
        return rf"\left({self._sympystr(printer)}\right)"


def _generating(model: Model, s: Expr, k: Expr) -> Expr:
    """G_0(s), with k as the variable of any sum or integral."""
    degrees, law = model.degrees, model.degrees.law
    if _is_poisson(model):
        return sympy.exp(degrees.mean() * (s - 1))
    term = sympy.exp(k * (s - 1)) if model.poisson_edges else s**k
    if degrees.is_finite:
        return sympy.Add(*(p * term.subs(k, d) for d, p in degrees.weights().items()))
    if law.discrete:
        return sympy.Sum(law.formula_at(k) * term, (k, law.bottom, law.top))
    return law.mean_of(term.xreplace({k: law.variable})).xreplace({law.variable: k})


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


@guarded
def nullity(model: Model) -> Expr:
    """The shortest exact form that is quick to find."""
    degrees, adjacency = model.degrees, not model.operator.semidefinite
    question, law = _Question(model), degrees.law
    general = Nullity(question, *question.parameters())
    if _is_poisson(model):
        return floating(_of_poisson(degrees.mean(), adjacency, general))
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
