"""What the steps share: the model, its checks, and the names in use."""

from collections.abc import Iterable

import sympy
from sympy import Expr, Rel, Symbol

from analytic import limits
from analytic.core.named import Names
from analytic.derivation.assumptions import Assumptions
from analytic.models.structured import StructuredModel
from analytic.symbolic.polynomials.cauchy_polynomial import transform_symbol
from analytic.typesetting.latex_printing import Latex
from analytic.verification import structured
from analytic.verification.cases import ExactResult, Inapplicable


def inline(value: Expr) -> str:
    """Mathematics for a sentence."""
    return f"${Latex().doprint(value)}$"


class Context:
    """`whose` is what the results are true of, and `G` is the symbol of its Cauchy transform."""

    def __init__(self, model: StructuredModel, digits: int, assuming: Iterable[Rel] = ()) -> None:
        self.assumed = Assumptions(assuming, model.free_symbols)
        self.model, self.digits, self.numeric = model, digits, not model.free_symbols
        kinds, remedy = len(model._structure.kinds), "use the model's numeric methods"
        limits.require_at_most(kinds, limits.KINDS_BANDS, "the number of kinds to derive", remedy)
        self.cases = structured.cases(model, digits, self.assumed.bounds)
        self.report = structured.report_on_structure(model, self.cases)
        self.names, self.G = Names(model.free_symbols), transform_symbol(model.free_symbols)
        self.whose = "the true spectrum" if model.exact else "the approximation"

    def name(self, letters: str) -> Symbol:
        """A new symbol, with a prime if a parameter has these letters."""
        return self.names(letters, sympy.Dummy())

    def result(self, method: str, *arguments: object) -> ExactResult | None:
        """What an exact method returns, or None if it refuses. The report has the cause."""
        try:
            return self.cases[0].exact(method, *arguments)
        except Inapplicable:
            return None
