# %% [markdown]
# # Gaps, several bands and atoms
#
# The paper's graphical solution suggests a single band. But the line can also cross the curve
# three times between two poles, and then the approximation has a gap. `Ensemble` gives the true
# spectrum.

# %%
from pathlib import Path

import sympy
from sympy import Eq, Rational

import analytic as an
from analytic.derivation import Document, Label, Table
from analytic.symbols import u

paper = Document("Gaps, several bands and atoms")


def inverse_function(q):
    """W(u) of the paper's Eq. (37), for the excess degrees q."""
    return u + sum(k * share + k**2 * share / (u - k) for k, share in q.items())


def bands(model):
    rows = [tuple(map(sympy.sympify, band)) for band in model.bands(15)]
    return Table("", ("from", "to"), tuple(rows), (12, 12))


# %% [markdown]
# ## A rare hub splits the spectrum

# %%
hubs = an.ConfigurationModel("3:0.99,40:0.01")
W = inverse_function(hubs.excess())
zeros = sympy.Poly(sympy.numer(sympy.together(W.diff(u))), u).real_roots()
edges = sorted(sympy.sqrt(W.subs(u, zero.evalf(30))) for zero in zeros if zero != 0)
listed = [end for band in hubs.bands(25) for end in band if end > 0]
assert all(abs(ours - theirs) < 1e-24 for ours, theirs in zip(edges, listed, strict=True))
paper.add(
    "The bands and atoms below are those of the degree-based approximation, not of a graph.",
    r"With $u = 1/h$ the equation is $z^2 = W(u)$. A real $u$ with $W'(u) > 0$ is the physical "
    r"root at a point outside the bands, so the edges are $\sqrt{W}$ at the real zeros of $W'$. "
    r"Between two poles $W'$ is concave, and has two zeros or none.",
    "If one node in a hundred has degree 40 and the rest have degree 3, then",
    Eq(sympy.Function("W")(u), W),
    "and there are two zeros between the poles. They part three bands:",
    bands(hubs),
)

# %%
ax = an.plot(hubs)

# %% [markdown]
# ## Leaves open a gap at 0

# %%
leaves = an.ConfigurationModel("1,2,3")
slope = inverse_function(leaves.excess()).diff(u).subs(u, 0)
assert slope == leaves.excess()[0] and leaves.density(0) == 0
paper.add(
    r"Always $W(0) = 0$ and $W'(0) = q_0$. So any share of nodes of degree 1 puts $x = 0$ "
    r"in a gap. "
    "For degrees 1, 2 and 3 in equal shares the bands are",
    bands(leaves),
    "This gap is a fault of the approximation. The true ensemble has an atom at 0, of mass",
    Eq(sympy.Symbol("nu"), an.Ensemble(leaves).nullity().evalf(20)),
)

# %%
ax = an.plot(leaves, an.Ensemble(leaves), eps=0.05)

# %% [markdown]
# ## A rarer hub leaves an atom, above the top band

# %%
rare, k = an.ConfigurationModel({3: 1000, 12: 1}), 12
W = inverse_function(rare.excess())
position = sympy.sqrt(W.subs(u, k))
mass = (k * rare.degrees.pmf(k) * W.diff(u) / (2 * W)).subs(u, k)
assert abs(rare.atoms(30)[-1][0] - position.evalf(40)) < 1e-29
assert abs(rare.atoms(30)[-1][1] - mass.evalf(40)) < 1e-32
assert position > rare.bands()[-1][1]
assert abs(rare.integrated_moment(0) - 1) < Rational(1, 10**10)
paper.add(
    r"The transform $G = \mu_p(h)/z$ has a pole where $u$ equals a degree $k$ with $q_k = 0$, if "
    r"$W'(k) > 0$. The atoms lie at $\pm\sqrt{W(k)}$, each with the mass $k p_k W'(k)/(2 W(k))$. "
    "For one node of degree 12 among a thousand of degree 3,",
    Eq(Label(r"x_{\text{atom}}"), position),
    Eq(Label(r"\text{mass}"), mass),
    "which lies above all of the bands:",
    bands(rare),
    "Only with the atoms does the mass come to 1. The approximation gives every hub the same "
    "surroundings. In the true ensemble these vary, and so do the eigenvalues of the hubs.",
)

# %%
_ = Path("5_gaps_and_atoms.tex").write_text(paper.latex(standalone=True))
