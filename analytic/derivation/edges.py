"""The steps about where the spectrum lies: its edges and atoms, and the bounds on the top edge."""

import sympy
from sympy import Expr, S

from analytic.derivation import proofs
from analytic.derivation.context import Context
from analytic.models.edges import NumericEdge
from analytic.symbolic.bounds import METHODS, general_bounds
from analytic.symbolic.edges import TopEdge
from analytic.symbolic.equation import inverse_function, poles
from analytic.symbols import h, u, z
from analytic.typesetting import notation
from analytic.typesetting.notation import TOP_EDGE, Label, W, average
from analytic.typesetting.records import Formula, Proof, Step, Table

_WHY_EDGES = (
    "With $u = 1/h$ the equation reads $z^2 = W(u)$, and a band ends where two roots meet, "
    "at a real zero of $W'$."
)
_APPROXIMATE = (
    "The edges are those of the approximation: the true ensemble has thin tails beyond them."
)
_LEAST = r"\text{least value of } \sqrt{W(u)} \text{ beyond the last pole}"


def _top_edge(context: Context) -> list[Formula]:
    model, digits = context.model, context.digits
    if not context.q and not context.numeric and model.bounded:
        return [Formula(TOP_EDGE, Label(_LEAST))]
    edge = model.band_edge()
    if edge.has(sympy.CRootOf):
        words = r"\text{largest real root of } E(z)"
        polynomial = Formula(notation.E(z), model.edge_polynomial().as_expr(), long=True)
        return [polynomial, Formula(TOP_EDGE, edge, words=words, digits=digits)]
    words = _LEAST if edge.has(TopEdge, NumericEdge) else ""
    return [Formula(TOP_EDGE, edge, words=words, digits=digits)]


def _listed(context: Context) -> tuple[list[Formula], list[Table], list[str]]:
    """The leading eigenvalue, the bands and the atoms, from the numeric backend."""
    if not context.numeric:
        return [], [], ["Bands and atoms can be listed once the parameters have values."]
    model, digits = context.model, context.digits
    formulas, tables, remarks = [], [], []
    if model.bounded and (bands := model.bands(digits)):
        ends = [context.floats(*band) for band in bands if band[1] > 0]
        rows = tuple((a, b, sympy.Float(sympy.Rational(b) - sympy.Rational(a))) for a, b in ends)
        caption = "1 band:" if len(bands) == 1 else f"{len(bands)} bands, symmetric about 0:"
        tables.append(Table(caption, ("from", "to", "width"), rows, (digits, digits, 3)))
    if atoms := model.atoms(digits):
        rows = tuple(context.floats(*atom) for atom in atoms if atom[0] >= 0)
        caption = "1 atom:" if len(atoms) == 1 else f"{len(atoms)} atoms, symmetric about 0:"
        tables.append(Table(caption, ("position", "mass"), rows, (digits, digits)))
    else:
        remarks.append("There are no atoms.")
    if (leading := model.leading_eigenvalue(digits)) is not None:
        formulas.append(Formula(notation.LEADING, context.floats(leading)[0], digits=digits))
        remarks.append(r"A large graph also has one isolated eigenvalue $\lambda_1$.")
    return formulas, tables, remarks


def _unbounded(context: Context) -> Proof:
    top = sympy.Dummy(positive=True)
    least = general_bounds("max_degree", top, S.Zero, [], W)[0]
    claim = r"the edge lies above $\sqrt{k}$ for every excess degree $k$, and these have no bound"
    return Proof(
        "symbolic", claim, sympy.limit(least, top, S.Infinity) == context.model.band_edge()
    )


def edges(context: Context) -> Step:
    model = context.model
    inverse = inverse_function(context.q) if context.q else u * model.equation().rhs.subs(h, 1 / u)
    more, tables, remarks = _listed(context)
    formulas = [Formula(W(u), inverse, long=True), *_top_edge(context), *more]
    if model.bounded:
        claim = "the numeric density ends at the edges, and bands and atoms have mass 1"
        same = not context.q or proofs.vanishes(
            (inverse - u * model.equation().rhs.subs(h, 1 / u)).subs(u, -S.Half)
        )
        names = ["top edge", "edge polynomial", "total mass"]
        check = proofs.numeric(claim, context.report, names, same)
        remarks.append(_APPROXIMATE)
    else:
        check = _unbounded(context)
        remarks.insert(0, "The degrees have no bound, and so the spectrum has none.")
    return Step("Edges", _WHY_EDGES, tuple(formulas), check, tuple(tables), tuple(remarks))


def _last_pole(context: Context) -> tuple[Expr, Expr]:
    """K and q_K. Where it is open which degree is largest, each is a `Piecewise`."""
    if not context.q:
        return context.model.measures().q.top, S.Zero
    q = poles(context.q)
    open_ones = [k for k in q if not k.is_number] + [k for k in q if k.is_number][-1:]
    tests = [
        sympy.And(*(k >= other for other in open_ones if other != k)) for k in open_ones[:-1]
    ] + [S.true]
    top, share = (
        sympy.Piecewise(*zip(values, tests, strict=True))
        for values in (open_ones, [q[k] for k in open_ones])
    )
    return top, share


def bounds(context: Context) -> Step | None:
    model = context.model
    if not model.bounded or (context.q and not context.m):
        return None
    top, share = _last_pole(context)
    top_name = context.names("K", top)
    share_name = Label(f"q_{{{sympy.latex(top_name)}}}")
    values = {top_name: top, share_name: share}
    formulas = [Formula(top_name, top)] + [Formula(share_name, share)] * bool(context.q)
    methods, pairs = [name for name in METHODS if context.q or name != "tangent"], []
    for method in methods:
        general = general_bounds(method, top_name, share_name, [*map(average, (1, 2, 3))], W)
        for side, formula, value in zip("LU", general, model.edge_bounds(method), strict=True):
            if formula is not S.Infinity:
                label = Label(rf"{side}_{{\text{{{method.partition('_')[0]}}}}}")
                formulas.append(Formula(label, formula, value))
                explicit = formula.replace(W, lambda at: inverse_function(context.q, at))
                pairs.append((context.written_out(explicit).xreplace(values), value))
    why = (
        "The square of the top edge is the least value of $W$ beyond the largest excess degree "
        "$K$, so dropping or merging poles gives lower bounds $L$ and upper bounds $U$."
    )
    names = [f"bounds: {method.replace('_', ' ')}" for method in methods]
    claim = r"$L \le z^{*} \le U$ for every pair"
    check = proofs.numeric(claim, context.report, names, proofs.agree(context.cases, pairs))
    remark = "They bound the edge of the approximation, not the eigenvalues of a sampled graph."
    return Step("Bounds", why, tuple(formulas), check, remarks=(remark,))
