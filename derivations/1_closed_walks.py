# %% [markdown]
# # From closed walks to the message equation
#
# The moments of a spectrum count closed walks. On a tree those walks can be counted edge by edge,
# and the bookkeeping is the message equation. We check each claim on a tree of seven nodes.

# %%
from pathlib import Path

import networkx as nx
import sympy
from sympy import Eq, S

import analytic as an
from analytic.derivation import Document, Label, Table
from analytic.symbols import z

paper = Document("From closed walks to the message equation")
tree = nx.Graph([(0, 1), (1, 2), (1, 3), (3, 4), (4, 5), (4, 6)])
A = sympy.Matrix(nx.to_numpy_array(tree, dtype=int))
n, ORDER = len(tree), 12

# %%
m, total = sympy.Symbol("m", integer=True), sympy.Symbol("S")
geometric = sympy.Sum(total**m, (m, 0, sympy.oo))
summed = geometric.doit().args[0].expr
paper.add(
    r"Let $h^{uv}$ add up $z^{-r}$ over the walks of length $r$ that go from $u$ to $v$ and first "
    r"return to $u$ at their end. Such a walk is two steps on the edge with $m \ge 0$ walks of the "
    r"same kind from $v$ in between. With $S$ the sum of $h^{vw}$ over the other neighbours $w$,",
    Eq(Label("h^{uv}"), geometric / z**2),
    Eq(Label("h^{uv}"), summed / z**2),
    "The sum starts at $m = 0$: a walk may turn back at once.",
)

# %% [markdown]
# Solve the equation on our tree, and check one message against the powers of a matrix.


# %%
def message(u, v):
    """On a tree the recursion ends at the leaves."""
    others = sum(message(v, w) for w in tree[v] if w != u)
    return sympy.cancel(summed.subs(total, others) / z**2)


def coefficients(function):
    """The coefficients of 1, 1/z, 1/z**2, ..."""
    series = sympy.series(function.subs(z, 1 / z), z, 0, ORDER + 1).removeO()
    return [series.coeff(z, r) for r in range(ORDER + 1)]


without_root = A[1:, 1:]  # A walk that avoids node 0 is a walk of this matrix.
counted = [0, 0] + [(without_root**r)[0, 0] for r in range(ORDER - 1)]
assert coefficients(message(0, 1)) == counted
paper.add(
    "The tree with edges 01, 12, 13, 34, 45 and 46 has",
    *(Eq(Label(f"h^{{{u}{v}}}"), message(u, v)) for u, v in [(4, 5), (3, 4), (1, 3), (0, 1)]),
)

# %% [markdown]
# A second geometric series gives the transform $G$, which we check against the matrix itself.

# %%
G = sum(summed.subs(total, sum(message(u, v) for v in tree[u])) for u in tree) / (n * z)
assert sympy.cancel(G - (z * sympy.eye(n) - A).inv().trace() / n) == 0
from_messages = coefficients(sympy.cancel(n * z * G))
rows = [(S(r), from_messages[r], (A**r).trace()) for r in range(0, ORDER + 1, 2)]
assert all(ours == theirs for _, ours, theirs in rows)
paper.add(
    r"A closed walk from $u$ strings such walks together, so $z G$ is the mean over $u$ of "
    r"$1/(1 - \sum_v h^{uv})$. Here that is the trace of the resolvent exactly,",
    Eq(sympy.Function("G")(z), sympy.factor(G)),
    Table(
        "and the coefficients of $n z G$ count the closed walks:",
        ("$r$", "from the messages", r"$\mathrm{Tr}\,A^r$"),
        tuple(rows),
        (10, 10, 10),
    ),
)

# %% [markdown]
# `MessagePassing` iterates the same equation on any graph, to any number of digits.

# %%
found = an.MessagePassing(tree).density(1, eps="0.1", digits=40)
exact = -sympy.im(G.subs(z, 1 + sympy.I / 10)) / sympy.pi
assert abs(exact.evalf(50) - found) < 1e-40
ax = an.plot(an.Network(tree), eps=0.1)

# %%
_ = Path("1_closed_walks.tex").write_text(paper.latex(standalone=True))
