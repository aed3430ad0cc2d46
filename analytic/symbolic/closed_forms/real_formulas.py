"""SymPy's own classes, mended for the formulas of a density. Each prints as the one it stands for.

SymPy's printers go by the name of a class, which is why these keep the names.
"""

from itertools import count
from typing import SupportsIndex

import sympy
from sympy import Basic, Expr, S
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.logic.boolalg import Boolean
from sympy.printing.printer import Printer

from analytic.core.named import Named
from analytic.core.precision import DOUBLE_DIGITS
from analytic.core.real_variable import Abs as Abs  # Released pickles look for it here.
from analytic.core.real_variable import RealSign
from analytic.core.storing import stored
from analytic.core.substitution import as_cases, substituted
from analytic.core.sympy_private import KeptInSubstitution, call_hook, unevaluated
from analytic.errors import NoClosedForm, shown
from analytic.symbolic.closed_forms.refusals import Unexpandable, integral

#: NumPy may hold a larger integer as a Python object, of which it cannot take a root.
INT64_BOUND = 2**63


class sign(Unexpandable, RealSign):
    """A sign in the root of a cubic, which stops SymPy's limits and series."""


class _OverflowSafe(Basic):
    """Equal to SymPy's own, but its NumPy code turns integers into floats before they can overflow,
    and it comes back from a pickle as it was written."""

    __slots__ = ()

    @property
    def plain(self) -> Basic:
        return unevaluated(type(self).__bases__[-1], *self.args)

    def __eq__(self, other: object) -> bool:
        return bool(self.plain == (other.plain if isinstance(other, _OverflowSafe) else other))

    def __ne__(self, other: object) -> bool:
        return not self == other

    def __hash__(self) -> int:
        return Basic.__hash__(self)

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return floating, (stored(self.plain),)

    def diff(self, *symbols: Expr | int, **options: object) -> Expr:
        """Without the tidying that SymPy gives a higher derivative, which would take minutes."""
        return sympy.Derivative(self, *symbols, **{"evaluate": True, "simplify": False, **options})

    def _numpycode(self, printer: Printer) -> str:
        large = (p for p in self.atoms(sympy.Pow) if p.base.is_Integer and p.base > INT64_BOUND)
        plain = self.plain.xreplace({power: power.evalf(DOUBLE_DIGITS) for power in large})
        if plain.is_Piecewise and isinstance(test := plain.args[0].cond, sympy.And):
            first = plain.args[0].expr, _Broadcasting(*test.args)
            plain = as_cases(sympy.Piecewise, [first, *plain.args[1:]])
        return in_floats(printer._print(plain), self, printer)


def in_floats(code: str, formula: Basic, printer: Printer) -> str:
    """The code of a formula, with any integer that is given for a symbol turned into a float."""
    tests = {pair.cond for pair in formula.atoms(ExprCondPair)}  # `cse` names those too.
    names = sorted(map(printer._print, formula.free_symbols - tests))
    return f"(lambda {', '.join(names)}: {code})({', '.join(f'{n} + 0.0' for n in names)})"


class _Persistent(_OverflowSafe, KeptInSubstitution):
    """It lasts through substitution. Basic other operation sees and returns SymPy's own class."""

    __slots__ = ()

    @property
    def func(self) -> type:
        return type(self).__bases__[-1]

    def restored(self, value: Basic) -> Basic:
        return floating(value)


class Mul(_Persistent, sympy.Mul):
    """The density inside a band."""

    _eval_Integral = integral

    def evalf(self, *arguments: object, **options: object) -> Expr:
        """SymPy keeps track of cancellation only for its own classes."""
        return self.plain.evalf(*arguments, **options)

    n = evalf


class StrictLessThan(_Persistent, sympy.StrictLessThan):
    """The condition for a band."""


class StrictGreaterThan(_Persistent, sympy.StrictGreaterThan):
    """The condition for a band."""


def _leading(value: Expr, variable: Expr, direction: int) -> tuple[Expr, Expr]:
    """(a, n) such that the value tends to a |variable|**n, on one side of 0."""
    small = sympy.Dummy(positive=True)
    factor, order = value.subs(variable, -small if direction == -1 else small).leadterm(small)
    return factor, order


def _holds_near(test: sympy.Rel, variable: Expr, direction: int) -> Boolean:
    """What an inequality tends to. One that allows equality holds at its bound from either side."""
    factor, order = _leading(test.gts - test.lts, variable, direction)
    if test.rel_op in ("<", ">"):
        return factor > 0
    return S.true if order.is_positive else factor >= 0


class _Broadcasting(sympy.And):
    """For NumPy's code alone. SymPy's own fails if one condition is on an array and another not."""

    def _numpycode(self, printer: Printer) -> str:
        return f"({' & '.join(f'({printer._print(part)})' for part in self.args)})"


class Piecewise(_OverflowSafe, sympy.Piecewise):
    """A density or a nullity, which has two cases, or an outlier, which has one.

    SymPy's own tests its condition at the limit point, where it may mean nothing.
    """

    _eval_Integral = integral

    def _near(self, variable: Expr, direction: int) -> tuple[Expr, Boolean]:
        """The piece that holds as the variable tends to 0 from one side, and on what condition."""
        (inside, test), *rest = self.args
        tests = sympy.And.make_args(test)
        inequalities = all(hasattr(part, "gts") for part in tests)
        if any(pair.cond is not S.true for pair in rest) or not inequalities:
            raise NoClosedForm(f"{shown(self)} is not one formula", "use closed_form().inside")
        holds = sympy.And(*(_holds_near(part, variable, direction) for part in tests))
        if holds is S.true or not any(pair.expr != 0 for pair in rest) and holds is not S.false:
            return inside, holds
        if not rest:
            raise NoClosedForm(
                "there is no such eigenvalue near this limit",
                "take it from above the threshold, and at a contrast from -1 to 1",
            )
        if holds is not S.false:
            raise NoClosedForm(
                f"the case depends on {shown(holds)}", "put values in with subs first"
            )
        return rest[0].expr, S.true

    def _where(self, value: Expr, test: Boolean) -> Expr:
        """The same cases, with another first one."""
        return Piecewise((value, test), *self.args[1:])

    def _eval_is_meromorphic(self, variable: Expr, point: Expr) -> None:
        return None

    def _eval_as_leading_term(self, variable: Expr, logx: Expr | None, cdir: int) -> Expr:
        inside, test = self._near(variable, cdir)
        if inside == 0:
            return S.Zero
        factor, order = _leading(inside, variable, cdir)
        turn = S.NegativeOne**-order if cdir == -1 else 1
        return self._where(factor, test) * turn * variable**order

    def _eval_rewrite_as_tractable(
        self, *pairs: ExprCondPair, limitvar: Expr | None = None, **hints: object
    ) -> Expr | None:
        """For `limit`, as `limitvar` tends to oo: the condition goes on a constant factor."""
        if limitvar is None:
            return None
        inside, test = self.subs(limitvar, 1 / limitvar)._near(limitvar, 1)
        if test is S.true:
            return inside.subs(limitvar, 1 / limitvar).rewrite("tractable", limitvar=limitvar)
        factor = _leading(inside, limitvar, 1)[0]
        return self._where(factor, test) * pairs[0].expr / factor

    def _eval_simplify(self, **options: object) -> Expr:
        return floating(call_hook(self.plain, "simplify", **options))

    def _eval_nseries(self, variable: Expr, n: int, logx: Expr | None, cdir: int = 0) -> Expr:
        inside, test = self._near(variable, cdir)
        return self._where(call_hook(inside, "nseries", variable, n, logx, cdir), test)


_OVERFLOW_SAFE = {
    kind.__bases__[-1]: kind for kind in (Mul, StrictLessThan, StrictGreaterThan, Piecewise)
}


def floating(value: Basic) -> Basic:
    """A formula under the class here that stands for its own, if there is one."""
    kind = _OVERFLOW_SAFE.get(type(value))
    if kind is Piecewise:
        return as_cases(kind, (map(floating, pair.args) for pair in value.args))
    return value if kind is None or not _has_symbol(value) else unevaluated(kind, *value.args)


def _has_symbol(value: Basic) -> bool:
    return bool(value.is_Symbol) or any(map(_has_symbol, value.args))


def written_out(named: Named) -> Basic:
    """`named.expanded()`, in a time that does not grow with the repeats."""
    known: dict[Basic, Basic] = {}
    for name, value in named.definitions:
        known[name] = substituted(value, known)
    return substituted(named.expression, known)


def horner(total: Expr, variable: sympy.Symbol) -> Expr:
    """A polynomial beyond a quadratic in Horner's form, with a fraction innermost."""
    polynomial = sympy.Poly(total, variable)
    if polynomial.degree() < 3 or not polynomial.domain.is_Numerical:
        return total
    step = 1 + all(power % 2 == 0 for (power,) in polynomial.monoms())
    first, *middle, last = polynomial.all_coeffs()[::step]
    factor = next(n for n in count(1) if not (first / n).is_Integer)
    inner = first / factor
    for coefficient in middle:
        inner = inner * variable**step + coefficient / factor
    return sympy.Mul(factor, variable**step, inner) + last


def nested(named: Named, variable: sympy.Symbol) -> Named:
    """With each polynomial in the form of `horner`.

    `cse` takes the powers out from under the guard of `_OverflowSafe`. In this form an integer
    becomes a float before it can overflow, wherever the parts end up.
    """

    def rewritten(value: Basic) -> Basic:
        whole = [value] if value.is_Mul and len(value.args) == 2 and value.args[0].is_Number else []
        sums = (s for s in (*whole, *value.atoms(sympy.Add)) if s.free_symbols == {variable})
        rule = {s: horner(s, variable) for s in sums if s.is_polynomial(variable)}
        for power in value.atoms(sympy.Pow):
            if power.base == variable - 1 and power.exp.is_Integer and power.exp > 2:
                rule[power] = 2**power.exp * (power.base / 2) ** power.exp
        return substituted(value, rule)

    definitions = tuple((name, rewritten(value)) for name, value in named.definitions)
    return Named(definitions, expression=rewritten(named.expression))
