"""What the steps of one derivation share: the model, its checks, and the names in use."""

from dataclasses import replace
from typing import Any

import sympy
from sympy import Expr, S

from analytic.core.caching import cached_property
from analytic.core.named import Names
from analytic.errors import NoClosedForm
from analytic.models import Model
from analytic.models.closed_form import ClosedForm
from analytic.symbolic.equation import poles, tidy
from analytic.symbolic.paper_moments import averages
from analytic.typesetting.notation import average
from analytic.typesetting.records import Formula
from analytic.verification import report_on
from analytic.verification.cases import cases


class Context:
    """`q` is empty, and `closed` is None, where the model has no such thing."""

    def __init__(self, model: Model, digits: int) -> None:
        self.model, self.degrees, self.digits = model, model.degrees, digits
        self.numeric = not self.degrees.free_symbols
        self.q = model.excess() if self.degrees.is_finite else {}
        self.m = len(poles(self.q))
        # Past a limit on exact algebra, this refuses before any time goes into the checks.
        self.polynomial = model.polynomial() if self.q else None
        self.cases = cases(model, digits)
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
    def averages(self) -> dict[Expr, Expr]:
        """<k>, <k**2> and <k**3> over q, with their values."""
        if self.q and not self.numeric:
            return {average(j): sum(k**j * q for k, q in self.q.items()) for j in (1, 2, 3)}
        finite = [j for j in (1, 2, 3) if self.degrees.moment(j + 1) is not S.Infinity]
        values = averages(self.model.measures().q, len(finite))
        return {average(j): values[j] if j in finite else S.Infinity for j in (1, 2, 3)}

    def written_out(self, value: Expr) -> Expr:
        """An expression in c and the averages, with their values put in."""
        return value.xreplace({self.mean: self.degrees.mean(), **self.averages})

    def as_printed(self, formula: Formula) -> Formula:
        """Write c for a long mean degree, and keep a weight such as 1 - p the way round it came."""
        if self.numeric or not self.q or formula.left == self.mean:
            return formula
        mean = tidy(self.degrees.mean())
        # Factoring may pull a minus sign out of the sum.
        sums = {mean: self.mean, -mean: -self.mean} if mean.is_Add or (-mean).is_Add else {}
        flipped = {-p for p in self.degrees.weights().values() if p.is_Add}

        def unflip(*factors: Expr) -> Expr:
            product = sympy.Mul(*factors)
            found = [f for f in factors if f in flipped and product.as_coeff_Mul()[0] < 0]
            return sympy.Mul(-product / found[0], -found[0]) if found else product

        def written(value: Any) -> Any:
            value = value.xreplace(sums)
            products = {p for p in value.atoms(sympy.Mul) if flipped & set(p.args)}
            return value.xreplace({p: unflip(*p.args) for p in products})

        return replace(formula, left=written(formula.left), right=written(formula.right))

    def floats(self, *values: Any) -> tuple[Expr, ...]:
        """Numbers of the numeric backend as SymPy numbers, with every bit kept."""
        return tuple(sympy.Float._new(v._mpf_, max(53, v._mpf_[3])) for v in values)
