# %% [markdown]
# # When groups and hubs leave the band
#
# The paper wants the top edge for two reasons: planted groups show in the spectrum only if their
# eigenvalue lies beyond it, and a hub takes over the leading eigenvector only if its own does. Both
# eigenvalues are values of the function $W$ that gives the edge.

# %%
from pathlib import Path

import numpy as np
import sympy
from matplotlib import pyplot
from sympy import Eq, Gt, Rational

import analytic as an
from analytic.derivation import Document, Label, Table
from analytic.symbols import u, z

paper = Document("When groups and hubs leave the band")
c, d, p, theta = sympy.symbols("c d p theta", positive=True)
W, critical, overtaking = sympy.Function("W"), Label(r"\theta_c"), Label("d_c")
edge, tangent = Label("z^{*}"), Label("u^{*}")

# %% [markdown]
# ## Two groups
#
# Check the gain of one step against $W$, and the outlier and its threshold against the package.


# %%
def inverse_function(q):
    """W(u) of the paper's Eq. (37), for the excess degrees q."""
    return u + sum(k * share + k**2 * share / (u - k) for k, share in q.items())


two = an.ConfigurationModel("5,10")
inverse = inverse_function(two.excess())
gain = theta * sum(q * k / (z - k * z / u) for k, q in two.excess().items())
assert sympy.cancel(gain - theta * (inverse - u) / z) == 0
(where,) = sympy.solve(theta * (z**2 - u) / z - 1, u)

outlier = two.outlier(Rational(4, 5)).evalf(40)
assert abs((inverse.subs(u, where) - z**2).subs({z: outlier, theta: Rational(4, 5)})) < 1e-37
last = sympy.Poly(sympy.numer(sympy.together(inverse.diff(u))), u).real_roots()[-1].evalf(40)
top = two.band_edge().evalf(40)
assert abs(top / (top**2 - last) - two.detectability_threshold().evalf(40)) < 1e-37
paper.add(
    r"With $u = 1/h$ the degree-based equation is $z^2 = W(u)$, and its top edge $z^*$ comes from "
    r"the last zero $u^*$ of $W'$. All that follows belongs to this approximation, which is exact "
    "for regular graphs.",
    r"\subsection*{Two groups}",
    "Take two groups with the same size and degrees, in which an edge stays inside its group with "
    r"probability $(1 + \theta)/2$. A vector that is odd between the groups keeps the share "
    r"$\theta$ along each edge. A node with $k$ further edges passes it on $k$ times, through its "
    r"resolvent $1/(z - k z h)$. So one step multiplies it by $\theta (W(u) - u)/z$, and it is an "
    "eigenvector where that is 1:",
    Eq(u, sympy.expand(where)),
    Eq(z**2, W(u)),
    r"This root is the physical one only for $u > u^*$. So the eigenvalue leaves the band at",
    Eq(critical, edge / (edge**2 - tangent)),
    r"A negative $\theta$ mirrors it below the spectrum, and $\theta = 1$ gives the leading "
    r"eigenvalue $\lambda$.",
)

# %% [markdown]
# ## A hub

# %%
hub = two.hub_eigenvalue(40)
assert hub**2 == inverse.subs(u, 40)
assert abs(two.message(hub, 30) * 40 - 1) < 1e-14
meeting = two.hub_eigenvalue(two.localization_threshold())
assert abs(meeting.evalf(35) - two.leading_eigenvalue(35)) < 1e-30
leading = sympy.Symbol("lambda")
paper.add(
    r"\subsection*{A hub}",
    r"One node of degree $d$ has the resolvent $1/(z - d z h)$, with a pole at $u = d$. For "
    r"$d > u^*$ it therefore has the eigenvalue $\sqrt{W(d)}$ above the band. Since $W$ rises "
    r"there, the hub overtakes $\lambda$ when $d$ passes the $u$ of $\lambda$:",
    Eq(overtaking, where.subs({z: leading, theta: 1}).expand()),
)

# %% [markdown]
# ## One expected degree
#
# With symbols, each result comes with the condition under which it holds.

# %%
one = an.ChungLu(c)
(groups, _), (alone, apart), (takeover, _) = (
    result.args[0]
    for result in (one.outlier(theta), one.hub_eigenvalue(d), one.localization_threshold())
)
assert sympy.simplify(groups.subs(theta, one.detectability_threshold()) - one.band_edge()) == 0
assert an.ConfigurationModel(c + 1).outlier(theta) == one.outlier(theta)
assert apart == Gt(d, 2 * c)
paper.add(
    r"\subsection*{One expected degree}",
    r"In the Chung–Lu model with one expected degree $c$, and for the regular graph of degree "
    r"$c + 1$, these are the known formulas. The second holds for $d > 2 c$.",
    Eq(Label(r"z_{\text{groups}}"), groups),
    Eq(Label(r"z_{\text{hub}}"), alone),
    Eq(critical, one.detectability_threshold()),
    Eq(overtaking, takeover),
)

# %% [markdown]
# ## Phases

# %%
mixed = an.ConfigurationModel({3: 1 - p, 12: p})
best = 1 / sympy.sqrt(sum(q * k for k, q in mixed.excess().items()))
threshold = mixed.detectability_threshold()
degree, _ = mixed.localization_threshold().args[0]
departure = mixed.band_edge() ** 2 - mixed.band_edge() / threshold  # u*

shares = (Rational(1, 100), Rational(1, 10), Rational(1, 2), Rational(1))
curves = (best, threshold, departure, degree)
rows = [(share, *(curve.subs(p, share).evalf(10) for curve in curves)) for share in shares]
assert all(row[1] <= row[2] and row[3] < row[4] for row in rows)
headings = ("$p$", r"$\langle k \rangle^{-1/2}$", r"$\theta_c$", "$u^*$", "$d_c$")
paper.add(
    r"\subsection*{Phases}",
    "Give a share $p$ of the nodes the degree 12, and the rest the degree 3. Other methods than "
    r"this spectrum find the groups down to $\theta = \langle k \rangle^{-1/2}$, where $k$ is the "
    "excess degree.",
    Table("", headings, tuple(rows), (4,) * 5),
    "The two thresholds agree for a regular graph. A few nodes of high degree push the edge out, "
    "and hide groups that could be found. Where they are rarer still, their bands cover the "
    r"leading eigenvalue too, and $\theta_c$ passes 1. The notebook draws the phases in "
    r"\texttt{9\_thresholds.png}.",
)

# %%
grid = np.geomspace(3e-3, 1, 120)
low, high, leaves, wins = (
    sympy.lambdify(p, curve)(grid) for curve in (*curves[:3], mixed.localization_threshold())
)
assert high[0] > 1 and np.array_equal(np.isnan(wins), high >= 1)
wins = np.where(np.isnan(wins), leaves, wins)  # Without a leading eigenvalue, any outlier is first.

figure, (left, right) = pyplot.subplots(1, 2, sharex=True, figsize=(8, 3.2), layout="constrained")
for ax, lower, upper, ceiling, names in (
    (left, low, high, 1, ("no method finds the groups", "hidden in\nthe band", "an outlier")),
    (right, leaves, wins, 140, ("below the edge", "an outlier", "the hub leads")),
):
    limits = (0, lower, upper, 2 * ceiling)
    for bottom, top, colour in zip(
        limits, limits[1:], ("#E8E8E8", "#F9DFAE", "#BFE0F5"), strict=False
    ):
        ax.fill_between(grid, bottom, top, color=colour, linewidth=0)
    ax.plot(grid, lower, "k--", grid, upper, "k-", linewidth=1.2)
    spots = (
        [(0.35, 0.2), (0.12, 0.765), (0.75, 0.8)]
        if ax is left
        else [(0.7, 0.04), (0.85, 0.3), (0.3, 0.6)]
    )
    for name, spot in zip(names, spots, strict=True):
        ax.text(*spot, name, transform=ax.transAxes, ha="center", va="center")
    ax.set(xscale="log", xlim=(grid[0], 1), ylim=(0, ceiling), xlabel="share $p$ of degree 12")
left.set(ylabel=r"contrast $\theta$", title="Two groups")
right.set(ylabel="degree $d$", title="One hub")
figure.suptitle("Degrees 3 and 12 in the degree-based approximation")
figure.savefig("9_thresholds.png", dpi=100)

# %%
_ = Path("9_thresholds.tex").write_text(paper.latex(standalone=True))
