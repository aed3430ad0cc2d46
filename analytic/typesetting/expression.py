"""Any expression of the user's as a display that fits a given width.

An object says how it is set through one hook, `_latex_rows_(self) -> list[Basic]`, which returns
what goes on rows of its own. A part of an expression returns one row, which takes its place.
"""

import numbers
from typing import Any, cast

import numpy as np
import sympy
from sympy import Basic

from analytic.core.substitution import substituted
from analytic.errors import InvalidInput, shown
from analytic.typesetting import latex as style
from analytic.typesetting.definitions import with_definitions
from analytic.typesetting.typeset import Typesetter
from analytic.typesetting.widths import Width, line_width


class Display(str):
    """LaTeX source, which a notebook shows as mathematics."""

    def _repr_latex_(self) -> str:
        return self.replace(r" \displaybreak[0]", "").replace("\\\\*\n", "\\\\\n")


def _as_sympy(value: object) -> Basic:
    """Containers and numbers as SymPy objects. Text is never read."""
    if isinstance(value, sympy.MatrixBase):
        return sympy.ImmutableMatrix(value)
    if isinstance(value, Basic):
        return value
    if isinstance(value, np.ndarray):
        if value.ndim in (1, 2):
            return sympy.ImmutableMatrix(*(*value.shape, 1)[:2], list(map(_as_sympy, value.flat)))
        return _as_sympy(value.tolist())
    if isinstance(value, (list, tuple)):
        return sympy.Tuple(*map(_as_sympy, value))
    if isinstance(value, (set, frozenset)):
        return sympy.FiniteSet(*map(_as_sympy, value))
    if isinstance(value, dict):
        return sympy.Dict({_as_sympy(key): _as_sympy(item) for key, item in value.items()})
    if isinstance(value, (complex, np.complexfloating)) or hasattr(value, "_mpc_"):
        number = cast(complex, value)
        return _as_sympy(number.real) + sympy.I * _as_sympy(number.imag)
    if isinstance(value, (float, np.floating)) or (hasattr(value, "_mpf_") and not callable(value)):
        return sympy.Float(str(value))  # Every digit that it shows, and no more
    if isinstance(value, (numbers.Rational, np.bool_)):
        return sympy.sympify(value, strict=True)
    kind = "text, which is never evaluated" if isinstance(value, str) else type(value).__name__
    raise InvalidInput(
        f"{shown(value)} ({kind}) cannot be set",
        "give a SymPy expression, equation or matrix, such as a closed_form(), or use "
        "derive(model).latex()",
    )


def _statements(expression: Any) -> list[Basic]:
    """What goes on rows of its own."""
    if hasattr(type(expression), "_latex_rows_"):
        return list(expression._latex_rows_())
    value = _as_sympy(expression)
    several = isinstance(value, sympy.Tuple) and value and all(v.is_Relational for v in value)
    return list(value) if several else [value]


def spelled(value: Basic, known: dict[Basic, Basic] | None = None) -> Basic:
    """With each part written as it asks to be in print. A repeated part is visited once."""
    if hasattr(type(value), "_latex_rows_"):
        (row,) = value._latex_rows_()
        return row
    known = {} if known is None else known
    if value not in known:
        parts = {part: spelled(part, known) for part in value.args}
        known[value] = value if list(parts) == list(parts.values()) else substituted(value, parts)
    return known[value]


def latex(expression: object, width: Width = None) -> str:
    r"""An `align*` environment that holds the expression whole, and fits the width of a text.

    `expression` is anything of SymPy's, a number, an array, or a list of equations; a model's
    `closed_form()`, which gives its density; or a `StructuredModel`, which gives its equations and
    what they are true of.

    `width` is in points, 345 unless given, or "column" for 246; it assumes Computer Modern at
    10 pt.

    Lines break at relations, signs and factors. A part that cannot be broken, such as a long
    denominator, gets a name that is defined below. No term or digit is left out, and a line that
    still does not fit gives a warning. An edge, a threshold or a nullity that has no formula gets
    its usual symbol, and its definition below.

    >>> a, b = sympy.symbols("a b")
    >>> print(latex(sympy.Eq(a, 1 / sympy.expand((1 + b) ** 8)), "column"))
    \begin{align*}
    a &= \frac{1}{B_{1}} \\
    B_{1} &= b^{8} + 8 b^{7} + 28 b^{6} + 56 b^{5} + 70 b^{4} + 56 b^{3} + 28 b^{2} \\*
    &\quad + 8 b + 1
    \end{align*}
    """
    points = line_width(width)
    try:
        statements = with_definitions(list(map(spelled, _statements(expression))))
        equations = Typesetter(statements, points).aligned(statements)
    except RecursionError:
        raise InvalidInput(
            "the expression is nested too deeply to be set",
            "name its inner parts, as sympy.cse does",
        ) from None
    return Display(style.display(equations))
