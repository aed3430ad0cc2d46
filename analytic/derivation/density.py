"""A density in print: on its bands as intervals, and without radicals that would fill a page."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import sympy
from sympy import CRootOf, Expr, S

from analytic import limits
from analytic.core.named import Names
from analytic.core.real_variable import Abs
from analytic.core.substitution import as_cases
from analytic.derivation.assumptions import Assumptions
from analytic.derivation.wording import inline, listed
from analytic.models.edges import InnerEdge, NumericEdge, SystemEdge
from analytic.symbolic.edges import Edge
from analytic.symbols import x
from analytic.typesetting.notation import Label
from analytic.typesetting.records import Formula, Step
from analytic.typesetting.text import formula_lines
from analytic.verification.cases import GUARD, Inapplicable, Trial, with_width

#: The most lines of a terminal that the radicals of a cubic or a quartic may take.
MOST_LINES = 8
_A_ROOT = r"\text{a root of the discriminant}"


def too_long(formulas: Sequence[Formula], degree: int) -> bool:
    """Whether these formulas, which solve a polynomial of this degree, are left out of print."""
    return degree > 2 and sum(len(formula_lines(formula)) for formula in formulas) > MOST_LINES


def without_radicals(step: Step, general: tuple[Formula, ...], degree: int) -> Step:
    """The step keeps its formulas, but prints only the `general` ones."""
    remark = (
        f"The polynomial above has degree {degree}, so radicals give the density, but in a form "
        "too long to print."
    )
    hint = r"The model's $\mathtt{closed\_form}$ gives it, and $\mathtt{an.latex}$ typesets that."
    return replace(step, printed=general, remarks=(remark,), hints=(hint,))


def _are_the_bands(ends: list[Expr], case: Trial) -> bool:
    bands = case.numeric.bands(min(case.digits + GUARD, limits.DIGITS))
    found, expected = with_width(map(case.evaluate, ends), case), with_width(chain(*bands), case)
    errors = map(case.distance, found, expected)
    return len(found) == len(expected) and all(error <= case.tolerance for error in errors)


def _intervals(ends: list[Expr], names: Names) -> tuple[list[Formula], Label]:
    """Names for the edges, and the bands in terms of them. Of an even spectrum, half will do."""
    even = all(sympy.expand(a + b) == 0 for a, b in zip(ends, ends[::-1], strict=True))
    kept, variable = (ends[len(ends) // 2 :], "|x|") if even else (ends, "x")
    formulas = [
        Formula(names(f"e_{n}", end), end, words=_A_ROOT if end.has(CRootOf) else "")
        for n, end in enumerate(kept, 1)
    ]
    edges = [inline(formula.left) for formula in formulas]
    parts = [f"{variable} < {edges.pop(0)}"] if len(edges) % 2 else []
    parts += [f"{a} < {variable} < {b}" for a, b in zip(edges[::2], edges[1::2], strict=True)]
    return formulas, Label(r" \text{ or } ".join(parts))


def on_intervals(step: Step, cases: Sequence[Trial], names: Names, assumed: Assumptions) -> Step:
    """With the bands in place of the sign of a discriminant, if their edges are known exactly."""
    try:
        ends = [assumed(end) for band in cases[0].exact("exact_bands") for end in band]
    except Inapplicable:
        return step
    if not ends or sympy.Tuple(*ends).has(Edge, InnerEdge, NumericEdge, SystemEdge):
        return step
    (*earlier, rho), remarks = step.shown, step.remarks
    in_cases = rho.right.is_Piecewise and rho.right.args[1:] == ((S.Zero, S.true),)
    edges = list[Formula]()
    if in_cases and len(ends) == 2 and not sympy.Tuple(*ends).has(sympy.Piecewise, CRootOf):
        middle = sympy.expand((ends[0] + ends[1]) / 2)
        half = min(ends[1] - middle, sympy.expand(ends[1] - middle), key=sympy.count_ops)
        inside = sympy.Lt(Abs(x - middle), half, evaluate=False)
    else:
        edges, inside = _intervals(ends, names)
        letters = listed(f"${inline(edge.left)}$" for edge in edges)
        remarks += (f"Here {letters} {'are band edges' if edges[1:] else 'is a band edge'}.",)
    if in_cases:
        pairs = [(rho.right.args[0].expr, inside), (S.Zero, S.true)]
        rho = replace(rho, right=as_cases(sympy.Piecewise, pairs))
    else:
        remarks += (f"The density is 0 unless ${inline(inside)}$.",)
    check = replace(
        step.check,
        claim=f"{step.check.claim}, and these intervals are the numeric bands",
        passed=step.check.passed and all(_are_the_bands(ends, case) for case in cases),
    )
    formulas, printed = (*edges, *step.formulas), (*edges, *earlier, rho)
    return replace(step, formulas=formulas, printed=printed, check=check, remarks=remarks)
