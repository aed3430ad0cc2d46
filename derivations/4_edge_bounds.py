# %% [markdown]
# # Bounds on the top edge, with proofs
#
# We prove the paper's bounds on the top band edge, and two more from moments. Each proof rests on
# one identity whose right side has an evident sign. SymPy finds the right sides by factoring.

# %%
from pathlib import Path

import sympy
from sympy import Eq, sqrt

import analytic as an
from analytic.derivation import Document, Label, Table
from analytic.symbols import u

paper = Document("Bounds on the top edge")
A, B, K, k, q, t = sympy.symbols("A B K k q_K t", positive=True)
first, second, third = (Label(rf"\langle {power} \rangle") for power in ("k", "k^2", "k^3"))


def identity(left):
    return Eq(left, sympy.factor(left), evaluate=False)


# %% [markdown]
# Everything follows from the least value of a function with a single pole.

# %%
one_pole = u + A + t**2 / (u - B)
(best,) = (point for point in sympy.solve(one_pole.diff(u), u) if (point - B).is_positive)
least = one_pole.subs(u, best)
paper.add(
    r"Let $K$ be the largest excess degree, and $z^*$ the top edge of the degree-based "
    r"approximation. Its square is the least value for $u > K$ of "
    r"$W(u) = u + \langle k \rangle + \langle k^2/(u - k) \rangle$. For one pole,",
    identity(sympy.Add(one_pole, -least, evaluate=False)),
    f"so $u + A + t^2/(u - B)$ has the least value ${sympy.latex(least)}$, at $u = {best}$.",
)

# %% [markdown]
# ## The largest degree, and the tangent
#
# These are the bounds of the paper.

# %%
last_pole = {A: K * q, B: K, t: K * sqrt(q)}
lower = sqrt(K) * (1 + sqrt(q))
assert sympy.expand(lower**2 - least.subs(last_pole)) == 0
paper.add(
    r"\subsection*{The largest degree, and the tangent}",
    "Each excess degree adds to $W$ a multiple of",
    identity(k + k**2 / (u - k)),
    r"which is not negative. Dropping them all gives $z^* \ge \sqrt{K}$. Keeping the last gives",
    Eq(Label(r"L_{\text{tangent}}"), lower),
    "Any $u > K$ gives an upper bound, and the best $u$ for the last pole alone is a good one:",
    Eq(Label(r"U_{\text{tangent}}"), sqrt(sympy.Function("W")(sympy.factor(best.subs(last_pole))))),
)

# %% [markdown]
# ## Moments

# %%
sharper = [sqrt(least.subs({A: first, B: pole, t: sqrt(second)})) for pole in (third / second, K)]
paper.add(
    r"\subsection*{Moments}",
    "The function $1/(u - k)$ lies above its tangent at $k = B$:",
    identity(1 / (u - k) - 1 / (u - B) - (k - B) / (u - B) ** 2),
    r"Average with the weights $k^2 q_k$, and take $B = \langle k^3 \rangle/\langle k^2 \rangle$ "
    r"so that the linear term vanishes. Then $W$ lies above a function with one pole. Since",
    identity(1 / (u - k) - 1 / (u - K)),
    "is not positive, $W$ also lies below the one with every pole moved to $K$. The two "
    "least values give",
    Eq(Label(r"L_{\text{moments}}"), sharper[0]),
    Eq(Label(r"U_{\text{moments}}"), sharper[1]),
)

# %% [markdown]
# ## Examples
#
# The formulas just proved are those of `edge_bounds`.

# %%
rows = []
for spelling in ["4", "5,10", "2,3,4", "1:9,2:9,3:9,4:1", "3:9999,40:1"]:
    model = an.ConfigurationModel(spelling)
    excess = model.excess()
    values = {K: max(excess), q: excess[max(excess)]}
    for power, name in enumerate((first, second, third), 1):
        values[name] = sum(share * degree**power for degree, share in excess.items())
    tangent, moments = model.edge_bounds("tangent"), model.edge_bounds("moments")
    for ours, theirs in zip([lower, *sharper], [tangent[0], *moments], strict=True):
        assert abs((ours.subs(values) - theirs).evalf(30)) < 1e-25
    row = [
        value.evalf(20)
        for value in (tangent[0], moments[0], model.band_edge(), tangent[1], moments[1])
    ]
    assert max(row[:2]) <= row[2] <= min(row[3:])
    rows.append((Label(rf"\text{{{spelling}}}"), *row))
lowers, uppers = (
    [rf"${side}_{{\text{{{name}}}}}$" for name in ("tangent", "moments")] for side in "LU"
)
headings = ("degrees", *lowers, "$z^*$", *uppers)
paper.add(
    r"\subsection*{Examples}",
    Table("Neither method always wins:", headings, tuple(rows), (6,) * 6),
    "All of these bound the edge of the approximation, which is the true edge for a regular graph. "
    "For other degrees the true ensemble has eigenvalues beyond it.",
)

# %% [markdown]
# In the paper's picture, the edge is where the line $z^2 h$ touches $\mu_q(h)$.

# %%
ax = an.plot_graphical_solution("2,3,4")

# %%
_ = Path("4_edge_bounds.tex").write_text(paper.latex(standalone=True))
