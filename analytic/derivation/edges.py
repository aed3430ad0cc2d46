"""The step about where the spectrum lies: its edges, bands and atoms."""

import sympy
from sympy import Expr, Rational

from analytic.core import exact
from analytic.derivation import caveats, proofs
from analytic.derivation.context import Context, floats
from analytic.derivation.identities import vanishes
from analytic.errors import NotConverged
from analytic.models import support
from analytic.models.edges import NumericEdge
from analytic.numeric.solvers import solver_of
from analytic.symbolic.edges import Edge
from analytic.symbolic.equation import inverse_function, mass
from analytic.symbols import h, u, z
from analytic.typesetting import notation
from analytic.typesetting.notation import LOWEST_EDGE, TOP_EDGE, Label, W
from analytic.typesetting.records import Formula, Proof, Step, Table
from analytic.verification.cases import Case

#: The digits in print of an estimate, whose error is far larger than its last one.
ESTIMATE_DIGITS = 6


def _outer_edges(context: Context) -> list[Formula]:
    """The top edge and, unless the spectrum is even about 0, the lowest."""
    model, words, formulas = context.model, context.words, []
    sides = [(TOP_EDGE, model.band_edge, words.top, "largest")]
    if not context.adjacency:
        sides.append((LOWEST_EDGE, model.lowest_edge, words.lowest, "least"))
    for name, method, meaning, extreme in sides:
        finite = context.measures.bounded or name == LOWEST_EDGE
        if finite and not (context.weights or context.numeric):
            formulas.append(Formula(name, Label(meaning)))
            continue
        edge = method()
        if edge.has(sympy.CRootOf):
            meaning = rf"\text{{{extreme} real root of }} E(z)"
            if not formulas:
                formulas.append(
                    Formula(notation.E(z), model.edge_polynomial().as_expr(), long=True)
                )
        elif not edge.has(Edge, NumericEdge):
            meaning = ""
        formulas.append(Formula(name, edge, words=meaning, digits=context.digits))
    return formulas


def _table(context: Context, noun: str, rows: list[tuple[Expr, ...]], *columns: str) -> Table:
    """Bands or atoms. Of a spectrum that is even about 0, one half is listed."""
    caption = f"{len(rows)} {noun}{'s' * (len(rows) > 1)}"
    caption = caption if context.model.exact else f"The approximation has {caption}"
    if context.adjacency and len(rows) > 1:
        caption += ", symmetric about 0"
        rows = [row for row in rows if (row[1] > 0 if noun == "band" else row[0] >= 0)]
    digits = (context.digits, context.digits, 3)[: len(columns)]
    return Table(f"{caption}:", columns, tuple(rows), digits)


def _bands(context: Context) -> list[tuple[Expr, ...]]:
    if not (context.numeric and context.measures.q.degrees.bounded):
        return []
    ends = (floats(*band) for band in context.model.bands(context.digits))
    return [(a, b, sympy.Float(Rational(b) - Rational(a))) for a, b in ends]


def _atoms(context: Context) -> list[tuple[Expr, ...]] | None:
    """None if they cannot be listed. An unbounded Laplacian may have atoms without end."""
    if not context.numeric or not (context.matrix.even or context.weights):
        return None
    return [floats(*atom) for atom in context.model.atoms(context.digits)]


def leading_eigenvalue(context: Context) -> Expr | None:
    """That of the numerical solution, where an infinite graph has one."""
    if not (context.adjacency and context.numeric and context.model.bounded):
        return None
    if (
        support.leading(solver_of(context.measures), 53) is None
    ):  # The public method would warn of it.
        return None
    return floats(context.model.leading_eigenvalue(context.digits))[0]


def _density_ends(case: Case, side: int) -> bool:
    """Whether the numeric message is real just outside an edge, and not just inside it.

    Where all trees are finite, the narrow bands of rare hubs crowd towards 0 or 2 instead, which no
    point can show. That is so if the mean excess degree is at most 1.
    """
    model = case.numeric
    edge = exact.approximate(model.band_edge() if side > 0 else model.lowest_edge(), 20)
    if model.degrees.moment(2) <= 2 * model.degrees.mean():
        return bool(edge == 1 + side)
    step = side * min(abs(edge), abs(2 - edge) if side > 0 else 1) / 10**6
    try:
        inside, outside = model.message([edge - step, edge + step], 15)
    except NotConverged:
        return False
    return bool(inside.imag != 0 == outside.imag)


def _check(context: Context, inverse: Expr | None) -> Proof:
    if context.measures.q.degrees.bounded:
        same = inverse is None or not context.weights
        if not same:
            same = vanishes((inverse - u * context.equation.rhs.subs(h, 1 / u)).subs(u, -1))
        claim = "bands and atoms have mass 1"
        if context.has_band:
            claim = f"the numeric density ends at the edges, and {claim}"
        names = ["top edge", "edge polynomial", "total mass"]
        if not context.adjacency:
            names.append("lowest edge")
        return proofs.numeric(claim, context.report, names, same)
    if context.adjacency:
        claim = "the numeric message solves this equation, whose poles have no bound"
        endless = context.measures.q.top == context.model.band_edge()
        return proofs.numeric(claim, context.report, ["equation residual"], endless)
    sides = (-1, 1) if context.measures.bounded else (-1,)
    holds = all(_density_ends(case, side) for case in context.cases for side in sides)
    return Proof(
        "numeric", "the numeric density ends at each finite edge, or all trees are finite", holds
    )


def _inverse(context: Context) -> Expr | None:
    """W(u), which the combinatorial Laplacian lacks."""
    if not context.matrix.even:
        return None
    if context.weights:
        return inverse_function(context.weights, total=mass(context.measures.q))
    return u * context.equation.rhs.subs(h, 1 / u)


def edges(context: Context) -> Step:
    inverse, bands, atoms = _inverse(context), _bands(context), _atoms(context)
    formulas = [] if inverse is None else [Formula(W(u), inverse, long=True)]
    formulas += _outer_edges(context)
    if (leading := leading_eigenvalue(context)) is not None:
        digits = context.digits if context.model.exact else min(context.digits, ESTIMATE_DIGITS)
        formulas.append(Formula(notation.LEADING, leading, digits=digits))
    tables = [_table(context, "band", bands, "from", "to", "width")] if bands else []
    tables += [_table(context, "atom", atoms, "position", "mass")] if atoms else []
    at_zero, hints = caveats.of_the_mass_at_zero(context, bands, atoms)
    remarks = caveats.of_the_support(context, atoms) + at_zero
    if context.adjacency:
        on_leading, leading_hints = caveats.of_the_leading_eigenvalue(context, leading is not None)
        remarks += on_leading
        hints = leading_hints + hints
    else:
        remarks += caveats.of_the_spectral_gap(context, formulas[-1].result, atoms)
    why, check = context.words.edges, _check(context, inverse)
    return Step(
        "Edges", why, tuple(formulas), check, tuple(tables), tuple(remarks), hints=tuple(hints)
    )
