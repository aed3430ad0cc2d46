"""What the edges, gaps and atoms are true of: the approximation, the ensemble, or a graph."""

from collections.abc import Sequence

from sympy import Eq, Expr, S

from analytic.core import exact
from analytic.derivation.context import Context
from analytic.ensemble.nullity import nullity
from analytic.errors import AnalyticError
from analytic.typesetting.printing import decimal
from analytic.typesetting.typeset import scientific

Rows = Sequence[Sequence[Expr]]
#: The remarks of a `Step`, and its hints.
Notes = tuple[list[str], list[str]]

_COMB = (
    "the approximation is a comb, with {} for each rare degree and the density 0 between them. "
    "In the true ensemble the neighbours of a hub vary, which smears it out."
)


def _unbounded(context: Context) -> list[str]:
    """Neighbouring bands part where k**2 q_k is small, or for the Laplacian k q_k."""
    found = ["The degrees have no bound, and so the spectrum has none."]
    if not context.degrees.law.discrete:
        return found
    if not context.matrix.even:
        return [*found, "Far out " + _COMB.format("a narrow band or an atom")]
    tail = context.degrees.law.power_tail(1)
    steep = True if tail is None else (tail[0] - 3).is_positive
    if steep is False:
        return found
    start = "Far out " if steep else "If $p_k$ falls faster than $k^{-3}$, then far out "
    return [*found, start + _COMB.format("a narrow band")]


def of_the_support(context: Context, atoms: Rows | None) -> list[str]:
    """Whose bands and atoms these are, and what is not listed."""
    found = [] if context.measures.bounded else _unbounded(context)
    if not context.has_band:
        found.append("There is no band, and an edge of 0 stands for that.")
    if not (context.numeric or context.model.exact):
        found.append("Atoms and inner edges depend on the values of the parameters.")
    elif atoms is not None and not atoms:
        found.append(
            "There are no atoms." if context.model.exact else "The approximation has no atoms."
        )
    if context.model.exact:
        return [*found, "Nothing was approximated, so this is the true spectrum of a large graph."]
    parts = "edges, gaps and atoms" if atoms is None or atoms else "edges and gaps"
    beyond = ""
    if context.adjacency and context.model.bounded:
        beyond = ", and it has some beyond the top edge"
    return [
        *found,
        f"The {parts} belong to the approximation: the true ensemble may have eigenvalues "
        f"elsewhere{beyond}.",
    ]


def _true_mass(context: Context) -> str | None:
    """Six digits of the true mass at 0, if there are numbers to work them out from."""
    if not context.numeric:
        return None
    try:
        value = nullity(context.model)
        short = value.is_Rational and value.q < 1000
        return str(value) if short else scientific(decimal(exact.approximate(value, 8), 6))
    except AnalyticError:
        return None


def _may_have_leaves(context: Context) -> bool:
    if context.q and all(context.assumed.decided(Eq(k, 0)) is S.false for k in context.q):
        return False
    return bool(context.degrees.pmf(1) != 0)


def of_the_mass_at_zero(context: Context, bands: Rows, atoms: Rows | None) -> Notes:
    """The true atom at 0 or, where the approximation has atoms or a gap there, the lack of one."""
    if context.model.exact:
        return [], []
    if (mass := _true_mass(context)) == "0":
        gap = context.adjacency and bands and not any(a <= 0 <= b for a, b, _ in bands)
        return (["The true ensemble has no atom at 0."] if gap or atoms else []), []
    remarks = []
    if context.adjacency and context.shift and _may_have_leaves(context):
        start = "Nodes of degree 1" if context.numeric else "Any nodes of degree 1"
        remarks.append(f"{start} open a gap around 0 in the approximation alone.")
    meaning = "" if context.adjacency else ", which is its number of components per node"
    if mass is None:
        hint = rf"$\mathtt{{Ensemble.nullity}}$ gives the true ensemble's mass at 0{meaning}."
        return remarks, [hint]
    return [*remarks, f"The true ensemble has an atom of mass ${mass}$ at 0{meaning}."], []


def of_the_leading_eigenvalue(context: Context, exists: bool) -> Notes:
    if not context.numeric or (context.model.exact and not exists):
        return [], []
    if context.model.exact:
        return [r"Its largest eigenvalue $\lambda_1$ lies outside the band, and has no mass."], []
    if exists:
        remark = (
            r"A large graph has an isolated eigenvalue, and $\lambda_1$ is only the "
            "approximation's estimate of it."
        )
        return [remark], []
    remark = (
        "The approximation has no leading eigenvalue outside its bands. A finite graph lacks the "
        "rarest hubs, and may have one."
    )
    return [remark], [r"For that, $\mathtt{leading\_eigenvalue}$ takes the number of nodes."]


def of_the_spectral_gap(context: Context, lowest: Expr, atoms: Rows | None) -> list[str]:
    """For either Laplacian."""
    if not context.has_band:
        return []
    if context.model.exact:
        part = "that of its largest component" if atoms else "its second eigenvalue"
        return [f"The spectral gap of a large graph, {part}, tends to $z_*$."]
    gap = "The lowest edge $z_*$ is the spectral gap of the approximation"
    if atoms is None:
        gap += ", unless an atom lies between it and 0"
    elif any(S.Zero < position < exact.approximate(lowest, 20) for position, _ in atoms):
        gap = "The spectral gap of the approximation ends at an atom below $z_*$"
    if not context.shift:
        return [f"{gap}. That of a large graph is 0, since some of its nodes draw no edge."]
    return [
        f"{gap}. That of a graph is its second eigenvalue, which rare sparse regions bring lower "
        "as the graph grows: down to 0 if a share of the nodes has degree 2 or less."
    ]
