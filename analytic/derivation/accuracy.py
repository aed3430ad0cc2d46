"""The last step: the moments, and how far the approximation is from the true ensemble."""

import sympy
from sympy import Expr, S

from analytic.core import exact
from analytic.derivation import proofs
from analytic.derivation.context import Context
from analytic.models.moments import approximate_moment, true_moment
from analytic.symbolic.equation import tidy
from analytic.symbolic.expansion import converging
from analytic.typesetting import notation
from analytic.typesetting.notation import Label, average
from analytic.typesetting.records import Formula, Step

#: By the model's shift. A Chung–Lu node's degree scatters about its expected one.
_LAST_EXACT = (2, 6)


def _verdict(error: Expr) -> str:
    """What the relative error of m_8 means for the curve."""
    if error == 0:
        return "The relative error of $m_8$ is 0."
    if error is S.NaN:
        return (
            "The tail makes $m_8$ infinite, so it has no relative error: compare the curve with "
            "message passing on a sampled graph."
        )
    if not error.is_number:
        return r"The relative error of $m_8$ is $\delta_8$."
    return rf"The relative error of $m_8$ is $\delta_8$, or {_percent(error)} percent."


def _percent(share: Expr) -> str:
    return f"{100 * float(exact.approximate(share, 15)):.3g}"


def _sparseness(context: Context) -> list[str]:
    """High moments are set by the hubs, and hardly feel the leaves and chains."""
    if not context.numeric or not context.degrees.law.discrete:
        return []
    share = sum(context.degrees.pmf(k) for k in (1, 2))
    if len(context.q) == 1 or share < sympy.Rational(1, 10):
        return []
    return [
        f"But {_percent(share)} percent of the nodes have degree 1 or 2, which spoils the curve "
        "far more than that: compare with the two-step method."
    ]


def moments(context: Context) -> Step:
    model, c, shift = context.model, context.mean, int(not context.model.poisson_edges)
    over_q = [S.One, *map(average, (1, 2, 3))]
    # The mean over p of k**(j + 1) is c times the mean over q of (k + shift)**j.
    over_p = [S.One] + [
        c * sum(sympy.binomial(j, i) * shift ** (j - i) * over_q[i] for i in range(j + 1))
        for j in range(4)
    ]
    general = [sympy.factor(approximate_moment(over_p[: n + 1], shift)) for n in range(1, 5)]
    series = proofs.series_moments(over_p, over_q)[1:]
    differences = [ours - theirs for ours, theirs in zip(general, series, strict=True)]
    exact_through = _LAST_EXACT[shift]
    for n in range(1, exact_through // 2 + 1):
        differences.append(true_moment(over_p[: n + 1], shift) - general[n - 1])
    missed = sympy.factor_terms(sympy.expand(true_moment(over_p, shift) - general[3]))

    names = [Label(f"m_{{{2 * n}}}") for n in range(1, 5)]
    values = [converging(model.moment(2 * n)) for n in range(1, 5)]
    true = converging(model.ensemble_moment(8))
    for formula, value in zip([*general, general[3] + missed], [*values, true], strict=True):
        if value is not S.Infinity:
            differences.append(context.written_out(formula) - value)
    error = tidy((true - values[3]) / true)
    rows = [
        *zip(names, general, values, strict=True),
        (notation.TRUE_EIGHTH, names[3] + missed, true),
        *[(notation.RELATIVE_ERROR, 1 - names[3] / notation.TRUE_EIGHTH, error)]
        * (error is not S.NaN),
    ]
    formulas = tuple(Formula(name, f, tidy(value)) for name, f, value in rows)
    remarks = [_verdict(error), *(_sparseness(context) if error not in (0, S.NaN) else [])]
    if context.degrees.moment(4).is_Piecewise:
        remarks.append("Each mean is infinite unless the sum that defines it converges.")
    claim = "the moments are the coefficients of the series that solves the equation"
    why = (
        "Expanding $G$ in powers of $1/z$ gives the moments, which equal those of the true "
        f"ensemble through $m_{exact_through}$."
    )
    return Step("Moments", why, formulas, proofs.symbolic(claim, differences), (), tuple(remarks))
