# %% [markdown]
# # How wrong is the approximation?
#
# Expanding in $t = 1/z^2$ gives exact moments, both of the approximation and of the true random
# graph. The moments of the degrees stay symbols, so the result holds for every distribution. That
# takes two inner functions of the package, which may move; a model has `moment` and
# `ensemble_moment`.

# %%
from pathlib import Path

import sympy
from sympy import Eq, S

import analytic as an
from analytic.derivation import Document, Label, Table
from analytic.models.moments import approximate_moment, true_moment

paper = Document("The error of the approximation")
c = sympy.Symbol("c")
over_q = [S.One, *(Label(rf"\langle {power} \rangle") for power in ("k", "k^2", "k^3"))]
# A degree is an excess degree plus 1, so each moment of p is c times a sum of those of q.
over_p = [S.One] + [
    c * sum(sympy.binomial(j, i) * over_q[i] for i in range(j + 1)) for j in range(4)
]

approximate = [sympy.factor(approximate_moment(over_p[: n + 1], 1)) for n in range(1, 5)]
true = [true_moment(over_p[: n + 1], 1) for n in range(1, 5)]
missed = [sympy.factor_terms(sympy.expand(t - a)) for t, a in zip(true, approximate, strict=True)]
assert missed[:3] == [0, 0, 0]
assert sympy.expand(missed[3] - c * (over_q[2] - over_q[1] ** 2)) == 0
paper.add(
    r"Let $c$ be the mean degree, and $\langle \cdot \rangle$ a mean over the excess degrees. "
    "The approximation has the moments",
    *(Eq(Label(f"m_{2 * n}"), moment) for n, moment in enumerate(approximate, 1)),
    "The same expansion of the per-edge equation on the random tree gives the true moments. The "
    "first three are the same, and then",
    Eq(Label(r"m_8^{\text{true}} - m_8"), missed[3]),
)

# %% [markdown]
# Where does the variance come from? Expand a message in $t$, with $k$ the excess degree of its
# sender.

# %%
t, k = sympy.symbols("t k")
H = t + k * t**2


def mean(value):
    return sum(a * over_q[j] for (j,), a in sympy.Poly(value, k).terms())


spread = sympy.factor_terms(sympy.expand(mean(H**2) - mean(H) ** 2))
assert sympy.expand(c * spread - t**4 * missed[3]) == 0
paper.add(
    r"A walk that crosses one edge twice meets the same message $H = t + k t^2 + \dots$ "
    r"twice, where "
    r"$t = 1/z^2$. The approximation squares the mean of $H$ in place of averaging its square, and "
    r"to leading order loses",
    Eq(Label(r"\mathrm{Var}\,H"), spread),
    "on each of a node's edges, of which there are $c$ on average.",
)

# %% [markdown]
# The two-step approximation keeps that variance.

# %%
rows = []
for spelling in ["5,10", "poisson(5)", "2,3,4", "1,2,3"]:
    model, better = an.ConfigurationModel(spelling), an.TwoStep(spelling)
    assert all(better.moment(r) == model.ensemble_moment(r) for r in (8, 10))
    errors = [
        1 - m.moment(r) / model.ensemble_moment(r)
        for m, r in [(model, 8), (model, 12), (better, 12)]
    ]
    assert 0 < errors[2] < errors[1]
    rows.append((Label(rf"\text{{{spelling}}}"), *(error.evalf() for error in errors)))
headings = ("degrees", "$m_8$", "$m_{12}$", "$m_{12}$, two-step")
paper.add(
    Table(
        "The two-step approximation is exact through $m_{10}$. The relative errors are:",
        headings,
        tuple(rows),
        (3,) * 4,
    ),
    "Small errors in the moments do not make the curve close: it is far off wherever nodes have "
    r"degree 1. \texttt{Ensemble} gives the true spectrum, and \texttt{an.distance} the error.",
)

# %%
ax = an.plot(an.Ensemble("1,2,3"), an.TwoStep("1,2,3"), an.ConfigurationModel("1,2,3"), eps=0.1)

# %%
_ = Path("7_the_error.tex").write_text(paper.latex(standalone=True))
