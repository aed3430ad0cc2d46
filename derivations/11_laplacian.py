# %% [markdown]
# # The Laplacian of two degrees, and spanning trees
#
# A node's degree now stands on the diagonal, so the spectrum is no longer even. Two degrees still
# give a cubic. The mean of $\log x$ over its density counts spanning trees.

# %%
from pathlib import Path

import numpy as np
import sympy
from sympy import Eq, Rational, exp, log

import analytic as an
from analytic.derivation import Document, Label, Table
from analytic.symbols import x

paper = Document("The Laplacian, and spanning trees")
a, b, p = sympy.symbols("a b p")
general = an.derive(an.ConfigurationModel({a: p, b: 1 - p}, matrix="laplacian"), 20)
assert general.ok
paper.add("A share $p$ of the nodes has degree $a$, and the rest degree $b$.", *general.steps[:3])

# %% [markdown]
# With numbers in it, the solution in radicals is short.

# %%
special = an.derive(general.model.subs({a: 5, b: 10, p: Rational(1, 2)}), 20)
assert special.ok
paper.add(r"\section*{Degrees 5 and 10 in equal shares}", *special.steps[2:6])

# %%
ax = an.plot(special.model, an.Ensemble(special.model), eps=0.1)

# %% [markdown]
# ## Spanning trees
#
# Kirchhoff's theorem leads from the spectrum to the count, and regular graphs give a check.

# %%
c = sympy.Symbol("c")
mckay = (c - 1) ** (c - 1) / (c**2 - 2 * c) ** (c / 2 - 1)
for degree in (3, 4):
    mean = an.ConfigurationModel(degree, matrix="laplacian").expect(log(x), digits=32)
    assert abs(exp(sympy.Float(str(mean), 40)) / mckay.subs(c, degree).evalf(40) - 1) < 1e-30
tau = sympy.Symbol("tau")
paper.add(
    r"\section*{Spanning trees}",
    r"The number of spanning trees of a connected graph of $n$ nodes is the product of its nonzero "
    r"Laplacian eigenvalues, over $n$. So it grows as $\tau^n$, where",
    Eq(log(tau), sympy.Integral(log(x) * sympy.Function("rho")(x), (x, 0, sympy.oo))),
    "If every degree is $c$, the density is the true one. For $c = 3$ and $c = 4$ the integral "
    "agrees to 30 digits with McKay's constant,",
    Eq(tau, mckay),
)

# %% [markdown]
# The spanning trees of a sampled graph can be counted: their number is the determinant of the
# Laplacian without one row and column.

# %%
NODES, rows = 2000, []
for spelling in ["3", "5,10", "3,4,5"]:
    model = an.ConfigurationModel(spelling, matrix="laplacian")
    network = an.Network.sample(model, NODES, seed=1)
    laplacian = np.diag(network.degrees()) - network.adjacency().toarray()
    sign, logarithm = np.linalg.slogdet(laplacian[1:, 1:])
    predicted, counted = np.exp(model.expect(log(x))), np.exp(logarithm / NODES)
    assert sign == 1 and abs(counted / predicted - 1) < 0.01
    rows.append((Label(rf"\text{{{spelling}}}"), sympy.Float(predicted), sympy.Float(counted)))
paper.add(
    Table(
        r"For other degrees $\tau$ is that of the approximation. "
        f"Beside one graph of {NODES} nodes:",
        ("degrees", r"$\tau$", "$n$th root of the count"),
        tuple(rows),
        (6, 6, 3),
    ),
    r"Even for a regular graph the two differ by a share of about $(\log n)/n$, because of the "
    "factor $1/n$.",
)

# %%
_ = Path("11_laplacian.tex").write_text(paper.latex(standalone=True))
