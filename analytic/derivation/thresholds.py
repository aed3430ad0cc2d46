"""The step about when planted groups or a hub put an eigenvalue outside the bands."""

import sympy
from sympy import Expr

from analytic.core.aliases import MpNumber
from analytic.derivation.context import Context
from analytic.typesetting.notation import LEADING, TOP_EDGE, Label, W
from analytic.typesetting.records import Formula, Proof, Step
from analytic.verification.cases import Case

_WHY = (
    "Let $u^*$ be the zero of $W'$ at the top edge. Two equal groups, with a share "
    r"$(1 + \theta)/2$ of the edges inside them, have an eigenvalue $z$ with "
    r"$W(z^2 - z/\theta) = z^2$, which leaves the band at $\theta_c$, and is the leading "
    r"eigenvalue $\lambda_1$ at $\theta = 1$. One node of degree $d > u^*$ has the eigenvalue "
    r"$\lambda_{\mathrm{hub}}$."
)
#: A guard on Newton's iteration below. If it were reached, the comparison would fail.
MOST_STEPS = 200
_CLAIM = "each value solves its equation, with $W$ summed from the shares $q_k$"


def _holds(case: Case, contrast: Expr, degree: Expr | None) -> bool:
    """Compare with W at the working precision. It is taken in t = u - K, where nothing cancels."""
    mp, excess = case.mp, case.numeric.excess()
    top = max(excess)
    terms = [tuple(map(case.evaluate, (k, q, top - k))) for k, q in excess.items() if k != 0]
    last = terms[-1][0]

    def above_u(t: MpNumber) -> MpNumber:
        """W(u) - u"""
        return (t + last) * mp.fsum(k * q / (t + gap) for k, q, gap in terms)

    def root_w(t: MpNumber) -> MpNumber:
        return mp.sqrt(t + last + above_u(t))

    t = max(k * mp.sqrt(q) - gap for k, q, gap in terms)
    for _ in range(
        MOST_STEPS
    ):  # W' is concave, so Newton's iteration climbs to its zero from the left.
        parts = [(k * k * q / (t + gap) ** 2, t + gap) for k, q, gap in terms]
        step = (mp.fsum(w for w, _ in parts) - 1) / mp.fsum(2 * w / d for w, d in parts)
        t += step
        if step < t * case.tolerance:
            break
    critical, hub = root_w(t) / above_u(t), case.numeric.hub_eigenvalue(3 * top)
    pairs = [(case.evaluate(contrast), critical), (case.evaluate(hub), root_w(2 * last))]
    overtaking = mp.nan if degree is None else case.evaluate(degree)
    if mp.isnan(overtaking):
        pairs.append((min(critical, 1), 1))
    else:
        leading = root_w(overtaking - last)
        pairs += [(leading**2, overtaking + leading), (max(overtaking, t + last), overtaking)]
    return all(case.distance(*pair) <= case.tolerance for pair in pairs)


def thresholds(context: Context) -> Step | None:
    if not (context.adjacency and context.m):
        return None
    model, remarks, critical = context.model, [], context.model.detectability_threshold()
    contrast = TOP_EDGE / (TOP_EDGE**2 - Label("u^{*}"))
    formulas = [
        Formula(Label(r"\theta_{c}"), contrast, critical),
        Formula(Label(r"\lambda_{\mathrm{hub}}"), sympy.sqrt(W(Label("d")))),
    ]
    if (degree := model.localization_threshold()) is None:
        remarks.append(r"Here $\theta_c \ge 1$, so no groups show, and no $\lambda_1$ either.")
    else:
        formulas.append(Formula(Label("d_{c}"), LEADING**2 - LEADING, degree))
        proviso = r", if $\theta_c < 1$" * bool(degree.is_Piecewise)
        remarks.append(rf"A hub of degree above $d_c$ overtakes $\lambda_1${proviso}.")
    remarks.append(
        "These hold for a large graph that is otherwise regular."
        if context.model.exact
        else "These belong to the approximation. In a graph the tail of the band blurs them."
    )
    check = Proof("numeric", _CLAIM, all(_holds(case, critical, degree) for case in context.cases))
    return Step("Thresholds", _WHY, tuple(formulas), check, remarks=tuple(remarks))
