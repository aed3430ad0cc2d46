"""What the steps of one derivation share: the model, its checks, and the names in use."""

from collections.abc import Iterable
from dataclasses import replace

import sympy
from sympy import Expr, Rel, S

from analytic.core import sympy_private
from analytic.core.aliases import MpNumber
from analytic.core.caching import cached_property
from analytic.core.named import Names
from analytic.derivation.assumptions import Assumptions
from analytic.derivation.letters import Letters
from analytic.derivation.wording import wording
from analytic.errors import NoClosedForm
from analytic.models import Model
from analytic.models.closed_form import ClosedForm
from analytic.models.measures import adjacency
from analytic.symbolic.equation import poles, tidy, weights
from analytic.symbolic.moments.paper_moments import averages
from analytic.typesetting.notation import average
from analytic.typesetting.records import Formula, Step
from analytic.verification.cases import cases
from analytic.verification.run import report_on


class Context:
    """`q` is the excess distribution, and `weights` are those of the equation's poles.

    Each is empty where there are infinitely many, and `closed` is None where there are no radicals.
    """

    def __init__(self, model: Model, digits: int, assuming: Iterable[Rel] = ()) -> None:
        self.assumed = Assumptions(assuming, model.degrees.free_symbols)
        self.model, self.degrees, self.digits = model, model.degrees, digits
        self.shift, self.measures = int(not model.poisson_edges), model.measures()
        self.matrix, self.adjacency = model.operator, not model.operator.semidefinite
        self.excess = adjacency(self.degrees, self.shift).q
        self.numeric = not self.degrees.free_symbols
        self.q = model.excess() if self.degrees.is_finite else {}
        self.weights = weights(self.measures.q) if self.measures.finite else {}
        self.m = len(poles(self.weights))
        self.words = wording(self.matrix, model.poisson_edges, 0 in self.weights)
        # Past a limit on exact algebra, this refuses before any time goes into the checks.
        self.polynomial = model.polynomial() if self.weights else None
        self.cases = cases(model, digits, self.assumed.bounds)
        self.report = report_on(model, self.cases)
        self.names = Names(self.degrees.free_symbols)
        mean = self.degrees.mean()
        self.mean = mean if str(mean) == "c" else self.names("c", mean)

    @cached_property
    def closed(self) -> ClosedForm | None:
        try:
            return self.model.closed_form()
        except NoClosedForm:
            return None

    @cached_property
    def equation(self) -> sympy.Eq:
        return self.model.equation()

    @property
    def has_band(self) -> bool:
        return bool(self.m or not self.weights)

    @cached_property
    def averages(self) -> dict[Expr, Expr]:
        """<k>, <k**2> and <k**3> over q, with their values."""
        if self.q and not self.numeric:
            return {average(j): sum(k**j * q for k, q in self.q.items()) for j in (1, 2, 3)}
        finite = [j for j in (1, 2, 3) if self.degrees.moment(j + 1) is not S.Infinity]
        values = averages(self.excess, len(finite))
        return {average(j): values[j] if j in finite else S.Infinity for j in (1, 2, 3)}

    def written_out(self, value: Expr) -> Expr:
        """An expression in c and the averages, with their values put in."""
        return value.xreplace({self.mean: self.degrees.mean(), **self.averages})

    @cached_property
    def _mean_as_sum(self) -> dict[Expr, Expr]:
        """Factoring may pull a minus sign out of the sum."""
        mean = tidy(self.degrees.mean())
        if not (mean.is_Add or (-mean).is_Add):
            return {}
        return {mean: self.mean, -mean: -self.mean, self.degrees.mean(): self.mean}

    def _as_printed(self, formula: Formula) -> Formula:
        """Write c for a long mean degree, and keep a weight such as 1 - p the way round it came."""
        if self.numeric or not self.q or formula.left == self.mean:
            return formula
        flipped = {-p for p in self.degrees.weights().values() if p.is_Add}

        def unflip(*factors: Expr) -> Expr:
            product = sympy.Mul(*factors)
            found = [f for f in factors if f in flipped and product.as_coeff_Mul()[0] < 0]
            return sympy.Mul(-product / found[0], -found[0]) if found else product

        def written(value: Expr) -> Expr:
            value = value.xreplace(self._mean_as_sum)
            products = {p for p in value.atoms(sympy.Mul) if flipped & set(p.args)}
            return value.xreplace({p: unflip(*p.args) for p in products})

        return replace(formula, left=written(formula.left), right=written(formula.right))

    @cached_property
    def _aliases(self) -> dict[Expr, Expr]:
        """Coefficients of the closed form that are just the mean degree, which has a name."""
        if self.numeric or self.closed is None or not self._mean_as_sum:
            return {}
        definitions = self.closed.named_density.definitions
        return {n: self._mean_as_sum[v] for n, v in definitions if v in self._mean_as_sum}

    def finished(self, step: Step) -> Step:
        """A step with its formulas for print, and with no letter that a parameter has."""
        letters = Letters(s.name for s in self.degrees.free_symbols if s != self.mean)
        printed = list(map(self._as_printed, step.shown))
        printed = (
            [replace(f, right=f.right.xreplace(self._aliases)) for f in printed]
            if self._aliases
            else printed
        )
        return letters.in_step(
            replace(step, printed=tuple(f for f in printed if f.left not in self._aliases))
        )


def floats(*values: MpNumber) -> tuple[Expr, ...]:
    """Numbers of the numerical solution as SymPy numbers, with every bit kept."""
    return tuple(sympy_private.from_mpmath(v, max(53, v._mpf_[3])) for v in values)
