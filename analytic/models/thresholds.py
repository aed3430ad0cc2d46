"""When planted groups or a hub put an eigenvalue outside the band of the approximation."""

from collections.abc import Callable
from functools import partial

import sympy
from sympy import Expr, S
from sympy.logic.boolalg import Boolean

from analytic.core import exact
from analytic.core.aliases import NumberLike
from analytic.core.matrices import Matrix
from analytic.errors import InvalidInput, shown
from analytic.models.numeric_thresholds import exceeds, numeric_threshold
from analytic.models.state import Defined
from analytic.symbolic import thresholds
from analytic.symbolic.closed_forms.real_formulas import floating
from analytic.symbolic.equation import Weights, weights


def require_adjacency(matrix: Matrix, purpose: str, instead: str) -> None:
    """Refuse either Laplacian."""
    if matrix.semidefinite:
        raise InvalidInput(
            f"{purpose} belongs to the adjacency matrix, not to the {matrix.title}", instead
        )


def _excess(model: Defined, purpose: str) -> Weights | None:
    """The table q, or None for a bounded density. Any other model is refused."""
    require_adjacency(model.operator, purpose, 'use with_matrix("adjacency")')
    degrees, q = model.degrees, model.measures().q
    if not degrees.bounded:
        raise InvalidInput(
            f"{purpose} needs a top edge, but {degrees} has no largest degree, so ever rarer hubs "
            "lie above any outlier",
            "use degrees.truncate(kmax), with the largest degree of your graph",
        )
    if q.scale != 1 or not q.by_edge or q.coefficients[::2] != (1, 0):
        raise InvalidInput(
            f"{purpose} needs a measure q of excess degrees", "use ConfigurationModel or ChungLu"
        )
    if degrees.is_finite:
        return weights(q)
    degrees.require_numbers(f"{purpose} of a continuous distribution")
    return None


def _provided(
    left: Expr, right: Expr, value: Callable[[], Expr], finite: bool, valid: Boolean
) -> Expr | None:
    """The value where left > right, for an argument that is `valid`."""
    if left is S.NegativeInfinity or right is S.Infinity:
        return None
    if not (left.is_number and right.is_number):
        holds = left > right
    elif finite:
        holds = exact.approximate(left - right, 5) > 0
    else:
        holds = exceeds(left, right)
    condition = sympy.And(holds, valid)
    if condition is S.false:
        return None
    return value() if condition is S.true else floating(sympy.Piecewise((value(), condition)))


def _of_groups(
    model: Defined, q: Weights | None, theta: Expr, then: Callable[[Expr], Expr]
) -> Expr | None:
    valid = (theta >= -1) & (theta <= 1)
    if q is None:
        sides = abs(theta), numeric_threshold(model, "detectability_threshold")
        outlying = partial(numeric_threshold, model, "outlier", theta)
    else:
        sides = thresholds.groups_condition(q, theta)
        outlying = partial(thresholds.Outlier.of, q, theta)
    return _provided(*sides, lambda: then(outlying()), q is not None, valid)


def detectability_threshold(model: Defined) -> Expr:
    """theta_c = z*/(z*^2 - u*), at the tangent of Eq. (32)."""
    if (q := _excess(model, "the detectability threshold")) is None:
        return numeric_threshold(model, "detectability_threshold")
    return thresholds.CriticalContrast.of(q)


def outlier(model: Defined, theta: NumberLike) -> Expr | None:
    """The root of W(z**2 - z/theta) = z**2, with W of Eq. (37)."""
    contrast = exact.expression(theta, "theta")
    if (abs(contrast) - 1).is_positive:
        raise InvalidInput(
            f"theta is {shown(theta)}, but (1 + theta)/2 is the probability that an edge stays in "
            "its group",
            "give a value from -1 to 1",
        )
    q = _excess(model, "the outlier of two groups")
    return _of_groups(model, q, contrast, lambda z: z)


def leading_eigenvalue(model: Defined) -> Expr | None:
    """The outlier at theta = 1, where no edge leaves its group."""
    return _of_groups(model, _excess(model, "a leading eigenvalue in symbols"), S.One, lambda z: z)


def localization_threshold(model: Defined) -> Expr | None:
    """z**2 - z at the leading eigenvalue z."""
    q = _excess(model, "the localization threshold")
    return _of_groups(model, q, S.One, lambda z: z * (z - 1))


def hub_eigenvalue(model: Defined, d: NumberLike) -> Expr | None:
    """sqrt(W(d)), where W'(d) > 0."""
    degree = exact.expression(d, "the degree of the hub")
    if degree.is_negative:
        raise InvalidInput(f"the degree of the hub is {shown(d)}", "give one of 0 or more")
    if (q := _excess(model, "the eigenvalue of a hub")) is None:
        sides = numeric_threshold(model, "inverse_slope", degree), S.Zero
        value = partial(numeric_threshold, model, "hub_eigenvalue", degree)
    else:
        sides = thresholds.hub_condition(q, degree)
        value = partial(thresholds.HubEigenvalue.of, q, degree)
    valid = S.true if sides[0] == degree else degree >= 0  # For one pole, d > u* says it already.
    return _provided(*sides, value, q is not None, valid)
