"""The steps about where the spectrum lies: its edges and bands, and its atoms."""

from itertools import pairwise

import sympy
from sympy import CRootOf, Expr, I, Rational

from analytic.core import exact
from analytic.core.aliases import MpNumber
from analytic.core.precision import DOUBLE_DIGITS
from analytic.derivation import proofs
from analytic.derivation.context import floats
from analytic.derivation.systems.context import Context, inline
from analytic.symbols import z
from analytic.typesetting.latex_printing import Latex
from analytic.typesetting.notation import LOWEST_EDGE, TOP_EDGE
from analytic.typesetting.records import Formula, Proof, Step, Table
from analytic.verification.cases import GUARD, between

#: More atoms than these go into a table, as decimals.
MOST_ATOMS = 8
#: A point check steps this share of a band or a gap from its end.
_FROM_AN_EDGE = Rational(1, 10**6)
#: It stands this share of that step above the axis, or of the spectrum's radius above an atom.
_HEIGHT = Rational(1, 10**DOUBLE_DIGITS)
#: A density that diverges at an atom adds a small power of that step to its mass.
_MASS_TOLERANCE = 1e-3


def _listed(context: Context, method: str) -> list[tuple[MpNumber, MpNumber]]:
    """The numeric bands or atoms, at the precision at which the report has found them."""
    digits = max(context.digits, DOUBLE_DIGITS) + GUARD
    return getattr(context.model, method)(digits) if context.numeric else []


def _table(
    context: Context, noun: str, rows: list[tuple[MpNumber, MpNumber]], *names: str
) -> Table:
    caption = f"{context.whose.capitalize()} has {len(rows)} {noun}{'s' * (len(rows) > 1)}:"
    return Table(caption, names, tuple(floats(*row) for row in rows), (context.digits,) * 2)


def _edge(context: Context, name: Expr, edge: Expr) -> list[Formula]:
    """Radicals, or else the polynomial, unless it has been given, and a decimal for the root."""
    scale, root = edge.as_coeff_Mul()
    if not isinstance(root, CRootOf):
        return [Formula(name, edge, digits=context.digits)]
    own = sympy.Poly(root.poly.as_expr(z / scale), z).clear_denoms(convert=True)[1].primitive()[1]
    earlier = [symbol for symbol, _ in context.names.definitions if symbol.name.startswith("E_")]
    letter = context.names(f"E_{1 + len(earlier)}", own.as_expr())
    call = sympy.Function(letter.name)(z)
    words = rf"\text{{a root of }} {Latex().doprint(letter)}"
    definition = [Formula(call, own.as_expr(), long=True)] if letter not in earlier else []
    return [*definition, Formula(name, edge, words=words, digits=context.digits)]


def _density_ends(context: Context, bands: list[tuple[MpNumber, MpNumber]]) -> bool:
    """Whether a band is on just one side of each end. Outside it, the density goes as eps."""
    ends = [exact.real(end, "an edge") for band in bands for end in band]
    step = min(b - a for a, b in pairwise(ends)) * _FROM_AN_EDGE
    points = [between(end + n * step, end + (n + 1) * step) for end in ends for n in (-2, 1)]
    eps = between(step * _HEIGHT, 2 * step * _HEIGHT)
    low, high = (context.model.density(points, n * eps, digits=3) for n in (1, 2))
    return [bool(r < 1.5) for r in high / low] == [False, True, True, False] * len(bands)


def edges(context: Context) -> Step | None:
    bands, formulas = _listed(context, "bands"), list[Formula]()
    sides = (TOP_EDGE, "band_edge", "top edge"), (LOWEST_EDGE, "lowest_edge", "lowest edge")
    ends = {n: context.result(way) for n, way, c in sides if context.report[c].passed is not None}
    if not bands and (context.numeric or set(ends.values()) <= {0}):
        return None
    for name, edge in ends.items():
        formulas += _edge(context, name, context.assumed(edge))
    why = f"A band of {context.whose} ends where {inline(context.G)} turns real on the axis."
    if formulas:
        why += " There two roots of the polynomial meet, so its discriminant vanishes. The top "
        why += f"edge is {inline(TOP_EDGE)}, and the lowest {inline(LOWEST_EDGE)}."
    claim = "the numeric density ends at the edges"
    tabled = len(bands) > 1 or not formulas
    tables = (_table(context, "band", bands, "from", "to"),) if tabled else ()
    holds = not tables or _density_ends(context, bands)
    if formulas:
        check = proofs.numeric(claim, context.report, ["top edge", "lowest edge"], holds)
    else:
        check = Proof("numeric", claim, holds)
    remarks = ["Large graphs may have isolated eigenvalues outside the bands, which carry no mass."]
    if any(formula.right.is_Piecewise for formula in formulas):
        remarks.append("An edge is given as 0 where there is no band.")
    return Step("Edges", why, tuple(formulas), check, tables, tuple(remarks))


def _are_residues(context: Context, found: list[tuple[MpNumber, MpNumber]]) -> bool:
    """Whether the numeric G has a pole of each mass, as seen from just above it."""
    step = exact.binary_value(max(map(abs, context.model.span()))) * _HEIGHT
    points = [exact.real(place, "an atom") + I * step for place, _ in found]
    values = context.model.cauchy_transform(points, DOUBLE_DIGITS)
    pairs = zip(values, found, strict=True)
    return all(abs(-g.imag * float(step) / mass - 1) < _MASS_TOLERANCE for g, (_, mass) in pairs)


def atoms(context: Context) -> Step | None:
    listed, found = context.result("exact_atoms"), _listed(context, "atoms")
    if listed:
        listed = [(place, mass) for place, m in listed if (mass := context.assumed(m)) != 0]
    if not (listed or found):
        return None
    why = f"An atom of {context.whose} is a pole of {inline(context.G)}, with its residue as mass."
    check = proofs.numeric("the numerical solution finds the same atoms", context.report, ["atoms"])
    if listed is None:
        claim = "the numeric transform has these poles, with these masses to three digits"
        check = Proof("numeric", claim, _are_residues(context, found))
    if found and (not listed or len(listed) > MOST_ATOMS or sympy.Tuple(*listed).has(CRootOf)):
        return Step("Atoms", why, (), check, (_table(context, "atom", found, "position", "mass"),))
    formulas = [
        Formula(context.name(f"{letter}_{n}"), value, digits=context.digits)
        for n, atom in enumerate(listed or (), 1)
        for letter, value in zip(("x", "nu"), atom, strict=True)
    ]
    remarks = [r"The atom at $x_j$ has the mass $\nu_j$."]
    if len(formulas) > 2 and not found:
        remarks.append("Masses add up where two positions meet.")
    return Step("Atoms", why, tuple(formulas), check, remarks=tuple(remarks))
