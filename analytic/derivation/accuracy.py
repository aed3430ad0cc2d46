"""The step about the moments, and how far the approximation is from the true ensemble."""

from collections.abc import Sequence

import sympy
from sympy import Expr, S

from analytic.core import exact
from analytic.derivation import proofs
from analytic.derivation.context import Context
from analytic.derivation.identities import reduced
from analytic.models.moments import approximate_moment, true_moment
from analytic.symbolic.equation import tidy
from analytic.symbolic.moments.expansion import converging
from analytic.symbolic.moments.paper_moments import moved, power_sums
from analytic.typesetting.notation import Label, average
from analytic.typesetting.records import Formula, Proof, Step
from analytic.typesetting.typeset import scientific
from analytic.verification.cases import Case

_CLAIM = "the moments are the coefficients of the series that solves the equation"
_HINT = (
    r"$\mathtt{Ensemble}$ gives the true spectrum, and $\mathtt{an.distance}$ how far this one is "
    "from it."
)
_UNSUMMED = (sympy.Sum, sympy.Integral, sympy.hyper)


def _name(order: int, true: bool = False) -> Label:
    return Label(rf"m_{{{order}}}^{{\mathrm{{true}}}}" if true else f"m_{{{order}}}")


def _percent(share: Expr) -> str:
    return (
        "$"
        + scientific(f"{100 * float(exact.approximate(share, 15)):.3g}".replace("e-0", "e-"))
        + "$"
    )


def _why(context: Context, exact_through: int) -> str:
    start = "Expanding $G$ in powers of $1/z$ gives the moments"
    if context.model.exact:
        return f"{start}, which are all those of the true ensemble."
    if not exact_through:
        return f"{start}. Not even $m_1$ is the true one, since some nodes draw no edge."
    return f"{start}, which equal those of the true ensemble through $m_{exact_through}$."


def _verdict(context: Context, order: int, error: Expr | None) -> list[str]:
    """What the relative error of one moment says of the curve."""
    found = []
    if context.degrees.moment(4).is_Piecewise and context.measures.q.linear:
        found.append("Each mean is infinite unless the sum that defines it converges.")
    if context.model.exact:
        return found
    if error is S.NaN:
        found.append(f"The tail makes $m_{order}$ infinite, so it has no relative error.")
    elif error is not None and error.is_number:
        found.append(f"The relative error of $m_{order}$ is {_percent(abs(error))} percent.")
    if context.numeric and context.shift:
        share = context.degrees.pmf(1) + context.degrees.pmf(2)
        if share >= sympy.Rational(1, 10):
            found.append(
                f"Moments hardly feel the nodes of degree 1 or 2, here {_percent(share)} percent, "
                "where the approximation is at its worst."
            )
    return [*found, "No moment bounds the error of the curve."]


def _step(
    context: Context, why: str, formulas: Sequence[Formula], check: Proof, remarks: list[str]
) -> Step:
    hints = () if context.model.exact else (_HINT,)
    return Step("Moments", why, tuple(formulas), check, remarks=tuple(remarks), hints=hints)


def _over_nodes_and_edges(context: Context) -> tuple[list[Expr], list[Expr]]:
    """The mean over p of k**(j + 1) is c times the mean over q of (k + shift)**j."""
    over_q = [S.One, *map(average, (1, 2, 3))]
    return [S.One, *(context.mean * m for m in moved(over_q, 1, context.shift))], over_q


def _of_the_adjacency_matrix(context: Context) -> Step:
    model, shift, (over_p, over_q) = context.model, context.shift, _over_nodes_and_edges(context)
    general = [reduced(approximate_moment(over_p[: n + 1], shift)) for n in range(1, 5)]
    series = proofs.series_moments(over_p, over_q)[1:]
    differences = [ours - theirs for ours, theirs in zip(general, series, strict=True)]
    exact_through = 6 if shift else 2  # A Chung–Lu node's degree scatters about its expected one.
    for n in range(1, exact_through // 2 + 1):
        differences.append(true_moment(over_p[: n + 1], shift) - general[n - 1])
    missed = sympy.factor_terms(sympy.expand(true_moment(over_p, shift) - general[3]))

    names = [_name(2 * n) for n in range(1, 5)]
    values = [converging(model.moment(2 * n)) for n in range(1, 5)]
    true = converging(model.ensemble_moment(8))
    for formula, value in zip([*general, general[3] + missed], [*values, true], strict=True):
        if value is not S.Infinity:
            differences.append(context.written_out(formula) - value)
    error = reduced((true - values[3]) / true)
    rows = [
        *zip(names, general, values, strict=True),
        (_name(8, true=True), names[3] + missed, true),
    ]
    if error is not S.NaN:
        rows.append((Label(r"\delta_{8}"), 1 - names[3] / _name(8, true=True), error))
    formulas = tuple(Formula(name, f, reduced(value)) for name, f, value in rows)
    check, remarks = proofs.symbolic(_CLAIM, differences), _verdict(context, 8, error)
    return _step(context, _why(context, exact_through), formulas, check, remarks)


def _general_laplacian(context: Context) -> tuple[list[Expr], dict[Expr, Expr]]:
    """m_1 to m_4 in c and the averages, and the values of those."""
    series = proofs.laplacian_series_moments(*_over_nodes_and_edges(context))[1:]
    return list(map(reduced, series)), {
        context.mean: context.degrees.mean(),
        **context.averages,
    }


def _general_normalized(context: Context) -> tuple[list[Expr], dict[Expr, Expr]]:
    """The same in the means w_0 and w_1, from the even moments of the walk matrix."""
    measure, names = context.measures.q, [Label("w_{0}"), Label("w_{1}")]
    if context.weights:
        sums = [sum(w * pole**j for pole, w in context.weights.items()) for j in (0, 1)]
    else:
        sums = [measure.scale * total for total in power_sums(measure, 1)]
    walks = proofs.series_moments([S.One] * 3, names)
    joined = 1 - context.measures.isolated_mass
    general = [
        sympy.Mul(
            joined,
            sum(sympy.binomial(r, 2 * j) * m for j, m in enumerate(walks)),
            evaluate=joined == 1,
        )
        for r in range(1, 5)
    ]
    return [joined, *general[1:]], dict(zip(names, map(tidy, sums), strict=True))


def _summed(case: Case, values: list[Expr]) -> list[Expr]:
    """The values in one case, with 30 digits in place of each sum or integral, worked out once."""
    together = sympy.Tuple(*values).xreplace(case.values)
    parts = together.atoms(*_UNSUMMED)
    return list(together.xreplace({part: exact.approximate(part, 30) for part in parts}))


def _same_moments(context: Context, pairs: list[tuple[Expr, Expr]]) -> Proof:
    """Sums with no closed form come in several shapes, so they are compared by their digits."""
    sides = [side for pair in pairs for side in pair]
    if not any(side.has(*_UNSUMMED) for side in sides):
        return proofs.symbolic(_CLAIM, (first - second for first, second in pairs))
    found = [side for case in context.cases for side in _summed(case, sides)]
    ratios = (exact.approximate(a / b, 25) for a, b in zip(found[::2], found[1::2], strict=True))
    return Proof("numeric", _CLAIM, all(abs(ratio - 1) * 10**20 < 1 for ratio in ratios))


def _of_a_laplacian(context: Context) -> Step:
    model, plain = context.model, not context.matrix.even
    general, means = (_general_laplacian if plain else _general_normalized)(context)
    exact_through = 5 if plain else 3 * context.shift
    order = exact_through + 1
    values = {r: converging(model.moment(r)) for r in range(1, max(order, 4) + 1)}
    true = {r: converging(model.ensemble_moment(r)) for r in range(1, order + 1)}
    finite = [r for r, value in values.items() if value is not S.Infinity]
    pairs = [(general[r - 1].xreplace(means), values[r]) for r in finite if r <= 4]
    pairs += [(true[r], values[r]) for r in finite if r <= exact_through]

    formulas = [] if plain else [Formula(name, value) for name, value in means.items()]
    formulas += [Formula(_name(r), f, reduced(values[r])) for r, f in enumerate(general, 1)]
    missed = true[order] - values[order]
    if order in finite and not missed.has(*_UNSUMMED):
        left = Label(f"{_name(order, true=True).name} - {_name(order).name}")
        formulas.append(Formula(left, reduced(missed)))
    error = None
    if context.numeric or order not in finite:
        ours, theirs = _summed(context.cases[0], [values[order], true[order]])
        error = S.NaN if order not in finite else 1 - ours / theirs
    remarks = _verdict(context, order, error)
    if not plain:
        mean = r"k^j/(k + 1)^{j + 1}" if context.shift else "1/k"
        remarks.insert(0, rf"Here $w_j = \langle {mean} \rangle$.")
    check = _same_moments(context, pairs)
    return _step(context, _why(context, exact_through), formulas, check, remarks)


def moments(context: Context) -> Step:
    return (_of_the_adjacency_matrix if context.adjacency else _of_a_laplacian)(context)
