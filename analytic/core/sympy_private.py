"""Every use of a name that SymPy keeps private. A new SymPy can break the package only here.

The rest of the package extends SymPy through its hooks: the `_eval_` methods, `_imp_`,
`_hashable_content` and the printing methods.
"""

from collections.abc import Mapping
from typing import SupportsIndex, TypeVar

import sympy
from sympy import Basic, Expr
from sympy.printing.latex import LatexPrinter
from sympy.printing.printer import Printer

from analytic.core.aliases import MpNumber

_Node = TypeVar("_Node", bound=Basic)


def from_mpmath(value: MpNumber, bits: int) -> Expr:
    """A real or complex number of mpmath, or a ball's midpoint, whatever the global precision."""
    return Expr._from_mpmath(value, bits)


def to_mpmath(value: Expr, bits: int) -> MpNumber:
    """The way back, to so many bits."""
    return value._to_mpmath(bits, allow_ints=False)


def has_cancelled(value: Expr) -> bool:
    """Whether `evalf` found no digit at all, which it says by a Float of one bit."""
    return bool(value.is_Float and value._prec == 1)


def unevaluated(kind: type[_Node], *arguments: Basic) -> _Node:
    """A node with exactly these arguments. `evaluate=False` still checks, and may reorder, them."""
    if issubclass(kind, (sympy.Add, sympy.Mul)):
        return kind._from_args(arguments)
    return Basic.__new__(kind, *arguments)


def call_hook(value: Basic, hook: str, *arguments: object, **options: object) -> Expr:
    """Run one `_eval_` method of another object, where its public caller would start afresh."""
    return getattr(value, f"_eval_{hook}")(*arguments, **options)


def imported(printer: Printer, name: str) -> str:
    """How the code of `lambdify` calls a name such as "mpmath.polyval", which it then imports."""
    return str(printer._module_format(name))


class KeptInSubstitution(Basic):
    """A stand-in for one of SymPy's classes that is put back after `subs` and `xreplace`."""

    __slots__ = ()

    @property
    def plain(self) -> Basic:
        """The same node under SymPy's own class."""
        raise NotImplementedError

    def restored(self, value: Basic) -> Basic:
        """The stand-in for a result."""
        raise NotImplementedError

    def _eval_subs(self, old: Expr, new: Expr) -> Basic:
        return self.restored(self.plain._subs(old, new))

    def _xreplace(self, rule: Mapping[Basic, Basic]) -> tuple[Basic, bool]:
        value, changed = self.plain._xreplace(rule)
        return (self.restored(value), True) if changed else (self, False)


class KeptForFloats(sympy.Function):
    """A function that does not evaluate itself just because its arguments are Floats."""

    @classmethod
    def _should_evalf(cls, argument: Expr) -> int:
        return -1


class ComplexRootOf(sympy.CRootOf):
    """Equal to SymPy's own, and printed as it is, but with the variable of its polynomial hidden.

    SymPy calls that x, and then `limit`, `O` and `xreplace` take it for the x of a density.
    """

    __slots__ = ()
    _hidden = sympy.Dummy("x")

    @classmethod
    def _new(cls, poly: sympy.Poly, index: int) -> "ComplexRootOf":
        if poly.gen == cls._hidden:
            poly = poly.replace(poly.gen, sympy.Symbol("x"))
        return super()._new(poly, index)

    @classmethod
    def of(cls, root: sympy.CRootOf) -> "ComplexRootOf":
        """The same root under this class."""
        return cls._new(root.poly, root.index)

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`minimal_polynomial` asks for this very class."""
        return sympy.CRootOf

    @property
    def func(self) -> type:
        return ComplexRootOf

    def __reduce_ex__(self, protocol: SupportsIndex) -> tuple[object, ...]:
        return ComplexRootOf, (self.expr, self.index)

    @property
    def args(self) -> tuple[Expr, Expr]:
        return self.poly.as_expr(self._hidden), sympy.Integer(self.index)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, sympy.CRootOf):
            return False
        return bool(self._hashable_content() == other._hashable_content())

    def __hash__(self) -> int:
        return Basic.__hash__(self)


class OpenLatexPrinter(LatexPrinter):
    """SymPy's printer, with two of its private decisions open to a subclass."""

    def needs_brackets(self, factor: Expr, first: bool, last: bool) -> bool:
        """Whether a factor of a product is put in brackets."""
        return bool(super()._needs_mul_brackets(factor, first, last))

    def name(self, text: str, style: str = "plain") -> str:
        """The name of a symbol or a function, with its subscripts and superscripts."""
        return str(super()._deal_with_super_sub(text, style))

    def _needs_mul_brackets(self, factor: Expr, first: bool = False, last: bool = False) -> bool:
        return self.needs_brackets(factor, first, last)

    def _deal_with_super_sub(self, text: str, style: str = "plain") -> str:
        return self.name(text, style)
