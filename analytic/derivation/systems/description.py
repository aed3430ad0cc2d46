"""The first steps: the classes of nodes and the links, and the equations that they give."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations, groupby

import sympy
from sympy import Expr, I, S

from analytic.core import exact
from analytic.core.lock import PRECISION_LOCK
from analytic.derivation import proofs
from analytic.derivation.fragment import COMPLETE, MATCHED
from analytic.derivation.systems.context import Context, inline
from analytic.symbols import z
from analytic.typesetting.notation import Label
from analytic.typesetting.records import Formula, Proof, Step, Table
from analytic.verification.cases import GUARD
from analytic.verification.structured import Case

Row = tuple[Expr, ...]

_TRUE = (
    "These results are the true spectrum of the infinite graph. All messages through one kind of "
    "stub are proved equal, so replacing each by their mean loses nothing."
)
_APPROXIMATE = (
    "These results are an approximation, and not the true spectrum. Each message is replaced by "
    "the mean of its kind, although the nodes or links at stubs of kind {} are not all alike. The "
    "gaps, edges and atoms of the true spectrum may differ."
)
_SYMBOLS = "Symbols stand for counts of 1 or more, shares above 0, and weights other than 0."
#: The equations are iterated so many radii above the spectrum, where each pass gains a digit.
_HEIGHT = 16


def _table(caption: str, headings: str, rows: list[Row], **usual: int) -> Table:
    """Without the columns that hold nothing but their `usual` value."""
    columns = zip(headings.split(), zip(*rows, strict=True), strict=True)
    kept = {name: column for name, column in columns if set(column) != {usual.get(name)}}
    return Table(caption, tuple(kept), tuple(zip(*kept.values(), strict=True)), (0,) * len(kept))


def _nodes(context: Context) -> Iterator[Row]:
    for a, group in enumerate(context.model._system.classes, 1):
        for r, count in group.counts.items() or [(0, S.Zero)]:
            yield S(a), group.share, group.energy, S(r + 1), count


def _links(context: Context) -> tuple[list[Row], list[Row]]:
    """A row for each run of corners of one kind, and the weights of links that have several."""
    kinds, corners, weights = context.model._system.kinds, list[Row](), list[Row]()
    for n, link in enumerate(context.model.links, 1):
        pairs = combinations(range(len(link.kinds)), 2)
        edges = [(S(n), S(i + 1), S(j + 1), link.weight[i][j]) for i, j in pairs]
        weight, *others = {edge[-1] for edge in edges}
        if others:
            weight = Label(r"\text{below}")
            weights += [edge for edge in edges if edge[-1] != 0]
        for kind, run in groupby(link.kinds):
            corners.append((S(n), link.share, weight, S(kinds.index(kind) + 1), S(len(list(run)))))
    return corners, weights


def _imbalance(nodes: list[Row], links: list[Row]) -> Iterator[Expr]:
    """Differences that vanish if the shares add up to 1, and every stub finds a corner."""
    stubs, ends = defaultdict[Expr, Expr](int), defaultdict[Expr, Expr](int)
    for totals, rows in ((stubs, nodes), (ends, links)):
        for _, share, _, kind, count in rows:
            totals[kind] += share * count
    yield sympy.Add(*dict(row[:2] for row in nodes).values()) - 1
    for _, rows_of_a_link in groupby(links, lambda row: row[0]):
        first, *others = (row[3] for row in rows_of_a_link)
        yield from (stubs[first] * ends[r] - stubs[r] * ends[first] for r in others)


def description(context: Context) -> Step:
    varying = context.model._system.varying
    classes, (links, weights) = list(_nodes(context)), _links(context)
    tables = [
        _table("The nodes:", "class share energy kind stubs", classes, energy=0),
        _table("The links:", "link share weight kind corners", links, share=1, weight=1),
    ]
    if weights:
        tables.append(_table("The edges between corners:", "link from to weight", weights))
    remarks = [MATCHED] if weights else [MATCHED, COMPLETE]
    if not context.numeric:
        remarks.append(_SYMBOLS)
    claim = "the shares of the classes add up to 1, and the stubs balance the corners"
    check = proofs.symbolic(claim, _imbalance(classes, links))
    why = _TRUE if varying is None else _APPROXIMATE.format(varying + 1)
    return Step("Description", why, (), check, tuple(tables), tuple(remarks))


def _give_the_transform(equations: list[sympy.Eq], case: Case) -> bool:
    """Whether plain iteration from 0 ends at the numeric G, far above the axis."""
    mp, radius = case.mp, exact.binary_value(max(map(abs, case.numeric.span())))
    point = radius * (S.Half + _HEIGHT * I)
    with PRECISION_LOCK:
        known = {name: exact.in_mpmath(v, mp, {}) for name, v in {**case.values, z: point}.items()}
        known |= {equation.lhs: mp.zero for equation in equations}
        for _ in range(case.digits + GUARD):
            old = known.copy()
            for equation in equations:
                known[equation.lhs] = exact.in_mpmath(equation.rhs, mp, known.copy())
            if known == old:
                break
    expected = case.numeric.cauchy_transform(point, case.digits + GUARD)
    return bool(case.distance(known[equations[-1].lhs], expected) <= case.tolerance)


def equations(context: Context) -> Step:
    found = context.model.equations()

    def named(letters: str) -> str:
        first, *rest = (inline(e.lhs) for e in found if e.lhs.name.startswith(letters))
        return f"{first} {'to' if rest[1:] else 'and'} {rest[-1]}" if rest else first

    why = (
        f"A node sends each link a message ({named('g')}): its resolvent without that link. The "
        f"link returns a self-energy for each kind of stub ({named('sigma')}). The mean resolvent "
        f"of a node is the Cauchy transform {inline(context.G)} of {context.whose}."
    )
    remarks = []
    if any(equation.lhs.name.startswith("a") for equation in found):
        remarks.append(f"The amplitudes {named('a')} sum the walks among a link's other corners.")
    claim = "iterating these equations gives the transform of the numerical solution"
    check = Proof("numeric", claim, all(_give_the_transform(found, c) for c in context.cases))
    formulas = tuple(Formula(e.lhs, e.rhs, long=True) for e in found)
    return Step("Equations", why, formulas, check, remarks=tuple(remarks))
