"""The root rule as a SymPy function, since no fixed branch of a radical is the physical one."""

from typing import Any

import mpmath
import numpy as np
import sympy
from sympy import Expr

from analytic.core.exact import in_mpmath
from analytic.errors import NotConverged


def _score(z: Any, u: Any) -> Any:
    """Positive for the physical root alone, since Im(u/z) > 0 is the same as Im(z h) < 0.

    The second factor silences the false root u = -1 that appears if a symbolic degree is set to 0.
    """
    return (u / z).imag * abs(u + 1)


class PhysicalRoot(sympy.Function):
    """PhysicalRoot(z, u_1, ..., u_n) is the u_i whose h = 1/u_i has Im(z h) < 0, for Im z > 0.

    It works under `subs`, `evalf` and `lambdify`, and `rewrite(Piecewise)` spells it out.
    """

    @staticmethod
    def _imp_(z: Any, *roots: Any) -> Any:
        if hasattr(z, "_mpc_") or any(hasattr(u, "_mpc_") for u in roots):
            return max(roots, key=lambda u: _score(z, u))
        stacked = np.array(np.broadcast_arrays(*roots))
        return np.choose(np.argmax(_score(z, stacked), axis=0), stacked)

    @classmethod
    def eval(cls, *arguments: Expr) -> Expr | None:
        """Decide the special cases, which SymPy leaves open for an unexpanded complex number."""
        whole = sympy.Tuple(*arguments)
        open_cases = [case for case in whole.atoms(sympy.Eq) if not case.free_symbols]
        if not open_cases:
            return None
        decided = {case: sympy.S((case.lhs - case.rhs).expand() == 0) for case in open_cases}
        return cls(*whole.xreplace(decided))

    @classmethod
    def _should_evalf(cls, argument: Expr) -> int:
        return -1

    def _eval_evalf(self, prec: int) -> Expr | None:
        if not self.is_number:
            return None
        context, previous = mpmath.MPContext(), None
        for bits in ((prec + 32) << doubling for doubling in range(9)):
            context.prec = bits
            known: dict[Expr, Any] = {}
            z, *roots = (in_mpmath(a, context, known) for a in self.args)
            root = max(roots, key=lambda u: _score(z, u))
            if z.imag <= 0:
                return None
            clear = (root / z).imag > context.ldexp(abs(root / z), -bits // 2)
            if (
                clear
                and previous is not None
                and abs(root - previous) < context.ldexp(abs(root), -prec)
            ):
                return Expr._from_mpmath(root, prec)
            previous = root
        raise NotConverged("the radicals lose every digit at this z; use model.message(z, digits)")

    def _eval_rewrite_as_Piecewise(self, z: Expr, *roots: Expr, **hints: Any) -> Expr:
        cases = [
            (u, sympy.Gt(sympy.im(u / z, evaluate=False), 0, evaluate=False)) for u in roots[:-1]
        ]
        return sympy.Piecewise(*cases, (roots[-1], True), evaluate=False)
