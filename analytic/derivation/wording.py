"""The sentences that differ from one matrix to the next. Mathematics stands between dollars."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from sympy import Expr

from analytic.core.matrices import ADJACENCY, LAPLACIAN, NORMALIZED, Matrix
from analytic.typesetting.latex_printing import Latex


def inline(value: Expr) -> str:
    """Mathematics for a sentence, without its dollar signs."""
    if value.is_Rational and max(value.p, value.q) < 10**30:
        return str(value)
    return str(Latex().doprint(value))


def listed(items: Iterable[str], word: str = "and") -> str:
    """As in "a, b and c"."""
    *first, last = items
    return f"{', '.join(first)} {word} {last}" if first else last


@dataclass(frozen=True)
class Wording:
    """The `why` of each step, and the phrases that its remarks are made of."""

    #: What a node passes on, what stands for every message, and what message passing then gives.
    passing: str
    mean_message: str
    equation: str
    #: The map whose fixed point is the physical root, and what that makes negative.
    iteration: str
    rule: str
    #: The letter of the roots, the unknown of the monic polynomial, and h from a root.
    letter: str
    unknown: str
    message: str
    #: The physical root in a band.
    in_a_band: str
    transform: str
    edges: str
    #: The right sides of the lowest and the top edge, where no formula is short.
    lowest: str
    top: str


_LEAST = r"\text{least value of } \sqrt{W(u)} \text{ beyond the last pole}"
_MEETING = ", and a band ends where two roots meet, at a real zero of $W'$."

_ADJACENCY = Wording(
    passing="",
    mean_message="h",
    equation=r"$z^2 h = \mu_q(h)$, where $\mu_q(h) = \langle 1/(1 - k h) \rangle$",
    iteration=r"g = z h \mapsto \langle 1/(z - k g) \rangle",
    rule=r"\mathrm{Im}(z h)",
    letter="u",
    unknown="u = 1/h",
    message="1/u_j",
    in_a_band=r"1/h = \alpha + i \beta x",
    transform=r"$G(z) = \mu_p(h)/z$, where $\mu_p(h)$ is the mean over nodes of $1/(1 - k h)$",
    edges="With $u = 1/h$ the equation reads $z^2 = W(u)$" + _MEETING,
    lowest="",
    top=_LEAST,
)
_NORMALIZED = replace(
    _ADJACENCY,
    passing="This matrix is 1 minus the walk matrix, so a node of excess degree $k$ passes on the "
    "inverse of $(z - 1)(k + 1)$ less what it receives. ",
    mean_message="(z - 1) h",
    equation=r"$(z - 1)^2 h = \langle 1/(k + 1 - k h) \rangle$",
    iteration=r"g = (z - 1) h \mapsto \langle 1/((z - 1)(k + 1) - k g) \rangle",
    rule=r"\mathrm{Im}((z - 1) h)",
    in_a_band=r"1/h = \alpha + i \beta (x - 1)",
    transform="$G(z) = 1/((z - 1)(1 - h))$ for the nodes that have edges, while an isolated node "
    "has the eigenvalue 0",
    edges="With $u = 1/h$ the equation reads $(z - 1)^2 = W(u)$" + _MEETING,
    lowest="2 - z^{*}",
    top=f"1 + {_LEAST}",
)
_EXPECTED = replace(
    _NORMALIZED,
    passing="This matrix is 1 minus the walk matrix, so a node of expected degree $k$ passes on "
    "the inverse of $(z - 1) k$ less what it receives. ",
    equation=r"$(z - 1)^2 h = \langle 1/k \rangle/(1 - h)$",
    iteration=r"g = (z - 1) h \mapsto \langle 1/k \rangle/(z - 1 - g)",
    transform="$G(z) = 1/((z - 1)(1 - h))$ for the nodes of expected degree above 0, while any "
    "other has the eigenvalue 0",
)
_LAPLACIAN = Wording(
    passing="A node of excess degree $k$ has $k + 1$ on the diagonal, so it passes on the inverse "
    "of $z - k - 1$ less what it receives. ",
    mean_message="h",
    equation=r"$h = \langle 1/(z - 1 - k (1 + h)) \rangle$",
    iteration=r"h \mapsto \langle 1/(z - 1 - k (1 + h)) \rangle",
    rule=r"\mathrm{Im}\,h",
    letter="v",
    unknown="v = 1 + h",
    message="v_j - 1",
    in_a_band=r"1 + h = \alpha - i \beta",
    transform="the mean $G(z)$ over nodes of $1/(z - k (1 + h))$",
    edges="A band ends where two roots meet, so that the right side of the equation has the slope "
    r"1 in $h$: $\langle k/(z - 1 - k (1 + h))^2 \rangle = 1$.",
    lowest=r"\text{least } z \text{ at which a band starts}",
    top=r"\text{largest } z \text{ at which a band ends}",
)
#: The message of a leaf has a pole at z = 1, which the unknown clears.
_LAPLACIAN_WITH_LEAVES = replace(
    _LAPLACIAN, unknown="(z - 1)(1 + h)", in_a_band=r"1 + h = \alpha/(x - 1) - i \beta"
)


def wording(matrix: Matrix, poisson_edges: bool, leaves: bool) -> Wording:
    """The sentences for one kind of model."""
    return {
        ADJACENCY: _ADJACENCY,
        NORMALIZED: _EXPECTED if poisson_edges else _NORMALIZED,
        LAPLACIAN: _LAPLACIAN_WITH_LEAVES if leaves else _LAPLACIAN,
    }[matrix]
