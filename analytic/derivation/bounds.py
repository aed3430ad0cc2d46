"""The step that bounds the top edge of the adjacency spectrum."""

import sympy
from sympy import Expr, S

from analytic.derivation import proofs
from analytic.derivation.context import Context
from analytic.symbolic.equation import inverse_function, poles
from analytic.symbolic.support.bounds import METHODS, general_bounds
from analytic.typesetting.notation import Label, W, average
from analytic.typesetting.records import Formula, Step


def _last_pole(context: Context) -> tuple[Expr, Expr]:
    """K and q_K. Where it is open which degree is largest, each is a `Piecewise`."""
    if not context.q:
        return context.measures.q.top, S.Zero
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
    if not (context.adjacency and model.bounded and context.has_band):
        return None
    top, share = _last_pole(context)
    top_name = context.names("K", top)
    share_name = Label("q_{K}")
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
    whose = "band" if context.model.exact else "approximation"
    remark = f"They bound the edge of the {whose}, not the eigenvalues of a sampled graph."
    return Step("Bounds", why, tuple(formulas), check, remarks=(remark,))
