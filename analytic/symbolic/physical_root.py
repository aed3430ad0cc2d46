"""The root rule as a SymPy function, since no fixed branch of a radical is the physical one."""

from collections.abc import Sequence
from functools import lru_cache
from typing import SupportsIndex

import mpmath
import numpy as np
import sympy
from sympy import Expr
from sympy.printing.printer import Printer

from analytic.core import sympy_private
from analytic.core.aliases import MpNumber, Points, Values
from analytic.core.arrays import Complex
from analytic.core.exact import in_mpmath
from analytic.core.precision import precisions, rounded_up
from analytic.core.storing import stored
from analytic.core.substitution import as_cases
from analytic.errors import NotConverged
from analytic.symbolic.closed_forms.real_formulas import in_floats
from analytic.symbolic.closed_forms.refusals import Unexpandable
from analytic.typesetting.definitions import Glossary

#: The first attempt has this many bits more than are wanted, for cancellation in the radicals.
#: It is only a start: the precision rises until two attempts agree.
CANCELLATION_BITS = 32


def _score(z: Points, u: Points) -> Values:
    """Positive for the physical root alone, since Im(u/z) > 0 is the same as Im(z h) < 0.

    The second factor silences the false root u = -1 that appears if a symbolic degree is set to 0.
    """
    return (u / z).imag * abs(u + 1)


def _parts(arguments: tuple[Expr | Points, ...]) -> tuple[Expr | Points, ...]:
    """z, the roots, and the coefficients. Either of the last two may be empty."""
    if isinstance(arguments[-1], (tuple, list, sympy.Tuple)):
        return arguments[0], arguments[1:-1], arguments[-1]
    return arguments[0], arguments[1:], ()


def _precise_roots(coefficients: Sequence[MpNumber], context: mpmath.MPContext) -> list[MpNumber]:
    """The eigenvalues of the companion matrix."""
    first, *rest = map(context.convert, coefficients)
    below = context.eye(len(rest)).tolist()[:-1]
    return context.eig(context.matrix([[-c / first for c in rest], *below]), right=False)


def _float_roots(coefficients: Sequence[Points]) -> Complex:
    """The same for arrays, with the roots along the first axis."""
    first, *rest = np.broadcast_arrays(*(np.asarray(c, complex) for c in coefficients))
    companion = np.tile(np.eye(len(rest), k=-1, dtype=complex), (*first.shape, 1, 1))
    companion[..., 0, :] = np.stack([-c / first for c in rest], axis=-1)
    return np.moveaxis(np.linalg.eigvals(companion), -1, 0)


class Coefficients(sympy.Tuple):
    """Those of a polynomial, highest power first. Evaluated, they are a plain tuple."""

    @staticmethod
    def _imp_(*values: Points) -> tuple[Points, ...]:
        return values

    def _sympyrepr(self, printer: Printer) -> str:
        return str(printer._print(sympy.Tuple(*self)))


class PhysicalRoot(Unexpandable, sympy_private.KeptForFloats):
    r"""The root $u_i$ with $\mathrm{Im}(u_i/z) > 0$, for $z$ above the real axis.

    The arguments are `z, u_1, ..., u_n, (a_n, ..., a_0)`, where the $u_i$ are the roots of
    $a_n u^n + \dots + a_0$. Then $h = 1/u_i$ has $\mathrm{Im}(z h) < 0$. It works
    under `subs`, `evalf`, `lambdify` and `diff`. Derivatives come from the polynomial, and hold the
    same root with the radicals left out. `rewrite(Piecewise)` spells it out for reading: call that
    on this function alone, since SymPy cannot finish any arithmetic on the result.
    """

    is_commutative, true_of = True, "the approximation"

    @staticmethod
    def _imp_(*arguments: Points) -> Values:
        z, roots, coefficients = _parts(arguments)
        if precise := [value for value in (z, *roots) if hasattr(value, "_mpc_")]:
            roots = roots or _precise_roots(coefficients, precise[0].context)
            return max(roots, key=lambda u: _score(z, u))
        stacked = np.array(np.broadcast_arrays(*roots)) if roots else _float_roots(coefficients)
        return np.choose(np.argmax(_score(z, stacked), axis=0), stacked)

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr | None:
        """Decide the special cases, which SymPy leaves open for an unexpanded complex number."""
        if arguments[0].free_symbols:
            return None
        whole = sympy.Tuple(*arguments)
        undecided = [case for case in whole.atoms(sympy.Eq) if not case.free_symbols]
        if not undecided:
            return None
        decided = {case: sympy.S((case.lhs - case.rhs).expand() == 0) for case in undecided}
        return cls(*whole.xreplace(decided))

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return stored(self).__reduce__()

    def defined(self, let: Glossary) -> Expr:
        (z, roots, coefficients), v = _parts(self.args), let.variable("v")
        if roots:
            names = ", ".join(let("r", root).name for root in roots)
            among = let.text(rf"%s \in \{{{names}\}}", v)
        else:
            polynomial = sympy.Add(*(a * v**n for n, a in enumerate(coefficients.args[::-1])))
            among = let.text(
                r"\text{root } %s \text{ of } %s", v, let.function("P", v, polynomial)(v)
            )
        words = r"\text{the } %s \text{ with } \operatorname{Im}\left(%s\right) > 0"
        return let("u", let.text(words, among, v / z), self)

    def _numpycode(self, printer: Printer) -> str:
        return in_floats(f"PhysicalRoot({printer.stringify(self.args, ', ')})", self, printer)

    @property
    def free_symbols(self) -> set[sympy.Basic]:
        """The radicals hold no symbol that the polynomial lacks, and are slow to search."""
        z, roots, coefficients = _parts(self.args)
        return sympy.Tuple(z, *(coefficients or roots)).free_symbols

    @property
    def is_number(self) -> bool:
        return not self.free_symbols

    def _eval_derivative(self, symbol: Expr) -> Expr | None:
        """F(u) = 0 gives du = -dF/F'(u)."""
        z, _, coefficients = _parts(self.args)
        if not coefficients:
            return None
        root, terms = PhysicalRoot(z, coefficients), list(enumerate(coefficients.args[::-1]))
        change = sympy.Add(*(a.diff(symbol) * root**n for n, a in terms))
        return -change / sympy.Add(*(n * a * root ** (n - 1) for n, a in terms[1:]))

    def _eval_evalf(self, prec: int) -> Expr | None:
        root = _value(self, rounded_up(prec)) if self.is_number else None
        return None if root is None else sympy_private.from_mpmath(root, prec)

    def _eval_rewrite_as_Piecewise(self, *arguments: Expr, **hints: object) -> Expr | None:
        z, roots, _ = _parts(arguments)
        cases = [
            (u, sympy.Gt(sympy.im(u / z, evaluate=False), 0, evaluate=False)) for u in roots[:-1]
        ]
        return as_cases(sympy.Piecewise, [*cases, (roots[-1], sympy.true)]) if roots else None


@lru_cache(maxsize=64)
def _value(chosen: PhysicalRoot, prec: int) -> MpNumber | None:
    """The root to `prec` bits, or None if z is not above the real axis.

    It stands once two precisions agree on it, and Im(u/z) is positive within the first half of the
    working bits, so that rounding has not chosen it.
    """
    (point, radicals, coefficients), previous = _parts(chosen.args), None
    context = mpmath.MPContext()
    for bits in precisions(prec + CANCELLATION_BITS):
        context.prec = bits
        known: dict[Expr, MpNumber] = {}
        z, *values = (in_mpmath(a, context, known) for a in (point, *(radicals or coefficients)))
        if z.imag <= 0:
            return None
        root = max(
            values if radicals else _precise_roots(values, context), key=lambda u: _score(z, u)
        )
        clear = (root / z).imag > context.ldexp(abs(root / z), -bits // 2)
        if clear and previous and abs(root - previous) < context.ldexp(abs(root), -prec):
            return root
        previous = root
    raise NotConverged("the radicals lose every digit at this z", "use model.message(z, digits)")
