"""Results about edges that are more than a plain SymPy expression."""

import math
from collections.abc import Callable, Hashable
from functools import cache, lru_cache, partial
from itertools import chain
from typing import Protocol, Self, SupportsIndex

import sympy
from sympy import Expr
from sympy.printing.printer import Printer

from analytic.core.aliases import Values
from analytic.core.caching import cached_property
from analytic.core.lock import PRECISION_LOCK
from analytic.core.precision import rounded_up, to_mpmath, working
from analytic.degrees import Degrees
from analytic.degrees.measure import Measures
from analytic.errors import InvalidInput, NoClosedForm, NotConverged, shown
from analytic.models import measures
from analytic.models.state import Defined, spelled
from analytic.numeric.solvers import solver_of
from analytic.numeric.systems.edges import outer_edge
from analytic.numeric.systems.solver import SystemSolver
from analytic.structure.system import System
from analytic.symbolic import solvers, systems
from analytic.symbolic.functions.pole_functions import as_code
from analytic.symbols import G, h, z
from analytic.typesetting.definitions import Glossary


class EdgeBounds(tuple[Expr, Expr]):
    """The pair (lower, upper) of exact bounds on the top edge of the approximation.

    >>> from analytic import ConfigurationModel
    >>> ConfigurationModel(3).edge_bounds("max_degree")
    EdgeBounds(lower=sqrt(2), upper=oo)
    """

    @property
    def lower(self) -> Expr:
        """The edge is at least this."""
        return self[0]

    @property
    def upper(self) -> Expr:
        """The edge is at most this."""
        return self[1]

    def _brief(self) -> list[Expr]:
        with PRECISION_LOCK:
            return [b.evalf(10) if b.is_number and sympy.count_ops(b) > 12 else b for b in self]

    def __repr__(self) -> str:
        lower, upper = (shown(bound, 200) for bound in self._brief())
        return f"EdgeBounds(lower={lower}, upper={upper})"

    def _repr_latex_(self) -> str:
        lower, upper = map(sympy.latex, self._brief())
        return rf"$\displaystyle {lower} \le z^{{*}} \le {upper}$"


class _OuterEdge(sympy.AtomicExpr):
    """The top (`side` 1) or the bottom (-1) of the bands, as a number that `evalf` computes."""

    is_number = is_real = is_commutative = True
    side: int

    def _solution_in(self, let: Glossary) -> Expr:
        """State the equations in z, and give the unknown that is not real in a band."""
        raise NotImplementedError

    def defined(self, let: Glossary) -> Expr:
        unknown, x = self._solution_in(let), let.variable("x")
        notation, end = ("z^{*}", r"\sup") if self.side > 0 else ("z_{*}", r"\inf")
        band = r"\left\{%s : 0 < \left|\operatorname{Im} %s(%s + i 0)\right| < \infty\right\}"
        return let(notation, let.text(end + band, x, unknown, x))

    def _latex(self, printer: Printer) -> str:
        return "{z^{*}}" if self.side > 0 else "{z_{*}}"

    _pythoncode = _numpycode = _mpmathcode = as_code


class NumericEdge(_OuterEdge):
    """An outer edge of an infinite support: a transcendental number that `evalf` computes.

    It prints as the call that gives it. Without a `model` it is the top edge of `ChungLu(degrees)`.
    """

    true_of = "the approximation"

    def __new__(cls, degrees: Degrees, model: Defined | None = None, side: int = 1) -> Self:
        return super().__new__(cls)

    def __init__(self, degrees: Degrees, model: Defined | None = None, side: int = 1) -> None:
        self.degrees, self.model, self.side = degrees, model, side

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return NumericEdge, (self.degrees, self.model, self.side)

    @cached_property
    def _measures(self) -> Measures:
        return self.model.measures() if self.model else measures.adjacency(self.degrees, 0)

    def _hashable_content(self) -> tuple[str, ...]:
        q = self._measures.q
        return self._call(sympy.srepr), str((q.coefficients, q.scale, self._measures.centre))

    def _eval_is_positive(self) -> bool | None:
        return True if self.side > 0 else None

    def _eval_evalf(self, prec: int) -> Expr:
        with working(53):
            edge = solver_of(self._measures).outer_edge(self.side, prec)
        return sympy.Float(to_mpmath(edge, prec), precision=prec)

    def _call(self, text: Callable[[Expr], str]) -> str:
        name = type(self.model).__name__ if self.model else "ChungLu"
        rest = self.model.operator.argument + spelled(self.model) if self.model else ""
        method = "band_edge" if self.side > 0 else "lowest_edge"
        return f"{name}({self.degrees.law.source(text)}{rest}).{method}()"

    def _sympystr(self, printer: Printer) -> str:
        return self._call(printer._print)

    _sympyrepr = _sympystr

    def _solution_in(self, let: Glossary) -> Expr:
        names = let.solving([solvers.solver_of(self._measures).equation()], z)
        let.state(let.text(r"%s \to 0 \text{ as } %s \to \infty", names[h], names[z]))
        return names[h]


class SystemEdge(_OuterEdge):
    """An outer edge of a system that has no exact form here: a number that `evalf` computes.

    It prints as the call that gives it, for a model whose repr is `owner`.
    """

    @property
    def true_of(self) -> str:
        return "the true ensemble" if self.system.varying is None else "the approximation"

    def __new__(cls, system: System, side: int, owner: str) -> Self:
        return super().__new__(cls)

    def __init__(self, system: System, side: int, owner: str) -> None:
        self.system, self.side, self.owner, self._identity = system, side, owner, repr(system)
        self._value = cache(partial(outer_edge, SystemSolver(system), side))

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return SystemEdge, (self.system, self.side, self.owner)

    def _hashable_content(self) -> tuple[str, int]:
        return self._identity, self.side

    def _eval_evalf(self, prec: int) -> Expr:
        with working(53):
            edge = self._value(rounded_up(prec))
        return sympy.Float(to_mpmath(edge, prec), precision=prec)

    def _sympystr(self, printer: Printer) -> str:
        return f"{self.owner}.{'band_edge' if self.side > 0 else 'lowest_edge'}()"

    _sympyrepr = _sympystr

    def _solution_in(self, let: Glossary) -> Expr:
        names = let.solving(systems.self_consistent(self.system, frozenset()), z)
        let.state(let.text(r"%s %s \to 1 \text{ as } %s \to \infty", names[z], names[G], names[z]))
        return names[G]


class Banded(Hashable, Protocol):
    """A model of either class."""

    @property
    def true_of(self) -> str: ...

    def bands(self, digits: int | None = None) -> list[tuple[Values, Values]]: ...

    def _outer_edge(self, side: int) -> Expr: ...


class InnerEdge(sympy.AtomicExpr):
    """The n-th of `count` edges, from 0, as a number that `evalf` takes from the numeric bands."""

    is_number = is_real = is_commutative = True

    def __new__(cls, model: Banded, n: int, count: int) -> Self:
        return super().__new__(cls)

    def __init__(self, model: Banded, n: int, count: int) -> None:
        self.model, self.n, self.edges = model, n, count

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return InnerEdge, (self.model, self.n, self.edges)

    def _hashable_content(self) -> tuple[str, int, int]:
        return repr(self.model), hash(self.model), self.n

    def _eval_evalf(self, prec: int) -> Expr:
        found = list(chain(*_numeric_bands(self.model, math.ceil(prec * math.log10(2)))))
        if len(found) != self.edges:
            raise NotConverged("more digits show another number of bands", "use bands(digits)")
        return sympy.Float(found[self.n], precision=prec)

    def _sympystr(self, printer: Printer) -> str:
        return f"{self.model!r}.exact_bands()[{self.n // 2}][{self.n % 2}]"

    _sympyrepr = _sympystr

    @property
    def true_of(self) -> str:
        return self.model.true_of

    def defined(self, let: Glossary) -> Expr:
        return let(f"z_{{{self.n + 1}}}", let.text(rf"\text{{band edge {self.n + 1} from below}}"))

    def _latex(self, printer: Printer) -> str:
        return f"{{z_{{{self.n + 1}}}}}"

    _pythoncode = _numpycode = _mpmathcode = as_code


@lru_cache(maxsize=8)
def _numeric_bands(model: Banded, digits: int) -> list[tuple[Values, Values]]:
    return model.bands(digits)


def exact_bands(
    model: Banded, edges: Callable[[], list[Expr]], symbolic: bool
) -> list[tuple[Expr, Expr]]:
    """The exact edges in pairs or, where numbers give none, edges that `evalf` works out."""
    try:
        found = edges()
    except (InvalidInput, NoClosedForm, NotConverged):
        if symbolic:
            raise
        if not (count := 2 * len(model.bands())):
            return []
        inner = (InnerEdge(model, n, count) for n in range(1, count - 1))
        found = [model._outer_edge(-1), *inner, model._outer_edge(1)]
    return list(zip(found[::2], found[1::2], strict=True))
